//! The parser, the printer and the warnings on random grammars, against a naive list of all parses.

use super::grammar::{Category, Element, Field, Form, Shape, Slot, Sort};
use super::lexer::Lexicon;
use super::lint::{outline, warnings};
use super::proof::same;
use super::{Parser, Tree, generate};
use crate::{Random, Source};
use fastrand::Rng;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

const TOKENS: [&str; 10] = ["if", "do", "+", "-", ">", ">>", "(", ")", ",", ";"];

thread_local! {
    static CATEGORIES: RefCell<Vec<&'static Category>> = const { RefCell::new(Vec::new()) };
}

fn category<const N: usize>() -> Sort {
    Sort::Category(CATEGORIES.with_borrow(|all| all[N]))
}

const SORTS: [fn() -> Sort; 5] =
    [|| Sort::Int, || Sort::Name, category::<0>, category::<1>, category::<2>];

/// Odd levels group to the left, and even ones to the right.
fn form(rng: &mut Rng, own: usize, count: usize, is_leaf: bool) -> Form {
    let (mut fields, mut elements) = (Vec::new(), Vec::new());
    let mut slot = |sort: usize, shape, slot: Slot| {
        fields.push(Field { name: "", sort: SORTS[sort], shape });
        Element::Field(Slot { field: fields.len() - 1, ..slot })
    };
    let at = |level| Slot { level, ..Slot::PLAIN };
    let token = |rng: &mut Rng| TOKENS[rng.usize(..TOKENS.len())];
    let infix = (!is_leaf && rng.u8(..3) == 0).then(|| rng.u8(1..4));
    if is_leaf {
        elements.push(slot(rng.usize(..2), Shape::One, Slot::PLAIN));
    } else if let Some(level) = infix {
        elements.push(slot(2 + own, Shape::One, at(level + 1 - level % 2)));
        let is_juxtaposed = rng.u8(..5) == 0;
        elements.extend((!is_juxtaposed).then(|| Element::Token(token(rng))));
        if is_juxtaposed || level % 2 == 0 || rng.bool() {
            elements.push(slot(2 + own, Shape::One, at(level + level % 2)));
        }
    } else {
        for _ in 0..rng.usize(1..5) {
            let sort = rng.usize(..2 + count);
            let part = match rng.u8(..10) {
                _ if elements.is_empty() && sort == 2 + own => Element::Token(token(rng)),
                0..4 => Element::Token(token(rng)),
                4..8 => slot(sort, Shape::One, at(rng.u8(..4) * rng.u8(..2))),
                8 => {
                    let separator = rng.bool().then(|| [",", ";"][rng.usize(..2)]);
                    let loose = separator.is_some() && rng.bool();
                    let list = Slot { separator, at_least_one: rng.bool(), loose, ..Slot::PLAIN };
                    slot(sort, Shape::Many, list)
                }
                _ => {
                    let (lead, field) = (token(rng), slot(sort, Shape::Optional, Slot::PLAIN));
                    Element::Optional(vec![Element::Token(lead), Element::Space, field].leak())
                }
            };
            elements.push(part);
        }
    }
    let spaced = elements.into_iter().flat_map(|element| [Element::Space, element]).skip(1);
    let spellings = vec![&*Vec::from_iter(spaced).leak()].leak();
    let name = format!("F{}", rng.u16(..)).leak();
    Form { name, spellings, infix, weight: 1, ..Form::holding(fields.leak()) }
}

fn grammar(rng: &mut Rng) -> Vec<&'static Category> {
    let count = rng.usize(1..4);
    let one = |own: usize| {
        let forms = Vec::from_iter((0..rng.usize(2..5)).map(|at| form(rng, own, count, at == 0)));
        let grouped = forms.iter().any(|form| form.infix.is_some()) || rng.bool();
        let blank = Category::unwritten(["A", "B", "C"][own], forms.leak(), |_, _| ());
        &*Box::leak(Box::new(Category { grouped, parser: None, printer: None, ..blank }))
    };
    CATEGORIES.set((0..count).map(one).collect());
    super::grammar::reachable(category::<0>())
}

