use crate::refused;

fn form(variant: &str, words: &str) {
    refused(&format!("#[syntax] enum E {{\n N(Int),\n {variant},\n}}"), words);
}

#[test]
fn mistakes_in_forms_say_what_to_write() {
    form(
        r#"#[form(§"{0} + {1}")] A(Term<E>, Term<E>)"#,
        "write `left = 1`, `right = 1` or `none = 1`",
    );
    form(r#"#[form(§"{0} + {2}", left = 1)] A(Term<E>, Term<E>)"#, "there is no operand `2`");
    form(r#"#[form(§"f {0}")] A(Int, Int)"#, "add `{1}`");
    form(r#"#[form(§"f {0} {0}")] A(Int)"#, "appears twice");
    form(r#"#[form(§"f {0")] A(Int)"#, "add `}`");
    form(r#"#[form(§"f {0}")] A(Vec<Int>)"#, "write `{0:,*}`");
    form(r#"#[form(§"f {0:,}")] A(Vec<Int>)"#, "write `{0:,*}`");
    form(r#"#[form(§"f {0:,*}")] A(Int)"#, "is no list");
    form(r#"#[form(§"f [? g {0} ?]")] A(Int)"#, "make its type an `Option`");
    form(r#"#[form(§"f [? g {0}")] A(Option<Int>)"#, "end it with `?]`");
    form(r#"#[form(§"{0}", left = 1)] A(Term<E>)"#, "add a token");
    form(r#"#[form("{0}!", §lefft = 1)] A(Term<E>)"#, "write `left`");
    form(r#"#[form("{0}!", left = 1, §right = 1)] A(Term<E>)"#, "keep only one");
    form(r#"#[form("{0}!", left = §300)] A(Term<E>)"#, "from 0 to 200");
    form(r#"#[form("f {0}", binds(§0 in 0))] A(Int)"#, "only a name or a pattern can be bound");
    form("§Skip", r#"put `#[form("skip")]` before it"#);
    form("§M(Int)", "is written just like `N`");
    form("V(§String)", "write `Name`");
    form(r#"#[form("-{0}")] A(§Box<E>)"#, "write `Term<…>`");
    form(r#"#[form("[{0:,*}]")] A(Vec<§E>)"#, "write `Term<E>`");
    form(
        r#"#[form("{0}+{1}", left = 1)] A(Term<E>, Term<E>), #[form("{0}-{1}", right = 1)] §S(Term<E>, Term<E>)"#,
        "share level 1",
    );
}

#[test]
fn mistakes_in_categories_say_what_to_write() {
    refused(r#"#[syntax(§"e")] enum E { N(Int) }"#, r#"write `var = "e"`"#);
    refused(
        r#"#[syntax] enum §E { #[form("{0}!", left = 1)] A(Term<E>) }"#,
        "no phrase of `E` can begin",
    );
    refused("#[syntax(parser = f)] struct §E(Int);", "add `printer");
    refused("#[syntax(§nested)] enum E { N(Int) }", "write `block_comment(");
    refused("#[syntax] enum E { N(§f64) }", "write `strachey_runtime::Real`");
    refused("#[syntax] §type E = Int;", "an enum or a struct");
}

#[test]
fn a_pattern_of_names_is_checked() {
    for (pattern, words) in [
        ("[a-z", "this is no regular expression: unclosed character class"),
        ("[a-z]*", "matches the empty text"),
        ("$[a-z]+", "write `[$]` for a dollar sign"),
        ("[a&&b]", "matches nothing"),
        ("(a{100}){100}", "too large"),
    ] {
        refused(&format!("#[name(pattern = §{pattern:?})] struct X;"), words);
    }
}

#[test]
fn a_notation_shows_every_operand_unless_told() {
    refused(
        r#"#[denotation(§"𝒜⟦{a}⟧")] fn f(a: &A, s: &S) -> T {}"#,
        "add `{s}` to it, or `omits(s)`",
    );
    refused(r#"#[auxiliary(§"{stat}")] fn f(state: &S) -> T {}"#, "write `state`");
    refused(r#"#[domain] enum V { #[form(§"clo")] C(Name) }"#, "leaves out `0`");
    refused(r#"rules! { r(A, B) -> C as §"{0} → {2}"; }"#, "leaves out `1`");
    assert!(
        crate::definitions(r#"#[denotation("𝒜⟦{a}⟧", omits(s))] fn f(a: &A, s: &S) -> T {}"#)
            .is_ok()
    );
}

#[test]
fn mistakes_in_functions_and_properties_say_what_to_write() {
    refused("#[auxiliary] fn f(§(a, b): (A, B)) {}", "a plain name");
    refused("#[auxiliary(§cached)] fn f<T>(a: T) {}", "remove `cached`");
    refused("#[property] fn §p(a: &A) -> bool {}", "say what the property claims");
    refused(r#"#[property("p")] fn §p(a: &A) {}"#, "write `-> bool`");
}

#[test]
fn mistakes_in_a_hypothesis_say_what_to_write() {
    let property = |given: &str, parameter: &str, words: &str| {
        refused(
            &format!("#[property(\"P\")]\n#[{given}]\nfn p({parameter}: &Int) -> bool {{ true }}"),
            words,
        )
    };
    property("§given()", "n", "write the hypothesis as a rule's premises");
    property("given(even(§m))", "n", "make it a parameter");
    property("given(half(n) => §n)", "n", "write `{n}` to compare");
    property("given(half(0) => §n)", "#[from(evens)] n", "write `{n}` to compare");
    property("given(even(n) §odd(n))", "n", "write a comma between premises");
}
