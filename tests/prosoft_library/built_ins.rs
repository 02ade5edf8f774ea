use crate::semantics;
use strachey_runtime::Random;
use strachey_semantics::prosoft::testing::{holds, instances, setting};

#[test]
fn a_specifier_may_overload_the_names_and_signs() {
    let program = "
        specification Tallies
          include Integers, Strings
          sort Tally
          operations
            none : -> Tally
            more : Tally -> Tally
            _+_ : Tally, Tally -> Tally [left 6]
            max : Tally, Tally -> Tally
            length : Tally -> Integer
          equations
            none + t = t
            more(s) + t = more(s + t)
            max(none, t) = t
            max(more(s), none) = more(s)
            max(more(s), more(t)) = more(max(s, t))
            length(none) = 0
            length(more(t)) = length(t) + 1
        end
        /in Tallies
        (none + more(none)) + more(none)
        max(length(max(none + none, more(none))), length(\"ab\" ++ \"c\"))";
    assert_eq!(semantics("run", program), "more(more(none))\n3\n");
}

#[test]
fn sets_of_records_and_of_fractions_have_one_normal_form() {
    let program = "
        specification Points
          include Reals
          include instantiation of Records using Real for X using Real for Y using Point for Record
          include instantiation of Sets using Point for Component using Cloud for Set
          include instantiation of Sets using Real for Component using Line for Set
          operations
            p : -> Point
            q : -> Point
          equations
            p = make_point(0.5, 1.0)
            q = set_x(p, 1.0 / 3.0)
        end
        /in Points
        Equals insert(insert(emptySet, p), q) insert(insert(insert(emptySet, q), p), set_x(q, 0.5))
        insert(insert(insert(emptySet, 0.5), 2.0), 1r3)";
    assert_eq!(
        semantics("run", program),
        "true\ninsert(insert(insert(emptySet, 1r3), 0.5), 2.0)\n"
    );
}

#[test]
fn a_term_that_waits_for_inputs_stays_small() {
    let set = (0..30).fold("emptySet".to_owned(), |set, n| format!("insert({set}, k{n}?)"));
    for t in
        [format!("size({set})"), format!("remove({set}, 1)"), format!("difference({set}, {set})")]
    {
        assert!(semantics("run", &format!("/in Sets\n{t}")).len() < 4 * t.len(), "{t}");
    }
}

#[test]
fn a_law_that_is_false_or_stuck_is_refuted() {
    const FALSE: &str = "specification L include Integers
        include instantiation of Sets using Integer for Component
        variables s, t : Set  equations size(union(s, t)) = size(s) + size(t) end";
    const STUCK: &str =
        "specification L variables n : Integer  equations add(n, 1) = add(n, 1) end";
    for laws in [("false", 1, FALSE), ("stuck", 1, STUCK)] {
        let drawn = |seed| instances(laws, &mut Random::new(seed, 20));
        assert!((0..200).any(|seed| drawn(seed).iter().any(|e| !holds(e, &setting(laws)))));
    }
}
