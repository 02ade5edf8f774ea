//! Prints small phrases and parses them again, to find the forms that do not read back.

use super::Warning;
use super::samples::{Samples, unshared};
use crate::Show;
use crate::syntax::Tree;
use crate::syntax::grammar::{Category, Element, Sort, solid};
use crate::syntax::lexer::Lexicon;
use crate::syntax::literals::quoted;
use crate::syntax::printer::Mark;
use crate::syntax::proof::{Proof, parts, same};
use crate::syntax::tree::Compound;
use rustc_hash::{FxHashMap, FxHashSet};

/// The bytes of text that are parsed at the greater depths, for all categories together and at least for each.
const BYTES: usize = 20_000;
const LEAST_BYTES: usize = 3_000;
/// The most phrases of one category that are made at each depth.
const SAMPLES: usize = 4_000;
const DEPTH: usize = 3;

type FormId = (Sort, usize);

/// A phrase whose text is read as another, or not at all.
struct Misreading {
    meant: Tree,
    text: String,
    read: Option<Tree>,
    /// Whether parentheses set it right.
    is_mended: bool,
}

#[derive(Default)]
struct Survey {
    shortest: FxHashMap<FormId, Misreading>,
    parsed: FxHashSet<FormId>,
}

fn id(node: &Compound) -> FormId {
    (Sort::Category(node.category), node.number)
}

