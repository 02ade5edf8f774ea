//! `book/*.bib`. Each entry is read alone, so that one fault in a long file costs one entry.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use biblatex::{
    Bibliography, Chunk, Entry, Pair, Person, RawBibliography, RawChunk, RawEntry, Spanned,
};
use strachey_chapters::{Diagnostic, Severity, Source};

use super::{Work, Year, label};
use crate::File;
use crate::prose::{Tex, survive, symbols_of};

const VENUES: [&str; 7] =
    ["journal", "journaltitle", "booktitle", "school", "institution", "publisher", "howpublished"];
const OTHERS: [&str; 10] =
    ["author", "editor", "title", "volume", "number", "pages", "year", "date", "url", "doi"];
/// The library would show these as they are typed.
const FONTS: [&str; 18] = [
    "emph", "textit", "textbf", "textsc", "textsf", "texttt", "textrm", "textup", "mbox", "url",
    "em", "it", "bf", "sc", "sf", "tt", "rm", "relax",
];
/// The most bytes of a field, with its abbreviations written out.
const LONGEST: usize = 20_000;

type Field<'a> = Vec<Spanned<RawChunk<'a>>>;

/// One `@…{…}`, and whatever follows it.
struct Piece {
    source: Arc<Source>,
    line: usize,
    text: String,
}

impl Piece {
    fn fault(&self, why: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::warning(format!("this entry is left out: {why}"))
            .at_line(&self.source, self.line)
    }
}

pub fn read(
    files: &[File],
    tex: &Tex,
    diagnostics: &mut Vec<Diagnostic>,
) -> BTreeMap<String, Work> {
    let is_bib =
        |file: &&File| !file.path.contains('/') && file.path.to_lowercase().ends_with(".bib");
    let mut faults = Vec::new();
    let decode =
        |file: &File| Source::decode(&format!("book/{}", file.path), &file.bytes, &mut faults);
    let pieces: Vec<Piece> = files.iter().filter(is_bib).map(decode).flat_map(pieces).collect();

    // As in BibTeX, an abbreviation has no case, and can use only those before it.
    let (mut strings, mut entries) = (HashMap::new(), Vec::new());
    for piece in &pieces {
        let raw = parsed(&piece.text).map_err(|why| faults.push(piece.fault(why)));
        let Ok(raw) = raw else { continue };
        for Pair { key, value } in raw.abbreviations {
            match written_out(&value.v, &strings) {
                Ok(value) => _ = strings.insert(key.v.to_lowercase(), value),
                Err(why) => faults.push(piece.fault(why)),
            }
        }
        entries.extend(raw.entries.into_iter().map(|entry| (piece, entry.v)));
    }

    let by_key: HashMap<String, &RawEntry> =
        entries.iter().map(|(_, entry)| (entry.key.v.to_lowercase(), entry)).collect();
    let mut works = BTreeMap::new();
    // The library recurses on nested commands, and is not known to be free of panics.
    let mut read_all = || {
        for (piece, raw) in &entries {
            let read = survive(|| Ok(work(&resolved(raw, &by_key, &strings)?, tex)));
            match read.unwrap_or(Err("it cannot be read".to_owned())) {
                _ if works.contains_key(raw.key.v) => {
                    faults.push(piece.fault("an earlier one has its key"))
                }
                Ok(work) => _ = works.insert(raw.key.v.to_owned(), work),
                Err(why) => faults.push(piece.fault(why)),
            }
        }
    };
    if !entries.is_empty() {
        stacker::grow(64 << 20, &mut read_all);
    }
    // A citation of what is left out is the error.
    let lenient =
        |fault: Diagnostic| Diagnostic { severity: fault.severity.min(Severity::Warning), ..fault };
    diagnostics.extend(faults.into_iter().map(lenient));
    works
}

fn pieces(source: Arc<Source>) -> Vec<Piece> {
    let mut all: Vec<Piece> = Vec::new();
    for (text, line) in source.text().split_inclusive('\n').zip(1..) {
        match all.last_mut() {
            _ if kind(text).is_some() => {
                all.push(Piece { source: source.clone(), line, text: text.into() })
            }
            Some(last) => last.text += text,
            None => {}
        }
    }
    all.retain(|piece| !matches!(kind(&piece.text).as_deref(), Some("comment" | "preamble")));
    all.iter_mut().for_each(|piece| piece.text = tidied(&piece.text));
    all
}

/// The `article` of a line that begins `@Article{`.
fn kind(line: &str) -> Option<String> {
    let rest = line.trim_start().strip_prefix('@')?;
    let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic())?);
    let rest = rest.trim_start();
    (!word.is_empty() && (rest.is_empty() || rest.starts_with(['{', '('])))
        .then(|| word.to_lowercase())
}

/// An entry in braces, if it was in parentheses, and with no change of font.
fn tidied(entry: &str) -> String {
    let mut entry = entry.replace('\u{a0}', " ");
    if let (Some(open), Some(close)) = (entry.find(['{', '(']), entry.rfind(')'))
        && entry[open..].starts_with('(')
    {
        entry.replace_range(open..=open, "{");
        entry.replace_range(close..=close, "}");
    }
    let mut parts = entry.split('\\');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        match FONTS.contains(&&part[..part.len() - rest.len()]) {
            true => text + rest.trim_start(),
            false => text + "\\" + part,
        }
    })
}

