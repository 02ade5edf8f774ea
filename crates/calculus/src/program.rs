//! The declarations of a whole book.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use strachey_notation::{Access, Element, Level, Operand, Role, Template};

use crate::names::Names;
use crate::site::Site;
use crate::types::{BLANK, Head, Type};

/// Everything that a book's chapters declare, with its types.
#[derive(Debug, Default)]
pub struct Program {
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) names: Names,
    /// The module of each chapter, and its first declaration.
    pub(crate) chapters: Vec<(usize, usize)>,
    /// The members of traits and of `impl`s, by name.
    pub(crate) members: FxHashMap<String, Vec<Id>>,
    /// The book's traits, each with a type that implements it.
    pub(crate) implementations: Vec<(Id, Type)>,
}

/// Stands for a [`Declaration`] in its [`Program`]. Earlier ones are less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

/// Something that a chapter gives a name to.
#[derive(Debug)]
pub struct Declaration {
    /// Its name in Rust, without `r#`. That of a rule may have hyphens.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// The index of its chapter.
    pub chapter: usize,
    /// Where its name stands.
    pub site: Site,
    /// The type of a constructor, or the relation of a rule.
    pub parent: Option<Id>,
    /// The name of its parent, or of the type or trait that it is a member of.
    pub owner: Option<String>,
    /// Its type parameters.
    pub generics: Vec<Generic>,
    /// The metavariable of a type.
    pub var: Option<String>,
    /// The symbol of a domain.
    pub symbol: Option<Template>,
    /// What it means to those who use it.
    pub meaning: Meaning,
    pub(crate) module: usize,
    /// Where its name begins in the tangled text.
    pub(crate) offset: usize,
    pub(crate) within: Option<Arc<Within>>,
}

/// The kinds of definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A `#[syntax]` type.
    Category,
    /// A variant of one.
    Form,
    /// Any other type.
    Domain,
    /// A variant of one.
    Constructor,
    /// A function or method.
    Function,
    /// A relation in `rules!`.
    Relation,
    /// A rule of one.
    Rule,
    /// A `#[property]`.
    Property,
    /// A `const`.
    Constant,
    /// A trait.
    Trait,
    /// A `#[name]` type.
    Sort,
    /// A subset or a grammar of contexts, in `subsets!`.
    Subset,
}

/// A type parameter.
#[derive(Clone, Debug)]
pub struct Generic {
    /// Its name.
    pub name: Arc<str>,
    /// Its traits.
    pub bounds: Vec<Type>,
    /// What it is where no argument is given.
    pub default: Option<Type>,
}

/// The trait or `impl` that something is a member of.
#[derive(Clone, Debug)]
pub(crate) struct Within {
    /// The name of the trait, or of the type.
    pub name: String,
    /// What `Self` is: in a trait, the trait.
    pub ty: Type,
    pub generics: Vec<Generic>,
    /// The name of the trait that an `impl` is of.
    pub implements: Option<String>,
    /// The associated types that an `impl` settles.
    pub carriers: Vec<(String, Type)>,
}

/// What a declaration means to those who use it.
#[derive(Debug)]
pub enum Meaning {
    /// A rule.
    Nothing,
    /// Another name for a type.
    Alias(Type),
    /// An enum with so many constructors, which are the declarations after it.
    Sum(usize),
    /// A variant, or a struct.
    Constructor(Constructor),
    /// A trait, with those that it extends.
    Trait(Vec<Type>),
    /// A constant of this type.
    Constant(Type),
    /// A function or method.
    Function(Function),
    /// A property: what it says in words, and its function.
    Property(String, Function),
    /// A relation.
    Relation(Box<Relation>),
    /// A sort of names, with the regular expression that they match in programs.
    Sort(Option<String>),
    /// A subset or a grammar of contexts.
    Subset(Subset),
}

/// Some phrases of a category, or some with a hole in them. Only the latter are a type of their own.
#[derive(Debug)]
pub struct Subset {
    /// The category.
    pub whole: Type,
    /// For contexts, the category of what fills the hole.
    pub hole: Option<Type>,
}

/// A variant, or a struct.
#[derive(Debug)]
pub struct Constructor {
    /// The type that it makes.
    pub of: Id,
    /// The name or number, and the type, of each field.
    pub fields: Vec<(String, Type)>,
    /// How it is written.
    pub writing: Writing,
}

/// How a constructor is written.
#[derive(Debug)]
pub enum Writing {
    /// By its name.
    Name,
    /// By a template whose holes are its fields.
    Template(Template),
    /// As a phrase of an object language.
    Form(Spelling),
}

/// The concrete syntax of a form.
#[derive(Clone, Debug)]
pub struct Spelling {
    /// Its parts, as the book shows them.
    pub elements: Vec<Element>,
    /// For each field, the loosest level that it admits without parentheses.
    pub admits: Vec<u8>,
    /// Its precedence.
    pub level: Option<Level>,
    /// What it binds.
    pub binders: Binders,
}

