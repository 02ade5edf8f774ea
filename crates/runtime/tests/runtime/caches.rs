//! The cache of functions from terms to terms, and the maps that such functions use.

use strachey_runtime::limits::Limits;
use strachey_runtime::prelude::*;

#[domain]
enum Bush {
    Leaf(Int),
    Fork(Term<Bush>, Term<Bush>),
    /// Stands for a full tree of this height.
    Full(Int),
    /// Stands for a leaf that takes this long to reach.
    Slow(Int),
}

/// The least leaf of a tree, where the leaves that are not spelt out hold `fill`.
#[auxiliary(cached)]
fn least(t: &Term<Bush>, fill: &Int) -> Term<Bush> {
    match t {
        Leaf(_) => t.clone(),
        Fork(a, b) => least(a, fill).min(least(b, fill)),
        Full(n) | Slow(n) if *n == 0 => term(Leaf(fill.clone())),
        Full(n) => least(&term(Fork(term(Full(n - 1)), term(Full(n - 1)))), fill),
        Slow(n) => least(&term(Slow(n - 1)), fill),
    }
}

#[auxiliary(cached)]
fn with_each(t: &Term<Bush>) -> Vec<Term<Bush>> {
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

/// Counts up to 0 in a chain of tail calls, and down to 0 in a tree of calls. All its terms are of one kind.
#[auxiliary(cached)]
fn settle(t: &Term<Bush>) -> Term<Bush> {
    match t {
        Slow(n) if *n < 0 => settle(&term(Slow(n + 1))),
        Slow(n) if *n > 0 => settle(&term(Slow(n - 1))).min(settle(&term(Slow(n - 1)))),
        Fork(a, b) => settle(a).min(settle(b)),
        _ => t.clone(),
    }
}

#[test]
fn a_kind_whose_results_were_never_used_is_shared_when_it_repeats() {
    let limits = Limits { steps: 3_000_000, ..Limits::default() };
    let slow = |n: i64| term(Slow(int(n)));
    let useless = (1..=1000).fold(slow(0), |all, n| term(Fork(all, slow(-n * 1000))));
    assert_eq!(limits.run(|| settle(&term(Fork(useless, slow(60))))), Ok(slow(0)));
}

/// Gives up on the left of a fork if that takes long.
#[auxiliary(cached)]
fn patient(t: &Term<Bush>) -> Term<Bush> {
    match t {
        Slow(n) if *n > 0 => patient(&term(Slow(n - 1))),
        Full(n) if *n > 0 => patient(&term(Fork(term(Slow(n.clone())), term(Leaf(n.clone()))))),
        Fork(a, b) => {
            let attempt = Limits { steps: 100, ..Limits::default() }.run(|| patient(a));
            attempt.unwrap_or_else(|_| b.clone())
        }
        _ => t.clone(),
    }
}

#[auxiliary(cached)]
fn patiently(ts: &[Term<Bush>]) -> Vec<Term<Bush>> {
    vector![patient(t) for t in ts]
}

#[test]
fn a_chain_that_is_cut_short_leaves_no_result() {
    let terms = [term(Full(int(1000))), term(Slow(int(1000))), term(Full(int(1000)))];
    let results = [term(Leaf(int(1000))), term(Slow(int(0))), term(Leaf(int(1000)))];
    assert_eq!(Limits::default().run(|| patiently(&terms)), Ok(results.to_vec()));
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

#[test]
fn a_net_gives_the_items_that_agree_in_their_order() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut row = |open: u8| -> Vec<Option<u8>> {
        let length = random.usize(..5);
        (0..length).map(|_| (random.u8(..10) >= open).then(|| random.u8(..7))).collect()
    };
    let rows: Vec<_> = (0..200).map(|_| row(4)).collect();
    let net = Net::new((0..rows.len()).collect(), |item| rows[*item].clone());
    assert_eq!(net.len(), rows.len());
    for query in (0..2000).map(|_| row(1)) {
        let key_at = |place: usize| query.get(place).copied().flatten();
        let agrees = |item: &usize| {
            rows[*item]
                .iter()
                .enumerate()
                .all(|(place, key)| key.is_none() || *key == key_at(place))
        };
        assert_eq!(net.agreeing(key_at), Vec::from_iter((0..rows.len()).filter(agrees)));
    }
}

#[test]
fn a_net_whose_whole_tree_is_exponential_is_still_quick() {
    let row = |item: &usize| (0..=*item).map(|place| (place == *item).then_some(true)).collect();
    let net = Net::new((0..100).collect(), row);
    assert_eq!(net.agreeing(|place| Some(place % 40 == 0)), [0, 40, 80]);
}
