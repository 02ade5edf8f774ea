//! Files as people save them: encodings, byte-order marks and line ends, both ways.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, limits};

/// How a file's characters are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252, which is assumed of whatever is not Unicode.
    Windows1252,
}

impl Encoding {
    /// The encoding of a file.
    pub fn of(bytes: &[u8]) -> Self {
        // Without a mark, UTF-16 shows by the zero halves of its ASCII characters.
        let pairs = || bytes.chunks_exact(2).take(512);
        let zeros =
            |half: usize| pairs().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
        match bytes {
            [0xFF, 0xFE, ..] => Self::Utf16Le,
            [0xFE, 0xFF, ..] => Self::Utf16Be,
            _ if zeros(1) * 3 > pairs().len() => Self::Utf16Le,
            _ if zeros(0) * 3 > pairs().len() => Self::Utf16Be,
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8,
            _ if is_mostly_utf8(bytes) => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    /// The encoding's usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le | Self::Utf16Be => "UTF-16",
            Self::Windows1252 => "Windows-1252",
        }
    }

    /// The characters, a byte-order mark among them, and whether some bytes stood for none.
    fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        let decoder = match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16Le => UTF_16LE,
            Self::Utf16Be => UTF_16BE,
            Self::Windows1252 => WINDOWS_1252,
        };
        decoder.decode_without_bom_handling(bytes)
    }

    fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let lacks = |c: &char| WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).2;
        match self {
            Self::Utf8 => Ok(text.into()),
            Self::Utf16Le => Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Self::Utf16Be => Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Self::Windows1252 => {
                text.chars().find(lacks).map_or_else(|| Ok(WINDOWS_1252.encode(text).0.into()), Err)
            }
        }
    }
}

/// Whether the bytes are UTF-8, perhaps damaged. To read such a file as Windows-1252 would garble the rest of it.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk| {
        chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count() as isize
            - chunk.invalid().len().min(1) as isize
    };
    str::from_utf8(bytes).is_ok() || bytes.utf8_chunks().map(balance).sum::<isize>() >= 0
}

/// The text of a file, with no byte-order mark and with `\n` for every line end.
pub(crate) fn read(path: &str, bytes: &[u8], diagnostics: &mut Vec<Diagnostic>) -> String {
    if bytes.len() > limits::FILE_SIZE {
        let message = format!("{path} is larger than the limit of {} MiB", limits::FILE_SIZE >> 20);
        diagnostics.push(Diagnostic::error(message).hint("split it into several files"));
        return String::new();
    }
    let encoding = Encoding::of(bytes);
    let (text, damaged) = encoding.decode(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    let line = |at: usize| text[..at].matches('\n').count() + 1;
    if let Some(at) = text.find('\0').or_else(|| damaged.then(|| text.find('\u{fffd}')).flatten()) {
        let message = format!("{path}:{}: this is not {} text", line(at), encoding.name());
        diagnostics.push(Diagnostic::error(message).hint("save the file as UTF-8"));
        return String::new();
    }
    match encoding {
        Encoding::Utf8 => {}
        Encoding::Windows1252 => {
            let valid = str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
            let line = bytes[..valid].split(|&byte| byte == b'\n').count();
            diagnostics.push(Diagnostic::note(format!(
                "{path} is read as Windows-1252, as line {line} is not UTF-8"
            )));
        }
        _ => diagnostics.push(Diagnostic::note(format!("{path} is read as UTF-16"))),
    }
    text
}

/// New lines in place of old ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// The old lines, counted from 1. An empty range inserts before its start.
    pub lines: Range<usize>,
    /// The new lines, without their ends.
    pub replacement: Vec<String>,
}

/// Applies edits that do not overlap to a file's bytes. Every other line, the encoding, the byte-order mark
/// and the kind of line end stay as they are.
pub fn rewrite(path: &str, bytes: &[u8], edits: &[Edit]) -> Result<Vec<u8>, Diagnostic> {
    let encoding = Encoding::of(bytes);
    let (text, _) = encoding.decode(bytes);
    let body = text.trim_start_matches('\u{feff}');
    let mut lines = split_lines(body);
    let usual = lines.first().map(|&(_, end)| end).filter(|end| !end.is_empty()).unwrap_or("\n");
    let unended = lines.last().is_some_and(|(_, end)| end.is_empty());

    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| std::cmp::Reverse((edit.lines.start, edit.lines.end)));
    for edit in edits {
        let index = |line: usize| line.saturating_sub(1).min(lines.len());
        let old = index(edit.lines.start)..index(edit.lines.end.max(edit.lines.start));
        let end = old.start.checked_sub(1).map_or(usual, |before| lines[before].1);
        lines.splice(old, edit.replacement.iter().map(|line| (line.as_str(), end)));
    }

    let mut result = text[..text.len() - body.len()].to_owned();
    for (index, &(line, end)) in lines.iter().enumerate() {
        result += line;
        if !(unended && index + 1 == lines.len()) {
            result += if end.is_empty() { usual } else { end };
        }
    }
    encoding.encode(&result).map_err(|c| {
        Diagnostic::error(format!("{path} is saved as {}, which has no `{c}`", encoding.name()))
            .hint("save the file as UTF-8 and try again")
    })
}

/// Each line with its own end.
fn split_lines(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let (end, rest) =
            rest.split_at(if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
        lines.push((line, end));
        text = rest;
    }
    lines
}
