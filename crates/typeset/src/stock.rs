//! How each declaration of a book is written, and which of them look alike.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use strachey_calculus::{
    Element, Head, Id, Kind, Meaning, Operand, Program, Relation, Type, Writing,
};
use strachey_chapters::Chapter;
use strachey_math::symbols::{greek, italic, roman, variable};
use strachey_math::{DefinitionId, Mark, Math, Style};

use crate::domains::phrase_type;
use crate::stencil::Stencil;

pub struct Stock<'a> {
    pub program: &'a Program,
    pub chapters: &'a [&'a Chapter],
    appearances: Vec<Appearance>,
    /// The declarations that have each face.
    alike: FxHashMap<String, Vec<Id>>,
    /// The types that have each metavariable.
    lettered: FxHashMap<String, Vec<Id>>,
    /// The letters of each sort of names.
    letters: FxHashMap<Id, Vec<String>>,
}

/// How a declaration is written.
pub struct Appearance {
    pub name: Math,
    pub stencil: Option<Stencil>,
    pub faces: Vec<Face>,
    /// Of a constructor: whether another of its type can look the same.
    pub has_twin: bool,
}

/// What a reader sees of a declaration.
pub struct Face {
    /// Its text, with a box for each operand. That of a plain call is just the name.
    pub text: String,
    /// The types of the operands that are shown. They are unknown where a reader goes by the name alone.
    pub operands: Vec<Type>,
    /// Whether it is the face of the name, rather than of the template.
    pub is_name: bool,
}

pub fn link(id: Id) -> DefinitionId {
    DefinitionId::new(id.index())
}

pub fn mark(id: Id) -> Mark {
    Mark::Definition(link(id))
}

/// `apply_op` is *apply-op*.
pub fn function_name(name: &str) -> Math {
    match name.trim_end_matches('_').split_once('_') {
        Some((first, _)) if first != "big" => italic(&name.trim_matches('_').replace('_', "-")),
        _ => variable(name),
    }
}

fn constant_name(name: &str) -> Math {
    let word = name.to_lowercase();
    if name.chars().count() == 1 || greek(&word) != word {
        variable(name)
    } else {
        roman(word.replace('_', "-"))
    }
}

pub fn operand_type(relation: &Relation, operand: Operand) -> Type {
    let output = || relation.output.clone().unwrap_or(Head::Tuple.into());
    match operand {
        Operand::Input(at) => relation.inputs[at].clone(),
        Operand::Output => output(),
        Operand::OutputPart(at) => output().argument(at).clone(),
        Operand::Before(at) => relation.components[at].ty.clone(),
        Operand::After(at) => relation.components[at].outgoing(),
    }
}

impl Face {
    fn named(name: &Math, operands: impl IntoIterator<Item = Type>) -> Face {
        Face { text: name.text(), operands: Vec::from_iter(operands), is_name: true }
    }

    pub fn outlined((text, holes): (String, Vec<usize>), ty: impl Fn(usize) -> Type) -> Face {
        let call = text
            .split_once('(')
            .filter(|(name, rest)| !name.is_empty() && rest.chars().all(|c| "□,)".contains(c)));
        let text = call.map_or(text.as_str(), |(name, _)| name).to_owned();
        Face { text, operands: holes.into_iter().map(ty).collect(), is_name: false }
    }
}

/// The text of a form with a box for each field, and the fields in the boxes.
fn outline(elements: &[Element], text: &mut String, holes: &mut Vec<usize>) {
    for element in elements {
        match element {
            Element::Token(token) => *text += &strachey_math::symbols::typographic(token),
            Element::Space => {}
            Element::Field(slot) => {
                text.push('□');
                holes.push(slot.field);
            }
            Element::Optional(inside) => outline(inside, text, holes),
        }
    }
}

