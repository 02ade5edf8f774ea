//! Files of the Rewrite Engines Competition.

use crate::{folder, semantics};
use std::path::Path;

const BASE: &str = "REC-SPEC Base # Prosoft's own words mean nothing here
SORTS Nat
CONS zero : -> Nat   succ : Nat -> Nat   if' : -> Nat
OPNS true : -> Nat   _f : Nat Nat -> Nat
VARS error N\" : Nat
RULES
  true -> succ (zero)
  _f (error, N\") -> if' if error = true and-if N\" <> zero
END-SPEC";

#[test]
fn a_benchmark_has_its_own_symbols() {
    let main = "REC-SPEC Lists : Base\nEVAL _f(true, true) _f(true, zero)\nEND-SPEC";
    let files = folder(&[("base.rec", BASE), ("main.rec", main)]);
    semantics(files.path(), &["run", "main.rec"], "").prints("if'\n_f(succ(zero), zero)");
    let entries = "/load base.rec\n/in Base\nif'\n";
    semantics(files.path(), &["repl", "prosoft"], entries).prints("if'");
}

#[test]
fn a_faulty_benchmark_is_reported_at_its_place() {
    let run = |text: &str| semantics(folder(&[("a.rec", text)]).path(), &["run", "a.rec"], "");
    run("REC-SPEC A : Gone\nEND-SPEC").fails(2, &["cannot read gone.rec", "a.rec:1:14"]);
    run("REC-SPEC A\nEVAL f(a\nEND-SPEC").fails(2, &["`,` or `)`", "a.rec:3:1"]);
    run("REC-SPEC A\nRULES f(X) -> X\nEND-SPEC").fails(1, &["`X`", "a.rec:2:9"]);
}

#[test]
fn the_quick_benchmarks_give_their_results() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/rec");
    if !folder.is_dir() {
        // The test harness would swallow `eprintln!`.
        let note = b"skipped: the benchmarks are not in ../shared/rec\n";
        return std::io::Write::write_all(&mut std::io::stderr(), note).unwrap();
    }
    let quick = "benchexpr20 benchsym20 bubblesort20 calls check1 confluence empty evalexpr factorial6 \
                 fibonacci18 hanoi8 mergesort10 missionaries2 oddeven order revelt revnat100 sieve20 \
                 soundnessofparallelengines tak36 tricky";
    let bare = |text: &str| text.split_whitespace().collect::<String>();
    for name in quick.split_whitespace() {
        let ran = semantics(&folder, &["run", &format!("{name}.rec")], "");
        let expected = std::fs::read_to_string(folder.join(format!("{name}.expected"))).unwrap();
        assert!(ran.status == Some(0) && bare(&ran.out) == bare(&expected), "{name}: {}", ran.err);
    }
}
