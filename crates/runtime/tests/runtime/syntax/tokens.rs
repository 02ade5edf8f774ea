use crate::read;
use strachey_runtime::limits::{Limit, Limits};
use strachey_runtime::prelude::*;
use strachey_runtime::syntax::highlight;
use strachey_runtime::{Kind, Real};

#[name(var = "x", pattern = "[a-z_][\\w']*")]
pub struct Variable;
#[name(var = "C", pattern = "[A-Z]\\w*")]
pub struct Constructor;
#[name(var = "α", pattern = "'[a-z][a-z0-9']*")]
pub struct Unknown;
#[name(pattern = "0x[0-9A-F]+|[0-9]+px")]
pub struct Measure;

#[rustfmt::skip]
#[syntax(block_comment("(*", "*)"), nested)]
pub enum Ml {
    Whole(Int),
    Float(Real),
    Letter(char),
    Words(Text),
    #[form(variable)] Var(Variable),
    Con(Constructor),
    #[form(variable)] Any(Unknown),
    Size(Measure),
    #[form("{0}em")] Ems(Int),
    #[form("1st")] First,
    #[form("x1")] Reserved,
    #[form("λ{0}. {1}", binds(0 in 1))] Fun(Variable, Term<Ml>),
    #[form("∀{0}. {1}", binds(0 in 1))] All(Unknown, Term<Ml>),
    #[form("new {0}. {1}", binds(0 in 1))] New(Constructor, Term<Ml>),
    #[form("{0} - {1}", left = 1)] Sub(Term<Ml>, Term<Ml>),
    #[form("{0} {1}", left = 2)] App(Term<Ml>, Term<Ml>),
    #[form("{0}.{1}", left = 3)] Part(Term<Ml>, Int),
}

fn error(text: &str) -> String {
    parse::<Ml>(&Source::new("p", text)).unwrap_err().to_string()
}

fn real(value: f64) -> Real {
    Real::from(value)
}

#[test]
fn a_pattern_tells_the_sorts_apart() {
    assert_eq!(read::<Ml>("xs'"), Var(Variable::new("xs'")));
    assert_eq!(read::<Ml>("Cons"), Con(Constructor::new("Cons")));
    assert_eq!(read::<Ml>("'a"), Any(Unknown::new("'a")));
    assert_eq!(read::<Ml>("0x1F"), Size(Measure::new("0x1F")));
    assert_eq!(read::<Ml>("10px"), Size(Measure::new("10px")));
    assert_eq!(read::<Ml>("λx.x").to_string(), "λx. x");
    let expected = "expected a name of sort Variable (`[a-z_][\\w']*`)";
    assert_eq!(error("λX. x"), format!("p:1:2: {expected}, found `X`"));
    assert_eq!(error("λnew. x"), format!("p:1:2: {expected}, found `new`"));
    assert!(error("Cons'").ends_with("found `Cons'`"));
}

#[test]
fn characters_stand_beside_quoted_names_and_primes() {
    let kinds =
        |text| highlight::<Ml>(text).into_iter().map(|t| t.kind).filter(|k| *k != Kind::Space);
    let (name, quoted) = (Kind::Name, Kind::Text);
    assert!(kinds("f' 'a' 'a 'b '\\'' 2.5e3").eq([name, quoted, name, name, quoted, Kind::Number]));
    for (text, c) in [("'a'", 'a'), (r"'\n'", '\n'), (r"'\''", '\''), (r"'\u{7f}'", '\u{7f}')] {
        assert_eq!((read::<Ml>(text), Letter(c).to_string()), (Letter(c), text.to_owned()));
    }
    assert!(error(r"f '\q'").starts_with(r"p:1:3: unknown escape; write `\'`"));
    assert!(error(r"'\u{d800}'").contains("unknown escape"));
    assert_eq!(reparsed(&Words(text("a\rb"))), Ok(Words(text("a\rb"))));
}

