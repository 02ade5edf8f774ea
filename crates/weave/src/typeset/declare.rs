//! The first pass: lists what a chapter defines.

use std::fmt::Write;

use strachey_notation::{Category, Domain, DomainBody, Rules};
use syn::ext::IdentExt;
use syn::{Ident, Item};

use super::Source;
use super::glossary::{Definition, DefinitionId, Entry, Kind};
use super::meaning::Meaning;
use super::names::Scope;
use super::notation::Notation;
use super::placement::Places;
use super::read::{Parsed, Unit, What};

/// A chapter's definitions, numbered from nought. Those of a unit are consecutive, with the parents first.
#[derive(Default)]
pub struct Outline {
    pub scopes: Vec<Scope>,
    pub entries: Vec<Entry>,
    /// The first definition of each unit.
    pub units: Vec<DefinitionId>,
}

pub fn outline(chapter: usize, source: Source, parsed: &Parsed) -> Outline {
    let module: Vec<String> =
        source.chapter.module.iter().map(|name| name.trim_start_matches("r#").into()).collect();
    let scopes = parsed.modules.iter().map(|(path, imports)| Scope {
        chapter,
        path: [module.as_slice(), path].concat(),
        imports: imports.clone(),
    });
    let mut outline = Outline { scopes: scopes.collect(), ..Outline::default() };

    for unit in &parsed.units {
        outline.units.push(DefinitionId::new(outline.entries.len()));
        let mut lister = Lister { outline: &mut outline, source, chapter, unit };
        match &unit.what {
            What::Category(category) => lister.category(category),
            What::Domain(domain) => lister.domain(domain),
            What::Rules(set) => lister.rules(set),
            What::Function(function, _) => _ = lister.add(function.name(), Kind::Function, None),
            What::Property(property) => {
                _ = lister.add(&property.item.sig.ident, Kind::Property, None)
            }
            What::Constant(name, ..) => _ = lister.add(name, Kind::Constant, None),
            What::Trait(name, _) => _ = lister.add(name, Kind::Trait, None),
            What::Impl(..) | What::Carrier(..) | What::Rust(..) | What::Mistake(_) => {}
        }
    }
    if !source.number.is_empty() {
        number_rules(&mut outline.entries, source.number);
    }
    outline
}

/// Numbers rules as they are read. One in a chunk that is used twice is shown once, so it has one number.
fn number_rules(entries: &mut [Entry], chapter: &str) {
    let mut rules: Vec<_> = entries
        .iter_mut()
        .map(|entry| &mut entry.definition)
        .filter(|rule| rule.kind == Kind::Rule)
        .collect();
    rules.sort_by_key(|rule| rule.line);
    for (count, same) in (1..).zip(rules.chunk_by_mut(|a, b| a.line == b.line && a.name == b.name))
    {
        same.iter_mut().for_each(|rule| rule.number = Some(format!("{chapter}.{count}")));
    }
}

struct Lister<'a> {
    outline: &'a mut Outline,
    source: Source<'a>,
    chapter: usize,
    unit: &'a Unit,
}

impl Lister<'_> {
    fn next(&self) -> DefinitionId {
        DefinitionId::new(self.outline.entries.len())
    }

    fn add(&mut self, name: &Ident, kind: Kind, parent: Option<DefinitionId>) -> &mut Entry {
        let place = Places { chapter: self.source.chapter, base: self.unit.base }.of(name.span());
        let name = name.unraw().to_string();
        let parent_name =
            parent.map(|parent| self.outline.entries[parent.index()].definition.name.clone());
        let owner = parent_name.or_else(|| self.unit.owner.clone());
        let module = &self.outline.scopes[self.unit.module].path;
        let path: Vec<&str> =
            module.iter().chain(&owner).chain([&name]).map(String::as_str).collect();
        let definition = Definition {
            path: path.join("::"),
            anchor: anchor(&path),
            name,
            kind,
            chapter: self.chapter,
            line: place.line,
            block: self.source.chapter.blocks.get(place.block).map_or(0, |block| block.line as u32),
            parent,
            number: None,
            notation: Default::default(),
            symbol: Default::default(),
            signature: String::new(),
        };
        let (scope, exported) = (self.unit.module, owner.is_none() || kind == Kind::Rule);
        let entry = Entry {
            definition,
            scope,
            exported,
            owner,
            var: None,
            symbol: None,
            meaning: Meaning::Nothing,
        };
        self.outline.entries.push_mut(entry)
    }

    fn category(&mut self, category: &Category) {
        let id = self.next();
        self.add(&category.name, Kind::Category, None).var = category.var.clone();
        if matches!(category.item, Item::Enum(_)) {
            for form in &category.forms {
                self.add(&form.name, Kind::Form, Some(id)).exported = !category.qualified;
            }
        }
    }

    fn domain(&mut self, domain: &Domain) {
        let id = self.next();
        let entry = self.add(&domain.name, Kind::Domain, None);
        entry.var = domain.var.clone();
        entry.symbol = domain.symbol.as_ref().map(Notation::new);
        if let DomainBody::Sum(summands) = &domain.body {
            for summand in summands {
                self.add(&summand.name, Kind::Constructor, Some(id)).exported = !domain.qualified;
            }
        }
    }

    fn rules(&mut self, set: &Rules) {
        let first = self.next();
        for relation in &set.relations {
            self.add(&relation.name, Kind::Relation, None);
        }
        for rule in &set.rules {
            self.add(&rule.name, Kind::Rule, Some(first.offset(rule.conclusion.relation)));
        }
    }
}

fn anchor(path: &[&str]) -> String {
    let mut anchor = String::from("def");
    for name in path {
        anchor.push('-');
        for c in name.chars() {
            if c.is_ascii_alphanumeric() || c == '_' {
                anchor.push(c);
            } else {
                let _ = write!(anchor, "u{:x}", c as u32);
            }
        }
    }
    anchor
}
