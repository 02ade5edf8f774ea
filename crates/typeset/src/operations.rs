//! Primitives, by the notations that their table gives.

use std::rc::Rc;

use strachey_calculus::{
    Associativity, Entry, Expr, Head, Literal, Node, Notation, Primitive, Tag, Type,
};
use strachey_math::symbols::{commas, italic, roman, symbol, variable};
use strachey_math::{Math, Style, row};

use crate::collections::only_index;
use crate::expressions::{literal, quoted, tried};
use crate::fragment::{ATOM, CALL, Fragment, Look, RELATION, SUM, hinted};
use crate::setter::Setter;
use crate::stock::mark;

/// A primitive with its operands, which have been typeset.
struct Operation<'a> {
    primitive: &'a Primitive,
    operands: &'a [Expr],
    shown: Vec<Fragment>,
    ty: &'a Type,
}

fn sign(text: &'static str) -> Math {
    match text.chars().next() {
        Some('0'..='9') => Math::atom(Style::Number, text),
        Some('a'..='z') => roman(text),
        _ => symbol(text),
    }
}

/// Whether ordinary numbers leave a type, so that each operation on it must say so.
fn is_narrow(ty: &Type) -> bool {
    matches!(ty.head, Head::Word(_, ..64) | Head::Float(..64))
}

/// The number before the end of a range.
fn before(end: &Expr, shown: &Fragment) -> Fragment {
    match &end.node {
        Node::Literal(Literal::Number(digits)) if let Ok(number @ 1..) = digits.parse::<u128>() => {
            literal(&Literal::Number((number - 1).to_string()), &end.ty)
        }
        _ => Fragment::operation(
            shown,
            symbol("−"),
            SUM,
            Associativity::Left,
            &Fragment::atom(sign("1")),
        ),
    }
}

/// `u/x`, from the name and what replaces it.
fn replacement(pair: &[Fragment]) -> Math {
    row![pair[1].at(CALL), symbol("/"), pair[0].at(CALL)]
}

/// An operation on sets. Readers know no order among these, so only a repeated one goes without brackets.
pub fn set_operation(left: &Fragment, sign: &'static str, right: &Fragment) -> Fragment {
    let is_same =
        |items: &[Math]| items.iter().skip(2).step_by(4).all(|other| other.text() == sign);
    match &left.look {
        Look::Chain(items) if sign != "∖" && is_same(items) => {
            let left = Fragment { groups: Associativity::Left, ..left.clone() };
            let whole = Fragment::operation(&left, symbol(sign), SUM, Associativity::Left, right);
            Fragment { groups: Associativity::None, ..whole }
        }
        _ => Fragment::operation(left, symbol(sign), SUM, Associativity::None, right),
    }
}

