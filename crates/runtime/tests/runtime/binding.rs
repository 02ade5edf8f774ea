//! Sorts of names and binders, against a definition by de Bruijn levels that is written out here.

use crate::read;
use std::hash::{BuildHasher, RandomState};
use strachey_runtime::prelude::*;

#[name(var = "x")]
pub struct TermVar;
#[name(var = "X")]
pub struct TypeVar;

#[syntax]
pub enum Ty {
    TVar(TypeVar),
    #[form("all {0}. {1}", binds(0 in 1))]
    All(TypeVar, Term<Ty>),
}

#[syntax(grouped)]
pub enum Exp {
    #[form(weight = 3)]
    Var(TermVar),
    #[form("{0} {1}", left = 1)]
    App(Term<Exp>, Term<Exp>),
    #[form("fn {0}: {1}. {2}", binds(0 in 2))]
    Lam(Term<Pat>, Term<Ty>, Term<Exp>),
    #[form("Fn {0}. {1}", binds(0 in 1))]
    TLam(TypeVar, Term<Exp>),
    #[form("set {0} to {1}")]
    Put(TermVar, Term<Exp>),
    #[form("let {0:,*} in {1}", binds(0 in 1))]
    Let(Vec<Def>, Term<Exp>),
    #[form("rec {0:,*} in {1}", binds(0 in 0, 1))]
    Rec(Vec<Def>, Term<Exp>),
    #[form("seq {0:,*} in {1}", binds(0 in 1), sequential(0))]
    Seq(Vec<Def>, Term<Exp>),
}

#[syntax]
pub enum Pat {
    #[form(binder)]
    PVar(TermVar),
    #[form("<{0:,*}>")]
    PAll(Vec<Term<Pat>>),
    #[form("[{0}] {1}")]
    View(Term<Exp>, Term<Pat>),
}

#[syntax]
#[form("{0} = {1}", binder(0))]
pub struct Def(TermVar, Term<Exp>);

/// The names in scope with their numbers, and what stands for some free term variables.
#[derive(Clone, Default)]
struct Scope(Vec<(String, usize)>, Vec<(TermVar, String)>);

impl Scope {
    fn with(&self, sort: &str, names: &[&str]) -> Scope {
        let number = |name| self.0.len() + names.iter().position(|own| own == name).unwrap();
        Scope(
            self.0
                .iter()
                .cloned()
                .chain(names.iter().map(|name| (format!("{sort}{name}"), number(name))))
                .collect(),
            self.1.clone(),
        )
    }

    fn name(&self, sort: &str, name: &str) -> String {
        let put = self
            .1
            .iter()
            .find(|(x, _)| sort == "x:" && x.as_str() == name)
            .map(|(_, new)| new.clone());
        let bound = self.0.iter().rposition(|(own, _)| *own == format!("{sort}{name}"));
        bound
            .map(|at| format!("#{}", self.0.len() - self.0[at].1))
            .or(put)
            .unwrap_or(format!("{sort}{name}"))
    }

    fn ty(&self, ty: &Ty) -> String {
        match ty {
            TVar(a) => self.name("X:", a.as_str()),
            All(a, ty) => format!("(all {})", self.with("X:", &[a.as_str()]).ty(ty)),
        }
    }

    fn pat(&self, p: &Pat, names: &mut Vec<&'static str>) -> String {
        match p {
            PVar(x) => format!("{:?}", {
                names.push(x.as_str());
                names.iter().position(|own| x == own)
            }),
            PAll(ps) => format!("{:?}", ps.iter().map(|p| self.pat(p, names)).collect::<Vec<_>>()),
            View(e, p) => format!("(view {} {})", self.exp(e), self.pat(p, names)),
        }
    }