#[test]
fn reals_keep_their_digits() {
    assert_eq!(read::<Ml>("1.05"), Float(real(1.05)));
    assert_eq!(read::<Ml>("2.5e3").to_string(), "2500.0");
    assert_eq!(read::<Ml>("2"), Whole(int(2)));
    assert_eq!(read::<Real>("-2"), real(-2.0));
    let part = |e, at| Part(term(e), int(at));
    assert_eq!(read::<Ml>("t.1.2"), part(part(read("t"), 1), 2));
    assert_eq!(part(Whole(int(1)), 5).to_string(), "(1).5");
    assert_eq!(error("1e999"), "p:1:1: this numeral is too large for a real");
    for value in [f64::MAX, f64::MIN_POSITIVE, -0.1, 1e21, 5e-324] {
        assert_eq!(reparsed(&Float(real(value))), Ok(Float(real(value))));
    }
}

#[test]
fn real_arithmetic_is_finite() {
    assert_eq!(-(&real(1.5) * real(2.0) - Real::from(&int(3))), real(0.0));
    assert_eq!((-real(0.0)).to_string(), "0.0");
    assert_eq!(real(1.0).quotient(real(4.0)).ok(), Some(real(0.25)));
    assert!(real(1.0).quotient(real(0.0)).is_err());
    let limit = |work: fn() -> Real| Limits::default().run(work).unwrap_err();
    assert_eq!(limit(|| Real::from(int(10).pow(int(400)).unwrap())).limit, Limit::Real);
    let message = limit(|| real(1e308) + real(1e308)).to_string();
    assert_eq!(message, "the limit of 1.8e308 for a real was reached");
}

#[test]
fn a_numeral_runs_into_a_letter_only_where_the_grammar_says_so() {
    assert_eq!(
        error("f 12abc"),
        "p:1:3: `12abc` is a numeral that runs into a letter; put a space between"
    );
    for text in ["1_000", "0x1G", "1.5e"] {
        assert!(error(text).contains("runs into a letter"), "{}", error(text));
    }
    assert_eq!((read::<Ml>("2em"), read::<Ml>("1st")), (Ems(int(2)), First));
    assert_eq!(read::<Ml>("2λx.x").to_string(), "2 λx. x");
}

#[test]
fn comments_nest_on_request() {
    assert_eq!(read::<Ml>("1 (* a (* b *) c *)"), Whole(int(1)));
    assert_eq!(error("1 (* a (* b *)"), "p:1:3: this comment is not closed");
    assert_eq!(read::<crate::syntax::Exp>("1 (* a (* b *)").to_string(), "1");
}

#[test]
fn a_renamed_binder_keeps_its_sort() {
    let put = |e: &str, x: &str, new: &str| {
        read::<Ml>(e).substitute(Variable::new(x), read::<Ml>(new)).to_string()
    };
    assert_eq!(put("λx. y x", "y", "x"), "λx'. x x'");
    // `'a'` would be a character.
    assert_eq!(put("∀'a. y 'a", "y", "'a"), "∀'a''. 'a 'a''");
}

#[test]
fn random_tokens_read_back_and_names_coincide() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..1500 {
        let phrase: Ml = Random::new(seed, seed as usize % 12).any();
        assert_eq!(reparsed(&phrase).as_ref(), Ok(&phrase));
        seen.insert(Random::new(seed, 1).any::<Unknown>().to_string());
    }
    assert_eq!(Vec::from_iter(seen), ["'a", "'b", "'c"]);
}

#[test]
fn random_integers_are_sometimes_large_or_negative() {
    let drawn = Vec::from_iter((0..100).map(|seed| Random::new(seed, 5).any::<Int>()));
    assert!(drawn.iter().any(|n| *n < 0) && drawn.iter().any(|n| n.to_i64().is_none()));
    assert!(drawn.iter().filter(|n| n.abs() < 4).count() > 50);
    assert!((0..1000).any(|seed| Random::new(seed, 5).any::<Int>() == int(-1 << 31)));
}
