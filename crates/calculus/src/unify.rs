//! Unknown types, and what has been learnt of them.

use crate::program::{Kind, Program};
use crate::types::{BLANK, Head, Type};

/// How many steps the types of one clause may take. They can double with each line.
const FUEL: usize = 1_000_000;

pub(crate) struct Unifier<'a> {
    program: &'a Program,
    slots: Vec<Solution>,
    /// What the slots held before the unification in hand.
    trail: Vec<(usize, Solution)>,
    waiting: Vec<Waiting>,
    fuel: usize,
}

#[derive(Clone)]
enum Solution {
    Free,
    /// That of a numeral, with the type that it has if nothing else says.
    Numeral(Head),
    Known(Type),
}

/// A fact that says more once its second type is known.
pub(super) enum Waiting {
    /// Items of this type are collected into that.
    Collected(Type, Type),
    /// This is the type of the value in that option or result.
    Content(Type, Type),
}

impl<'a> Unifier<'a> {
    pub fn new(program: &'a Program) -> Self {
        Unifier { program, slots: Vec::new(), trail: Vec::new(), waiting: Vec::new(), fuel: FUEL }
    }

    pub fn is_spent(&self) -> bool {
        self.fuel == 0
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    fn add(&mut self, slot: Solution) -> Type {
        self.slots.push(slot);
        Head::Unknown(self.slots.len() as u32 - 1).into()
    }

    pub fn fresh(&mut self) -> Type {
        self.add(Solution::Free)
    }

    pub fn numeral(&mut self, otherwise: Head) -> Type {
        self.add(Solution::Numeral(otherwise))
    }

    /// A type with new unknowns for its blanks, and with what `given` has for its other parts.
    pub fn instance(
        &mut self,
        ty: &Type,
        given: &mut impl FnMut(&mut Self, &Head) -> Option<Type>,
    ) -> Type {
        if !ty.any(&mut |ty| {
            matches!(ty.head, Head::Unknown(_) | Head::Parameter(_) | Head::Defined(_))
        }) {
            return ty.clone();
        }
        ty.replaced(&mut |ty| if *ty == BLANK { Some(self.fresh()) } else { given(self, &ty.head) })
    }

    fn slot(&self, ty: &Type) -> Option<(usize, &Solution)> {
        let Head::Unknown(index) = ty.head else { return None };
        Some((index as usize, self.slots.get(index as usize)?))
    }

    /// What an unknown stands for, as far as is known.
    fn followed<'t>(&'t self, mut ty: &'t Type) -> &'t Type {
        while let Some((_, Solution::Known(known))) = self.slot(ty) {
            ty = known;
        }
        ty
    }

    /// What a type is at its head, as far as is known.
    pub fn shape(&self, ty: &Type) -> Type {
        let mut ty = self.followed(ty).clone();
        for _ in 0..16 {
            let Some(next) = self.program.step(&ty) else { break };
            ty = self.followed(&next).clone();
        }
        ty
    }

    /// The head by which the methods of a type are found. A numeral has those of its default.
    pub fn head(&mut self, ty: &Type) -> Option<Head> {
        self.solve();
        let shape = self.shape(ty);
        match self.slot(&shape) {
            Some((_, Solution::Numeral(head))) => Some(head.clone()),
            _ => Some(shape.head).filter(|head| !matches!(head, Head::Unknown(_))),
        }
    }

    /// Makes two types the same. If they cannot be, nothing is learnt.
    pub fn unify(&mut self, one: &Type, other: &Type) -> bool {
        self.trail.clear();
        let agree = self.agree(one, other, 0);
        while !agree && let Some((index, slot)) = self.trail.pop() {
            self.slots[index] = slot;
        }
        agree
    }

    fn learn(&mut self, index: usize, ty: Type) -> bool {
        self.trail.push((index, std::mem::replace(&mut self.slots[index], Solution::Known(ty))));
        true
    }

    fn agree(&mut self, one: &Type, other: &Type, depth: usize) -> bool {
        if one == other {
            return true;
        }
        let (a, b) = (self.shape(one), self.shape(other));
        // An alias may be cyclic in a chapter that does not compile.
        if !self.spend() || depth > 1000 {
            return false;
        }
        if matches!(a.head, Head::Unknown(_)) && a == b {
            return true;
        }
        // An unknown takes the other type as it is written, so that its alias is kept.
        for (unknown, whole) in [(&a, other), (&b, one)] {
            if let Some((index, Solution::Free)) = self.slot(unknown) {
                return !self.occurs(index, whole) && self.learn(index, whole.clone());
            }
        }
        for (unknown, shape, whole) in [(&a, &b, other), (&b, &a, one)] {
            if let Some((index, Solution::Numeral(own))) = self.slot(unknown) {
                let head = if let Some((_, Solution::Numeral(head))) = self.slot(shape) {
                    head
                } else {
                    &shape.head
                };
                let fits = if own.is_integer() {
                    head.is_integer()
                } else {
                    matches!(head, Head::Float(_))
                };
                return if fits {
                    self.learn(index, whole.clone())
                } else {
                    matches!(head, Head::Carrier(_))
                };
            }
        }
        // rustc has checked that a type has the trait, and what its carriers are.
        let is_open = |ty: &Type| match ty.head {
            Head::Defined(id) => self.program[id].kind == Kind::Trait,
            Head::Carrier(_) | Head::Unknown(_) => true,
            _ => false,
        };
        if matches!((&a.head, &b.head), (Head::Text, Head::Str) | (Head::Str, Head::Text)) {
            return true;
        }
        if a.head != b.head {
            return (is_open(&a) || is_open(&b))
                && a.head != Head::Result
                && b.head != Head::Result;
        }
        let alike =
            a.arguments().len() == b.arguments().len() || matches!(a.head, Head::Defined(_));
        alike && a.arguments().iter().zip(b.arguments()).all(|(a, b)| self.agree(a, b, depth + 1))
    }

    fn occurs(&mut self, index: usize, ty: &Type) -> bool {
        let ty = self.followed(ty).clone();
        !self.spend()
            || ty.head == Head::Unknown(index as u32)
            || ty.arguments().iter().any(|argument| self.occurs(index, argument))
    }

    pub(super) fn wait(&mut self, fact: Waiting) {
        self.waiting.push(fact);
    }

    /// Learns all that the waiting facts say by now. It is false if one of them is false.
    pub fn solve(&mut self) -> bool {
        let mut holds = true;
        loop {
            let is_ready =
                |(Waiting::Collected(_, whole) | Waiting::Content(_, whole)): &Waiting| {
                    !matches!(self.shape(whole).head, Head::Unknown(_))
                };
            let Some(ready) = self.waiting.iter().position(is_ready) else { return holds };
            holds &= match self.waiting.remove(ready) {
                Waiting::Content(content, whole) => {
                    self.unify(&content, self.shape(&whole).argument(0))
                }
                Waiting::Collected(item, whole) => self.collect(&item, &self.shape(&whole)),
            };
        }
    }

    fn collect(&mut self, item: &Type, whole: &Type) -> bool {
        if !matches!(whole.head, Head::Option | Head::Result) {
            return whole.item().is_none_or(|own| self.unify(item, &own));
        }
        let inner = self.fresh();
        self.wait(Waiting::Collected(inner.clone(), whole.argument(0).clone()));
        let error = whole.arguments().iter().skip(1).cloned();
        self.unify(item, &whole.head.clone().of([inner].into_iter().chain(error)))
    }

    /// A type with all that is known of it. An error that nothing has settled is ⊥.
    pub fn resolved(&mut self, ty: &Type) -> Type {
        if !self.spend() {
            return BLANK.clone();
        }
        let ty = self.followed(ty).clone();
        if let Some((_, Solution::Numeral(head))) = self.slot(&ty) {
            return head.clone().into();
        }
        if ty
            .arguments()
            .iter()
            .all(|own| own.arguments().is_empty() && !matches!(own.head, Head::Unknown(_)))
        {
            return ty;
        }
        let arguments: Vec<Type> = ty.arguments().iter().map(|own| self.resolved(own)).collect();
        match (&ty.head, &arguments[..]) {
            (Head::Result, [value, error]) if matches!(error.head, Head::Unknown(_)) => {
                value.clone().lifted()
            }
            _ => ty.head.of(arguments),
        }
    }

    /// A type as a message gives it.
    pub fn describe(&mut self, ty: &Type) -> String {
        fn write(program: &Program, ty: &Type, depth: usize) -> String {
            let all = |types: &[Type]| {
                let each = types
                    .iter()
                    .map(|ty| if depth > 3 { "…".into() } else { write(program, ty, depth + 1) });
                each.collect::<Vec<_>>().join(", ")
            };
            let name = match &ty.head {
                _ if ty.is_lifted() => return format!("Lifted<{}>", all(&ty.arguments()[..1])),
                Head::Tuple => return format!("({})", all(ty.arguments())),
                Head::Function => {
                    let (parameters, result) = ty.signature();
                    return format!(
                        "fn({}) -> {}",
                        all(parameters),
                        all(std::slice::from_ref(result))
                    );
                }
                Head::Unknown(_) => "_".to_owned(),
                Head::Str => "str".to_owned(),
                Head::Natural => "usize".to_owned(),
                Head::Word(signed, bits) => format!("{}{bits}", if *signed { 'i' } else { 'u' }),
                Head::Float(bits) => format!("f{bits}"),
                Head::Bool | Head::Char => format!("{:?}", ty.head).to_lowercase(),
                Head::Set(crate::Family::Hashed) => "HashSet".to_owned(),
                Head::Map(crate::Family::Hashed) => "HashMap".to_owned(),
                Head::Set(_) => "Set".to_owned(),
                Head::Map(_) => "Map".to_owned(),
                Head::Defined(id) => program[*id].name.clone(),
                Head::Parameter(name) | Head::Carrier(name) | Head::Foreign(name) => {
                    name.to_string()
                }
                head => format!("{head:?}"),
            };
            if ty.arguments().is_empty() {
                name
            } else {
                format!("{name}<{}>", all(ty.arguments()))
            }
        }
        write(self.program, &self.resolved(ty), 0)
    }
}
