//! Finds what a name means: by module and imports as Rust does, and failing that by nearness.

use rustc_hash::FxHashMap;

use super::glossary::{DefinitionId, Entry, Glossary, Kind};

/// One name that a `use` brings in, or all those of a module or enum.
#[derive(Clone, Debug)]
pub struct Import {
    /// `None` for a glob.
    pub name: Option<String>,
    pub path: Vec<String>,
}

/// A module.
#[derive(Debug)]
pub struct Scope {
    pub chapter: usize,
    pub path: Vec<String>,
    pub imports: Vec<Import>,
}

/// Which definitions a name may mean where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Anything,
    Type,
    Value,
    Relation,
}

#[derive(Debug, Default)]
pub struct Names {
    /// With imports from the crate's root, those that globs pass on included.
    scopes: Vec<Scope>,
    by_name: FxHashMap<String, Vec<DefinitionId>>,
}

/// How far a definition is from a scope. Those that Rust would see come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Own,
    Named,
    Glob(usize),
    /// Out of scope, this many modules up.
    Apart(usize),
}

impl Names {
    pub(super) fn new(mut scopes: Vec<Scope>, entries: &[Entry]) -> Names {
        let mut by_name = FxHashMap::<String, Vec<DefinitionId>>::default();
        for (id, entry) in (0..).map(DefinitionId::new).zip(entries) {
            by_name.entry(entry.definition.name.clone()).or_default().push(id);
        }
        for Scope { path, imports, .. } in &mut scopes {
            imports.iter_mut().for_each(|import| import.path = absolute(path, &import.path));
        }
        let direct: FxHashMap<Vec<String>, Vec<Import>> =
            scopes.iter().map(|scope| (scope.path.clone(), scope.imports.clone())).collect();
        for Scope { imports, .. } in &mut scopes {
            let mut next = 0;
            while let Some(import) = imports.get(next).filter(|_| next < 200) {
                let passed = direct.get(&import.path).filter(|_| import.name.is_none());
                for import in passed.into_iter().flatten() {
                    if !imports.iter().any(|own| own.name == import.name && own.path == import.path)
                    {
                        imports.push(import.clone());
                    }
                }
                next += 1;
            }
        }
        Names { scopes, by_name }
    }
}

fn absolute(from: &[String], path: &[String]) -> Vec<String> {
    let mut whole = from.to_vec();
    for name in path {
        match name.as_str() {
            "crate" => whole.clear(),
            "self" => {}
            "super" => drop(whole.pop()),
            _ => whole.push(name.clone()),
        }
    }
    whole
}

impl Glossary {
    /// The definition that a path means in code. `apart` admits one that no import seems to bring in.
    pub(super) fn lookup(
        &self,
        scope: usize,
        path: &[String],
        wanted: Wanted,
        apart: bool,
    ) -> Option<DefinitionId> {
        self.nearest(scope, path, wanted, apart).first().copied()
    }

    /// The definitions called `name` that pass a test, the nearest first.
    pub(super) fn members(
        &self,
        scope: usize,
        name: &str,
        test: impl Fn(&Entry) -> bool,
    ) -> Option<DefinitionId> {
        let named =
            self.names.by_name.get(name)?.iter().copied().filter(|id| test(self.entry(*id)));
        named.min_by_key(|id| {
            (self.modules_apart(scope, self.entry(*id)), self.chapters_apart(scope, *id))
        })
    }

