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
pub use site::{Take, WebBook, WebChapter};
pub use writer::Writer;
