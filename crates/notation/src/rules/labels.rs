//! Turns the components that a rule leaves unsaid into ordinary inputs and outputs.

use super::{
    Access, Component, ForEach, Judgment, Label, Passing, Pattern, Premise, Relation, Rule,
    Threaded, declared,
};
use proc_macro2::Span;
use quote::format_ident;
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, Result, parse_quote_spanned};

/// What the rule knows of one of its relation's components so far.
#[derive(Clone)]
struct Thread<'a> {
    component: &'a Component,
    /// The current value, or for an output component the pieces so far.
    values: Vec<Ident>,
    /// How many variables it has had.
    count: usize,
}

pub(super) fn eliminate(rule: &Rule, relations: &[Relation]) -> Result<Rule> {
    let mut plain = rule.clone();
    let (span, own) = (rule.name.span(), &relations[rule.conclusion.relation]);
    let labels = std::mem::take(&mut plain.conclusion.labels);
    let mut threads: Vec<Thread> = own
        .components
        .iter()
        .map(|component| Thread { component, values: Vec::new(), count: 0 })
        .collect();
    for thread in threads.iter_mut().filter(|thread| thread.component.access != Access::Writes) {
        let pattern = mention(&labels, thread.component).and_then(|label| label.pattern.clone());
        plain.conclusion.inputs.push(thread.receive(pattern, span));
    }
    pass(&mut plain.premises, &mut threads, relations, own, span)?;
    let mut outputs: Vec<Expr> = plain.conclusion.output.take().into_iter().collect();
    for thread in &threads {
        let given = mention(&labels, thread.component).and_then(|label| label.expression.clone());
        outputs.push(match (thread.component.access, given, &thread.values[..]) {
            (Access::Reads, _, _) => continue,
            (Access::Updates, Some(given), _) => given,
            (Access::Updates, None, [.., last]) | (Access::Writes, None, [last]) => {
                parse_quote_spanned!(span=> #last)
            }
            (_, item, pieces) => parse_quote_spanned!(span=> [#(..#pieces,)* #item]),
        });
    }
    plain.conclusion.output = if outputs.len() > 1 {
        Some(parse_quote_spanned!(span=> (#(#outputs),*)))
    } else {
        outputs.pop()
    };
    Ok(plain)
}

/// Passes the components through some premises, from left to right.
fn pass(
    premises: &mut [Premise],
    threads: &mut [Thread],
    relations: &[Relation],
    own: &Relation,
    span: Span,
) -> Result<()> {
    for premise in premises {
        if let Premise::Each(each) = premise {
            pass_each(each, threads, relations, own, span)?;
        }
        let Premise::Judgment(judgment) = premise else { continue };
        let is_fixed = |label: &&Label| {
            own.components.iter().any(|own| own.is_fixed && own.name == label.component)
        };
        if let Some(Label { component, .. }) = judgment.labels.iter().find(is_fixed) {
            return Err(Error::new(
                component.span(),
                format!(
                    "`{component}` is fixed, so no premise of `{}` can set it; declare it with `reads`",
                    own.name
                ),
            ));
        }
        let Some(relation) = declared(relations, &judgment.relation) else {
            offer(judgment, threads, span);
            continue;
        };
        let labels = std::mem::take(&mut judgment.labels);
        let mut outputs: Vec<Pattern> = judgment.output.take().into_iter().collect();
        for component in &relation.components {
            let (expression, pattern) = mention(&labels, component)
                .map_or((None, None), |l| (l.expression.clone(), l.pattern.clone()));
            let thread = threads.iter_mut().find(|thread| thread.component.name == component.name);
            let unknown = |how: &str| {
                let (name, own) = (&component.name, &own.name);
                Error::new(
                    judgment.relation.span(),
                    format!(
                        "`{own}` has no component `{name}` {how}; write `[{name} = …]` in this premise, or declare it"
                    ),
                )
            };
            if component.access != Access::Writes {
                let current = thread
                    .as_ref()
                    .filter(|thread| thread.component.access != Access::Writes)
                    .and_then(|thread| thread.values.last());
                let current = current.map(|value| -> Expr { parse_quote_spanned!(span=> #value) });
                judgment.inputs.push(expression.or(current).ok_or_else(|| unknown("to pass on"))?);
            }
            match (
                component.access,
                thread.filter(|thread| thread.component.access == component.access),
                pattern,
            ) {
                (Access::Reads, _, _) => {}
                (_, _, pattern) if judgment.negated => {
                    outputs.push(pattern.unwrap_or(Pattern::Any))
                }
                (Access::Updates, Some(thread), pattern)
                | (Access::Writes, Some(thread), pattern @ None) => {
                    outputs.push(thread.receive(pattern, span));
                }
                (_, _, Some(pattern)) => outputs.push(pattern),
                (_, None, None) => return Err(unknown("to keep the result in")),
            }
        }
        judgment.output =
            if outputs.len() > 1 { Some(Pattern::Tuple(outputs)) } else { outputs.pop() };
    }
    Ok(())
}

/// The same for each item. A component that no premise changes needs no thread.
fn pass_each(
    each: &mut ForEach,
    threads: &mut [Thread],
    relations: &[Relation],
    own: &Relation,
    span: Span,
) -> Result<()> {
    let mut trial = threads.to_vec();
    pass(&mut each.premises.clone(), &mut trial, relations, own, span)?;
    let changed: Vec<usize> =
        (0..threads.len()).filter(|at| trial[*at].count > threads[*at].count).collect();
    let mut outer = Vec::new();
    for at in &changed {
        outer.push(std::mem::take(&mut threads[*at].values));
        threads[*at].next(span);
    }
    pass(&mut each.premises, threads, relations, own, span)?;
    for (at, outer) in changed.into_iter().zip(outer) {
        let thread = &mut threads[at];
        let (pieces, component) =
            (std::mem::replace(&mut thread.values, outer), thread.component.clone());
        let (start, after) = match (component.access, pieces.last()) {
            (Access::Writes, _) => (None, parse_quote_spanned!(span=> [#(..#pieces),*])),
            (_, last) => (thread.values.last().cloned(), parse_quote_spanned!(span=> #last)),
        };
        each.threads.push(Threaded {
            component,
            start,
            before: pieces[0].clone(),
            after,
            end: thread.next(span),
        });
    }
    Ok(())
}

/// Offers the rule's components to a relation of another `rules!`.
fn offer(judgment: &mut Judgment, threads: &mut [Thread], span: Span) {
    let labels = std::mem::take(&mut judgment.labels);
    if labels.is_empty() && threads.is_empty() {
        return;
    }
    let named = labels.iter().map(|label| label.component.clone()).collect();
    let mut passing =
        Passing { given: Vec::new(), named, kept: Vec::new(), parts: judgment.parts() };
    let mut outputs = vec![judgment.output.take().unwrap_or(Pattern::Any)];
    let unlabelled = threads.iter().filter(|own| mention(&labels, own.component).is_none());
    let unlabelled: Vec<Label> = unlabelled
        .map(|own| Label { component: own.component.name.clone(), expression: None, pattern: None })
        .collect();
    for Label { component: name, expression, pattern } in labels.into_iter().chain(unlabelled) {
        let thread = threads.iter_mut().find(|own| own.component.name == name);
        let access = thread.as_ref().map(|own| own.component.access);
        let current = thread
            .as_ref()
            .and_then(|own| own.values.last().cloned())
            .filter(|_| access != Some(Access::Writes));
        if let Some(value) =
            expression.or_else(|| current.as_ref().map(|value| parse_quote_spanned!(span=> #value)))
        {
            judgment.inputs.push(value);
            passing.given.push(name.clone());
        }
        let thread = thread.filter(|_| {
            !judgment.negated
                && (access == Some(Access::Updates)
                    || access == Some(Access::Writes) && pattern.is_none())
        });
        let own = thread.as_ref().map(|own| own.component.clone());
        if let Some(pattern) = thread.map(|own| own.receive(pattern.clone(), span)).or(pattern) {
            outputs.push(pattern);
            passing.kept.push((name, own, current));
        }
    }
    (judgment.output, judgment.passing) = (Some(Pattern::Tuple(outputs)), Some(passing));
}

fn mention<'a>(labels: &'a [Label], component: &Component) -> Option<&'a Label> {
    labels.iter().find(|label| label.component == component.name)
}

impl Thread<'_> {
    /// A variable for the component's next value, with a name that no author uses.
    fn next(&mut self, span: Span) -> Ident {
        self.count += 1;
        self.values
            .push_mut(format_ident!("__{}{}", self.component.name, self.count - 1, span = span))
            .clone()
    }

    /// A pattern that also binds such a variable.
    fn receive(&mut self, pattern: Option<Pattern>, span: Span) -> Pattern {
        Pattern::Variable(self.next(span), pattern.map(Box::new))
    }
}
