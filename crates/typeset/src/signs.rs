//! The signs of one chapter: what is qualified or tagged there, so that one symbol means one thing.

use std::borrow::Cow;
use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};
use strachey_calculus::{
    Element, Expr, Head, Id, Kind, Meaning, Node, Program, Site, Type, Uses, Writing,
};
use strachey_math::symbols::{roman, symbol};
use strachey_math::{Math, row};

use crate::fragment::{Fragment, hinted};
use crate::letters::plural;
use crate::lookalikes::Silhouette;
use crate::sequences::Spelt;
use crate::setter::Setter;
use crate::stencil::Stencil;
use crate::stock::{Face, Stock};

pub struct Signs<'a> {
    pub stock: &'a Stock<'a>,
    pub program: &'a Program,
    /// The names and templates that are not as their declarations have them.
    names: FxHashMap<Id, Math>,
    stencils: FxHashMap<Id, Stencil>,
    /// The faces of the functions that the chapter defines or uses.
    functions: FxHashSet<&'a str>,
    /// The sign that puts an item before a list, if the chapter has left one free.
    pub cons: Option<&'static str>,
    /// Whether one of its constructors is written ⊥.
    pub has_bottom: bool,
    /// The symbols of its constants, which no variable may have.
    pub constants: Vec<String>,
    /// Whether it has sequences or subsets, and so puts a bar over a letter for its plural.
    pub has_bars: bool,
    /// The letters that it adds to those of its sorts of names.
    pub adopted: Vec<(String, Id)>,
}

