//! The PDF's fonts: the bundled ones, and the system's for the characters that those lack.

use std::collections::BTreeSet;

use fontdb::{Database, FaceInfo, Style, Weight};
use typst::foundations::Bytes;
use typst::text::{Font, FontInfo};

/// Fonts for some text, and the characters that none of them has.
pub fn covering(text: impl Iterator<Item = char>) -> (Vec<Font>, BTreeSet<char>) {
    let mut fonts: Vec<_> =
        typst_assets::fonts().flat_map(|data| Font::iter(Bytes::new(data))).collect();
    let has = |info: &FontInfo, c: &char| info.coverage.contains(u32::from(*c));
    let mut lacking: BTreeSet<char> = text.filter(|c| !c.is_ascii()).collect();
    lacking.retain(|c| !is_invisible(*c) && !fonts.iter().any(|font| has(font.info(), c)));
    // A book that needs no other font comes out the same on every machine.
    if lacking.is_empty() {
        return (fonts, lacking);
    }
    let mut system = Database::new();
    system.load_system_fonts();
    let mut faces: Vec<&FaceInfo> = system.faces().collect();
    faces.sort_by_key(|face| {
        let name = &face.post_script_name;
        (
            face.style != Style::Normal,
            face.weight != Weight::NORMAL,
            face.monospaced,
            !name.contains("Serif"),
            name,
        )
    });
    // This one has a box for every character.
    for face in faces.into_iter().filter(|face| !face.post_script_name.contains("LastResort")) {
        let load = |data: &[u8], index| {
            FontInfo::new(data, index).filter(|info| lacking.iter().any(|c| has(info, c)))?;
            Font::new(Bytes::new(data.to_vec()), index)
        };
        if let Some(font) = system.with_face_data(face.id, load).flatten() {
            lacking.retain(|c| !has(font.info(), c));
            fonts.push(font);
        }
        if lacking.is_empty() {
            break;
        }
    }
    (fonts, lacking)
}

fn is_invisible(c: char) -> bool {
    c.is_whitespace()
        || c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}
