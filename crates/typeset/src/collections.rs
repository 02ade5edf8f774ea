//! Lists, sets, maps and strings that are written out or by comprehension, and quantifiers.

use std::rc::Rc;

use strachey_calculus::{
    Associativity, Entry, Expr, Head, Node, Notation, Qualifier, Quantifier, Type, Variable,
};
use strachey_math::symbols::{THICK, THIN, commas, fenced, symbol};
use strachey_math::{Math, row};

use crate::fragment::{CONS, Fragment, IMPLICATION, Look};
use crate::operations::set_operation;
use crate::patterns::Blanks;
use crate::setter::Setter;

/// An item of a collection: in a map, a pair is a maplet.
pub fn entry(item: Fragment, whole: &Type) -> Fragment {
    match (&item.look, &whole.head) {
        (Look::Tuple(pair), Head::Map(_)) if pair.len() == 2 => {
            Fragment::maplet(&pair[0].clone().item(), &pair[1].clone().item())
        }
        _ => item.item(),
    }
}

pub fn listed(qualifiers: &[Fragment]) -> Math {
    commas(qualifiers.iter().map(|qualifier| qualifier.at(IMPLICATION)))
}

/// A comprehension, with the brackets of its type.
pub fn gathered(item: Fragment, qualifiers: &[Fragment], ty: &Type) -> Fragment {
    let bar = [Math::fill(THICK + 0.05), symbol("∣"), Math::space(THICK + 0.05)];
    let inside =
        row![entry(item, ty).math, &bar[0], &bar[1], &bar[2], listed(qualifiers).aligned(0.0)];
    match ty.head {
        Head::Set(_) | Head::Map(_) => Fragment::atom(fenced("{", inside, "}")),
        _ => Fragment::atom(fenced("[", inside.clone(), "]")).looking(Look::Comprehension(inside)),
    }
}

/// The collection whose items an expression lists, or else the expression.
pub fn unlisted(expr: &Expr) -> &Expr {
    match &expr.node {
        Node::Primitive(primitive, operands) if primitive.notation() == Notation::Items => {
            &operands[0]
        }
        _ => expr,
    }
}

/// The index, if these are just `for i`.
pub fn only_index(qualifiers: &[Qualifier]) -> Option<Variable> {
    match qualifiers {
        [Qualifier::Generator(_, Expr { node: Node::Positions(own), .. })] => Some(own.index),
        _ => None,
    }
}

fn appended(front: &Fragment, back: &Fragment) -> Fragment {
    // Concatenation is associative, so a chain of it on the left needs no brackets.
    match &front.look {
        Look::Chain(items)
            if front.level == CONS
                && items.iter().skip(2).step_by(4).all(|sign| sign.text() == "⧺") =>
        {
            let items = items.iter().cloned().collect::<Vec<_>>();
            appended(&Fragment::new(Math::row(items), CONS + 1), back)
        }
        _ => Fragment::operation(front, symbol("⧺"), CONS, Associativity::Right, back),
    }
}