    pub(super) fn nearest(
        &self,
        scope: usize,
        path: &[String],
        wanted: Wanted,
        apart: bool,
    ) -> Vec<DefinitionId> {
        let here = &self.names.scopes[scope];
        let imported =
            |name: &String| here.imports.iter().find(|import| import.name.as_ref() == Some(name));
        let Some((first, rest)) = path.split_first() else { return Vec::new() };
        let whole = match imported(first) {
            Some(import) => [&import.path, rest].concat(),
            None => absolute(&here.path, path),
        };
        let (Some(name), Some((_, within))) = (whole.last(), whole.split_last()) else {
            return Vec::new();
        };
        let mut qualifiers = path[..rest.len()].to_vec();
        qualifiers.retain(|name| !matches!(name.as_str(), "crate" | "self" | "super"));
        let renamed = path.last() != Some(name);
        let named = [Some(name), path.last().filter(|_| renamed)].into_iter().flatten();
        let mut found: Vec<(Distance, DefinitionId)> = Vec::new();
        for &id in named.filter_map(|name| self.names.by_name.get(name)).flatten() {
            let entry = self.entry(id);
            if !admits(wanted, entry, rest.is_empty()) {
                continue;
            }
            let own_name = Some(&entry.definition.name) == path.last();
            let distance = if own_name && entry.scope == scope && rest.is_empty() && entry.exported
            {
                Distance::Own
            } else if entry.definition.name == *name && self.lies_in(entry, within) {
                Distance::Named
            } else if !own_name {
                continue;
            } else if let Some(glob) = self.glob(here, entry, &qualifiers) {
                Distance::Glob(glob)
            } else if apart && self.answers_to(entry, &qualifiers) {
                Distance::Apart(self.modules_apart(scope, entry))
            } else {
                continue;
            };
            found.push((distance, id));
        }
        let least = found.iter().map(|(distance, _)| *distance).min();
        let mut nearest: Vec<_> =
            found.iter().filter(|found| Some(found.0) == least).map(|found| found.1).collect();
        nearest.sort_by_key(|id| (self.chapters_apart(scope, *id), self[*id].kind == Kind::Rule));
        nearest
    }

    fn module(&self, entry: &Entry) -> &[String] {
        &self.names.scopes[entry.scope].path
    }

    /// Whether `container` is the path of the entry's module, or of its owner.
    fn lies_in(&self, entry: &Entry, container: &[String]) -> bool {
        match container.strip_prefix(self.module(entry)) {
            Some([]) => entry.exported,
            Some([owner]) => entry.owner.as_ref() == Some(owner),
            _ => false,
        }
    }

    /// The first glob that brings in the entry, or the enum or module that qualifies it.
    fn glob(&self, here: &Scope, entry: &Entry, qualifiers: &[String]) -> Option<usize> {
        here.imports.iter().position(|import| match qualifiers {
            _ if import.name.is_some() => false,
            [] => self.lies_in(entry, &import.path),
            _ => self.lies_in(entry, &[&import.path, qualifiers].concat()),
        })
    }

    /// Whether the qualifiers all occur in the entry's path, in order.
    fn answers_to(&self, entry: &Entry, qualifiers: &[String]) -> bool {
        let mut path = self.module(entry).iter().chain(&entry.owner);
        qualifiers.iter().all(|qualifier| path.any(|name| name == qualifier))
    }

    fn modules_apart(&self, scope: usize, entry: &Entry) -> usize {
        let here = &self.names.scopes[scope].path;
        here.len() - here.iter().zip(self.module(entry)).take_while(|(a, b)| a == b).count()
    }

    /// An earlier chapter is likelier to be meant than a later one.
    fn chapters_apart(&self, scope: usize, id: DefinitionId) -> (bool, usize) {
        let (here, there) = (self.names.scopes[scope].chapter, self[id].chapter);
        (there > here, here.abs_diff(there))
    }
}

fn admits(wanted: Wanted, entry: &Entry, bare: bool) -> bool {
    match (wanted, entry.definition.kind) {
        (Wanted::Anything, _) => true,
        (Wanted::Relation, kind) => kind == Kind::Relation,
        (Wanted::Type, kind) => matches!(kind, Kind::Category | Kind::Domain | Kind::Trait),
        (Wanted::Value, Kind::Rule | Kind::Trait) => false,
        (Wanted::Value, Kind::Category | Kind::Domain) => {
            matches!(entry.meaning, super::meaning::Meaning::Constructor(_))
        }
        (Wanted::Value, Kind::Function | Kind::Constant) => !bare || entry.owner.is_none(),
        (Wanted::Value, _) => true,
    }
}
