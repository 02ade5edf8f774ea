//! Mutated programs get an answer or a message, and never a panic. `FUZZ_SECONDS` makes this a fuzzer.

use crate::{programs, semantics};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

const ODD: [&str; 16] = [
    "(",
    ")",
    "[",
    "\"",
    "'",
    "\\",
    "?",
    "_",
    "λ",
    "−",
    "\u{301}",
    "\0",
    "\r",
    "\n/in ",
    "--",
    "99999999999999999999",
];

/// Words, and each other character alone.
fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
        rest = after;
    }
    pieces
}

fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let code: Vec<&str> = text.lines().filter(|line| !line.starts_with("--")).collect();
    let code = code.join("\n");
    let (original, mut mutant) = (pieces(&code), pieces(&code));
    for _ in 0..random.usize(1..4) {
        let (at, from) = (random.usize(..=mutant.len()), random.usize(..original.len()));
        let inserted = match random.u8(..4) {
            0 => &[][..],
            1 => &ODD[from % ODD.len()..][..1],
            2 => &original[from..=from],
            _ => &original[from..(from + random.usize(..12)).min(original.len())],
        };
        mutant.splice(at..(at + random.usize(..3)).min(mutant.len()), inserted.iter().copied());
    }
    mutant.concat()
}

#[test]
fn mutated_programs_never_panic() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let listed: Value =
        serde_json::from_str(&semantics(&["report"], r#"{"requests": []}"#).out).unwrap();
    let samples: Vec<(&Value, String)> = programs()
        .iter()
        .map(|path| {
            let extension = json!(path.extension().unwrap().to_str());
            let owns =
                |language: &&Value| language["extensions"].as_array().unwrap().contains(&extension);
            (
                listed["languages"].as_array().unwrap().iter().find(owns).unwrap(),
                std::fs::read_to_string(path).unwrap(),
            )
        })
        .collect();
    let mut statuses = [0; 4];
    for seed in (0..).take_while(|seed| *seed < 40 || Instant::now() < end) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut request = |(language, text): &(&Value, String)| {
            let by = random
                .choice(language["semantics"].as_array().unwrap())
                .map(|by| [json!("--by"), by.clone()]);
            let arguments =
                [json!("--steps"), json!("3000")].into_iter().chain(by.into_iter().flatten());
            let command = random.choice(["run", "run", "check", "trace"]);
            let arguments: Vec<Value> = arguments.filter(|_| command != Some("check")).collect();
            json!({"language": language["name"], "command": command, "args": arguments, "text": mutate(text, &mut random)})
        };
        let requests: Vec<Value> = samples.iter().map(&mut request).collect();
        let ran =
            semantics(&["report"], &json!({"sandbox": true, "requests": requests}).to_string());
        assert!(ran.status == Some(0) && !ran.err.contains("panic"), "seed {seed}: {}", ran.err);
        #[derive(serde::Deserialize)]
        struct Outcome {
            status: usize,
            message: String,
        }
        #[derive(serde::Deserialize)]
        struct Report {
            outcomes: Vec<Outcome>,
        }
        for (outcome, request) in
            serde_json::from_str::<Report>(&ran.out).unwrap().outcomes.iter().zip(&requests)
        {
            let explained = outcome.status == 0 || outcome.message.contains("error");
            assert!(
                outcome.status < 4 && explained && !outcome.message.contains("panic"),
                "{request}: {}",
                outcome.message
            );
            statuses[outcome.status] += 1;
        }
    }
    println!("exit statuses 0 to 3: {statuses:?}");
    assert!(statuses[..3].iter().all(|count| *count > 10), "{statuses:?}");
}
