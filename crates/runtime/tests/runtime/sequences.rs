//! Premises for each item, and patterns that split lists.

use strachey_runtime::prelude::*;
use strachey_runtime::watch::{Detail, record};

type Ints = Vec<Int>;

#[auxiliary]
fn total(ns: &[Int], start: Int) -> Int {
    ns.iter().fold(start, |sum, n| sum + n)
}

rules! {
    pub near(Int) -> Int;

    if *n != 9
    --- same
    near(n) => n;

    if *n > 0 && *n != 9
    --- less
    near(n) => n - 1;

    pub nearby(Ints) -> Ints;

    for i: near(ms[i]) => ns[i]
    --- Near-All
    nearby(ms) => ns;

    pub sums(Ints, List<Int>) -> List<Int>;

    --- sums
    sums(ms, ns) => [ms[i] + ns[i] for i];

    pub grid(Vec<Ints>) -> Vec<Ints>;

    for i: for j: near(mss[i][j]) => nss[i][j]
    --- grid
    grid(mss) => [[nss[i][j] * 2 for j] for i];

    pub cuts(List<Int>) -> (Ints, Int, Ints, Ints);

    --- cut
    cuts([ks @ .., m, ms @ .., m, ns[i] for i]) => (ks, m, ms, ns);

    pub halves(Ints) -> Vec<(Int, Int)>;

    --- halves
    halves([ms[i] for i, ns[i] for i]) => [(ms[i], ns[i]) for i];

    pub keys(Map<Int, Int>, Int) -> Int;

    (k, {v}) in table, not (_, {k}) in table
    --- key
    keys(table, v) => k;

    pub tick(Int) -> Int, updates count: Int, writes log: Int;

    near(m) => n
    --- tick
    tick(m)[count = c => c + n, log = c] => n;

    pub ticks(Ints) -> Ints, updates count: Int, writes log: Int;

    tick(0) => _, for i: { tick(ms[i]) => ns[i], if *ns[i] != 3 }, tick(0) => _
    --- ticks
    ticks(ms) => ns;

    pub cleared(Ints) -> Ints;

    --- cleared
    cleared(ns) => Some(ns.clone()).map(|mut own| { let last = own.len() - 1; own[last] = int(0); own })?;

    pub scaled(Int) -> Int, fixed factor: Int;

    --- scaled
    scaled(n) => n * factor;

    pub all_scaled(Ints) -> Int, fixed factor: Int;

    for i: scaled(ms[i]) => ns[i], for i: if ms[i] * factor == ns[i]
    --- all
    all_scaled(ms) => total(ns, 0) + total([], factor) + total([1, 2], total([ns[i] for i], 0));
}

fn ints(ns: &[i64]) -> Ints {
    ns.iter().map(|n| int(*n)).collect()
}

fn digits(random: &mut Random) -> Ints {
    random.several(6, |random| int(random.pick(&[0, 1, 2, 9])))
}

#[property("The results for a list are the product of those for its items")]
fn product(#[from(digits)] ms: &Ints) -> bool {
    let longer =
        |all: Vec<Ints>, m: &Int| vector![vector![..ns, n] for ns in &all for n in near::all(m)];
    let wanted: Set<Ints> = ms.iter().fold(vec![vec![]], longer).into_iter().collect();
    nearby::all(ms) == wanted && nearby(ms).ok() == Some(ms.clone()).filter(|_| !wanted.is_empty())
}

#[property("A list is split in every way")]
fn splits(#[from(digits)] ns: &Ints) -> bool {
    let cut = |a: usize, b: usize| {
        (ns[..a].to_vec(), ns[a].clone(), ns[a + 1..b].to_vec(), ns[b + 1..].to_vec())
    };
    cuts::all(&ns.iter().cloned().collect())
        == set![cut(a, b) for a in 0..ns.len() for b in a + 1..ns.len() if ns[a] == ns[b]]
}

#[test]
fn lists_with_one_index_have_one_length() {
    assert_eq!(sums(&ints(&[1, 2]), &list![int(10), int(20)]).printed(), "[11, 22]");
    assert_eq!(
        sums(&ints(&[1, 2]), &list![int(10)]).unwrap_err().cause(),
        "`ms` has 2 items, but `ns` has 1"
    );
    assert_eq!(halves::all(&ints(&[1, 2, 3, 4])).printed(), "{[⟨1, 3⟩, ⟨2, 4⟩]}");
    assert!(halves(&ints(&[1, 2, 3])).is_err());
}

#[test]
fn an_inner_index_has_a_length_for_each_item() {
    assert_eq!(
        grid::all(&vec![ints(&[0, 1]), ints(&[]), ints(&[0])]).printed(),
        "{[[0, 0], [], [0]], [[0, 2], [], [0]]}"
    );
}

#[test]
fn components_pass_through_the_items_in_order() {
    let (results, count, log) = ticks(&ints(&[1, 3, 5]), &int(10)).unwrap();
    assert_eq!(
        (results, count, log.printed()),
        (ints(&[1, 2, 5]), int(18), "[10, 10, 11, 13, 18]".into())
    );
}

#[test]
fn rusts_own_indexing_is_left_as_it_is() {
    assert_eq!(cleared(&ints(&[1, 2])), Ok(ints(&[1, 0])));
}

#[test]
fn membership_tries_each_entry() {
    let table = map![int(1) => int(0), int(2) => int(0), int(3) => int(0), int(4) => int(2)];
    assert_eq!(keys::all(&table, &int(0)).printed(), "{1, 3}");
}

#[test]
fn a_failure_names_its_item_and_is_not_met_again_for_each_earlier_choice() {
    let mut many = vec![int(1); 60];
    many.push(int(9));
    let failure = nearby(&many).unwrap_err();
    assert_eq!(failure.cause(), "no rule derives near(9) ⇒ ?");
    assert!(failure.notes().last().unwrap().text.ends_with("fails for item 61 of 61"));
}

#[test]
fn a_trace_has_a_premise_for_each_item_and_no_fixed_component() {
    let (result, trace) = record(Detail::Everything, 100, || all_scaled(&ints(&[1, 2]), &int(10)));
    assert_eq!(result, Ok(int(73)));
    let premises: Vec<String> =
        trace.roots[0].premises().iter().map(|own| own.conclusion.printed()).collect();
    assert_eq!(premises, ["scaled(1) ⇒ 10", "scaled(2) ⇒ 20"]);

    let (results, trace) = record(Detail::Everything, 100, || nearby::all(&ints(&[1, 1])));
    assert_eq!(results.len(), 4);
    for root in &trace.roots {
        let items: Vec<String> =
            root.premises().iter().map(|own| own.conclusion.target().printed()).collect();
        assert_eq!(
            (&*root.rule, root.conclusion.target().printed()),
            ("Near-All", format!("[{}]", items.join(", ")))
        );
    }
}
