//! How good a property's cases were: their sizes, and the rules that they reached.

use super::subject::Subject;
use super::trial::Trial;
use crate::Site;
use crate::syntax::drawing::Hole;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// So many relations and functions are named, and so many of the rules that each lacks.
const NAMED: usize = 4;
/// Fewer cases than this tell too little for a warning.
const FEW: u64 = 50;

#[derive(Default)]
pub(super) struct Quality {
    /// How many of the smallest cases were tried, and the most nodes up to which those are all.
    pub small: (u64, usize),
    sizes: BTreeMap<usize, u64>,
    count: u64,
    /// The cases in which some phrase could have more than one node, and those of them in which none has.
    growing: u64,
    trivial: u64,
    distinct: FxHashSet<u64>,
    reached: FxHashSet<u32>,
    /// For each relation or function, how many cases reached it.
    owners: FxHashMap<(&'static str, &'static str), u64>,
}

fn owner(site: &Site) -> (&'static str, &'static str) {
    (site.file(), site.owner)
}

impl Quality {
    /// Notes only what a case reached.
    pub fn reach(&mut self, trial: &Trial) {
        self.reached.extend(trial.trails.iter().flat_map(|own| &own.counts).map(|(site, _)| site));
    }

    pub fn add(&mut self, trial: &Trial) {
        self.reach(trial);
        self.count += 1;
        let sites = trial
            .trails
            .iter()
            .flat_map(|own| &own.counts)
            .map(|(site, _)| Site::indexed()[*site as usize]);
        for own in FxHashSet::from_iter(sites.map(owner)) {
            *self.owners.entry(own).or_default() += 1;
        }
        let parts = trial.phrases();
        if !parts.roots.is_empty() {
            *self.sizes.entry(parts.size()).or_default() += 1;
        }
        if parts.roots.iter().any(|own| Hole::of(own).can_grow()) {
            self.growing += 1;
            self.trivial += u64::from(parts.sizes().all(|size| size == 1));
            self.distinct.extend((self.distinct.len() < 1000).then(|| parts.hash()));
        }
    }

    /// The lines that describe it, and the warnings.
    pub fn describe(&self, subject: &Subject) -> [Vec<String>; 2] {
        let mut groups: BTreeMap<_, (Vec<&Site>, Vec<&Site>)> = BTreeMap::new();
        for (index, site) in (0..).zip(Site::indexed()) {
            let (reached, missed) = groups.entry(owner(site)).or_default();
            if self.reached.contains(&index) { reached } else { missed }.push(site);
        }
        // A name that the property calls is that of its own chapter, or of one that it reached, or the only one
        // in its folder. Another language's may be the namesake of a function that has no clauses.
        let folder = |file| std::path::Path::new(file).parent();
        let is_near = |file| folder(file) == folder(subject.property.chapter());
        let called = |name: &&str| {
            let all = Vec::from_iter(groups.iter().filter(|((_, own), _)| own == name));
            let own = all.iter().find(|((file, _), _)| *file == subject.property.chapter());
            own.or(all.iter().find(|(_, (reached, _))| !reached.is_empty()))
                .or(all.first().filter(|((file, _), _)| all.len() == 1 && is_near(*file)))
                .map(|(key, _)| **key)
        };
        let called = Vec::from_iter(subject.calls().iter().filter_map(called));
        let mut shown = Vec::from_iter(
            groups.iter().filter(|(key, (reached, _))| called.contains(key) || !reached.is_empty()),
        );
        shown.sort_by_key(|(key, (reached, missed))| {
            (!called.contains(key), std::cmp::Reverse(reached.len() + missed.len()))
        });
        let others = shown.split_off(shown.len().min(NAMED));
        let mut named = Vec::from_iter(shown.iter().map(|((_, name), (reached, missed))| {
            let lacks = Vec::from_iter(missed.iter().map(|own| own.name)).join(", ");
            let lacks = if !reached.is_empty() && (1..=NAMED).contains(&missed.len()) {
                format!(" (not {lacks})")
            } else {
                String::new()
            };
            format!("{name} {}/{}{lacks}", reached.len(), reached.len() + missed.len())
        }));
        let [reached, missed] = others
            .iter()
            .fold([0, 0], |[a, b], (_, (reached, missed))| [a + reached.len(), b + missed.len()]);
        named
            .extend((!others.is_empty()).then(|| format!("others {reached}/{}", reached + missed)));
        let rules = (!named.is_empty()).then(|| format!("reached: {}", named.join(", ")));
        [self.sizes().into_iter().chain(rules).collect(), self.warnings(&called)]
    }

