//! The dialect of Markdown that every reader of a chapter shares.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser};

/// The extensions of CommonMark that chapters may use.
pub fn options() -> Options {
    Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_MATH
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_HEADING_ATTRIBUTES
        | Options::ENABLE_GFM
}

/// A chapter's events with their byte ranges. A dollar before a digit closes no formula, so `$5-$6` is prose.
pub fn events(text: &str) -> impl Iterator<Item = (Event<'_>, Range<usize>)> {
    Parser::new_ext(text, options()).into_offset_iter().map(|(event, range)| match event {
        Event::InlineMath(_) if text[range.end..].starts_with(|c: char| c.is_ascii_digit()) => {
            (Event::Text(text[range.clone()].into()), range)
        }
        event => (event, range),
    })
}

/// Blanks front matter, and mends no-break spaces that would hide markup. Lines and columns stay.
/// Also gives the front matter's title.
pub(crate) fn tidy(mut text: String) -> (String, Option<String>) {
    let mut title = None;
    if let Some(end) = front_matter(&text) {
        title = text[..end].lines().find_map(|line| {
            let value = line.strip_prefix("title")?.trim_start().strip_prefix([':', '='])?;
            Some(value.trim().trim_matches(['"', '\'']).to_owned())
        });
        let blank = "\n".repeat(text[..end].matches('\n').count());
        text.replace_range(..end, &blank);
    }
    if text.contains('\u{a0}') || text.contains('\u{202f}') {
        text = text.split_inclusive('\n').map(plain_markers).collect();
    }
    (text, title)
}

/// Where front matter ends. A rule with prose after it is not front matter.
fn front_matter(text: &str) -> Option<usize> {
    let mut lines = text.split_inclusive('\n');
    let first = lines.next()?;
    let (closers, separator): (&[&str], _) = match first.trim_end() {
        "---" => (&["---", "..."], ':'),
        "+++" => (&["+++"], '='),
        _ => return None,
    };
    let (mut end, mut keyed) = (first.len(), false);
    for line in lines {
        end += line.len();
        if closers.contains(&line.trim_end()) {
            return keyed.then_some(end);
        }
        let is_key = line.split_once(separator).is_some_and(|(key, _)| !key.trim().contains(' '));
        if line.starts_with("```") || !(keyed || is_key || line.starts_with(['#', '['])) {
            return None;
        }
        keyed |= is_key;
    }
    None
}

/// A line with ordinary spaces among the markers that begin it.
fn plain_markers(line: &str) -> String {
    let is_marker = |c: char| c.is_ascii_digit() || "#>-*+.)`~ \t\u{a0}\u{202f}".contains(c);
    let (markers, rest) = line.split_at(line.find(|c| !is_marker(c)).unwrap_or(line.len()));
    // A number that begins a line, as in `10 000`, marks nothing.
    if markers.starts_with(|c: char| c.is_ascii_digit()) && !markers.contains(['.', ')']) {
        return line.to_owned();
    }
    markers.replace(['\u{a0}', '\u{202f}'], " ") + rest
}
