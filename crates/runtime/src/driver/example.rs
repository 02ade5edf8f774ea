//! The book's example blocks, as tests.

use super::request::Request;
use super::{Language, Severity};

/// An example block with its result block, as [`examples!`](crate::examples) registers it.
#[derive(Debug)]
pub struct Example {
    /// The chapter's path.
    pub file: &'static str,
    /// The line of the block.
    pub line: u32,
    /// The language.
    pub language: &'static str,
    /// `run`, `trace`, `check`, `draw` or `graph`.
    pub command: &'static str,
    /// The command's arguments.
    pub args: &'static [&'static str],
    /// The listings that go before the program.
    pub preamble: &'static str,
    /// The program.
    pub program: &'static str,
    /// The text of the result block.
    pub expected: Option<&'static str>,
}

inventory::collect!(&'static Example);

impl Example {
    /// Every example of the program, in the order of the chapters' names and lines.
    pub fn all() -> Vec<&'static Example> {
        let mut examples: Vec<&Example> =
            inventory::iter::<&Example>.into_iter().copied().collect();
        examples.sort_by_key(|example| (example.file, example.line));
        examples
    }

    /// Runs the example. If it does not give its result, says so with the chapter's line.
    pub fn verify(&self, languages: &[Language]) -> Result<(), String> {
        let request = Request {
            language: self.language.into(),
            command: self.command.into(),
            args: self.args.iter().map(|argument| (*argument).into()).collect(),
            preamble: self.preamble.into(),
            text: self.program.into(),
        };
        let reply = request.answer(languages, false);
        let (place, message) = (format!("{}:{}", self.file, self.line), &reply.message);
        let lines = |text: &str| -> String {
            text.trim_end().lines().map(|line| format!("    {}\n", line.trim_end())).collect()
        };
        // A keyboard's `-` will do for a numeral's `−`.
        let spellings = [lines(&reply.text), lines(&reply.text.replace('−', "-"))];
        match self.expected {
            _ if reply.status == Severity::Panic.status() => {
                Err(format!("{place}: this example panics\n{message}"))
            }
            Some(expected) if !spellings.contains(&lines(expected)) => Err(format!(
                "{place}: this example's result is stale\nthe chapter says:\n{}the semantics gives:\n{}{message}\
                 if the semantics is right, `strachey check --bless` rewrites the result",
                lines(expected),
                lines(&reply.text),
            )),
            None if reply.status != 0 => Err(format!(
                "{place}: this example fails, and has no result that says so\n{message}"
            )),
            _ => Ok(()),
        }
    }

    /// Runs the example as a test.
    #[doc(hidden)]
    pub fn assert(&self, languages: &[Language]) {
        if let Err(message) = self.verify(languages) {
            crate::testing::fail(&message);
        }
    }
}

/// Makes a test of each example block of the chapters, and lists them for `semantics test`.
///
/// It stands at the crate's root, and takes the function that gives the crate's languages.
#[macro_export]
macro_rules! examples {
    ($languages:path) => {
        #[cfg(test)]
        const __LANGUAGES: fn() -> ::std::vec::Vec<$crate::driver::Language> = $languages;

        mod book_examples {
            #[allow(unused_imports)]
            use $crate::__example as example;
            ::std::include!(::std::concat!(::std::env!("OUT_DIR"), "/examples.rs"));
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __example {
    (@joined $file:expr, $starts:expr) => {
        $crate::driver::register!($crate::mutants::Joined($file, &$starts));
    };
    ($test:ident, $file:expr, $line:expr, $language:expr, $command:expr, $args:expr,
     $preamble:expr, $program:expr, $expected:expr $(,)?) => {
        mod $test {
            pub(super) static EXAMPLE: $crate::driver::Example = $crate::driver::Example {
                file: $file,
                line: $line,
                language: $language,
                command: $command,
                args: &$args,
                preamble: $preamble,
                program: $program,
                expected: $expected,
            };
            $crate::driver::register!(&EXAMPLE);
        }

        #[test]
        fn $test() {
            $test::EXAMPLE.assert(&super::__LANGUAGES());
        }
    };
}
