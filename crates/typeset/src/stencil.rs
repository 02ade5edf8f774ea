//! Templates such as `𝒜⟦{a}⟧{s}`, with the level that each hole admits worked out from what stands beside it.

use std::ops::Range;

use strachey_calculus::{Associativity, Level, Piece, Template};
use strachey_math::symbols::{Class, THIN, commas, is_arrow, italic, symbol};
use strachey_math::tokens::{Rows, literal, pieces, script};
use strachey_math::{DefinitionId, Mark, Math};

use crate::fragment::{
    APPLICATION, ATOM, BINDER, CALL, CONS, Fragment, Look, PHRASE, RELATION, Tightness,
};

/// A template, ready to be filled.
#[derive(Clone, Debug)]
pub struct Stencil {
    items: Vec<Cutout>,
    declared: Option<Level>,
}

#[derive(Clone, Debug)]
enum Cutout {
    Literal(String, Math),
    Space,
    Hole(usize),
    /// Whether it is a subscript, and its text or its operand.
    Script(bool, Result<Math, usize>),
}

impl Cutout {
    fn class(&self) -> Option<Class> {
        match self {
            Cutout::Literal(text, _) if text == "." => Some(Class::Punctuation),
            Cutout::Literal(text, _) => Some(Class::of_text(text)),
            _ => None,
        }
    }

    fn is_word(&self) -> bool {
        matches!(self, Cutout::Literal(text, _) if text.len() > 1 && text.starts_with(|c: char| c.is_ascii_alphabetic()))
    }
}

impl Stencil {
    pub fn new(template: &Template) -> Stencil {
        let mut items = Vec::new();
        for piece in &template.pieces {
            match piece {
                Piece::Text(text) => items.extend(pieces(text).map(|piece| match piece.trim() {
                    "" => Cutout::Space,
                    _ => Cutout::Literal(piece.to_owned(), literal(piece)),
                })),
                Piece::Hole(operand) => items.push(Cutout::Hole(*operand)),
                Piece::Sub(inner) | Piece::Sup(inner) => {
                    let content = match &**inner {
                        Piece::Hole(operand) => Err(*operand),
                        Piece::Text(text) => Ok(script(text)),
                        _ => Ok(Math::default()),
                    };
                    items.push(Cutout::Script(matches!(piece, Piece::Sub(_)), content));
                }
            }
        }
        items.pop_if(|last| matches!(last, Cutout::Space));
        let leading = items.iter().take_while(|item| matches!(item, Cutout::Space)).count();
        Stencil { items: items.split_off(leading), declared: template.level }
    }

    /// The template of a function, whose name is italic like that of a function without one.
    pub fn of_function(template: &Template) -> Stencil {
        let mut notation = Stencil::new(template);
        for at in 0..notation.items.len() {
            let is_called =
                at == 0 || notation.items.get(at + 1).and_then(Cutout::class) == Some(Class::Open);
            if is_called
                && notation.items[at].is_word()
                && let Cutout::Literal(word, math) = &mut notation.items[at]
            {
                *math = italic(word);
            }
        }
        // A sign after the operand is a postfix operator here, and no relation.
        if let [Cutout::Hole(_), Cutout::Literal(..), scripts @ ..] = &notation.items[..]
            && scripts.iter().all(|item| matches!(item, Cutout::Script(..)))
        {
            notation
                .declared
                .get_or_insert(Level { number: 9, associativity: Associativity::None });
        }
        notation
    }

    /// `name(a, b) ⇒ c`: how a relation without a template is written.
    pub fn of_relation(name: Math, inputs: usize, outputs: usize) -> Stencil {
        let sign = |text: &'static str| Cutout::Literal(text.to_owned(), symbol(text));
        let list = |holes: Range<usize>| {
            holes.flat_map(|hole| [sign(","), Cutout::Space, Cutout::Hole(hole)]).skip(2)
        };
        let mut items = vec![Cutout::Literal("f".to_owned(), name), sign("(")];
        items.extend(list(0..inputs).chain([sign(")")]));
        if outputs > 0 {
            items.extend([Cutout::Space, sign("⇒"), Cutout::Space]);
            items.extend((outputs > 1).then(|| sign("(")));
            items.extend(list(inputs..inputs + outputs).chain((outputs > 1).then(|| sign(")"))));
        }
        Stencil { items, declared: None }
    }

    pub fn shows(&self, operand: usize) -> bool {
        self.items.iter().any(
            |item| matches!(item, Cutout::Hole(own) | Cutout::Script(_, Err(own)) if *own == operand),
        )
    }

