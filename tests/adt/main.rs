//! Leavens and Dhara's language, through the command line.

mod checking;
mod meanings;
mod pictures;
mod repl;
mod sizes;
#[path = "../support/mod.rs"]
mod support;

use support::{Ran, feed, prototype};

const BASES: [&str; 2] = ["values", "objects"];
const RECTANGLES: &str = include_str!("../programs/adt/rectangles.adt");
const CELLS: &str = "type Cell fields (val: Int); \
    method cell(n: Int): Cell { return new Cell(n) }; \
    method read(c: Cell): Int { return c.val }; \
    method write(c: Cell, n: Int): Void { c.val := n; return nothing };\n";

fn semantics(arguments: &[&str], input: &str) -> Ran {
    feed(&mut prototype(arguments), input)
}

/// Gives a program to `run`, `check` or `draw`.
fn submit(command: &str, options: &[&str], program: &str) -> Ran {
    semantics(&[&[command, "-", "--lang", "adt"], options].concat(), program)
}

/// Asserts what a program prints over both base algebras.
#[track_caller]
fn prints(program: &str, expected: &str) {
    for base in BASES {
        // `--steps` lifts the limit on time, which a busy machine might reach.
        let reply = submit("run", &["--by", base, "--steps", "1000000000"], program);
        assert_eq!((reply.status, &*reply.out), (Some(0), expected), "by {base}: {}", reply.err);
    }
}

/// Asserts status 1, the cause, and the place that `‸` marks in the program.
#[track_caller]
fn refuses(command: &str, options: &[&str], marked: &str, cause: &str) {
    let before = &marked[..marked.find('‸').unwrap()];
    let (line, column) =
        (before.split('\n').count(), before.rsplit('\n').next().unwrap().len() + 1);
    let reply = submit(command, options, &marked.replace('‸', ""));
    assert_eq!((reply.status, &*reply.out), (Some(1), ""), "{cause}: {}", reply.err);
    assert!(reply.err.contains(cause), "{cause}: {}", reply.err);
    assert!(reply.err.contains(&format!(":{line}:{column}\n")), "{cause}: {}", reply.err);
}

/// Programs with no meaning, with the place and the cause. `CELLS` goes before each that has no declarations.
fn faulty() -> impl Iterator<Item = (String, &'static str)> {
    let mains = [
        ("observe ‸x by", "`x` is not bound"),
        ("observe ‸f(1) by", "there is no operation `f(Int)`"),
        ("observe not(‸add(1, true)) by", "`add(Int, Bool)`, only `add(Int, Int)`"),
        ("observe ‸cell() by", "`cell()`, only `cell(Int)`"),
        ("observe const a: ‸Real = 1 by", "there is no type `Real`"),
        ("observe const a: Cell = ‸1 by", "has type `Int`, where `Cell` is needed"),
        ("observe if ‸0 then nothing else nothing fi by", "where `Bool` is needed"),
        ("observe by const c: ‸Cell = cell(1)", "only `Int` and `Bool` are visible"),
        ("observe ‸new Cell(1) by", "`new Cell` is hidden from `main`"),
        ("observe const c: Cell = cell(1) by ‸c.val", "hidden from `main`"),
        ("observe const c: Cell = cell(1) by ‸c.val := 2", "hidden from `main`"),
    ];
    let declarations = [
        ("type ‸Int fields ()", "the type `Int` is declared already"),
        ("type T fields (); type ‸T fields (x: Int)", "the type `T` is declared already"),
        ("type T fields (x: Int, ‸x: Bool)", "`T.x` is declared already"),
        ("type T fields (x: ‸T)", "there is no type `T`"),
        ("type T fields (x: ‸U); type U fields ()", "there is no type `U`"),
        ("method f(): ‸T { return 1 }", "there is no type `T`"),
        ("method ‸not(b: Bool): Int { return 1 }", "`not(Bool)` is declared already"),
        ("method f(): Int { return ‸f() }", "there is no operation `f()`"),
        ("method f(): Int { return ‸g() }; method g(): Int { return 1 }", "no operation `g()`"),
        ("method f(): Int { return ‸true }", "has type `Bool`, where `Int` is needed"),
        ("method f(): Int { return ‸outer }", "`outer` is not bound"),
        ("method f(): Int { const n: Int = 1; return ‸n.x }", "`Int` has no field `x`"),
        ("method f(): Int { return ‸new Int(1) }", "there is no operation `new Int(Int)`"),
        ("type T fields (x: Int); method f(): T { return ‸new T() }", "only `new T(Int)`"),
        (
            "type T fields (x: Int); method f(): T { const t: T = new T(1); ‸t.x := t; return t }",
            "`T.x := T`, only `T.x := Int`",
        ),
    ];
    let caller = "main { observe const outer: Int = 1; f() by }";
    let mains = mains.map(|(main, cause)| (format!("{CELLS}main {{ {main} }}"), cause));
    mains.into_iter().chain(declarations.map(|(text, cause)| (format!("{text}\n{caller}"), cause)))
}
