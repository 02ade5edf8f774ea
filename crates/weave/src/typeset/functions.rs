//! Functions as signatures and equations, and properties as propositions.

use strachey_notation::{Clause, Function, Property, Role};
use syn::ext::IdentExt;
use syn::{FnArg, Pat, ReceiverKind, Signature, Type};

use super::bindings::Binding;
use super::choice::{self, Branch};
use super::control::Next;
use super::glossary::DefinitionId;
use super::matching::Manner;
use super::meaning::{Callable, Meaning};
use super::pattern::{Blanks, Pattern};
use super::placement::{Place, Shown};
use super::read::ends;
use super::setter::{Set, Setter, formless};
use super::term::{CONS, PHRASE, Shape, Term};
use super::types::{Ty, arrow, product};
use strachey_math::symbols::{THICK, WORD, commas, roman, symbol, variable};
use strachey_math::{Equation, Math, Part, row};

/// A clause with alternatives is repeated for each if its right side is no wider than this.
const REPEATABLE: f32 = 20.0;

fn mutates(signature: &Signature) -> bool {
    signature.inputs.iter().any(|input| match input {
        FnArg::Receiver(receiver) => {
            receiver.mutability.is_some()
                || matches!(receiver.kind, ReceiverKind::Reference(_, _, Some(_)))
        }
        FnArg::Typed(typed) => {
            matches!(&*typed.ty, Type::Reference(reference) if reference.mutability.is_some())
                || matches!(&*typed.pat, Pat::Ident(name) if name.mutability.is_some())
        }
    })
}

/// An equation, with its local definitions after it if they are total.
fn equation(function: &Function, left: Term, right: &Term, condition: Option<Math>) -> Equation {
    let is_predicate = left.ty == Ty::Bool && function.role != Role::Denotation;
    // A relation on either side needs brackets, or it would seem to go on with the equation.
    let side = |term: &Term| {
        if term.is_relation() && !is_predicate { term.at(CONS) } else { choice::displayed(term) }
    };
    let (right, local) = match &right.shape {
        Shape::Let(bindings, body)
            if condition.is_none() && !bindings.iter().any(|binding| binding.strict) =>
        {
            (side(body), Some(Binding::listed(roman("where"), bindings)))
        }
        _ => (side(right), None),
    };
    Equation {
        left: side(&left),
        sign: if is_predicate { "⟺" } else { "=" },
        right,
        condition,
        local,
    }
}

impl<'a> Setter<'a> {
    /// `𝒜 : Aexp → State → ℤ⊥`
    pub(super) fn signature(&self, function: &Callable) -> Math {
        let all = || vec![(0..function.parameters.len()).collect()];
        let groups: Vec<Vec<usize>> =
            function.notation.as_ref().map_or_else(all, |notation| notation.groups());
        let group = |group: &Vec<usize>| {
            product(
                group
                    .iter()
                    .filter_map(|at| Some(self.domain(function.parameters.get(*at)?)))
                    .collect(),
            )
        };
        let groups = groups.iter().rev().filter(|group| !group.is_empty());
        let ty = groups
            .fold(self.domain(&function.result), |result, from| arrow(group(from), "→", result));
        let mut line =
            vec![function.symbol(), Math::space(THICK), symbol(":"), ty.math.hung(THICK)];
        if function.notation.as_ref().is_some_and(|notation| !notation.has_symbol()) {
            let ranges = function
                .variables
                .iter()
                .zip(&function.parameters)
                .map(|(name, ty)| Term::atom(variable(name)).member_of(&self.domain(ty)).math);
            let ranges = row![roman("for"), Math::space(WORD), commas(ranges).aligned(0.0)];
            line = vec![
                function.sample().member_of(&self.domain(&function.result)).math,
                ranges.hung(1.0),
            ];
        }
        for (name, bound) in
            self.generics.iter().filter(|(_, bound)| matches!(bound, Ty::Defined(..)))
        {
            let parameter = self.domain(&Ty::Other(name.as_str().into(), [].into())).math;
            let words = [roman("for any"), self.domain(bound).math, parameter];
            line.extend([Math::fill(1.0), strachey_math::symbols::words(words)]);
        }
        Math::row(line)
    }