/// What a form binds, by the indices of its fields.
#[derive(Clone, Debug)]
pub struct Binders {
    /// Pairs of a field of names or patterns, and a field in which they are bound.
    pub binds: Vec<(usize, usize)>,
    /// The fields whose names it offers to the form that it stands in, as a pattern does.
    pub exports: Vec<usize>,
    /// The lists whose items bind in the later ones.
    pub sequential: Vec<usize>,
    /// Whether its phrases are equal if they differ only in the names that it binds.
    pub is_nominal: bool,
    /// Whether it is declared a variable, for which a phrase can be substituted.
    pub is_variable: bool,
}

/// The declaration of a function.
#[derive(Debug)]
pub struct Function {
    /// Its attribute.
    pub role: Role,
    /// The name and type of each parameter. The name is empty for a pattern.
    pub parameters: Vec<(String, Type)>,
    /// The type of its result.
    pub result: Type,
    /// How a call is written.
    pub template: Option<Template>,
    /// Whether the author says that it means just what that template says, and differs only in messages and traces.
    pub transparent: bool,
}

/// The declaration of a relation.
#[derive(Debug)]
pub struct Relation {
    /// The types of its inputs.
    pub inputs: Vec<Type>,
    /// The type of its output. A predicate has none.
    pub output: Option<Type>,
    /// The components of its labels.
    pub components: Vec<Component>,
    /// How a judgment is written.
    pub template: Option<Template>,
    /// What the template's holes stand for.
    pub operands: Vec<Operand>,
    /// What is known of inputs with several results.
    pub choice: Choice,
    /// The paths of the relations in its premises.
    pub(crate) callees: Vec<Vec<String>>,
}

/// Whether several rules of a relation may apply to one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// They are seen to be disjoint.
    Disjoint,
    /// The author claims that no input has two results.
    Deterministic,
    /// They may, and the book always asks for all results.
    Free,
    /// They may, and the book asks for the first result.
    Ordered,
}

/// A component of a relation's labels.
#[derive(Debug)]
pub struct Component {
    /// Its name.
    pub name: String,
    /// How rules may use it.
    pub access: Access,
    /// Whether it is the same throughout a derivation.
    pub is_fixed: bool,
    /// Its type; for one that is written, that of one item.
    pub ty: Type,
}

impl Id {
    /// The declaration with this number.
    pub fn new(index: usize) -> Id {
        Id(index as u32)
    }

    /// Its number, counted from nought.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn offset(self, by: usize) -> Id {
        Id::new(self.index() + by)
    }
}

impl Kind {
    /// What a reader would call it.
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Category => "syntactic category",
            Kind::Form => "form",
            Kind::Domain => "semantic domain",
            Kind::Constructor => "constructor",
            Kind::Function => "function",
            Kind::Relation => "relation",
            Kind::Rule => "rule",
            Kind::Property => "proposition",
            Kind::Constant => "constant",
            Kind::Trait => "signature",
            Kind::Sort => "sort of names",
            Kind::Subset => "sub-grammar",
        }
    }

    /// Whether it has a production in a grammar.
    pub fn is_syntactic(self) -> bool {
        matches!(self, Kind::Category | Kind::Sort | Kind::Subset)
    }

    /// Whether it is named as types are.
    pub fn is_type(self) -> bool {
        self.is_syntactic() || matches!(self, Kind::Domain | Kind::Trait)
    }
}

impl Component {
    /// The type of what comes out.
    pub fn outgoing(&self) -> Type {
        if self.access == Access::Writes {
            Head::List.of([self.ty.clone()])
        } else {
            self.ty.clone()
        }
    }
}

impl Relation {
    /// What its function takes: the inputs, then the components that are passed in.
    pub fn parameters(&self) -> impl Iterator<Item = &Type> {
        let incoming = self.components.iter().filter(|c| c.access != Access::Writes);
        self.inputs.iter().chain(incoming.map(|component| &component.ty))
    }

    /// What its function gives: the output, with the components that come out.
    pub fn result(&self) -> Type {
        let outgoing = self.components.iter().filter(|c| c.access != Access::Reads);
        let mut parts: Vec<Type> =
            self.output.iter().cloned().chain(outgoing.map(Component::outgoing)).collect();
        if parts.len() == 1 { parts.remove(0) } else { Head::Tuple.of(parts) }
    }
}

impl Index<Id> for Program {
    type Output = Declaration;

    fn index(&self, id: Id) -> &Declaration {
        &self.declarations[id.index()]
    }
}

