//! What a path means, by modules, imports and visibility, as in Rust.

use rustc_hash::FxHashMap;

use crate::program::{Id, Program};

/// One name that a `use` brings in, or all those of a module or enum.
#[derive(Clone, Debug)]
pub struct Import {
    /// `None` for a glob.
    pub name: Option<String>,
    pub path: Vec<String>,
    pub reach: Reach,
}

/// How many modules up a name can be seen from.
pub type Reach = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Types,
    Values,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Referent {
    Module(usize),
    Declaration(Id),
    /// The constant that holds a listing, by its name.
    Listing(String),
    /// Something that the book does not declare, by its path.
    Outside(Vec<String>),
}

#[derive(Debug, Default)]
struct Namespace {
    path: Vec<String>,
    parent: usize,
    own: FxHashMap<String, Vec<(Space, Referent, Reach)>>,
    imports: Vec<Import>,
    /// What its globs stand for.
    globs: Vec<(Referent, Reach)>,
}

#[derive(Debug)]
pub struct Names {
    modules: Vec<Namespace>,
    variants: FxHashMap<Id, Vec<(String, Id)>>,
}

/// Where a path is written: a module, and the `use` lines of the blocks around it.
#[derive(Clone, Copy)]
pub struct Vantage<'a> {
    pub module: usize,
    pub imports: &'a [Import],
}

/// The names that a search has asked modules for. Imports may be cyclic.
type Asked<'a> = Vec<(usize, &'a str, Space)>;

impl Default for Names {
    fn default() -> Names {
        Names { modules: vec![Namespace::default()], variants: FxHashMap::default() }
    }
}

impl Referent {
    /// The path within Rust's library or the runtime, if that is where it lies.
    pub fn standard(&self) -> Option<&[String]> {
        let Referent::Outside(path) = self else { return None };
        let is_ours = |first: &String| {
            path.len() == 1
                || first.starts_with(char::is_uppercase)
                || ["std", "core", "alloc", "strachey_runtime"].contains(&first.as_str())
        };
        path.first().is_some_and(is_ours).then_some(path)
    }
}

impl Names {
    pub fn path(&self, module: usize) -> &[String] {
        &self.modules[module].path
    }

    pub fn child(&self, module: usize, name: &str) -> Option<usize> {
        self.modules[module].own.get(name)?.iter().find_map(|(_, named, _)| match named {
            Referent::Module(child) => Some(*child),
            _ => None,
        })
    }

    /// The module at a path below another, which is made if need be.
    pub fn module(&mut self, from: usize, path: &[String]) -> usize {
        path.iter().fold(from, |parent, name| {
            self.child(parent, name).unwrap_or_else(|| {
                let path = [self.path(parent), std::slice::from_ref(name)].concat();
                self.modules.push(Namespace { path, parent, ..Namespace::default() });
                let child = self.modules.len() - 1;
                self.declare(parent, name, Space::Types, Referent::Module(child), Reach::MAX);
                child
            })
        })
    }

    pub fn declare(
        &mut self,
        module: usize,
        name: &str,
        space: Space,
        named: Referent,
        reach: Reach,
    ) {
        let own = &mut self.modules[module].own;
        own.entry(name.to_owned())
            .or_insert_with(|| Vec::with_capacity(1))
            .push((space, named, reach));
    }

    pub fn declare_variant(&mut self, of: Id, name: &str, id: Id) {
        self.variants.entry(of).or_default().push((name.to_owned(), id));
    }

    pub fn variant(&self, of: Id, name: &str) -> Option<Id> {
        self.variants.get(&of)?.iter().find(|(own, _)| own == name).map(|(_, id)| *id)
    }

    pub fn import(&mut self, module: usize, imports: Vec<Import>) {
        self.modules[module].imports.extend(imports);
    }

    /// Finds what the globs stand for. One may lead through another, so it takes rounds.
    pub fn settle_globs(&mut self) {
        let mut waiting = Vec::new();
        for (at, module) in self.modules.iter_mut().enumerate() {
            waiting.extend(
                module.imports.extract_if(.., |own| own.name.is_none()).map(|glob| (at, glob)),
            );
        }
        loop {
            let before = waiting.len();
            waiting.retain(|(module, glob)| {
                match self.resolve(
                    Vantage { module: *module, imports: &[] },
                    &glob.path,
                    Space::Types,
                ) {
                    None | Some(Referent::Outside(_)) => return true,
                    Some(named) => self.modules[*module].globs.push((named, glob.reach)),
                }
                false
            });
            if waiting.len() == before {
                return;
            }
        }
    }

