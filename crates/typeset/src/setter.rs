//! The state of typesetting one clause or rule: its variables, and the blocks that its parts stand in.

use strachey_calculus::{Exit, Local, Program, Site, Type, Uses, Variable};
use strachey_chapters::Chapter;
use strachey_math::symbols::{fenced, running};
use strachey_math::{DefinitionId, Equation, Mark, Math, Part, Style};

use crate::fragment::Fragment;
use crate::sequences::{Sequences, Spelt};
use crate::signs::Signs;

/// Something to show at a site.
pub struct Placed {
    pub site: Site,
    pub of: Option<DefinitionId>,
    pub shown: Showing,
}

pub enum Showing {
    Part(Part),
    /// The title, whether it is declared false, and the statement.
    Proposition(String, bool, Math),
    /// The Rust from the site to this line.
    Rust(u32),
}

/// A variable in scope.
pub struct Bound {
    /// There is none for one that is made up here.
    pub variable: Option<Variable>,
    /// The symbol that it takes up. There is none if it is shown as what it stands for.
    pub symbol: Option<String>,
    pub shown: Fragment,
    /// The parts of what is shown, if it has a symbol.
    pub spelt: Option<Spelt>,
    /// Whether a negated premise binds it, and so denies all its values.
    pub is_denied: bool,
}

pub struct Setter<'a> {
    pub signs: &'a Signs<'a>,
    pub program: &'a Program,
    pub chapter: &'a Chapter,
    pub locals: &'a [Local],
    /// How many of those are a function's parameters.
    pub parameters: usize,
    pub bound: Vec<Bound>,
    /// The symbols of the functions and constants in the formula, which no variable may have.
    reserved: Vec<String>,
    /// Those of the author's variables, which one that is made up or primed must avoid.
    pub written: Vec<String>,
    pub sequences: Sequences,
    /// In a grammar, the metavariables that have been seen to recur. Only these are numbered.
    pub recurring: Option<Vec<String>>,
    /// The variables whose type a reader has been able to see.
    pub evident: Vec<Variable>,
    /// The conditions that patterns have left to be said beside them.
    pub unsaid: Vec<Fragment>,
    /// How many marks that take in a ⊥ are open, and how many were where each exit began.
    pub catching: usize,
    pub exits: Vec<(Exit, usize)>,
    /// Whether the formula is a function's, where ⊥ may be a result.
    pub may_fail: bool,
    /// The block that the formula in hand is shown in.
    pub block: usize,
    /// The blocks that wait for a part which stands elsewhere, each with what follows that part.
    pub suspended: Vec<(usize, Option<Fragment>)>,
    /// The parts that stand in other blocks.
    pub apart: Vec<(Site, Part)>,
}

pub fn chunk_name(name: &str) -> Math {
    fenced("⟨", running(Style::Roman, name).marked(&Mark::Chunk(name.into())), "⟩")
}

