//! Sequences: lists under a bar, their items, and what is repeated for each value of an index.

use std::rc::Rc;

use strachey_calculus::{Head, Indexed, Local, Matcher, Pattern, Segment, Type, Uses, Variable};
use strachey_math::symbols::{THICK, WORD, fenced, infix, roman, symbol, variable, variable_at};
use strachey_math::{Math, Style, row};

use crate::barring::barred;
use crate::fragment::{BINDER, CALL, Fragment, Look, RELATION, hinted};
use crate::letters::{singular, stem};
use crate::patterns::{Blanks, Manner};
use crate::setter::Setter;
use crate::stock::Stock;

/// How one rule shows its sequences.
pub struct Sequences {
    /// The indices that are left out.
    barred: Vec<Variable>,
    /// The symbols of the others.
    pub shown: Vec<Math>,
    /// The variables that have a bar whatever they are called.
    pub lists: Vec<Variable>,
    /// The indices that the pattern in hand stands under.
    pub open: Vec<Variable>,
}

impl Sequences {
    pub fn new(stock: &Stock, locals: &[Local], uses: &Uses) -> Sequences {
        let barred = barred(stock, locals, &uses.repeated);
        let indices =
            uses.repeated.iter().map(|own| own.0.index).filter(|own| !barred.contains(own));
        let shown = indices.map(|own| variable(&locals[own.0].name)).collect();
        // A letter such as Γ says by itself that it is a list.
        let is_bare = |own: &Variable| {
            !stock.has_alias(&stem(&variable(&locals[own.0].name)), &locals[own.0].ty)
        };
        let runs = uses.runs.iter().flat_map(|own| own.variables()).filter(is_bare);
        let lists =
            uses.repeated.iter().flat_map(|own| own.0.lists.iter().copied()).chain(runs).collect();
        Sequences { barred, shown, lists, open: Vec::new() }
    }

    pub fn is_barred(&self, index: Variable) -> bool {
        self.barred.contains(&index)
    }
}

/// A variable by its parts.
#[derive(Clone)]
pub struct Spelt {
    pub name: String,
    pub bars: usize,
    pub indices: Vec<Math>,
}

impl Spelt {
    pub fn plain(name: &str) -> Spelt {
        Spelt { name: name.to_owned(), bars: 0, indices: Vec::new() }
    }

    pub fn math(&self) -> Math {
        variable_at(&self.name, self.bars, &self.indices)
    }

    /// Its item at an index.
    pub fn at(mut self, index: Math) -> Spelt {
        self.indices.push(index);
        Spelt { bars: self.bars.saturating_sub(1), ..self }
    }
}

impl Fragment {
    /// The list of the items that this stands for.
    pub fn sequence(self) -> Fragment {
        self.clone().looking(Look::Sequence(Rc::new(self)))
    }

    /// This as one item among others. A sequence gets brackets, or it would seem to be several.
    pub fn item(self) -> Fragment {
        if matches!(self.look, Look::Sequence(_)) {
            Fragment::within("[", &self, "]")
        } else {
            self
        }
    }

    /// The items of this list, among others.
    pub fn run(&self) -> Fragment {
        let items = match &self.look {
            Look::Sequence(items) => items.clone(),
            Look::Wildcard => Rc::new(Fragment::atom(hinted(symbol("…"), "any number of items"))),
            _ => Rc::new(Fragment::atom(row![
                self.at(CALL),
                hinted(symbol("…"), "all the items of this list")
            ])),
        };
        Fragment::clone(&items).looking(Look::Run(items))
    }
}

