//! Functions as clauses, constants, and properties.

use strachey_notation::{Function, Property};
use syn::{FnArg, Pat, ReceiverKind, Signature, Stmt};

use super::control::guarded;
use super::{Lowerer, unconditional};
use crate::expr::{Expr, Matcher, Pattern, Qualifier};
use crate::finish::Finisher;
use crate::item::{Clause, Proposition};
use crate::program::Id;
use crate::refusal::{Attempt, formless};
use crate::site::{Site, ends};
use crate::types::{Head, Type};

fn mutates(signature: &Signature) -> bool {
    signature.inputs.iter().any(|input| match input {
        FnArg::Receiver(receiver) => {
            receiver.mutability.is_some()
                || matches!(receiver.kind, ReceiverKind::Reference(_, _, Some(_)))
        }
        FnArg::Typed(typed) => {
            matches!(&*typed.ty, syn::Type::Reference(reference) if reference.mutability.is_some())
                || matches!(&*typed.pat, Pat::Ident(name) if name.mutability.is_some())
        }
    })
}

impl<'a> Lowerer<'a> {
    pub(super) fn finisher(&mut self) -> Finisher<'_, 'a> {
        Finisher::new(self.program, &mut self.unifier, &mut self.locals, self.exits)
    }

    pub(super) fn function(
        &mut self,
        id: Id,
        function: &Function,
        has_body: bool,
    ) -> Attempt<Vec<Attempt<Clause>>> {
        let item = &function.item;
        if mutates(&item.sig) {
            return formless("a mutable parameter");
        }
        let Some((subjects, arms)) =
            function.clauses().zip(item.block.stmts.iter().find_map(|own| match own {
                Stmt::Expr(syn::Expr::Match(choice), _) if !choice.arms.is_empty() => {
                    Some(&choice.arms)
                }
                _ => None,
            }))
        else {
            unconditional(self.text())?;
            return Ok(Vec::from_iter(has_body.then(|| self.whole(id, item)).transpose()?.map(Ok)));
        };
        let opening = self
            .sites
            .offset(item.block.brace_token.span.open())
            .saturating_sub(self.unit.range.start);
        unconditional(self.text().get(..opening).unwrap_or(""))?;
        self.import(&item.block);
        let may_be_conditional = unconditional(self.text()).is_err();
        let clause = |arm: &syn::Arm| {
            let extent = || {
                (
                    arm.attrs
                        .first()
                        .map_or(ends(guarded(&arm.pat).0).0, |own| own.pound_token.span),
                    ends(&arm.body).1,
                )
            };
            let site = self
                .sites
                .of(arm.attrs.first().map_or_else(|| first(&arm.pat), |own| own.pound_token.span));
            let mut attempt = || {
                if may_be_conditional {
                    unconditional(self.sites.text(extent().0, extent().1))?;
                }
                self.clause(id, item, &subjects.subjects, arm, site)
            };
            attempt().map_err(|refusal| refusal.within(site, self.sites.of_end(extent().1)))
        };
        Ok(arms.iter().map(clause).collect())
    }

    /// Starts on a clause of a function, with its parameters in scope.
    fn parameters(&mut self, id: Id, item: &syn::ItemFn) -> Attempt<(Vec<Pattern>, Type)> {
        let Some(declared) = self.program.function(id) else {
            return formless("Rust that does not parse");
        };
        self.begin(Some(declared.result.clone()));
        let parameter = |(input, (name, ty)): (&FnArg, &(String, Type))| match input {
            FnArg::Typed(typed) if name.is_empty() => self.pattern(&typed.pat, ty),
            _ => Ok(Matcher::Variable(self.bind(name.clone(), ty), None).of(ty)),
        };
        let parameters = item.sig.inputs.iter().zip(&declared.parameters).map(parameter);
        Ok((parameters.collect::<Attempt<_>>()?, declared.result.clone()))
    }

    fn finished(
        &mut self,
        site: Site,
        parameters: Vec<Pattern>,
        (matched, guard): (Option<(Vec<usize>, Pattern)>, Vec<Qualifier>),
        body: Expr,
    ) -> Attempt<Clause> {
        let mut clause = Clause { site, locals: Vec::new(), parameters, matched, guard, body };
        self.finisher().clause(&mut clause)?;
        Ok(clause)
    }

