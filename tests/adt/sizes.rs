use crate::{CELLS, prints, refuses, submit};

/// The start of a main procedure with this many aliases of a cell, and as many increments of it.
fn long_main(count: usize) -> String {
    let constants: String = (1..=count).map(|i| format!("const c{i}: Cell = c;\n")).collect();
    let commands = format!("write(c{count}, add(read(c1), 1));\n").repeat(count);
    format!("{CELLS}main {{ observe const c: Cell = cell(0); {constants}{commands}")
}

#[test]
fn a_main_of_100_000_statements_runs() {
    prints(&format!("{} by const n: Int = read(c) }}", long_main(50_000)), "n = 50000\n");
}

#[test]
fn a_fault_at_the_end_of_a_long_main_is_found() {
    let program = format!("{}‸read(1) by }}", long_main(10_000));
    refuses("check", &[], &program, "no operation `read(Int)`");
}

#[test]
fn phrases_nest_deeply() {
    let depth = 20_000;
    let sum = format!("{}0{}", "add(1, (".repeat(depth), "))".repeat(depth));
    let choice =
        format!("{}nothing{}", "if true then ".repeat(depth), " else nothing fi".repeat(depth));
    let program = format!("main {{ observe {choice} by const n: Int = {sum} }}");
    prints(&program, "n = 20000\n");
    assert_eq!(submit("check", &[], &program).status, Some(0));
}

#[test]
fn methods_call_each_other_deeply() {
    let method = |i: usize| format!("method f{}(): Int {{ return add(f{i}(), 1) }}\n", i + 1);
    let methods: String = (0..5_000).map(method).collect();
    let main = "main { observe by const n: Int = f5000() }";
    prints(&format!("method f0(): Int {{ return 0 }} {methods}{main}"), "n = 5000\n");
}

#[test]
fn a_program_that_takes_too_long_reaches_the_limit() {
    let method = |i: usize| format!("method f{}(): Void {{ f{i}(); return f{i}() }}\n", i + 1);
    let methods: String = (0..60).map(method).collect();
    let program =
        format!("method f0(): Void {{ return nothing }} {methods} main {{ observe f60() by }}");
    assert_eq!(submit("run", &["--steps", "100000"], &program).status, Some(3));
}