impl Setter<'_> {
    pub fn primitive(&mut self, primitive: &Primitive, operands: &[Expr], ty: &Type) -> Fragment {
        let shown = match primitive.notation() {
            Notation::Equal | Notation::Not(Notation::Equal) | Notation::Items
                if operands[0].ty.is_lifted() =>
            {
                operands.iter().map(|own| self.tested(own)).collect()
            }
            // A set has its members in whatever order they are given.
            Notation::Relation(Notation::Operand(1), ["∈", _], Notation::Operand(0)) => {
                if !operands[1].effects().fails()
                    && let Some(judgment) =
                        self.derived(&operands[0], |this| this.expr(&operands[1]))
                {
                    return judgment;
                }
                vec![self.members(&operands[0]), self.expr(&operands[1])]
            }
            Notation::Substitutions => {
                let (phrase, map) = (self.expr(&operands[0]), &operands[1]);
                let listed = self.replacements(map).filter(|all| !all.is_empty()).map(commas);
                vec![phrase, listed.map_or_else(|| self.expr(map), Fragment::atom)]
            }
            _ => self.all(operands),
        };
        self.operation(primitive, operands, shown, ty)
    }

    /// The entries of a map as `u/x`, if it is written out.
    fn replacements(&mut self, map: &Expr) -> Option<Vec<Math>> {
        let one = |this: &mut Self, pair: &Expr| match &pair.node {
            Node::Construct(Tag::Tuple, pair) => Some(replacement(&this.all(pair))),
            _ => None,
        };
        match &map.node {
            Node::Collection(entries) => entries
                .iter()
                .map(|own| if let Entry::Item(pair) = own { one(self, pair) } else { None })
                .collect(),
            Node::Comprehension(qualifiers, pair) => {
                let (index, each) = (only_index(qualifiers)?, one(self, pair)?);
                Some(vec![self.repeated(Fragment::atom(each), index).math])
            }
            Node::Primitive(own, operands) if own.notation() == Notation::Update => {
                let mut all = self.replacements(&operands[0])?;
                all.push(replacement(&self.all(&operands[1..])));
                Some(all)
            }
            _ => None,
        }
    }

    /// A primitive with what is `shown` for its operands.
    pub fn operation(
        &self,
        primitive: &Primitive,
        operands: &[Expr],
        shown: Vec<Fragment>,
        ty: &Type,
    ) -> Fragment {
        let whole =
            self.written(&primitive.notation(), &Operation { primitive, operands, shown, ty });
        match (primitive.notation(), operands.first().map(|own| &own.ty)) {
            (Notation::Power | Notation::Minus | Notation::Enclosed(..), Some(ty))
                if primitive.is_sized() && is_narrow(ty) =>
            {
                whole.subscripted(self.signs.domain(ty).math)
            }
            _ => whole,
        }
    }

    /// The set of a map's keys.
    pub fn keys(&self, map: &Fragment) -> Fragment {
        Fragment::prefixed(self.signs.standard("dom"), map)
    }

    /// The empty collection or string of a type.
    pub fn empty(&self, ty: &Type) -> Fragment {
        match ty.head {
            Head::Set(_) | Head::Map(_) => Fragment::atom(symbol("∅")),
            _ if ty.head.is_textual() => quoted(""),
            _ => self.list(Vec::new(), None),
        }
    }

    fn written(&self, notation: &Notation, operation: &Operation) -> Fragment {
        let Operation { primitive, operands, shown, ty } = operation;
        let part = |notation: &Notation| self.written(notation, operation);
        let standard = |name: &str, shown: &[Fragment]| {
            let (mut name, sized) =
                (self.signs.standard(name), operands.first().map_or(*ty, |own| &own.ty));
            if primitive.is_sized() && sized.head != Head::Int {
                name = row![name, Math::default()].sub(self.signs.domain(sized).math);
            }
            if shown.is_empty() { Fragment::atom(name) } else { Fragment::call(name, shown) }
        };
        let dots = Fragment::atom(symbol("…"));
        match *notation {
            Notation::Operand(at) => shown[at].clone(),
            Notation::Symbol(text) => Fragment::atom(sign(text)),
            Notation::Named => standard(&primitive.name().replace('_', "-"), shown),

            Notation::Call(name, all) => {
                standard(name, &all.iter().map(|own| part(own)).collect::<Vec<_>>())
            }
            Notation::Prefix("fix", only) => {
                Fragment::prefixed(self.signs.standard("fix"), &part(only))
                    .looking(Look::Denotation)
            }
            Notation::Prefix(name, only) => {
                Fragment::prefixed(self.signs.standard(name), &part(only))
            }
            Notation::Enclosed(open, only, close) => Fragment::within(open, &part(only), close),
            Notation::Infix(left, text, _, Associativity::None, right) => {
                set_operation(&part(left), text, &part(right))
            }
            Notation::Infix(left, text, level, groups, right) => {
                Fragment::operation(&part(left), sign(text), 2 * level, groups, &part(right))
            }
            Notation::Arithmetic(text, level) => {
                let mut sign = sign(text);
                if is_narrow(ty) || text == "−" && ty.head.is_unsigned() {
                    sign = hinted(sign, "the result must lie in this type")
                        .sub(self.signs.domain(ty).math);
                }
                Fragment::operation(&shown[0], sign, 2 * level, Associativity::Left, &shown[1])
            }
            Notation::Relation(left, signs, right) => {
                Fragment::relation(&part(left), signs, &part(right))
            }
            Notation::Equal if operands[0].ty.is_lifted() => {
                Fragment::relation(&shown[0], ["≃", "≄"], &shown[1])
            }
            Notation::Equal => self.equation(&shown[0], &shown[1]),
            Notation::Alpha => Fragment::operation(
                &shown[0],
                symbol("≡").sub(italic("α")),
                RELATION,
                Associativity::None,
                &shown[1],
            ),
            Notation::Not(only) => part(only).negated(),
            Notation::Minus => shown[0].negative(),
            Notation::Power => Fragment::new(shown[0].at(ATOM).sup(shown[1].math.clone()), CALL),
            Notation::IsEmpty => shown[0].equals(&self.empty(&operands[0].ty)),
            Notation::Entry => Fragment::call(shown[0].at(CALL), &shown[1..]),
            Notation::Find => {
                let optional = hinted(symbol("?"), "the entry if there is one, and otherwise none");
                let whole = Fragment::call(
                    row![shown[0].at(CALL), Math::default()].sup(optional),
                    &shown[1..],
                );
                let is_map = matches!(operands[0].ty.head, Head::Map(_));
                if is_map {
                    whole.looking(Look::Lookup(Rc::new((shown[0].clone(), shown[1].clone()))))
                } else {
                    whole
                }
            }
            Notation::Update => shown[0].postfixed(Fragment::maplet(&shown[1], &shown[2]).math),
            Notation::Substitution => shown[0].postfixed(replacement(&shown[1..])),
            Notation::Substitutions | Notation::Plug => shown[0].postfixed(shown[1].math.clone()),
            Notation::Free => {
                let mut name = self.signs.standard("FV");
                if let Some(id) = self
                    .program
                    .sort(ty.argument(0))
                    .filter(|_| self.signs.stock.has_several_sorts())
                {
                    let is_own = |letter: &&String| {
                        let mut all = self.signs.stock.with_letter(letter).iter();
                        all.all(|own| {
                            *own == id || self.program[*own].chapter != self.program[id].chapter
                        })
                    };
                    let letter = self.signs.stock.letters(id).first().filter(is_own);
                    name = name.sub(letter.map_or_else(
                        || self.signs.name(id),
                        |own| variable(own).marked(&mark(id)),
                    ));
                }
                Fragment::call(name, shown)
            }
            Notation::Items if matches!(operands[0].ty.head, Head::List | Head::Net) => {
                shown[0].clone()
            }
            Notation::Items if operands[0].ty.is_lifted() => {
                Fragment::prefixed(self.signs.standard("list"), &tried(&shown[0]))
            }
            Notation::Items => Fragment::prefixed(self.signs.standard("list"), &shown[0]),
            Notation::Keys => {
                Fragment::prefixed(self.signs.standard("list"), &self.keys(&shown[0]))
            }
            Notation::Range(true) => {
                Fragment::enclosed("[", &[shown[0].clone(), dots, shown[1].clone()], "]")
            }
            Notation::Range(false) => Fragment::enclosed(
                "[",
                &[shown[0].clone(), dots, before(&operands[1], &shown[1])],
                "]",
            ),
            Notation::Slice(true) => shown[0].postfixed(commas([shown[1].math.clone(), dots.math])),
            Notation::Slice(false) => {
                shown[0].postfixed(commas([dots.math, before(&operands[1], &shown[1]).math]))
            }
            Notation::StrictFold => {
                let stop = symbol(if ty.is_lifted() { "⊥" } else { "?" });
                let name = hinted(roman("fold"), "it ends at the first step that gives no value")
                    .sub(stop);
                Fragment::call(name, &[shown[2].clone(), shown[1].clone(), shown[0].clone()])
            }
        }
    }

    /// `left = right`, but of what a map may lack, what that says of the map.
    pub fn equation(&self, left: &Fragment, right: &Fragment) -> Fragment {
        let Look::Lookup(lookup) = &left.look else { return left.equals(right) };
        let (map, key) = &**lookup;
        match &right.look {
            Look::None => key.member_of(&self.keys(map)).negated(),
            Look::Some(value) if matches!(value.look, Look::Wildcard) => {
                key.member_of(&self.keys(map))
            }
            Look::Some(value) => {
                Fragment::within("(", &Fragment::maplet(key, value), ")").member_of(map)
            }
            _ => left.equals(right),
        }
    }
}