    fn sizes(&self) -> Option<String> {
        let (least, most, all) = (
            self.sizes.keys().next()?,
            self.sizes.keys().last()?,
            self.sizes.values().sum::<u64>(),
        );
        let mut so_far = 0;
        let (median, _) = self.sizes.iter().find(|(_, count)| {
            so_far += **count;
            2 * so_far >= all
        })?;
        let small = match self.small {
            (0, _) => String::new(),
            (count, 0) => format!("; first {count} of the smallest"),
            (count, size) => format!("; first all {count} of up to {size}"),
        };
        Some(format!("nodes: {least} to {most}, median {median}{small}"))
    }

    fn warnings(&self, called: &[(&'static str, &'static str)]) -> Vec<String> {
        let (mut all, advice) = (Vec::new(), "`#[given(…)]` draws cases that satisfy a judgment");
        if self.growing >= FEW && 2 * self.trivial > self.growing {
            all.push(format!(
                "{}% of the cases are trivial, with no phrase of more than one node",
                100 * self.trivial / self.growing
            ));
        } else if self.growing >= FEW && self.distinct.len() < 10 {
            all.push(format!(
                "the cases are trivial, as only {} of them differ",
                self.distinct.len()
            ));
        }
        for key @ (_, name) in called.iter().filter(|_| self.count >= FEW) {
            match self.owners.get(key).copied().unwrap_or(0) {
                0 => all.push(format!("the cases are trivial for `{name}`: none reached it")),
                count if 10 * count < self.count => all
                    .push(format!("most cases are trivial for `{name}`: only {count} reached it")),
                _ => {}
            }
        }
        all.last_mut().into_iter().for_each(|last| *last += &format!("; {advice}"));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Keeping, Plan, run::run};
    use crate::prelude::*;

    #[syntax]
    enum Rope {
        #[form("tip")]
        Tip,
        #[form("coil {0}")]
        Coil(Term<Rope>),
    }

    rules! {
        uncoil(Term<Rope>) -> Term<Rope>, partial;

        --- once
        uncoil(Coil(r)) => r;
    }

    #[property("Only the tip")]
    fn tips(#[from(|_| term(Tip))] r: &Term<Rope>) -> bool {
        uncoil(r).is_err()
    }

    #[property("Any rope")]
    fn ropes(r: &Term<Rope>) -> bool {
        uncoil(r).is_ok() || *r == term(Tip)
    }

    #[test]
    fn only_a_property_with_trivial_cases_is_warned_of() {
        let [tips, ropes] = [&__PROPERTY_TIPS, &__PROPERTY_ROPES]
            .map(|own| run(own, Plan::quick(None, 1, Keeping::Never), &0.into()));
        assert_eq!(tips.quality, ["nodes: 1 to 1, median 1", "reached: uncoil 0/1"]);
        assert!(
            tips.warnings[0].starts_with("100% of the cases are trivial"),
            "{:?}",
            tips.warnings
        );
        assert!(tips.warnings[1].starts_with("the cases are trivial for `uncoil`"));
        assert!(
            ropes.quality[0].ends_with("first all 40 of up to 40")
                && ropes.quality[1] == "reached: uncoil 1/1"
        );
        assert_eq!(ropes.warnings, [""; 0]);
    }
}
