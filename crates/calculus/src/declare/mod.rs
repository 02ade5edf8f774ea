//! The first pass: what every chapter declares, with the names in its types resolved.

mod order;
mod outline;
mod resolve;

use rayon::prelude::*;
use strachey_chapters::Chapter;

use crate::names::{Reach, Referent, Space, Vantage};
use crate::program::{Declaration, Id, Kind, Meaning, Program};
use crate::types::{Head, Type};
use outline::Inventory;
pub(crate) use resolve::Resolver;

impl Program {
    /// Reads the declarations of a book, in parallel. What does not parse declares nothing.
    pub fn new(chapters: &[&Chapter]) -> Program {
        let outline = |(index, chapter): (usize, &&Chapter)| {
            crate::with_stack(|| Inventory::new(index, chapter))
        };
        let outlines: Vec<Inventory> = chapters.par_iter().enumerate().map(outline).collect();
        let mut program = Program::default();
        let mut implementations = Vec::new();
        for (chapter, outline) in chapters.iter().zip(outlines) {
            implementations.extend(program.add(chapter, outline));
        }
        program.names.settle_globs();
        let names = &program.names;
        program.declarations.par_iter_mut().enumerate().for_each(|(index, declaration)| {
            stacker::maybe_grow(1 << 20, 16 << 20, || declaration.resolve(Id::new(index), names))
        });
        for (module, of, within) in implementations {
            let resolver =
                Resolver::new(names, Vantage { module, imports: &[] }, Some(&within), &[]);
            if let Head::Defined(id) = resolver.ty(&of).head {
                program.implementations.push((id, resolver.ty(&within.ty)));
            }
        }
        crate::with_stack(|| program.mark_order(chapters));
        program
    }

    /// Takes in a chapter's declarations, and gives back its `impl`s with their modules.
    fn add(&mut self, chapter: &Chapter, outline: Inventory) -> Vec<outline::Implementation> {
        let path: Vec<String> =
            chapter.module.iter().map(|name| name.trim_start_matches("r#").into()).collect();
        let (own, first) = (self.names.module(0, &path), self.declarations.len());
        self.chapters.push((own, first));
        for listing in &chapter.listings {
            let named = Referent::Listing(listing.name.clone());
            self.names.declare(own, &listing.name, Space::Values, named, Reach::MAX);
        }
        let mut modules = Vec::new();
        for (path, imports) in outline.modules {
            let module = *modules.push_mut(self.names.module(own, &path));
            self.names.import(module, imports);
        }
        for (mut declaration, reach) in outline.declarations {
            let (id, module) = (Id::new(self.declarations.len()), modules[declaration.module]);
            declaration.module = module;
            declaration.parent = declaration.parent.map(|parent| parent.offset(first));
            if let Meaning::Constructor(constructor) = &mut declaration.meaning {
                constructor.of = declaration.parent.unwrap_or(id);
            }
            let Declaration { name, kind, parent, within, meaning, .. } = &declaration;
            let spaces: &[Space] = match (kind, meaning) {
                _ if within.is_some() => {
                    self.members.entry(name.clone()).or_default().push(id);
                    &[]
                }
                (Kind::Form | Kind::Constructor, _) if let Some(of) = parent => {
                    self.names.declare_variant(*of, name, id);
                    &[]
                }
                (Kind::Rule, _) => &[],
                (_, Meaning::Constructor(_)) => &[Space::Types, Space::Values],
                _ if kind.is_type() => &[Space::Types],
                _ => &[Space::Values],
            };
            for space in spaces {
                self.names.declare(module, name, *space, Referent::Declaration(id), reach);
            }
            self.declarations.push(declaration);
        }
        let placed = |(module, of, within): (usize, Type, _)| (modules[module], of, within);
        outline.implementations.into_iter().map(placed).collect()
    }
}
