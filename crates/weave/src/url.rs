//! Paths within the book, and the URLs that stand for them.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'/').remove(b'~');
const RESERVED_IN_FRAGMENT: &AsciiSet = &RESERVED.remove(b':');

pub fn encode(path: &str) -> String {
    utf8_percent_encode(path, RESERVED).to_string()
}

pub fn fragment(id: &str) -> String {
    let mut fragment = String::with_capacity(1 + id.len()) + "#";
    fragment.extend(utf8_percent_encode(id, RESERVED_IN_FRAGMENT));
    fragment
}

pub fn decode(url: &str) -> String {
    percent_decode_str(url).decode_utf8_lossy().into_owned()
}

/// The way from the page at `path` up to the top of the book.
pub fn root(path: &str) -> String {
    "../".repeat(path.matches('/').count())
}

/// The scheme of an absolute URL, in lower case.
pub fn scheme(url: &str) -> Option<String> {
    if url.starts_with("//") {
        return Some("https".to_owned());
    }
    let (scheme, _) = url.split_once(':')?;
    let fits = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-".contains(c));
    fits.then(|| scheme.to_ascii_lowercase())
}

/// The path that `relative` means in `folder`, unless it leads out of the top.
pub fn join(folder: &str, relative: &str) -> Option<String> {
    let folder = if relative.starts_with('/') { "" } else { folder };
    let mut names = Vec::new();
    for name in folder.split('/').chain(relative.split(['/', '\\'])) {
        match name {
            "" | "." => {}
            ".." => _ = names.pop()?,
            _ => names.push(name),
        }
    }
    Some(names.join("/"))
}
