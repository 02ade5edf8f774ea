//! The search index: a script, since a page opened from a file may load nothing else.

use std::io::Write;
use std::sync::Arc;

use serde::Serialize;

use super::WebChapter;
use crate::edition::Scope;
use crate::typeset::Definition;
use crate::{File, prose, url};

/// A section or a definition.
#[derive(Serialize)]
pub struct SearchEntry {
    href: String,
    title: String,
    /// `section`, or the kind of definition.
    kind: &'static str,
    number: String,
    chapter: String,
    pub text: String,
    /// The Rust of its blocks.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub code: String,
}

impl SearchEntry {
    pub fn section(scope: Scope, id: &str, number: &str, title: String) -> Self {
        Self {
            href: scope.page.href.clone() + &url::fragment(id),
            title,
            kind: "section",
            number: number.to_owned(),
            chapter: prose::plain(&scope.page.label),
            text: String::new(),
            code: String::new(),
        }
    }

    pub fn definition(scope: Scope, definition: &Definition) -> Self {
        let number = definition.number.as_deref().unwrap_or_default();
        Self {
            kind: definition.kind.noun(),
            text: definition.signature.clone(),
            ..Self::section(scope, &definition.anchor, number, definition.name.clone())
        }
    }
}

/// A chapter's share of the index.
pub fn lines(entries: &[SearchEntry]) -> Box<[u8]> {
    let mut lines = Vec::new();
    for entry in entries {
        // Strings can always be written to memory.
        let _ = serde_json::to_writer(&mut lines, entry);
        lines.extend(b",\n");
    }
    lines.as_slice().into()
}

pub fn search_index(chapters: &[Arc<WebChapter>]) -> File {
    let mut parts: Vec<&[u8]> = vec![b"window.stracheyIndex = [\n"];
    parts.extend(chapters.iter().map(|chapter| &*chapter.search));
    parts.push(b"];\n");
    // It is as long as the book's prose, so it is put together where it will stay.
    let mut bytes: Arc<[u8]> =
        std::iter::repeat_n(0, parts.iter().map(|part| part.len()).sum()).collect();
    let mut rest = Arc::make_mut(&mut bytes);
    for part in parts {
        let _ = rest.write_all(part);
    }
    File { path: "assets/search-index.js".into(), bytes }
}