    /// A text that is the same for just the phrases that are equal.
    fn exp(&self, e: &Exp) -> String {
        match e {
            Var(x) => self.name("x:", x.as_str()),
            App(a, b) => format!("({} {})", self.exp(a), self.exp(b)),
            Lam(p, ty, body) => {
                let mut names = Vec::new();
                format!(
                    "(fn {} {} {})",
                    self.pat(p, &mut names),
                    self.ty(ty),
                    self.with("x:", &names).exp(body)
                )
            }
            TLam(a, body) => format!("(Fn {})", self.with("X:", &[a.as_str()]).exp(body)),
            Put(x, value) => format!("(set {} {})", self.name("x:", x.as_str()), self.exp(value)),
            Let(defs, body) | Rec(defs, body) => {
                let names: Vec<&str> = defs.iter().map(|def| def.0.as_str()).collect();
                let (inner, is_rec) = (self.with("x:", &names), matches!(e, Rec(..)));
                let def = |def: &Def| {
                    format!(
                        "{:?}={} ",
                        names.iter().position(|own| def.0 == *own),
                        if is_rec { &inner } else { self }.exp(&def.1)
                    )
                };
                format!(
                    "(let {is_rec} {} in {})",
                    defs.iter().map(def).collect::<String>(),
                    inner.exp(body)
                )
            }
            Seq(defs, body) => {
                let (mut scope, mut text) = (self.clone(), String::new());
                for Def(x, value) in defs {
                    text += &format!("{}, ", scope.exp(value));
                    scope = scope.with("x:", &[x.as_str()]);
                }
                format!("(seq {text} in {})", scope.exp(body))
            }
        }
    }
}

fn meaning(e: &Exp) -> String {
    Scope::default().exp(e)
}

fn assigns(e: &Term<Exp>) -> bool {
    e.printed().contains("set")
}

#[property("Equality, order and hashing are those of the nameless phrases")]
fn equality(#[from(small)] es: &Phrases) -> bool {
    let hasher = RandomState::new();
    let agree = |a: &Term<Exp>, b: &Term<Exp>| {
        let is_equal = meaning(a) == meaning(b);
        (a.form() == b.form()) == is_equal
            && a.alpha_eq(b) == is_equal
            && a.cmp(b).is_eq() == is_equal
            && a.cmp(b) == b.cmp(a).reverse()
            && (!is_equal || hasher.hash_one(a) == hasher.hash_one(b))
    };
    let mut sorted = es.clone();
    sorted.sort();
    es.iter().all(|a| es.iter().all(|b| agree(a, b)))
        && sorted.iter().enumerate().all(|(at, a)| sorted[at..].iter().all(|b| a <= b))
}

type Phrases = Vec<Term<Exp>>;

fn small(random: &mut Random) -> Phrases {
    (0..16).map(|_| random.sized(5, Random::any)).collect()
}

#[property("Substitution is simultaneous, and captures nothing", steps = 1000000)]
fn substitution(e: &Term<Exp>, sigma: &Map<TermVar, Term<Exp>>) -> bool {
    let only_variables = |(x, new): (&TermVar, &Term<Exp>)| {
        (
            *x,
            if assigns(e) {
                term(Var(*TermVar::free(new).iter().next().unwrap_or(x)))
            } else {
                new.clone()
            },
        )
    };
    let sigma: Map<_, _> = sigma.iter().map(only_variables).collect();
    let wanted =
        Scope(Vec::new(), sigma.iter().map(|(x, new)| (*x, meaning(new))).collect()).exp(e);
    let new = e.substitute_all(&sigma);
    meaning(&new) == wanted && reparsed(&new).is_ok_and(|again| meaning(&again) == wanted)
}

#[property("The free names are those that the nameless phrase spells out")]
fn free_names(e: &Term<Exp>) -> bool {
    let spelt = |sort: &str| {
        meaning(e)
            .split(sort)
            .skip(1)
            .map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next().unwrap().to_owned())
            .collect::<Set<String>>()
    };
    spelt("x:") == TermVar::free(e).iter().map(|x| x.to_string()).collect()
        && spelt("X:") == TypeVar::free(e).iter().map(|x| x.to_string()).collect()
}

