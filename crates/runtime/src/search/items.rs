//! Premises that hold for each item of some lists.

use super::{Flow, Last, Sink, each, first_of};
use crate::watch::hooks;
use crate::{Bottom, Lifted, limits};

/// The length of an index, which all its lists must have. It may be `known` from earlier in the rule.
pub fn length(index: &str, known: Option<usize>, lists: &[(&str, usize)]) -> Lifted<usize> {
    let items = |count: usize| format!("{count} item{}", if count == 1 { "" } else { "s" });
    let wanted = known.or(lists.first().map(|(_, length)| *length)).unwrap_or(0);
    let Some((list, found)) = lists.iter().find(|(_, length)| *length != wanted) else {
        return Ok(wanted);
    };
    Err(Bottom::new(match lists.iter().find(|(_, length)| *length == wanted) {
        Some((other, _)) => format!("`{other}` has {}, but `{list}` has {found}", items(wanted)),
        None => format!("`{index}` goes through {}, but `{list}` has {found}", items(wanted)),
    }))
}

/// Whether a search by patterns stops, which it does when it finds what it wants.
#[inline(always)]
pub fn succeeds(search: impl FnOnce() -> Flow) -> bool {
    search().is_err()
}

/// Solves `item` for each position in turn, and collects what each gives. The `state` passes from one to the next.
pub fn items<const WATCHED: bool, O: Clone, S>(
    count: usize,
    state: S,
    item: impl Fn(usize, &S, Sink<(O, S)>) -> Last<(O, S)>,
    sink: Sink<(Vec<O>, S)>,
) -> Last<(Vec<O>, S)> {
    Items::<WATCHED, O, S> {
        count,
        item: &item,
        found: Vec::with_capacity(count),
        is_hopeless: false,
    }
    .from(state, sink)
}

type Item<'a, O, S> = &'a dyn Fn(usize, &S, Sink<(O, S)>) -> Last<(O, S)>;

struct Items<'a, const WATCHED: bool, O, S> {
    count: usize,
    item: Item<'a, O, S>,
    found: Vec<O>,
    /// Whether an item has failed that no other choice for the earlier ones can help.
    is_hopeless: bool,
}

impl<const WATCHED: bool, O: Clone, S> Items<'_, WATCHED, O, S> {
    fn from(&mut self, mut state: S, sink: Sink<(Vec<O>, S)>) -> Last<(Vec<O>, S)> {
        let item = self.item;
        for at in self.found.len()..self.count {
            limits::step();
            if WATCHED {
                hooks::item_begins();
            }
            let mut has_result = false;
            let last = if size_of::<(O, S)>() == 0 {
                first_of(|sink| item(at, &state, sink))
            } else {
                item(at, &state, &mut |(own, next)| {
                    has_result = true;
                    if !self.is_hopeless {
                        self.found.push(own);
                        limits::deep(|| each(|sink| self.from(next, sink), sink))?;
                        self.found.truncate(at);
                    }
                    Ok(())
                })?
            };
            let Some((own, next)) = last.filter(|_| !self.is_hopeless) else {
                if WATCHED && !has_result {
                    hooks::item_fails(at, self.count);
                }
                self.is_hopeless |= !has_result && size_of::<S>() == 0;
                return Ok(None);
            };
            self.found.push(own);
            state = next;
        }
        Ok(Some((self.found.clone(), state)))
    }
}
