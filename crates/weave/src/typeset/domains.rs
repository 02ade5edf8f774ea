//! Grammars, domain equations, constants, and the heads of traits.

use strachey_notation::{Category, Domain, DomainBody};
use syn::ext::IdentExt;
use syn::{Expr, Ident, Type};

use super::calls::field_name;
use super::glossary::DefinitionId;
use super::meaning::{Constructor, Meaning, Writing};
use super::placement::{Place, Shown};
use super::setter::{Set, Setter};
use super::term::{BINDER, Term};
use super::types::{self, Ty};
use strachey_math::symbols::{THICK, commas, infix, keyword, roman, symbol, words};
use strachey_math::{Equation, Math, Part, Production, row};

impl<'a> Setter<'a> {
    pub(super) fn parameters(&self) -> Vec<Ty> {
        self.generics.iter().map(|(name, _)| Ty::Other(name.as_str().into(), [].into())).collect()
    }

    fn constructor(&self, id: DefinitionId) -> Option<&'a Constructor> {
        if let Meaning::Constructor(constructor) = &self.glossary.entry(id).meaning {
            Some(constructor)
        } else {
            None
        }
    }

    pub(super) fn grammar(&mut self, id: DefinitionId, category: &Category, place: Place) {
        let is_enum = matches!(category.item, syn::Item::Enum(_));
        let alternatives = category.forms.iter().enumerate().filter_map(|(at, form)| {
            let constructor = self.constructor(id.offset(if is_enum { at + 1 } else { 0 }))?;
            Some((
                self.places.of(form.name.span()),
                constructor.apply(&self.metavariables(&constructor.fields), true).math,
            ))
        });
        self.productions(self.ranged(id, Vec::new()), ["::=", "∣"], alternatives.collect(), place);
    }

    pub(super) fn domain_equation(&mut self, id: DefinitionId, domain: &Domain, place: Place) {
        self.take_generics(&domain.generics);
        let is_sum = matches!(domain.body, DomainBody::Sum(_));
        let summands = domain.summands().iter().enumerate().filter_map(|(at, summand)| {
            let constructor = self.constructor(id.offset(if is_sum { at + 1 } else { 0 }))?;
            Some((self.places.of(summand.name.span()), self.summand(constructor)))
        });
        let alternatives = match &domain.body {
            DomainBody::Alias(ty) => vec![(place, self.domain(&self.ty(ty)).math)],
            DomainBody::Sum(summands) if summands.is_empty() => vec![(place, symbol("∅"))],
            _ => summands.collect(),
        };
        self.productions(self.ranged(id, self.parameters()), ["=", "+"], alternatives, place);
    }

    /// Shows each alternative in the block where it stands, with dots for those that stand elsewhere.
    fn productions(
        &mut self,
        left: Math,
        [sign, bar]: [&'static str; 2],
        all: Vec<(Place, Math)>,
        start: Place,
    ) {
        let runs: Vec<_> = all.chunk_by(|a, b| a.0.block == b.0.block).collect();
        for (at, run) in runs.iter().enumerate() {
            let (before, after) =
                ((at > 0).then(|| symbol("⋯")), (at + 1 < runs.len()).then(|| symbol("⋯")));
            let alternatives = before
                .into_iter()
                .chain(run.iter().map(|(_, math)| math.clone()))
                .chain(after)
                .collect();
            let place = if at == 0 && run[0].0.block == start.block { start } else { run[0].0 };
            self.show(
                place,
                Shown::Part(Part::Grammar(vec![Production {
                    left: left.clone(),
                    sign,
                    bar,
                    alternatives,
                }])),
            );
        }
    }

    /// A constructor with the domains of its fields in their places.
    pub(super) fn summand(&self, constructor: &Constructor) -> Math {
        let named = constructor
            .fields
            .first()
            .is_some_and(|(name, _)| !name.starts_with(|c: char| c.is_ascii_digit()));
        // A field that is selected by name must have been seen with that name.
        let labelled = named
            && (constructor.id == constructor.of
                || matches!(constructor.writing, Writing::Name(_)));
        let field = |(name, ty): &(String, Ty)| match self.domain(ty) {
            domain if labelled => {
                Term::new(infix(field_name(name), symbol(":"), THICK, domain.math), BINDER)
            }
            domain => domain,
        };
        let fields: Vec<Term> = constructor.fields.iter().map(field).collect();
        let term = match &constructor.writing {
            Writing::Name(name) if labelled => {
                Term::atom(row![name, Term::enclosed("⟨", &fields, "⟩").math])
            }
            Writing::Template(_)
                if !named && constructor.id == constructor.of && !fields.is_empty() =>
            {
                types::product(fields)
            }
            _ => constructor.apply(&fields, true),
        };
        if constructor.is_sole { term.math } else { types::summand(&term) }
    }

    pub(super) fn constant(
        &mut self,
        id: DefinitionId,
        ty: &Type,
        value: Option<&Expr>,
        place: Place,
    ) -> Set<()> {
        let (name, ty) = (self.named(id).math, self.ty(ty));
        let equation = match value {
            Some(value) => Equation::new(name, "=", self.expression(value, &ty)?.math),
            None => Equation::new(name, ":", self.domain(&ty).math),
        };
        self.show(place, Shown::Part(Part::Equations(vec![equation])));
        Ok(())
    }

    pub(super) fn trait_head(&mut self, id: DefinitionId, supertraits: &[syn::Path], place: Place) {
        let mut line = vec![keyword("signature"), self.domain(&Ty::defined(id)).math];
        // Traits such as `Clone` say nothing of the mathematics.
        let ours = supertraits
            .iter()
            .map(|path| self.named_ty(path))
            .filter(|ty| matches!(ty, Ty::Defined(..)));
        let ours: Vec<Math> = ours.map(|ty| self.domain(&ty).math).collect();
        if !ours.is_empty() {
            line.extend([keyword("extends"), commas(ours)]);
        }
        self.show(place, Shown::Part(Part::Line(words(line))));
    }

    pub(super) fn impl_head(&mut self, path: &syn::Path, ty: &Type, place: Place) {
        let (model, signature) =
            (self.domain(&self.ty(ty)).math, self.domain(&self.named_ty(path)).math);
        self.show(place, Shown::Part(Part::Line(words([model, keyword("implements"), signature]))));
    }

    pub(super) fn carrier(&mut self, name: &Ident, ty: Option<&Type>, place: Place) {
        let name = self.domain(&Ty::Other(name.unraw().to_string().into(), [].into())).math;
        let equation = match ty {
            Some(ty) => Equation::new(name, "=", self.domain(&self.ty(ty)).math),
            None => Equation::new(name, ":", roman("a domain")),
        };
        self.show(place, Shown::Part(Part::Equations(vec![equation])));
    }
}
