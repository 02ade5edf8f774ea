//! The widths of glyphs, in ems.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthChar;

use crate::atom::{Atom, Style};

/// The size of a script against its base.
pub(crate) const SCRIPT: f32 = 0.7;
/// The size of labels against the formula.
pub(crate) const SMALL: f32 = 0.8;

/// The advance and the italic correction of each glyph, for the mathematics, italic and bold fonts.
static FONTS: LazyLock<Vec<FxHashMap<char, (f32, f32)>>> = LazyLock::new(|| {
    let mut fonts: Vec<FxHashMap<_, _>> = Vec::new();
    for line in include_str!("widths.txt").lines().skip(1) {
        let ems = |hundredths: &str| hundredths.parse::<f32>().map_or(0.0, |width| width / 100.0);
        match (line.splitn(3, ' ').collect::<Vec<_>>().as_slice(), fonts.last_mut()) {
            ([advance, slant, glyphs], Some(font)) => {
                font.extend(glyphs.chars().map(|glyph| (glyph, (ems(advance), ems(slant)))));
            }
            _ => fonts.push(FxHashMap::from_iter([('\u{a0}', (0.34, 0.0))])),
        }
    }
    fonts
});

/// How far the atom's glyphs advance.
pub(crate) fn advance(atom: &Atom) -> f32 {
    let font = match atom.style {
        Style::Name => &FONTS[1],
        Style::Keyword => &FONTS[2],
        _ => &FONTS[0],
    };
    let guess = |glyph: char| [0.0, 0.7, 1.0][glyph.width().unwrap_or(1).min(2)];
    atom.glyphs()
        .map(|glyph| font.get(&glyph).map_or_else(|| guess(glyph), |&(advance, _)| advance))
        .sum()
}

/// How far the atom's last glyph leans beyond its advance.
pub(crate) fn slant(atom: &Atom) -> f32 {
    match (atom.style, atom.glyphs().next_back()) {
        (Style::Name, Some('f')) => 0.2,
        (Style::Name, _) => 0.08,
        (Style::Letter | Style::Symbol, Some(glyph)) => {
            FONTS[0].get(&glyph).map_or(0.0, |&(_, slant)| slant)
        }
        _ => 0.0,
    }
}
