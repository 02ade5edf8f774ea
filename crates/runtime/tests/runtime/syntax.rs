mod grammars;
mod tokens;
mod warnings;

use crate::read;
use strachey_runtime::prelude::*;

#[rustfmt::skip]
#[syntax(var = "e", comment = "#", block_comment("(*", "*)"))]
pub enum Exp {
    Num(Int),
    #[form(variable)] Var(Name),
    Str(Text),
    #[form("\\{0}. {1}", "λ{0}. {1}", binds(0 in 1))] Lam(Name, Term<Exp>),
    #[form("if {test} then {yes} [? else {no} ?]")] If { test: Term<Exp>, yes: Term<Exp>, no: Option<Term<Exp>> },
    #[form("case {0} of {1:|+}")] Case(Term<Exp>, Vec<Arm>),
    #[form("[{0:,*}]")] Items(Vec<Term<Exp>>),
    #[form("{0} < {1}", none = 1)] Less(Term<Exp>, Term<Exp>),
    #[form("{0} + {1}", left = 2)] Add(Term<Exp>, Term<Exp>),
    #[form("{0} - {1}", left = 2)] Sub(Term<Exp>, Term<Exp>),
    #[form("{0} ^ {1}", right = 3)] Pow(Term<Exp>, Term<Exp>),
    #[form("-{0}", prec = 3)] Neg(Term<Exp>),
    #[form("{0} {1}", left = 4)] App(Term<Exp>, Term<Exp>),
    #[form("{0}!", left = 5)] Fact(Term<Exp>),
}

#[syntax]
#[form("{0} => {1}")]
pub struct Arm(bool, Term<Exp>);

#[rustfmt::skip]
#[syntax(grouped, hyphens)]
pub enum Stm {
    #[form("go {0}")] Go(Name),
    #[form("when {0} {1}")] When(Name, Term<Stm>),
    #[form("when {0} {1} otherwise {2}")] Either(Name, Term<Stm>, Term<Stm>),
    #[form("{{ {0:;?*} }}")] Block(Vec<Term<Stm>>),
}

fn error(text: &str) -> String {
    parse::<Exp>(&Source::new("p", text)).unwrap_err().to_string()
}

#[test]
fn prints_with_least_parentheses() {
    for (written, printed) in [
        ("(1 - 2) - (3 - 4)", "1 - 2 - (3 - 4)"),
        ("(a ^ b) ^ (c ^ d)", "(a ^ b) ^ c ^ d"),
        ("(a < b) < c", "(a < b) < c"),
        ("(λx. x) + (λy. (y + 1))", "(\\x. x) + \\y. y + 1"),
        ("f (-x) (g y)!", "f (-x) (g y)!"),
        ("if a then (if b then c) else d", "if a then (if b then c) else d"),
        ("if a then (if b then c else d)", "if a then if b then c else d"),
        (
            "case a of true => (case b of true => 1) | false => (case c of true => 2)",
            "case a of true => (case b of true => 1) | false => case c of true => 2",
        ),
        ("[ 1 ,\"a\\\"\" , [ ] ] (* x *) # y", "[1, \"a\\\"\", []]"),
    ] {
        assert_eq!(read::<Exp>(written).to_string(), printed);
    }
}

#[test]
fn random_phrases_read_back_and_need_every_parenthesis() {
    fn check<T: Phrase + Show + PartialEq + std::fmt::Debug>() {
        for seed in 0..1500 {
            let phrase: T = Random::new(seed, seed as usize % 16).any();
            let text = phrase.printed();
            assert_eq!(parse(&Source::new("p", &*text)).as_ref(), Ok(&phrase), "{text}");
            let mut open = Vec::new();
            for (at, c) in text.char_indices() {
                open.extend((c == '(').then_some(at));
                if let Some(start) = (c == ')').then(|| open.pop()).flatten() {
                    let bare =
                        format!("{} {} {}", &text[..start], &text[start + 1..at], &text[at + 1..]);
                    assert_ne!(
                        parse(&Source::new("p", &*bare)).as_ref(),
                        Ok(&phrase),
                        "{text} reads the same as {bare}"
                    );
                }
            }
        }
    }
    check::<Exp>();
    check::<Stm>();
}

