use crate::{PROTOTYPE, TRIANGLE, call, tally};
use serde_json::json;
use std::process::{Command, Stdio};

#[test]
fn a_program_runs_by_each_semantics() {
    tally("run --set x=3", TRIANGLE).prints("x = 0\ny = 6\n");
    tally("run --set x=3 --by small", TRIANGLE).prints("x = 0\ny = 6\n");
    call("run --lang tally --by echo -e 'x:=(1)'").prints("x := 1\n");
    tally("run --by smal", "rest").fails(2, "did you mean `small`?");
}

#[test]
fn inputs_are_parsed_and_checked() {
    tally("run --set x=-4 --set 'y = 1' --set y=2", "rest").prints("x = -4\ny = 2\n");
    tally("run --set x=four", "rest").fails(2, "in the value of `x`: expected a number");
    tally("run --set x", "rest").fails(2, "write NAME=VALUE");
    tally("run --by small --set q=1", "rest").fails(2, "there is no input `q`");
    tally("run --by echo --set x=1", "rest").fails(2, "takes no inputs");
}

#[test]
fn each_kind_of_failure_has_its_status() {
    tally("run", "x := 1;\ny := q").fails(1, "<stdin>:2:6").fails(1, "= note: rule put");
    tally("run", "x := := 1").fails(2, "found `:=`");
    tally("run --steps 500 --set x=-1", TRIANGLE).fails(3, "the limit of 500 steps");
    tally("run", "x := crash").fails(101, "tally.rs:").fails(101, "a planted fault");
    call("run missing.tally").fails(2, "there is no such file");
    call("run -e rest").fails(2, "name it with `--lang`: tally, sheet");
}

#[test]
fn a_message_points_at_its_place_after_wide_characters() {
    let ran = tally("run", "日本e\u{301} := q");
    let quoted =
        "error: `q` is not bound\n --> <stdin>:1:9\n  |\n1 | 日本e\u{301} := q\n  |          ^\n";
    assert!(ran.err.starts_with(quoted), "{}", ran.err);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let padding = "1 + ".repeat(2000);
    let ran = tally("run", format!("x := {padding}? + {padding}1"));
    ran.fails(2, "<stdin>:1:8006\n");
    let lines: Vec<Vec<char>> = ran.err.lines().map(|line| line.chars().collect()).collect();
    assert!(lines.iter().all(|line| line.len() < 200));
    let column = |line: usize, mark| lines[line].iter().position(|c| *c == mark).unwrap();
    assert_eq!(column(3, '?'), column(4, '^'));
}

#[test]
fn check_reports_every_program_and_runs_none() {
    let ran = call("check --lang tally -e 'pi := 3' -e 'until 1 repeat rest' -e 'x := crash'");
    ran.fails(1, "error: `pi` is a constant").fails(1, "warning: this loop does nothing");
    tally("check", "until 1 repeat rest").prints("");
    assert_eq!(tally("run", "pi := 3").fails(1, "is a constant").out, "");
}

#[test]
fn json_holds_results_and_problems() {
    let done = json!({"status": 0, "results": ["x = 1"], "state": {"x": "1"}, "problems": []});
    assert_eq!(tally("run --json", "x := 1").json(), done);
    let failed = tally("run --json", "x :=\n  q").json();
    let problem = &failed["problems"][0];
    assert_eq!([&failed["status"], &problem["line"], &problem["column"]], [1, 2, 3]);
    assert_eq!(tally("run --json --steps 9 --set x=-1", TRIANGLE).json()["status"], 3);
}

#[test]
fn draw_writes_pictures_and_spares_the_program() {
    tally("draw", "rest").prints("<svg><text>rest</text></svg>\n");
    call("draw --lang sheet -e 1").fails(2, "no drawings");
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    call(&format!("draw --lang tally -e rest -e x:=1 --out {:?}", path("a.svg")));
    assert_eq!(std::fs::read_to_string(path("a-2.svg")).unwrap(), "<svg><text>x := 1</text></svg>");
    std::fs::write(path("a.tally"), "rest").unwrap();
    call(&format!("draw {0:?} --out {0:?}", path("a.tally"))).fails(2, "is the program itself");
}

#[test]
fn the_program_describes_itself() {
    call("--version").prints("tally 1.2.3\n");
    call("list")
        .prints("tally  Tally   .tally        big, small, echo\nsheet  Sheets  .sheet .owed\n");
    assert!(call("trace --help").out.contains("Examples:\n  tally trace a.tally\n"));
    assert!(call("completions bash").out.contains("--steps"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(PROTOTYPE);
    command.args(["trace", "--lang", "tally", "--set", "x=1000", "-e", TRIANGLE]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn test_counts_properties_examples_and_what_they_miss() {
    let ran = call("test tally --cases 40 --seed 5");
    for line in
        ["properties: 2 passed, 0 failed with seed 5", "examples: 1 passed, 0 failed", "sum Crash"]
    {
        assert!(ran.status == 0 && ran.out.contains(line), "{ran:#?}");
    }
    let stale = call("test sheet --cases 1");
    assert_eq!(stale.status, 1);
    assert!(stale.out.contains("semantics/sheet.md:9: this example's result is stale"));
    assert_eq!(call("test --only bounded --seed 9").out, call("test --only passes --seed 9").out);
    let timed = call("test --only agreement --seconds 0.05");
    assert!(
        timed.status == 0 && timed.out.contains("nodes: ") && timed.out.contains("reached: "),
        "{timed:#?}"
    );
    call("test --seconds nan").fails(2, "give a positive number of seconds");
    call("test --only bonded").fails(2, "did you mean `bounded`?");
}
