//! The tree of mathematics. Each node knows its width on one line.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::atom::{Atom, DefinitionId, Mark, Style};
use crate::metrics::{self, SCRIPT, SMALL};

/// A piece of mathematics, cheap to clone.
#[derive(Clone, Debug)]
pub struct Math(Arc<Measured>);

#[derive(Debug)]
struct Measured {
    shape: Layout,
    width: f32,
    /// The width up to the first place where a line may end, or NaN.
    head: f32,
    forced: bool,
    /// How many lines beyond one it takes up when it is not broken.
    extra_lines: u16,
    /// The longest way down to a leaf, as far as a byte counts.
    depth: u8,
    digest: u32,
}

// A large book holds millions of nodes. With its two counts, one fills a cache line.
const _: () = assert!(size_of::<Measured>() <= 48);

/// Only nodes as shallow as this are shared. Deeper ones seldom recur, and take stack to drop.
const SHARED_DEPTH: u8 = 6;
const RECENT_NODES: usize = 2048;

thread_local! {
    /// Nodes that lately became parts of others, by their digests. A book says the same small things again and again.
    static RECENT: RefCell<Vec<Option<Math>>> = RefCell::new(vec![None; RECENT_NODES]);
    static SHARING: Cell<bool> = const { Cell::new(true) };
}

/// Does work whose nodes are soon dropped, and so are not worth the time to share.
pub(crate) fn unshared<T>(work: impl FnOnce() -> T) -> T {
    let before = SHARING.replace(false);
    let result = work();
    SHARING.set(before);
    result
}

/// What a node is. The last four only guide line breaking.
#[derive(Debug, PartialEq)]
pub(crate) enum Layout {
    Atom(Atom),
    Space(f32),
    Row(Vec<Math>),
    Script {
        base: Math,
        sub: Option<Math>,
        sup: Option<Math>,
    },
    /// A label above an arrow.
    Over {
        base: Math,
        label: Math,
    },
    /// A box of exactly this width, which is how columns line up.
    Cell(f32, Math),
    Small(Math),
    /// A line over all of it, as over a sequence.
    Overbar(Math),
    /// Lines behind a tall brace.
    Brace(Vec<Math>),
    /// Brackets as tall as what they hold.
    Fence {
        open: char,
        body: Math,
        close: char,
    },
    /// Centred lines above and below a bar.
    Bar(Box<Stacked>),
    /// A space at which the line may end.
    Break(f32, When),
    /// New lines begin this far to the right of where the node does.
    Align(f32, Math),
    /// A space, and then a body that moves to the next line whole if that takes no more lines.
    Hang(f32, Math),
    /// The first if it fits on the line, and otherwise the second.
    Either(Math, Math),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Stacked {
    pub above: Vec<Math>,
    pub below: Vec<Math>,
}

/// One thing on a line, as the back ends see it.
#[derive(Clone, Copy)]
pub(crate) enum Seen<'a> {
    Atom(&'a Atom),
    Space(f32),
    /// A space at which running text may go on to the next line.
    Break(f32),
    /// A node with parts of its own, such as scripts or cases.
    Box(&'a Math),
}

/// When a break ends its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    /// If what follows does not fit.
    Needed,
    /// If its row does not fit, along with the row's other breaks.
    Together,
    Always,
}

/// The width of a tall brace and the space after it.
pub(crate) const BRACE: f32 = 1.1;
/// How far a bar reaches beyond its widest line, on both sides together.
pub(crate) const BAR_MARGIN: f32 = 0.3;
/// The space on either side of an overbar, which keeps it from running into the next.
pub(crate) const OVERBAR_MARGIN: f32 = 0.04;

/// Builds a row of anything that is or refers to [`Math`].
#[macro_export]
macro_rules! row {
    ($($item:expr),* $(,)?) => { $crate::Math::row(vec![$($crate::Math::from($item)),*]) };
}

impl From<&Math> for Math {
    fn from(math: &Math) -> Math {
        math.clone()
    }
}

impl PartialEq for Math {
    fn eq(&self, other: &Math) -> bool {
        self.is(other)
            || self.0.digest == other.0.digest && crate::deep(|| self.shape() == other.shape())
    }
}

impl Layout {
    /// A digest of what it holds beside its parts.
    fn own_digest(&self) -> u32 {
        let (own, when) = match self {
            Layout::Atom(atom) => {
                return FxBuildHasher.hash_one((&atom.text, atom.style as u8, &atom.mark)) as u32;
            }
            Layout::Break(width, when) => (*width, *when as u8),
            Layout::Space(width)
            | Layout::Cell(width, _)
            | Layout::Align(width, _)
            | Layout::Hang(width, _) => (*width, 0),
            _ => (0.0, 0),
        };
        FxBuildHasher.hash_one((std::mem::discriminant(self), own.to_bits(), when)) as u32
    }

