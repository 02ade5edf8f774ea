//! A prototype of two made-up languages, for the driver's tests.

mod sheet;
mod tally;

mod examples {
    use strachey_runtime::__example as example;

    example!(
        good,
        "semantics/tally.md",
        7,
        "tally",
        "run",
        ["--set", "x=2"],
        "",
        "y := x",
        Some("x = 2\ny = 2\n")
    );
    example!(stale, "semantics/sheet.md", 9, "sheet", "run", [], "a = 1\n", "a + a", Some("3\n"));
}

fn main() -> std::process::ExitCode {
    strachey_runtime::driver::main("1.2.3", vec![tally::language(), sheet::language()])
}
