use crate::piped;

#[test]
fn piped_entries_carry_the_state_and_may_span_lines() {
    piped("repl tally", "x := 1\n-- a remark\ny :=\n\n  x + 1\n/unset x\n/set z=-1\nrest")
        .prints("x = 1\nx = 1\ny = 2\ny = 2\nz = -1\n");
    piped("repl tally", "/by echo\nx:=1\n/by\n/quit\nrest")
        .prints("x := 1\n  big\n  small\n* echo\n");
    let traced = piped("repl tally", "/trace\nrest\n/trace off\nrest");
    traced.prints("tracing is on\n⟨rest, {}⟩ → {}  [rest]\ntracing is off\n");
}

#[test]
fn a_failure_ends_only_its_entry_and_changes_nothing() {
    let entries = "a = 1\na = 2 b\n/steps 100\na = 3 spin\na = 4 crash\n/hlep\n/steps x\na";
    let ran = piped("repl sheet", entries);
    ran.fails(1, "<repl>:2:7").fails(1, "100 steps").fails(1, "a planted fault");
    ran.fails(1, "did you mean `/help`?").fails(1, "write `/steps [N]`");
    assert_eq!(ran.out, "spinning\n1\n");
    piped("repl tally", "x :=").fails(2, "found the end of the text");
}

#[test]
fn only_the_repl_asks() {
    piped("repl sheet", "ask a\n41\na + 1\n").prints("42\n");
    piped("run --lang sheet -e 'ask a a'", "41\n").fails(1, "`a` is not bound");
}

#[cfg(unix)]
#[test]
fn a_terminal_has_completion_history_and_ctrl_c() -> Result<(), rexpect::error::Error> {
    let state = tempfile::tempdir()?;
    let start = |language: &str| {
        let mut command = std::process::Command::new(crate::PROTOTYPE);
        command.args(["repl", language]).env("XDG_STATE_HOME", state.path());
        command.env("TERM", "xterm").env("NO_COLOR", "1");
        rexpect::session::spawn_command(command, Some(120_000))
    };
    // The editor turns bracketed paste on when it is ready for keys.
    let enter = |terminal: &mut rexpect::session::PtySession, keys: &str, reply: &str| {
        terminal.exp_string("\x1b[?2004h")?;
        terminal.send(keys)?;
        terminal.flush()?;
        terminal.exp_string(reply)
    };
    let mut sheet = start("sheet")?;
    enter(&mut sheet, "apples = 20\r", "\n")?;
    enter(&mut sheet, "app\t + 101\r", "121\r\n")?;
    enter(&mut sheet, "\x1b[A\x7f2\r", "122\r\n")?;
    enter(&mut sheet, "/he\t\r", "run the rows of a file")?;
    enter(&mut sheet, "apples = 0 spin\r", "spinning")?;
    sheet.send_control('c')?;
    sheet.exp_string("error: interrupted")?;
    enter(&mut sheet, "ask pears\r", "\n")?;
    enter(&mut sheet, "3\r", "\n")?;
    enter(&mut sheet, "apples + pears\r", "23\r\n")?;
    enter(&mut sheet, "\x04", "\n")?;
    sheet.exp_eof()?;

    let mut tally = start("tally")?;
    enter(&mut tally, "x := 30 +\r", "\n")?;
    assert!(enter(&mut tally, "4\r", "x = 34")?.contains("..> "));
    enter(&mut tally, "x :=\x03", "\n")?;
    enter(&mut tally, "y := 1\r/quit\r", "y = 1")?;
    tally.exp_eof()?;
    let mut again = start("tally")?;
    enter(&mut again, "\x1b[A\x1b[A\x1b[A\r", "x = 34").map(drop)
}
