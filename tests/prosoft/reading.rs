//! The concrete syntax.

use crate::run;

const SIGNS: &str = "specification Signs operations
    -_ : N -> N [prec 8]
    _-_ : N, N -> N [left 6]
    _::_: N, N -> N [right 6]
    |_| : N -> N
    [] : -> N";

#[test]
fn a_term_ends_with_its_line_once_it_is_complete() {
    let terms = "a -\n b\n- b\nsucc\n(a)\nif a\nthen b\nelse c\nEquals x? -1\nx :: []";
    run(&format!("{SIGNS} end\n/in Signs\n{terms}"))
        .prints("a - b\n-b\nsucc\na\nif a then b else c\nEquals x? -1\nx :: []");
    run("a b").fails(2, &["the end of the line", "1:3"]);
}

#[test]
fn an_equation_may_begin_with_an_operator() {
    let equations = "equations\n f(x) = x\n - 1\n - -x = x\n |-x| = |x|\n (x :: y) - z = z";
    run(&format!("{SIGNS} {equations} end\n/in Signs\nf(a)\n|- - -a|\n(a :: b) - c"))
        .prints("a - 1\n|a|\nc");
}

#[test]
fn an_operator_that_is_also_a_name_takes_arguments_across_a_space() {
    run("specification S include Booleans equations f(x) = x  and (a, b) = 7 end\n/in S\nf(and(1, 2))")
        .prints("7");
    run("/in Booleans\nnot true").fails(2, &["`not(…)`"]);
}

#[test]
fn an_ambiguous_term_shows_both_readings() {
    run(&format!("{SIGNS} end\n/in Signs\nf(a - b :: c)"))
        .fails(2, &["`(a - b) :: c`", "`a - (b :: c)`", "p.prosoft:8:9"]);
}

#[test]
fn keywords_of_declarations_are_names_elsewhere() {
    run("specification S sort T operations sort : T -> T  left : -> T  variables of, for : T
         equations sort(left) = primitive
         sort(of) = of end
         ICS(S, sort, [left])")
    .prints("primitive");
}

#[test]
fn a_faulty_operator_is_refused() {
    let declare = |line: &str| run(&format!("specification S operations {line} end"));
    declare("+ : A, A -> A").fails(2, &["one `_` for each"]);
    declare("_=_ : A, A -> A").fails(2, &["`=` has a meaning"]);
    declare("__ : A, A -> A").fails(2, &["a word or a symbol"]);
    declare("f : A -> A [left 1]").fails(2, &["not mixfix"]);
}

#[test]
fn deep_and_long_terms_are_read_reduced_and_printed() {
    let depth = 30_000;
    let nested = format!("{}z{}", "s(".repeat(depth), ")".repeat(depth));
    let chain = vec!["a"; depth].join(" - ");
    let grouped = format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    run(&format!("{SIGNS} equations big = {nested} end\n/in Signs\nbig\n{chain}\n{grouped}"))
        .prints(&format!("{nested}\n{chain}\na"));
}
