use crate::{CELLS, prints, refuses, submit};

#[test]
fn a_main_of_100_000_statements_runs_and_is_checked() {
    let constants: String = (0..50_000).map(|i| format!("const c{i}: Cell = c;\n")).collect();
    let commands = "write(c49999, add(read(c0), 1));\n".repeat(50_000);
    let start = format!("{CELLS}main {{ observe const c: Cell = cell(0); {constants}{commands}");
    prints(&format!("{start} by const n: Int = read(c) }}"), "n = 50000\n");
    refuses("check", &[], &format!("{start}‸read(1) by }}"), "no operation `read(Int)`");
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
