//! The rules and clauses of the chapters, and which of them have been reached.

use std::cell::RefCell;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// The lowest bit of a site's state. Once trails are wanted, the others hold its index plus one.
const REACHED: u32 = 1;
/// So many sites of a trail are kept in their order.
const ORDERED: usize = 256;

/// All sites. Each is told its index, and from then on reports every use.
static INDEXED: LazyLock<Vec<&'static Site>> = LazyLock::new(|| {
    let all = Site::all();
    all.iter()
        .zip(1..)
        .for_each(|(site, number)| _ = site.state.fetch_or(number << 1, Ordering::Relaxed));
    all
});

/// The sites that an evaluation reached, by their indices.
#[derive(Default)]
pub(crate) struct Trail {
    /// The first ones, in order.
    pub order: Vec<u32>,
    /// Each with how often it was reached.
    pub counts: Vec<(u32, u32)>,
}

thread_local! {
    /// The trail that is being laid, and for each site its place among that trail's counts.
    static TRAIL: RefCell<(Option<Trail>, Vec<u32>)> = const { RefCell::new((None, Vec::new())) };
}

impl Trail {
    /// Makes a call that does not unwind, and gives its trail.
    pub fn of<R>(call: impl FnOnce() -> R) -> (R, Trail) {
        let outer = TRAIL.with_borrow_mut(|(trail, places)| {
            places.resize(INDEXED.len(), 0);
            trail.replace(Trail::default())
        });
        let result = call();
        (
            result,
            TRAIL.with_borrow_mut(|(trail, _)| std::mem::replace(trail, outer)).unwrap_or_default(),
        )
    }

    fn add(&mut self, index: u32, place: &mut u32) {
        if self.order.len() < ORDERED {
            self.order.push(index);
        }
        match self.counts.get_mut(*place as usize).filter(|(own, _)| *own == index) {
            Some((_, count)) => *count = count.saturating_add(1),
            None => {
                *place = self.counts.len() as u32;
                self.counts.push((index, 1));
            }
        }
    }
}

/// A rule, or a clause of a function.
#[derive(Debug)]
pub struct Site {
    /// The relation or function.
    pub owner: &'static str,
    /// The rule's name, or the constructors that the clause matches. It is empty for a function of one equation.
    pub name: &'static str,
    /// Its line in the chapter.
    pub line: u32,
    file: &'static str,
    state: AtomicU32,
}

/// The sites of one function or `rules!`.
#[doc(hidden)]
pub struct Sites(pub &'static [Site]);

inventory::collect!(Sites);

impl Site {
    #[doc(hidden)]
    pub const fn new(
        owner: &'static str,
        name: &'static str,
        file: &'static str,
        line: u32,
    ) -> Self {
        Site { owner, name, line, file, state: AtomicU32::new(0) }
    }

    /// Every site of the program, in the order of the chapters' names and lines.
    pub fn all() -> Vec<&'static Site> {
        let mut sites: Vec<&Site> =
            inventory::iter::<Sites>.into_iter().flat_map(|sites| sites.0).collect();
        sites.sort_by_key(|site| (site.file, site.line));
        sites
    }

    /// The chapter's path as its author sees it.
    pub fn file(&self) -> &'static str {
        chapter_path(self.file)
    }

    /// Whether any evaluation in this process has used it.
    pub fn is_reached(&self) -> bool {
        self.state.load(Ordering::Relaxed) & REACHED != 0
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn reach(&self) {
        if self.state.load(Ordering::Relaxed) != REACHED {
            self.note();
        }
    }

    #[cold]
    #[inline(never)]
    fn note(&self) {
        let state = self.state.load(Ordering::Relaxed);
        if state & REACHED == 0 {
            self.state.fetch_or(REACHED, Ordering::Relaxed);
        }
        if let Some(index) = (state >> 1).checked_sub(1) {
            TRAIL.with_borrow_mut(|(trail, places)| {
                trail.as_mut().map(|trail| trail.add(index, &mut places[index as usize]))
            });
        }
    }

    /// All sites, as trails number them.
    pub(crate) fn indexed() -> &'static [&'static Site] {
        &INDEXED
    }

    /// That number plus one, or 0 for the rule of a hypothesis.
    pub(crate) fn number(&self) -> u64 {
        (self.state.load(Ordering::Relaxed) >> 1).into()
    }
}

/// The path that the compiler saw, less the build folder that tangled chapters lie in.
pub(crate) fn chapter_path(file: &str) -> &str {
    let after = |marker: &str| file.rfind(marker).map(|at| &file[at + "/out/".len()..]);
    after("/out/semantics/").or_else(|| after("\\out\\semantics\\")).unwrap_or(file)
}
