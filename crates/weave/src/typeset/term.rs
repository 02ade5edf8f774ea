//! A typeset expression that knows how tightly it binds. All brackets are put in here.

use std::rc::Rc;

use super::bindings::Binding;
use super::choice::Branch;
use super::forms::Phrase;
use super::streams::Stream;
use super::types::Ty;
use strachey_math::symbols::{
    MEDIUM, THICK, THIN, WORD, commas, fenced, infix, keyword, roman, symbol,
};
use strachey_math::{Mark, Math, Style, row};

/// How tightly something binds. A template's level `n` is `2n` here.
pub type Level = u8;

/// λ, let, if and quantifiers, which reach as far right as they can.
pub const BINDER: Level = 2;
pub const IMPLICATION: Level = 3;
pub const OR: Level = 4;
pub const AND: Level = 6;
pub const RELATION: Level = 8;
/// A phrase of an object language.
pub const PHRASE: Level = 9;
pub const CONS: Level = 10;
pub const SUM: Level = 12;
pub const PRODUCT: Level = 14;
pub const UNARY: Level = 16;
/// Application by juxtaposition.
pub const APPLICATION: Level = 18;
/// `f(x)`, `s[x ↦ v]` and `r.a`.
pub const CALL: Level = 19;
pub const ATOM: Level = 20;

#[derive(Clone)]
pub struct Term {
    pub math: Math,
    pub level: Level,
    pub ty: Ty,
    pub shape: Shape,
}

