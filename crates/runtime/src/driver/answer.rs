//! What a program prints.

use crate::{Printer, Show};

/// The most bytes that one answer may have.
pub(super) const ANSWER_BYTES: usize = 256 << 20;

/// The printed result of a program. Any value that can be shown converts to an answer of one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub(super) lines: Vec<String>,
    /// The variables and values of a state.
    pub(super) bindings: Vec<(String, String)>,
    /// How long the text is, or `usize::MAX` if it had to be cut.
    pub(super) bytes: usize,
}

impl Answer {
    /// A line `name = value` for each variable, in order. The REPL gives them to its next entry as inputs.
    pub fn state<K: Show, V: Show>(state: impl IntoIterator<Item = (K, V)>) -> Self {
        let mut answer = Answer::default();
        for (variable, value) in state {
            let (variable, value) = (answer.text_of(&variable), answer.text_of(&value));
            answer.lines.push(format!("{variable} = {value}"));
            answer.bindings.push((variable, value));
        }
        answer
    }

    /// A line for each value.
    pub fn lines(values: impl IntoIterator<Item = impl Show>) -> Self {
        let mut answer = Answer::default();
        for value in values {
            let line = answer.text_of(&value);
            answer.lines.push(line);
        }
        answer
    }

    fn text_of(&mut self, value: &dyn Show) -> String {
        let mut out = Printer::new().at_most(ANSWER_BYTES.saturating_sub(self.bytes));
        out.show(value);
        self.bytes =
            self.bytes.saturating_add(if out.is_full() { usize::MAX } else { out.text().len() });
        out.into_text()
    }
}

impl<T: Show> From<T> for Answer {
    fn from(value: T) -> Self {
        Answer::lines([value])
    }
}