    /// The same with one hole for all of `parts`, where a tuple is not given by its parts.
    pub fn merged(&self, parts: Range<usize>) -> Option<Stencil> {
        let is_part =
            |item: &Cutout| matches!(item, Cutout::Hole(operand) if parts.contains(operand));
        let (mut first, mut last) =
            (self.items.iter().position(is_part)?, self.items.iter().rposition(is_part)?);
        let others = |item: &Cutout| {
            matches!(item, Cutout::Hole(_) | Cutout::Script(_, Err(_))) && !is_part(item)
        };
        if self.items[first..last].iter().any(others) {
            return None;
        }
        let class = |index: usize| self.items.get(index).and_then(Cutout::class);
        if first > 0
            && class(first - 1) == Some(Class::Open)
            && class(last + 1) == Some(Class::Close)
        {
            (first, last) = (first - 1, last + 1);
        }
        let mut merged = self.clone();
        merged.items.splice(first..=last, [Cutout::Hole(parts.start)]);
        Some(merged)
    }

    /// The same without an operand that is a script, or that stands before a turnstile at the front.
    pub fn without(&self, operand: usize) -> Option<Stencil> {
        let mut items = self.items.clone();
        items.retain(|item| !matches!(item, Cutout::Script(_, Err(own)) if *own == operand));
        if let [Cutout::Hole(own), Cutout::Space, Cutout::Literal(sign, _), Cutout::Space, ..] =
            &items[..]
            && *own == operand
            && sign == "⊢"
        {
            items.drain(..4);
        }
        Some(Stencil { items, declared: self.declared }).filter(|rest| !rest.shows(operand))
    }

    /// Each item with how many brackets it lies within.
    fn depths(&self) -> impl Iterator<Item = (usize, &Cutout)> {
        self.items.iter().scan(0usize, |depth, item| {
            *depth = depth.saturating_sub(usize::from(item.class() == Some(Class::Close)));
            let own = *depth;
            *depth += usize::from(item.class() == Some(Class::Open));
            Some((own, item))
        })
    }

    fn level(&self) -> Tightness {
        if let Some(level) = self.declared {
            return level.number.saturating_mul(2).min(ATOM);
        }
        let outer: Vec<&Cutout> =
            self.depths().filter(|(depth, _)| *depth == 0).map(|(_, item)| item).collect();
        let has = |class| outer.iter().any(|item| item.class() == Some(class));
        let holes = outer.iter().filter(|item| matches!(item, Cutout::Hole(_))).count();
        match outer.as_slice() {
            [Cutout::Literal(open, _), Cutout::Hole(_), Cutout::Literal(close, _)]
                if open == close =>
            {
                ATOM
            }
            [open, _] if open.class() == Some(Class::Open) => ATOM,
            _ if holes == 0
                && !has(Class::Open)
                && !outer.iter().any(|item| matches!(item, Cutout::Space)) =>
            {
                ATOM
            }
            _ if has(Class::Punctuation)
                && outer.iter().any(|item| matches!(item, Cutout::Space)) =>
            {
                BINDER
            }
            _ if has(Class::Relation) => RELATION,
            _ if has(Class::Operator) || outer.iter().skip(1).any(|item| item.is_word()) => PHRASE,
            [
                Cutout::Hole(_),
                Cutout::Space,
                Cutout::Literal(..),
                ..,
                Cutout::Space,
                Cutout::Hole(_),
            ] => RELATION,
            [.., Cutout::Hole(_)] => APPLICATION,
            _ if outer.iter().any(|item| matches!(item, Cutout::Space)) => APPLICATION,
            _ => CALL,
        }
    }

    /// The loosest level that the hole at `index` admits, of an operand that groups in its `own` way.
    fn admits(&self, index: usize, own: Associativity) -> Tightness {
        let is_solid = |item: &&Cutout| !matches!(item, Cutout::Space | Cutout::Script(..));
        let before = self.items[..index].iter().rev().find(is_solid);
        let after = self.items[index + 1..].iter().find(|item| !matches!(item, Cutout::Space));
        let starts = before.is_some_and(|before| std::ptr::eq(before, &self.items[0]));
        let left = before.map_or(0, |item| match item.class() {
            Some(Class::Open | Class::Punctuation) => 0,
            Some(Class::Relation) => PHRASE,
            Some(Class::Operator) => APPLICATION,
            _ if item.is_word() && !starts => PHRASE,
            _ => ATOM,
        });
        let right = after.map_or(0, |item| match item.class() {
            Some(Class::Close) => 0,
            Some(Class::Punctuation) if matches!(item, Cutout::Literal(text, _) if text != ".") => {
                0
            }
            Some(Class::Relation) => PHRASE,
            Some(Class::Operator) => APPLICATION,
            _ if item.is_word() => PHRASE,
            _ if matches!(item, Cutout::Script(..)) => ATOM,
            _ => CALL,
        });
        let Some(declared) = self.declared.filter(|_| before.is_none() || after.is_none()) else {
            return left.max(right);
        };
        let groups = match declared.associativity {
            Associativity::Left => {
                before.is_none() && (own == Associativity::Left || self.level() >= APPLICATION)
            }
            Associativity::Right => {
                after.is_none() && matches!(own, Associativity::Right | Associativity::Prefix)
            }
            Associativity::Prefix => after.is_none(),
            Associativity::None => false,
        };
        let level = (self.level() + Tightness::from(!groups)).min(ATOM);
        if left == ATOM && level >= APPLICATION { ATOM } else { level }
    }