/// What is known of a term beyond its looks, for the terms that are built from it.
#[derive(Clone, Default)]
pub enum Shape {
    #[default]
    Plain,
    Wildcard,
    /// ⊥ with its cause.
    Bottom(Rc<str>),
    Some(Rc<Term>),
    None,
    Tuple(Rc<[Term]>),
    /// Some items, and perhaps a list that follows them.
    List(Rc<[Term]>, Option<Rc<Term>>),
    /// Operands and operators of one level, which fill their lines together.
    Chain(Rc<[Math]>),
    /// A relation and its opposite, between two sides.
    Relation(Math, [&'static str; 2], Math),
    /// A map and a key that it may lack.
    Lookup(Rc<(Term, Term)>),
    /// It ends in ⟧, so that an argument follows without brackets.
    Denotation,
    Phrase(Phrase),
    Stream(Rc<Stream>),
    Choice(Rc<[Branch]>),
    Let(Rc<[Binding]>, Rc<Term>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    Neither,
}

impl Term {
    pub fn new(math: Math, level: Level) -> Term {
        Term { math, level, ty: Ty::Unknown, shape: Shape::Plain }
    }

    pub fn atom(math: Math) -> Term {
        Term::new(math, ATOM)
    }

    pub fn typed(self, ty: Ty) -> Term {
        Term { ty, ..self }
    }

    pub fn shaped(self, shape: Shape) -> Term {
        Term { shape, ..self }
    }

    /// The term where only this level or a tighter one may stand without brackets.
    pub fn at(&self, level: Level) -> Math {
        if self.level < level { fenced("(", self.math.clone(), ")") } else { self.math.clone() }
    }

    pub fn wildcard() -> Term {
        Term::atom(symbol("_")).shaped(Shape::Wildcard)
    }

    pub fn truth(value: bool) -> Term {
        let word =
            keyword(if value { "tt" } else { "ff" }).marked(&Mark::Hint(value.to_string().into()));
        Term::atom(word).typed(Ty::Bool)
    }

    pub fn bottom(cause: &str) -> Term {
        let sign = if cause.is_empty() {
            symbol("⊥")
        } else {
            symbol("⊥").marked(&Mark::Hint(cause.into()))
        };
        Term::atom(sign).shaped(Shape::Bottom(cause.into()))
    }

    pub fn some(inner: Term) -> Term {
        let term = Term::call(Math::atom(Style::Constructor, "some"), std::slice::from_ref(&inner));
        term.typed(Ty::option(inner.ty.clone())).shaped(Shape::Some(Rc::new(inner)))
    }

    pub fn none() -> Term {
        Term::atom(Math::atom(Style::Constructor, "none")).shaped(Shape::None)
    }

    pub fn enclosed(open: &'static str, items: &[Term], close: &'static str) -> Term {
        Term::atom(fenced(open, commas(items.iter().map(|item| item.math.clone())), close))
    }

    pub fn tuple(parts: Vec<Term>) -> Term {
        let ty = Ty::Tuple(parts.iter().map(|part| part.ty.clone()).collect());
        Term::enclosed("(", &parts, ")").typed(ty).shaped(Shape::Tuple(parts.into()))
    }

    /// `[a, b]`, or `a : b : rest`.
    pub fn list(mut items: Vec<Term>, rest: Option<Term>) -> Term {
        let ty = Ty::list(items.first().map(|item| item.ty.clone()).unwrap_or_default());
        let term = match &rest {
            Some(Term { shape: Shape::List(more, rest), .. }) => {
                items.extend(more.iter().cloned());
                return Term::list(items, rest.as_deref().cloned());
            }
            Some(rest) if items.is_empty() => return rest.clone(),
            Some(rest) => {
                let cons = |rest, item: &Term| {
                    Term::operation(item.clone(), symbol(":"), CONS, Grouping::Right, rest)
                };
                items.iter().rev().fold(rest.clone(), cons).typed(rest.ty.or(&ty))
            }
            None if items.is_empty() => {
                Term::atom(row![symbol("["), Math::space(THIN), symbol("]")]).typed(ty)
            }
            None => Term::enclosed("[", &items, "]").typed(ty),
        };
        term.shaped(Shape::List(items.into(), rest.map(Rc::new)))
    }

    /// `f(a, b)`
    pub fn call(function: Math, arguments: &[Term]) -> Term {
        let arguments = match arguments {
            [Term { shape: Shape::Tuple(parts), .. }] if !parts.is_empty() => parts,
            _ => arguments,
        };
        Term::new(row![function, Term::enclosed("(", arguments, ")").math], CALL)
    }

    /// A standard function, which is upright.
    pub fn standard(name: &'static str, arguments: &[Term]) -> Term {
        Term::call(roman(name), arguments)
    }

    /// A standard function that takes no brackets, as in `dom s`.
    pub fn prefixed(name: &'static str, argument: &Term) -> Term {
        let space = if argument.level == ATOM { THIN + 0.05 } else { 0.05 };
        Term::new(row![roman(name), Math::space(space), argument.at(ATOM)], APPLICATION)
    }

    /// This function applied to arguments.
    pub fn applied(&self, arguments: &[Term]) -> Term {
        match (arguments, &self.shape) {
            ([argument], Shape::Denotation) => {
                let math = row![&self.math, Math::fill(0.08), argument.at(ATOM)];
                Term::new(math.aligned(1.0), APPLICATION)
            }

            _ => Term::call(self.at(CALL), arguments),
        }
    }

    /// This with something in square brackets after it, such as an update.
    pub fn postfixed(&self, inside: Math) -> Term {
        let math = row![
            self.at(CALL),
            if self.math.width() < 5.0 { Math::default() } else { Math::fill(0.0) },
            fenced("[", inside, "]")
        ];
        Term::new(math.aligned(1.0), CALL).typed(self.ty.clone())
    }

    pub fn operation(
        left: Term,
        sign: Math,
        level: Level,
        grouping: Grouping,
        right: Term,
    ) -> Term {
        let side = |term: &Term, own: Grouping| match &term.shape {
            Shape::Chain(items) if grouping == own && term.level == level => items.to_vec(),
            _ => vec![term.at(level + Level::from(grouping != own))],
        };
        let space = if sign.width() > 1.1 && level == PRODUCT {
            WORD
        } else if level <= RELATION {
            THICK
        } else {
            MEDIUM
        };
        let mut items = side(&left, Grouping::Left);
        items.extend([Math::fill(space), sign, Math::space(space)]);
        items.extend(side(&right, Grouping::Right));
        Term::new(Math::row(items.clone()).aligned(0.0), level)
            .typed(left.ty)
            .shaped(Shape::Chain(items.into()))
    }

    /// Operands that one operator joins, none of which may be such a series itself. `None` if there are none.
    pub fn series(mut operands: Vec<Term>, sign: &'static str, level: Level) -> Option<Term> {
        if operands.len() < 2 {
            return operands.pop();
        }
        let space = if level <= RELATION { THICK } else { MEDIUM };
        let joined = |operand: &Term| {
            [Math::fill(space), symbol(sign), Math::space(space), operand.at(level + 1)]
        };
        let items: Vec<Math> = operands.iter().flat_map(joined).skip(3).collect();
        Some(Term::new(Math::row(items).aligned(0.0), level).typed(operands[0].ty.clone()))
    }

    /// Conditions that all hold.
    pub fn conjunction(conditions: Vec<Term>) -> Option<Term> {
        let flat = |condition: Term| {
            if condition.level == AND { Term { level: AND + 1, ..condition } } else { condition }
        };
        match conditions.len() {
            0 | 1 => conditions.into_iter().next(),
            _ => Term::series(conditions.into_iter().map(flat).collect(), "∧", AND),
        }
    }

    /// Two sides in the first of `signs`, whose opposite is the second, or empty if it has none.
    pub fn relation(left: &Term, signs: [&'static str; 2], right: &Term) -> Term {
        let side = |term: &Term| term.at(if term.is_relation() { CONS } else { PHRASE });
        // Cases behind a brace need no brackets on the right, and then the whole reaches as far as they do.
        if matches!(right.shape, Shape::Choice(_)) && right.math.is_tall() {
            return Term::new(Term::related(side(left), signs, right.math.clone()).math, BINDER)
                .typed(Ty::Bool);
        }
        Term::related(side(left), signs, side(right))
    }

    /// Whether it is a relation, or a phrase that looks like one.
    pub fn is_relation(&self) -> bool {
        self.level == RELATION || matches!(&self.shape, Shape::Phrase(phrase) if phrase.relational)
    }

    fn related(left: Math, signs: [&'static str; 2], right: Math) -> Term {
        let math = infix(left.clone(), symbol(signs[0]), THICK, right.clone());
        Term::new(math, RELATION).typed(Ty::Bool).shaped(Shape::Relation(left, signs, right))
    }

    pub fn equals(&self, other: &Term) -> Term {
        Term::relation(self, ["=", "≠"], other)
    }

    pub fn member_of(&self, collection: &Term) -> Term {
        Term::relation(self, ["∈", "∉"], collection)
    }

    pub fn negated(&self) -> Term {
        match &self.shape {
            Shape::Relation(left, [sign, opposite], right) if !opposite.is_empty() => {
                Term::related(left.clone(), [opposite, sign], right.clone())
            }
            _ => Term::new(row![symbol("¬"), self.at(UNARY)], UNARY).typed(Ty::Bool),
        }
    }

    /// `λx. body`, `∀x ∈ xs. body` and the like.
    pub fn binder(sign: &'static str, bound: Math, body: &Term) -> Term {
        let sign = if sign == "λ" { Math::atom(Style::Letter, sign) } else { symbol(sign) };
        let head = row![sign, bound.aligned(0.0), symbol(".")];
        Term::new(row![head, body.math.clone().hung(THICK)], BINDER)
    }

    /// `key ↦ value`, which stands only within brackets.
    pub fn maplet(key: &Term, value: &Term) -> Term {
        Term::new(infix(key.at(PHRASE), symbol("↦"), THICK, value.math.clone()), BINDER)
    }

    /// This with a word and another term after it, as in `x or else y`.
    pub fn worded(&self, word: &'static str, other: &Term) -> Term {
        let math = infix(self.at(PHRASE), keyword(word), WORD, other.at(IMPLICATION));
        Term::new(math, IMPLICATION)
    }
}
