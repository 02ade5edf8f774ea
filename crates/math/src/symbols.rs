//! The small things that formulas are built from: spaces, words, variables and brackets.

use std::borrow::Cow;

use crate::atom::Style;
use crate::row;
use crate::tree::Math;

/// The space after a comma, and between a function and its argument.
pub const THIN: f32 = 0.17;
/// The space around an operator.
pub const MEDIUM: f32 = 0.22;
/// The space around a relation.
pub const THICK: f32 = 0.28;
/// The space between words.
pub const WORD: f32 = 0.36;
/// The space that sets a condition apart.
pub const QUAD: f32 = 1.0;

/// An operator, a bracket or a letter that carries its own style.
pub fn symbol(text: impl Into<Cow<'static, str>>) -> Math {
    Math::atom(Style::Symbol, text)
}

/// Upright text.
pub fn roman(text: impl Into<Cow<'static, str>>) -> Math {
    Math::atom(Style::Roman, text)
}

/// A bold word of the metalanguage.
pub fn keyword(text: &'static str) -> Math {
    Math::atom(Style::Keyword, text)
}

/// A letter in mathematical italic, or a longer name in text italic.
pub fn italic(text: &str) -> Math {
    let style = if text.chars().nth(1).is_none() { Style::Letter } else { Style::Name };
    Math::atom(style, text.to_owned())
}

/// Text of any length, which may break at its spaces and within very long words.
pub fn running(style: Style, text: &str) -> Math {
    if text.len() <= 16 {
        return Math::atom(style, text.to_owned());
    }
    let mut items = Vec::new();
    for word in text.split_inclusive(' ') {
        let letters: Vec<char> = word.chars().collect();
        for piece in letters.chunks(if letters.len() > 28 { 10 } else { 28 }) {
            items.extend([Math::fill(0.0), Math::atom(style, String::from_iter(piece))]);
        }
    }
    Math::row(items.split_off(1))
}

/// The part that a character plays in a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// An opening bracket.
    Open,
    /// A closing bracket.
    Close,
    /// A comma or a semicolon.
    Punctuation,
    /// A relation or an arrow.
    Relation,
    /// A binary operator.
    Operator,
    /// Anything else.
    Ordinary,
}

impl Class {
    /// The class of a token. One of several characters, such as `:=`, is no bracket.
    pub fn of_text(text: &str) -> Class {
        let mut classes = text.chars().map(Class::of);
        match (classes.next(), classes.next()) {
            (Some(class), None) | (Some(class @ (Class::Relation | Class::Operator)), _) => class,
            _ => Class::Ordinary,
        }
    }

    fn of(c: char) -> Class {
        match c {
            '(' | '[' | '{' | '⟨' | '⟦' | '⌊' | '⌈' | '⟪' | '⦃' | '⦇' | '⌜' | '«' | '‹' => {
                Class::Open
            }
            ')' | ']' | '}' | '⟩' | '⟧' | '⌋' | '⌉' | '⟫' | '⦄' | '⦈' | '⌝' | '»' | '›' => {
                Class::Close
            }
            ',' | ';' => Class::Punctuation,
            '⊥' | '⊤' => Class::Ordinary,
            '+' | '-' | '−' | '*' | '∗' | '×' | '·' | '⋅' | '/' | '÷' | '∘' | '•' | '∧' | '∨'
            | '∩' | '∪' | '∖' | '⊎' | '⊓' | '⊔' | '⊕' | '⊖' | '⊗' | '⊙' | '⧺' | '⋆' | '@' => {
                Class::Operator
            }
            '='
            | '<'
            | '>'
            | ':'
            | '~'
            | '|'
            | '∣'
            | '▷'
            | '◁'
            | '←'..='⇿'
            | '∈'..='∍'
            | '∼'..='⊳'
            | '⟵'..='⟿' => Class::Relation,
            _ => Class::Ordinary,
        }
    }
}

/// Whether the character is an arrow.
pub fn is_arrow(c: char) -> bool {
    matches!(c, '←'..='⇿' | '⟵'..='⟿')
}

/// The proper glyph for what a keyboard has in its place.
pub fn typographic(text: &str) -> Cow<'static, str> {
    match text {
        "-" => "−".into(),
        "*" => "∗".into(),
        "'" => "′".into(),
        _ => text.replace('-', "−").replace('*', "∗").into(),
    }
}

/// `items` apart by commas, filling their lines.
pub fn commas(items: impl IntoIterator<Item = Math>) -> Math {
    let mut row = Vec::new();
    for item in items {
        if !row.is_empty() {
            row.extend([symbol(","), Math::fill(THIN + 0.05)]);
        }
        row.push(item);
    }
    Math::row(row)
}

/// `body` in brackets, with its later lines beginning just inside them.
pub fn fenced(open: &'static str, body: Math, close: &'static str) -> Math {
    Math::between(symbol(open), body, symbol(close))
}