    pub(super) fn function(
        &mut self,
        id: DefinitionId,
        function: &Function,
        has_body: bool,
        place: Place,
    ) -> Set<()> {
        let Meaning::Function(callable) = &self.glossary.entry(id).meaning else { return Ok(()) };
        if mutates(&function.item.sig) {
            return formless("a mutable parameter");
        }
        self.take_generics(&function.item.sig.generics);
        self.result = callable.result.clone();
        self.show(place, Shown::Part(Part::Line(self.signature(callable))));
        if !has_body {
            return Ok(());
        }
        let Some(clauses) = function.clauses().filter(|clauses| !clauses.clauses.is_empty()) else {
            self.begin(place);
            let parameters = self.bind_parameters(function, callable, &[])?;
            let body =
                self.statements(&function.item.block.stmts, &callable.result, &Next::Return)?;
            let equation = equation(function, callable.apply(&parameters), &body, None);
            self.show(place, Shown::Part(Part::Equations(vec![equation])));
            return Ok(());
        };
        let whole = self.text;
        for (at, clause) in clauses.clauses.iter().enumerate() {
            let (first, last) = (ends(clause.pattern).0, ends(clause.body).1);
            let (place, kept) = (self.places.of(first), self.placed.len());
            self.text = self.places.text(first, last).unwrap_or(whole);
            match self.clause(function, callable, &clauses.subjects, clause, at, place) {
                Ok(equations) => self.show(place, Shown::Part(Part::Equations(equations))),
                Err(reason) => {
                    self.placed.truncate(kept);
                    self.show(
                        place,
                        Shown::Rust(self.places.of_end(last), reason, function.role != Role::Plain),
                    );
                }
            }
        }
        Ok(())
    }

    /// Brings the parameters into scope, but for the `matched` ones.
    fn bind_parameters(
        &mut self,
        function: &Function,
        callable: &Callable,
        matched: &[usize],
    ) -> Set<Vec<Term>> {
        let mut shown = vec![Term::wildcard(); callable.parameters.len()];
        // `self` comes last, so that its letter gives way to the author's.
        let inputs: Vec<_> =
            function.item.sig.inputs.iter().zip(&callable.parameters).enumerate().collect();
        let (receiver, others): (Vec<_>, Vec<_>) =
            inputs.into_iter().partition(|(_, (input, _))| matches!(input, FnArg::Receiver(_)));
        for (at, (input, ty)) in
            others.into_iter().chain(receiver).filter(|(at, _)| !matched.contains(at))
        {
            shown[at] = match input {
                FnArg::Typed(typed) => {
                    self.pattern(&Pattern::of(&typed.pat)?, ty, self.manner(Blanks::Kept))?
                }
                FnArg::Receiver(_) => self.bind_receiver(ty),
            };
        }
        Ok(shown)
    }

    fn bind_receiver(&mut self, ty: &Ty) -> Term {
        let only = match ty {
            Ty::Defined(id, _)
                if let Meaning::Constructor(only) = &self.glossary.entry(*id).meaning
                    && only.fields.is_empty() =>
            {
                only.apply(&[], false)
            }
            _ => self.fresh(ty),
        };
        self.alias("self", only.clone());
        only
    }

    fn clause(
        &mut self,
        function: &Function,
        callable: &Callable,
        subjects: &[usize],
        clause: &Clause,
        at: usize,
        place: Place,
    ) -> Set<Vec<Equation>> {
        let pattern = Pattern::of(clause.pattern)?;
        let kept = self.placed.len();
        let attempt = |this: &mut Self, pattern: &Pattern| {
            let kept = this.placed.len();
            let mut head =
                Head { function, callable, subjects, clause, first: at == 0, used: Vec::new() };
            this.begin(place);
            let equation = this.equation_of(&head, pattern)?;
            head.used = this
                .watched
                .iter()
                .filter(|(_, used)| *used)
                .map(|(name, _)| name.clone())
                .collect();
            if head.used.is_empty() {
                return Ok(equation);
            }
            this.placed.truncate(kept);
            this.begin(place);
            this.equation_of(&head, pattern)
        };
        let whole = attempt(self, &pattern)?;
        match &pattern {
            Pattern::Or(cases)
                if cases.len() <= 6
                    && whole.right.fits(REPEATABLE)
                    && whole.local.is_none()
                    && self.placed.len() == kept =>
            {
                cases.iter().map(|case| attempt(self, case)).collect()
            }
            _ => Ok(vec![whole]),
        }
    }

