//! Splits code into coloured pieces. It takes any text, since a block need not be whole Rust.

use crate::report::{Token, TokenKind};

/// A space of no width, where a printed line may end.
pub const MAY_BREAK: char = '\u{200b}';
/// The most characters in a row that are printed with no place to break.
const UNBROKEN: usize = 40;

/// What a piece of code is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Plain,
    Keyword,
    Type,
    Literal,
    Text,
    Comment,
    Macro,
}

impl Colour {
    /// Its class in the style sheet, and its key in the PDF's table of colours.
    pub fn class(self) -> &'static str {
        match self {
            Colour::Plain => "",
            Colour::Keyword => "k",
            Colour::Type => "t",
            Colour::Literal => "n",
            Colour::Text => "s",
            Colour::Comment => "c",
            Colour::Macro => "m",
        }
    }
}

/// The pieces of some Rust, which together are the whole of it.
pub fn rust(code: &str) -> Vec<(Colour, &str)> {
    let (mut pieces, mut plain, mut at) = (Vec::new(), 0, 0);
    while at < code.len() {
        let (style, length) = token(&code[at..]);
        if style != Colour::Plain {
            if plain < at {
                pieces.push((Colour::Plain, &code[plain..at]));
            }
            pieces.push((style, &code[at..at + length]));
            plain = at + length;
        }
        at += length;
    }
    if plain < at {
        pieces.push((Colour::Plain, &code[plain..]));
    }
    pieces
}

/// The pieces of a program, by the prototype's tokens as far as they spell it.
pub fn program<'a>(mut text: &'a str, tokens: &[Token]) -> Vec<(Colour, &'a str)> {
    let mut pieces = Vec::new();
    for token in tokens {
        let Some(rest) = text.strip_prefix(&token.text) else { break };
        let style = match token.kind {
            TokenKind::Keyword => Colour::Keyword,
            TokenKind::Number => Colour::Literal,
            TokenKind::Text => Colour::Text,
            TokenKind::Comment => Colour::Comment,
            _ => Colour::Plain,
        };
        pieces.push((style, &text[..token.text.len()]));
        text = rest;
    }
    pieces.push((Colour::Plain, text));
    pieces
}

/// Regroups pieces into lines, without their line ends.
pub fn lines<'a>(
    pieces: impl IntoIterator<Item = (Colour, &'a str)>,
) -> Vec<Vec<(Colour, &'a str)>> {
    let (mut lines, mut line) = (Vec::new(), Vec::new());
    for (style, text) in pieces {
        for (index, part) in text.split('\n').enumerate() {
            if index > 0 {
                lines.push(std::mem::take(&mut line));
            }
            if !part.is_empty() {
                line.push((style, part));
            }
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

/// Lines for paper, which cannot scroll: each has its indentation apart, and can break.
pub fn printed_lines(pieces: Vec<(Colour, &str)>) -> Vec<(usize, Vec<(Colour, String)>)> {
    let line = |pieces: Vec<(Colour, &str)>| {
        let (mut indent, mut run, mut line) = (0, 0, Vec::new());
        for (style, text) in pieces {
            let text = text.replace('\t', "    ");
            let words = if line.is_empty() { text.trim_start_matches(' ') } else { &text };
            indent += text.len() - words.len();
            line.extend((!words.is_empty()).then(|| (style, with_breaks(words, &mut run))));
        }
        (indent, line)
    };
    lines(pieces).into_iter().map(line).collect()
}

/// Text in which no word is too long for a line.
#[cfg(feature = "pdf")]
pub fn breakable(text: &str) -> String {
    with_breaks(text, &mut 0)
}

/// `run` counts the characters since the last place to break.
fn with_breaks(text: &str, run: &mut usize) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        *run = if c == ' ' { 0 } else { *run + 1 };
        if *run > UNBROKEN {
            out.push(MAY_BREAK);
            *run = 0;
        }
        out.push(c);
    }
    out
}

fn token(code: &str) -> (Colour, usize) {
    let until = |stop: fn(char) -> bool| code.find(stop).unwrap_or(code.len());
    match code.as_bytes() {
        [b'/', b'/', ..] => (Colour::Comment, until(|c| c == '\n')),
        [b'/', b'*', ..] => (Colour::Comment, block_comment(code.as_bytes())),
        [b'"', ..] => (Colour::Text, string(code.as_bytes())),
        [b'#', b'[', ..] | [b'#', b'!', b'[', ..] => {
            (Colour::Macro, until(|c| "(]=\n".contains(c)))
        }
        [b'\'', ..] => match character(code) {
            Some(length) => (Colour::Text, length),
            None => {
                (Colour::Plain, code[1..].find(|c| !is_word(c)).map_or(code.len(), |at| at + 1))
            }
        },
        [b'0'..=b'9', ..] => (Colour::Literal, until(|c| !is_word(c))),
        _ if code.starts_with(is_word) => word(code, until(|c| !is_word(c))),
        _ => (Colour::Plain, code.chars().next().map_or(1, char::len_utf8)),
    }
}

fn is_word(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

fn word(code: &str, length: usize) -> (Colour, usize) {
    let (word, rest) = code.split_at(length);
    let hashes = rest.len() - rest.trim_start_matches('#').len();
    let style = match word {
        "r" | "br" | "cr" if rest[hashes..].starts_with('"') => {
            let end = format!("\"{}", &rest[..hashes]);
            let start = length + hashes + 1;
            return (
                Colour::Text,
                code[start..].find(&end).map_or(code.len(), |at| start + at + end.len()),
            );
        }
        "r" if hashes == 1 => {
            return (
                Colour::Plain,
                code[2..].find(|c| !is_word(c)).map_or(code.len(), |at| at + 2),
            );
        }
        "as" | "async" | "await" | "break" | "const" | "continue" | "crate" | "dyn" | "else"
        | "enum" | "extern" | "fn" | "for" | "if" | "impl" | "in" | "let" | "loop" | "match"
        | "mod" | "move" | "mut" | "pub" | "ref" | "return" | "self" | "static" | "struct"
        | "super" | "trait" | "type" | "unsafe" | "use" | "where" | "while" => Colour::Keyword,
        "true" | "false" => Colour::Literal,
        _ if rest.starts_with('!') && !rest.starts_with("!=") => {
            return (Colour::Macro, length + 1);
        }
        _ if word.starts_with(char::is_uppercase) => Colour::Type,
        _ => Colour::Plain,
    };
    (style, length)
}

fn string(code: &[u8]) -> usize {
    let mut at = 1;
    while at < code.len() && code[at] != b'"' {
        at += if code[at] == b'\\' { 2 } else { 1 };
    }
    code.len().min(at + 1)
}

/// The length of a character literal. A lifetime has none.
fn character(code: &str) -> Option<usize> {
    let mut characters = code.char_indices().skip(1);
    let most = if characters.next()?.1 == '\\' { characters.next().map(|_| 10)? } else { 1 };
    characters.take(most).find(|&(_, c)| c == '\'').map(|(at, _)| at + 1)
}

fn block_comment(code: &[u8]) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < code.len() {
        match &code[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    at
}
