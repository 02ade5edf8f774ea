//! What prose adds to CommonMark: references, citations, quoted phrases, captions and prices.

use std::borrow::Cow;

use pulldown_cmark::{BrokenLink, CowStr, Event, LinkType, Options, Parser};

use super::{AnchorKind, Cited, Markup, ProseNode};

/// Stands for a dollar that must not open mathematics. It is one byte, so that offsets hold.
pub const PRICE: char = '\u{1a}';

pub fn options() -> Options {
    strachey_chapters::options() | Options::ENABLE_SMART_PUNCTUATION
}

/// Hides the dollars of prices such as `$5-$6`, which the Markdown parser takes for mathematics.
/// It would also pair a price with a dollar in a later piece of code.
pub fn hide_prices(text: &str) -> Cow<'_, str> {
    let digit_at = |text: &str, at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let is_price = |(event, range): &(Event, std::ops::Range<usize>)| match event {
        Event::InlineMath(tex) => {
            digit_at(text, range.end) || digit_at(tex, 0) && tex.contains('`')
        }
        _ => false,
    };
    let mut hidden = Cow::Borrowed(text);
    if !text.match_indices('$').any(|(at, _)| digit_at(text, at + 1)) {
        return hidden;
    }
    // Hiding one dollar frees its partner to pair with the next, so a few rounds are needed.
    for _ in 0..4 {
        let prices: Vec<usize> = Parser::new_ext(&hidden, options())
            .into_offset_iter()
            .filter(is_price)
            .map(|(_, range)| range.start)
            .collect();
        if prices.is_empty() {
            break;
        }
        for at in prices {
            hidden.to_mut().replace_range(at..=at, PRICE.encode_utf8(&mut [0]));
        }
    }
    hidden
}

/// Makes links of the bracketed texts that are references or citations, and leaves the rest.
pub fn claim(link: BrokenLink<'_>) -> Option<(CowStr<'_>, CowStr<'_>)> {
    let cites = link.link_type == LinkType::Shortcut && citation(&link.reference).is_some();
    (cites || reference(&link.reference).is_some())
        .then_some((link.reference, CowStr::Borrowed("")))
}

/// The path in ``[`path`]``.
pub fn reference(label: &str) -> Option<&str> {
    let path = label.strip_prefix('`')?.strip_suffix('`')?;
    let is_name = |name: &str| {
        let name = name.strip_prefix("r#").unwrap_or(name);
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphanumeric() || "_-'".contains(c))
    };
    path.split("::").all(is_name).then_some(path)
}

/// The works in `[@one, page 3; -@two]`.
pub fn citation(label: &str) -> Option<Vec<Cited>> {
    let cited = |work: &str| {
        let work = work.trim();
        let year_only = work.starts_with('-');
        let work = work[usize::from(year_only)..].strip_prefix('@')?;
        let (key, place) = work.split_once(',').unwrap_or((work, ""));
        let is_key = !key.is_empty()
            && key.chars().all(|c| c.is_alphanumeric() || "_-:".contains(c))
            || is_bibtex_key(key);
        is_key
            .then(|| Cited { key: key.into(), place: place.trim().replace("--", "–"), year_only })
    };
    label.split(';').map(cited).collect()
}

/// Whether it is a key such as `DBLP:conf/popl/Reynolds72`, and no package such as `@types/node`, which is prose.
fn is_bibtex_key(key: &str) -> bool {
    key.contains(|c: char| c.is_ascii_digit() || c == ':')
        && key.chars().all(|c| c.is_alphanumeric() || "_-:/.+".contains(c))
}

/// The language in the `{language}` that some text begins with.
pub fn language(after_code: &str) -> Option<&str> {
    let rest = after_code.strip_prefix('{')?;
    let (name, rest) =
        rest.split_at(rest.find(|c: char| !(c.is_alphanumeric() || "-_".contains(c)))?);
    (rest.starts_with('}') && name.starts_with(char::is_alphabetic)).then_some(name)
}

/// The language and text of each phrase that a chapter quotes.
pub fn phrases(text: &str) -> Vec<(String, String)> {
    if !text.contains("`{") {
        return Vec::new();
    }
    let phrase = |(event, range): (Event, std::ops::Range<usize>)| match event {
        Event::Code(code) => Some((language(&text[range.end..])?.to_owned(), code.into_string())),
        _ => None,
    };
    Parser::new_ext(&hide_prices(text), options()).into_offset_iter().filter_map(phrase).collect()
}

/// If a paragraph is the caption of what precedes it: its kind, and how many nodes it takes in.
pub fn caption_of(paragraph: &[ProseNode], before: &[ProseNode]) -> Option<(AnchorKind, usize)> {
    let ProseNode::Text(text) = paragraph.first()? else { return None };
    let kind = match text.split_once(": ")?.0 {
        "Figure" => AnchorKind::Figure,
        "Table" => AnchorKind::Table,
        _ => return None,
    };
    let taken = match before {
        [.., ProseNode::Fence(_), ProseNode::Fence(result)] if result.info.trim() == "result" => 2,
        [
            ..,
            ProseNode::Fence(_) | ProseNode::Image(_) | ProseNode::Element(Markup::Table(_), _),
        ] => 1,
        [.., ProseNode::Element(Markup::Paragraph, content)] => match content[..] {
            [ProseNode::Image(_)] => 1,
            [ProseNode::Math(ref math)] if math.display => 1,
            _ => return None,
        },
        _ => return None,
    };
    Some((kind, taken))
}

/// Takes `Figure: ` from the front of a caption and `{#anchor}` from its end, and gives the anchor.
pub fn trim_caption(caption: &mut [ProseNode]) -> Option<String> {
    if let Some(ProseNode::Text(text)) = caption.first_mut() {
        text.drain(..text.find(": ").map_or(0, |at| at + 2));
    }
    let ProseNode::Text(text) = caption.last_mut()? else { return None };
    let (words, anchor) = text.strip_suffix('}')?.rsplit_once("{#")?;
    let (length, anchor) = (words.trim_end().len(), anchor.to_owned());
    text.truncate(length);
    Some(anchor)
}