    fn whole(&mut self, id: Id, item: &syn::ItemFn) -> Attempt<Clause> {
        let (parameters, result) = self.parameters(id, item)?;
        let body = self.block(&item.block, &result)?;
        self.finished(self.start, parameters, Default::default(), body)
    }

    fn clause(
        &mut self,
        id: Id,
        item: &syn::ItemFn,
        subjects: &[usize],
        arm: &syn::Arm,
        site: Site,
    ) -> Attempt<Clause> {
        let (parameters, result) = self.parameters(id, item)?;
        let ty = match subjects {
            [only] if !is_tuple_of_one(item) => parameters[*only].ty.clone(),
            _ => Head::Tuple.of(subjects.iter().map(|at| parameters[*at].ty.clone())),
        };
        let (pattern, guard) = guarded(&arm.pat);
        let (pattern, guard) = (self.pattern(pattern, &ty)?, self.guard(guard)?);
        let body = self.check(&arm.body, &result)?;
        self.finished(site, parameters, (Some((subjects.to_vec(), pattern)), guard), body)
    }

    pub(super) fn constant(&mut self, ty: &Type, value: &syn::Expr) -> Attempt<Clause> {
        self.begin(None);
        let ty = self.annotation(ty);
        let body = self.check(value, &ty)?;
        self.finished(self.start, Vec::new(), Default::default(), body)
    }

    pub(super) fn property(&mut self, id: Id, property: &Property) -> Attempt<Proposition> {
        let mut generator = |from: &syn::Expr| match from {
            syn::Expr::Path(path) if let Some(members) = self.drawn_from(&path.path) => Ok(members),
            syn::Expr::Path(_) => {
                self.constant(&crate::types::BLANK, from).map(|clause| clause.body)
            }
            _ => formless("a generator that has no name"),
        };
        let generators =
            property.variables.iter().map(|own| own.from.as_ref().map(&mut generator).transpose());
        let generators = generators.collect::<Attempt<_>>()?;
        let (parameters, result) = self.parameters(id, &property.item)?;

        // The hypothesis is read as a rule is, and the claim sees none of its variables but the parameters.
        let rule = property.given.as_ref().and_then(|own| own.rules.first());
        let given = rule.map_or(&[][..], |own| &own.premises);
        let of_claim = (self.exit.1.take(), self.in_scope.clone());
        // Under a `for`, a pattern may take the name of a parameter that the hypothesis does not have.
        let mut is_shared = property.variables.iter().map(|own| {
            own.is_computed || given.iter().any(|premise| premise.uses().contains(&own.name))
        });
        self.in_scope.retain(|_| is_shared.next() == Some(true));
        let (premises, order) = self.premises(given, &[], Vec::new())?;
        (self.exit.1, self.in_scope) = of_claim;

        let body = self.block(&property.item.block, &result)?;
        let (site, locals, guard) = (self.start, Vec::new(), Vec::new());
        let claim = Clause { site, locals, parameters, matched: None, guard, body };
        let mut whole =
            Proposition { refuted: property.refuted, generators, premises, order, claim };
        self.finisher().proposition(&mut whole)?;
        Ok(whole)
    }
}

/// Whether the body is `match (x,) { … }`.
fn is_tuple_of_one(item: &syn::ItemFn) -> bool {
    (item.block.stmts.iter())
        .any(|own| matches!(own, Stmt::Expr(syn::Expr::Match(choice), _) if matches!(*choice.expr, syn::Expr::Tuple(_))))
}

/// The first token of a pattern. The usual ones are spared being printed for it.
fn first(pattern: &Pat) -> proc_macro2::Span {
    match pattern {
        Pat::Guard(guarded) => first(&guarded.pat),
        Pat::Ident(named) => named.ident.span(),
        Pat::Tuple(tuple) => tuple.paren_token.span.open(),
        Pat::TupleStruct(own) if let Some(segment) = own.path.segments.first() => {
            segment.ident.span()
        }
        _ => ends(pattern).0,
    }
}
