//! Subsets and contexts, as `subsets!` declares them.
//!
//! A term remembers which subsets it is in, and which rules found nothing to do inside it. So a step looks only at the
//! nodes that the last one built, and takes time in proportion to the depth.

use super::binding::{self, Around, Atom, Binds, Names, Open};
use super::grammar::{Category, Sort};
use super::tree::shallow;
use super::{Phrase, Tree};
use crate::limits::guarded;
use crate::search::{Flow, Stop};
use crate::{Lift, List, Printer, Random, Term};
use std::any::TypeId;
use std::cell::Cell;
use std::cmp::Ordering;

/// Some phrases of a category.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a subset",
    label = "declare it in a `subsets!`, or if it is a context, write what fills its hole: `k: Eval[e]`"
)]
pub trait Subset: 'static {
    type Whole;
    /// Stops at the first alternative that matches.
    fn alternatives(whole: &Term<Self::Whole>) -> Flow;
}

/// A grammar of phrases with one hole.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a grammar of contexts",
    label = "declare it in a `subsets!`, with a `hole`"
)]
pub trait Contexts: From<Context<Self::Whole>> + 'static {
    type Whole: Phrase + Clone;
    type Hole: Phrase + Clone;
    fn alternatives(whole: &Term<Self::Whole>, way: &Way, walk: &mut Walk<Self::Hole>) -> Flow;
}

/// What has been found out about a term: a subset or a grammar of contexts, and a truth value or a pattern's site.
pub(crate) type Finding = (TypeId, usize);

pub fn is_member<S: Subset>(whole: &Term<S::Whole>) -> bool {
    let (known, subset) = (&whole.notes().findings, TypeId::of::<S>());
    if let Some((_, truth)) = known.borrow().iter().find(|(own, _)| *own == subset) {
        return *truth == 1;
    }
    let truth = guarded(|| S::alternatives(whole)).is_err();
    known.borrow_mut().push((subset, truth.into()));
    truth
}

#[derive(Clone, Copy)]
enum Turn {
    Field(&'static str),
    Item(usize),
}

/// The way from a phrase's root to a hole, last turn first, and the names that are bound along it.
#[derive(Clone, Default)]
pub struct Way {
    turns: List<Turn>,
    bound: List<Atom>,
}

impl Way {
    fn then(self, turn: Turn) -> Way {
        Way { turns: self.turns.push_front(turn), ..self }
    }

    pub fn item(self, at: usize) -> Way {
        self.then(Turn::Item(at))
    }
}

impl Around for Way {
    fn names(&self, names: &mut Names) {
        self.bound.iter().for_each(|atom| names.add(*atom));
    }
}

impl<T: Binds> Open<&T> {
    pub fn entered(self, mut way: Way, field: &'static str) -> Way {
        if self.0.binds() {
            let tree = shallow(self.0);
            let bound = tree.as_node().bound_in(tree.as_node().field(field));
            way.bound = bound.into_iter().fold(way.bound, List::push_front);
        }
        way.then(Turn::Field(field))
    }
}

pub trait Unscoped: Sized {
    #[inline]
    fn entered(self, way: Way, field: &'static str) -> Way {
        way.then(Turn::Field(field))
    }
}

impl<T> Unscoped for Open<T> {}

/// A search for the ways to split a phrase into a context and what fills its hole.
pub struct Walk<'a, H> {
    /// The pattern that searches, and how often it has found something that may be of use.
    memory: Option<(&'static u8, &'a Cell<usize>)>,
    visit: &'a mut dyn FnMut(&Term<H>, &Way) -> Flow,
}

impl<H> Walk<'_, H> {
    pub fn hole(&mut self, focus: &Term<H>, way: &Way) -> Flow {
        (self.visit)(focus, way)
    }

    /// Goes on in a part of the phrase, by a grammar.
    pub fn descend<G: Contexts<Hole = H>>(&mut self, whole: &Term<G::Whole>, way: &Way) -> Flow {
        let Some((site, found)) = self.memory else {
            return guarded(|| G::alternatives(whole, way, self));
        };
        let (known, barren, before) = (
            &whole.notes().findings,
            (TypeId::of::<G>(), std::ptr::from_ref(site).addr()),
            found.get(),
        );
        if !known.borrow().contains(&barren) {
            guarded(|| G::alternatives(whole, way, self))?;
            known.borrow_mut().extend((found.get() == before).then_some(barren));
        }
        Ok(())
    }
}

