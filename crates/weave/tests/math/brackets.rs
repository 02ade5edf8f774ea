//! Every small expression is typeset and then read back as a mathematician would read it.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::{LAMPS, fenced, weave};

/// How an operator is written in Rust and in print, and how a reader takes it.
struct Operator {
    rust: &'static str,
    sign: &'static str,
    fixity: Fixity,
    level: u8,
}

#[derive(PartialEq)]
enum Fixity {
    Left,
    Right,
    Neither,
    Prefix,
    Postfix,
}

const fn operator(rust: &'static str, sign: &'static str, fixity: Fixity, level: u8) -> Operator {
    Operator { rust, sign, fixity, level }
}

/// The levels are those that docs/notation.md gives.
const METALANGUAGE: [Operator; 15] = [
    operator("|z: T| (A)", "λz.", Fixity::Prefix, 1),
    operator("cast::<bool, _>(A) || cast(B)", "∨", Fixity::Left, 2),
    operator("cast::<bool, _>(A) && cast(B)", "∧", Fixity::Left, 3),
    operator("cast::<Int, _>(A) < cast(B)", "<", Fixity::Neither, 4),
    operator("cast::<List<T>, _>(B).cons(cast(A))", ":", Fixity::Right, 5),
    operator("cast::<Int, _>(A) + cast(B)", "+", Fixity::Left, 6),
    operator("cast::<Int, _>(A) - cast(B)", "−", Fixity::Left, 6),
    operator("cast::<Int, _>(A) * cast(B)", "⋅", Fixity::Left, 7),
    operator("!cast::<bool, _>(A)", "¬", Fixity::Prefix, 8),
    operator("meaning(w, cast(A))", "ℳ⟦w⟧", Fixity::Prefix, 10),
    operator("cast::<Map<T, T>, _>(A).bind(w, w)", "[w↦w]", Fixity::Postfix, 9),
    operator("join(cast(A), cast(B))", "⊔", Fixity::Left, 6),
    operator("monus(cast(A), cast(B))", "⊖", Fixity::Right, 6),
    operator("after(cast(A), cast(B))", "∘", Fixity::Right, 8),
    operator("below(cast(A), cast(B))", "⊑", Fixity::Neither, 4),
];

/// `cast` lets any operand stand anywhere, and is not shown.
const TEMPLATES: &str = r#"use crate::lamps::*;
    #[auxiliary("{a}", transparent)] fn cast<B, A>(a: A) -> B { todo!() }
    #[auxiliary("{a} ⊖ {b}", right = 6)] fn monus(a: T, b: T) -> T { a }
    #[auxiliary("ℳ⟦{a}⟧{b}")] fn meaning(a: T, b: T) -> T { a }
    #[auxiliary("{a} ⊔ {b}", left = 6)] fn join(a: T, b: T) -> T { a }
    #[auxiliary("{a} ∘ {b}", right = 8)] fn after(a: T, b: T) -> T { a }
    #[auxiliary("{a} ⊑ {b}")] fn below(a: T, b: T) -> T { a }"#;

/// The levels are those that lamps.md declares.
const LAMPS_LANGUAGE: [Operator; 5] = [
    operator("With(z, A)", "withz.", Fixity::Prefix, 0),
    operator("Darker(A, B)", "<", Fixity::Neither, 1),
    operator("Brighter(A, B)", "+", Fixity::Left, 2),
    operator("Dim(A)", "dim", Fixity::Prefix, 3),
    operator("Power(A, B)", "^", Fixity::Right, 4),
];

#[derive(Clone, Debug, PartialEq)]
enum Bracketing {
    Leaf,
    Node(usize, Vec<Bracketing>),
}

/// All trees with exactly `size` operators.
fn trees(operators: &[Operator], size: usize) -> Vec<Bracketing> {
    let Some(below) = size.checked_sub(1) else { return vec![Bracketing::Leaf] };
    let smaller: Vec<Vec<Bracketing>> = (0..size).map(|size| trees(operators, size)).collect();
    let mut all = Vec::new();
    for (index, operator) in operators.iter().enumerate() {
        if !operator.rust.contains("B)") {
            all.extend(
                smaller[below].iter().map(|operand| Bracketing::Node(index, vec![operand.clone()])),
            );
            continue;
        }
        for (lefts, rights) in smaller.iter().zip(smaller.iter().rev()) {
            for left in lefts {
                all.extend(
                    rights
                        .iter()
                        .map(|right| Bracketing::Node(index, vec![left.clone(), right.clone()])),
                );
            }
        }
    }
    all
}

