//! The REPL, through a terminal.

use crate::{folder, prototype};
use rexpect::error::Error;
use rexpect::session::{PtySession, spawn_command};

fn enter(terminal: &mut PtySession, keys: &str, reply: &str) -> Result<String, Error> {
    // The editor turns bracketed paste on when it is ready for keys.
    terminal.exp_string("\x1b[?2004h")?;
    terminal.send(&format!("{keys}\r"))?;
    terminal.flush()?;
    terminal.exp_string(reply)
}

#[test]
fn a_session_loads_asks_reloads_and_survives_faults() -> Result<(), Error> {
    let spec = |end: &str| {
        format!(
            "specification Count operations down : Integer -> Integer
             equations down(0) = {end}  down(succ(n)) = down(n)  loop = loop end"
        )
    };
    let files = folder(&[("count.prosoft", &spec("111"))]);
    let rewrite = |text: &str| std::fs::write(files.path().join("count.prosoft"), text);
    let mut command = prototype(&[]);
    command.args(["repl", "prosoft"]).current_dir(files.path());
    command.env("XDG_STATE_HOME", files.path()).env("TERM", "xterm").env("NO_COLOR", "1");
    let terminal = &mut spawn_command(command, Some(120_000))?;

    enter(terminal, "/load count.prosoft", "\n")?;
    enter(terminal, "/atos", "Booleans, Chars, Count")?;
    enter(terminal, "/in Count", "\n")?;
    assert!(enter(terminal, "/ops", "down : Integer -> Integer")?.contains("Count> "));
    enter(terminal, "/match down(succ(m)) = down(8)", "m = 7")?;
    enter(terminal, "down(k?)", "\n")?;
    assert!(enter(terminal, "500", "111\r\n")?.contains("k? "));

    enter(terminal, "specification Twice include Count", "\n")?;
    enter(terminal, "equations it = pair(down(500), down(500)) end", "\n")?;
    rewrite(&spec("222"))?;
    enter(terminal, "/reload", "\n")?;
    enter(terminal, "ICS(Twice, it)", "pair(222, 222)")?;
    rewrite(&spec("333"))?;
    enter(terminal, "/load count.prosoft", "\n")?;
    enter(terminal, "ICS(Twice, it)", "pair(333, 333)")?;

    rewrite("specification Count include Gone end")?;
    enter(terminal, "/reload", "there is no specification `Gone`")?;
    enter(terminal, "/steps 1000", "\n")?;
    enter(terminal, "loop", "`loop = loop`")?;
    enter(terminal, "down(500)", "the limit of 1000 steps")?;
    enter(terminal, "/steps", "\n")?;
    enter(terminal, "down(500)", "333\r\n")?;
    enter(terminal, "/quit", "\n")?;
    terminal.exp_eof().map(drop)
}