    /// The template filled with `operands`, with its own symbols leading to `id`.
    pub fn apply(&self, operands: &[Fragment], id: DefinitionId) -> Fragment {
        self.apply_with(operands, id, &|arrow| arrow)
    }

    /// The same, where `decorate` may put a label or a star on the arrow.
    pub fn apply_with(
        &self,
        operands: &[Fragment],
        id: DefinitionId,
        decorate: &dyn Fn(Math) -> Math,
    ) -> Fragment {
        let (mark, missing) = (Mark::Definition(id), Fragment::wildcard());
        let operand = |index: usize| operands.get(index).unwrap_or(&missing);
        if let [Cutout::Hole(only)] = self.items.as_slice() {
            return Fragment {
                math: decorate(operand(*only).math.marked_if_simple(&mark)),
                ..operand(*only).clone()
            };
        }
        let (arrow, named) = (self.arrow(), self.head() > 0);
        let mut rows = Rows::new();
        for (index, item) in self.items.iter().enumerate() {
            match item {
                Cutout::Space
                    if matches!(self.items[index + 1..], [Cutout::Hole(_), ..])
                        && self.admits(index + 1, Associativity::None) == ATOM =>
                {
                    rows.push(Math::fill(THIN + 0.05))
                }
                Cutout::Space => rows.space(),
                Cutout::Literal(text, math) => {
                    // Brackets and commas lead to the definition only where no other symbol can.
                    let minor = matches!(
                        item.class(),
                        Some(Class::Open | Class::Close | Class::Punctuation)
                    );
                    let math = if minor && (named || arrow.is_some()) {
                        math.clone()
                    } else {
                        math.marked(&mark)
                    };
                    rows.sign(text, if arrow == Some(index) { decorate(math) } else { math });
                }
                Cutout::Script(lower, content) => {
                    let script =
                        content.clone().unwrap_or_else(|index| operand(index).math.clone());
                    rows.amend(|base| if *lower { base.sub(script) } else { base.sup(script) });
                }
                Cutout::Hole(hole) => {
                    match index.checked_sub(1).map(|before| &self.items[before]) {
                        Some(before) if before.class() == Some(Class::Close) => {
                            rows.push(Math::fill(0.1))
                        }
                        Some(Cutout::Hole(_) | Cutout::Script(..)) => rows.push(Math::fill(THIN)),
                        Some(before) if before.is_word() => rows.push(Math::space(THIN)),
                        _ => {}
                    }
                    rows.push(self.filled(index, operand(*hole)));
                }
            }
        }
        let math = if arrow.is_some() { rows.finish() } else { decorate(rows.finish()) };
        let curried = matches!(self.items.last(), Some(Cutout::Literal(text, _)) if text == "⟧");
        let level = self.level();
        let juxtaposes = level >= APPLICATION && (curried || level == APPLICATION);
        let look = if juxtaposes { Look::Denotation } else { Look::Plain };
        let groups = self.declared.map_or(Associativity::None, |own| own.associativity);
        let is_comma = |(depth, item): (usize, &Cutout)| {
            depth == 0 && matches!(item, Cutout::Literal(text, _) if text == ",")
        };
        Fragment {
            groups,
            has_comma: self.depths().any(is_comma),
            look,
            ..Fragment::new(math, level)
        }
    }

