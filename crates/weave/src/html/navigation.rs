//! The lists of parts, chapters and sections that templates are given.

use std::ops::Range;

use serde::Serialize;
use tera::Value;

use super::writer::Writer;
use crate::edition::{Edition, Scope};
use crate::{prose, url};

/// The most chapters beside a page. A longer book shows those nearby, so that its size stays linear.
const NEARBY: usize = 80;

/// A link to a chapter or section.
#[derive(Clone, Serialize)]
pub struct MenuItem {
    /// From the top of the book.
    pub href: String,
    pub number: String,
    /// HTML.
    pub label: String,
    pub text: String,
    pub depth: usize,
}

/// Each chapter's link, made once for all the pages that show it.
pub struct Navigation {
    chapters: Vec<Value>,
    parts: Vec<String>,
}

impl Navigation {
    pub fn new(edition: &Edition) -> Self {
        let chapter = |scope: Scope| {
            Value::from_serializable(&MenuItem {
                href: scope.page.href.clone(),
                number: scope.page.number.clone(),
                label: Writer::label(scope, &scope.page.label),
                text: prose::plain(&scope.page.label),
                depth: scope.page.depth.min(3),
            })
        };
        let title = |part: &crate::outline::BookPart| {
            edition
                .scopes()
                .next()
                .map(|scope| Writer::label(scope, &part.title))
                .unwrap_or_default()
        };
        Self {
            chapters: edition.scopes().map(chapter).collect(),
            parts: edition.outline.parts.iter().map(title).collect(),
        }
    }

    pub fn chapter(&self, index: Option<usize>) -> Value {
        index.and_then(|index| self.chapters.get(index)).cloned().unwrap_or_else(Value::none)
    }

    /// The chapters to list beside one of them, or beside another page.
    pub fn near(&self, current: Option<usize>) -> Range<usize> {
        let count = self.chapters.len();
        let reach = if count <= NEARBY { count } else { NEARBY / 4 };
        let start = current.unwrap_or(0).saturating_sub(reach / 2).min(count - reach);
        start..start + reach
    }

    /// The parts that hold some chapters, each with those of them that it holds.
    pub fn parts(&self, edition: &Edition, shown: Range<usize>, current: Option<usize>) -> Value {
        let parts = edition.outline.parts.iter().zip(&self.parts).filter_map(|(part, label)| {
            let held = part.chapters.start.max(shown.start)..part.chapters.end.min(shown.end);
            let chapters = self.chapters.get(held).filter(|chapters| !chapters.is_empty())?;
            let fields = [
                ("number", Value::from(part.number.as_str())),
                ("label", Value::from(label.as_str())),
                ("current", Value::from(current.is_some_and(|at| part.chapters.contains(&at)))),
                ("chapters", Value::from(chapters.to_vec())),
            ];
            Some(Value::from(std::collections::BTreeMap::from(fields)))
        });
        Value::from(parts.collect::<Vec<_>>())
    }
}

/// A chapter's sections, down to a depth.
pub fn sections(scope: Scope, deepest: usize) -> Vec<MenuItem> {
    let listed =
        scope.prose.headings.iter().filter(|h| h.listed && (1..=deepest).contains(&h.depth));
    let item = |heading: &prose::Heading| {
        let anchor = &scope.prose.anchors[heading.anchor];
        MenuItem {
            href: scope.page.href.clone() + &url::fragment(&scope.page.anchor_id(anchor)),
            number: scope.page.number_of(anchor),
            label: Writer::label(scope, &heading.content),
            text: prose::plain(&heading.content),
            depth: heading.depth,
        }
    };
    listed.map(item).collect()
}