fn describe(categories: &[&Category]) -> String {
    fn elements(form: &Form, parts: &[Element]) -> String {
        let part = |element: &Element| match element {
            Element::Token(token) => (*token).to_owned(),
            Element::Space => " ".to_owned(),
            Element::Optional(inside) => format!("[? {} ?]", elements(form, inside)),
            Element::Field(slot @ Slot { level, separator, at_least_one, loose, .. }) => {
                let sort = match form.sort(slot) {
                    Sort::Category(category) => category.name,
                    leaf => ["Name", "Int"][usize::from(leaf == Sort::Int)],
                };
                let list = format!(":{separator:?} {loose} {at_least_one}");
                format!(
                    "{{{sort}@{level}{}}}",
                    if form.shape(slot) == Shape::Many { &list } else { "" }
                )
            }
        };
        parts.iter().map(part).collect()
    }
    let line = |(c, f): (&Category, &Form)| {
        format!(
            "{} {} {} {:?}: {}\n",
            c.name,
            c.grouped,
            f.name,
            f.infix,
            elements(f, f.spellings[0])
        )
    };
    categories.iter().flat_map(|c| std::iter::repeat(*c).zip(c.forms)).map(line).collect()
}

/// The outlines of the phrases that start somewhere, each with where it ends.
type Readings = BTreeSet<(String, usize)>;
/// The same, each with its level.
type Levelled = BTreeSet<(String, usize, u8)>;
/// The outlines in each field so far, and where they end.
type Partial = (Vec<Vec<String>>, usize);

/// All parses of a text, as the least fixed point of what the forms say.
struct Naive<'a> {
    text: &'a str,
    /// By category and start.
    known: BTreeMap<(usize, usize), Levelled>,
}

impl Naive<'_> {
    /// There is no answer if the parses are too many to list.
    fn parses(categories: &[&'static Category], text: &str) -> Option<BTreeSet<String>> {
        let mut naive = Naive { text, known: BTreeMap::new() };
        for start in (0..=text.len()).rev().filter(|at| !text[..*at].ends_with(' ')) {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for category in categories {
                    let found = naive.derive(category, start)?;
                    grew |=
                        naive.known.insert((category.id(), start), found.clone()) != Some(found);
                }
            }
        }
        let all = naive.phrases(Sort::Category(categories[0]), 0, 0).into_iter();
        Some(all.filter(|(_, end)| *end == text.len()).map(|(tree, _)| tree).collect())
    }

    fn token(&self, token: &str, at: usize) -> Option<usize> {
        Some(self.text.len() - self.text[at..].trim_start().strip_prefix(token)?.len())
    }

    fn phrases(&self, sort: Sort, level: u8, at: usize) -> Readings {
        let Sort::Category(category) = sort else {
            let leaf = if sort == Sort::Int { "1" } else { "x" };
            return self.token(leaf, at).map(|end| (leaf.to_owned(), end)).into_iter().collect();
        };
        let known = self.known.get(&(category.id(), at)).into_iter().flatten();
        known.filter(|known| known.2 >= level).map(|known| (known.0.clone(), known.1)).collect()
    }

    fn derive(&self, category: &'static Category, at: usize) -> Option<Levelled> {
        let mut found = BTreeSet::new();
        let inside = |sort, level| {
            self.token("(", at).into_iter().flat_map(move |at| self.phrases(sort, level, at))
        };
        for (tree, end) in inside(Sort::Category(category), 0).filter(|_| category.grouped) {
            found.extend(self.token(")", end).map(|end| (tree, end, u8::MAX)));
        }
        for form in category.forms {
            let start = (vec![Vec::new(); form.fields.len()], at);
            let mut all = self.elements(form, form.spellings[0], vec![start])?;
            if let Some((slot, separator)) = category.tuple(form.spellings[0]) {
                for (item, end) in inside(form.sort(slot), slot.level) {
                    let end = self.token(separator, end).and_then(|end| self.token(")", end));
                    all.extend(end.map(|end| (vec![vec![item]], end)));
                }
            }
            for (values, end) in all {
                let show = |(field, items): (&Field, Vec<String>)| match field.shape {
                    Shape::One => items.join(""),
                    _ => format!("[{}]", items.join(", ")),
                };
                let values = Vec::from_iter(form.fields.iter().zip(values).map(show)).join(", ");
                let tree = format!("{}({values})", form.name).replace("()", "");
                found.insert((tree, end, form.infix.unwrap_or(u8::MAX)));
            }
        }
        (found.len() < 40).then_some(found)
    }

    fn elements(
        &self,
        form: &Form,
        parts: &[Element],
        mut all: Vec<Partial>,
    ) -> Option<Vec<Partial>> {
        let token = |all: &[Partial], token| {
            Vec::from_iter(
                all.iter().filter_map(|(v, at)| Some((v.clone(), self.token(token, *at)?))),
            )
        };
        let item = |all: &[Partial], slot: &Slot| {
            let longer = |(values, at): &Partial| {
                Vec::from_iter(self.phrases(form.sort(slot), slot.level, *at).into_iter().map(
                    |(tree, end)| {
                        let mut values = values.clone();
                        values[slot.field].push(tree);
                        (values, end)
                    },
                ))
            };
            Vec::from_iter(all.iter().flat_map(longer))
        };
        for part in parts {
            all = match part {
                Element::Space => all,
                Element::Token(text) => token(&all, text),
                Element::Optional(inside) => {
                    [self.elements(form, inside, all.clone())?, all].concat()
                }
                Element::Field(slot) if form.shape(slot) != Shape::Many => item(&all, slot),
                Element::Field(slot) => {
                    let mut last = item(&all, slot);
                    all.retain(|_| !slot.at_least_one);
                    while !last.is_empty() && all.len() < 200 {
                        let mut apart =
                            slot.separator.map_or(last.clone(), |text| token(&last, text));
                        all.extend(last.clone());
                        if slot.loose {
                            all.extend(apart.clone());
                            last.retain(|(_, at)| {
                                self.token("if", *at).or(self.token("do", *at)).is_some()
                            });
                            apart.extend(last);
                        }
                        last = item(&apart, slot);
                    }
                    all
                }
            };
            all = Some(all).filter(|all| all.len() < 200)?;
        }
        Some(all)
    }
}

