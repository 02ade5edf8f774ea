//! A typeset expression that knows how tightly it binds. All brackets are put in here.

use std::rc::Rc;

use strachey_calculus::Associativity;
use strachey_math::symbols::{
    MEDIUM, THICK, THIN, WORD, commas, fenced, infix, keyword, roman, symbol,
};
use strachey_math::{Mark, Math, Style, row};

use crate::bindings::Equated;
use crate::choice::Branch;
use crate::forms::Bearing;

/// How tightly something binds. A template's level `n` is `2n` here.
pub type Tightness = u8;

/// λ, let, if and quantifiers, which reach as far right as they can.
pub const BINDER: Tightness = 2;
pub const IMPLICATION: Tightness = 3;
pub const OR: Tightness = 4;
pub const AND_THEN: Tightness = 5;
pub const AND: Tightness = 6;
pub const RELATION: Tightness = 8;
/// A phrase of an object language.
pub const PHRASE: Tightness = 9;
pub const CONS: Tightness = 10;
pub const SUM: Tightness = 12;
pub const PRODUCT: Tightness = 14;
pub const UNARY: Tightness = 16;
/// Application by juxtaposition.
pub const APPLICATION: Tightness = 18;
/// `f(x)`, `s[x ↦ v]` and `r.a`.
pub const CALL: Tightness = 19;
pub const ATOM: Tightness = 20;

#[derive(Clone)]
pub struct Fragment {
    pub math: Math,
    pub level: Tightness,
    /// The side on which it may stand without brackets beside an operator of its own level.
    pub groups: Associativity,
    /// Of a condition: whether it may fail, so that it matters that those before it are tried first.
    pub sequel: bool,
    /// Whether it has a comma of its own that no bracket encloses.
    pub has_comma: bool,
    pub look: Look,
}

