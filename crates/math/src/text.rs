//! Plain Unicode text, for tooltips, search and tests.

use crate::tree::{Layout, Math, Stacked};

impl Math {
    /// The mathematics as one line of plain text.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write_text(&mut text);
        text.truncate(text.trim_end().len());
        text
    }

    fn write_text(&self, out: &mut String) {
        let space = |width: f32, out: &mut String| {
            if width > 0.1 && !out.is_empty() && !out.ends_with(' ') {
                out.push(' ');
            }
        };
        let lines = |lines: &[Math]| lines.iter().map(Math::text).collect::<Vec<_>>();
        crate::deep(|| match self.shape() {
            Layout::Atom(atom) => out.push_str(&atom.text),
            Layout::Space(width) | Layout::Break(width, _) => space(*width, out),
            Layout::Row(items) => items.iter().for_each(|item| item.write_text(out)),
            Layout::Script { base, sub, sup } => {
                base.write_text(out);
                sub.iter().for_each(|sub| write_script(&sub.text(), '_', out));
                sup.iter().for_each(|sup| write_script(&sup.text(), '^', out));
            }
            Layout::Over { base, label } => {
                out.push_str(&format!("{}{{{}}}", base.text(), label.text()))
            }
            Layout::Overbar(body) => write_overbar(&body.text(), out),
            Layout::Cell(width, body) => {
                body.write_text(out);
                space(width - body.width(), out);
            }
            Layout::Small(body) | Layout::Align(_, body) | Layout::Either(body, _) => {
                body.write_text(out)
            }
            Layout::Hang(width, body) => {
                space(*width, out);
                body.write_text(out);
            }
            Layout::Fence { open, body, close } => {
                out.push_str(&format!("{open}{}{close}", body.text()))
            }
            Layout::Brace(cases) => out.push_str(&format!("{{ {} }}", lines(cases).join("; "))),
            Layout::Bar(bar) => {
                let Stacked { above, below } = &**bar;
                out.push_str(
                    format!("{} —— {}", lines(above).join(" "), lines(below).join(" "))
                        .trim_start(),
                );
            }
        })
    }
}

/// Only a letter can take a combining macron.
fn write_overbar(body: &str, out: &mut String) {
    match body.trim_end_matches('\u{304}').chars().count() {
        1 => out.extend([body, "\u{304}"]),
        _ => out.extend(["‾{", body, "}"]),
    }
}

fn write_script(script: &str, sign: char, out: &mut String) {
    if sign == '_' && script.bytes().all(|byte| byte.is_ascii_digit()) {
        out.extend(
            script.bytes().filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0'))),
        );
    } else if matches!(script, "⊥" | "∗" | "?") {
        out.push_str(&script.replace('∗', "*"));
    } else if script.chars().all(char::is_alphanumeric) {
        out.push_str(&format!("{sign}{script}"));
    } else {
        out.push_str(&format!("{sign}{{{script}}}"));
    }
}
