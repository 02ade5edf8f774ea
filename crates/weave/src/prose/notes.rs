//! The numbers of footnotes.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::{Footnote, ProseNode};

/// Orders footnotes by their first marks. Where a label is used for several, a mark means the
/// next one, as the author who reuses `[^1]` in each section intends.
pub fn number(
    mut written: Vec<(String, usize, Vec<ProseNode>)>,
    marks: &[(String, usize)],
) -> (Vec<Footnote>, Vec<Option<usize>>) {
    let mut by_label: FxHashMap<String, Vec<(usize, usize)>> = FxHashMap::default();
    for (index, (label, offset, _)) in written.iter_mut().enumerate() {
        by_label.entry(take(label)).or_default().push((*offset, index));
    }
    let mut numbers = vec![None; written.len()];
    let mut notes = Vec::new();
    let mut number = |index: usize, mark| {
        *numbers[index].get_or_insert_with(|| {
            notes.push(Footnote { content: take(&mut written[index].2), mark });
            notes.len() - 1
        })
    };
    let target = |(mark, (label, at)): (usize, &(String, usize))| {
        let same = by_label.get(label)?;
        let next = same.get(same.partition_point(|(offset, _)| offset < at)).or(same.last())?;
        Some(number(next.1, Some(mark)))
    };
    let marks = marks.iter().enumerate().map(target).collect();
    for index in 0..by_label.values().map(Vec::len).sum() {
        number(index, None);
    }
    (notes, marks)
}