impl Program {
    /// The declarations, in the order of the book.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Id, &Declaration)> {
        self.declarations.iter().enumerate().map(|(index, own)| (Id::new(index), own))
    }

    /// The declarations of one chapter.
    pub fn of_chapter(&self, chapter: usize) -> impl Iterator<Item = Id> + use<> {
        self.range(chapter).map(Id::new)
    }

    pub(crate) fn range(&self, chapter: usize) -> std::ops::Range<usize> {
        let first =
            |chapter| self.chapters.get(chapter).map_or(self.declarations.len(), |c: &(_, _)| c.1);
        first(chapter)..first(chapter + 1)
    }

    /// The path of a declaration's module, from the crate's root.
    pub fn module(&self, id: Id) -> &[String] {
        self.names.path(self[id].module)
    }

    /// The path of a chapter's module.
    pub fn module_of_chapter(&self, chapter: usize) -> &[String] {
        self.chapters.get(chapter).map_or(&[], |(module, _)| self.names.path(*module))
    }

    /// The constructors of a type.
    pub fn constructors(&self, id: Id) -> impl Iterator<Item = (Id, &Constructor)> {
        let offsets = if let Meaning::Sum(count) = self[id].meaning { 1..count + 1 } else { 0..1 };
        offsets.filter_map(move |by| Some((id.offset(by), self.constructor(id.offset(by))?)))
    }

    /// The constructor that a declaration is, if it is one.
    pub fn constructor(&self, id: Id) -> Option<&Constructor> {
        if let Meaning::Constructor(own) = &self[id].meaning { Some(own) } else { None }
    }

    /// The function that a declaration is, if it is one.
    pub fn function(&self, id: Id) -> Option<&Function> {
        if let Meaning::Function(own) | Meaning::Property(_, own) = &self[id].meaning {
            Some(own)
        } else {
            None
        }
    }

    /// The relation that a declaration is, if it is one.
    pub fn relation(&self, id: Id) -> Option<&Relation> {
        if let Meaning::Relation(own) = &self[id].meaning { Some(own) } else { None }
    }

    /// The subset or grammar of contexts that a declaration is, if it is one.
    pub fn subset(&self, id: Id) -> Option<&Subset> {
        if let Meaning::Subset(own) = &self[id].meaning { Some(own) } else { None }
    }

    /// The sort of names that a type is, if it is one.
    pub fn sort(&self, ty: &Type) -> Option<Id> {
        match self.unfold(ty).head {
            Head::Defined(id) if self[id].kind == Kind::Sort => Some(id),
            _ => None,
        }
    }

    /// A type from within a generic declaration, with these types for its parameters.
    pub fn instance(&self, id: Id, arguments: &[Type], ty: &Type) -> Type {
        let generics = &self[id].generics;
        if generics.is_empty() {
            return ty.clone();
        }
        ty.replaced(&mut |ty| match &ty.head {
            Head::Parameter(name) => {
                (generics.iter().position(|own| own.name == *name)).map(|at| {
                    arguments.get(at).or(generics[at].default.as_ref()).unwrap_or(&BLANK).clone()
                })
            }
            _ => None,
        })
    }

    /// What a type stands for, if it is an alias or is shared.
    pub(crate) fn step(&self, ty: &Type) -> Option<Type> {
        match ty.head {
            Head::Shared => Some(ty.argument(0).clone()),
            Head::Defined(id) if let Meaning::Alias(body) = &self[id].meaning => {
                Some(self.instance(id, ty.arguments(), body))
            }
            _ => None,
        }
    }

    /// What a type is at its head, seen through aliases and sharing.
    pub fn unfold(&self, ty: &Type) -> Type {
        // Aliases may be cyclic in a chapter that does not compile.
        let unfolded = |ty: &Type| {
            std::iter::successors(self.step(ty), |ty| self.step(ty))
                .take(16)
                .last()
                .unwrap_or(ty.clone())
        };
        match unfolded(ty) {
            ty if ty.head == Head::Result && !ty.is_lifted() => {
                Head::Result.of([ty.argument(0).clone(), unfolded(ty.argument(1))])
            }
            ty => ty,
        }
    }

    /// Whether a value could have both types. A parameter could be anything.
    pub fn overlap(&self, one: &Type, other: &Type) -> bool {
        self.overlap_within(one, other, &mut 1000)
    }

    fn overlap_within(&self, one: &Type, other: &Type, fuel: &mut u32) -> bool {
        if one == other || *fuel == 0 {
            return true;
        }
        *fuel -= 1;
        let (one, other) = (self.unfold(one), self.unfold(other));
        let is_open = |ty: &Type| matches!(ty.head, Head::Parameter(_) | Head::Unknown(_));
        let mut pairs = one.arguments().iter().zip(other.arguments());
        is_open(&one)
            || is_open(&other)
            || one.head == other.head
                && one.arguments().len() == other.arguments().len()
                && pairs.all(|(one, other)| self.overlap_within(one, other, fuel))
    }
}