fn rust(operators: &[Operator], tree: &Bracketing) -> String {
    let Bracketing::Node(index, operands) = tree else { return "x".to_owned() };
    let template = operators[*index].rust.replace("A", "\u{1}").replace("B)", "\u{2})");
    let fill = |c| match c {
        '\u{1}' => rust(operators, &operands[0]),
        '\u{2}' => rust(operators, &operands[1]),
        c => c.to_string(),
    };
    template.chars().map(fill).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Lexeme {
    Leaf,
    Open,
    Close,
    Sign(usize),
}

fn tokens(operators: &[Operator], text: &str) -> Option<Vec<Lexeme>> {
    let text: String = text.chars().filter(|c| !matches!(c, ' ' | '′'..='‴')).collect();
    let signs =
        operators.iter().enumerate().map(|(index, operator)| (operator.sign, Lexeme::Sign(index)));
    let known: Vec<_> =
        signs.chain([("x", Lexeme::Leaf), ("(", Lexeme::Open), (")", Lexeme::Close)]).collect();
    let (mut rest, mut tokens) = (text.as_str(), Vec::new());
    while !rest.is_empty() {
        let (sign, token) = known.iter().find(|(sign, _)| rest.starts_with(sign))?;
        rest = &rest[sign.len()..];
        tokens.push(*token);
    }
    Some(tokens)
}

/// Precedence climbing. It refuses two operators of one level that do not group the same way.
fn read(
    operators: &[Operator],
    tokens: &mut Peekable<IntoIter<Lexeme>>,
    least: u8,
) -> Option<Bracketing> {
    let mut tree = match tokens.next()? {
        Lexeme::Leaf => Bracketing::Leaf,
        Lexeme::Open => {
            read(operators, tokens, 0).filter(|_| tokens.next() == Some(Lexeme::Close))?
        }
        Lexeme::Sign(index) if operators[index].fixity == Fixity::Prefix => {
            Bracketing::Node(index, vec![read(operators, tokens, operators[index].level)?])
        }
        _ => return None,
    };
    let mut last: Option<&Operator> = None;
    while let Some(&Lexeme::Sign(index)) = tokens
        .peek()
        .filter(|token| matches!(token, Lexeme::Sign(index) if operators[*index].level >= least))
    {
        let operator = &operators[index];
        if last.is_some_and(|last| {
            last.level == operator.level
                && (last.fixity != operator.fixity || last.fixity == Fixity::Neither)
        }) {
            return None;
        }
        tokens.next();
        tree = match operator.fixity {
            Fixity::Prefix => return None,
            Fixity::Postfix => Bracketing::Node(index, vec![tree]),
            _ => {
                let least = operator.level + u8::from(operator.fixity != Fixity::Right);
                Bracketing::Node(index, vec![tree, read(operators, tokens, least)?])
            }
        };
        last = Some(operator);
    }
    Some(tree)
}

/// The tree with each run of ∧, which is associative and gets no brackets, grouped to the left.
fn regrouped(operators: &[Operator], tree: &Bracketing) -> Bracketing {
    let Bracketing::Node(index, operands) = tree else { return Bracketing::Leaf };
    match &operands[..] {
        [a, Bracketing::Node(inner, rest)] if inner == index && operators[*index].sign == "∧" => {
            let left = Bracketing::Node(*index, vec![a.clone(), rest[0].clone()]);
            regrouped(operators, &Bracketing::Node(*index, vec![left, rest[1].clone()]))
        }
        _ => {
            Bracketing::Node(*index, operands.iter().map(|own| regrouped(operators, own)).collect())
        }
    }
}

fn reads_back(operators: &[Operator], largest: usize) -> usize {
    let all: Vec<Bracketing> = (1..=largest).flat_map(|size| trees(operators, size)).collect();
    let function = |(at, tree): (usize, &Bracketing)| {
        format!(
            "fn f{at}(x: Level, w: T, z: Name) -> Vec<T> {{ vec![cast({})] }}\n",
            rust(operators, tree)
        )
    };
    let chapter =
        fenced(TEMPLATES) + &fenced(&all.iter().enumerate().map(function).collect::<String>());
    let text = weave(&[("1-lamps.md", LAMPS), ("2-test.md", &chapter)]).texts(1).remove(1);
    let shown: Vec<&str> =
        text.lines().filter_map(|line| line.split_once("z) = [")?.1.strip_suffix(']')).collect();
    assert_eq!(shown.len(), all.len());
    for (tree, text) in all.iter().zip(shown) {
        let mut tokens = tokens(operators, text).unwrap_or_default().into_iter().peekable();
        let read = read(operators, &mut tokens, 0).filter(|_| tokens.next().is_none());
        assert_eq!(
            read,
            Some(regrouped(operators, tree)),
            "`{}` is shown as {text}",
            rust(operators, tree)
        );
    }
    all.len()
}

#[test]
fn all_expressions_of_three_operators_read_back() {
    assert!(reads_back(&METALANGUAGE, 3) > 9000);
}

#[test]
fn all_phrases_of_four_forms_read_back() {
    assert!(reads_back(&LAMPS_LANGUAGE, 4) > 3000);
}

/// The right side of a function whose operands and result have one type.
fn right(ty: &str, body: &str) -> String {
    let parameters = ["a", "b", "c", "d", "e"].map(|name| format!("{name}: {ty}")).join(", ");
    let shown = crate::shown(&format!("fn f({parameters}, x: Name) -> {ty} {{ {body} }}"));
    shown.split_once("x) = ").map_or(shown.clone(), |(_, right)| right.to_owned())
}

#[test]
fn brackets_that_nothing_needs_are_left_out() {
    assert_eq!(right("Int", "((a * b) + (c)) - (d - e)"), "a ⋅ b + c − (d − e)");
    assert_eq!(
        right("Level", "Brighter(Brighter(a, Dim(b)), Power(c, Power(d, e)))"),
        "a + dim b + c ^ d ^ e"
    );
    assert_eq!(
        right("Cue", "Then(When(Lamp(x), a, Some(b)), Then(Wait, Wait))"),
        "when x do a else b; wait; wait"
    );
}

#[test]
fn a_phrase_of_another_category_may_reach_too_far() {
    let syntax = r#"#[syntax] enum V { #[form("fn {0}")] Fn(Term<E>) }
        #[syntax] enum E { Val(V), #[form("{0} {1}", left = 1)] App(Term<E>, Term<E>) }"#;
    let shown =
        crate::shown(&format!("{syntax} fn f(a: E, b: E) -> E {{ App(Val(Fn(a)), Val(Fn(b))) }}"));
    assert!(shown.ends_with(" = (fn a) (fn b)"), "{shown}");
}

#[test]
fn an_else_stays_with_its_own_phrase() {
    assert_eq!(
        right("Cue", "When(Lamp(x), When(Lamp(x), c, None), Some(d))"),
        "when x do (when x do c) else d"
    );
}
