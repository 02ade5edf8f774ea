//! Strings.

use crate::limits::charge;
use crate::{Kind, Printer, Show};
use std::rc::Rc;

/// An immutable string. It is written and printed in double quotes, with `\"`, `\\`, `\n`, `\t` and `\r`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(Rc<str>);

/// The string with these characters.
pub fn text(characters: &str) -> Text {
    charge(characters.len() as u64 / 16);
    Text(characters.into())
}

const ESCAPES: [(char, char); 5] =
    [('"', '"'), ('\\', '\\'), ('n', '\n'), ('t', '\t'), ('r', '\r')];

impl Text {
    /// The characters.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// This string followed by another.
    pub fn append(&self, other: &Text) -> Text {
        text(&[self.as_str(), other.as_str()].concat())
    }

    /// The string that a literal's inside stands for, or the offset of an unknown escape.
    pub(crate) fn unescape(inside: &str) -> Result<Text, usize> {
        let (mut characters, mut rest) = (String::new(), inside.char_indices());
        while let Some((at, c)) = rest.next() {
            let mut escaped = || {
                rest.next()
                    .and_then(|(_, next)| ESCAPES.iter().find(|(letter, _)| *letter == next))
                    .map(|e| e.1)
            };
            characters.push(if c == '\\' { escaped().ok_or(at)? } else { c });
        }
        Ok(text(&characters))
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Show for Text {
    fn __names(&self, _: &mut crate::syntax::binding::Names) {}

    fn show(&self, out: &mut Printer) {
        let mut quoted = String::from('"');
        for c in self.0.chars() {
            match ESCAPES.iter().find(|(_, meant)| *meant == c) {
                Some((letter, _)) => quoted.extend(['\\', *letter]),
                None => quoted.push(c),
            }
        }
        quoted.push('"');
        out.push(Kind::Text, &quoted);
    }
}

crate::display_by_show!([] Text);
