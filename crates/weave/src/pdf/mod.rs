//! The book as a PDF, set by Typst.

mod blocks;
mod fonts;
mod mathml;
mod world;
mod writer;

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use serde::Serialize;
use strachey_chapters::Diagnostic;

use crate::config::{Paper, listed};
use crate::edition::Edition;
use crate::highlight::breakable;
use crate::index::{self, Group};
use crate::math::{NoLinks, TYPST_PRELUDE};
use crate::resolve::work_id;
use crate::templates::Templates;
use crate::typeset::Definition;
use crate::{File, put};
use writer::PdfWriter;

/// What the template is given. The strings are Typst.
#[derive(Serialize)]
struct TemplateValues {
    title: String,
    subtitle: String,
    authors: String,
    language: String,
    paper: String,
    /// The size of the mathematics, in points.
    size: f32,
    margin: f32,
    prelude: &'static str,
    body: String,
}

/// Text that is displayed as a Typst string, in which nothing is markup.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.chars() {
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                _ if c.is_control() => f.write_char(' ')?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}

pub fn write(
    edition: &Edition,
    templates: &Templates,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<File, Diagnostic> {
    let about = &edition.config.book;
    // The page's width and the size in points, and the measure in ems.
    let (paper, width, size, measure) = match about.paper {
        Paper::A4 => ("a4", 595.0, 10.5, 42.0),
        Paper::UsLetter => ("us-letter", 612.0, 10.5, 42.0),
        Paper::IsoB5 => ("iso-b5", 498.0, 9.5, 42.0),
        Paper::A5 => ("a5", 419.0, 9.0, 37.0),
    };
    let (mut body, mut pictures) = (String::new(), Vec::new());
    for scope in edition.scopes() {
        let mut writer = PdfWriter::new(scope, measure, &mut pictures);
        writer.chapter();
        body += &writer.out;
        diagnostics.extend(writer.diagnostics);
    }
    bibliography(edition, &mut body);
    indexes(edition, &mut body);
    let language =
        edition.language().split(['-', '_']).next().filter(|code| (2..=3).contains(&code.len()));
    let quoted = |text: &str| Quoted(text).to_string();
    let values = TemplateValues {
        title: quoted(&edition.title()),
        subtitle: quoted(if about.subtitle.is_empty() {
            &about.description
        } else {
            &about.subtitle
        }),
        authors: quoted(&listed(&about.authors)),
        language: quoted(language.unwrap_or("en")),
        paper: quoted(paper),
        size,
        margin: (width - size * measure) / 2.0,
        prelude: TYPST_PRELUDE,
        body,
    };
    let document = templates.render("book.typ", &values)?;
    let drawn = pictures.iter().flat_map(|picture| str::from_utf8(picture)).flat_map(str::chars);
    let (fonts, lacking) = fonts::covering(document.chars().chain(drawn));
    diagnostics.extend(unprintable(edition, &lacking));
    let set = world::typeset(document, pictures, fonts)?;
    for (chapter, offset) in set.too_wide {
        let warning =
            Diagnostic::warning("this formula is too wide for the PDF, and is set smaller");
        let source = edition.book.chapters.get(chapter).map(|chapter| &chapter.source);
        diagnostics.extend(source.map(|source| warning.at_line(source, source.line(offset))));
    }
    Ok(File::new("book.pdf", set.pdf))
}

fn unprintable(edition: &Edition, lacking: &BTreeSet<char>) -> Option<Diagnostic> {
    let named = |c: &char| format!("{c} (U+{:04X})", u32::from(*c));
    let some = Vec::from_iter(lacking.iter().take(5).map(named)).join(", ");
    let more =
        if lacking.len() > 5 { format!(" and {} more", lacking.len() - 5) } else { String::new() };
    let first = *lacking.first()?;
    let warning = Diagnostic::warning(format!("no font has {some}{more}, so the PDF shows a box"))
        .hint("install a font for that script");
    let mut chapters = edition.book.chapters.iter();
    Some(match chapters.find_map(|chapter| Some((chapter, chapter.text().find(first)?))) {
        Some((chapter, at)) => warning.at(&chapter.source, at..at + 1),
        None => warning,
    })
}

fn bibliography(edition: &Edition, out: &mut String) {
    let works = edition.bibliography();
    if !works.is_empty() {
        out.push_str("#division(\"Chapter\", 1, \"\", \"bibliography::top\")[Bibliography]\n");
    }
    for (key, work) in works {
        let title = match work.url.as_deref().filter(|url| !url.is_empty()) {
            Some(url) => format!("link({}, {})", Quoted(url), Quoted(&work.title)),
            None => Quoted(&work.title).to_string(),
        };
        let published =
            if work.published.is_empty() { String::new() } else { format!("{}.", work.published) };
        put!(
            *out,
            "#work({})[#{} #emph({title});. #{}]\n",
            Quoted(&work_id(key)),
            Quoted(&work.lead()),
            Quoted(&published)
        );
    }
}

fn indexes(edition: &Edition, out: &mut String) {
    let name = |definition: &Definition| format!("mono({})", Quoted(&breakable(&definition.name)));
    let notation = |d: &Definition| {
        format!("{} #h(0.3em) #small({})", d.notation.inline_typst(&NoLinks), name(d))
    };
    let kind = |d: &Definition| format!("#{} #small(emph({}))", name(d), Quoted(d.kind.noun()));
    one_index("notation", 2, &index::notation(edition), &notation, out);
    one_index("definitions", 3, &index::alphabetical(edition), &kind, out);
}

fn one_index(
    subject: &str,
    columns: usize,
    groups: &[Group],
    words: &dyn Fn(&Definition) -> String,
    out: &mut String,
) {
    if groups.is_empty() {
        return;
    }
    put!(*out, "#division(\"Chapter\", 1, \"\", \"index::{subject}\")[Index of {subject}]\n");
    put!(*out, "#index({columns})[\n");
    for Group { heading, lines } in groups {
        put!(*out, "#index-heading({})\n", Quoted(heading));
        for line in lines {
            let anchors: Vec<_> = line.iter().map(|d| Quoted(&d.anchor).to_string()).collect();
            put!(*out, "#index-entry(({},))[{}]\n", anchors.join(", "), words(line[0]));
        }
    }
    out.push_str("]\n");
}
