//! Types as domains, and constructors and functions applied to fragments.

use strachey_calculus::{Associativity, Constructor, Element, Function, Head, Id, Type, Writing};
use strachey_math::symbols::{THICK, commas, greek, infix, italic, keyword, roman, symbol};
use strachey_math::{Math, Style, row};

use crate::forms::Wording;
use crate::fragment::{ATOM, BINDER, CALL, Fragment, Look, PHRASE, PRODUCT, RELATION, hinted};
use crate::signs::Signs;
use crate::stencil::Stencil;
use crate::stock::{function_name, link, mark};

pub fn arrow(from: &Fragment, sign: &'static str, to: &Fragment) -> Fragment {
    Fragment::operation(from, symbol(sign), RELATION, Associativity::Right, to)
}

pub fn product(factors: Vec<Fragment>) -> Fragment {
    Fragment::series(factors, symbol("×"), PRODUCT).unwrap_or_else(|| Fragment::atom(keyword("1")))
}

pub fn assignment(name: &str, sign: &'static str, value: &Fragment) -> Fragment {
    Fragment::new(infix(function_name(name), symbol(sign), THICK, value.at(PHRASE)), BINDER)
}

/// Whether the fields of a constructor have names.
pub fn is_record(constructor: &Constructor) -> bool {
    constructor
        .fields
        .first()
        .is_some_and(|(name, _)| !name.starts_with(|c: char| c.is_ascii_digit()))
}

/// The type of each phrase in a field.
pub fn phrase_type(ty: &Type) -> &Type {
    if matches!(ty.head, Head::List | Head::Option) { ty.argument(0) } else { ty }
}

fn has_field(elements: &[Element], field: usize) -> bool {
    elements.iter().any(|element| match element {
        Element::Field(slot) => slot.field == field,
        Element::Optional(inside) => has_field(inside, field),
        _ => false,
    })
}

/// `Point⟨x = a, y = b⟩`
fn record(name: Math, constructor: &Constructor, fields: &[Fragment]) -> Fragment {
    let given = constructor
        .fields
        .iter()
        .zip(fields)
        .filter(|(_, field)| !matches!(field.look, Look::Wildcard));
    let one = |((name, _), field): (&(String, Type), &Fragment)| {
        if field.math.text() == function_name(name).text() {
            field.clone()
        } else {
            assignment(name, "=", field)
        }
    };
    let mut shown: Vec<Fragment> = given.map(one).collect();
    shown.extend((shown.len() < fields.len()).then(|| Fragment::atom(symbol("…"))));
    let level = if name.width() > 0.0 { CALL } else { ATOM };
    Fragment::new(row![name, Fragment::enclosed("⟨", &shown, "⟩").math], level)
}