rules! {
    pub opened(Set<TermVar>, Term<Exp>) -> (Term<Exp>, Vec<TermVar>);

    --- lam
    opened(_, Lam(PAll([PVar(xs[i]) for i]), ty, e)) => (Lam(PAll([PVar(xs[i]) for i]), ty, e), xs);

    --- rec
    opened(_, Rec([Def(xs[i], es[i]) for i], e)) => (Rec([Def(xs[i], es[i]) for i], e), xs);

    --- seq
    opened(_, Seq([Def(xs[i], es[i]) for i], e)) => (Seq([Def(xs[i], es[i]) for i], e), xs);

    --- plain
    opened(_, Let([Def(xs[i], es[i]) for i], e)) => (Let([Def(xs[i], es[i]) for i], e), xs);

    pub bodies(Term<Ty>, Term<Ty>) -> (TypeVar, Term<Ty>, Term<Ty>);

    --- together
    bodies(All(a, s), All(a, t)) => (a, s, t);

    pub apart(Term<Ty>, Term<Ty>) -> (TypeVar, TypeVar);

    --- apart
    apart(All(a, _), All(b, _)) => (a, b);

    pub body(Term<Ty>, TypeVar) -> Term<Ty>;

    --- named
    body(All(a, t), a) => t;

    pub copied(Map<TypeVar, bool>, Term<Ty>) -> Term<Ty>;

    --- var
    copied(_, TVar(a)) => TVar(a);

    copied(gamma.bind(a, true), t) => u
    --- all
    copied(gamma, All(a, t)) => All(a, u);

    pub under(Fun<Int, Int>, Term<Ty>) -> TypeVar;

    --- under
    under(_, All(a, _)) => a;

    pub innermost(Term<Exp>) -> (TypeVar, Term<Exp>);

    innermost(e) => (b, e_)
    --- deeper
    innermost(TLam(a, e)) => (b, TLam(a, e_));

    --- here
    innermost(TLam(a, e)) => (a, e);

    innermost(e1) => (b, e_)
    --- left
    innermost(App(e1, e2)) => (b, App(e_, e2));

    pub renewed(Vec<TypeVar>) -> Map<TypeVar, TypeVar>;

    for i: fresh bs[i]: TypeVar
    --- renewed
    renewed(cs) => map![cs[i] => bs[i] for i];

    pub new(Term<Ty>) -> TypeVar;

    fresh b: TypeVar
    --- new
    new(_) => b;

    pub both(Term<Ty>) -> (TypeVar, TypeVar);

    new(TVar("a")) => b1, new(TVar("a")) => b2
    --- both
    both(_) => (b1, b2);
}

#[property(
    "A rule that goes under binders gets an equal phrase, and names that clash with nothing"
)]
fn opening(taken: &Set<TermVar>, e: &Term<Exp>) -> bool {
    opened::all(taken, e).iter().all(|(again, xs)| {
        meaning(again) == meaning(e) && xs.iter().all(|x| !taken.has(x) && !TermVar::free(e).has(x))
    })
}

fn exp(text: &str) -> Term<Exp> {
    read(text)
}

#[test]
fn sorts_do_not_hide_each_other() {
    assert_eq!(
        exp("fn a: a. Fn b. a b").substitute(TypeVar::new("a"), read::<Ty>("c")).printed(),
        "fn a: c. Fn b. a b"
    );
    assert_eq!(exp("Fn b. b").substitute(TermVar::new("b"), exp("c")).printed(), "Fn b. c");
}

#[test]
fn a_renamed_binder_takes_its_assignments_along() {
    assert_eq!(
        exp("let x = y in set x to z").substitute(TermVar::new("z"), exp("x")).printed(),
        "let x' = y in set x' to x"
    );
}

