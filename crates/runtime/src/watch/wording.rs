//! How the premises of a rule are worded in traces and messages.

use super::Condition;
use super::hooks::Values;
use crate::Site;
use std::sync::OnceLock;

/// A rule as its chapter spells it.
#[derive(Debug)]
pub struct RuleText {
    pub(super) site: &'static Site,
    module: &'static str,
    /// The Rust of its premises in the order that they run, and last of its conclusion.
    premises: &'static [&'static str],
    wording: OnceLock<Option<&'static Wording>>,
}

/// A rule as the book shows it, which the build script has worked out.
#[derive(Debug)]
pub struct Wording {
    /// Its module within the crate, its relation and its name.
    pub path: [&'static str; 3],
    /// Its premises in the order that they run, and last its conclusion.
    pub premises: &'static [&'static str],
    /// Each variable's name and symbol.
    pub variables: &'static [(&'static str, &'static str)],
}

/// The rules of a book, and the module that it is included in.
pub struct Wordings(pub &'static str, pub &'static [Wording]);

inventory::collect!(Wordings);

impl RuleText {
    /// A rule of a module, with the Rust of its premises.
    pub const fn new(
        site: &'static Site,
        module: &'static str,
        premises: &'static [&'static str],
    ) -> Self {
        RuleText { site, module, premises, wording: OnceLock::new() }
    }

    /// A premise in the book's notation, or as Rust if that is how the book has it.
    pub(super) fn premise(&self, at: usize, mut values: Values) -> Condition {
        let find = || {
            let module = self.module.replace("r#", "");
            inventory::iter::<Wordings>.into_iter().find_map(|Wordings(root, all)| {
                let within = module.strip_prefix(&root.replace("r#", ""))?.trim_start_matches("::");
                all.iter().find(|own| {
                    own.path == [within, self.site.owner, self.site.name]
                        && own.premises.len() == self.premises.len()
                })
            })
        };
        let Some(wording) = self.wording.get_or_init(find) else {
            return Condition { text: self.premises[at], values };
        };
        for (name, _) in &mut values {
            let symbol =
                wording.variables.iter().find(|(own, _)| *own == name.trim_start_matches("r#"));
            *name = symbol.map_or(name, |(_, symbol)| symbol);
        }
        Condition { text: wording.premises[at], values }
    }
}
