//! Text within MathML, and within the HTML around it.

use std::fmt;

/// Text that is displayed as HTML, within an element or an attribute in double quotes.
pub struct Escaped<'a>(pub &'a str);

/// What stands for a character that HTML would take as markup.
pub(crate) fn entity(byte: u8) -> Option<&'static str> {
    match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        _ => None,
    }
}

impl Escaped<'_> {
    fn write(&self, out: &mut impl fmt::Write) -> fmt::Result {
        let mut rest = self.0;
        while let Some((at, entity)) =
            rest.bytes().enumerate().find_map(|(at, byte)| Some((at, entity(byte)?)))
        {
            out.write_str(&rest[..at])?;
            out.write_str(entity)?;
            rest = &rest[at + 1..];
        }
        out.write_str(rest)
    }

    /// Appends it, without the cost of formatting.
    pub fn push_to(&self, out: &mut String) {
        let _ = self.write(out);
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f)
    }
}
