//! Raw HTML in Markdown: the tags that format text are kept, and all else is text.

use pulldown_cmark::{Event, Parser};

const TAGS: &[&str] = &[
    "a",
    "abbr",
    "aside",
    "b",
    "blockquote",
    "br",
    "caption",
    "center",
    "cite",
    "code",
    "dd",
    "del",
    "details",
    "dfn",
    "div",
    "dl",
    "dt",
    "em",
    "figcaption",
    "figure",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "hr",
    "i",
    "img",
    "ins",
    "kbd",
    "li",
    "mark",
    "ol",
    "p",
    "pre",
    "q",
    "rp",
    "rt",
    "ruby",
    "s",
    "samp",
    "section",
    "small",
    "span",
    "strong",
    "sub",
    "summary",
    "sup",
    "table",
    "tbody",
    "td",
    "tfoot",
    "th",
    "thead",
    "tr",
    "tt",
    "u",
    "ul",
    "var",
    "wbr",
];

/// The attributes that pass into the page as they are.
const ATTRIBUTES: &[&str] =
    &["align", "colspan", "dir", "lang", "open", "rowspan", "start", "title"];

#[derive(Debug)]
pub enum HtmlToken<'a> {
    Text(&'a str),
    Open(RawTag),
    Close(&'static str),
    Comment,
}

#[derive(Debug)]
pub struct RawTag {
    pub name: &'static str,
    pub empty: bool,
    attributes: Vec<(String, String)>,
}

impl RawTag {
    pub fn get(&self, name: &str) -> Option<String> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone())
    }

    pub fn harmless_attributes(mut self) -> Vec<(String, String)> {
        self.attributes.retain(|(key, _)| ATTRIBUTES.contains(&key.as_str()));
        self.attributes
    }
}

/// Splits raw HTML into tags and the text between them.
pub fn pieces(mut html: &str) -> impl Iterator<Item = HtmlToken<'_>> {
    std::iter::from_fn(move || {
        let first = html.chars().next()?.len_utf8();
        let (piece, rest) = markup(html).unwrap_or_else(|| {
            let end = html[first..].find('<').map_or(html.len(), |at| at + first);
            (HtmlToken::Text(&html[..end]), &html[end..])
        });
        html = rest;
        Some(piece)
    })
}

fn markup(html: &str) -> Option<(HtmlToken<'_>, &str)> {
    let html = html.strip_prefix('<')?;
    if let Some(comment) = html.strip_prefix("!--") {
        return Some((HtmlToken::Comment, comment.split_once("-->")?.1));
    }
    let (closing, html) = html.strip_prefix('/').map_or((false, html), |rest| (true, rest));
    let (name, mut rest) =
        html.split_at(html.find(|c: char| c.is_whitespace() || "/<>".contains(c))?);
    // `<A>` and `<Var>` are type parameters far more often than they are tags.
    let shouted = name.len() > 1 && !name.contains(|c: char| c.is_lowercase());
    let name =
        *TAGS.iter().find(|tag| **tag == name || shouted && tag.eq_ignore_ascii_case(name))?;
    let mut attributes = Vec::new();
    loop {
        rest = rest.trim_start();
        if let Some(after) = rest.strip_prefix('>').or_else(|| rest.strip_prefix("/>")) {
            let empty = rest.starts_with('/') || matches!(name, "br" | "hr" | "img" | "wbr");
            let piece = if closing {
                HtmlToken::Close(name)
            } else {
                HtmlToken::Open(RawTag { name, empty, attributes })
            };
            return Some((piece, after));
        }
        let end =
            rest.find(|c: char| c.is_whitespace() || "=/<>".contains(c)).filter(|&end| end > 0)?;
        let key = rest[..end].to_ascii_lowercase();
        rest = rest[end..].trim_start();
        let mut value = "";
        if let Some(after) = rest.strip_prefix('=').map(str::trim_start) {
            (value, rest) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_at(after.find(|c: char| c.is_whitespace() || c == '>')?),
            };
        }
        attributes.push((key, unescape(value)));
    }
}

/// Replaces character references by their characters.
pub fn unescape(html: &str) -> String {
    let mut parts = html.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
        match part.split_once(';').filter(|(name, _)| is_name(name)) {
            Some((name, rest)) => {
                // The Markdown parser has the table of names.
                for event in Parser::new(&format!("&{name};")) {
                    if let Event::Text(character) = event {
                        text.push_str(&character);
                    }
                }
                text.push_str(rest);
            }
            None => text.extend(["&", part]),
        }
    }
    text
}
