use crate::call;

/// The place of the first line of Tally that holds a text.
fn place(text: &str) -> String {
    let line = include_str!("tally/tally.rs").lines().position(|line| line.contains(text));
    format!("crates/runtime/tests/driver/tally/tally.rs:{}", line.unwrap() + 1)
}

#[test]
fn survivors_and_claims_are_listed_at_their_lines() {
    let ran = call("test tally --mutants --cases 100");
    let sections: Vec<&str> = ran.out.split("\n\n").collect();
    let [harmless, wrong, unnoticed, summary] = sections[..] else { panic!("{ran:#?}") };
    let finish = place("=>* (Rest, s1)");
    assert!(harmless.contains(&format!("{finish}: finish finish without `Rest` in")), "{harmless}");
    assert!(harmless.ends_with("only if a counter has no value"), "{harmless}");
    let (put, jump) = (place("its rule put"), place("its rule jump"));
    let noticed = "obey without its rule put\n      the example at semantics/tally.md:7 notices it";
    let stale = "obey without its rule jump\n      this chapter has no such mutant";
    assert_eq!(wrong, format!("wrongly declared harmless:\n  {put}: {noticed}\n  {jump}: {stale}"));
    let done = format!("{}: obey done without `if sum(e, s)? == 0`", place("if sum(e, s)? == 0"));
    assert!(unnoticed.starts_with("survived, though") && unnoticed.contains(&done), "{unnoticed}");
    // A loop that never ends leaves a case undecided, which fails no property.
    assert!(unnoticed.contains("obey again without `if sum(e, s)? != 0`"), "{unnoticed}");
    assert_eq!(summary, "mutants: 12 noticed, 1 harmless, 3 survived with seed 1\n");
    assert_eq!((ran.status, &*ran.err), (1, ""));
}

#[test]
fn only_the_chosen_property_judges() {
    let ran = call("test tally --mutants --only bounded --seed 5");
    let unreached = ran.out.split("\n\n").find(|own| own.starts_with("survived, since no test"));
    let store = format!("{}: step without its rule store", place("-- store"));
    assert!(unreached.is_some_and(|own| own.contains(&store)), "{ran:#?}");
    assert!(!ran.out.contains("the example") && ran.out.ends_with("with seed 5\n"), "{ran:#?}");
    call("test --mutants --only nothing").fails(2, "property");
}

#[test]
fn no_mutant_is_tried_while_a_test_fails() {
    let ran = call("test --mutants --cases 10");
    assert_eq!(ran.status, 1);
    assert!(ran.out.contains("nothing dropped:\n  the example at semantics/sheet.md:9\n"));
    assert!(ran.out.ends_with("`tally test --seed 1 --cases 10` tells what fails\n"), "{ran:#?}");
}