#[test]
#[should_panic(
    expected = "cannot substitute `f y` for `x` in `set x to z`, where only a name of the sort `TermVar` can stand"
)]
fn no_phrase_is_put_where_only_a_name_can_stand() {
    exp("set x to z").substitute(TermVar::new("x"), exp("f y"));
}

#[test]
fn sets_and_maps_are_up_to_renaming() {
    assert_eq!(set![exp("fn x: a. x"), exp("fn y: a. y"), exp("fn y: a. x")].len(), 2);
    assert!(map![exp("rec f = g, g = f in f") => true].has(exp("rec g = f, f = g in g")));
}

#[test]
fn a_hidden_entry_has_no_free_names() {
    let (x, gamma) = (TermVar::new("x"), Env::<TermVar, Term<Ty>>::new());
    assert_eq!(
        TypeVar::free(&gamma.bind(x, read::<Ty>("a")).bind(x, read::<Ty>("all a. b"))).printed(),
        "{b}"
    );
}

#[test]
fn one_variable_opens_two_binders_with_one_name() {
    let (a, s, t) = bodies(&read("all a. b"), &read("all b. b")).unwrap();
    assert_eq!((a.printed(), s.printed(), t.printed()), ("a".into(), "b".into(), "a".into()));
    let (a, s, t) = bodies(&read("all a. a"), &read("all b. a")).unwrap();
    assert_eq!((a.printed(), s.printed(), t.printed()), ("a'".into(), "a'".into(), "a".into()));
    assert_eq!(apart(&read("all a. a"), &read("all a. a")).printed(), "⟨a, a'⟩");
    assert_eq!(body(&read("all a. a"), &TypeVar::new("c")).printed(), "c");
    assert!(body(&read("all a. c"), &TypeVar::new("c")).is_err());
}

#[test]
fn results_print_with_the_names_of_the_program_where_they_do_not_clash() {
    assert_eq!(copied(&map![], &read("all a. all a. a")).printed(), "all a. all a. a");
    let renamed = exp("fn y: a. x").substitute(TermVar::new("x"), exp("y"));
    assert_eq!(renamed.printed(), "fn y': a. y");
    assert_eq!(renamed.substitute(TermVar::new("y"), exp("z")).printed(), "fn y: a. z");
}

#[test]
fn a_binder_is_always_renamed_beside_a_value_that_cannot_be_looked_into() {
    assert_ne!(under(&fun(|n: Int| Ok(n)), &read("all a. a")).unwrap(), TypeVar::new("a"));
}

#[test]
fn a_name_that_leaves_its_scope_clashes_with_nothing_further_down_the_derivation() {
    assert_eq!(innermost(&exp("(Fn a. x) (fn y: a. y)")).unwrap().0.printed(), "a'");
    assert_eq!(innermost(&exp("Fn a. Fn a. fn y: a. y")).printed(), "⟨a', Fn a. fn y: a'. y⟩");
    assert_eq!(innermost(&exp("Fn a. x")).unwrap().0.printed(), "a");
}

#[test]
fn an_index_takes_its_length_from_anywhere_in_the_rule() {
    assert_eq!(renewed(&vec![TypeVar::new("a"), TypeVar::new("b")]).printed(), "{a ↦ X1, b ↦ X2}");
}

#[test]
fn a_fresh_name_is_new_to_the_whole_derivation() {
    let run =
        || strachey_runtime::limits::Limits::default().run(|| both(&read("X1")).printed()).unwrap();
    assert_eq!((run(), run()), ("⟨X2, X3⟩".into(), "⟨X2, X3⟩".into()));
}

#[test]
fn what_substitution_does_not_touch_is_shared() {
    let large = (0..200).fold(exp("y"), |e, _| term(App(e.clone(), e)));
    let new = term(App(large.clone(), exp("x"))).substitute(TermVar::new("x"), &large);
    assert!(matches!(new.form(), App(a, b) if a.is_same(&large) && b.is_same(&large)));
}
