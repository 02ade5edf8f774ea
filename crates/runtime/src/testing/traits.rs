//! What tells one case from another, as hashes.

use super::trial::Trial;
use crate::Site;
use crate::syntax::Tree;
use crate::syntax::binding::phrases;
use crate::syntax::drawing::{distance, mix, outline};
use crate::watch::hooks::Heard;
use rustc_hash::FxHashSet;

/// Adds how rules meet in a derivation, and with what results. Gives those results.
pub(super) fn of_derivation(heard: &Heard, all: &mut Vec<u64>) -> Vec<Tree> {
    // The derivations that await their conclusion: the depth, the rule, and the form of its result.
    let (mut open, mut results) = (Vec::<(usize, u64, u64)>::new(), Vec::new());
    for (depth, site, outputs) in &heard.conclusions {
        let outputs = Vec::from_iter(outputs.iter().filter_map(|own| phrases(&**own).pop()));
        let [form, shape] =
            [1, 2].map(|depth| outputs.iter().fold(0, |all, own| mix(all, outline(own, depth))));
        let premises =
            open.split_off(open.iter().rposition(|own| own.0 <= *depth).map_or(0, |at| at + 1));
        let rule = site.number();
        all.push(mix(mix(1, rule), shape));
        all.push(premises.iter().take(4).fold(mix(2, rule), |all, own| mix(all, own.1)));
        let edge = |(at, (_, premise, result)): (u64, &(usize, u64, u64))| {
            [rule, at.min(3), *premise, *result].into_iter().fold(3, mix)
        };
        all.extend((0..).zip(&premises).map(edge));
        open.push((*depth, rule, form));
        results.extend(outputs);
    }
    results
}

/// Adds the size of a candidate that failed, how far its rules got, and how near its last comparison came.
pub(super) fn of_miss(trial: &Trial, size: usize, heard: &Heard, all: &mut Vec<u64>) {
    all.push(mix(7, size.min(32) as u64));
    all.extend(
        heard.refusals.iter().map(|(site, stage)| mix(mix(8, site.number()), *stage as u64)),
    );
    all.extend(heard.outermost.map(|at| mix(4, distance(&heard.differences[at]))));
    all.extend(
        trial.trails[0]
            .counts
            .iter()
            .map(|(site, count)| mix(mix(5, (*site).into()), (*count).min(32).into())),
    );
}

/// Adds the order in which a claim uses rules and clauses beyond those that the hypothesis has `assumed`, and says if it does.
pub(super) fn of_claim(
    trial: &Trial,
    assumed: &mut FxHashSet<&'static str>,
    all: &mut Vec<u64>,
) -> bool {
    let (owner, before) = (|site: u32| Site::indexed()[site as usize].owner, all.len());
    assumed.extend(trial.trails[0].counts.iter().map(|(site, _)| owner(*site)));
    let mut last = 0;
    for site in trial.trails[1].order.iter().filter(|own| !assumed.contains(owner(**own))) {
        all.push(mix(mix(6, last), (*site).into()));
        last = u64::from(*site) + 1;
    }
    all.len() > before
}
