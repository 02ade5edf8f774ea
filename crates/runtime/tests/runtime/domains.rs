use std::collections::BTreeMap;
use strachey_runtime::limits::{Limit, Limits};
use strachey_runtime::prelude::*;

#[rustfmt::skip]
#[domain]
enum Value {
    #[form("{0}")] Number(Int),
    #[form("{0} :: {1}", right = 5)] Pair(Term<Value>, Term<Value>),
    #[form("proc_{0}", omits(1))] Procedure(Name, Fun<Int, Int>),
    Tagged(Name, bool),
}

#[test]
fn domains_print_by_their_templates() {
    let one = term(Number(int(1)));
    let pair = term(Pair(one.clone(), one));
    assert_eq!(Pair(pair.clone(), pair).to_string(), "(1 :: 1) :: 1 :: 1");
    assert_eq!(Procedure(name("p"), fun(Ok)).to_string(), "proc_p");
    assert_eq!(Tagged(name("t"), true).to_string(), "Tagged(t, true)");
}

#[test]
fn integers_agree_with_wide_arithmetic_at_the_edges() {
    let edges = [i64::MIN, i64::MIN + 1, -7, -1, 0, 2, i64::MAX];
    for (a, b) in edges.iter().flat_map(|a| edges.map(|b| (*a, b))) {
        let (x, y, wide) =
            (i128::from(a), i128::from(b), |n: i128| n.to_string().parse::<Int>().unwrap());
        assert_eq!(
            [int(a) + int(b), int(a) - int(b), int(a) * int(b), -int(a)],
            [x + y, x - y, x * y, -x].map(wide)
        );
        assert_eq!(int(a).quotient(int(b)).ok(), x.checked_div(y).map(wide));
        assert_eq!(int(a).remainder(int(b)).ok(), x.checked_rem(y).map(wide));
        assert_eq!((int(a) * 2).cmp(&int(b)), (x * 2).cmp(&y));
    }
    assert_eq!(int(-3).pow(int(41)).unwrap().to_string(), "-36472996377170786403");
}

#[test]
fn an_enormous_integer_is_a_limit() {
    assert_eq!(
        Limits::default().run(|| int(2).pow(int(1 << 40))).unwrap_err().limit,
        Limit::Integer
    );
}

#[test]
fn maps_agree_with_a_model_and_keep_old_versions() {
    let (mut random, mut versions) =
        (fastrand::Rng::with_seed(1), vec![(Map::<u8, u8>::new(), BTreeMap::new())]);
    for value in 0..250 {
        let (key, (map, mut model)) = (random.u8(..20), versions.last().unwrap().clone());
        let removed = random.u8(..4) == 0;
        let _ = if removed { model.remove(&key) } else { model.insert(key, value) };
        versions.push((if removed { map.without(key) } else { map.bind(key, value) }, model));
    }
    for (map, model) in versions {
        assert!(
            map.iter().eq(&model)
                && map.len() == model.len()
                && (0..20).all(|key| map.find(key) == model.get(&key))
        );
        assert_eq!(map, model.into_iter().collect());
    }
}

#[test]
fn environments_hide_old_bindings() {
    let env: Env<Name, Int> = Env::new().bind("x", 1).bind("a", 2).bind("x", 3);
    assert_eq!(env, Env::new().bind("x", 3).bind("a", 2));
    assert_eq!(env.to_string(), "{a ↦ 2, x ↦ 3}");
    assert_eq!(env.get(name("y")).unwrap_err().cause(), "`y` is not bound");
}

#[test]
fn collections_and_comprehensions() {
    let xs = list![int(1), int(2)];
    let longer = list![int(0), ..&xs, ..&xs];
    assert_eq!(longer.to_string(), "[0, 1, 2, 1, 2]");
    assert_eq!(set![x * y for x in &xs for y in &longer if *y > 0].to_string(), "{1, 2, 4}");
    assert_eq!(vector![n for Some(n) in [Some(1), None, Some(3)]], [1, 3]);
    let squares = map![x => x * x for x in &xs];
    assert_eq!(map![..squares, int(2) => int(0)].to_string(), "{1 ↦ 1, 2 ↦ 0}");
}

#[test]
fn shared_and_deep_terms_are_cheap() {
    let doubled = || (0..200_000).fold(term(Number(int(0))), |t, _| term(Pair(t.clone(), t)));
    assert!(doubled() == doubled() && doubled().cmp(&doubled()).is_eq());
    assert!(doubled().abridged(40).ends_with('…'));
    assert_eq!((0..1_000_000).collect::<List<i32>>().len(), 1_000_000);
}

/// If they did, comparing the terms of a long chain would take time in proportion to their depth.
#[test]
fn the_hashes_of_ever_deeper_terms_do_not_go_round_in_a_circle() {
    #[derive(Hash)]
    struct Nest(Option<Term<Nest>>);
    let deeper = |t: &Term<Nest>| Some(term(Nest(Some(t.clone()))));
    let terms = std::iter::successors(Some(term(Nest(None))), deeper).take(3_000_000);
    let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
    let hashes = Vec::from_iter(terms.map(|t| std::hash::BuildHasher::hash_one(&hasher, t)));
    let (last, earlier) = hashes.split_last().unwrap();
    assert!(!earlier.contains(last));
}
