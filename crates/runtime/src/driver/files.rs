//! Reads programs as people save them.

use super::{Outcome, Problem, Severity};
use crate::Source;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The most bytes that a program may have.
pub(super) const FILE_BYTES: usize = 32 << 20;

/// A file's text, and a note if it is not UTF-8.
pub(super) fn read(path: &Path) -> Outcome<(Source, Option<Problem>)> {
    let name = path.display().to_string();
    read_from(&name, File::open(path).map_err(|error| unreadable(&name, &error))?)
}

pub(super) fn read_from(name: &str, reader: impl Read) -> Outcome<(Source, Option<Problem>)> {
    let mut bytes = Vec::new();
    let read = reader.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| unreadable(name, &error))?;
    decode(name, &bytes).map(|(text, note)| (Source::new(name, text), note))
}

pub(super) fn decode(name: &str, bytes: &[u8]) -> Outcome<(String, Option<Problem>)> {
    if bytes.len() > FILE_BYTES {
        let message = format!("{name} is larger than the limit of {} MiB", FILE_BYTES >> 20);
        return Err(Problem::new(Severity::Limit, message));
    }
    let encoding = encoding_of(bytes);
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    let label = match encoding {
        _ if encoding == UTF_8 => "UTF-8",
        _ if encoding == WINDOWS_1252 => "Windows-1252",
        _ => "UTF-16",
    };
    if damaged || text.contains('\0') {
        let at = text.find(['\0', '\u{fffd}']).unwrap_or(0);
        let line = 1 + text[..at].matches('\n').count();
        let what = if damaged { label } else { "plain" };
        return Err(Problem::usage(format!("line {line} of {name} is not {what} text"))
            .hint("save the file as UTF-8"));
    }
    let note = (encoding != UTF_8).then(|| {
        Problem::new(Severity::Note, format!("{name} is not UTF-8, and is read as {label}"))
    });
    Ok((normalised(&text), note))
}

/// A text with no byte-order mark, and with `\n` for every line end.
pub(super) fn normalised(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn is_utf16(bytes: &[u8]) -> bool {
    [UTF_16LE, UTF_16BE].contains(&encoding_of(bytes))
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    // In UTF-16 every second byte of an ASCII character is zero, and programs are mostly ASCII.
    let zeros =
        |parity: usize| bytes.chunks_exact(2).take(512).filter(|unit| unit[parity] == 0).count();
    let units = (bytes.len() / 2).min(512);
    let is_half_zero = |parity: usize| zeros(parity) * 2 > units && zeros(1 - parity) * 8 <= units;
    match () {
        _ if is_half_zero(1) => UTF_16LE,
        _ if is_half_zero(0) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        // UTF-8 with a stray byte would be garbled if it were read as a code page.
        _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => UTF_8,
        _ => WINDOWS_1252,
    }
}

fn unreadable(name: &str, error: &io::Error) -> Problem {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    };
    Problem::usage(format!("cannot read {name}: {reason}"))
}
