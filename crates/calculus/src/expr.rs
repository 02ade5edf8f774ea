//! Expressions and patterns.

use crate::primitives::Primitive;
use crate::program::Id;
use crate::site::Site;
use crate::types::Type;

/// An expression.
///
/// Operands are evaluated before their operation, unless a node says that they are not. A lifted value is data
/// like any other until [`Node::Strict`] opens it.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub node: Node,
    /// Its type, [unfolded](crate::Program::unfold).
    pub ty: Type,
}

/// A variable, by its index among the [`Local`](crate::Local)s of its clause or rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub usize);

/// Names the clause, rule, λ or [`Node::Scope`] that a strict use leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit(pub(crate) u32);

/// The kinds of [`Expr`].
#[derive(Clone, Debug)]
pub enum Node {
    /// A variable.
    Variable(Variable),
    /// A number, truth value, character, string or name.
    Literal(Literal),
    /// A constant, a function that is not applied, or a subset as the set of its members.
    Global(Id),
    /// A listing in an object language, by the name of its constant.
    Listing(String),
    /// A function applied to operands, or the first result of a relation.
    Call(Id, Vec<Expr>),
    /// A call or constant at types on which it depends, and which its operands do not have.
    Instance(Vec<Type>, Box<Expr>),
    /// The set of all results of a relation.
    Results(Id, Vec<Expr>),
    /// Whether a relation has any result.
    Derivable(Id, Vec<Expr>),
    /// A primitive applied to operands, the receiver first.
    Primitive(&'static Primitive, Vec<Expr>),
    /// A constructor with all its fields, in their declared order.
    Construct(Tag, Vec<Expr>),
    /// A field of a record or tuple.
    Field(Box<Expr>, usize),
    /// A record with some fields changed.
    Update(Box<Expr>, Vec<(usize, Expr)>),
    /// A number as one of another type, or a name as a string or the reverse.
    Convert(Box<Expr>),
    /// A list, set, map or string, as the type says, from its entries. Those of a map are pairs.
    Collection(Vec<Entry>),
    /// The same, from an item for each way to satisfy the qualifiers.
    Comprehension(Vec<Qualifier>, Box<Expr>),
    /// The values of an index, for a generator of that index.
    Positions(Indexed),
    /// Whether the body holds for all or some ways to satisfy the qualifiers.
    Quantified(Quantifier, Vec<Qualifier>, Box<Expr>),
    /// Whether the qualifiers all hold. Those after one that does not are skipped.
    Holds(Vec<Qualifier>),
    /// Whether either holds. The second is skipped if the first does.
    Either(Box<Expr>, Box<Expr>),
    /// The first, unless that is none or ⊥. Only then is the second evaluated.
    Otherwise(Box<Expr>, Box<Expr>),
    /// A function value.
    Lambda(Exit, Vec<Pattern>, Box<Expr>),
    /// A function value applied to operands.
    Apply(Box<Expr>, Vec<Expr>),
    /// A pattern that cannot fail, its value, and the body.
    Let(Box<Pattern>, Box<Expr>, Box<Expr>),
    /// The first expression if the qualifiers hold, and otherwise the second.
    If(Vec<Qualifier>, Box<Expr>, Box<Expr>),
    /// The first arm that matches.
    Match(Box<Expr>, Vec<Arm>),
    /// In a proposition: a hypothesis, and the claim.
    Assume(Box<Expr>, Box<Expr>),
    /// ⊥, with its cause.
    Bottom(String),
    /// The program stops. Nothing can test for this.
    Abort(String),
    /// The content of a lifted value, option or result. If there is none, that is the value of the exit.
    Strict(Exit, Box<Expr>),
    /// A lifted expression or a result that strict uses within it may leave.
    Scope(Exit, Box<Expr>),
    /// A lifted value that is handed on or tested, and so neither opened nor given back.
    Unopened(Box<Expr>),
    /// An expression that begins at this site, within an item that spans several blocks.
    At(Site, Box<Expr>),
    /// Rust's `return`. No lowered item has one.
    #[doc(hidden)]
    Return(Exit, Box<Expr>),
}

/// One `for i` of a rule. All the lists that the rule has under an index have one length, or it does not apply.
#[derive(Clone, Debug)]
pub struct Indexed {
    /// The index, which is one variable throughout the rule.
    pub index: Variable,
    /// The lists whose [items](crate::Local::item_of) are used or bound here.
    pub lists: Vec<Variable>,
}

/// A value as it is written.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// Decimal digits, perhaps with a sign, a point or an exponent.
    Number(String),
    /// A truth value.
    Bool(bool),
    /// A character.
    Char(char),
    /// A string or a name.
    Text(String),
}