    fn equation_of(&mut self, head: &Head, pattern: &Pattern) -> Set<Equation> {
        let Head { function, callable, subjects, clause, .. } = *head;
        let mut shown = self.bind_parameters(function, callable, subjects)?;
        let name = |at: usize| {
            function.parameters[at]
                .name
                .as_ref()
                .map(|name| name.unraw().to_string())
                .unwrap_or_default()
        };
        let parts: Option<Vec<&Pattern>> = match pattern {
            _ if subjects.len() == 1 => Some(vec![pattern]),
            Pattern::Tuple(parts) if parts.len() == subjects.len() => Some(parts.iter().collect()),
            Pattern::Any => Some(subjects.iter().map(|_| pattern).collect()),
            _ => None,
        };
        let mut conditions = Vec::new();
        let by_name = |this: &mut Self, at: usize| match name(at).as_str() {
            "self" => this.bind_receiver(&callable.parameters[at]),
            name => this.bind(name, callable.parameters[at].clone()),
        };
        // A parameter is shown by name unless its pattern can take its place.
        let replaced = |at: usize, part: &Pattern| {
            let is_shown = callable.notation.as_ref().is_none_or(|notation| notation.shows(at));
            is_shown
                && !matches!(part, Pattern::Any)
                && (part.is_value()
                    || !head.used.contains(&name(at)) && !matches!(part, Pattern::Range(_)))
        };
        let parts_or_none = |index: usize| parts.as_ref().map(|parts| parts[index]);
        for (index, &at) in subjects.iter().enumerate() {
            if !parts_or_none(index).is_some_and(|part| replaced(at, part)) {
                shown[at] = by_name(self, at);
            }
        }
        let since = self.locals.len();
        for (&at, part) in subjects.iter().zip(parts.iter().flatten()) {
            if !replaced(at, part) {
                conditions.extend(self.test(&shown[at], part)?);
                continue;
            }
            let blanks =
                if head.used.contains(&name(at)) { Blanks::Named } else { Blanks::InPhrases };
            shown[at] = self.pattern(
                part,
                &callable.parameters[at],
                Manner { blanks, since, by_convention: true },
            )?;
        }
        for (&at, part) in subjects.iter().zip(parts.iter().flatten()) {
            if replaced(at, part)
                && !self.locals[since..].iter().any(|local| local.name == name(at))
            {
                self.alias(&name(at), shown[at].clone());
                self.watched.push((name(at), false));
            }
        }
        if parts.is_none() {
            conditions = self.test(
                &Term::tuple(subjects.iter().map(|at| shown[*at].clone()).collect()),
                pattern,
            )?;
        }
        conditions.append(&mut self.conditions);
        conditions.extend(
            clause.guard.map(|guard| self.condition(guard)).transpose()?.into_iter().flatten(),
        );
        let body = self.flow(clause.body, &callable.result, &Next::Return)?;
        let anything = |part: &&Pattern| matches!(part, Pattern::Any | Pattern::Variable(_, None));
        let otherwise = !head.first && parts.is_some_and(|parts| parts.iter().all(anything));
        let condition = Term::conjunction(conditions);
        let condition =
            (otherwise || condition.is_some()).then(|| Branch::said(condition.as_ref()));
        Ok(equation(function, callable.apply(&shown), &body, condition))
    }

    pub(super) fn proposition(&mut self, property: &Property, place: Place) -> Set<()> {
        let mut ranges: Vec<(Vec<Math>, Term)> = Vec::new();
        for quantified in &property.variables {
            let ty = self.ty(&quantified.ty);
            let mut range = self.domain(&ty);
            // The generator may reach only part of the domain, so it is named.
            if let Some(generator) = &quantified.from {
                let generator = self.operand(generator)?.math;
                range = Term::atom(row![
                    range.at(PHRASE),
                    Math::space(0.3),
                    row![symbol("("), roman("from"), Math::space(0.3), generator, symbol(")")]
                        .small()
                ]);
            }
            let variable = self.bind(&quantified.name.unraw().to_string(), ty).math;
            match ranges.last_mut() {
                Some((variables, last)) if last.math.text() == range.math.text() => {
                    variables.push(variable)
                }
                _ => ranges.push((vec![variable], range)),
            }
        }
        self.result = Ty::Bool;
        let claim = self.statements(&property.item.block.stmts, &Ty::Bool, &Next::Return)?;
        let ranges: Vec<Math> = ranges
            .into_iter()
            .map(|(variables, range)| Term::atom(commas(variables)).member_of(&range).math)
            .collect();
        let statement =
            if ranges.is_empty() { claim } else { Term::binder("∀", commas(ranges), &claim) };
        self.show(
            place,
            Shown::Proposition(property.title.clone(), property.refuted, statement.math),
        );
        Ok(())
    }
}

/// A clause with the function that it belongs to.
struct Head<'a> {
    function: &'a Function,
    callable: &'a Callable,
    subjects: &'a [usize],
    clause: &'a Clause<'a>,
    first: bool,
    /// The matched parameters that the clause goes on to use by name.
    used: Vec<String>,
}