    /// What a path means. It is nothing if it leads into the book and is not found there.
    pub fn resolve(&self, scope: Vantage, path: &[String], space: Space) -> Option<Referent> {
        self.follow(scope, path, space, &mut Vec::new())
    }

    fn follow<'a>(
        &'a self,
        scope: Vantage<'a>,
        path: &'a [String],
        space: Space,
        asked: &mut Asked<'a>,
    ) -> Option<Referent> {
        let space_of = |at: usize| if at + 1 == path.len() { space } else { Space::Types };
        let mut named = match path.first()?.as_str() {
            "crate" => Referent::Module(0),
            "self" => Referent::Module(scope.module),
            "super" => Referent::Module(self.modules[scope.module].parent),
            name => (self.in_scope(scope, name, space_of(0), asked))
                .unwrap_or_else(|| Referent::Outside(vec![name.to_owned()])),
        };
        for (at, name) in path.iter().enumerate().skip(1) {
            named = match named {
                Referent::Module(module) if name == "super" => {
                    Referent::Module(self.modules[module].parent)
                }
                Referent::Outside(mut path) => {
                    path.push(name.clone());
                    Referent::Outside(path)
                }
                // The chapters may be included in a module below the crate's root.
                Referent::Module(0)
                    if at == 1 && space_of(at) == Space::Types && path.len() > 2 =>
                {
                    self.within(&named, name, Space::Types, scope.module, asked).unwrap_or(named)
                }
                _ => self.within(&named, name, space_of(at), scope.module, asked)?,
            };
        }
        Some(named)
    }

    fn in_scope<'a>(
        &'a self,
        scope: Vantage<'a>,
        name: &'a str,
        space: Space,
        asked: &mut Asked<'a>,
    ) -> Option<Referent> {
        let local = scope.imports.iter().enumerate().rev().find_map(|(at, import)| {
            let before = Vantage { imports: &scope.imports[..at], ..scope };
            match &import.name {
                Some(own) if own == name => self.follow(before, &import.path, space, asked),
                None if asked.len() < 1000 => {
                    asked.push((usize::MAX, name, space));
                    let all = self.follow(before, &import.path, Space::Types, asked)?;
                    self.within(&all, name, space, scope.module, asked)
                }
                _ => None,
            }
        });
        local.or_else(|| {
            self.within(&Referent::Module(scope.module), name, space, scope.module, asked)
        })
    }

    /// The member of a module or enum that the module `from` can see.
    fn within<'a>(
        &'a self,
        container: &Referent,
        name: &'a str,
        space: Space,
        from: usize,
        asked: &mut Asked<'a>,
    ) -> Option<Referent> {
        let at = match container {
            Referent::Module(module) => *module,
            Referent::Declaration(of) if space == Space::Values => {
                return self.variant(*of, name).map(Referent::Declaration);
            }
            _ => return None,
        };
        let module = &self.modules[at];
        let is_seen = |reach: Reach| {
            self.path(from).starts_with(&module.path[..module.path.len().saturating_sub(reach)])
        };
        if let Some((_, named, reach)) =
            module.own.get(name).and_then(|all| all.iter().find(|own| own.0 == space))
        {
            return is_seen(*reach).then(|| named.clone());
        }
        if asked.contains(&(at, name, space)) {
            return None;
        }
        asked.push((at, name, space));
        let imports = module.imports.iter().filter(|import| import.name.as_deref() == Some(name));
        let found = (imports.filter(|import| is_seen(import.reach)))
            .find_map(|import| {
                self.follow(Vantage { module: at, imports: &[] }, &import.path, space, asked)
            })
            .or_else(|| {
                let mut globs = module.globs.iter().filter(|(_, reach)| is_seen(*reach));
                globs.find_map(|(all, _)| self.within(all, name, space, at, asked))
            });
        // What was found may be asked for again, by another path. Only failures need remembering.
        if found.is_some() {
            asked.retain(|own| *own != (at, name, space));
        }
        found
    }
}

impl Program {
    /// What a path would mean in a chapter's Rust, as a type and as a value.
    pub fn meanings(&self, chapter: usize, path: &[String]) -> Vec<Id> {
        let Some(&(module, _)) = self.chapters.get(chapter) else { return Vec::new() };
        let meaning =
            |space| match self.names.resolve(Vantage { module, imports: &[] }, path, space) {
                Some(Referent::Declaration(id)) => Some(id),
                _ => None,
            };
        let mut all: Vec<Id> =
            [Space::Types, Space::Values].into_iter().filter_map(meaning).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}
