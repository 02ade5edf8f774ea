//! SUMMARY.md, as mdBook writes it.

use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};

use crate::markdown;

/// A line of the summary.
pub(crate) enum SummaryLine {
    Part(String),
    Separator,
    Link { title: String, target: String, depth: usize, numbered: bool, line: usize },
}

/// The summary's own heading, and its items.
pub(crate) fn parse(text: &str) -> (Option<String>, Vec<SummaryLine>) {
    let source =
        crate::Source::new("", text.lines().map(bracket_target).collect::<Vec<_>>().join("\n"));
    let (mut heading, mut items) = (None, Vec::new());
    let (mut words, mut lists, mut link) = (String::new(), 0_usize, None);
    for (event, range) in markdown::events(source.text()) {
        match event {
            Event::Start(Tag::List(_)) => lists += 1,
            Event::End(TagEnd::List(_)) => lists -= 1,
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::End(TagEnd::Heading(HeadingLevel::H1))
                if heading.is_none() && items.is_empty() =>
            {
                heading = Some(std::mem::take(&mut words));
            }
            Event::End(TagEnd::Heading(_)) if !words.is_empty() => {
                items.push(SummaryLine::Part(std::mem::take(&mut words)))
            }
            Event::Rule => items.push(SummaryLine::Separator),
            Event::Start(Tag::Link { dest_url, .. }) => {
                words.clear();
                link = Some(dest_url.into_string());
            }
            Event::End(TagEnd::Link) => items.push(SummaryLine::Link {
                title: std::mem::take(&mut words),
                target: link.take().unwrap_or_default(),
                depth: lists.saturating_sub(1).min(crate::limits::FOLDER_DEPTH),
                numbered: lists > 0,
                line: source.line(range.start),
            }),
            Event::Text(text) | Event::Code(text) | Event::InlineHtml(text) => words += &text,
            Event::InlineMath(text) => words += &format!("${text}$"),
            Event::SoftBreak => words.push(' '),
            _ => {}
        }
    }
    (heading, items)
}

/// Makes a link of `[A](a b.md)`, which CommonMark takes for prose.
fn bracket_target(line: &str) -> String {
    match line.trim_end().strip_suffix(')').and_then(|line| line.rsplit_once("](")) {
        Some((before, target)) if target.contains(' ') && !target.contains(['<', '>', '"']) => {
            format!("{before}](<{}>)", target.trim())
        }
        _ => line.to_owned(),
    }
}

/// The paths that a link may mean, likeliest first, or none if it leaves the folder.
pub(crate) fn spellings(target: &str) -> Vec<String> {
    let bare = target.split('#').next().unwrap_or(target);
    let spellings = [target.to_owned(), unescape(target), unescape(bare)];
    spellings.iter().filter_map(|path| normalise(path)).collect()
}

fn normalise(path: &str) -> Option<String> {
    let mut names = Vec::new();
    for name in path.split(['/', '\\']) {
        match name {
            "" | "." => {}
            ".." => _ = names.pop()?,
            name => names.push(name),
        }
    }
    Some(names.join("/"))
}

/// Undoes percent-encoding.
fn unescape(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or(""));
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
