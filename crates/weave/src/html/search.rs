//! The search index: a script, since a page opened from a file may load nothing else.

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
pub fn lines(entries: &[SearchEntry]) -> String {
    let line = |entry| serde_json::to_string(entry).unwrap_or_default() + ",\n";
    entries.iter().map(line).collect()
}

pub fn search_index(chapters: &[Arc<WebChapter>]) -> File {
    let mut parts = vec!["window.stracheyIndex = [\n"];
    parts.extend(chapters.iter().map(|chapter| chapter.search.as_str()).chain(["];\n"]));
    File::new("assets/search-index.js", parts.concat())
}
