//! The index of notation, and the index of definitions by name.

use crate::edition::Edition;
use crate::prose;
use crate::typeset::{Definition, Kind};

/// Some lines of an index under one heading. A line holds definitions of one name and kind.
pub struct Group<'a> {
    pub heading: String,
    pub lines: Vec<Vec<&'a Definition>>,
}

/// The definitions that have a notation of their own, part by part.
pub fn notation<'a>(edition: &Edition<'a>) -> Vec<Group<'a>> {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let has_notation = |definition: &&Definition| {
        matches!(definition.kind, Kind::Function | Kind::Relation | Kind::Domain | Kind::Constant)
            && (definition.kind == Kind::Relation
                || !letters(&definition.notation.text()).starts_with(&letters(&definition.name)))
    };
    let heading = |definition: &Definition| {
        let page = &edition.outline.pages[definition.chapter];
        let part = &edition.outline.parts[page.part].title;
        prose::plain(if part.is_empty() { &page.label } else { part })
    };
    grouped(shown(edition).filter(has_notation).map(|definition| vec![definition]), heading)
}

/// The definitions in the order of their names, letter by letter.
pub fn alphabetical<'a>(edition: &Edition<'a>) -> Vec<Group<'a>> {
    let word = |definition: &Definition| definition.name.trim_start_matches('_').to_uppercase();
    let mut definitions: Vec<_> = shown(edition).collect();
    definitions.sort_by_cached_key(|&d| (word(d), d.name.as_str(), d.kind.noun()));
    let lines = definitions.chunk_by(|a, b| a.name == b.name && a.kind == b.kind).map(Vec::from);
    grouped(lines, |definition| word(definition).chars().take(1).collect())
}

/// The definitions that are not folded away.
fn shown<'a>(edition: &Edition<'a>) -> impl Iterator<Item = &'a Definition> {
    edition.formulas.glossary().iter().filter_map(|(id, definition)| {
        let (chapter, block) = edition.formulas.home(id);
        (!edition.book.chapters[chapter].blocks.get(block)?.flags.hidden).then_some(definition)
    })
}

fn grouped<'a>(
    lines: impl Iterator<Item = Vec<&'a Definition>>,
    heading: impl Fn(&Definition) -> String,
) -> Vec<Group<'a>> {
    let mut groups: Vec<Group> = Vec::new();
    for line in lines {
        let heading = heading(line[0]);
        match groups.last_mut() {
            Some(group) if group.heading == heading => group.lines.push(line),
            _ => groups.push(Group { heading, lines: vec![line] }),
        }
    }
    groups
}