/// A constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// One of the book's.
    Defined(Id),
    /// That of tuples.
    Tuple,
    /// An option with a value.
    Some,
    /// An option without.
    None,
    /// A result, or a lifted value other than ⊥.
    Ok,
    /// An error. In a pattern of a lifted type it is ⊥.
    Err,
}

/// A part of a [`Node::Collection`].
#[derive(Clone, Debug)]
pub enum Entry {
    /// One item.
    Item(Expr),
    /// All the items of another collection.
    Spread(Expr),
}

/// A step of a condition or comprehension. Its variables are in scope for what follows.
#[derive(Clone, Debug)]
pub enum Qualifier {
    /// A truth value.
    Test(Expr),
    /// A value matches a pattern.
    Matches(Pattern, Expr),
    /// Each item of a collection that matches a pattern.
    Generator(Pattern, Expr),
}

/// ∀ or ∃.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// ∀
    All,
    /// ∃
    Any,
}

/// A case of a [`Node::Match`].
#[derive(Clone, Debug)]
pub struct Arm {
    /// Where it stands, if its item spans several blocks.
    pub site: Option<Site>,
    /// What the subject must match.
    pub pattern: Pattern,
    /// What must hold besides.
    pub guard: Vec<Qualifier>,
    /// Its value.
    pub body: Expr,
}

/// A pattern.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// What it is.
    pub matcher: Matcher,
    /// The type of what it matches, with its aliases.
    pub ty: Type,
}

/// The kinds of [`Pattern`].
#[derive(Clone, Debug)]
pub enum Matcher {
    /// Anything.
    Any,
    /// A variable, for what the inner pattern matches if there is one. One that is bound already is compared.
    Variable(Variable, Option<Box<Pattern>>),
    /// A constructor with all its fields.
    Construct(Tag, Vec<Pattern>),
    /// The first items, and perhaps the middle and the last items.
    List(Vec<Pattern>, Option<(Box<Pattern>, Vec<Pattern>)>),
    /// The value of an expression.
    Equal(Box<Expr>),
    /// A member of a range.
    Among(Box<Expr>),
    /// Any of several, which bind the same variables.
    Or(Vec<Pattern>),
    /// A list that can be cut into these stretches. Each way to cut it is a match.
    Split(Vec<Segment>),
    /// A member of a subset.
    Within(Id, Box<Pattern>),
    /// A context, whose type is its grammar, and what fills its hole. Each way to find them is a match.
    Plugged(Box<Pattern>, Box<Pattern>),
    /// The hole, in a grammar of contexts.
    Hole,
}

/// A stretch of a list.
#[derive(Clone, Debug)]
pub enum Segment {
    /// One item.
    Item(Pattern),
    /// Any number of items, as a list.
    Run(Pattern),
    /// An item for each value of an index.
    Each(Indexed, Pattern),
}

impl Node {
    pub(crate) fn of(self, ty: impl Into<Type>) -> Expr {
        Expr { node: self, ty: ty.into() }
    }
}

impl Matcher {
    pub(crate) fn of(self, ty: &Type) -> Pattern {
        Pattern { matcher: self, ty: ty.clone() }
    }
}

impl Expr {
    /// `()`
    pub(crate) fn unit() -> Expr {
        Node::Construct(Tag::Tuple, Vec::new()).of(crate::Head::Tuple)
    }

    /// Moves it out, to be replaced.
    pub(crate) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::unit())
    }
}

impl Qualifier {
    /// Its expression.
    pub fn expr(&self) -> &Expr {
        let (Qualifier::Test(expr) | Qualifier::Matches(_, expr) | Qualifier::Generator(_, expr)) =
            self;
        expr
    }
}
