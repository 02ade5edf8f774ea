//! The definitions of a whole book, as readers are told of them.

use std::fmt::Write;
use std::ops::Index;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use strachey_calculus::{Id, Kind, Meaning, Program, Writing};
use strachey_math::symbols::{fenced, rule_name};
use strachey_math::{DefinitionId, Formula, Math};

use crate::Source;
use crate::signs::Signs;
use crate::stock::{Stock, link, mark};

/// Something that a chapter defines.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name in Rust, without `r#`.
    pub name: String,
    /// Its path from the crate's root: `sums::syntax::Exp::Add`.
    pub path: String,
    /// What it is.
    pub kind: Kind,
    /// The index of its chapter.
    pub chapter: usize,
    /// The line of its name.
    pub line: u32,
    /// The line of its block's opening fence.
    pub block: u32,
    /// An id that is unique in the book, in ASCII, which begins with `def-`.
    pub anchor: String,
    /// The category of a form, the domain of a constructor, or the relation of a rule.
    pub parent: Option<DefinitionId>,
    /// The number of a rule.
    pub number: Option<String>,
    /// How it is written, with its operands: 𝒜⟦a⟧s.
    pub notation: Formula,
    /// What prose calls it: 𝒜.
    pub symbol: Formula,
    /// Its signature or production, as plain text.
    pub signature: String,
}

/// Every definition of a book, and the means to find one by name.
#[derive(Debug, Default)]
pub struct Glossary {
    program: Program,
    definitions: Vec<Definition>,
    by_name: FxHashMap<String, Vec<Id>>,
    pub(crate) alone: FxHashMap<DefinitionId, Formula>,
}

pub(crate) fn definitions(stock: &Stock, sources: &[Source]) -> Vec<Definition> {
    let of_chapter = |(index, source): (usize, &Source)| {
        let (signs, numbers) = (Signs::plain(stock), numbers(stock.program, index, source.number));
        let define = move |id| signs.definition(id, source, numbers.get(&id).cloned());
        stock.program.of_chapter(index).map(define).collect::<Vec<_>>()
    };
    let mut all: Vec<Definition> =
        sources.par_iter().enumerate().flat_map_iter(of_chapter).collect();
    // No name begins with a digit, so a numbered anchor is no other definition's.
    let mut anchors = FxHashMap::<String, u32>::default();
    for definition in &mut all {
        let seen =
            *anchors.entry(definition.anchor.clone()).and_modify(|seen| *seen += 1).or_insert(1);
        if seen > 1 {
            definition.anchor += &format!("-{seen}");
        }
    }
    all
}

/// Numbers rules as they are read. One in a chunk that is used twice is shown once, so it has one number.
fn numbers(program: &Program, chapter: usize, number: &str) -> FxHashMap<Id, String> {
    let mut rules: Vec<Id> = program
        .of_chapter(chapter)
        .filter(|id| program[*id].kind == Kind::Rule && !number.is_empty())
        .collect();
    rules.sort_by_key(|id| program[*id].site.line);
    let same = rules.chunk_by(|a, b| {
        program[*a].site == program[*b].site && program[*a].name == program[*b].name
    });
    same.zip(1..)
        .flat_map(|(same, count)| same.iter().map(move |id| (*id, format!("{number}.{count}"))))
        .collect()
}

fn anchor(path: &[&str]) -> String {
    let mut anchor = String::from("def");
    for name in path {
        anchor.push('-');
        for c in name.chars() {
            if c.is_ascii_alphanumeric() || c == '_' {
                anchor.push(c);
            } else if c == '-' {
                anchor.push('_');
            } else {
                let _ = write!(anchor, "u{:x}", c as u32);
            }
        }
    }
    anchor
}