impl Signs<'_> {
    pub fn domain(&self, ty: &Type) -> Fragment {
        let named = |math: Math, hint: &str| Fragment::atom(hinted(math, hint));
        let sized = |name: &'static str, bits: &u8, hint: &str| {
            Fragment::atom(
                hinted(roman(name), hint).sub(Math::atom(Style::Number, bits.to_string())),
            )
        };
        let all =
            |types: &[Type]| -> Vec<Fragment> { types.iter().map(|ty| self.domain(ty)).collect() };
        let applied = |name: Math| match ty.arguments() {
            [] => Fragment::atom(name),
            arguments => Fragment::call(name, &all(arguments)),
        };
        let first = || self.domain(ty.argument(0));
        match &ty.head {
            Head::Unknown(_) => Fragment::wildcard(),
            Head::Int => named(symbol("ℤ"), "the integers"),
            Head::Natural => named(symbol("ℕ"), "the natural numbers"),
            Head::Word(true, bits) => sized("Int", bits, "the signed integers of so many bits"),
            Head::Word(false, bits) => sized("Nat", bits, "the unsigned integers of so many bits"),
            Head::Float(bits) => sized("Float", bits, "the floating-point numbers of so many bits"),
            Head::Real => named(roman("Real"), "the real numbers, rounded to 64 bits"),
            Head::Bool => named(symbol("𝔹"), "the truth values"),
            Head::Char => named(roman("Char"), "characters"),
            Head::Name => named(roman("Name"), "identifiers"),
            Head::Text | Head::Str => named(roman("Text"), "strings"),
            Head::Bottom => Fragment::within("{", &Fragment::bottom(""), "}"),
            Head::Shared => first(),
            Head::Defined(id) => match &self.program[*id].symbol {
                Some(template) if !self.is_qualified(*id) => {
                    Stencil::new(template).apply(&all(ty.arguments()), link(*id))
                }
                _ => applied(self.name(*id)),
            },
            Head::Parameter(name) | Head::Carrier(name) | Head::Foreign(name) => {
                match greek(name) {
                    letter if letter.chars().count() == 1 => applied(italic(letter)),
                    _ => applied(roman(name.replace("::", "."))),
                }
            }
            Head::Result if self.program.unfold(ty).is_lifted() => {
                let level = if matches!(ty.argument(0).head, Head::Set(_)) { CALL } else { ATOM };
                Fragment::new(first().at(level).sub(symbol("⊥")), CALL)
            }
            Head::Result => applied(roman("Result")),
            Head::Option => Fragment::new(first().at(ATOM).sup(symbol("?")), CALL),
            Head::List | Head::Iterator | Head::Net => {
                let item = ty.item().map_or_else(Fragment::wildcard, |item| self.domain(&item));
                Fragment::new(item.at(ATOM).sup(symbol("∗")), CALL)
            }
            Head::Set(_) => Fragment::call(symbol("𝒫"), &[first()]),
            Head::Map(_) => arrow(&first(), "⇀", &self.domain(ty.argument(1))),
            Head::Tuple => product(all(ty.arguments())),
            Head::Function => {
                let (parameters, result) = ty.signature();
                arrow(&product(all(parameters)), "→", &self.domain(result))
            }
        }
    }

    /// Whether a constructor's own notation has a place for a field.
    pub fn shows(&self, id: Id, field: usize) -> bool {
        match self.program.constructor(id).map(|own| &own.writing) {
            Some(Writing::Form(spelling)) => has_field(&spelling.elements, field),
            _ => self.stencil(id).is_none_or(|stencil| stencil.shows(field)),
        }
    }

    /// The name of a constructor. A record's fields say what it is.
    pub fn constructor_name(&self, id: Id, constructor: &Constructor) -> Math {
        match constructor.of == id {
            true if is_record(constructor) => Math::default(),
            true => Math::atom(Style::Constructor, self.program[id].name.clone()).marked(&mark(id)),
            false => self.name(id),
        }
    }

    /// A constructor with its fields. In a `grammar`, optional parts and lists are schematic.
    pub fn constructed(&self, id: Id, fields: &[Fragment], grammar: bool) -> Fragment {
        let Some(constructor) = self.program.constructor(id) else { return Fragment::wildcard() };
        let plain = match (&constructor.writing, self.stencil(id)) {
            (Writing::Form(spelling), _) => {
                let category = |(_, ty): &(String, Type)| match phrase_type(ty).head {
                    Head::Defined(id) => Some(id),
                    _ => None,
                };
                let categories = constructor.fields.iter().map(category).collect();
                Wording { spelling, category: constructor.of, fields: categories }.apply(
                    fields,
                    mark(id),
                    grammar,
                )
            }
            (_, Some(stencil)) => match stencil.apply(fields, link(id)) {
                whole @ Fragment { look: Look::Phrase(_) | Look::Word(_), .. } => whole,
                whole => whole.looking(Look::Plain),
            },
            _ if is_record(constructor) => {
                record(self.constructor_name(id, constructor), constructor, fields)
            }
            _ if fields.is_empty() => Fragment::atom(self.constructor_name(id, constructor)),
            _ => Fragment::call(self.constructor_name(id, constructor), fields),
        };
        let is_left_out = |(at, field): &(usize, &Fragment)| {
            !self.shows(id, *at) && !matches!(field.look, Look::Wildcard)
        };
        let left_out =
            fields.iter().enumerate().filter(is_left_out).map(|(_, field)| field.math.clone());
        let tag = self.stock.of(id).has_twin.then(|| self.stock.of(id).name.clone());
        let scripts: Vec<Math> = tag.into_iter().chain(left_out).collect();
        if scripts.is_empty() { plain } else { plain.subscripted(commas(scripts)) }
    }

    /// A function, or the function of a relation, applied to operands.
    pub fn applied(&self, id: Id, operands: &[Fragment]) -> Fragment {
        match self.stencil(id).filter(|_| self.program.function(id).is_some()) {
            Some(stencil) => stencil.apply(operands, link(id)),
            None if operands.is_empty() => Fragment::atom(self.name(id)),
            None => Fragment::call(self.name(id), operands),
        }
    }

    /// What a function, relation or constant is called.
    pub fn symbol(&self, id: Id) -> Math {
        let stencil = self.stencil(id).filter(|_| self.program.function(id).is_some());
        stencil.map_or_else(|| self.name(id), |stencil| stencil.symbol(link(id)))
    }

    /// A variable for each parameter of a function.
    pub fn parameters(&self, function: &Function) -> Vec<Fragment> {
        let name = |(name, ty): &(String, Type)| match name.as_str() {
            "" | "self" => self.spelt(&self.stock.metavariable(ty), ty).math(),
            name => self.spelt(name, ty).math(),
        };
        function.parameters.iter().map(name).map(Fragment::atom).collect()
    }
}
