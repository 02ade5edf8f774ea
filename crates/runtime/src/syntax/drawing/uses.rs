//! How a case uses its names.

use super::build::offer;
use super::parts::{Parts, label, name_of};
use crate::syntax::Tree;

/// What a name that is bound and never used costs, in nodes. Such a binder seldom tests anything.
const UNUSED: usize = 3;

impl Parts {
    /// A hash for each form that holds one name twice.
    pub fn echoes(&self) -> Vec<u64> {
        let twice = |own: &&Tree| {
            let fields = own.inside();
            let is_repeated =
                |at: usize| fields[..at].iter().any(|other| name_of(other) == name_of(&fields[at]));
            matches!(own, Tree::Node(..))
                && (1..fields.len()).any(|at| name_of(&fields[at]).is_some() && is_repeated(at))
        };
        self.all.iter().map(|own| own.tree.opened()).filter(twice).map(label).collect()
    }

    /// The size, and more for each binder of a name that stands alone nowhere within its node.
    pub fn cost(&self) -> usize {
        let (mut unused, mut names) = (0, Vec::new());
        for (at, part) in self.all.iter().enumerate() {
            let Tree::Node(node, _) = part.tree.opened() else { continue };
            let binds = node.form().binds;
            for field in
                (0..node.children.len()).filter(|own| binds.iter().any(|(binder, _)| binder == own))
            {
                offer(&node.children[field], true, &mut names);
                let is_used = |name: u64| {
                    let bodies =
                        self.children(at).filter(|own| binds.contains(&(field, self.all[*own].at)));
                    let uses = bodies
                        .flat_map(|own| &self.all[own..self.all[own].end])
                        .filter(|own| own.hash == name);
                    uses.filter_map(|own| own.parent)
                        .any(|holder| self.all[holder].tree.opened().inside().len() == 1)
                };
                unused += names.drain(..).filter(|own| !is_used(label(own))).count();
            }
        }
        self.size() + UNUSED * unused
    }
}