    fn for_each_part(&mut self, mut visit: impl FnMut(&mut Math)) {
        match self {
            Layout::Atom(_) | Layout::Space(_) | Layout::Break(..) => {}
            Layout::Row(items) | Layout::Brace(items) => items.iter_mut().for_each(visit),
            Layout::Script { base, sub, sup } => {
                [base].into_iter().chain(sub).chain(sup).for_each(visit)
            }
            Layout::Over { base: first, label: second } | Layout::Either(first, second) => {
                [first, second].into_iter().for_each(visit)
            }
            Layout::Cell(_, body)
            | Layout::Small(body)
            | Layout::Overbar(body)
            | Layout::Fence { body, .. }
            | Layout::Align(_, body)
            | Layout::Hang(_, body) => visit(body),
            Layout::Bar(bar) => bar.above.iter_mut().chain(&mut bar.below).for_each(visit),
        }
    }
}

impl Default for Math {
    fn default() -> Math {
        Math::row(Vec::new())
    }
}

pub(crate) fn widest(lines: &[Math]) -> f32 {
    lines.iter().map(Math::width).fold(0.0, f32::max)
}

impl Math {
    pub(crate) fn new(mut shape: Layout) -> Math {
        let (mut digest, mut depth, sharing) = (shape.own_digest(), 0, SHARING.get());
        RECENT.with_borrow_mut(|recent| {
            shape.for_each_part(|part| {
                digest = FxBuildHasher.hash_one((digest, part.0.digest)) as u32;
                depth = part.0.depth.saturating_add(1).max(depth);
                if sharing && part.0.depth <= SHARED_DEPTH {
                    match &mut recent[part.0.digest as usize % RECENT_NODES] {
                        Some(known) if known.is(part) => {}
                        Some(known) if known == part => *part = known.clone(),
                        other => *other = Some(part.clone()),
                    }
                }
            })
        });
        let (width, head, forced) = match &shape {
            Layout::Atom(atom) => (metrics::advance(atom) + atom.slant, None, false),
            Layout::Space(width) | Layout::Cell(width, _) => (*width, None, false),
            Layout::Row(items) => {
                items.iter().fold((0.0, None, false), |(width, head, forced), item| {
                    (
                        width + item.width(),
                        head.or(item.head().map(|head| width + head)),
                        forced || item.is_forced(),
                    )
                })
            }
            Layout::Script { base, sub, sup } => {
                let script = sub.iter().chain(sup).map(Math::width).fold(0.0, f32::max);
                (base.width() + script * SCRIPT + 0.08, base.head(), base.is_forced())
            }
            Layout::Over { base, label } => {
                (base.width().max(label.width() * SCRIPT + 0.4), None, false)
            }
            Layout::Small(body) => (body.width() * SMALL, None, false),
            Layout::Overbar(body) => (body.width() + 2.0 * OVERBAR_MARGIN, None, body.is_forced()),
            Layout::Fence { body, .. } => (body.width() + 1.8, None, body.is_forced()),
            Layout::Brace(lines) => (widest(lines) + BRACE, None, false),
            Layout::Bar(bar) => {
                (widest(&bar.above).max(widest(&bar.below)) + BAR_MARGIN, None, false)
            }
            Layout::Break(width, when) => (*width, Some(0.0), *when == When::Always),
            Layout::Align(_, body) => (body.width(), body.head(), body.is_forced()),
            Layout::Hang(space, body) => (space + body.width(), Some(0.0), body.is_forced()),
            Layout::Either(flat, broken) => (flat.width(), broken.head(), flat.is_forced()),
        };
        let extra_lines = match &shape {
            Layout::Row(items) => items.iter().map(Math::extra_lines).max().unwrap_or(0),
            Layout::Brace(lines) => {
                lines.iter().map(|line| line.extra_lines() + 1).sum::<usize>().saturating_sub(1)
            }
            Layout::Cell(_, body)
            | Layout::Align(_, body)
            | Layout::Hang(_, body)
            | Layout::Either(body, _)
            | Layout::Fence { body, .. } => body.extra_lines(),
            _ => 0,
        };
        let extra_lines = extra_lines.try_into().unwrap_or(u16::MAX);
        let head = head.unwrap_or(f32::NAN);
        Math(Arc::new(Measured { shape, width, head, forced, extra_lines, depth, digest }))
    }