/// Visits each way to split a phrase, in the order of the alternatives.
pub fn decompose<G: Contexts>(
    whole: &Term<G::Whole>,
    way: &Way,
    memory: Option<(&'static u8, &Cell<usize>)>,
    visit: &mut dyn FnMut(&Term<G::Hole>, &Way) -> Flow,
) -> Flow {
    Walk { memory, visit }.descend::<G>(whole, way)
}

/// The context and the focus of one such way. Binders around the hole are renamed if they clash.
pub fn split<G: Contexts>(
    whole: &Term<G::Whole>,
    focus: &Term<G::Hole>,
    way: &Way,
    around: &dyn Around,
) -> (G, Term<G::Hole>, Way) {
    let mut context = Context { whole: whole.clone(), turns: way.turns.clone() };
    let mut names = Names::default();
    if !way.bound.is_empty() {
        around.names(&mut names);
    }
    if !way.bound.iter().any(|atom| names.has(atom)) {
        return (context.into(), focus.clone(), way.clone());
    }
    let (mut bound, mut focus) = (Vec::new(), focus.clone());
    let mut open = |node: &super::tree::Compound, field| {
        let (new, names) = binding::opened(node, field, &(around, &bound));
        bound.extend(names);
        new
    };
    let tree = context.along(&mut open, &mut |found| {
        focus = Phrase::from_tree(found);
        found.clone()
    });
    context.whole = Phrase::from_tree(&tree);
    (context.into(), focus, Way { turns: way.turns.clone(), bound: bound.into_iter().collect() })
}

/// A phrase with a hole. What lies at the end of the turns is no part of it.
#[derive(Clone)]
pub struct Context<W> {
    whole: Term<W>,
    turns: List<Turn>,
}

type Opener<'a> = &'a mut dyn FnMut(&super::tree::Compound, &'static str) -> Option<Tree>;

/// The hole in a context's tree. It keeps what was there, so that the tree can be made a phrase again.
static HOLE: Category = Category::unwritten("hole", &[], |_, out| _ = out.symbol("□"));

impl<W: Phrase> Context<W> {
    /// The phrase with what `fill` makes of the focus.
    fn along(&self, open: Opener, fill: &mut dyn FnMut(&Tree) -> Tree) -> Tree {
        let mut turns: Vec<Turn> = self.turns.iter().copied().collect();
        let (mut tree, mut above) = (shallow(&self.whole), Vec::with_capacity(turns.len()));
        while let Some(turn) = turns.pop() {
            crate::limits::step();
            let mut outer = tree.opened().clone();
            let at = match (&outer, turn) {
                (Tree::Node(node, place), Turn::Field(field)) => {
                    let at = node.field(field);
                    outer = open(node, field).map_or(outer.clone(), |new| new.at(*place));
                    at
                }
                (_, Turn::Item(at)) => at,
                // `Some(…)`
                _ => 0,
            };
            tree = outer.inside()[at].clone();
            above.push((outer, at));
        }
        above.into_iter().rfold(fill(&tree), |inner, (outer, at)| outer.with(at, inner))
    }

    /// The phrase with something in its hole. Binders around the hole capture its names.
    pub fn plug<H: Phrase>(&self, focus: impl Lift<Term<H>>) -> Term<W> {
        let focus = shallow(&focus.lift());
        Phrase::from_tree(&self.along(&mut |_, _| None, &mut |_| focus.clone()))
    }

    pub fn to_tree(&self, category: &'static Category) -> Tree {
        Tree::node(category, 0, vec![self.with_hole()])
    }

    fn with_hole(&self) -> Tree {
        self.along(&mut |_, _| None, &mut |focus| Tree::opaque(&HOLE, focus.clone()))
    }

    pub fn from_tree(tree: &Tree) -> Self {
        let mut turns = Vec::new();
        let whole = &tree.as_node().children[0];
        let whole =
            Phrase::from_tree(&without_hole(whole, &mut turns).unwrap_or_else(|| whole.clone()));
        Context { whole, turns: turns.into_iter().collect() }
    }

    pub fn show(&self, out: &mut Printer) {
        super::printer::print(&binding::restored(&self.with_hole()).expanded(), out);
    }
}

/// The tree with what was in its hole, if it has one. A term that is not opened has none, and a context inside has its own.
fn without_hole(tree: &Tree, turns: &mut Vec<Turn>) -> Option<Tree> {
    match tree {
        Tree::Opaque(category, ..) if **category == HOLE => return Some(tree.as_opaque()),
        Tree::Node(node, _) if node.category.parser.is_some() => return None,
        _ => {}
    }
    let (at, inner) = guarded(|| {
        tree.inside()
            .iter()
            .enumerate()
            .find_map(|(at, part)| Some((at, without_hole(part, turns)?)))
    })?;
    turns.push(if let Tree::Node(node, _) = tree {
        Turn::Field(node.form().fields[at].name)
    } else {
        Turn::Item(at)
    });
    Some(tree.with(at, inner))
}

impl<W: Phrase> Ord for Context<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        binding::order(&self.with_hole(), &other.with_hole())
    }
}

impl<W: Phrase> PartialOrd for Context<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: Phrase> PartialEq for Context<W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<W: Phrase> Eq for Context<W> {}

impl<W: Phrase> std::hash::Hash for Context<W> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        binding::digest(&self.with_hole(), state);
    }
}

/// Phrases drawn in search of a member or a context, before the case is given up.
const TRIES: usize = 200;

fn sought<W: Phrase, T>(
    random: &mut Random,
    find: impl Fn(&mut Random, &Term<W>) -> Option<T>,
) -> T {
    for _ in 0..TRIES {
        let whole = random.any();
        if let Some(found) = find(random, &whole) {
            return found;
        }
    }
    crate::assume(false);
    unreachable!("a false assumption ends its case")
}

/// A random member of a subset: the outermost in a random phrase.
pub fn draw_member<S: Subset<Whole: Phrase>>(random: &mut Random) -> Term<S::Whole> {
    fn find<S: Subset<Whole: Phrase>>(tree: &Tree) -> Option<Term<S::Whole>> {
        let is_own = matches!(tree.opened(), Tree::Node(node, _) if Sort::Category(node.category) == S::Whole::sort());
        let own = is_own.then(|| Phrase::from_tree(tree)).filter(is_member::<S>);
        own.or_else(|| guarded(|| tree.opened().inside().iter().find_map(find::<S>)))
    }
    sought(random, |_, whole: &Term<S::Whole>| find::<S>(&shallow(whole)))
}

/// A random context: one of the ways to split a random phrase.
pub fn draw_context<G: Contexts>(random: &mut Random) -> G {
    sought(random, |random, whole: &Term<G::Whole>| {
        let mut ways = Vec::new();
        let _: Result<(), Stop> = decompose::<G>(whole, &Way::default(), None, &mut |_, way| {
            ways.push(way.turns.clone());
            Ok(())
        });
        (!ways.is_empty())
            .then(|| Context { whole: whole.clone(), turns: random.pick(&ways) }.into())
    })
}
