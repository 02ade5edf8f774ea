//! Which indices a rule can do without, by a bar over each item as in `Γ ⊢ ē : C̄`.
//!
//! A reader must be able to put the index back. So each bar stands where a list could not, nothing without a bar is
//! repeated within a phrase, and the lists that have one length are those that stand together.

use strachey_calculus::{
    Access, Each, Expr, Head, Id, Indexed, Local, Matcher, Node, Pattern, Premise, Repeated, Tag,
    Type, Variable,
};

use crate::stock::Stock;

/// The indices that need not be shown.
pub fn barred(stock: &Stock, locals: &[Local], repeated: &[(&Indexed, Repeated)]) -> Vec<Variable> {
    let can_go = |index: &Variable| {
        let (test, all) = (
            Test { stock, locals, index: *index },
            repeated.iter().filter(|own| own.0.index == *index),
        );
        all.clone().all(|own| test.is_plain(own.1))
            && is_connected(all.map(|own| &own.0.lists[..]).collect())
    };
    repeated.iter().map(|own| own.0.index).filter(can_go).collect()
}

/// Whether one can go from any group of lists to any other by the lists that they share.
fn is_connected(mut groups: Vec<&[Variable]>) -> bool {
    let mut reached = groups.pop().unwrap_or_default().to_vec();
    while let Some(at) = groups.iter().position(|own| own.iter().any(|list| reached.contains(list)))
    {
        reached.extend(groups.swap_remove(at));
    }
    groups.is_empty()
}

/// Counts the bars that a part would have. It gives `None` where they would mislead.
struct Test<'a> {
    stock: &'a Stock<'a>,
    locals: &'a [Local],
    index: Variable,
}

impl Test<'_> {
    fn is_plain(&self, repeated: Repeated) -> bool {
        let bars = match repeated {
            Repeated::Pattern(item) => self.pattern(item),
            Repeated::Premises(each) => self.premises(each),
            Repeated::Comprehension(Expr { node: Node::Comprehension(qualifiers, item), ty })
                if qualifiers.len() == 1 =>
            {
                match (&item.node, &ty.head) {
                    (Node::Construct(Tag::Tuple, pair), Head::Map(_)) => {
                        pair.iter().map(|own| self.expr(own)).sum()
                    }
                    _ => self.expr(item),
                }
            }
            Repeated::Comprehension(_) => None,
        };
        bars.is_some_and(|count| count > 0)
    }

    fn is_list(&self, ty: &Type) -> bool {
        self.stock.program.unfold(ty).head == Head::List
    }

    fn item(&self, variable: Variable) -> Option<usize> {
        let Local { ty, item_of, .. } = &self.locals[variable.0];
        let (list, index) = (*item_of)?;
        (index == self.index && !self.is_list(ty) && self.locals[list.0].item_of.is_none())
            .then_some(1)
    }

    fn is_monomorphic(&self, id: Id) -> bool {
        self.stock.program[id].generics.is_empty()
    }

    fn expr(&self, expr: &Expr) -> Option<usize> {
        match &expr.node {
            Node::Variable(own) => self.item(*own),
            Node::Literal(_) => Some(0),
            Node::Construct(Tag::Defined(id), fields) if self.is_monomorphic(*id) => {
                fields.iter().map(|own| self.expr(own)).sum()
            }
            _ => None,
        }
    }

    fn pattern(&self, pattern: &Pattern) -> Option<usize> {
        match &pattern.matcher {
            Matcher::Any if !self.is_list(&pattern.ty) => Some(1),
            Matcher::Variable(own, None) => self.item(*own),
            Matcher::Within(_, inner) => self.pattern(inner),
            Matcher::Equal(value) => self.expr(value),
            Matcher::Construct(Tag::Defined(id), fields) if self.is_monomorphic(*id) => {
                fields.iter().map(|own| self.pattern(own)).sum()
            }
            _ => None,
        }
    }

    /// An operand of a judgment may also be the same for all items, unless it would have a bar too.
    fn operand(&self, expr: &Expr) -> Option<usize> {
        let is_used = |(at, own): (usize, &Local)| {
            let is_barred =
                own.item_of.is_some_and(|own| own.1 == self.index) || own.ty.head == Head::List;
            is_barred && expr.uses(Variable(at)) > 0
        };
        self.expr(expr).or_else(|| (!self.locals.iter().enumerate().any(is_used)).then_some(0))
    }

    fn output(&self, pattern: &Pattern) -> Option<usize> {
        match &pattern.matcher {
            Matcher::Any => Some(0),
            Matcher::Equal(value) => self.operand(value),
            Matcher::Construct(Tag::Tuple, parts) => parts.iter().map(|own| self.output(own)).sum(),
            _ => self.pattern(pattern),
        }
    }

    fn premises(&self, each: &Each) -> Option<usize> {
        match &each.premises[..] {
            [Premise::Fresh(name)] => self.pattern(name),
            [Premise::Judgment(own, claim)] if !claim.negated && !self.has_plural(own.relation) => {
                let components = &self.stock.program.relation(own.relation)?.components;
                if components.iter().any(|own| own.access != Access::Reads) {
                    return None;
                }
                let given =
                    own.inputs.iter().chain(own.components.iter().flat_map(|own| &own.before));
                given
                    .map(|own| self.operand(own))
                    .chain(own.output.iter().map(|own| self.output(own)))
                    .sum()
            }
            _ => None,
        }
    }

    /// Whether another relation is written like this one, but of lists.
    fn has_plural(&self, id: Id) -> bool {
        self.stock.of(id).faces.iter().any(|face| {
            let others =
                self.stock.with_face(&face.text).iter().flat_map(|own| &self.stock.of(*own).faces);
            others.filter(|own| own.text == face.text).any(|other| {
                let mut pairs = face.operands.iter().zip(&other.operands);
                pairs.any(|(own, its)| {
                    self.stock.program.overlap(&Head::List.of([own.clone()]), its)
                        && self.is_list(its)
                })
            })
        })
    }
}
