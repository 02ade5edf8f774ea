//! The web book.

mod blocks;
mod example;
mod inline;
mod mathml;
mod navigation;
mod search;
mod site;
mod writer;

use strachey_math::Escaped;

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
