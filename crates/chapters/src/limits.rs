//! Bounds on a book, far above real use. Past one, a chapter is refused with an error.

/// The bytes in one file.
pub const FILE_SIZE: usize = 8 << 20;
/// How deep folders lie in each other.
pub const FOLDER_DEPTH: usize = 32;
/// How deep lists, quotations and emphasis lie in each other.
pub const MARKDOWN_DEPTH: usize = 100;
/// How deep brackets lie in each other, in a chapter's Rust.
pub const BRACKET_DEPTH: usize = 128;
/// How deep chunks lie in each other.
pub const CHUNK_DEPTH: usize = 100;
/// The bytes that the chunks of one chapter expand to.
pub const EXPANSION: usize = 8 << 20;
