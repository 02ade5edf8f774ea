// Some categories are only examined.
#![allow(dead_code)]

use strachey_runtime::prelude::*;
use strachey_runtime::syntax::grammar::Category;
use strachey_runtime::syntax::lint::warnings;

/// The warnings about the categories that are declared in this file between two lines.
fn between(lines: std::ops::Range<u32>) -> String {
    let mut categories = Category::all();
    categories.retain(|category| category.file == file!() && lines.contains(&category.line));
    let all = warnings(&categories).into_iter();
    all.map(|w| {
        format!(
            "{}: {}\n{}\n{}\n",
            w.line - lines.start,
            w.message,
            w.note.unwrap_or_default(),
            w.hint
        )
    })
    .collect()
}

macro_rules! warned {
    ($start:ident..$end:ident, $($words:expr),*) => {
        let found = between($start..$end);
        $(assert!(found.contains($words), "{found}");)*
    };
}

#[rustfmt::skip]
mod endless {
    use super::*;
    const START: u32 = line!();
    #[syntax] pub enum Loop { #[form("wrap {0}")] Wrap(Term<Loop>) }
    #[syntax] pub enum User { #[form("use {0}")] Use(Term<Loop>) }
    const END: u32 = line!();

    #[test]
    fn the_category_that_needs_itself_is_named() {
        assert_eq!(between(START..END), "1: `Loop` has no finite phrase\n\nadd a form that needs no `Loop`\n");
    }
}

#[rustfmt::skip]
mod unreadable {
    use super::*;
    #[name] pub struct Lower;
    #[name(pattern = "[A-Z]\\w*")] pub struct Upper;
    const START: u32 = line!();
    #[syntax] pub enum Stm {
        #[form("{0}();")] Call(Name),
        #[form("if ({0}) {1} [? else {2} ?]")] If(Name, Term<Stm>, Option<Term<Stm>>),
    }
    #[syntax] pub enum Atom { Var(Lower), Con(Upper) }
    #[syntax] #[form("{0:*} {1:*}")] pub struct Lists(Vec<Name>, Vec<Name>);
    #[syntax(comment = "--")] pub enum Arrow { #[form("{0} --> {1}")] To(Name, Name) }
    #[syntax] pub enum Truth { #[form("yes")] Yes, #[form("no", "yes")] No }
    #[syntax] #[form("{0}.{1}")] pub struct Decimal(Int, Int);
    #[syntax] pub enum Test { Id(Name), #[form("{0} = {1}", none = 1)] Is(Term<Test>, Term<Test>) }
    #[syntax] pub enum Line { #[form("{0} = {1}")] Assign(Name, Term<Test>), Do(Term<Test>) }
    const END: u32 = line!();

    #[test]
    fn each_is_shown_with_a_shortest_text() {
        warned!(START..END,
            "3: `If` cannot always be printed so that it reads back\n`if (x) if (x) x(); else x();` is ambiguous",
            "let parentheses group `Stm` with `#[syntax(grouped)]`",
            "5: `Con` can never be parsed\n`A` is ambiguous: it is read as Var(A), and not as Con(A)\ngive the sorts `Upper` and `Lower` patterns",
            "`x` is ambiguous: it is read as Lists([x], []), and not as Lists([], [x])\nadd a token",
            "7: `To` can never be parsed\nTo(x, x) is printed as `x --> x`, which is a syntax error",
            "8: spelling 2 of `No` can never be parsed",
            "9: `Decimal` reads `1.05` and `1.5` as the same two integers",
            "11: `Do` needs parentheses where an earlier form has its text\n`x = x` is ambiguous"
        );
    }
}

