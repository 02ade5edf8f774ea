//! Chains of iterator methods, as comprehensions and quantifiers.

use super::Finisher;
use super::options::{choice, made, present, substitute};
use crate::expr::{Entry, Expr, Matcher, Node, Pattern, Qualifier, Quantifier, Tag};
use crate::primitives::{Derived, Notation, Primitive};
use crate::refusal::{Attempt, unsure};
use crate::types::{Head, Type};

fn primitive(name: &str, operands: Vec<Expr>, ty: Type) -> Expr {
    Node::Primitive(Primitive::of(name, &Head::Iterator), operands).of(ty)
}

/// The collection whose items an iterator gives, or else the iterator.
fn collection(iterator: Expr) -> Expr {
    match iterator.node {
        Node::Primitive(own, mut operands) if own.notation() == Notation::Items => {
            operands.remove(0)
        }
        _ => iterator,
    }
}

/// The primitives that may leave the later items of their receiver alone.
pub(super) const SHORT: [&str; 13] = [
    "all",
    "any",
    "find",
    "find_map",
    "first",
    "get",
    "next",
    "nth",
    "position",
    "take",
    "take_while",
    "try_fold",
    "zip",
];

/// The list at the source of an iterator, if it is built whole and that matters.
pub(super) fn built_whole(expr: &mut Expr) -> Option<&mut Expr> {
    if expr.ty.head != Head::Iterator {
        return (matches!(expr.node, Node::Comprehension(..)) && expr.effects().matter())
            .then_some(expr);
    }
    match &mut expr.node {
        Node::Primitive(_, operands) => built_whole(operands.first_mut()?),
        Node::Comprehension(qualifiers, _) => match qualifiers.first_mut()? {
            Qualifier::Generator(_, source) => built_whole(source),
            _ => None,
        },
        _ => None,
    }
}

/// The qualifiers by which a pattern takes each item of an iterator.
fn each(source: Expr, pattern: Pattern) -> Vec<Qualifier> {
    match source.node {
        Node::Comprehension(mut qualifiers, item) => {
            qualifiers.push(Qualifier::Matches(pattern, *item));
            qualifiers
        }
        _ => vec![Qualifier::Generator(pattern, source)],
    }
}

fn comprehension(mut qualifiers: Vec<Qualifier>, mut item: Expr) -> Expr {
    // What one step of a chain hands to the next needs no name if it is used just once.
    if let Some(Qualifier::Matches(Pattern { matcher: Matcher::Variable(own, None), .. }, value)) =
        qualifiers.last_mut()
        && item.uses(*own) == 1
        && substitute(&mut item, *own, value)
    {
        qualifiers.pop();
    }
    // Copying each item changes nothing.
    if let (
        [Qualifier::Generator(Pattern { matcher: Matcher::Variable(own, None), .. }, source)],
        Node::Variable(same),
    ) = (&mut qualifiers[..], &item.node)
        && own == same
    {
        return source.take();
    }
    let ty = Head::Iterator.of([item.ty.clone()]);
    Node::Comprehension(qualifiers, Box::new(item)).of(ty)
}

impl Finisher<'_, '_> {
    pub(super) fn of_iterator(
        &mut self,
        derived: Derived,
        mut operands: Vec<Expr>,
        ty: Type,
    ) -> Attempt {
        let source = operands.remove(0);
        let (pattern, body) = match derived {
            Derived::Collect => return self.collected(source, ty),
            Derived::Total(sign) if matches!(ty.head, Head::Option | Head::Result) => {
                let content = self.program.unfold(ty.argument(0));
                return self
                    .sequenced(source, ty, |_, all| Ok(primitive(sign, vec![all], content)));
            }
            Derived::Total(sign) => return Ok(primitive(sign, vec![source], ty)),
            Derived::Concat => return Ok(concatenated(source, ty)),
            Derived::Fold => {
                let step = self.handing_on(operands.remove(1))?;
                return Ok(primitive("foldl", vec![source, operands.remove(0), step], ty));
            }
            Derived::Flatten => self.invent(source.ty.argument(0)),
            _ => self.unary(operands.remove(0))?,
        };
        let items = match derived {
            Derived::All | Derived::Any => {
                let quantifier =
                    if derived == Derived::All { Quantifier::All } else { Quantifier::Any };
                return Ok(
                    Node::Quantified(quantifier, each(source, pattern), Box::new(body)).of(ty)
                );
            }
            Derived::Each => comprehension(each(source, pattern), body),
            Derived::Select | Derived::Find => {
                let (pattern, item) = self.named(pattern);
                let mut qualifiers = each(source, pattern);
                qualifiers.push(Qualifier::Test(body));
                comprehension(qualifiers, item)
            }
            _ => {
                let mut qualifiers = each(source, pattern);
                let item = self.member(body, &mut qualifiers);
                comprehension(qualifiers, item)
            }
        };
        Ok(if ty.head == Head::Option { primitive("next", vec![items], ty) } else { items })
    }

