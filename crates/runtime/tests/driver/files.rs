use crate::{call, tally};

const PROGRAM: &str = "-- café\r\né := 1;\r\n\ty\u{a0}:= é";

#[test]
fn every_usual_encoding_gives_the_same_result() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{feff}{PROGRAM}");
    let saved: [(Vec<u8>, &str); 7] = [
        (PROGRAM.into(), ""),
        (marked.clone().into(), ""),
        (PROGRAM.replace("\r\n", "\r").into(), ""),
        (utf16(&marked, u16::to_le_bytes), "UTF-16"),
        (utf16(&marked, u16::to_be_bytes), "UTF-16"),
        (utf16(PROGRAM, u16::to_le_bytes), "UTF-16"),
        (PROGRAM.chars().map(|c| c as u8).collect(), "Windows-1252"),
    ];
    for (bytes, note) in saved {
        let ran = tally("run", bytes);
        ran.prints("y = 1\né = 1\n");
        assert!(ran.err.contains(note) && ran.err.is_empty() == note.is_empty(), "{ran:?}");
    }
}

#[test]
fn what_is_not_text_is_refused() {
    tally("run", b"rest;\n\0\x01\x02").fails(2, "line 2 of <stdin> is not plain text");
    tally("run", b"-- caf\xc3\xa9\n-- caf\xe9\nrest").fails(2, "line 2 of <stdin> is not UTF-8");
    tally("run", vec![b' '; (32 << 20) + 1]).fails(3, "larger than the limit of 32 MiB");
    call("run --lang tally .").fails(2, "cannot read .");
}

#[test]
fn files_share_a_session_and_read_their_neighbours() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path
    };
    write("in side/a.sheet", "/read \"b.sheet\" a = b + 1");
    write("in side/b.sheet", "\u{feff}b = 1\r\n");
    let (main, owed) = (write("main.sheet", "/read \"in side/a.sheet\" a"), write("x.OWED", "a"));
    call(&format!("run {main:?} {owed:?} -e a+b")).prints("2\n-2\n3\n");
    call("run --lang owed -e 1").prints("-1\n");
    let lost = write("lost.sheet", "1\n/read \"none.sheet\"");
    call(&format!("run {lost:?}")).fails(2, "lost.sheet:2:1");
}