fn parse(root: Sort, text: &str) -> Option<Tree> {
    Parser::with(Lexicon::of(root), &Source::passing(text.into())).complete(root, Shape::One).ok()
}

fn greedy(root: Sort, text: &str) -> Option<Tree> {
    let source = Source::passing(text.into());
    Parser::with(Lexicon::of(root), &source).whole(|parser| parser.phrase(root, 0)).ok()
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("GRAMMARS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn a_text_is_parsed_if_and_only_if_it_has_a_parse() {
    let (mut rescued, mut refused) = (0, 0);
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let (categories, root) = (grammar(&mut rng), category::<0>());
        // After an operand a sign is always the operator, even if that leaves no parse.
        let has_sign =
            |c: &&'static Category| TOKENS.iter().any(|t| c.has_operator(t) && c.has_sign(t));
        for _ in 0..20 {
            let tree = generate(&mut Random::new(rng.u64(..), rng.usize(2..8)), root, Shape::One);
            let simple = |token: crate::Token| match token.kind {
                crate::Kind::Number => Some("1".to_owned()),
                crate::Kind::Name => Some("x".to_owned()),
                kind => (kind != crate::Kind::Space).then_some(token.text),
            };
            let mut out = crate::Printer::new().with_tokens();
            super::printer::print(&tree, &mut out);
            let mut words = Vec::from_iter(out.into_tokens().into_iter().filter_map(simple));
            match rng.usize(..=words.len() * 2) {
                at if at >= words.len() => {}
                at if rng.bool() => drop(words.remove(at)),
                at => words.insert(at, words[rng.usize(..words.len())].clone()),
            }
            let text = words.join(" ").replace("> >", ">>");
            let Some(all) = (words.len() < 12).then(|| Naive::parses(&categories, &text)).flatten()
            else {
                continue;
            };
            let context =
                || format!("`{text}` has {all:?} with seed {seed} in\n{}", describe(&categories));
            match parse(root, &text) {
                Some(tree) => {
                    assert!(all.contains(&outline(&tree)), "{}: {}", outline(&tree), context())
                }
                None => assert!(all.is_empty() || categories.iter().any(has_sign), "{}", context()),
            }
            rescued += usize::from(greedy(root, &text).is_none() && !all.is_empty());
            refused += usize::from(all.is_empty());
        }
    }
    assert!(rescued > 50 && refused > 200, "{rescued} and {refused}");
}

#[test]
fn phrases_read_back_unless_there_is_a_warning() {
    let mut quiet = 0;
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let (categories, root) = (grammar(&mut rng), category::<0>());
        if !warnings(&categories).is_empty() {
            continue;
        }
        quiet += 1;
        for _ in 0..60 {
            let tree = generate(&mut Random::new(rng.u64(..), rng.usize(2..12)), root, Shape::One);
            let read = parse(root, &tree.text());
            assert!(
                read.as_ref().is_some_and(|read| same(read, &tree)),
                "{} as `{}` gives {:?} with seed {seed} in\n{}",
                outline(&tree),
                tree.text(),
                read.as_ref().map(outline),
                describe(&categories)
            );
        }
    }
    assert!(quiet > 20, "{quiet}");
}