    /// A space. They are so many that it pays not to make one that is at hand.
    fn blank(shape: Layout) -> Math {
        let slot = shape.own_digest() as usize % RECENT_NODES;
        let known = RECENT.with_borrow(|recent| recent[slot].clone());
        known.filter(|known| *known.shape() == shape).unwrap_or_else(|| {
            let new = Math::new(shape);
            RECENT.with_borrow_mut(|recent| recent[slot] = Some(new.clone()));
            new
        })
    }

    pub(crate) fn bar(above: Vec<Math>, below: Vec<Math>) -> Math {
        Math::new(Layout::Bar(Box::new(Stacked { above, below })))
    }

    pub(crate) fn shape(&self) -> &Layout {
        &self.0.shape
    }

    /// Whether the two are one node, as are two uses of a variable.
    pub fn is(&self, other: &Math) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The width in ems on one line.
    pub fn width(&self) -> f32 {
        self.0.width
    }

    pub(crate) fn head(&self) -> Option<f32> {
        Some(self.0.head).filter(|head| !head.is_nan())
    }

    /// Whether it takes several lines at any width.
    pub fn is_forced(&self) -> bool {
        self.0.forced
    }

    /// Whether it fits on one line of this width.
    pub fn fits(&self, width: f32) -> bool {
        !self.is_forced() && self.width() <= width + 0.001
    }

    /// A word or symbol that is never broken.
    pub fn atom(style: Style, text: impl Into<Cow<'static, str>>) -> Math {
        Math::new(Layout::Atom(Atom::new(style, text.into().into())))
    }

    /// A space of `width` ems, at which the line does not end.
    pub fn space(width: f32) -> Math {
        Math::blank(Layout::Space(width))
    }

    /// The items side by side.
    pub fn row(mut items: Vec<Math>) -> Math {
        match items.as_slice() {
            [only] if !matches!(only.shape(), Layout::Break(..)) => items.remove(0),
            _ => Math::new(Layout::Row(items)),
        }
    }

    /// A space at which the line ends if what follows in its row does not fit.
    pub fn fill(width: f32) -> Math {
        Math::blank(Layout::Break(width, When::Needed))
    }

    /// A space at which the line ends if its row does not fit.
    pub fn gap(width: f32) -> Math {
        Math::blank(Layout::Break(width, When::Together))
    }

    /// The end of a line. In running text it is a space.
    pub fn line_end() -> Math {
        Math::blank(Layout::Break(0.5, When::Always))
    }

    /// Makes later lines begin `indent` ems to the right of where this does.
    pub fn aligned(self, indent: f32) -> Math {
        if self.head().is_some() { Math::new(Layout::Align(indent, self)) } else { self }
    }

    /// Puts a space before this, or a new and indented line if that reads better.
    pub fn hung(self, space: f32) -> Math {
        Math::new(Layout::Hang(space, self))
    }

    /// This if it fits on the line, and otherwise `broken`.
    pub fn or(self, broken: Math) -> Math {
        if self.is_forced() { broken } else { Math::new(Layout::Either(self, broken)) }
    }

    /// Attaches a subscript.
    #[expect(clippy::should_implement_trait, reason = "it is short for subscript")]
    pub fn sub(self, sub: Math) -> Math {
        self.scripts(Some(sub), None)
    }

    /// Attaches a superscript.
    pub fn sup(self, sup: Math) -> Math {
        self.scripts(None, Some(sup))
    }

    /// Attaches scripts, sharing the base of those that are there already if they leave room.
    pub fn scripts(self, sub: Option<Math>, sup: Option<Math>) -> Math {
        Math::new(match self.shape() {
            Layout::Script { base, sub: None, sup: old } if sup.is_none() => {
                Layout::Script { base: base.clone(), sub, sup: old.clone() }
            }
            Layout::Script { base, sub: old, sup: None } if sub.is_none() => {
                Layout::Script { base: base.clone(), sub: old.clone(), sup }
            }
            _ => Layout::Script { base: self, sub, sup },
        })
    }

    /// Puts a label above a plain arrow, and beside any other sign.
    pub fn labelled(self, label: Math) -> Math {
        let is_level = matches!(self.text().as_str(), "→" | "⟶");
        if is_level { Math::new(Layout::Over { base: self, label }) } else { self.sub(label) }
    }

    /// This at the left of a box that is exactly `width` ems wide.
    pub fn in_cell(self, width: f32) -> Math {
        Math::new(Layout::Cell(width, self))
    }

    /// This at the size of a label.
    pub fn small(self) -> Math {
        Math::new(Layout::Small(self))
    }

    /// This under a line. It is never broken.
    pub fn overbarred(self) -> Math {
        Math::new(Layout::Overbar(self))
    }