impl Appearance {
    fn new(program: &Program, id: Id) -> Appearance {
        let declaration = &program[id];
        let name = match declaration.kind {
            kind if kind.is_type() => roman(declaration.name.clone()),
            Kind::Form | Kind::Constructor => {
                Math::atom(Style::Constructor, declaration.name.clone())
            }
            Kind::Constant => constant_name(&declaration.name),
            _ => function_name(&declaration.name),
        };
        let anything = |count| vec![Type::from(Head::Unknown(0)); count];
        let (mut stencil, mut faces) = (None, Vec::new());
        match &declaration.meaning {
            Meaning::Function(function) if declaration.kind == Kind::Function => {
                let ty = |at: usize| function.parameters[at].1.clone();
                stencil = function.template.as_ref().map(Stencil::of_function);
                let face = match &stencil {
                    Some(stencil) => Face::outlined(stencil.outline(), ty),
                    None if declaration.owner.is_none() => {
                        Face::named(&name, anything(function.parameters.len()))
                    }
                    None => Face::named(&name, (0..function.parameters.len()).map(ty)),
                };
                faces.extend((!function.transparent).then_some(face));
            }
            Meaning::Relation(relation) => {
                stencil = relation.template.as_ref().map(Stencil::new);
                faces.push(Face::named(&name, anything(relation.parameters().count())));
                faces.extend(stencil.clone().map(|mut shortest| {
                    for (hole, _) in relation
                        .operands
                        .iter()
                        .enumerate()
                        .filter(|(_, own)| matches!(own, Operand::Before(_)))
                    {
                        shortest = shortest.without(hole).unwrap_or(shortest);
                    }
                    Face::outlined(shortest.outline(), |at| {
                        operand_type(relation, relation.operands[at])
                    })
                }));
            }
            Meaning::Constructor(constructor) => {
                let ty = |at: usize| constructor.fields[at].1.clone();
                faces.push(match &constructor.writing {
                    Writing::Name => Face::named(&name, (0..constructor.fields.len()).map(ty)),
                    Writing::Template(template) => {
                        Face::outlined(stencil.insert(Stencil::new(template)).outline(), ty)
                    }
                    Writing::Form(spelling) => {
                        let (mut text, mut holes) = Default::default();
                        outline(&spelling.elements, &mut text, &mut holes);
                        let one = |at: usize| phrase_type(&constructor.fields[at].1).clone();
                        Face::outlined((text, holes), one)
                    }
                });
            }
            Meaning::Constant(_) => faces.push(Face::named(&name, [])),
            _ => {}
        }
        if declaration.kind.is_type() {
            let text = declaration
                .symbol
                .as_ref()
                .map_or(name.text(), |own| Stencil::new(own).outline().0);
            faces.push(Face { text: format!("∈{text}"), operands: Vec::new(), is_name: true });
        }
        Appearance { name: name.marked(&mark(id)), stencil, faces, has_twin: false }
    }
}

impl<'a> Stock<'a> {
    pub fn new(program: &'a Program, chapters: &'a [&'a Chapter]) -> Stock<'a> {
        let all = || (0..program.iter().len()).into_par_iter().map(Id::new);
        let appearances = all().map(|id| Appearance::new(program, id)).collect();
        let mut stock = Stock {
            program,
            chapters,
            appearances,
            alike: Default::default(),
            lettered: Default::default(),
            letters: Default::default(),
        };
        for (id, declaration) in program.iter() {
            for face in &stock.appearances[id.index()].faces {
                stock.alike.entry(face.text.clone()).or_default().push(id);
            }
            if let Some(var) = &declaration.var {
                stock.lettered.entry(variable(var).text()).or_default().push(id);
            }
        }
        let sorts = program.iter().filter(|(_, own)| own.kind == Kind::Sort);
        stock.letters = sorts.map(|(id, _)| (id, stock.successive(id))).collect();
        let twins: Vec<Id> = all().flat_map_iter(|id| stock.twins(id)).collect();
        twins.into_iter().for_each(|id| stock.appearances[id.index()].has_twin = true);
        stock
    }

    pub fn of(&self, id: Id) -> &Appearance {
        &self.appearances[id.index()]
    }

    /// Whether a reader is shown a declaration.
    pub fn is_shown(&self, id: Id) -> bool {
        let own = &self.program[id];
        self.chapters[own.chapter]
            .blocks
            .get(own.site.block)
            .is_some_and(|block| !block.flags.hidden)
    }

    /// The folder of a declaration's chapter.
    pub fn folder(&self, id: Id) -> &str {
        self.chapters[self.program[id].chapter]
            .path
            .rsplit_once('/')
            .map_or("", |(folder, _)| folder)
    }

    pub fn with_face(&self, text: &str) -> &[Id] {
        self.alike.get(text).map_or(&[], Vec::as_slice)
    }

    pub fn with_letter(&self, letter: &str) -> &[Id] {
        self.lettered.get(letter).map_or(&[], Vec::as_slice)
    }

    /// The letters by which the grammar shows a sort of names.
    pub fn letters(&self, id: Id) -> &[String] {
        self.letters.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn has_several_sorts(&self) -> bool {
        self.letters.len() > 1
    }

    /// Whether some alias of a type has this metavariable.
    pub fn has_alias(&self, letter: &str, ty: &Type) -> bool {
        let mut aliases = self
            .with_letter(letter)
            .iter()
            .filter(|id| matches!(self.program[**id].meaning, Meaning::Alias(_)));
        aliases.any(|id| self.program.overlap(&Head::Defined(*id).into(), ty))
    }
}
