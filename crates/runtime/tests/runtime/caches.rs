//! The cache of functions from terms to terms, and the maps that such functions use.

use strachey_runtime::limits::Limits;
use strachey_runtime::prelude::*;

#[domain]
enum Tree {
    Leaf(Int),
    Fork(Term<Tree>, Term<Tree>),
    /// Stands for a full tree of this height.
    Full(Int),
    /// Stands for a leaf that takes this long to reach.
    Slow(Int),
}

/// The least leaf of a tree, where the leaves that are not spelt out hold `fill`.
#[auxiliary(cached)]
fn least(t: &Term<Tree>, fill: &Int) -> Term<Tree> {
    match t {
        Leaf(_) => t.clone(),
        Fork(a, b) => least(a, fill).min(least(b, fill)),
        Full(n) | Slow(n) if *n == 0 => term(Leaf(fill.clone())),
        Full(n) => least(&term(Fork(term(Full(n - 1)), term(Full(n - 1)))), fill),
        Slow(n) => least(&term(Slow(n - 1)), fill),
    }
}

#[auxiliary(cached)]
fn with_each(t: &Term<Tree>) -> Vec<Term<Tree>> {
    vector![least(t, &int(fill)) for fill in [1, 2, 1]]
}

#[test]
fn repeated_work_is_shared_also_after_much_that_was_not() {
    let limits = Limits { steps: 400_000, ..Limits::default() };
    let (full, seven) = (term(Full(int(200))), term(Leaf(int(7))));
    assert!(limits.run(|| uncached(|| least(&full, &int(7)))).is_err());
    assert_eq!(limits.run(|| least(&full, &int(7))), Ok(seven.clone()));
    let both = term(Fork(term(Slow(int(100_000))), full));
    assert_eq!(limits.run(|| least(&both, &int(7))), Ok(seven));
}

#[test]
fn a_result_belongs_to_the_other_arguments() {
    let leaves = [1, 2, 1].map(|fill| term(Leaf(int(fill))));
    assert_eq!(Limits::default().run(|| with_each(&term(Slow(int(500))))), Ok(leaves.to_vec()));
}

#[test]
fn nothing_outlives_the_outermost_call_even_if_it_is_cut_short() {
    let steps = |steps| Limits { steps, ..Limits::default() };
    let slow = term(Slow(int(1000)));
    assert!(steps(10_000).run(|| least(&slow, &int(0))).is_ok());
    assert!(steps(500).run(|| least(&slow, &int(0))).is_err());
    let longer = term(Fork(slow.clone(), term(Slow(int(100_000)))));
    assert!(steps(10_000).run(|| least(&longer, &int(0))).is_err());
    assert!(steps(500).run(|| least(&slow, &int(0))).is_err());
}

#[test]
fn the_small_and_the_fixed_map_agree_with_map() {
    let entries = || (0..40_i64).map(|n| (int(n * n % 23), int(n)));
    let map = entries().fold(Map::<Int, Int>::new(), |map, (key, value)| map.bind(key, value));
    let assoc = entries().fold(Assoc::<Int, Int>::new(), |map, (key, value)| map.bind(key, value));
    let index: Index<Int, Int> = entries().collect();
    assert_eq!([assoc.printed(), index.printed()], [map.printed(), map.printed()]);
    for key in (0..23).map(int) {
        assert_eq!([assoc.find(&key), index.find(&key)], [map.find(&key); 2]);
    }
}