#[rustfmt::skip]
mod plain_names {
    use super::*;
    const START: u32 = line!();
    #[syntax] pub enum Ty { #[form(variable)] TyVar(Name), #[form("base {0}")] Base(Name) }
    #[syntax] pub enum Exp {
        #[form(variable)] Var(Name),
        #[form("fn {0}: {1}. {2}", binds(0 in 2))] Lam(Name, Term<Ty>, Term<Exp>),
        #[form("{0} := {1}")] Assign(Name, Term<Exp>),
        #[form("{0}#{1}", left = 1)] Get(Term<Exp>, Name),
        #[form("{{{0:,*}}}")] Record(Vec<Entry>),
        #[form("read {0}")] Input(Target),
    }
    #[syntax] pub enum Target { #[form("*{0}")] Pointer(Name) }
    #[syntax] #[form("{0} = {1}")] pub struct Entry(Name, Term<Exp>);
    const END: u32 = line!();

    #[test]
    fn uses_are_warned_of_and_labels_are_not() {
        warned!(START..END,
            "1: the variables `TyVar` and `Var` share one name space",
            "5: the `Name` in `Assign` is not renamed with its binder",
            "10: the `Name` in `Pointer`"
        );
        assert_eq!(between(START..END).lines().count(), 9);
    }
}

#[rustfmt::skip]
mod usual {
    use super::*;
    #[name(pattern = "[a-z]\\w*")] pub struct Id;
    #[name(pattern = "[A-Z]\\w*")] pub struct Tag;
    const START: u32 = line!();
    #[syntax(qualified)] pub enum Ml {
        Num(Int), Float(strachey_runtime::Real), Letter(char), Var(Id),
        #[form("{0} [? {1@10} ?]")] Con(Tag, Option<Term<Ml>>),
        #[form("fun {0:+} -> {1}")] Fun(Vec<Id>, Term<Ml>),
        #[form("if {0} then {1} [? else {2} ?]")] If(Term<Ml>, Term<Ml>, Option<Term<Ml>>),
        #[form("match {0} with [? | ?] {1:|+}")] Match(Term<Ml>, Vec<Arm>),
        #[form("({0:,*})")] Tuple(Vec<Term<Ml>>),
        #[form("[{0@2:;*}]")] Items(Vec<Term<Ml>>),
        #[form("{0}; {1}", right = 1)] Seq(Term<Ml>, Term<Ml>),
        #[form("{0} - {1}", left = 5)] Sub(Term<Ml>, Term<Ml>),
        #[form("-{0}", prec = 7)] Neg(Term<Ml>),
        #[form("{0} {1}", left = 9)] App(Term<Ml>, Term<Ml>),
    }
    #[syntax] #[form("{0} -> {1}")] pub struct Arm(Term<Pat>, Term<Ml>);
    #[syntax(qualified)] pub enum Pat {
        Var(Id), Num(Int), Constant(Tag),
        #[form("{0} {1}", prec = 2)] Con(Tag, Term<Pat>),
        #[form("{0} | {1}", left = 1)] Or(Term<Pat>, Term<Pat>),
    }
    #[syntax(qualified)] pub enum Java {
        Var(Name),
        #[form("({0}){1}", prec = 2)] Cast(Name, Term<Java>),
        #[form("-{0}", prec = 2)] Neg(Term<Java>),
        #[form("{0} - {1}", left = 1)] Sub(Term<Java>, Term<Java>),
        #[form("{0}.{1}", left = 3)] Get(Term<Java>, Name),
        #[form("{0}.{1}({2:,*})", left = 3)] Invoke(Term<Java>, Name, Vec<Term<Java>>),
    }
    #[syntax(qualified, grouped)] pub enum Stm {
        #[form("skip")] Skip,
        #[form("if {0} {1}")] When(Name, Term<Stm>),
        #[form("if {0} {1} else {2}")] Either(Name, Term<Stm>, Term<Stm>),
    }
    const END: u32 = line!();

    #[test]
    fn what_every_paper_assumes_is_not_warned_of() {
        assert_eq!(between(START..END), "");
        for seed in 0..500 {
            let (ml, java): (Ml, Java) = Random::new(seed, seed as usize % 20).any();
            assert_eq!((reparsed(&ml), reparsed(&java)), (Ok(ml), Ok(java)));
        }
    }
}