/// What is known of a fragment beyond its glyphs, for those that are built from it.
#[derive(Clone, Default)]
pub enum Look {
    #[default]
    Plain,
    Wildcard,
    /// ⊥ with its cause.
    Bottom(Rc<str>),
    /// A name as it is written.
    Word(Rc<str>),
    Some(Rc<Fragment>),
    None,
    Tuple(Rc<[Fragment]>),
    /// Some items, and perhaps a list that follows them.
    List(Rc<[Fragment]>, Option<Rc<Fragment>>),
    /// A list that is shown by its items without brackets, as `x̄` is.
    Sequence(Rc<Fragment>),
    /// The same, or any other stretch of items, among the items of a list.
    Run(Rc<Fragment>),
    /// Operands and operators of one level, which fill their lines together.
    Chain(Rc<[Math]>),
    /// A relation and its opposite, between two sides.
    Relation(Math, [&'static str; 2], Math),
    /// A map and a key that it may lack.
    Lookup(Rc<(Fragment, Fragment)>),
    /// It ends in ⟧, so that an argument follows without brackets.
    Denotation,
    Phrase(Bearing),
    /// A comprehension of a list, by what stands between its brackets.
    Comprehension(Math),
    Choice(Rc<[Branch]>),
    Let(Rc<[Equated]>, Rc<Fragment>),
}

/// A word of the metalanguage that explains itself on hover.
pub fn hinted(sign: Math, hint: &str) -> Math {
    sign.marked(&Mark::Hint(hint.into()))
}

impl Fragment {
    pub fn new(math: Math, level: Tightness) -> Fragment {
        Fragment {
            math,
            level,
            groups: Associativity::None,
            sequel: false,
            has_comma: false,
            look: Look::Plain,
        }
    }

    pub fn atom(math: Math) -> Fragment {
        Fragment::new(math, ATOM)
    }

    pub fn looking(self, look: Look) -> Fragment {
        Fragment { look, ..self }
    }

    /// It, where only this level or a tighter one may stand without brackets.
    pub fn at(&self, level: Tightness) -> Math {
        if self.level < level { fenced("(", self.math.clone(), ")") } else { self.math.clone() }
    }

    /// It, on one side of an operator of this level that `groups` so.
    pub fn beside(&self, level: Tightness, groups: Associativity, side: Associativity) -> Math {
        let is_open = side == groups
            && (self.groups == groups
                || self.groups == Associativity::Prefix && side == Associativity::Right);
        self.at((level + Tightness::from(!is_open)).min(ATOM))
    }

    /// It, as one of several with commas between them.
    pub fn among_commas(&self) -> Math {
        if self.has_comma { fenced("(", self.math.clone(), ")") } else { self.math.clone() }
    }

    pub fn wildcard() -> Fragment {
        Fragment::atom(symbol("_")).looking(Look::Wildcard)
    }

    pub fn dots() -> Fragment {
        Fragment::atom(symbol("⋯"))
    }

    pub fn truth(value: bool) -> Fragment {
        Fragment::atom(hinted(keyword(if value { "tt" } else { "ff" }), &value.to_string()))
    }

    pub fn bottom(cause: &str) -> Fragment {
        let sign = if cause.is_empty() { symbol("⊥") } else { hinted(symbol("⊥"), cause) };
        Fragment::atom(sign).looking(Look::Bottom(cause.into()))
    }

    /// One of the constructors that all books have.
    pub fn tagged(tag: &'static str, inner: &Fragment) -> Fragment {
        Fragment::call(Math::atom(Style::Constructor, tag), std::slice::from_ref(inner))
    }

    pub fn some(inner: Fragment) -> Fragment {
        Fragment::tagged("some", &inner).looking(Look::Some(Rc::new(inner)))
    }

    pub fn none() -> Fragment {
        Fragment::atom(Math::atom(Style::Constructor, "none")).looking(Look::None)
    }

    pub fn within(open: &'static str, inner: &Fragment, close: &'static str) -> Fragment {
        Fragment::atom(fenced(open, inner.math.clone(), close))
    }

    pub fn enclosed(open: &'static str, items: &[Fragment], close: &'static str) -> Fragment {
        Fragment::atom(fenced(open, commas(items.iter().map(Fragment::among_commas)), close))
    }

    pub fn tuple(parts: Vec<Fragment>) -> Fragment {
        let whole = match &parts[..] {
            [only] => Fragment::atom(fenced("(", row![only.among_commas(), symbol(",")], ")")),
            _ => Fragment::enclosed("(", &parts, ")"),
        };
        whole.looking(Look::Tuple(parts.into()))
    }

    /// `f(a, b)`
    pub fn call(function: Math, arguments: &[Fragment]) -> Fragment {
        let arguments = match arguments {
            [Fragment { look: Look::Tuple(parts), .. }] if parts.len() > 1 => parts,
            _ => arguments,
        };
        Fragment::new(row![function, Fragment::enclosed("(", arguments, ")").math], CALL)
    }

    /// A function that takes no brackets, as in `dom s`.
    pub fn prefixed(name: Math, argument: &Fragment) -> Fragment {
        let space = if argument.level == ATOM { THIN + 0.05 } else { 0.05 };
        Fragment::new(row![name, Math::space(space), argument.at(ATOM)], APPLICATION)
    }

    /// A bold word that says how this is evaluated.
    pub fn after(&self, word: &'static str, hint: &str) -> Fragment {
        Fragment::new(
            row![hinted(keyword(word), hint), Math::space(WORD), self.at(APPLICATION)],
            UNARY,
        )
    }

    /// This function applied to arguments.
    pub fn applied(&self, arguments: &[Fragment]) -> Fragment {
        match (arguments, &self.look) {
            ([argument], Look::Denotation) => {
                let math = row![&self.math, Math::fill(0.08), argument.at(ATOM)];
                Fragment::new(math.aligned(1.0), APPLICATION)
            }
            _ => Fragment::call(self.at(CALL), arguments),
        }
    }

    /// This with something in square brackets after it, such as an update.
    pub fn postfixed(&self, inside: Math) -> Fragment {
        let gap = if self.math.width() < 5.0 { Math::default() } else { Math::fill(0.0) };
        Fragment::new(row![self.at(CALL), gap, fenced("[", inside, "]")].aligned(1.0), CALL)
    }

    /// The whole of this with a subscript.
    pub fn subscripted(&self, script: Math) -> Fragment {
        let whole = if self.level < CALL { self.at(ATOM) } else { self.math.clone() };
        Fragment::new(row![whole, Math::default()].sub(script), CALL)
    }

    pub fn operation(
        left: &Fragment,
        sign: Math,
        level: Tightness,
        groups: Associativity,
        right: &Fragment,
    ) -> Fragment {
        let side = |operand: &Fragment, side: Associativity| match &operand.look {
            Look::Chain(items)
                if groups == side && operand.groups == side && operand.level == level =>
            {
                items.to_vec()
            }
            _ => vec![operand.beside(level, groups, side)],
        };
        let space = match level {
            IMPLICATION | PRODUCT
                if sign.width() > 1.5 || sign.width() > 1.1 && level == PRODUCT =>
            {
                WORD
            }
            _ if level <= RELATION => THICK,
            _ => MEDIUM,
        };
        let mut items = side(left, Associativity::Left);
        items.extend([Math::fill(space), sign, Math::space(space)]);
        items.extend(side(right, Associativity::Right));
        let whole = Fragment::new(Math::row(items.clone()).aligned(0.0), level);
        Fragment { groups, look: Look::Chain(items.into()), ..whole }
    }

    /// Operands that one operator joins, none of which may be such a series itself. `None` if there are none.
    pub fn series(mut operands: Vec<Fragment>, sign: Math, level: Tightness) -> Option<Fragment> {
        if operands.len() < 2 {
            return operands.pop();
        }
        let space = match level {
            AND_THEN => WORD,
            ..=RELATION => THICK,
            _ => MEDIUM,
        };
        let joined = |operand: &Fragment| {
            [Math::fill(space), sign.clone(), Math::space(space), operand.at(level + 1)]
        };
        let items: Vec<Math> = operands.iter().flat_map(joined).skip(3).collect();
        Some(Fragment::new(Math::row(items).aligned(0.0), level))
    }

    /// Conditions that are tried in order. `∧` joins them, unless a later one may fail.
    pub fn conjunction(conditions: Vec<Fragment>) -> Option<Fragment> {
        // Both are associative.
        let series = |parts: Vec<Fragment>, sign: Math, level: Tightness| {
            let is_flat = |own: &Fragment| {
                own.level == level && parts.len() > 1 && own.groups == Associativity::Left
            };
            let flat = |own: &Fragment| Fragment {
                level: own.level + Tightness::from(is_flat(own)),
                ..own.clone()
            };
            let whole = Fragment::series(parts.iter().map(flat).collect(), sign, level)?;
            Some(if parts.len() > 1 {
                Fragment { groups: Associativity::Left, ..whole }
            } else {
                whole
            })
        };
        let runs = conditions.chunk_by(|_, next| !next.sequel);
        let runs = runs.filter_map(|run| series(run.to_vec(), symbol("∧"), AND)).collect();
        let sign =
            hinted(keyword("and then"), "what follows is looked at only if what precedes holds");
        let whole = series(runs, sign, AND_THEN)?;
        Some(Fragment { sequel: conditions.iter().any(|own| own.sequel), ..whole })
    }

    /// Two sides in the first of `signs`, whose opposite is the second, or empty if it has none.
    pub fn relation(left: &Fragment, signs: [&'static str; 2], right: &Fragment) -> Fragment {
        let side = |side: &Fragment| side.at(if side.is_relation() { CONS } else { PHRASE });
        // Cases behind a brace need no brackets on the right, and then the whole reaches as far as they do.
        if matches!(right.look, Look::Choice(_)) && right.math.is_tall() {
            return Fragment::new(
                Fragment::related(side(left), signs, right.math.clone()).math,
                BINDER,
            );
        }
        Fragment::related(side(left), signs, side(right))
    }

    /// Whether it is a relation, or a phrase that looks like one.
    pub fn is_relation(&self) -> bool {
        self.level == RELATION
            || match &self.look {
                Look::Phrase(phrase) => phrase.relational,
                Look::Sequence(items) => items.is_relation(),
                _ => false,
            }
    }

    fn related(left: Math, signs: [&'static str; 2], right: Math) -> Fragment {
        let math = infix(left.clone(), symbol(signs[0]), THICK, right.clone());
        Fragment::new(math, RELATION).looking(Look::Relation(left, signs, right))
    }

    pub fn equals(&self, other: &Fragment) -> Fragment {
        Fragment::relation(self, ["=", "≠"], other)
    }

    pub fn member_of(&self, collection: &Fragment) -> Fragment {
        Fragment::relation(self, ["∈", "∉"], collection)
    }

    pub fn negated(&self) -> Fragment {
        match &self.look {
            Look::Relation(left, [sign, opposite], right) if !opposite.is_empty() => {
                Fragment::related(left.clone(), [opposite, sign], right.clone())
            }
            _ => {
                let operand = self.beside(UNARY, Associativity::Right, Associativity::Right);
                Fragment {
                    groups: Associativity::Prefix,
                    ..Fragment::new(row![symbol("¬"), operand], UNARY)
                }
            }
        }
    }

    /// `−a`, which takes in a product and stands first in a sum.
    pub fn negative(&self) -> Fragment {
        Fragment {
            groups: Associativity::Left,
            ..Fragment::new(row![symbol("−"), self.at(SUM + 1)], SUM)
        }
    }

    pub fn implies(&self, claim: &Fragment) -> Fragment {
        let claim = Fragment { level: claim.level.max(OR), ..claim.clone() };
        Fragment::new(
            Fragment::operation(self, symbol("⟹"), IMPLICATION, Associativity::Right, &claim).math,
            BINDER,
        )
    }

    /// `λx. body`, `∀x ∈ xs. body` and the like.
    pub fn binder(sign: &'static str, bound: Math, body: &Fragment) -> Fragment {
        let sign = if sign == "λ" { Math::atom(Style::Letter, sign) } else { symbol(sign) };
        let head = row![sign, bound.aligned(0.0), symbol(".")];
        Fragment::new(row![head, body.math.clone().hung(THICK)], BINDER)
    }

    /// `key ↦ value`, which stands only within brackets.
    pub fn maplet(key: &Fragment, value: &Fragment) -> Fragment {
        Fragment::new(infix(key.at(PHRASE), symbol("↦"), THICK, value.math.clone()), BINDER)
    }

    /// This, with something that it leaves unsaid.
    pub fn with(&self, unsaid: &Fragment) -> Fragment {
        Fragment::new(infix(self.at(PHRASE), roman("with"), WORD, unsaid.at(IMPLICATION)), BINDER)
    }
}