impl Signs<'_> {
    fn definition(&self, id: Id, source: &Source, number: Option<String>) -> Definition {
        let own = &self.program[id];
        let path = self.program.module(id).iter().chain(&own.owner).chain([&own.name]);
        let path: Vec<&str> = path.map(String::as_str).collect();
        let (notation, symbol, signature) = self.described(id, number.as_deref());
        Definition {
            name: own.name.clone(),
            path: path.join("::"),
            kind: own.kind,
            chapter: own.chapter,
            line: own.site.line,
            block: source.chapter.blocks.get(own.site.block).map_or(0, |block| block.line as u32),
            anchor: anchor(&path),
            parent: own.parent.map(link),
            number,
            notation: Formula::of(notation),
            symbol: Formula::of(symbol),
            signature,
        }
    }

    /// The notation, the symbol and the signature of a declaration.
    fn described(&self, id: Id, number: Option<&str>) -> (Math, Math, String) {
        let (own, name) = (&self.program[id], self.name(id));
        let plain = |name: Math, signature: String| (name.clone(), name, signature);
        match (own.kind, &own.meaning, own.parent) {
            (_, Meaning::Subset(subset), _) => {
                let sign = if subset.hole.is_some() { ", contexts in" } else { " ⊆" };
                plain(
                    name,
                    format!(
                        "{}{sign} {}",
                        self.ranged(id).text(),
                        self.domain(&subset.whole).math.text()
                    ),
                )
            }
            (Kind::Sort, ..) => plain(name, format!("{}, a sort of names", self.ranged(id).text())),
            (Kind::Category | Kind::Domain, ..) => {
                // A long grammar would not fit in a tooltip.
                let (production, all) = self.production(id);
                let more = (all.len() > 8).then(|| "…".to_owned());
                let shown: Vec<String> =
                    all.iter().take(8).map(|(_, math)| math.text()).chain(more).collect();
                let right = shown.join(if own.kind == Kind::Category { " | " } else { " + " });
                plain(
                    self.own_domain(id).math,
                    format!("{} {} {right}", production.left.text(), production.sign),
                )
            }
            (_, Meaning::Constructor(constructor), Some(of)) => {
                let shown = self.alternative(id);
                let signature = match own.kind {
                    Kind::Form => format!("{} ::= {}", self.ranged(of).text(), shown.text()),
                    _ => format!("{} ⊆ {}", shown.text(), self.own_domain(of).math.text()),
                };
                (
                    shown.clone(),
                    if matches!(constructor.writing, Writing::Name) { name } else { shown },
                    signature,
                )
            }
            (Kind::Function, Meaning::Function(function), _) => {
                let (stencil, signature) = (self.stencil(id), self.signature(id, function).text());
                let notation =
                    stencil.map_or(name, |_| self.applied(id, &self.parameters(function)).math);
                let has_symbol = stencil.is_none_or(|own| own.has_symbol());
                (notation.clone(), if has_symbol { self.symbol(id) } else { notation }, signature)
            }
            (_, Meaning::Property(title, _), _) => {
                plain(crate::stock::function_name(&own.name), title.clone())
            }
            (_, Meaning::Relation(relation), _) => {
                let notation = self.judgment_form(id, relation);
                let signature = format!("{}: {}", name.text(), notation.text());
                (notation, name, signature)
            }
            (_, Meaning::Constant(ty), _) => {
                plain(name.clone(), format!("{} : {}", name.text(), self.domain(ty).math.text()))
            }
            (Kind::Rule, _, Some(relation)) => {
                let number = number.map(|number| format!(" {number}")).unwrap_or_default();
                let name = fenced("[", rule_name(&own.name), "]").marked(&mark(id));
                plain(name, format!("rule{number} of {}", self.program[relation].name))
            }
            _ => plain(name, format!("signature {}", own.name)),
        }
    }
}

impl Glossary {
    pub(crate) fn new(program: Program, definitions: Vec<Definition>) -> Glossary {
        let mut by_name = FxHashMap::<String, Vec<Id>>::default();
        program.iter().for_each(|(id, own)| by_name.entry(own.name.clone()).or_default().push(id));
        Glossary { program, definitions, by_name, alone: FxHashMap::default() }
    }

    /// The definitions in the order of the book.
    pub fn iter(&self) -> impl Iterator<Item = (DefinitionId, &Definition)> {
        (0..).map(DefinitionId::new).zip(&self.definitions)
    }

    /// What a name or path means in a chapter's prose: what it would in its Rust, or else the nearest such thing.
    pub fn resolve(&self, chapter: usize, path: &str) -> Option<DefinitionId> {
        self.candidates(chapter, path).first().copied()
    }

    /// The definitions that have an equal claim to a name or path, the likeliest first.
    pub fn candidates(&self, chapter: usize, path: &str) -> Vec<DefinitionId> {
        let (program, here) = (&self.program, self.program.module_of_chapter(chapter));
        let path: Vec<String> =
            path.split("::").map(|name| name.trim().trim_start_matches("r#").to_owned()).collect();
        let Some((name, qualifiers)) = path.split_last().filter(|_| !here.is_empty()) else {
            return Vec::new();
        };
        let meant = program.meanings(chapter, &path);
        let answers = |id: &Id| {
            let mut own = program.module(*id).iter().chain(&program[*id].owner);
            let mut qualifiers =
                qualifiers.iter().filter(|own| !matches!(own.as_str(), "crate" | "self" | "super"));
            qualifiers.all(|qualifier| own.any(|name| name == qualifier))
        };
        // The chapter's own come first, its rules too, then what Rust would see, then the others by nearness.
        let distance = |id: &Id| match (program.module(*id), meant.contains(id)) {
            (module, is_meant)
                if module == here
                    && (is_meant || program[*id].kind == Kind::Rule && qualifiers.is_empty()) =>
            {
                0
            }
            (_, true) => 1,
            (module, false) => {
                2 + here.len() - here.iter().zip(module).take_while(|(a, b)| a == b).count()
            }
        };
        let named = self
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .filter(|id| !meant.contains(id) && answers(id));
        let mut all: Vec<Id> = meant.iter().chain(named).copied().collect();
        let least = all.iter().map(distance).min();
        all.retain(|id| Some(distance(id)) == least);
        // An earlier chapter is likelier to be meant than a later one.
        let own = |id: &Id| &program[*id];
        all.sort_by_key(|id| {
            (
                own(id).chapter > chapter,
                own(id).chapter.abs_diff(chapter),
                own(id).kind == Kind::Rule,
            )
        });
        all.into_iter().map(link).collect()
    }

    /// One rule by itself, where its block shows it beside others.
    pub fn alone(&self, id: DefinitionId) -> Option<&Formula> {
        self.alone.get(&id)
    }
}

impl Index<DefinitionId> for Glossary {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.index()]
    }
}
