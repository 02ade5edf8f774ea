//! The options of a form that say what it binds.

use crate::options::{OptionList, members};
use crate::template::member_index;
use crate::{Field, Shape, type_name};
use syn::parse::ParseStream;
use syn::{Error, Member, Result, Token};

/// As in [`Form`](crate::Form).
pub(crate) struct Binders {
    pub binds: Vec<(usize, usize)>,
    pub exports: Vec<usize>,
    pub sequential: Vec<usize>,
}

impl Binders {
    pub fn parse(options: &OptionList, fields: &[Field]) -> Result<Self> {
        let names = Field::names(fields);
        let binder = |member: &Member| {
            let at = member_index(member, &names)?;
            match fields[at].is_literal() {
                true => Err(Error::new_spanned(
                    member,
                    "only a name or a pattern can be bound; make this field's type a sort of names",
                )),
                false => Ok(at),
            }
        };
        let mut binds = Vec::new();
        for (own, scopes) in options.lists("binds", "0 in 1", binding)? {
            for scope in &scopes {
                binds.push((binder(&own)?, member_index(scope, &names)?));
            }
        }
        let listed = |name: &str| {
            options
                .lists(name, "0", members)?
                .concat()
                .iter()
                .map(binder)
                .collect::<Result<Vec<_>>>()
        };
        let exports = match options.flag("binder") {
            Ok(true) => (0..fields.len()).filter(|at| fields[*at].may_be_name()).collect(),
            _ => listed("binder")?,
        };
        let sequential = listed("sequential")?;
        let (option, message) = if options.flag("binder").unwrap_or(false) && exports.len() != 1 {
            ("binder", "say which fields hold the names that this pattern binds, as in `binder(0)`")
        } else if exports.iter().any(|at| fields[*at].is_plain_name()) {
            (
                "binder",
                "a pattern binds names of a declared sort; declare `#[name] pub struct TermVar;`, and use it for `Name`",
            )
        } else if sequential.iter().any(|at| fields[*at].shape() != Shape::Many) {
            (
                "sequential",
                "only the items of a list can bind one after another; make this field's type a `Vec`",
            )
        } else if sequential.iter().any(|at| binds.contains(&(*at, *at))) {
            (
                "sequential",
                "these bindings are recursive already; remove `sequential`, or their own field from `binds`",
            )
        } else {
            return Ok(Binders { binds, exports, sequential });
        };
        Err(Error::new(options.span(option), message))
    }
}

impl Field {
    fn is_one_of(&self, types: &[&str]) -> bool {
        type_name(self.phrase()).is_some_and(|name| types.iter().any(|own| name == own))
    }

    fn is_literal(&self) -> bool {
        self.is_one_of(&["Int", "Text", "bool", "char"])
    }

    pub(crate) fn is_plain_name(&self) -> bool {
        self.is_one_of(&["Name"])
    }

    /// A macro cannot tell a sort of names from a category, but nobody keeps a name behind a handle.
    pub(crate) fn may_be_name(&self) -> bool {
        let ty = &self.ty;
        !self.is_literal()
            && quote::quote!(#ty).into_iter().all(|token| token.to_string() != "Term")
    }
}

fn binding(input: ParseStream) -> Result<(Member, Vec<Member>)> {
    let binder = input.parse()?;
    input.parse::<Token![in]>()?;
    Ok((binder, members(input)?))
}
