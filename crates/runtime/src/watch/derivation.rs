//! Derivations. They hold the values themselves, and print them only when asked.

use super::Step;
use crate::limits::Deep;
use crate::{Kind, Piece, Place, Printer, Show, Shown, Site};
use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

/// How the judgments of a relation, or the calls of a function, are written.
#[derive(Debug)]
pub struct Notation {
    /// The relation or function.
    pub name: &'static str,
    /// Its template.
    pub pieces: &'static [Piece],
    /// The template for any number of steps.
    pub starred: &'static [Piece],
    /// The template for a run to a normal form.
    pub normal: &'static [Piece],
    /// Which operands are the inputs, and which the output.
    pub sides: (Range<usize>, Range<usize>),
}

/// How many steps a judgment speaks of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Steps {
    One,
    Any,
    /// As many as lead to a normal form.
    All,
}

/// What kind of node a derivation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Inference {
    /// The use of an inference rule.
    Rule,
    /// The use of a clause of a semantic function.
    Clause,
    /// An event that the language reported.
    Step,
    /// A transitive closure, whose premises are its steps.
    Sequence,
}

/// A conclusion with what it rests on.
pub struct Derivation {
    /// What kind of node it is.
    pub kind: Inference,
    /// The name of the rule or clause.
    pub rule: Cow<'static, str>,
    /// What is concluded.
    pub conclusion: Judgment,
    /// The side conditions and local bindings.
    pub conditions: Vec<Condition>,
    /// In a derivation that could not be finished, the premise at which its rule failed.
    pub failed: Option<Condition>,
    pub(crate) site: Option<&'static Site>,
    pub(super) place: Place,
    pub(super) premises: Deep<Vec<Rc<Derivation>>>,
}

/// A relation's template, filled in. An output that is not known prints as `?`.
#[derive(Clone)]
pub struct Judgment {
    pub(super) notation: &'static Notation,
    pub(super) steps: Steps,
    pub(super) operands: Vec<Option<Shown>>,
}

/// A premise as written, with the values of its variables.
#[derive(Clone)]
pub struct Condition {
    /// The premise in the book's notation, or else its Rust.
    pub text: &'static str,
    /// The variables that it uses.
    pub values: Vec<(&'static str, Shown)>,
}

static VERBATIM: Notation = Notation {
    name: "",
    pieces: &[Piece::Operand(0, 0)],
    starred: &[],
    normal: &[],
    sides: (0..1, 1..1),
};

impl Derivation {
    pub(super) fn of_step(step: Step, premises: Vec<Rc<Derivation>>) -> Rc<Self> {
        Rc::new(Derivation {
            kind: Inference::Step,
            rule: step.rule.into(),
            conclusion: Judgment {
                notation: &VERBATIM,
                steps: Steps::One,
                operands: vec![Some(step.conclusion)],
            },
            conditions: Vec::new(),
            failed: None,
            site: None,
            place: step.place,
            premises: Deep::new(premises),
        })
    }

    /// The derivations of the premises.
    pub fn premises(&self) -> &[Rc<Derivation>] {
        &self.premises
    }

    /// Whether it is as much of a judgment's derivation as could be made.
    pub(crate) fn has_failed(&self) -> bool {
        self.failed.is_some()
    }

    /// Where the rule is written, as `file:line`.
    pub fn origin(&self) -> Option<String> {
        match self.site {
            Some(site) => Some(format!("{}:{}", site.file(), site.line)),
            None => self.place.locate().map(|(source, bytes)| {
                format!("{}:{}", source.name(), source.line_and_column(bytes.start).0)
            }),
        }
    }
}

impl Judgment {
    pub(crate) fn relation(&self) -> &'static str {
        self.notation.name
    }

    /// The inputs, as one configuration.
    pub fn source(&self) -> impl Show {
        Configuration(self.operands[self.notation.sides.0.clone()].to_vec())
    }

    /// The output, as one configuration.
    pub fn target(&self) -> impl Show {
        Configuration(self.operands.get(self.notation.sides.1.clone()).unwrap_or_default().to_vec())
    }

    /// The same judgment, with each operand cut short after about this many bytes.
    pub fn with_operands_cut(&self, bytes: usize) -> Judgment {
        let cut = |operand: &Option<Shown>| {
            operand.clone().map(|operand| Rc::new(Cut(operand, bytes)) as Shown)
        };
        Judgment { operands: self.operands.iter().map(cut).collect(), ..*self }
    }
}

fn known(operand: &Option<Shown>) -> &dyn Show {
    operand.as_deref().unwrap_or(&crate::show::Unknown("?"))
}

impl Show for Judgment {
    fn show(&self, out: &mut Printer) {
        let pieces = match self.steps {
            Steps::One => self.notation.pieces,
            Steps::Any => self.notation.starred,
            Steps::All => self.notation.normal,
        };
        out.template(pieces, &self.operands.iter().map(known).collect::<Vec<_>>());
    }

    fn place(&self) -> Place {
        self.operands.iter().fold(Place::NONE, |place, operand| place.or(known(operand).place()))
    }
}

struct Configuration(Vec<Option<Shown>>);

impl Show for Configuration {
    fn show(&self, out: &mut Printer) {
        match &self.0[..] {
            [only] => out.show(known(only)),
            parts => out.listed("⟨", parts.iter().map(known), "⟩"),
        };
    }
}

struct Cut(Shown, usize);

impl Show for Cut {
    fn show(&self, out: &mut Printer) {
        let mut inner = Printer::new().with_tokens().at_most(self.1);
        inner.show(&self.0);
        inner.into_tokens().iter().fold(out, |out, token| out.push(token.kind, &token.text));
    }

    fn place(&self) -> Place {
        self.0.place()
    }

    fn level(&self) -> u8 {
        self.0.level()
    }
}

impl Show for Condition {
    fn show(&self, out: &mut Printer) {
        out.push(Kind::Text, self.text);
        for (number, (variable, value)) in self.values.iter().enumerate() {
            out.push(Kind::Text, if number == 0 { ", with " } else { ", " });
            out.name(variable).space().symbol("=").space().show(&Cut(value.clone(), 120));
        }
    }
}
