//! The web book.

mod blocks;
mod example;
mod inline;
mod mathml;
mod navigation;
mod search;
mod site;
mod writer;

use std::fmt;

pub use example::outcome_html;
pub use search::search_index;
pub use site::{Site, WebChapter};
pub use writer::Writer;

/// Appends formatted text to a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $out, format_args!($($format)*));
    }};
}
pub(crate) use put;

/// Text that is displayed as HTML, within an element or an attribute in double quotes.
pub struct Escaped<'a>(pub &'a str);

/// What stands for a character that HTML would take as markup.
pub fn entity(byte: u8) -> Option<&'static str> {
    match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        _ => None,
    }
}

impl Escaped<'_> {
    fn write(&self, out: &mut impl fmt::Write) -> fmt::Result {
        let mut rest = self.0;
        while let Some((at, entity)) =
            rest.bytes().enumerate().find_map(|(at, byte)| Some((at, entity(byte)?)))
        {
            out.write_str(&rest[..at])?;
            out.write_str(entity)?;
            rest = &rest[at + 1..];
        }
        out.write_str(rest)
    }

    /// Appends it, without the cost of formatting.
    pub fn push_to(&self, out: &mut String) {
        let _ = self.write(out);
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f)
    }
}
