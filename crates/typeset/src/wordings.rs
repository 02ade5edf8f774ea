//! The premises of rules as text in the book's notation, which a prototype shows in its traces and messages.

use std::fmt::Write;

use strachey_calculus::{Body, Id, Kind, Premise, Program, Rule, Uses, Variable};
use strachey_chapters::{Book, Chapter};
use strachey_math::Math;

use crate::sequences::Spelt;
use crate::setter::Setter;
use crate::signs::Signs;
use crate::stock::Stock;

/// A build script's whole work: tangles `semantics/` as [`strachey_chapters::build`] does, and gives the prototype
/// the book's notation for the premises of its rules.
pub fn build() {
    strachey_chapters::build_with(|book| {
        crate::on_threads(book.chapters.len(), || wordings(book)).unwrap_or_default()
    });
}

fn wordings(book: &Book) -> String {
    let chapters: Vec<&Chapter> = book.chapters.iter().collect();
    let program = Program::new(&chapters);
    let (stock, mut all) = (Stock::new(&program, &chapters), String::new());
    let has_rules = |(index, _): &(usize, &&Chapter)| {
        program.of_chapter(*index).any(|id| program[id].kind == Kind::Rule)
    };
    for (index, chapter) in chapters.iter().enumerate().filter(has_rules) {
        let (lowered, mut uses) = (program.lower(index, chapter), Uses::default());
        lowered.items.iter().for_each(|item| uses.add_item(item));
        let signs = Signs::new(&stock, index, uses);
        for item in &lowered.items {
            let Body::Rules(rules) = &item.body else { continue };
            for (id, rule) in rules {
                let _ = rule
                    .as_ref()
                    .ok()
                    .and_then(|rule| wording(&signs, chapter, *id, rule))
                    .map(|own| writeln!(all, "{own},"));
            }
        }
    }
    let path = "::strachey_runtime::watch";
    format!(
        "const _: () = {{\n#[allow(unused_imports)]\nuse {path}::Wording;\n::strachey_runtime::support::inventory::submit!({path}::Wordings(::std::module_path!(), &[\n{all}]));\n}};\n"
    )
}

/// An item as the author wrote it, and its symbol.
fn item(setter: &Setter, variable: Variable) -> Option<(String, Spelt)> {
    let (list, index) = setter.locals[variable.0].item_of?;
    let (label, whole) = item(setter, list)
        .or_else(|| Some((setter.locals[list.0].name.clone(), setter.parts(list)?)))?;
    Some((format!("{label}[{}]", setter.locals[index.0].name), whole.at(setter.index(index))))
}

/// One rule, as Rust for the runtime.
fn wording(signs: &Signs, chapter: &Chapter, id: Id, rule: &Rule) -> Option<String> {
    let (program, mut setter) = (signs.program, Setter::of_rule(signs, chapter, rule));
    let inference = setter.inference(rule)?;
    let text = |math: &Math| math.text().replace("^{!}", "!");
    let premise = |at: &usize| {
        let lead = if matches!(rule.premises[*at], Premise::Condition(_)) { "if " } else { "" };
        lead.to_owned() + &inference.said[*at].iter().map(text).collect::<Vec<_>>().join(" and ")
    };
    let premises: Vec<String> = rule
        .order
        .iter()
        .map(premise)
        .chain([format!("the conclusion {}", text(&inference.conclusion))])
        .collect();
    let named = setter
        .bound
        .iter()
        .filter_map(|own| Some((&rule.locals[own.variable?.0].name, text(&own.shown.math))));
    let mut variables: Vec<_> = named.map(|(name, symbol)| (name.clone(), symbol)).collect();
    // A message is of one item, so it has the index even where the rule has a bar.
    let items = (0..rule.locals.len()).map(Variable).filter_map(|own| item(&setter, own));
    for (label, spelt) in items {
        let own = (label, text(&spelt.math()));
        variables.extend((!variables.contains(&own)).then_some(own));
    }
    let path = [
        &program.module(id).join("::"),
        &program[rule.conclusion.relation].name,
        &program[id].name,
    ];
    Some(format!(
        "Wording {{ path: {path:?}, premises: &{premises:?}, variables: &{variables:?} }}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_for_is_one_premise_and_its_items_have_their_index() {
        let text = r#"```rust
rules! {
    next(Int) -> Int as "{0} → {1}";
    all(Vec<Int>) -> Vec<Int> as "{0} ⇉ {1}";
    for i: { if big_ms[i] > 0, next(big_ms[i]) => ks[i] }, for i: next(ns[i]) => big_ms[i]
    --- All-Twice
    all(ns) => ks;
}
```"#;
        let all = wordings(&Book::from_files("semantics", [("a.md", text)]))
            .replace("\\u{304}", "\u{304}");
        for part in [
            r#"path: ["a", "all", "All-Twice"]"#,
            r#"&["for each i, n_i → M_i", "for each i, M_i > 0 and M_i → k_i", "the conclusion n̄ ⇉ k̄"]"#,
            r#"("big_ms", "M̄")"#,
            r#"("big_ms[i]", "M_i")"#,
        ] {
            assert!(all.contains(part), "{part} is not in {all}");
        }
    }
}
