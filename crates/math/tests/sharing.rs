//! Equal parts of formulas are kept once, which nobody may notice.

use strachey_math::symbols::italic;
use strachey_math::{DefinitionId, Formula, Mark, Math, NoLinks, Part, row};

#[test]
fn two_variables_of_one_name_stay_two() {
    let (first, second) = (italic("x"), italic("x"));
    assert!(row![&first, &first] == row![&second, &second]);
    assert!(!first.is(&second) && first.is(&first.clone()));
}

#[test]
fn parts_that_differ_only_in_their_marks_keep_them() {
    let ids: Vec<_> = (0..5000).map(DefinitionId::new).collect();
    let names = ids.iter().map(|&id| italic("f").marked(&Mark::Definition(id)));
    let mut found = Vec::new();
    Part::Line(Math::row(names.collect())).mentions(&mut found);
    assert_eq!(found, ids);

    let hinted = |hint: &str| italic("x").marked(&Mark::Hint(hint.into()));
    let mathml = Formula::of(row![hinted("one"), hinted("two")]).inline_mathml(&NoLinks);
    assert!(mathml.contains("one") && mathml.contains("two"));
}