pub(super) fn warnings(categories: &[&'static Category]) -> Vec<Warning> {
    let (mut survey, mut warnings) = (Survey::default(), Vec::new());
    let forms: usize = categories.iter().map(|category| category.forms.len()).sum();
    for category in categories {
        let mut samples = Samples::new(category, SAMPLES);
        let lexicon = Lexicon::of(Sort::Category(category));
        let (share, mut work) = (LEAST_BYTES.max(BYTES * category.forms.len() / forms), 0);
        for depth in 0..=DEPTH {
            for sample in samples.varied(category, depth).iter() {
                if work > share {
                    break;
                }
                let mut proof = Proof::new(lexicon.clone());
                survey.try_phrase(&unshared(sample), &mut proof);
                work += if depth > 1 { proof.work + 1 } else { 0 };
            }
            if work > share {
                break;
            }
        }
        warnings.extend(other_spellings(category, &samples.varied(category, 0)));
    }
    let describe =
        |(form, fault): (&FormId, &Misreading)| fault.warning(survey.parsed.contains(form));
    warnings.extend(survey.shortest.iter().map(describe));
    warnings
}

impl Survey {
    fn try_phrase(&mut self, phrase: &Tree, proof: &mut Proof) {
        let text = proof.text(phrase);
        let read = proof.reading(text.clone(), phrase);
        let fault = match read {
            Some(read) if same(&read, phrase) => None,
            read => match proof.mend(phrase) {
                Ok(()) => read.filter(|read| is_tie(phrase, read, proof)).map(|read| Misreading {
                    meant: phrase.clone(),
                    text,
                    read: Some(read),
                    is_mended: true,
                }),
                Err(meant) => {
                    let text = proof.text(&meant);
                    let read = proof.reading(text.clone(), &meant);
                    Some(Misreading { meant, text, read, is_mended: false })
                }
            },
        };
        if fault.as_ref().is_none_or(|fault| fault.is_mended) {
            self.parsed.insert(id(phrase.as_node()));
        }
        if let Some(fault) = fault {
            let (form, rank) =
                (id(fault.meant.as_node()), |f: &Misreading| (f.is_mended, f.text.len()));
            if self.shortest.get(&form).is_none_or(|known| rank(&fault) < rank(known)) {
                self.shortest.insert(form, fault);
            }
        }
    }
}

/// Whether only the order of two forms decided between them, and no level or phrase that reaches as far as it can.
fn is_tie(meant: &Tree, read: &Tree, proof: &Proof) -> bool {
    let (a, b) = (meant.as_node(), read.as_node());
    let compete = match (a.form().infix, b.form().infix, parts(a).next(), parts(b).next()) {
        (None, None, ..) => true,
        (Some(_), Some(_), Some(a), Some(b)) => same(a, b),
        _ => false,
    };
    let is_marked = |node| proof.marks.contains(&Mark::Enclosed.on(node));
    let (mut pending, mut marked) = (vec![a], Vec::new());
    while let Some(node) = pending.pop() {
        pending.extend(parts(node).map(Tree::as_node));
        marked.extend(is_marked(node).then_some(node));
    }
    compete && a.number != b.number && !marked.is_empty() && !marked.into_iter().any(reaches)
}

/// Whether a phrase is of a prefix form, or is only such a phrase of another category.
fn reaches(node: &Compound) -> bool {
    let spelling = node.form().spellings[0];
    let is_open = !matches!(solid(spelling).next_back(), Some(Element::Token(_)));
    let last = parts(node).next_back().filter(|_| is_open && node.form().infix.is_none());
    last.is_some_and(|last| spelling.len() > 1 || reaches(last.as_node()))
}

/// The spellings after the first that never give their form.
fn other_spellings(category: &'static Category, plain: &[Tree]) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let lexicon = Lexicon::of(Sort::Category(category));
    for phrases in plain.chunk_by(|a, b| a.as_node().number == b.as_node().number) {
        let form = phrases[0].as_node().form();
        for spelling in 1..form.spellings.len() {
            let misread = |phrase: &Tree| {
                let (meant, mut proof) = (unshared(phrase), Proof::new(lexicon.clone()));
                proof.marks.insert(Mark::Spelling(spelling).on(meant.as_node()));
                let text = proof.text(&meant);
                let read = proof.reading(text.clone(), &meant);
                let is_right = read.as_ref().is_some_and(|read| same(read, &meant));
                (!is_right && proof.mend(&meant).is_err()).then_some(Misreading {
                    meant,
                    text,
                    read,
                    is_mended: false,
                })
            };
            if let Some(faults) = phrases.iter().map(misread).collect::<Option<Vec<_>>>() {
                let message =
                    format!("spelling {} of `{}` can never be parsed", spelling + 1, form.name);
                warnings.push(Warning { message, ..faults[0].warning(false) });
            }
        }
    }
    warnings
}

impl Misreading {
    fn warning(&self, is_ever_parsed: bool) -> Warning {
        let (node, text, meant) = (self.meant.as_node(), &self.text, outline(&self.meant));
        let (category, name) = (node.category, node.form().name);
        let message = match (self.is_mended, is_ever_parsed) {
            (true, _) => format!("`{name}` needs parentheses where an earlier form has its text"),
            (_, true) => format!("`{name}` cannot always be printed so that it reads back"),
            (_, false) => format!("`{name}` can never be parsed"),
        };
        let note = match &self.read {
            Some(read) => {
                format!(
                    "`{text}` is ambiguous: it is read as {}, and not as {meant}",
                    outline(read)
                )
            }
            None => format!("{meant} is printed as `{text}`, which is a syntax error"),
        };
        Warning {
            note: Some(note),
            ..Warning::new(category, node.form().line, message, self.hint())
        }
    }

    fn hint(&self) -> String {
        let node = self.meant.as_node();
        let Some(read) = &self.read else {
            return "see that no token begins a comment, and that `grouped` allows the parentheses that levels need".to_owned();
        };
        let (mut pending, mut ungrouped) = (Vec::from_iter(parts(node)), None);
        while let Some(part) = pending.pop().map(Tree::as_node) {
            pending.extend(parts(part));
            let is_open = part.form().infix.is_some() || reaches(part);
            ungrouped = ungrouped.or((is_open && !part.category.grouped).then_some(part.category));
        }
        match (ungrouped, first_name(&self.meant), first_name(read)) {
            (_, Some(own), Some(other)) if own != other => format!(
                "give the sorts `{own}` and `{other}` patterns that do not overlap, or put the form with the narrower one first"
            ),
            (Some(category), ..) if !self.is_mended => format!(
                "let parentheses group `{}` with `#[syntax(grouped)]`, or end its forms with a token",
                category.name
            ),
            _ => "add a token that tells the two apart, or give a field a level, as in `{0@2}`"
                .to_owned(),
        }
    }
}

/// The sort of the first name in a phrase.
fn first_name(tree: &Tree) -> Option<&'static str> {
    match tree {
        Tree::Name(_) => Some("Name"),
        Tree::Atom(atom) => Some(atom.sort().name),
        Tree::Many(items) => items.iter().find_map(first_name),
        Tree::Node(node, _) => node.children.iter().find_map(first_name),
        _ => None,
    }
}

/// A phrase by its constructors.
pub(in crate::syntax) fn outline(tree: &Tree) -> String {
    let all = |trees: &[Tree]| Vec::from_iter(trees.iter().map(outline)).join(", ");
    match tree {
        Tree::Int(number) => number.printed(),
        Tree::Real(number) => number.printed(),
        Tree::Name(name) => name.printed(),
        Tree::Atom(atom) => atom.name().printed(),
        Tree::Text(text) => text.printed(),
        Tree::Char(c) => quoted(*c),
        Tree::Bool(truth) => truth.printed(),
        Tree::Many(items) => format!("[{}]", all(items)),
        Tree::Node(node, _) if node.children.is_empty() => node.form().name.to_owned(),
        Tree::Node(node, _) => format!("{}({})", node.form().name, all(&node.children)),
        Tree::Opaque(..) | Tree::Handle(_) => tree.text(),
    }
}