impl<'a> Setter<'a> {
    pub fn new(
        signs: &'a Signs<'a>,
        chapter: &'a Chapter,
        site: Site,
        locals: &'a [Local],
        parameters: usize,
        uses: Uses,
    ) -> Setter<'a> {
        let program = signs.program;
        let sequences = Sequences::new(signs.stock, locals, &uses);
        let mut used = uses.named;
        used.extend(uses.judged.into_iter().filter(|id| signs.stencil(*id).is_none()));
        used.sort_unstable();
        used.dedup();
        // Constructors have their own font, and an operand as a script makes another symbol of a letter.
        used.retain(|id| {
            program.constructor(*id).is_none()
                && !signs.stencil(*id).is_some_and(|own| own.is_indexed())
        });
        let reserved = used.into_iter().map(|id| signs.symbol(id)).chain(sequences.shown.clone());
        let mut setter = Setter {
            signs,
            program,
            chapter,
            locals,
            parameters,
            bound: Vec::new(),
            reserved: reserved.map(|own| own.text()).collect(),
            written: Vec::new(),
            sequences,
            recurring: None,
            evident: Vec::new(),
            unsaid: Vec::new(),
            catching: 0,
            exits: Vec::new(),
            may_fail: true,
            block: site.block,
            suspended: Vec::new(),
            apart: Vec::new(),
        };
        let named = locals
            .iter()
            .enumerate()
            .skip(parameters)
            .filter(|(_, own)| !own.name.is_empty() && own.item_of.is_none());
        setter.written = named
            .map(|(at, own)| setter.spelt(Some(Variable(at)), &own.name, &own.ty).math().text())
            .collect();
        setter
    }

    /// Runs `work`, and then forgets the variables that it bound.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (bound, evident) = (self.bound.len(), self.evident.len());
        let result = work(self);
        self.bound.truncate(bound);
        self.evident.truncate(evident);
        result
    }

    pub fn shown(&self, variable: Variable) -> Option<&Fragment> {
        self.bound.iter().rev().find(|own| own.variable == Some(variable)).map(|own| &own.shown)
    }

    /// The symbols that have been bound since there were so many variables.
    pub fn bound_since(&self, count: usize) -> Vec<Math> {
        self.bound[count..]
            .iter()
            .filter(|own| own.symbol.is_some())
            .map(|own| own.shown.math.clone())
            .collect()
    }

    /// Takes up the first of some names whose symbol is free. Only the author's `own` may be one that is written.
    fn take(
        &mut self,
        of: Option<Variable>,
        ty: &Type,
        own: bool,
        names: impl Iterator<Item = String>,
    ) -> Fragment {
        for (attempt, name) in names.enumerate() {
            // Under an index, a variable takes up the symbol of the list that it would be an item of.
            let mut whole = self.spelt(of, &name, ty);
            whole.bars += self.sequences.open.len();
            let symbol = whole.math().text();
            let is_written = |index: &Math| {
                self.written.contains(&whole.clone().at(index.clone()).math().text())
            };
            let is_taken = self.reserved.contains(&symbol)
                || self.signs.constants.contains(&symbol)
                || self.bound.iter().any(|other| other.symbol.as_ref() == Some(&symbol))
                || (attempt > 0 || !own) && self.written.contains(&symbol)
                || whole.bars > 0 && self.sequences.shown.iter().any(is_written);
            if !is_taken {
                let spelt =
                    self.sequences.open.iter().fold(whole, |own, index| self.item_at(own, *index));
                let shown = self.fragment(&spelt, ty);
                self.bound.push(Bound {
                    variable: of,
                    symbol: Some(symbol),
                    shown: shown.clone(),
                    spelt: Some(spelt),
                    is_denied: false,
                });
                return shown;
            }
        }
        Fragment::wildcard()
    }

    /// A variable as near to a name as is free: with primes, and then with numbers.
    pub fn primed(&mut self, of: Option<Variable>, name: &str, ty: &Type) -> Fragment {
        let primes = (0..4).map(|count| name.to_owned() + &"_".repeat(count));
        let numbers = (4..).map(|number| format!("{}{number}", name.trim_end_matches('_')));
        self.take(of, ty, of.is_some(), primes.chain(numbers))
    }

    /// Brings a variable into scope, unless it is there.
    pub fn bind(&mut self, variable: Variable) -> Fragment {
        let Local { name, ty, item_of } = &self.locals[variable.0];
        if let Some((list, index)) = *item_of {
            let list = self.bind(list);
            return self.parts(variable).map_or_else(
                || list.subscripted(self.index(index)),
                |own| self.fragment(&own, ty),
            );
        }
        match (self.shown(variable), name.trim_start_matches('_')) {
            (Some(shown), _) => shown.clone(),
            (None, "" | "self") => self.made_up(Some(variable), ty, None),
            (None, name) => self.primed(Some(variable), name, ty),
        }
    }

    /// Makes a variable stand for a fragment, which is shown in its place.
    pub fn alias(&mut self, variable: Variable, shown: Fragment) {
        self.bound.push(Bound {
            variable: Some(variable),
            symbol: None,
            shown,
            spelt: None,
            is_denied: false,
        });
    }

    /// A variable that the author has not named, with the number of its place in a form if that is free.
    pub fn made_up(&mut self, of: Option<Variable>, ty: &Type, place: Option<usize>) -> Fragment {
        let stem = self.signs.stock.metavariable(ty);
        let numbered = |number: usize| format!("{stem}{number}");
        let place = place.filter(|_| self.recurring.is_none());
        // Beside the author's a₁, a made-up variable is a₂ and not a.
        let is_numbered = place.is_some()
            || self.recurring.as_ref().is_some_and(|all| all.contains(&stem))
            || (1..3).any(|number| {
                self.written.contains(&self.spelt(of, &numbered(number), ty).math().text())
            });
        let plain = match self.program.sort(ty).map(|id| self.signs.stock.letters(id)) {
            Some(letters @ [_, _, ..]) => letters.to_vec(),
            _ => Vec::from_iter((!is_numbered).then(|| stem.clone())),
        };
        let numbered = place.into_iter().chain(1..).map(numbered);
        let shown = self.take(of, ty, false, plain.into_iter().chain(numbered));
        if let Some(all) = &mut self.recurring
            && shown.math.text().contains('₁')
        {
            all.push(stem);
        }
        shown
    }

    /// Typesets what a mark will take the ⊥ of.
    pub fn caught<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.catching += 1;
        let result = work(self);
        self.catching -= 1;
        result
    }

    /// Typesets what a strict use may leave.
    pub fn left_by<T>(&mut self, exit: Exit, work: impl FnOnce(&mut Self) -> T) -> T {
        self.exits.push((exit, self.catching));
        let result = self.nested(work);
        self.exits.pop();
        result
    }

    /// Whether a reader would take a ⊥ to stop short of an exit.
    pub fn seems_caught(&self, exit: Exit) -> bool {
        self.catching > self.exits.iter().rev().find(|own| own.0 == exit).map_or(0, |own| own.1)
    }

    /// `⟨name⟩`, if the block is a chunk's.
    pub fn chunk(&self, block: usize) -> Option<Math> {
        self.chapter.blocks.get(block)?.flags.chunk.as_deref().map(chunk_name)
    }

    /// Shows a part in the block where it stands, after the name of its chunk or after dots.
    pub fn show_apart(&mut self, site: Site, math: Math) {
        let equation = match self.chunk(site.block) {
            Some(name) => Equation::new(name, "≡", math),
            None => Equation::new(Math::default(), "⋯", math),
        };
        self.apart.push((site, Part::Equations(vec![equation])));
    }
}