impl Setter<'_> {
    /// How a variable with a name is written where it stands under no index.
    pub fn spelt(&self, of: Option<Variable>, name: &str, ty: &Type) -> Spelt {
        match self.signs.spelt(name, ty) {
            Spelt { bars: 0, .. } if of.is_some_and(|own| self.sequences.lists.contains(&own)) => {
                let word =
                    singular(name, 1).filter(|own| !own.contains('s') || !name.contains("ss"));
                Spelt { bars: 1, ..Spelt::plain(word.as_deref().unwrap_or(name)) }
            }
            spelt => spelt,
        }
    }

    pub fn index(&self, index: Variable) -> Math {
        variable(&self.locals[index.0].name)
    }

    /// The item of a list at an index, as the rule shows it.
    pub fn item_at(&self, list: Spelt, index: Variable) -> Spelt {
        if self.sequences.is_barred(index) { list } else { list.at(self.index(index)) }
    }

    /// The parts of a variable that is in scope, unless it is shown as what it stands for.
    pub fn parts(&self, variable: Variable) -> Option<Spelt> {
        match self.locals[variable.0].item_of {
            Some((list, index)) => Some(self.item_at(self.parts(list)?, index)),
            None => {
                self.bound.iter().rev().find(|own| own.variable == Some(variable))?.spelt.clone()
            }
        }
    }

    pub fn fragment(&self, spelt: &Spelt, ty: &Type) -> Fragment {
        let shown = Fragment::atom(spelt.math());
        if spelt.bars > 0 && self.program.unfold(ty).head == Head::List {
            shown.sequence()
        } else {
            shown
        }
    }

    /// Whether a variable must keep a symbol, as a list with items or as one of those.
    pub fn is_in_sequence(&self, variable: Variable) -> bool {
        self.sequences.lists.contains(&variable) || self.locals[variable.0].item_of.is_some()
    }

    /// Typesets what stands under an index. The variables that it binds differ from item to item.
    pub fn under<T>(&mut self, indexed: &Indexed, work: impl FnOnce(&mut Self) -> T) -> T {
        indexed.lists.iter().for_each(|list| drop(self.bind(*list)));
        self.sequences.open.push(indexed.index);
        let result = work(self);
        self.sequences.open.pop();
        result
    }

    /// The list with such an item for each value of an index.
    pub fn repeated(&self, item: Fragment, index: Variable) -> Fragment {
        if self.sequences.is_barred(index) {
            return item.sequence();
        }
        let (item, index) =
            (item.item().math, hinted(self.index(index), "for each value of this index"));
        let broken = fenced("(", item.clone(), ")").sup(index.clone());
        Fragment::atom(item.overbarred().sup(index).or(broken)).sequence()
    }

    /// That some claims hold for each value of an index.
    pub fn for_each(&self, claims: Vec<Fragment>, index: Variable) -> Vec<Fragment> {
        if self.sequences.is_barred(index) || claims.is_empty() {
            return claims;
        }
        let and = |claim: &Fragment| {
            [Math::gap(2.0 * WORD), roman("and"), Math::space(2.0 * WORD), claim.at(BINDER + 1)]
        };
        let all = match &claims[..] {
            [only] => only.math.clone(),
            _ => Math::row(claims.iter().flat_map(and).skip(3).collect()).aligned(0.0),
        };
        let lead = row![roman("for each"), Math::space(WORD), self.index(index), symbol(",")];
        vec![Fragment::new(row![lead, all.hung(1.5 * WORD)], BINDER)]
    }

    /// How many values an index has, if one of its lists is at hand to say so.
    pub fn length(&mut self, indexed: &Indexed) -> Option<Math> {
        Some(Fragment::within("|", &self.bind(*indexed.lists.first()?), "|").math)
    }

    /// `1 ≤ i ≤ |x̄|`
    pub fn positions(&mut self, indexed: &Indexed) -> Fragment {
        let index = self.index(indexed.index);
        let Some(length) = self.length(indexed) else { return Fragment::atom(index) };
        let below = |left, right| infix(left, symbol("≤"), THICK, right);
        Fragment::new(below(below(Math::atom(Style::Number, "1"), index), length), RELATION)
    }

    pub fn split(&mut self, segments: &[Segment], manner: Manner) -> Fragment {
        let segment = |segment: &Segment| match segment {
            Segment::Item(own) => self.pattern(own, manner),
            Segment::Run(own) => self.pattern(own, manner).run(),
            Segment::Each(indexed, own) => self.each_item(indexed, own, manner).run(),
        };
        let items = segments.iter().map(segment).collect();
        self.list(items, None)
    }

    fn each_item(&mut self, indexed: &Indexed, item: &Pattern, manner: Manner) -> Fragment {
        // A blank needs a letter to bear its bar.
        let is_named =
            self.sequences.is_barred(indexed.index) || matches!(item.matcher, Matcher::Any);
        let manner = if is_named { Manner { blanks: Blanks::Named, ..manner } } else { manner };
        let before = self.unsaid.len();
        let shown = self.under(indexed, |this| this.pattern(item, manner));
        let unsaid = self.unsaid.split_off(before);
        self.unsaid.extend(self.for_each(unsaid, indexed.index));
        self.repeated(shown, indexed.index)
    }
}