    /// An operand as it stands in the hole at `index`.
    fn filled(&self, index: usize, operand: &Fragment) -> Math {
        fn text<'a>(mut items: impl Iterator<Item = &'a Cutout>) -> &'a str {
            if let Some(Cutout::Literal(text, _)) =
                items.find(|item| !matches!(item, Cutout::Space))
            {
                text
            } else {
                ""
            }
        }
        match (
            text(self.items[..index].iter().rev()),
            &operand.look,
            text(self.items[index + 1..].iter()),
        ) {
            ("(", Look::Tuple(parts), ")") if parts.len() > 1 => {
                commas(parts.iter().map(Fragment::among_commas))
            }
            (",", ..) | (.., ",") if operand.has_comma && self.declared.is_none() => {
                operand.among_commas()
            }
            // Nothing could be taken for a part of what stands before a turnstile.
            ("", _, "⊢") if index == 0 && operand.has_comma => operand.math.clone(),
            // The template's colon must not be taken for that of a list.
            (":", ..) | (.., ":") if operand.level == CONS => operand.at(ATOM),
            _ => operand.at(self.admits(index, operand.groups)),
        }
    }

    /// The same with a subscript that tells it from another: on its arrow, its name or its first sign if it has one.
    pub fn tagged(&self, tag: Math) -> Stencil {
        let is_sign = |(depth, item): (usize, &Cutout)| {
            depth == 0 && item.class().is_some_and(|own| own != Class::Open)
        };
        let mut items = self.items.clone();
        let at = self
            .arrow()
            .or_else(|| self.depths().position(is_sign))
            .map_or(items.len(), |at| at + 1);
        match items.get_mut(at) {
            Some(Cutout::Script(true, Ok(own))) => *own = commas([own.clone(), tag]),
            _ => items.insert(at, Cutout::Script(true, Ok(tag))),
        }
        Stencil { items, declared: self.declared }
    }

    /// Its text with a box for each hole and no spaces, and the operands in the holes.
    pub fn outline(&self) -> (String, Vec<usize>) {
        let (mut text, mut holes) = (String::new(), Vec::new());
        for item in &self.items {
            if let Cutout::Script(lower, _) = item {
                text.push(if *lower { '_' } else { '^' });
            }
            match item {
                Cutout::Literal(_, math) | Cutout::Script(_, Ok(math)) => text += &math.text(),
                Cutout::Hole(operand) | Cutout::Script(_, Err(operand)) => {
                    text.push('□');
                    holes.push(*operand);
                }
                Cutout::Space => {}
            }
        }
        (text, holes)
    }

    /// Whether a signature can name it: by the word at its front, or by the sign between its two operands.
    pub fn has_symbol(&self) -> bool {
        let in_sign =
            |item: &Cutout| matches!(item, Cutout::Literal(..) | Cutout::Script(_, Ok(_)));
        match &self.items[..] {
            [Cutout::Hole(_), Cutout::Space, sign @ .., Cutout::Space, Cutout::Hole(_)] => {
                sign.iter().all(in_sign)
            }
            [Cutout::Literal(..), Cutout::Hole(_), Cutout::Literal(..), ..] => {
                self.level() >= APPLICATION
            }
            _ => self.is_named(),
        }
    }

    /// Whether an operand is a script on the name at its front.
    pub fn is_indexed(&self) -> bool {
        self.items[..self.head()].iter().any(|item| matches!(item, Cutout::Script(_, Err(_))))
    }

    fn is_named(&self) -> bool {
        self.head() > 0 && self.level() >= APPLICATION
    }

    /// Where the sign of a relation is: its last arrow, or else its last sign of any kind, outside brackets.
    fn arrow(&self) -> Option<usize> {
        let signs = self
            .depths()
            .enumerate()
            .filter(|(_, (depth, item))| *depth == 0 && item.class() == Some(Class::Relation));
        let is_arrow =
            |item: &Cutout| matches!(item, Cutout::Literal(text, _) if text.starts_with(is_arrow));
        signs.max_by_key(|(_, (_, item))| is_arrow(item)).map(|(index, _)| index)
    }

    /// How many items the name at its front has.
    fn head(&self) -> usize {
        let in_name = |item: &&Cutout| {
            item.class() == Some(Class::Ordinary) || matches!(item, Cutout::Script(..))
        };
        self.items.iter().take_while(in_name).count()
    }

    /// What the function is called in its signature: its name, or else the whole template with dots for holes.
    pub fn symbol(&self, id: DefinitionId) -> Math {
        let named = self.is_named();
        let mut items = self.items[..if named { self.head() } else { self.items.len() }].to_vec();
        items.retain(|item| !named || !matches!(item, Cutout::Script(_, Err(_))));
        let holes = items.iter().filter_map(|item| match item {
            Cutout::Hole(operand) | Cutout::Script(_, Err(operand)) => Some(operand + 1),
            _ => None,
        });
        let dots = vec![Fragment::atom(symbol("⋅")); holes.max().unwrap_or(0)];
        let term = Stencil { items, declared: None }.apply(&dots, id);
        if named { term.math } else { term.at(APPLICATION) }
    }

    /// The operands in the order shown. Those in one group are a product, and the groups are curried.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let curried = self.head() > 0
            || matches!(&self.items[..], [Cutout::Literal(text, _), ..] if text == "⟦");
        let curried = curried && self.level() >= APPLICATION;
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut joined = false;
        for (depth, item) in self.depths() {
            let (Cutout::Hole(operand) | Cutout::Script(_, Err(operand))) = item else {
                joined &= !curried || depth > 0;
                continue;
            };
            let seen = groups.iter().flatten().any(|seen| seen == operand);
            match groups.last_mut() {
                _ if seen => {}
                Some(group) if joined => group.push(*operand),
                _ => groups.push(vec![*operand]),
            }
            joined = !curried || depth > 0;
        }
        groups
    }
}