impl<'a> Signs<'a> {
    /// The signs as they are declared.
    pub fn plain(stock: &'a Stock<'a>) -> Signs<'a> {
        let (names, stencils, functions, constants) = Default::default();
        Signs {
            stock,
            program: stock.program,
            names,
            stencils,
            functions,
            cons: Some(":"),
            has_bottom: false,
            constants,
            has_bars: false,
            adopted: Vec::new(),
        }
    }

    /// The signs of a chapter that uses some things beside its own.
    pub fn new(stock: &'a Stock<'a>, chapter: usize, uses: Uses) -> Signs<'a> {
        let (mut signs, program) = (Signs::plain(stock), stock.program);
        signs.has_bars = !uses.repeated.is_empty()
            || !uses.runs.is_empty()
            || program
                .of_chapter(chapter)
                .any(|id| program[id].kind == Kind::Subset && stock.is_shown(id));
        signs.adopted = stock.adopted(chapter, &uses.locals);
        let mut seen = [uses.named, uses.judged].concat();
        seen.extend(program.of_chapter(chapter).filter(|id| stock.is_shown(*id)));
        seen.sort_unstable();
        seen.dedup();
        let mut present = FxHashMap::<&str, Vec<Id>>::default();
        for id in seen
            .iter()
            .copied()
            .chain(program.of_chapter(chapter).filter(|id| !stock.is_shown(*id)))
        {
            stock
                .of(id)
                .faces
                .iter()
                .for_each(|face| present.entry(&face.text).or_default().push(id));
        }
        let primitives =
            LazyCell::new(|| primitive_faces(&Signs::plain(stock), chapter, &uses.primitives));
        for &id in &seen {
            let is_at_home = program[id].chapter == chapter;
            for face in &stock.of(id).faces {
                // Of what the chapter only uses, a reader may also think of another in the same folder.
                let near = if is_at_home { &[] } else { stock.with_face(&face.text) };
                let near = near.iter().filter(|other| {
                    stock.is_shown(**other) && stock.folder(**other) == stock.folder(id)
                });
                let here = present[face.text.as_str()].iter();
                let here = here.filter(|other| {
                    !is_at_home
                        || program[**other].chapter == chapter
                        || program.constructor(**other).is_some()
                });
                let rivals: Vec<Id> = here
                    .chain(near)
                    .copied()
                    .filter(|other| signs.is_rival(id, face, *other))
                    .collect();
                let passes_for_another =
                    program.function(id).filter(|_| !face.is_name).is_some_and(|function| {
                        is_standard(&face.text, &program.unfold(&function.result))
                            || face.text == "□"
                                && stock.confusable(&face.operands[0], &function.result)
                            || face.text.contains('□')
                                && primitives.iter().any(|own| stock.clash(face, own))
                    });
                if !rivals.is_empty() || passes_for_another {
                    signs.tell_apart(id, face, &rivals);
                }
                if matches!(program[id].kind, Kind::Function | Kind::Relation | Kind::Constant) {
                    signs.functions.insert(&face.text);
                    if is_at_home && face.operands.is_empty() {
                        signs.constants.push(face.text.clone());
                    }
                }
                signs.has_bottom |= face.text == "⊥" && program.constructor(id).is_some();
            }
        }
        let is_free = |sign: &&str| !seen.iter().any(|id| has_colon(stock, *id, sign));
        signs.cons = [":", "∷"].into_iter().find(is_free);
        signs
    }

    fn is_rival(&self, id: Id, face: &Face, other: Id) -> bool {
        let program = self.program;
        let is_type = face.text.starts_with('∈');
        // Constructors are told apart by their types, or have tags throughout. A form's words have their own font.
        let is_apart = match program.constructor(other) {
            _ if is_type => false,
            _ if program.constructor(id).is_some() => true,
            Some(own) => {
                matches!(own.writing, Writing::Form(_)) && face.text.contains(char::is_alphabetic)
            }
            None => false,
        };
        // A trait's method is that of each implementation that is shown.
        let is_abstract = |id: Id| {
            program.function(id).and_then(|own| own.parameters.first()).is_some_and(
                |(_, ty)| matches!(ty.head, Head::Defined(of) if program[of].kind == Kind::Trait),
            )
        };
        if is_abstract(other) && self.stock.is_shown(other) {
            return !self.stock.is_shown(id) && program[id].owner.is_some();
        }
        other != id
            && !is_apart
            && !is_abstract(id)
            && !is_abstract(other)
            && self.stock.of(other).faces.iter().any(|its| self.stock.clash(face, its))
    }

    fn tell_apart(&mut self, id: Id, face: &Face, rivals: &[Id]) {
        let (program, own) = (self.program, &self.program[id]);
        let module = program.module(id);
        let suffix =
            (1..=module.len()).map(|length| &module[module.len() - length..]).find(|suffix| {
                rivals.iter().all(|other| {
                    program.module(*other) != module && !program.module(*other).ends_with(suffix)
                })
            });
        let is_alone = rivals.iter().all(|other| program.module(*other) != module);
        let owner = own
            .owner
            .clone()
            .filter(|_| rivals.iter().all(|other| program[*other].owner != own.owner));
        let qualifier =
            owner.or_else(|| suffix.or(is_alone.then_some(module)).map(|path| path.join(".")));
        let by_name = rivals.iter().all(|other| program[*other].name != own.name);
        let tag = |text: String| {
            hinted(roman(text.replace('_', "-")), "which of several that look alike")
        };
        let appearance = self.stock.of(id);
        match (qualifier, &appearance.stencil) {
            (qualifier, Some(stencil)) if !face.is_name => {
                let text = qualifier.filter(|_| !by_name).unwrap_or_else(|| own.name.clone());
                self.stencils.insert(id, stencil.tagged(tag(text)));
            }
            (Some(qualifier), _) => {
                _ = self.names.insert(id, row![tag(qualifier), symbol("."), &appearance.name])
            }
            (None, _) => {
                let text =
                    if by_name { own.name.clone() } else { format!("line {}", own.site.line) };
                self.names.insert(id, row![&appearance.name, Math::default()].sub(roman(text)));
            }
        }
    }

    pub fn name(&self, id: Id) -> Math {
        self.names.get(&id).unwrap_or(&self.stock.of(id).name).clone()
    }

    /// How a variable of a type is written.
    pub fn spelt(&self, name: &str, ty: &Type) -> Spelt {
        if self.has_bars { plural(self.program, name, ty).0 } else { Spelt::plain(name) }
    }

    /// Whether its name has been qualified.
    pub fn is_qualified(&self, id: Id) -> bool {
        self.names.contains_key(&id)
    }

    pub fn stencil(&self, id: Id) -> Option<&Stencil> {
        self.stencils.get(&id).or(self.stock.of(id).stencil.as_ref())
    }

    /// How the judgments of a relation are written.
    pub fn judgment(&self, id: Id, relation: &strachey_calculus::Relation) -> Cow<'_, Stencil> {
        use strachey_calculus::Operand::{Output, OutputPart};
        let outputs =
            relation.operands.iter().filter(|own| matches!(own, Output | OutputPart(_))).count();
        self.stencil(id).map_or_else(
            || Cow::Owned(Stencil::of_relation(self.name(id), relation.inputs.len(), outputs)),
            Cow::Borrowed,
        )
    }

    /// The name of a standard function, which is upright.
    pub fn standard(&self, name: &str) -> Math {
        let plain = if name.starts_with(char::is_alphabetic) {
            roman(name.to_owned())
        } else {
            symbol(name.to_owned())
        };
        if self.functions.contains(name) {
            return plain.sub(hinted(
                roman("std"),
                "the standard function, and not the book's of this name",
            ));
        }
        plain
    }
}

