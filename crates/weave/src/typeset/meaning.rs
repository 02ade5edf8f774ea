//! What definitions mean to the expressions that use them.

use strachey_notation::{Access, Operand};

use super::calls::by_name;
use super::forms::Spelling;
use super::glossary::DefinitionId;
use super::notation::Notation;
use super::term::{Shape, Term};
use super::types::Ty;
use strachey_math::Math;
use strachey_math::symbols::variable;

/// What a definition means to the expressions that use it.
#[derive(Debug)]
pub enum Meaning {
    Nothing,
    Alias(Ty),
    Constant(Ty),
    Constructor(Constructor),
    Function(Callable),
    Relation(Relation),
}

/// A form, a summand or a struct.
#[derive(Debug)]
pub struct Constructor {
    pub id: DefinitionId,
    /// The type that it makes.
    pub of: DefinitionId,
    /// Whether that type has no other constructor.
    pub is_sole: bool,
    pub fields: Vec<(String, Ty)>,
    pub writing: Writing,
}

#[derive(Debug)]
pub enum Writing {
    Name(Math),
    Template(Notation),
    Form(Spelling),
}

#[derive(Debug)]
pub struct Callable {
    pub id: DefinitionId,
    pub name: Math,
    pub parameters: Vec<Ty>,
    /// The names of the parameters.
    pub variables: Vec<String>,
    pub result: Ty,
    pub notation: Option<Notation>,
}

#[derive(Debug)]
pub struct Relation {
    pub id: DefinitionId,
    pub inputs: Vec<Ty>,
    pub output: Option<Ty>,
    pub notation: Notation,
    /// What the notation's holes stand for.
    pub operands: Vec<Operand>,
    pub components: Vec<(String, Access, Ty)>,
}

impl Constructor {
    pub fn is_form(&self) -> bool {
        matches!(self.writing, Writing::Form(_))
    }

    /// Whether it is written as just its field.
    pub fn is_invisible(&self) -> bool {
        match &self.writing {
            Writing::Name(_) => false,
            Writing::Template(notation) => notation.is_invisible(),
            Writing::Form(spelling) => spelling.is_invisible(),
        }
    }

    pub fn apply(&self, fields: &[Term], grammar: bool) -> Term {
        let term = match &self.writing {
            Writing::Form(spelling) => spelling.apply(fields, self.id, grammar),
            Writing::Template(notation) => match notation.apply(fields, self.id) {
                term @ Term { shape: Shape::Phrase(_), .. } => term,
                term => term.shaped(Shape::Plain),
            },
            Writing::Name(name) => by_name(
                name.clone(),
                self.fields.iter().map(|(name, _)| name.clone()).zip(fields.to_vec()).collect(),
            ),
        };
        term.typed(Ty::defined(self.of))
    }
}

impl Callable {
    pub fn apply(&self, arguments: &[Term]) -> Term {
        let term = match &self.notation {
            Some(notation) => notation.apply(arguments, self.id),
            None if arguments.is_empty() => Term::atom(self.name.clone()),
            None => Term::call(self.name.clone(), arguments),
        };
        term.typed(self.result.clone())
    }

    /// A call with the parameters for operands.
    pub fn sample(&self) -> Term {
        self.apply(
            &self.variables.iter().map(|name| Term::atom(variable(name))).collect::<Vec<_>>(),
        )
    }

    pub fn symbol(&self) -> Math {
        self.notation
            .as_ref()
            .map_or_else(|| self.name.clone(), |notation| notation.symbol(self.id))
    }
}
