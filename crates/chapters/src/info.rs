//! What follows an opening fence: a language, and flags or an example's arguments.

use std::ops::Range;
use std::sync::Arc;

use crate::{Diagnostic, Kind, Source};

const OWN: [&str; 4] = ["ignore", "hidden", "code", "chunk"];
const BORROWED: [&str; 10] = [
    "compile_fail",
    "should_panic",
    "no_run",
    "test_harness",
    "standalone_crate",
    "editable",
    "noplayground",
    "noplaypen",
    "mdbook-runnable",
    "hidelines",
];

/// The flags of a block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// Shown, and not compiled.
    pub ignore: bool,
    /// Compiled, and folded away.
    pub hidden: bool,
    /// Shown as Rust, not as mathematics.
    pub code: bool,
    /// The chunk that a Rust block belongs to.
    pub chunk: Option<String>,
    /// The listing that a block in another language belongs to, from `const=NAME`.
    pub constant: Option<String>,
}

pub(crate) struct Info {
    pub language: String,
    pub kind: Kind,
    pub flags: Flags,
    /// What follows the word `example`.
    pub arguments: Range<usize>,
}

pub(crate) fn parse(
    source: &Arc<Source>,
    range: Range<usize>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Info {
    let text = source.text();
    let mut words = words(text, range.clone()).into_iter().peekable();
    let first = words.next().map_or("", |word| &text[word]);
    // Pandoc writes a language as a class: `{.rust}`.
    let language = first.trim_start_matches('.').to_lowercase();
    let mut info = Info {
        language,
        kind: Kind::Other,
        flags: Flags::default(),
        arguments: range.end..range.end,
    };
    if matches!(info.language.as_str(), "rust" | "rs") {
        (info.language, info.kind) = ("rust".into(), Kind::Rust);
    } else if info.language == "result" {
        info.kind = Kind::Result;
    } else if let Some(word) =
        words.next_if(|word| text[word.clone()].eq_ignore_ascii_case("example"))
    {
        (info.kind, info.arguments) = (Kind::Example, word.end..range.end);
        return info;
    }

    for word in words {
        let (key, value) = text[word.clone()].split_once('=').unwrap_or((&text[word.clone()], ""));
        let (key, value) = (key.to_lowercase(), value.trim_matches('"').trim());
        let fault = match (key.as_str(), info.kind) {
            ("hidden", _) => set(&mut info.flags.hidden),
            ("ignore" | "compile_fail", _) => set(&mut info.flags.ignore),
            ("code", _) => set(&mut info.flags.code),
            ("chunk", Kind::Rust) if value.is_empty() || value.contains(['<', '>']) => Some(
                Diagnostic::error("a chunk needs a name without `<` or `>`")
                    .hint("write `chunk=NAME`"),
            ),
            ("chunk", Kind::Rust) => {
                let earlier = info.flags.chunk.replace(value.to_owned());
                earlier.map(|_| Diagnostic::error("a block can belong to only one chunk"))
            }
            ("const", Kind::Other) if is_constant(value) => {
                (info.kind, info.flags.constant) = (Kind::Listing, Some(value.to_owned()));
                None
            }
            ("const", Kind::Other) => Some(
                Diagnostic::error("a listing needs the name of a Rust constant")
                    .hint("write `const=NAME`"),
            ),
            (key, Kind::Rust) if !is_borrowed(key) => {
                let known = OWN.into_iter().chain(BORROWED);
                let warning =
                    Diagnostic::warning(format!("unknown flag `{key}`")).suggest(key, known);
                Some(warning.with_note(
                    "the flags are `ignore`, `hidden`, `code`, `chunk=NAME` and rustdoc's",
                ))
            }
            (key, Kind::Other)
                if key != "examples" && crate::nearest(key, ["example"]).is_some() =>
            {
                Some(
                    Diagnostic::warning(format!("unknown flag `{key}`"))
                        .hint("`example` goes right after the language"),
                )
            }
            _ => None,
        };
        diagnostics.extend(fault.map(|fault| fault.at(source, word)));
    }
    info
}

fn set(flag: &mut bool) -> Option<Diagnostic> {
    *flag = true;
    None
}

/// Whether rustdoc or mdBook knows the flag.
fn is_borrowed(flag: &str) -> bool {
    let numbered = |prefix| {
        flag.strip_prefix(prefix).is_some_and(|n| n.len() == 4 && n.parse::<u16>().is_ok())
    };
    BORROWED.contains(&flag) || flag.starts_with("ignore-") || numbered("edition") || numbered("e")
}

fn is_constant(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
        && name != "Self"
        && name.chars().all(unicode_ident::is_xid_continue)
}

/// Splits at commas, braces and white space that are not in double quotes.
fn words(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    let mut quoted = false;
    for (at, c) in text[range.clone()].char_indices() {
        let at = range.start + at;
        quoted ^= c == '"';
        if quoted || !(c.is_whitespace() || ",{}".contains(c)) {
            match words.last_mut() {
                Some(word) if word.end == at => word.end += c.len_utf8(),
                _ => words.push(at..at + c.len_utf8()),
            }
        }
    }
    words
}