    /// Values and their conditions in two columns behind a brace. It is never broken.
    pub fn cases(cases: &[(Math, Math)]) -> Math {
        let column = cases.iter().map(|(value, _)| value.width()).fold(0.0, f32::max) + 1.0;
        let lines =
            cases.iter().map(|(value, condition)| row![value.clone().in_cell(column), condition]);
        row![Math::new(Layout::Brace(lines.collect())), Math::space(0.1)]
    }

    /// `body` between two brackets, with its later lines beginning just inside them.
    pub fn between(open: Math, body: Math, close: Math) -> Math {
        let signs = || Some((open.text().parse().ok()?, close.text().parse().ok()?));
        let tall = body
            .is_tall()
            .then(signs)
            .flatten()
            .filter(|signs| matches!(signs, ('(', ')') | ('[', ']') | ('{', '}') | ('⟨', '⟩')));
        let inside = if body.width() < 4.0 { body.clone() } else { row![Math::fill(0.0), &body] };
        let plain = row![open, inside.aligned(0.0), close];
        match tall {
            Some((open, close)) => Math::new(Layout::Fence { open, body, close }).or(plain),
            None => plain,
        }
    }

    /// Whether it is taller than a line of text, like cases behind a brace.
    pub fn is_tall(&self) -> bool {
        self.extra_lines() > 0
    }

    pub(crate) fn extra_lines(&self) -> usize {
        self.0.extra_lines.into()
    }

    /// Makes the words and symbols of a simple name lead somewhere.
    pub fn marked(&self, mark: &Mark) -> Math {
        match self.shape() {
            Layout::Atom(atom) if atom.mark.is_none() => {
                let shape =
                    Layout::Atom(Atom { mark: Some(Box::new(mark.clone())), ..atom.clone() });
                Math(Arc::new(Measured { digest: shape.own_digest(), shape, ..*self.0 }))
            }
            Layout::Row(items) => Math::row(items.iter().map(|item| item.marked(mark)).collect()),
            Layout::Script { base, sub, sup } => {
                base.marked(mark).scripts(sub.clone(), sup.clone())
            }
            Layout::Overbar(body) => body.marked(mark).overbarred(),
            _ => self.clone(),
        }
    }

    /// Makes a lone variable lead somewhere, and leaves anything larger as it is.
    pub fn marked_if_simple(&self, mark: &Mark) -> Math {
        if self.width() < 2.0
            && !matches!(self.shape(), Layout::Row(items) if items.iter().any(|item| matches!(item.shape(), Layout::Row(_))))
        {
            self.marked(mark)
        } else {
            self.clone()
        }
    }

    /// Adds the definitions that its symbols lead to.
    pub(crate) fn mentions(&self, found: &mut Vec<DefinitionId>) {
        self.walk(&mut |seen| match seen {
            Seen::Atom(atom) if let Some(Mark::Definition(id)) = atom.mark.as_deref() => {
                found.push(*id)
            }
            Seen::Box(math) => {
                let parts: Vec<&Math> = match math.shape() {
                    Layout::Script { base, sub, sup } => {
                        [base].into_iter().chain(sub).chain(sup).collect()
                    }
                    Layout::Over { base, label } => vec![base, label],
                    Layout::Cell(_, body)
                    | Layout::Small(body)
                    | Layout::Overbar(body)
                    | Layout::Fence { body, .. } => {
                        vec![body]
                    }
                    Layout::Brace(lines) => lines.iter().collect(),
                    _ => Vec::new(),
                };
                parts.into_iter().for_each(|part| part.mentions(found));
            }
            _ => {}
        });
    }

    /// The blank space that a line begins with.
    pub(crate) fn indent(&self) -> f32 {
        match self.shape() {
            Layout::Space(width) => *width,
            Layout::Row(items) => items.first().map_or(0.0, Math::indent),
            Layout::Cell(_, body) => body.indent(),
            _ => 0.0,
        }
    }

    /// Hands `visit` what is seen on one line, from left to right, without the nodes that only guide breaking.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(Seen<'a>)) {
        match self.shape() {
            Layout::Atom(atom) => visit(Seen::Atom(atom)),
            Layout::Space(width) => visit(Seen::Space(*width)),
            Layout::Break(width, _) => visit(Seen::Break(*width)),
            Layout::Row(items) => crate::deep(|| items.iter().for_each(|item| item.walk(visit))),
            Layout::Align(_, body) | Layout::Either(body, _) => body.walk(visit),
            Layout::Hang(width, body) => {
                visit(Seen::Break(*width));
                body.walk(visit);
            }
            _ => visit(Seen::Box(self)),
        }
    }
}
