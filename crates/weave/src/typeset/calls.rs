//! Names, calls and constructors.

use std::sync::Arc;

use syn::{Expr, ExprCall, ExprStruct};

use super::glossary::{DefinitionId, Kind};
use super::meaning::Meaning;
use super::names::Wanted;
use super::pattern::key;
use super::read::names;
use super::setter::{Set, Setter};
use super::term::{BINDER, CALL, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{THICK, commas, greek, infix, italic, roman, symbol, variable};
use strachey_math::{Mark, Math, Style, row};

/// Functions of Rust and the runtime, which a definition far away must not be taken for.
const STANDARD: [&str; 18] = [
    "Ok", "Err", "Some", "None", "term", "int", "name", "text", "shared", "fun", "fix", "assume",
    "uncached", "parse", "zip", "once", "min", "max",
];

/// `apply_op` is *apply-op*.
pub fn function_name(name: &str) -> Math {
    match name.trim_end_matches('_').split_once('_') {
        Some((first, _)) if first != "big" => italic(&name.trim_matches('_').replace('_', "-")),
        _ => variable(name),
    }
}

pub fn field_name(name: &str) -> Math {
    function_name(name)
}

pub fn constructor_name(name: &str) -> Math {
    Math::atom(Style::Constructor, name.to_owned())
}

fn assignment(name: &str, sign: &'static str, value: &Term) -> Term {
    Term::new(infix(field_name(name), symbol(sign), THICK, value.at(super::term::PHRASE)), BINDER)
}

/// A constructor that has no template: `Pair(a, b)`, or with named fields `Point⟨x = a, y = b⟩`.
pub fn by_name(name: Math, fields: Vec<(String, Term)>) -> Term {
    match fields.first() {
        None => Term::atom(name),
        Some((first, _)) if first.starts_with(|c: char| c.is_ascii_digit()) => {
            Term::call(name, &fields.into_iter().map(|(_, field)| field).collect::<Vec<_>>())
        }
        Some(_) => {
            let given = fields.iter().filter(|(_, field)| !matches!(field.shape, Shape::Wildcard));
            let mut shown: Vec<Term> = (given.clone())
                .map(|(name, field)| {
                    if field.math.text() == field_name(name).text() {
                        field.clone()
                    } else {
                        assignment(name, "=", field)
                    }
                })
                .collect();
            shown.extend((given.count() < fields.len()).then(|| Term::atom(symbol("…"))));
            let level = if name.width() > 0.0 { CALL } else { super::term::ATOM };
            Term::new(row![name, Term::enclosed("⟨", &shown, "⟩").math], level)
        }
    }
}

impl Setter<'_> {
    /// The function, constant or constructor that a path names. A constructor of the type `want` comes first.
    pub(super) fn value(&self, path: &[String], want: &Ty) -> Option<DefinitionId> {
        let (name, qualifiers) = path.split_last()?;
        let variant_of = |ty: &Ty| match self.unfold(ty) {
            Ty::Defined(of, _) => self.glossary.members(self.scope, name, |entry| {
                entry.definition.parent == Some(of)
                    || !qualifiers.is_empty()
                        && entry.owner.as_ref() == Some(&self.glossary[of].name)
            }),
            _ => None,
        };
        match qualifiers {
            [] if name == "Self" => {
                return if let Ty::Defined(id, _) = self.self_ty() { Some(id) } else { None };
            }
            [only] if only == "Self" => return variant_of(&self.self_ty()),
            [only]
                if let Some((_, bound)) = self.generics.iter().find(|(name, _)| name == only) =>
            {
                return variant_of(bound);
            }
            [] if name.starts_with(char::is_uppercase)
                && let Some(id) = variant_of(want) =>
            {
                return Some(id);
            }
            _ => {}
        }
        self.glossary.lookup(
            self.scope,
            path,
            Wanted::Value,
            !qualifiers.is_empty() || !STANDARD.contains(&name.as_str()),
        )
    }

    /// A definition that is named but not applied.
    pub(super) fn named(&self, id: DefinitionId) -> Term {
        let (entry, mark) = (self.glossary.entry(id), Mark::Definition(id));
        let name = &entry.definition.name;
        match &entry.meaning {
            Meaning::Function(function) => Term::atom(function.symbol()).typed(Ty::Function(
                function.parameters.clone().into(),
                Arc::new(function.result.clone()),
            )),
            Meaning::Constructor(constructor) => {
                constructor.apply(&vec![Term::atom(symbol("⋅")); constructor.fields.len()], false)
            }
            meaning if entry.definition.kind == Kind::Constant => {
                let word = name.to_lowercase();
                let shown = if name.chars().count() == 1 || greek(&word) != word {
                    variable(name)
                } else {
                    roman(word.replace('_', "-"))
                };
                Term::atom(shown.marked(&mark)).typed(if let Meaning::Constant(ty) = meaning {
                    ty.clone()
                } else {
                    Ty::Unknown
                })
            }
            _ => Term::atom(function_name(name).marked(&mark)),
        }
    }

    pub(super) fn path(&mut self, path: &syn::Path, want: &Ty) -> Set {
        let path = names(path);
        if let [name] = path.as_slice()
            && let Some(local) = self.local(name)
        {
            return Ok(local);
        }
        let name = path.last().map_or("", String::as_str);
        Ok(match self.value(&path, want) {
            Some(id) => self.named(id),
            None if name == "None" => Term::none(),
            None if name == "Ok" => Term::atom(roman("id")),
            None if !name.starts_with(char::is_uppercase) => Term::atom(variable(name)),
            None if name.contains(char::is_lowercase) => Term::atom(constructor_name(name)),
            None => Term::atom(roman(path.join("."))),
        })
    }

    pub(super) fn arguments<'e>(
        &mut self,
        arguments: impl IntoIterator<Item = &'e Expr>,
        types: &[Ty],
    ) -> Set<Vec<Term>> {
        let argument = |(at, argument): (usize, &Expr)| {
            self.expression(argument, types.get(at).unwrap_or(&Ty::Unknown))
        };
        arguments.into_iter().enumerate().map(argument).collect()
    }

    pub(super) fn call(&mut self, call: &ExprCall, want: &Ty) -> Set {
        let path = match &*call.func {
            Expr::Path(path) => names(&path.path),
            _ => Vec::new(),
        };
        // In a rule a called name is a function even if a variable has it too.
        let is_local = |this: &mut Self, name: &str| {
            let local = this.local(name).map(|local| this.unfold(&local.ty));
            local.is_some_and(|ty| {
                matches!(ty, Ty::Function(..))
                    || this.value(&path, want).is_none() && !STANDARD.contains(&name)
            })
        };
        if path.is_empty() || path.len() == 1 && is_local(self, &path[0]) {
            let function = self.operand(&call.func)?;
            return self.application(&function, &call.args);
        }
        if let [relation @ .., all] = path.as_slice()
            && all == "all"
            && let Some(id) = self.glossary.lookup(self.scope, relation, Wanted::Relation, true)
            && let Meaning::Relation(relation) = &self.glossary.entry(id).meaning
        {
            let arguments = self.arguments(&call.args, &relation.inputs)?;
            return Ok(self.all_results(relation, arguments));
        }
        let types = self.parameter_types(&path, want, call.args.len());
        let types = match (path.last().map(String::as_str), types.as_slice()) {
            (Some("fix"), [Ty::Unknown]) => {
                vec![Ty::Function([want.clone()].into(), Arc::new(want.clone()))]
            }
            _ => types,
        };
        if let (Some("uncached"), Some(Expr::Closure(closure))) =
            (path.last().map(String::as_str), call.args.first())
        {
            return Ok(Term::standard("uncached", &[self.closure_body(closure, want)?]));
        }
        let arguments = self.arguments(&call.args, &types)?;
        let Expr::Path(function) = &*call.func else { unreachable!("only a path has names") };
        Ok(self.apply_path(&function.path, arguments, want))
    }

    /// A function value applied to arguments.
    pub(super) fn application<'e>(
        &mut self,
        function: &Term,
        arguments: impl IntoIterator<Item = &'e Expr>,
    ) -> Set {
        let (parameters, result) = match self.unfold(&function.ty) {
            Ty::Function(parameters, result) => (parameters, Ty::clone(&result)),
            _ => (Arc::from([]), Ty::Unknown),
        };
        Ok(function.applied(&self.arguments(arguments, &parameters)?).typed(result))
    }

    fn parameter_types(&self, path: &[String], want: &Ty, count: usize) -> Vec<Ty> {
        match self.value(path, want).map(|id| &self.glossary.entry(id).meaning) {
            Some(Meaning::Function(function)) => function.parameters.clone(),
            Some(Meaning::Relation(relation)) => relation.inputs.clone(),
            Some(Meaning::Constructor(constructor)) => {
                constructor.fields.iter().map(|(_, ty)| ty.clone()).collect()
            }
            _ => match path.last().map_or("", String::as_str) {
                "Some" => vec![self.item_ty(want)],
                "name" => vec![Ty::Name],
                "from" | "new" if path.first().is_some_and(|ty| ty == "Name") => vec![Ty::Name],
                "Ok" | "term" | "shared" | "fun" | "new" | "from" | "clone" => vec![want.clone()],
                _ => vec![Ty::Unknown; count],
            },
        }
    }

    /// What a path names, applied to arguments that have been typeset.
    pub(super) fn apply_path(
        &mut self,
        written: &syn::Path,
        mut arguments: Vec<Term>,
        want: &Ty,
    ) -> Term {
        let path = names(written);
        match self.value(&path, want).map(|id| (id, &self.glossary.entry(id).meaning)) {
            Some((_, Meaning::Function(function))) => return function.apply(&arguments),
            Some((_, Meaning::Constructor(constructor))) => {
                return constructor.apply(&arguments, false);
            }
            Some((_, Meaning::Relation(relation))) => {
                return self.first_result(relation, arguments);
            }
            Some((id, _)) => return self.named(id).applied(&arguments),
            None => {}
        }
        let name = path.last().map_or("", String::as_str);
        let owner = written
            .segments
            .iter()
            .rev()
            .nth(1)
            .map(|segment| self.named_ty(&segment.clone().into()));
        match (name, arguments.len()) {
            ("Ok" | "term" | "name" | "text" | "shared" | "fun" | "clone" | "identity", 1) => {
                arguments.remove(0)
            }
            ("int", 1) => arguments.remove(0).typed(Ty::Int),
            ("new" | "from" | "to_owned" | "into", 1)
                if !matches!(owner, Some(Ty::Defined(..))) =>
            {
                arguments.remove(0)
            }
            ("new" | "default" | "empty", 0)
                if let Some(empty) =
                    self.empty(&owner.clone().unwrap_or_default().or(want), want) =>
            {
                empty
            }
            ("at", 2) if path.first().is_some_and(|owner| owner == "Term") => arguments.remove(1),
            ("Some", 1) => Term::some(arguments.remove(0)),
            ("Err", 1) if matches!(arguments[0].shape, Shape::Bottom(_)) => arguments.remove(0),
            ("fix", 1) => {
                Term::prefixed("fix", &arguments[0]).typed(want.clone()).shaped(Shape::Denotation)
            }
            ("once", 1) => Term::list(arguments, None),
            ("zip", 2) => self.zipped(arguments.remove(0), arguments.remove(0)),
            ("min", _) => Term::standard("min", &arguments),
            ("max", _) => Term::standard("max", &arguments),
            _ if name.starts_with(char::is_uppercase) => {
                Term::call(constructor_name(name), &arguments)
            }
            _ => {
                let function = match path.as_slice() {
                    [.., owner, _] if owner.starts_with(char::is_uppercase) => {
                        row![roman(owner.clone()), symbol("."), function_name(name)]
                    }
                    _ => function_name(name),
                };
                if arguments.is_empty() {
                    Term::atom(function)
                } else {
                    Term::call(function, &arguments)
                }
            }
        }
    }

    /// The empty collection of a type.
    pub(super) fn empty(&self, ty: &Ty, want: &Ty) -> Option<Term> {
        let term = match self.unfold(ty) {
            Ty::List(_) => Term::list(Vec::new(), None),
            Ty::Set(_) | Ty::Map(..) => Term::atom(symbol("∅")),
            Ty::Text => super::expression::quoted(""),
            Ty::Other(name, _) if &*name == "Default" && ty != want => {
                return self.empty(want, want);
            }
            _ => return None,
        };
        Some(term.typed(want.or(ty)))
    }

    pub(super) fn record(&mut self, record: &ExprStruct, want: &Ty) -> Set {
        let (path, glossary) = (names(&record.path), self.glossary);
        let constructor = match self.value(&path, want).map(|id| &glossary.entry(id).meaning) {
            Some(Meaning::Constructor(constructor)) => Some(constructor),
            _ => None,
        };
        let declared = constructor.map_or(&[][..], |constructor| &constructor.fields);
        let mut given = Vec::new();
        for field in &record.fields {
            let name = key(&field.member);
            let ty =
                declared.iter().find(|(own, _)| *own == name).map_or(&Ty::Unknown, |(_, ty)| ty);
            given.push((name, self.expression(&field.expr, ty)?));
        }
        let ty = constructor.map(|constructor| Ty::defined(constructor.of)).unwrap_or_default();
        if let Some(rest) = &record.rest {
            let changes =
                commas(given.iter().map(|(name, value)| assignment(name, ":=", value).math));
            return Ok(self.expression(rest, &ty)?.postfixed(changes).typed(ty));
        }
        let value = |name: &String| {
            given
                .iter()
                .find(|(own, _)| own == name)
                .map_or_else(Term::wildcard, |(_, value)| value.clone())
        };
        Ok(match constructor {
            Some(constructor) => constructor
                .apply(&declared.iter().map(|(name, _)| value(name)).collect::<Vec<_>>(), false),
            None => by_name(constructor_name(path.last().map_or("", String::as_str)), given),
        })
    }
}
