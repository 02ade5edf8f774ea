//! Texts that the greedy parser refuses, and phrases that the plain printer would get wrong.

use crate::read;
use strachey_runtime::limits::Limits;
use strachey_runtime::prelude::*;

#[rustfmt::skip]
#[syntax(comment = "--")]
pub enum Exp {
    Num(Int),
    Read(Term<Spot>),
    #[form("λ{0}. {1}")] Lam(Name, Term<Exp>),
    #[form("new {0}")] New(Term<Ty>),
    #[form("let {0:*} {1} = {2} in {3}")] Let(Vec<Name>, Name, Term<Exp>, Term<Exp>),
    #[form("var {0} = {1} in {2}")] Typed(Term<Ty>, Term<Exp>, Term<Exp>),
    #[form("({0:,*})")] Tuple(Vec<Term<Exp>>),
    #[form("<{0}>")] Boxed(Term<Exp>),
    #[form("{0}; {1}", right = 1)] Seq(Term<Exp>, Term<Exp>),
    #[form("{0} >= {1}", none = 2)] AtLeast(Term<Exp>, Term<Exp>),
    #[form("{0} > {1}", none = 2)] More(Term<Exp>, Term<Exp>),
    #[form("{0} >> {1}", left = 3)] Shift(Term<Exp>, Term<Exp>),
    #[form("{0} - {1}", left = 4)] Sub(Term<Exp>, Term<Exp>),
    #[form("{0} * {1}", left = 5)] Mul(Term<Exp>, Term<Exp>),
    #[form("-{0}", prec = 6)] Neg(Term<Exp>),
    #[form("{0} {1}", left = 7)] App(Term<Exp>, Term<Exp>),
}

#[rustfmt::skip]
#[syntax]
pub enum Spot {
    Var(Name),
    #[form("{0@8}.{1}")] Field(Term<Exp>, Name),
}

#[rustfmt::skip]
#[syntax]
pub enum Ty {
    #[form("int")] Number,
    #[form("list<{0}>")] Many(Term<Ty>),
}

fn e(text: &str) -> Term<Exp> {
    read(text)
}

fn field(e: Term<Exp>, label: &str) -> Term<Exp> {
    term(Read(term(Field(e, name(label)))))
}

fn error(text: &str) -> SyntaxError {
    parse::<Exp>(&Source::new("p", text)).unwrap_err()
}

#[test]
fn categories_may_begin_with_each_other() {
    let ab = field(e("a"), "b");
    assert_eq!(e("a.b.c"), field(ab.clone(), "c"));
    assert_eq!(e("λx. a.b"), term(Lam(name("x"), ab.clone())));
    assert_eq!(e("f a.b"), term(App(e("f"), ab.clone())));
    assert_eq!(e("-a.b"), term(Neg(ab.clone())));
    assert_eq!(e("x - y * a.b"), term(Sub(e("x"), term(Mul(e("y"), ab)))));
    assert_eq!(field(e("λx. a"), "b").to_string(), "(λx. a).b");
    let Sub(_, right) = e("1 -\n  a.b").form().clone() else { panic!() };
    assert_eq!(right.place().to_string(), "test:2:3");
}

#[test]
fn no_greedy_choice_loses_the_only_parse() {
    let nested = term(Many(term(Many(term(Number)))));
    assert_eq!(e("new list<list<int>> >> x"), term(Shift(term(New(nested.clone())), e("x"))));
    assert_eq!(e("var list<list<int>>= 1 in 2"), term(Typed(nested, e("1"), e("2"))));
    let names = vec![name("a"), name("b")];
    assert_eq!(e("let a b c = 1 in 2"), term(Let(names, name("c"), e("1"), e("2"))));
    assert_eq!(e("<1 > 2>"), term(Boxed(e("1 > 2"))));
    assert!(error("λx. 1 >= 2 >= 3").message.contains("does not chain"));
}

#[test]
fn an_error_is_where_no_reading_goes_on() {
    assert_eq!(error("a.b.c - (a.)").to_string(), "p:1:12: expected a name, found `)`");
    assert_eq!(error("new list<list<int>> = 1").place.to_string(), "p:1:21");
    assert_eq!(error("λx >> 1").message, "expected `.`, found `>>`");
    assert!(error("a.b.c -").incomplete);
}

#[test]
fn computed_phrases_read_back() {
    let minus = term(Num(int(-3)));
    for (phrase, text) in [
        (term(App(e("f"), minus.clone())), "f (−3)"),
        (term(Sub(minus, e("-3"))), "−3 - -3"),
        (term(Tuple(vec![e("1")])), "(1,)"),
    ] {
        assert_eq!((phrase.to_string(), e(text)), (text.to_owned(), phrase));
    }
    assert!(error("f −3").message.contains("typographic minus"));
    for seed in 0..1000 {
        let phrase: Exp = Random::new(seed, seed as usize % 14).any();
        assert_eq!(reparsed(&phrase).as_ref(), Ok(&phrase));
    }
}

#[test]
fn the_general_parser_is_linear_and_needs_no_stack() {
    let steps = |text: String| {
        let within = |steps: &u64| {
            let limits = Limits { steps: *steps, ..Limits::default() };
            limits
                .run(|| parse::<Exp>(&Source::new("p", &*text)).map_err(|error| error.message))
                .inspect(|result| {
                    assert!(!format!("{:?}", result.as_ref().err()).contains("ambiguous"))
                })
                .is_ok()
        };
        assert!(within(&(60 * text.len() as u64)), "{}", &text[..30]);
    };
    for (before, after) in
        [("a.b; ", ""), ("a.b - ", ""), ("λx. x - ", ""), ("f a.b ", ""), ("(1, ", ")")]
    {
        for last in ["a.b", "?"] {
            steps(before.repeat(3000) + last + &after.repeat(3000));
        }
    }
    steps("a".to_owned() + &".b".repeat(20_000));
}

#[rustfmt::skip]
#[syntax]
pub enum Tangle {
    #[form("a")] One,
    #[form("[{0:*}]")] Row(Vec<Pair>),
    Two(Term<Pair>),
}

#[syntax]
#[form("{0} {1}")]
pub struct Pair(Term<Tangle>, Term<Tangle>);

#[test]
fn a_hopeless_search_is_given_up_and_says_so() {
    let error = parse::<Tangle>(&Source::new("p", "a ".repeat(2000) + "?")).unwrap_err();
    assert!(error.message.ends_with("(the text is too ambiguous to try every other reading)"));
}

#[rustfmt::skip]
#[syntax]
pub enum Item {
    Atom(Name),
    #[form("[{0:*}]")] Items(Vec<Term<Item>>),
    #[form("{0} + {1}", left = 1)] Plus(Term<Item>, Term<Item>),
    #[form("+{0}", prec = 2)] Signed(Term<Item>),
}

#[test]
fn long_and_deep_phrases_are_mended_too() {
    let long = format!("[{}a]", "a (+b) ".repeat(500));
    let deep = "[a (+".repeat(2000) + "b" + &")]".repeat(2000);
    for text in [long, deep] {
        let phrase: Term<Item> = read(&text);
        assert!(reparsed(&phrase).unwrap() == phrase);
    }
}