    /// Each item of a collection or option, with the qualifiers that give it.
    fn member(&mut self, all: Expr, qualifiers: &mut Vec<Qualifier>) -> Expr {
        let all = collection(all);
        match all.node {
            Node::Comprehension(more, item)
                if matches!(all.ty.head, Head::List | Head::Iterator) =>
            {
                qualifiers.extend(more);
                *item
            }
            Node::Construct(Tag::Some, mut fields) => fields.remove(0),
            Node::If(holds, then, otherwise)
                if matches!(otherwise.node, Node::Construct(Tag::None, _)) =>
            {
                qualifiers.extend(holds);
                self.member(*then, qualifiers)
            }
            _ => {
                let (pattern, item) = self.invent(&all.ty.item().unwrap_or(all.ty.clone()));
                let is_option = matches!(all.ty.head, Head::Option | Head::Result);
                qualifiers.push(if is_option {
                    present(pattern, all)
                } else {
                    Qualifier::Generator(pattern, all)
                });
                item
            }
        }
    }

    /// The step of a fold that goes on after ⊥, and so takes it as data.
    fn handing_on(&mut self, step: Expr) -> Attempt {
        let ty = step.ty.clone();
        if !self.program.unfold(ty.signature().1).is_lifted() {
            return Ok(step);
        }
        let (parameters, body) = self.inlined(step)?;
        Ok(Node::Lambda(self.new_exit(), parameters, Box::new(super::unopened(body))).of(ty))
    }

    /// What is built from the contents of some options or results, unless one of them has none.
    fn sequenced(
        &mut self,
        items: Expr,
        ty: Type,
        build: impl FnOnce(&mut Self, Expr) -> Attempt,
    ) -> Attempt {
        let content = self.program.unfold(items.ty.argument(0)).argument(0).clone();
        if !ty.is_lifted() {
            let (pattern, all) = self.invent(&Head::List.of([content]));
            let whole = ty
                .head
                .clone()
                .of([all.ty.clone()].into_iter().chain(ty.arguments().get(1).cloned()));
            let (sequence, built) = (primitive("sequence", vec![items], whole), build(self, all)?);
            return Ok(match (&ty.head, &built.node) {
                (_, Node::Collection(_)) if built.ty.head == Head::List => sequence,
                (Head::Option, _) => choice(
                    vec![present(pattern, sequence)],
                    made(Tag::Some, [built], &ty),
                    made(Tag::None, [], &ty),
                    ty,
                ),
                _ => self.strictly(pattern, sequence, made(Tag::Ok, [built], &ty)),
            });
        }
        let (qualifiers, item) = match items.node {
            Node::Comprehension(qualifiers, item) => (qualifiers, *item),
            _ => {
                let (pattern, item) = self.invent(items.ty.argument(0));
                (each(items, pattern), item)
            }
        };
        let exit = self.new_exit();
        let opened = Node::Strict(exit, Box::new(item)).of(self.program.unfold(&content));
        let built = build(self, comprehension(qualifiers, opened))?;
        Ok(Node::Scope(exit, Box::new(made(Tag::Ok, [built], &ty))).of(ty))
    }

    pub(super) fn collected(&mut self, items: Expr, ty: Type) -> Attempt {
        let inner = self.program.unfold(ty.argument(0));
        Ok(match ty.head {
            Head::List | Head::Set(_) | Head::Map(_)
                if matches!(items.node, Node::Comprehension(..)) =>
            {
                Expr { ty, ..items }
            }
            Head::List | Head::Set(_) | Head::Map(_) => {
                Node::Collection(vec![Entry::Spread(items)]).of(ty)
            }
            Head::Text | Head::Str => primitive("concatenate", vec![items], ty),
            Head::Tuple if ty.arguments().is_empty() => Node::Let(
                Box::new(Matcher::Any.of(&items.ty)),
                Box::new(items),
                Box::new(Expr::unit()),
            )
            .of(ty),
            Head::Option | Head::Result => {
                self.sequenced(items, ty, |this, all| this.collected(all, inner))?
            }
            _ => {
                let reason =
                    format!("`collect` makes `{}`, which is not known", self.unifier.describe(&ty));
                return unsure(reason, "say what it makes, as in `collect::<Vec<_>>()`");
            }
        })
    }
}

fn concatenated(lists: Expr, ty: Type) -> Expr {
    match lists.node {
        Node::Collection(entries) if entries.iter().all(|own| matches!(own, Entry::Item(_))) => {
            let spread = |(Entry::Item(own) | Entry::Spread(own))| Entry::Spread(own);
            Node::Collection(entries.into_iter().map(spread).collect()).of(ty)
        }
        _ => primitive("concatenate", vec![lists], ty),
    }
}
