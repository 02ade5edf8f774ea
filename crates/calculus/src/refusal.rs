//! What is said of Rust that is not lowered.

use crate::expr::Expr;
use crate::site::Site;

/// Why some Rust is not lowered.
#[derive(Clone, Debug, Default)]
pub struct Refusal {
    /// What is in the way, such as "a loop".
    pub reason: String,
    /// What would settle it. There is none for what has no mathematical form at all.
    pub advice: Option<String>,
    /// The line of what is in the way.
    pub line: u32,
    /// Where the clause, rule or item begins.
    pub start: Site,
    /// Where it ends.
    pub end: Site,
}

/// How many expressions one clause may have.
pub(crate) const SIZE: usize = 20_000;

pub(crate) type Attempt<T = Expr> = Result<T, Refusal>;

/// Refuses what has no mathematical form.
pub(crate) fn formless<T>(what: &str) -> Attempt<T> {
    Err(Refusal { reason: what.to_owned(), ..Refusal::default() })
}

/// Refuses what might have one, if it were understood.
pub(crate) fn unsure<T>(reason: String, advice: &str) -> Attempt<T> {
    Err(Refusal { reason, advice: Some(advice.to_owned()), ..Refusal::default() })
}

/// The advice for anything that the book does not declare and the table of primitives does not have.
pub(crate) const WRAP: &str =
    "use it in a function of its own, which may stand in a `hidden` block";