/// BibTeX takes what follows an entry for a comment, though it may hold an address with `@`.
fn parsed(text: &str) -> Result<RawBibliography<'_>, String> {
    let bare = text.rfind('}').map_or(text, |end| &text[..=end]);
    RawBibliography::parse(bare).map_err(|error| error.kind.to_string())
}

fn written_out<'a>(
    field: &Field<'a>,
    strings: &HashMap<String, Field<'a>>,
) -> Result<Field<'a>, String> {
    let (mut all, mut size) = (Vec::new(), 0);
    for chunk in field {
        let own = match chunk.v {
            RawChunk::Normal(_) => std::slice::from_ref(chunk),
            RawChunk::Abbreviation(name) => strings
                .get(&name.to_lowercase())
                .ok_or_else(|| format!("no `@string` defines `{name}`"))?,
        };
        size += own.iter().map(|part| 1 + Range::len(&part.span)).sum::<usize>();
        if size > LONGEST {
            return Err(format!("a field is longer than {LONGEST} bytes"));
        }
        all.extend_from_slice(own);
    }
    Ok(all)
}

/// The fields that are shown, with those that the entry's `crossref` lends it.
fn resolved<'a>(
    raw: &RawEntry<'a>,
    by_key: &HashMap<String, &RawEntry<'a>>,
    strings: &HashMap<String, Field<'a>>,
) -> Result<Entry, String> {
    let named = |pair: &Pair, name: &str| pair.key.v.eq_ignore_ascii_case(name);
    let parent = raw.fields.iter().find(|pair| named(pair, "crossref")).and_then(|pair| {
        let RawChunk::Normal(key) = pair.value.v.first()?.v else { return None };
        by_key.get(&key.to_lowercase())
    });
    let lent = parent.iter().flat_map(|parent| &parent.fields).cloned().map(|mut pair| {
        pair.key.v = if named(&pair, "title") { "booktitle" } else { pair.key.v };
        pair
    });
    // Of two fields with one name, the last counts.
    let mut fields: Vec<Pair> = lent.chain(raw.fields.iter().cloned()).collect();
    fields.retain(|pair| VENUES.iter().chain(&OTHERS).any(|name| named(pair, name)));
    for pair in &mut fields {
        pair.value.v = written_out(&pair.value.v, strings)?;
    }
    let entries = vec![Spanned::detached(RawEntry { fields, ..raw.clone() })];
    let alone = RawBibliography { preamble: String::new(), entries, abbreviations: Vec::new() };
    let mut all = Bibliography::from_raw(alone).map_err(|error| error.kind.to_string())?.into_vec();
    all.pop().ok_or_else(|| "it is empty".to_owned())
}

fn work(entry: &Entry, tex: &Tex) -> Work {
    let verbatim =
        |name: &str| Some(entry.get(name)?.iter().map(|own| own.v.get()).collect::<String>());
    let text = |name: &str| {
        let shown = |chunk: &Spanned<Chunk>| match &chunk.v {
            Chunk::Math(math) => {
                let mathml = tex.convert(math, false, &Arc::new(Source::new("", "")), &(0..0));
                mathml.map_or_else(|_| format!("${math}$"), |mathml| symbols_of(&mathml))
            }
            other => typographic(other.get()),
        };
        Some(entry.get(name)?.iter().map(shown).collect::<String>().trim().to_owned())
            .filter(|own| !own.is_empty())
    };
    let people = |name: &str| entry.get_as::<Vec<Person>>(name).ok();
    let mut people = people("author").or_else(|| people("editor")).unwrap_or_default();
    let has_others = people.pop_if(|last| last.name == "others").is_some();
    let surname =
        |person: &Person| typographic(format!("{} {}", person.prefix, person.name).trim());
    let surnames = Vec::from_iter(people.iter().map(surname));
    let names = people.iter().map(|person| typographic(&person.to_string()));

    let venue = VENUES.into_iter().find_map(text);
    let issue = match (text("volume"), text("number")) {
        (Some(volume), Some(number)) => Some(format!("{volume}({number})")),
        (volume, number) => volume.or(number),
    };
    let pages = text("pages").map(|pages| format!("pages {pages}"));
    let dated = || Some(text("date")?.split(['-', '/', '–']).next()?.to_owned());
    let doi = || Some(format!("https://doi.org/{}", verbatim("doi")?.rsplit("doi.org/").next()?));
    Work {
        authors: names.chain(has_others.then(|| "others".to_owned())).collect(),
        title: text("title").unwrap_or_default(),
        published: Vec::from_iter([venue, issue, pages].into_iter().flatten()).join(", "),
        year: text("year").or_else(dated).map(Year::Text),
        label: if has_others {
            surnames.first().map(|first| format!("{first} et al."))
        } else {
            label(&surnames)
        },
        url: verbatim("url").filter(|url| url.starts_with("http")).or_else(doi),
    }
}

fn typographic(text: &str) -> String {
    text.replace('~', "\u{a0}").replace("``", "“").replace("''", "”")
}
