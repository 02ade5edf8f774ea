//! The kinds of change that a formula need not show.

use strachey_chapters::Book;

use super::mutants::{Change, Mutant};

/// Why a change that leaves the formulas as they were does no harm.
pub fn harmless(book: &Book, rust: &str, mutant: &Mutant) -> Option<&'static str> {
    let (before, old, after) =
        (&rust[..mutant.bytes.start], &rust[mutant.bytes.clone()], &rust[mutant.bytes.end..]);
    let (line, rest) =
        (before.rsplit('\n').next()?.trim_start(), after.lines().next().unwrap_or(""));
    let is_pair = |a: &str, b: &str| [old, &mutant.text] == [a, b] || [old, &mutant.text] == [b, a];
    let callee = mutant.operand_of.as_ref().map_or("", |(callee, _)| callee);
    Some(match mutant.change {
        Change::AddStrict if ends_with_bottom(before) => {
            "⊥ is ⊥, whether it is a result or an operand"
        }
        Change::AddStrict | Change::DropStrict if callee == "Ok" => "`Ok(e?)` is `e`",
        Change::Operator if (is_pair("&", "&&") || is_pair("|", "||")) && !rest.contains('?') => {
            "a right side that cannot fail or go on for ever may as well be skipped"
        }
        Change::Method if is_pair("get", "at") => "`at` is `get` without a copy",
        Change::SwapOperands if old.contains(" = ") && before.ends_with('[') => {
            "labels have no order"
        }
        Change::Constructor if line.is_empty() && rest.contains("=>") && is_last_arm(after) => {
            "the last case is \"otherwise\", and rustc rejects cases that leave a gap"
        }
        Change::Variable if line == "match " && after.split("=>").next()?.contains("_ if") => {
            "no pattern looks at the subject"
        }
        Change::Variable
            if line.starts_with(&format!("({old}, "))
                && before.contains(&format!("match ({}.", mutant.text)) =>
        {
            "a variable that matches a parameter is that parameter"
        }
        Change::Variable if before.ends_with("for ") && after.starts_with([']', ',']) => {
            "an index that is used once may have any name"
        }
        Change::Variable if is_omitted(book, mutant) => {
            "a `transparent` function uses what it omits only for messages and traces"
        }
        _ => return None,
    })
}

/// Whether some Rust ends with a whole `bottom!(…)`.
fn ends_with_bottom(rust: &str) -> bool {
    let call = rust.rsplit("bottom!").next().unwrap_or("");
    call.parse::<proc_macro2::TokenStream>().is_ok_and(|tokens| tokens.into_iter().count() == 1)
}

fn is_last_arm(from_its_pattern: &str) -> bool {
    let mut depth = 0;
    let mut within = from_its_pattern.chars().map_while(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        (depth >= 0).then_some(if depth == 0 { c } else { ' ' })
    });
    within.by_ref().collect::<String>().matches("=>").count() == 1
}

fn is_omitted(book: &Book, mutant: &Mutant) -> bool {
    let Some((callee, index)) = &mutant.operand_of else { return false };
    book.chapters.iter().any(|chapter| {
        let Some((before, signature)) = chapter.text().split_once(&format!("fn {callee}")) else {
            return false;
        };
        let attribute = before.rsplit("#[auxiliary").next().unwrap_or("");
        let name = signature
            .split(':')
            .nth(*index)
            .and_then(|own| own.rsplit([' ', '(']).next())
            .unwrap_or("");
        attribute.contains("transparent") && !attribute.contains(&format!("{{{name}}}"))
    })
}