/// Whether every reader takes a face, where it gives this type, for a notation of the metalanguage.
fn is_standard(face: &str, result: &Type) -> bool {
    match face {
        "⊥" | "(□)" | "□′" => true,
        "□≠□" => result.head == Head::Bool,
        _ => Silhouette::written(face).is_some_and(|shape| Silhouette::of(result) == Some(shape)),
    }
}

/// The faces of the primitives that a chapter uses, and of the operators that are nodes of the calculus.
fn primitive_faces(signs: &Signs, chapter: usize, uses: &[&Expr]) -> Vec<Face> {
    const HOLES: [&str; 3] = ["①", "②", "③"];
    let setter =
        Setter::new(signs, signs.stock.chapters[chapter], Site::default(), &[], 0, Uses::default());
    let face = |expr: &&Expr| {
        let Node::Primitive(primitive, operands) = &expr.node else { return None };
        let holes =
            HOLES.iter().take(operands.len()).map(|hole| Fragment::atom(symbol(*hole))).collect();
        let text = setter.operation(primitive, operands, holes, &expr.ty).math.text();
        let hole = |c: char| HOLES.iter().position(|hole| hole.starts_with(c));
        let outline =
            text.chars().filter(|c| *c != ' ').map(|c| hole(c).map_or(c, |_| '□')).collect();
        Some(Face::outlined((outline, text.chars().filter_map(hole).collect()), |at| {
            operands[at].ty.clone()
        }))
    };
    let list = Head::List.of([Head::Unknown(0).into()]);
    let operators = [("□∧□", Head::Bool.into()), ("□∨□", Head::Bool.into()), ("□⧺□", list)];
    let operator =
        |(text, ty): (&str, Type)| Face::outlined((text.to_owned(), vec![0, 1]), |_| ty.clone());
    uses.iter().filter_map(face).chain(operators.map(operator)).collect()
}

/// Whether a declaration is written with a sign that could be taken for this one of lists.
fn has_colon(stock: &Stock, id: Id, sign: &str) -> bool {
    fn has_token(elements: &[Element], signs: &[&str]) -> bool {
        elements.iter().any(|element| match element {
            Element::Token(token) => signs.contains(&token.as_str()),
            Element::Optional(inside) => has_token(inside, signs),
            _ => false,
        })
    }
    let signs: &[&str] = if sign == ":" { &[":"] } else { &["∷", "::"] };
    if let Meaning::Constructor(own) = &stock.program[id].meaning
        && let Writing::Form(spelling) = &own.writing
    {
        return has_token(&spelling.elements, signs);
    }
    let has = |face: &Face| face.text.replace(":=", "").replace("::", "∷").contains(sign);
    stock.of(id).faces.iter().any(has)
}