#[test]
fn errors_say_where_and_what() {
    assert_eq!(error("λx\n  x"), "p:2:3: expected `.`, found `x`");
    assert!(error("a ^ b ^ )").starts_with("p:1:9: expected a name"));
    assert_eq!(error("a < b < c"), "p:1:7: `<` does not chain; add parentheses");
    assert_eq!(
        error("\"é\\q\""),
        "p:1:3: unknown escape; a string may hold `\\\"`, `\\\\`, `\\n` and `\\t`"
    );
    assert_eq!(
        error("1 + \"a\\\""),
        "p:1:5: this string is not closed; end it with `\"` on the same line"
    );
    assert_eq!(error("1 (* a"), "p:1:3: this comment is not closed");
    assert!(error("1 − 2").ends_with("found `−` (a typographic minus or dash, U+2212; type `-`)"));
    assert!(parse::<Exp>(&Source::new("p", "if a then # more\n")).unwrap_err().incomplete);
}

#[test]
fn names_may_begin_with_keywords_and_hold_hyphens_on_request() {
    assert_eq!(read::<Exp>("iffy"), Var(name("iffy")));
    assert!(matches!(read::<Exp>("a-b"), Sub(..)));
    assert_eq!(read::<Stm>("{ go a-b go when-not; }").to_string(), "{ go a-b; go when-not }");
}

#[test]
fn places_do_not_affect_equality() {
    let (a, b): (Term<Exp>, Term<Exp>) = (read("1 + x"), read("\n  1+x"));
    assert_eq!(a, b);
    assert_eq!(
        (a.place().to_string(), b.place().to_string()),
        ("test:1:1".into(), "test:2:3".into())
    );
}

#[test]
fn deep_phrases_need_no_stack() {
    for text in [
        "1 ^ ".repeat(60_000) + "1",
        "1 + ".repeat(60_000) + "1",
        "[".repeat(20_000) + &"]".repeat(20_000),
    ] {
        let (a, b): (Term<Exp>, Term<Exp>) = (read(&text), read(&text));
        assert!(a.to_string() == text);
        assert!(a == b);
    }
}

#[test]
fn substitution_avoids_capture() {
    let e: Term<Exp> = read("(λy. x y y') (λx. x) x");
    assert_eq!(e.free(), set![name("x"), name("y'")]);
    let result = e.substitute(name("x"), read::<Exp>("y + 1"));
    assert_eq!(result.to_string(), "(\\y''. (y + 1) y'' y') (\\x. x) (y + 1)");
    assert!(read::<Exp>("λa. λb. a c").alpha_eq(&read("λb. λa. b c")));
    assert!(!read::<Exp>("λa. λb. a").alpha_eq(&read("λa. λa. a")));
}

#[syntax(parser = roman, printer = write_roman, generator = any_roman)]
#[form("{0}")]
pub struct Roman(usize);

fn roman(parser: &mut Parser) -> Option<Roman> {
    let strokes = parser.peek().text;
    if strokes.is_empty() || strokes.contains(|c| c != 'I') {
        return parser.expected("strokes");
    }
    Some(Roman(parser.take().text.len()))
}

fn write_roman(numeral: &Roman, out: &mut Printer) {
    out.name(&"I".repeat(numeral.0));
}

fn any_roman(random: &mut Random) -> Roman {
    Roman(1 + random.below(3))
}

#[syntax]
#[form("from {0} to {1}")]
pub struct Interval(Roman, Roman);

#[test]
fn a_parser_can_be_plugged_in() {
    assert_eq!(read::<Interval>("from I to III"), Interval(Roman(1), Roman(3)));
    assert_eq!(
        parse::<Interval>(&Source::new("p", "from V")).unwrap_err().message,
        "expected strokes, found `V`"
    );
    let drawn: Interval = Random::new(1, 5).any();
    assert_eq!(read::<Interval>(&drawn.to_string()), drawn);
}

#[test]
fn abridging_a_long_phrase_is_cheap() {
    let long: Term<Exp> = read(&("1 ^ ".repeat(5000) + "1"));
    let limits = strachey_runtime::limits::Limits { steps: 200, ..Default::default() };
    assert_eq!(limits.run(|| long.abridged(9)).unwrap(), "1 ^ 1 ^ 1…");
}