impl Setter<'_> {
    /// `[a, b]`, or `a : b : rest`.
    pub fn list(&self, items: Vec<Fragment>, rest: Option<Fragment>) -> Fragment {
        let mut items: Vec<Fragment> = items.into_iter().map(Fragment::item).collect();
        let has_run = items.iter().any(|own| matches!(own.look, Look::Run(_)));
        let whole = match (&rest, self.signs.cons.filter(|_| !has_run)) {
            (Some(Fragment { look: Look::List(more, rest), .. }), _) => {
                items.extend(more.iter().cloned());
                return self.list(items, rest.as_deref().cloned());
            }
            (Some(rest), _) if items.is_empty() => return rest.clone(),
            (Some(rest @ Fragment { look: Look::Sequence(_), .. }), _) => {
                items.push(rest.run());
                return self.list(items, None);
            }
            (None, _) if let [Fragment { look: Look::Run(only), .. }] = &items[..] => {
                return Fragment::clone(only).sequence();
            }
            (Some(rest), Some(sign)) => {
                let cons = |rest: Fragment, item| {
                    Fragment::operation(item, symbol(sign), CONS, Associativity::Right, &rest)
                };
                items.iter().rev().fold(rest.clone(), cons)
            }
            (Some(rest), None) => appended(&Fragment::enclosed("[", &items, "]"), rest),
            (None, _) if items.is_empty() => {
                Fragment::atom(row![symbol("["), Math::space(THIN), symbol("]")])
            }
            (None, _) => Fragment::enclosed("[", &items, "]"),
        };
        whole.looking(Look::List(items.into(), rest.map(Rc::new)))
    }

    /// One list after another.
    pub fn joined(&self, front: Fragment, back: Fragment) -> Fragment {
        let is_listed = matches!(back.look, Look::List(..) | Look::Sequence(_));
        match &front.look {
            Look::List(items, None) if items.len() < 4 || is_listed => {
                self.list(items.to_vec(), Some(back))
            }
            Look::Sequence(_) if is_listed => self.list(vec![front.run()], Some(back)),
            _ => appended(&front, &back),
        }
    }

    /// Any number of lists, one after another.
    pub fn concatenated(&self, lists: Vec<Fragment>) -> Fragment {
        let whole = lists.into_iter().rev().reduce(|back, front| self.joined(front, back));
        whole.unwrap_or_else(|| self.list(Vec::new(), None))
    }

    /// A collection of which only the members matter, and not their order.
    pub fn members(&mut self, collection: &Expr) -> Fragment {
        match &unlisted(collection).node {
            Node::Primitive(primitive, operands) if primitive.notation() == Notation::Keys => {
                let map = self.expr(&operands[0]);
                self.keys(&map)
            }
            _ => match self.expr(unlisted(collection)) {
                Fragment { look: Look::List(items, None), .. } if !items.is_empty() => {
                    Fragment::enclosed("{", &items, "}")
                }
                whole => whole,
            },
        }
    }

    /// All the items of a collection, as one of type `ty`.
    fn spread(&mut self, all: &Expr, ty: &Type) -> Fragment {
        let is_keys =
            matches!(&all.node, Node::Primitive(own, _) if own.notation() == Notation::Keys);
        let name = match (&ty.head, &unlisted(all).ty.head) {
            (Head::Set(_), Head::Set(_)) | (Head::Map(_), Head::Map(_)) => {
                return self.expr(unlisted(all));
            }
            (Head::Set(_), _) if is_keys => return self.members(all),
            (Head::Set(_), _) => "set",
            (Head::Map(_), _) => "map",
            _ => return self.expr(all),
        };
        match self.expr(unlisted(all)) {
            Fragment { look: Look::List(items, None), .. } => self.enumerated(items.to_vec(), ty),
            whole => Fragment::prefixed(self.signs.standard(name), &whole),
        }
    }

    fn enumerated(&self, items: Vec<Fragment>, ty: &Type) -> Fragment {
        match ty.head {
            _ if items.is_empty() => self.empty(ty),
            Head::Set(_) | Head::Map(_) => Fragment::enclosed(
                "{",
                &items.into_iter().map(|item| entry(item, ty)).collect::<Vec<_>>(),
                "}",
            ),
            _ => self.list(items, None),
        }
    }

    pub fn collection(&mut self, entries: &[Entry], ty: &Type) -> Fragment {
        let mut parts = Vec::new();
        for run in entries.chunk_by(|a, b| matches!((a, b), (Entry::Item(_), Entry::Item(_)))) {
            parts.push(match run {
                [Entry::Spread(all)] => self.spread(all, ty),
                _ => {
                    let items = run
                        .iter()
                        .map(|(Entry::Item(own) | Entry::Spread(own))| self.expr(own))
                        .collect();
                    self.enumerated(items, ty)
                }
            });
        }
        let whole = match ty.head {
            Head::Set(_) => {
                parts.into_iter().reduce(|left, right| set_operation(&left, "∪", &right))
            }
            Head::Map(_) => {
                parts.into_iter().reduce(|left, right| set_operation(&left, "⊕", &right))
            }
            _ => parts.into_iter().rev().reduce(|back, front| self.joined(front, back)),
        };
        whole.unwrap_or_else(|| self.empty(ty))
    }

    pub fn comprehension(&mut self, qualifiers: &[Qualifier], item: &Expr, ty: &Type) -> Fragment {
        if let Some(index) = only_index(qualifiers) {
            let item = entry(self.expr(item), ty);
            let all = self.repeated(item, index);
            return if matches!(ty.head, Head::Set(_) | Head::Map(_)) {
                Fragment::within("{", &all, "}")
            } else {
                all
            };
        }
        let qualifiers = self.qualifiers(qualifiers);
        gathered(self.expr(item), &qualifiers, ty)
    }

    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        qualifiers: &[Qualifier],
        body: &Expr,
    ) -> Fragment {
        let (before, sign) =
            (self.bound.len(), if quantifier == Quantifier::All { "∀" } else { "∃" });
        // Unless the body may fail, it does not matter in which order the results of a relation are tried.
        let unsaid = self.unsaid.len();
        if let [Qualifier::Generator(pattern, set)] = qualifiers
            && !body.effects().fails()
            && let Some(judgment) =
                self.derived(set, |this| this.pattern(pattern, Blanks::Named.into()))
        {
            let mut all: Vec<Fragment> =
                [judgment].into_iter().chain(self.unsaid.split_off(unsaid)).collect();
            let body = self.expr(body);
            let claim = match quantifier {
                Quantifier::All => Fragment::conjunction(all).map(|own| own.implies(&body)),
                Quantifier::Any => {
                    all.push(body.clone());
                    Fragment::conjunction(all)
                }
            };
            return self.closed(sign, before, claim.unwrap_or(body));
        }
        let (shown, body) = (self.qualifiers(qualifiers), self.expr(body));
        if qualifiers.iter().any(|own| matches!(own, Qualifier::Generator(..))) {
            return Fragment::binder(sign, listed(&shown), &body);
        }
        let claim = Fragment::conjunction(shown)
            .map_or(body.clone(), |hypothesis| hypothesis.implies(&body));
        self.closed(sign, before, claim)
    }

    /// That the qualifiers hold for some values of the variables that they bind.
    pub fn holds(&mut self, qualifiers: &[Qualifier]) -> Fragment {
        let before = self.bound.len();
        let all =
            Fragment::conjunction(self.qualifiers(qualifiers)).unwrap_or(Fragment::truth(true));
        self.closed("∃", before, all)
    }

    /// A claim with a quantifier for the variables that have been bound since there were so many.
    pub fn closed(&self, sign: &'static str, since: usize, claim: Fragment) -> Fragment {
        match self.bound_since(since) {
            bound if bound.is_empty() => claim,
            bound => Fragment::binder(sign, commas(bound), &claim),
        }
    }
}
