//! Each change to the book's Rust that is still understood changes what a reader sees.
//!
//! `MUTANTS=n` tries up to n changes of each definition, and not a small seeded sample.

mod harmless;
mod mutants;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use strachey_chapters::{Book, Chapter};
use strachey_weave::typeset::{Mathematics, Piece, Source};

use crate::{ROOT, files};
use harmless::harmless;
use mutants::{Change, Mutant, mutants};

/// Definitions that share no block with any others, and so can be changed at the same time as those.
struct Target {
    chapter: usize,
    blocks: BTreeSet<usize>,
    mutants: Vec<Mutant>,
}

fn targets(index: usize, chapter: &Chapter, random: &mut fastrand::Rng) -> Vec<Target> {
    let mut targets: Vec<Target> = Vec::new();
    for all in mutants(chapter).chunk_by(|a, b| a.item == b.item) {
        let block = |own: &Mutant| chapter.block_at(chapter.tangled.to_source(own.bytes.start));
        let mut target = Target {
            chapter: index,
            blocks: all.iter().filter_map(block).collect(),
            mutants: all.to_vec(),
        };
        while let Some(at) = targets.iter().position(|own| !own.blocks.is_disjoint(&target.blocks))
        {
            let other = targets.remove(at);
            target.blocks.extend(other.blocks);
            target.mutants.extend(other.mutants);
        }
        // Each kind of change is as likely as any other, until there is no more of it.
        let mut counts = BTreeMap::<Change, usize>::new();
        random.shuffle(&mut target.mutants);
        target.mutants.sort_by_cached_key(|own| {
            *counts.entry(own.change).and_modify(|count| *count += 1).or_default()
        });
        targets.push(target);
    }
    targets
}

/// What a reader sees of each target, with one of its mutants or with none, unless some of it is Rust.
fn visible(
    book: &Book,
    summary: &str,
    chosen: &[(&Target, Option<&Mutant>)],
) -> Vec<Option<String>> {
    let mut texts: Vec<String> = book.chapters.iter().map(|own| own.text().to_owned()).collect();
    let edit = |(target, mutant): &(&Target, Option<&Mutant>)| {
        let start = book.chapters[target.chapter].tangled.to_source((*mutant)?.bytes.start);
        Some((start, target.chapter, (*mutant)?.bytes.len(), (*mutant)?.text.clone()))
    };
    for (start, chapter, length, text) in
        chosen.iter().filter_map(edit).collect::<BTreeSet<_>>().into_iter().rev()
    {
        texts[chapter].replace_range(start..start + length, &text);
    }
    let files =
        book.chapters.iter().zip(&texts).map(|(own, text)| (own.path.as_str(), text.as_str()));
    let book = Book::from_files("semantics", files.chain([("SUMMARY.md", summary)]));
    let sources: Vec<Source> =
        book.chapters.iter().map(|chapter| Source { chapter, number: "" }).collect();
    let mathematics = Mathematics::new(&sources);
    let block = |chapter: usize, at: usize| -> Option<String> {
        let text = |piece: &Piece| match piece {
            Piece::Formula { formula, .. } | Piece::Proposition { statement: formula, .. } => {
                Some(formula.text())
            }
            Piece::Rust { .. } => None,
        };
        mathematics
            .block(chapter, book.chapters[chapter].blocks[at].line as u32)?
            .pieces
            .iter()
            .map(text)
            .collect()
    };
    chosen
        .iter()
        .map(|(target, _)| target.blocks.iter().map(|at| block(target.chapter, *at)).collect())
        .collect()
}

#[test]
fn a_mutant_that_still_lowers_changes_its_formula() {
    mutate("semantics", 1000);
}

#[test]
fn so_does_one_of_the_gallery() {
    mutate("examples/calculi/semantics", 50);
}

/// Changes each definition of a book. More than `least` of the mutants must still lower.
fn mutate(folder: &str, least: usize) {
    let folder = Path::new(ROOT).join(folder);
    let read = |path: PathBuf| {
        let name = path.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
        (name, std::fs::read_to_string(path).unwrap())
    };
    let files: BTreeMap<String, String> = files(&folder).into_iter().map(read).collect();
    let book = Book::from_files(
        "semantics",
        files.iter().map(|(path, text)| (path.as_str(), text.as_str())),
    );
    let mut random = fastrand::Rng::with_seed(1);
    let targets: Vec<Target> = book
        .chapters
        .iter()
        .enumerate()
        .flat_map(|(at, own)| targets(at, own, &mut random))
        .collect();
    let seen = |round: Option<usize>| {
        let chosen: Vec<_> =
            targets.iter().map(|own| (own, round.and_then(|at| own.mutants.get(at)))).collect();
        visible(&book, &files["SUMMARY.md"], &chosen)
    };
    let original = seen(None);
    assert!(original.iter().all(Option::is_some), "the book has no fallback");

    let rounds = std::env::var("MUTANTS").map_or(24, |count| count.parse().unwrap());
    let (mut tried, mut lowered) = (0, BTreeMap::<Change, usize>::new());
    let (mut excused, mut unseen) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for round in 0..targets.iter().map(|own| own.mutants.len()).max().unwrap().min(rounds) {
        for ((target, before), after) in targets.iter().zip(&original).zip(seen(Some(round))) {
            let Some(mutant) = target.mutants.get(round) else { continue };
            tried += 1;
            *lowered.entry(mutant.change).or_default() += usize::from(after.is_some());
            let chapter = &book.chapters[target.chapter];
            let (rust, start) =
                (chapter.tangled.text(), chapter.tangled.to_source(mutant.bytes.start));
            match (after == *before).then(|| harmless(&book, rust, mutant)) {
                None => {}
                Some(Some(reason)) => *excused.entry(reason).or_default() += 1,
                Some(None) => {
                    let (line, old) = (chapter.source.line(start), &rust[mutant.bytes.clone()]);
                    unseen
                        .push(format!("{}:{line}: `{old}` became `{}`", chapter.path, mutant.text));
                }
            }
        }
    }
    println!("tried: {tried}\nlowered: {lowered:?}\nharmless: {excused:#?}");
    assert!(unseen.is_empty(), "the formulas do not show these changes:\n{}", unseen.join("\n"));
    assert!(lowered.values().sum::<usize>() > least, "too little was tried: {lowered:?}");
}
