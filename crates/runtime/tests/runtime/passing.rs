//! Components that pass between relations of different `rules!`.

use strachey_runtime::prelude::*;

mod parts {
    use super::*;

    rules! {
        pub scaled(Int) -> Int, reads factor: Int;
        pub counted(Int), updates count: Int, writes log: Int;
        pub said(Int) -> Int, writes log: Int;
        pub less(Int) -> Int, writes log: Int;

        --- scaled
        scaled(n)[factor = k] => n * k;

        --- counted
        counted(n)[count = c => c + 1, log = n];

        --- said
        said(n)[log = n] => n + 1;

        if *n > 0
        --- less
        less(n)[log = n] => n - 1;
    }
}

use parts::*;

rules! {
    whole(Int) -> Int, reads factor: Int, updates count: Int, writes log: Int, reads other: bool;
    labelled(Int) -> (Int, Int);
    spelt(Int) -> (Int, List<Int>, Int), updates count: Int, writes log: Int;

    scaled(n) => a, counted(a), said(a) => b, parts::counted(b), less(2) =>* _, not scaled(n) => 0
    --- whole
    whole(n) => b;

    scaled(n)[factor = 10] => a, counted(a)[count = 5 => c]
    --- labelled
    labelled(n) => (a, c);

    scaled(n, 2) => a, counted(a, 0) => (c, _), said(a) => (b, out)
    --- spelt
    spelt(n) => (b, out, c);
}

#[test]
fn a_component_that_is_not_mentioned_is_passed_on() {
    let found = whole(&int(2), &int(3), &int(0), &true).unwrap();
    assert_eq!(found.printed(), "⟨7, 2, [6, 6, 7, 2, 1]⟩");
    assert!(whole(&int(0), &int(3), &int(0), &true).is_err());
}

#[test]
fn a_component_may_be_labelled_or_written_as_an_input() {
    assert_eq!(labelled(&int(2)), Ok((int(20), int(6))));
    assert_eq!(spelt(&int(2), &int(9)).printed(), "⟨⟨5, [4], 1⟩, 9, []⟩");
}
