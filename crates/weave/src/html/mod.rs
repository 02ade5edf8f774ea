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

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut start = 0;
        for (at, byte) in self.0.bytes().enumerate() {
            let entity = match byte {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'"' => "&quot;",
                _ => continue,
            };
            f.write_str(&self.0[start..at])?;
            f.write_str(entity)?;
            start = at + 1;
        }
        f.write_str(&self.0[start..])
    }
}