/// `left` and `right` around a sign, before which the line may break.
pub fn infix(left: Math, sign: Math, space: f32, right: Math) -> Math {
    if left.width() < 4.0 {
        return row![left, Math::space(space), sign, right.hung(space)].aligned(0.0);
    }
    row![left, Math::fill(space), sign, Math::space(space), right].aligned(0.8)
}

/// Things with the space of a word between them.
pub fn words(items: impl IntoIterator<Item = Math>) -> Math {
    Math::row(items.into_iter().flat_map(|item| [Math::space(WORD), item]).skip(1).collect())
}

const GREEK: [(&str, &str, &str); 23] = [
    ("alpha", "α", ""),
    ("beta", "β", ""),
    ("gamma", "γ", "Γ"),
    ("delta", "δ", "Δ"),
    ("epsilon", "ε", ""),
    ("zeta", "ζ", ""),
    ("eta", "η", ""),
    ("theta", "θ", "Θ"),
    ("iota", "ι", ""),
    ("kappa", "κ", ""),
    ("lambda", "λ", "Λ"),
    ("mu", "μ", ""),
    ("nu", "ν", ""),
    ("xi", "ξ", "Ξ"),
    ("pi", "π", "Π"),
    ("rho", "ρ", ""),
    ("sigma", "σ", "Σ"),
    ("tau", "τ", ""),
    ("upsilon", "υ", "Υ"),
    ("phi", "φ", "Φ"),
    ("chi", "χ", ""),
    ("psi", "ψ", "Ψ"),
    ("omega", "ω", "Ω"),
];

/// The Greek letter that a word names, or the word.
pub fn greek(word: &str) -> &str {
    let capital = word.starts_with(char::is_uppercase);
    let letter = GREEK.iter().find(|(name, ..)| name.eq_ignore_ascii_case(word));
    letter
        .map(|&(_, small, big)| if capital { big } else { small })
        .filter(|letter| !letter.is_empty())
        .unwrap_or(word)
}

/// A variable by its name in Rust: `rho` is ρ, `e1` is e₁, `s_` is s′, `v_new` has a subscript and `big_f` is F.
pub fn variable(name: &str) -> Math {
    variable_at(name, 0, &[])
}

/// The same, with so many bars over its letter, and the indices of an item after any subscript of its own.
pub fn variable_at(name: &str, bars: usize, indices: &[Math]) -> Math {
    let name = name.strip_prefix("r#").unwrap_or(name).trim_start_matches('_');
    let unprimed = name.trim_end_matches(['_', '\'', '′']);
    let primes = name[unprimed.len()..].chars().count();
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.is_empty() {
        return symbol(if name.is_empty() { "_".to_owned() } else { name.to_owned() });
    }
    let digits = &unprimed[stem.len()..];
    let stem = stem.trim_end_matches('_');
    let is_letter = |word: &str| greek(word).chars().count() == 1;
    let (base, index) = match stem.split_once('_') {
        Some(("big", letter)) if is_letter(letter) => (italic(&greek(letter).to_uppercase()), None),
        Some((letter, index)) if is_letter(letter) && !index.contains('_') => {
            (italic(greek(letter)), Some(italic(greek(index))))
        }
        _ => (italic(&greek(stem).replace('_', "-")), None),
    };
    let base = (0..bars).fold(base, |base, _| base.overbarred());
    let digits = (!digits.is_empty()).then(|| Math::atom(Style::Number, digits.to_owned()));
    let index: Vec<Math> = index.into_iter().chain(digits).chain(indices.iter().cloned()).collect();
    if primes == 0 {
        return if index.is_empty() { base } else { base.sub(Math::row(index)) };
    }
    // The font's prime is raised already, and would be too small as a superscript.
    let prime = symbol(
        ["′", "″", "‴"]
            .get(primes - 1)
            .map_or_else(|| "′".repeat(primes), |prime| (*prime).to_owned()),
    );
    if index.is_empty() {
        return row![base, prime];
    }
    let width = base.width();
    let scripted = row![base, prime.clone().in_cell(0.0)].sub(Math::row(index));
    let short = width + prime.width() - scripted.width();
    if short > 0.0 { row![scripted, Math::space(short)] } else { scripted }
}

/// The name of a rule: `while_tt` is while with the superscript tt, and `comp2` has a subscript.
/// One with hyphens, such as `T-App2`, is as it is written.
pub fn rule_name(name: &str) -> Math {
    if name.contains('-') {
        return roman(name.to_owned());
    }
    let name = name.strip_prefix("r#").unwrap_or(name).trim_end_matches('_');
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (digits, stem) = (&name[stem.len()..], stem.trim_end_matches('_'));
    if stem.is_empty() {
        return roman(name.to_owned());
    }
    let named = match stem.rsplit_once('_') {
        Some((word, script))
            if script.len() == 1 || matches!(script, "tt" | "ff" | "ns" | "sos") =>
        {
            roman(word.replace('_', "-")).sup(roman(script.to_owned()))
        }
        _ => roman(stem.replace('_', "-")),
    };
    if digits.is_empty() { named } else { named.sub(Math::atom(Style::Number, digits.to_owned())) }
}
