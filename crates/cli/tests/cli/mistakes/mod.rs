//! One mistake in a rule or a subset gives one error from `check`, on its line and in the author's words.

use crate::Folder;
use serde_json::Value;

const RIGHT: &str = include_str!("right.md");

/// A piece of that chapter, the same with a mistake, and words of the message.
const MISTAKES: &[(&str, &str, &str)] = &[
    ("Var(x)) =>", "Vra(x)) =>", "`Vra`"),
    ("Var(x)) =>", "Var(x, _)) =>", "has 2 fields"),
    ("Abs(x, s, t))", "Abs(x, s, t, _))", "has 4 fields"),
    ("Num(n))[", "Arrow(n, _))[", "expected `Exp`, found `Type`"),
    ("=> Arrow(s, u)", "=> App(s, u)", "expected `Type`, found `Exp`"),
    ("gamma.get(x)?", "gamma.get(x)", "expected `Term<"),
    ("gamma.get(x)?", "gamma.fetch(x)?", "`fetch`"),
    ("gamma.get(x)?", "x?", "`?`"),
    ("gamma.get(x)?", "x", "found `&TermVar`"),
    ("if *n > int(0)", "if n", "expected `&bool`"),
    ("if *n > int(0)", "if n.positive()", "`positive`"),
    ("let m = n + d", "let m = plus(n, d)", "`plus`"),
    ("let m = n + d", "let (m, _) = n + d", "expected `Int`"),
    ("c + m]", "true && m == c]", "expected `Int`, found `bool`"),
    ("[depth = 0]", "[depth = true]", "expected `Int`, found `bool`"),
    ("gamma.bind(x, s), t)", "gamma.bind(s, x), t)", "expected `TermVar`"),
    ("gamma.bind(x, s), t)", "gamma.bind(x, s), s)", "expected `&Term<Exp>`"),
    ("other(u) => w", "othre(u) => w", "there is no relation `othre`"),
    ("other(u) => w", "other(t) => w", "Term<Type>"),
    ("other(u) => w", "other(u, u, u) => w", "`other` does not take 3 inputs"),
    ("other(u) => w", "join(u, u) => w", "there is no relation `join`"),
    ("other(u) => w", "other(u)[width = 0] => w", "no component `width`"),
    ("join(w, Top)", "join(w)", "takes 2 arguments"),
    ("join(w, Top)", "join(w, t)", "Term<Type>"),
    ("join(w, Top)", "join(w, Num(1))", "Term<Type>"),
    ("join(w, Top)", "meet(w, Top)", "`meet`"),
    ("Arrow(s, join(w, Top))", "Arrow(join(w, Top))", "takes 2 arguments"),
    ("Arrow(s, join(w, Top))", "Arow(s, join(w, Top))", "`Arow`"),
    ("Arrow(s, join(w, Top))", "(s, w)", "expected `Term<Type>`"),
    ("Arrow(s, join(w, Top))", "[s, w]", "found a list"),
    ("=> {s},", "=> {t1},", "expected `Type`"),
    ("=> {s},", "=> {s}, if s == t2,", "Term<Type>"),
    ("=> {s},", "=> 0,", "`Type`"),
    ("=> {s},", "=> [_],", "is not a list"),
    ("not step(t1)", "not step(s)", "Term<Exp>"),
    ("other(u) => w", "size(u) =>* _, other(u) => w", "no closure"),
    ("not step(t1)", "not stop(t1)", "there is no relation `stop`"),
    ("typed(gamma, ts[i])", "typed(gamma, gamma[i])", "is not a list"),
    ("typed(gamma, ts[i])", "typed(ts[i], ts[i])", "Map<"),
    ("Top in us", "Num(_) in us", "expected `Type`, found `Exp`"),
    ("Top in us", "Top in 3", "`iter`"),
    ("Arrow(us[i], Top) for i", "Arrow(ts[i], Top) for i", "expected `Term<Type>`"),
    ("Arrow(us[i], Top) for i", "ts[i] for i", "expected `Term<Type>`"),
    ("v: Value)]", "v: Valeu)]", "`Valeu`"),
    ("v: Value)]", "v: Eval)]", "is not a subset"),
    ("Abs(x, _, t), v", "Abs(x, _: Value, t), v", "expected `Term<Exp>`"),
    ("k: Eval[", "k: Value[", "is not a grammar of contexts"),
    ("k: Eval[", "k: Evl[", "`Evl`"),
    ("k[t.substitute(x, v)]", "k[x]", "expected `Term<Exp>`"),
    ("k[t.substitute(x, v)]", "k", "found `&Eval`"),
    ("k[t.substitute(x, v)]", "t[t.substitute(x, v)]", "neither a context"),
    ("t.substitute(x, v)", "t.substitute(v, x)", "is not a name"),
    ("y: TermVar", "y: Type", "is not a sort of names"),
    ("y: TermVar", "y: Sort", "`Sort`"),
    ("Abs(y, Top, e1), ..es", "Abs(y, Top, e1), ..e", "is not a list"),
    ("Abs(y, Top, e1), ..es", "Abs(y, Top, e1), es", "expected `Term<Exp>`"),
    ("step(Tuple([vs", "step(Num([vs", "is not a list"),
    ("Num(_) | Abs", "Nmu(_) | Abs", "`Nmu`"),
    ("Num(_) | Abs", "Top | Abs", "expected `Exp`, found `Type`"),
    ("Num(_) | Abs", "Num(n) | Abs", "binds nothing"),
    ("App(Value, Eval)", "App(Valeu, Eval)", "`Valeu`"),
    ("App(Value, Eval)", "Abs(_, Eval, _)", "expected `Term<Exp>`"),
    ("App(Value, Eval)", "App(Eval, Eval)", "one hole"),
    ("pub step(Term<Exp>) -> Term<Exp>", "pub step(Term<Exp>) -> Term<Epx>", "`Epx`"),
    ("pub step(Term<Exp>)", "pub step(Term<Epx>)", "`Epx`"),
    ("updates count: Int", "updates count: Itn", "`Itn`"),
    ("#[name(var = \"x\")]", "#[name(vra = \"x\")]", "write `var`"),
];

