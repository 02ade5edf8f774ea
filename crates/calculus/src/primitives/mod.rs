//! The functions, methods and operators of Rust and of the runtime that are understood.

mod table;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use strachey_notation::Associativity;

use crate::types::{Family, Head, Type};

/// A row of the table of primitives.
#[derive(Debug)]
pub struct Primitive {
    /// Its name, its operands after the receiver, and its result.
    signature: &'static str,
    pub(crate) sense: Sense,
    /// Whether it stops the program on some operands.
    partial: bool,
    sized: bool,
}

/// What becomes of a primitive.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sense {
    /// It only changes how its last operand is held.
    Same,
    Written(Notation),
    /// Other nodes say what it does.
    Derived(Derived),
}

/// How a primitive is written, in terms of its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    /// An operand. The receiver is the first.
    Operand(usize),
    /// A sign or numeral.
    Symbol(&'static str),
    /// The primitive's own name, applied to all its operands.
    Named,
    /// `name(a, b)`
    Call(&'static str, &'static [&'static Notation]),
    /// `name a`
    Prefix(&'static str, &'static Notation),
    /// Something between two brackets.
    Enclosed(&'static str, &'static Notation, &'static str),
    /// An operator, with its level as a template would give it.
    Infix(&'static Notation, &'static str, u8, Associativity, &'static Notation),
    /// An operator on numbers, with its level. What it does at the bounds depends on their type.
    Arithmetic(&'static str, u8),
    /// A relation, and its opposite if it has a sign for that.
    Relation(&'static Notation, [&'static str; 2], &'static Notation),
    /// Equality. On lifted values it holds of two ⊥.
    Equal,
    /// Equality up to the names of bound variables.
    Alpha,
    /// A negation.
    Not(&'static Notation),
    /// `−a`
    Minus,
    /// `a` to the power `b`.
    Power,
    /// That the receiver is the empty one of its type.
    IsEmpty,
    /// The entry of a map or list, or else ⊥ or an abort.
    Entry,
    /// The same, as an option.
    Find,
    /// `a[b ↦ c]`
    Update,
    /// `a[c/b]`
    Substitution,
    /// The same for all the entries of a map at once.
    Substitutions,
    /// The names that are free, of the sort that the result has.
    Free,
    /// A context with a phrase in its hole.
    Plug,
    /// The items of a collection or option, in order.
    Items,
    /// The keys of a map, in order.
    Keys,
    /// The integers from the first operand to the second, which is included or not.
    Range(bool),
    /// The part of a list from a position on, or else the part before it.
    Slice(bool),
    /// A fold that ends at the first ⊥ or none.
    StrictFold,
}

/// The primitives that are rewritten to other nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Derived {
    Convert,
    /// The conversion that `From` gives.
    Into,
    Default,
    Bottom,
    Apply,
    /// A call of the closure that is its operand, within the notation of its name.
    Thunk,
    Map,
    MapErr,
    AndThen,
    Filter,
    /// With a default that is a closure if it is `lazy`.
    MapOr {
        lazy: bool,
    },
    Otherwise {
        lazy: bool,
    },
    OkOr {
        lazy: bool,
    },
    OrDefault,
    Then {
        lazy: bool,
    },
    IsPresent,
    IsAbsent,
    IsPresentAnd,
    IsAbsentOr,
    Ok,
    /// `&` or `|`, which evaluate both sides.
    Both(&'static str),
    Each,
    Select,
    FlatMap,
    Flatten,
    Find,
    FindMap,
    All,
    Any,
    Fold,
    Collect,
    Once,
    Cons,
    Append,
    Concat,
    /// A sum or product, by its sign.
    Total(&'static str),
    And,
    Transpose,
}

/// The types that some rows are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum On {
    /// They have no receiver.
    Nothing,
    Anything,
    Number,
    Integer,
    Int,
    Machine,
    Float,
    Real,
    Bool,
    Char,
    Name,
    Str,
    /// Any name or string.
    Text,
    Bottom,
    Function,
    Phrase,
    Sort,
    Subset,
    Context,
    Option,
    Result,
    List,
    Iterator,
    Net,
    Set,
    /// Any set or map.
    Collection,
    Map,
    StandardSet,
    StandardMap,
    /// A set or map whose items have an order.
    Ordered,
    OrderedMap,
    OrderedSet,
}

impl On {
    fn admits(self, head: &Head) -> bool {
        match (self, head) {
            (On::Number, _) => {
                head.is_integer()
                    || matches!(head, Head::Float(_) | Head::Real | Head::Parameter(_))
            }
            (On::Integer, _) => head.is_integer(),
            (On::Set, Head::Set(family)) | (On::Map, Head::Map(family)) => {
                *family == Family::Runtime
            }
            (On::StandardSet, Head::Set(family)) | (On::StandardMap, Head::Map(family)) => {
                *family != Family::Runtime
            }
            (On::Ordered, Head::Set(family) | Head::Map(family))
            | (On::OrderedMap, Head::Map(family)) => *family != Family::Hashed,
            (On::Anything, _)
            | (On::Int, Head::Int)
            | (On::Machine, Head::Natural | Head::Word(..))
            | (On::Float, Head::Float(_))
            | (On::Real, Head::Real)
            | (On::Sort | On::Subset | On::Context, Head::Defined(_))
            | (On::Bool, Head::Bool)
            | (On::Char, Head::Char)
            | (On::Name, Head::Name)
            | (On::Str, Head::Str)
            | (On::OrderedSet, Head::Set(Family::Ordered))
            | (On::Text, Head::Text | Head::Str | Head::Name)
            | (On::Bottom, Head::Bottom)
            | (On::Function, Head::Function)
            | (On::Phrase, Head::Defined(_) | Head::List | Head::Option)
            | (On::Option, Head::Option)
            | (On::Result, Head::Result)
            | (On::List, Head::List | Head::Net)
            | (On::Iterator, Head::Iterator)
            | (On::Net, Head::Net)
            | (On::Collection, Head::Set(_) | Head::Map(_)) => true,
            _ => false,
        }
    }
}

/// A row with what it is for.
pub(crate) struct TableRow {
    pub on: On,
    pub primitive: &'static Primitive,
    /// Its operands after the receiver, and its result.
    ty: OnceLock<Type>,
}

static ROWS: LazyLock<FxHashMap<&'static str, Vec<TableRow>>> = LazyLock::new(|| {
    let mut rows = FxHashMap::<_, Vec<TableRow>>::default();
    for (on, primitives) in table::TABLE {
        for primitive in *primitives {
            rows.entry(primitive.key()).or_default().push(TableRow {
                on: *on,
                primitive,
                ty: OnceLock::new(),
            });
        }
    }
    rows
});

impl TableRow {
    /// The first row with a name, for a receiver or for none, that takes so many further operands.
    pub fn find(
        name: &str,
        receiver: Option<&Head>,
        operands: Option<usize>,
    ) -> Option<&'static TableRow> {
        ROWS.get(name)?.iter().find(|row| {
            receiver.map_or(row.on == On::Nothing, |head| row.on.admits(head))
                && operands.is_none_or(|count| row.ty().signature().0.len() == count)
        })
    }

    /// Its type as a function, in which `Self` and single letters are [`Head::Parameter`]s.
    pub fn ty(&self) -> &Type {
        fn resolved(ty: &Type) -> Type {
            ty.replaced(&mut |ty| match &ty.head {
                Head::Foreign(name)
                    if name.len() == 1 || matches!(&**name, "Self" | "Item" | "Whole" | "Hole") =>
                {
                    Some(Head::Parameter(name.clone()).into())
                }
                Head::Foreign(name) => Some(Type::standard(
                    name,
                    &ty.arguments().iter().map(resolved).collect::<Vec<_>>(),
                )),
                _ => None,
            })
        }
        self.ty.get_or_init(|| {
            let text = format!("fn{}", &self.primitive.signature[self.primitive.key().len()..]);
            resolved(&Type::written(
                &syn::parse_str(&text).expect("the table's signatures are Rust"),
            ))
        })
    }
}

impl Primitive {
    fn key(&self) -> &'static str {
        self.signature.split_once('(').map_or(self.signature, |(key, _)| key)
    }

    /// Its name in Rust, or its operator.
    pub fn name(&self) -> &'static str {
        self.key().rsplit("::").next().unwrap_or_default()
    }

    /// How it is written.
    pub fn notation(&self) -> Notation {
        if let Sense::Written(notation) = self.sense { notation } else { Notation::Named }
    }

    /// Whether its result depends on how many bits its receiver has.
    pub fn is_sized(&self) -> bool {
        self.sized
    }

    pub(crate) fn is_equality(&self) -> bool {
        matches!(self.notation(), Notation::Equal | Notation::Not(Notation::Equal))
    }

    /// Whether it may stop the program, where it gives this type.
    pub(crate) fn may_abort(&self, result: &Type) -> bool {
        self.partial || self.key() == "-" && result.head.is_unsigned()
    }

    /// A row that lowering itself needs.
    pub(crate) fn of(name: &str, receiver: &Head) -> &'static Primitive {
        TableRow::find(name, Some(receiver), None).expect("the table has this row").primitive
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_signature_names_only_known_types() {
        let known = ["Place", "Ordering", "Source", "SyntaxError", "ParseError", "Overflow"];
        for row in ROWS.values().flatten() {
            let mut unknown =
                |ty: &Type| matches!(&ty.head, Head::Foreign(name) if !known.contains(&&**name));
            assert!(!row.ty().any(&mut unknown), "{}", row.primitive.signature);
        }
    }
}
