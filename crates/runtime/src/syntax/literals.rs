//! How numerals, strings and characters are spelt.

/// The sign of a negative numeral where `-` would be read as a form.
pub(super) const MINUS: &str = "−";

const ESCAPES: [(char, char); 6] =
    [('\'', '\''), ('\\', '\\'), ('n', '\n'), ('t', '\t'), ('r', '\r'), ('0', '\0')];

pub(super) fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// What follows the sign, if a text begins with a negative numeral.
pub(super) fn magnitude(text: &str) -> Option<&str> {
    text.strip_prefix('-').or_else(|| text.strip_prefix(MINUS)).filter(|rest| digits(rest) > 0)
}

/// The length of the numeral that a text begins with, with its fraction and its exponent.
pub(super) fn real_length(text: &str) -> usize {
    let part = |end: usize, marks: &[&str]| {
        let with = |mark: &&str| {
            let count = digits(text[end..].strip_prefix(mark)?);
            (end > 0 && count > 0).then_some(end + mark.len() + count)
        };
        marks.iter().find_map(with).unwrap_or(end)
    };
    part(part(digits(text), &["."]), &["e", "e-", "e+", "E", "E-", "E+"])
}

/// A string that is not closed ends with its line.
pub(super) fn string_length(text: &str) -> usize {
    let mut escaped = true;
    for (at, c) in text.char_indices() {
        match c {
            '\n' | '\r' => return at,
            '"' if !escaped => return at + 1,
            _ => escaped = c == '\\' && !escaped,
        }
    }
    text.len()
}

/// The length of the quoted character that a text begins with, whether or not its escape is known.
pub(super) fn character_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('\'')?.chars();
    match rest.next()? {
        '\'' | '\n' | '\r' => return None,
        '\\' => {
            rest.next()?;
            let in_code = |c: char| c.is_ascii_hexdigit() || matches!(c, '{' | '}');
            rest = rest.as_str().trim_start_matches(in_code).chars();
        }
        _ => {}
    }
    Some(text.len() - rest.as_str().strip_prefix('\'')?.len())
}

/// The character that a literal stands for, unless its escape is unknown.
pub(super) fn unquoted(literal: &str) -> Option<char> {
    let inside = &literal[1..literal.len() - 1];
    let Some(escape) = inside.strip_prefix('\\') else { return inside.parse().ok() };
    if let Some(code) = escape.strip_prefix("u{").and_then(|code| code.strip_suffix('}')) {
        return char::from_u32(u32::from_str_radix(code, 16).ok()?);
    }
    let letter: char = escape.parse().ok()?;
    ESCAPES.iter().chain(&[('"', '"')]).find(|escape| escape.0 == letter).map(|escape| escape.1)
}

pub(super) fn quoted(c: char) -> String {
    match ESCAPES.iter().find(|(_, meant)| *meant == c) {
        Some((letter, _)) => format!("'\\{letter}'"),
        None if unicode_width::UnicodeWidthChar::width(c).unwrap_or(0) == 0 => {
            format!("'{}'", c.escape_unicode())
        }
        None => format!("'{c}'"),
    }
}