#[test]
fn each_is_one_error_on_its_line() {
    let project = Folder::project("mistakes");
    project.write("semantics/right.md", RIGHT);
    // Without a summary, every chapter is compiled.
    std::fs::remove_file(project.path.join("semantics/SUMMARY.md")).unwrap();
    for (number, (old, new, _)) in MISTAKES.iter().enumerate() {
        project.write(&format!("semantics/m{number}.md"), RIGHT);
        project.replace(&format!("semantics/m{number}.md"), old, new);
    }
    let ran = project.strachey(&["check", "--message-format", "json"]).exits(1);
    let messages = ran
        .stdout
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["message"].take());
    let errors: Vec<Value> = messages.filter(|message| message["level"] == "error").collect();
    let within = |file: &str| -> Vec<(u64, u64, String)> {
        let own = errors.iter().filter(|error| {
            error["spans"][0]["file_name"].as_str().unwrap().ends_with(&format!("/{file}.md"))
        });
        let told = |error: &Value| {
            let (span, text) = (&error["spans"][0], error["rendered"].as_str().unwrap());
            let text = text.replace(&format!("{file}::"), "").replace("strachey_runtime::", "");
            (span["line_start"].as_u64().unwrap(), span["line_end"].as_u64().unwrap(), text)
        };
        own.map(told).collect()
    };
    assert_eq!(within("right"), []);

    let mut faults = String::new();
    for (number, (old, new, words)) in MISTAKES.iter().enumerate() {
        let (told, line) = (
            within(&format!("m{number}")),
            RIGHT[..RIGHT.find(old).unwrap()].split('\n').count() as u64,
        );
        if !matches!(&told[..], [(start, end, text)] if (*start, *end) == (line, line) && text.contains(words) && !text.contains("__"))
        {
            faults += &format!("`{new}` on line {line} should say {words}, but gives\n");
            faults.extend(told.into_iter().map(|(.., text)| text + "\n"));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}
