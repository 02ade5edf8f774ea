//! Runs a formatter of whole files over blocks that are only pieces of one.
//!
//! The chapter's Rust is joined with its chunks in place and a comment at every seam. The formatter keeps
//! comments, so its output can be cut apart at the same seams.

use std::collections::{BTreeMap, HashMap};

use crate::scan::{State, Stretch};
use crate::{Chapter, Edit};

const SEAM: &str = "// strachey-seam";
const ROW: &str = "StracheyRow";

/// Why a chapter was left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unformatted<E> {
    /// The formatter failed.
    Formatter(E),
    /// A block ends at a place where the formatted code cannot be cut, such as inside a string.
    Seam,
}

/// A line of code, and whether it begins inside a string, where its indentation is part of the text.
type CodeLine = (String, bool);

#[derive(Clone, Copy)]
enum Seam {
    Open(usize),
    Close,
    /// The line of a reference. The blocks of its chunk follow.
    Use(usize),
}

impl Chapter {
    /// The edits that lay out the compiled blocks as `format` would lay out the whole file. An attribute
    /// `#[form(…)]` that shares a line with its variant stays on it. The chapter must have no faults.
    pub fn format<E>(
        &self,
        format: impl Fn(&str) -> Result<String, E>,
    ) -> Result<Vec<Edit>, Unformatted<E>> {
        let texts: Vec<String> = self.blocks.iter().map(|block| block.text.clone()).collect();
        let joined = Joined::new(self, &texts).ok_or(Unformatted::Seam)?;
        if joined.seams.is_empty() {
            return Ok(Vec::new());
        }
        let formatted = format(&joined.text).map_err(Unformatted::Formatter)?;
        let new = joined.cut(&formatted).ok_or(Unformatted::Seam)?;
        if new == texts {
            return Ok(Vec::new());
        }
        // The pieces must join into the same program again, whatever the formatter did near a seam.
        let again = Joined::new(self, &new).ok_or(Unformatted::Seam)?;
        let words = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ',', "");
        if words(&again.text) != words(&formatted)
            && words(&format(&again.text).map_err(|_| Unformatted::Seam)?) != words(&formatted)
        {
            return Err(Unformatted::Seam);
        }
        let changed = self.blocks.iter().zip(&new).filter(|(block, new)| block.text != **new);
        Ok(changed.map(|(block, new)| block.replace(&self.source, new)).collect())
    }
}

struct Joined<'a> {
    chapter: &'a Chapter,
    texts: &'a [String],
    chunks: HashMap<&'a str, &'a [usize]>,
    text: String,
    seams: Vec<Seam>,
    /// The references, and the attributes that were taken out of rows.
    kept: Vec<String>,
}

impl<'a> Joined<'a> {
    fn new(chapter: &'a Chapter, texts: &'a [String]) -> Option<Self> {
        let chunks = chapter
            .chunks
            .iter()
            .map(|chunk| (chunk.name.as_str(), chunk.blocks.as_slice()))
            .collect();
        let mut joined = Self {
            chapter,
            texts,
            chunks,
            text: String::new(),
            seams: Vec::new(),
            kept: Vec::new(),
        };
        for (index, block) in chapter.blocks.iter().enumerate() {
            if block.is_compiled() && block.flags.chunk.is_none() {
                joined.block(index, "", 0)?;
            }
        }
        Some(joined)
    }

    fn seam(&mut self, seam: Seam, margin: &str) {
        // The blank lines keep imports from being sorted across the seam.
        self.text += &format!("\n{margin}{SEAM} {}\n\n", self.seams.len());
        self.seams.push(seam);
    }

    fn block(&mut self, index: usize, margin: &str, depth: usize) -> Option<()> {
        if depth > crate::limits::CHUNK_DEPTH || self.text.len() > 4 * crate::limits::EXPANSION {
            return None;
        }
        // rustfmt shifts a macro's body by its least indented line, which must not be a seam.
        let indents =
            self.texts[index].lines().filter(|line| !line.trim().is_empty()).map(indentation);
        let seam_margin =
            format!("{margin}{}", indents.max_by_key(|indent| indent.len()).unwrap_or(""));
        self.seam(Seam::Open(index), &seam_margin);
        let mut state = State::Code;
        for line in self.texts[index].lines() {
            let name = crate::chunk::reference(line).filter(|_| state == State::Code);
            if let Some(name) = name {
                let margin = format!("{margin}{}", indentation(line));
                self.seam(Seam::Use(self.kept.len()), &margin);
                self.kept.push(line.trim().to_owned());
                for &block in *self.chunks.get(name)? {
                    self.block(block, &margin, depth + 1)?;
                }
                continue;
            }
            let mut text = if state.in_string() || line.is_empty() {
                String::new()
            } else {
                margin.to_owned()
            };
            let mut rest = line;
            if let Some(attribute) = row_attribute(line).filter(|_| state == State::Code) {
                text += &format!("{}{ROW}{}_", indentation(line), self.kept.len());
                self.kept.push(attribute.to_owned());
                rest = &line.trim_start()[attribute.len()..];
            }
            state.scan(rest, |piece, range| match piece {
                Stretch::Code => {
                    text += &rest[range].replace(|c: char| !c.is_ascii() && c.is_whitespace(), " ")
                }
                _ => text += &rest[range],
            });
            self.text += &(text + "\n");
        }
        self.seam(Seam::Close, &seam_margin);
        (state == State::Code).then_some(())
    }

    /// The new text of every block.
    fn cut(&self, formatted: &str) -> Option<Vec<String>> {
        let (mut open, mut versions) =
            (Vec::<(usize, Vec<CodeLine>)>::new(), BTreeMap::<usize, Vec<Vec<CodeLine>>>::new());
        let (mut seams, mut state) = (self.seams.iter().enumerate(), State::Code);
        let mut after_seam = false;
        for line in formatted.lines().flat_map(split_seam) {
            let Some(number) = line.trim().strip_prefix(SEAM) else {
                match open.last_mut() {
                    _ if line.trim().is_empty() && after_seam => continue,
                    Some((_, lines)) => lines.push((self.restore(line), state.in_string())),
                    None if line.trim().is_empty() => {}
                    None => return None,
                }
                state.scan(line, |_, _| {});
                after_seam = false;
                continue;
            };
            let (_, seam) =
                seams.next().filter(|(expected, _)| number.trim().parse() == Ok(*expected))?;
            after_seam = true;
            if let Some((_, lines)) = open.last_mut() {
                while lines.pop_if(|(line, _)| line.trim().is_empty()).is_some() {}
            }
            match *seam {
                Seam::Open(block) => open.push((block, Vec::new())),
                Seam::Use(kept) => open
                    .last_mut()?
                    .1
                    .push((format!("{}{}", indentation(line), self.kept[kept]), false)),
                Seam::Close => {
                    let (block, lines) = open.pop()?;
                    versions.entry(block).or_default().push(lines);
                }
            }
        }
        if seams.next().is_some() {
            return None;
        }

        let mut texts = self.texts.to_vec();
        for (block, versions) in versions {
            let is_chunk = self.chapter.blocks[block].flags.chunk.is_some();
            let mut versions = versions.iter().map(|lines| self.assemble(block, lines, is_chunk));
            let first = versions.next()?;
            // A chunk that would be laid out in two ways is left to its author.
            if versions.all(|other| other == first) {
                texts[block] = first;
            }
        }
        Some(texts)
    }

    /// A block's text. A chunk loses the indentation of the place where it is used.
    fn assemble(&self, block: usize, lines: &[CodeLine], is_chunk: bool) -> String {
        let code = lines.iter().filter(|(line, in_string)| !in_string && !line.trim().is_empty());
        let margin =
            code.map(|(line, _)| indentation(line).len()).min().filter(|_| is_chunk).unwrap_or(0);
        // The seams swallow the blank lines around a reference, so those come from the old text.
        let old: Vec<&str> = self.texts[block].trim_matches('\n').lines().collect();
        let mut references =
            (0..old.len()).filter(|&at| crate::chunk::reference(old[at]).is_some());
        let is_blank = |at: Option<usize>| {
            at.and_then(|at| old.get(at)).is_some_and(|line| line.trim().is_empty())
        };
        let mut text = String::new();
        for (line, in_string) in lines {
            let at = crate::chunk::reference(line)
                .and_then(|_| references.next())
                .filter(|_| !in_string);
            if is_blank(at.and_then(|at| at.checked_sub(1)))
                && !text.is_empty()
                && !text.ends_with("\n\n")
            {
                text.push('\n');
            }
            text += if *in_string { line } else { line.get(margin..).unwrap_or("") };
            text += if is_blank(at.map(|at| at + 1)) { "\n\n" } else { "\n" };
        }
        text
    }

    /// Puts the attributes of rows back.
    fn restore(&self, line: &str) -> String {
        let mut parts = line.split(ROW);
        let mut text = parts.next().unwrap_or("").to_owned();
        for part in parts {
            let row = part.split_once('_').and_then(|(number, rest)| {
                Some((self.kept.get(number.parse::<usize>().ok()?)?, rest))
            });
            text.extend(row.map_or([ROW, part], |(attribute, rest)| [attribute, rest]));
        }
        text
    }
}

/// A line, or its two parts if it ends in a seam. rustfmt pulls a comment up when it adds a comma before it.
fn split_seam(line: &str) -> impl Iterator<Item = &str> {
    match line.find(SEAM).filter(|&at| at > indentation(line).len()) {
        Some(at) => [Some(line[..at].trim_end()), Some(&line[at..])],
        None => [Some(line), None],
    }
    .into_iter()
    .flatten()
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The `#[form(…)]` that begins a line, with the spaces after it, if a variant follows.
fn row_attribute(line: &str) -> Option<&str> {
    let line = line.trim_start();
    line.strip_prefix("#[form")?;
    let (mut depth, mut end) = (0, None);
    State::Code.scan(line, |piece, range| {
        for at in range.filter(|_| piece == Stretch::Code) {
            depth +=
                i32::from(line.as_bytes()[at] == b'[') - i32::from(line.as_bytes()[at] == b']');
            if depth == 0 && line.as_bytes()[at] == b']' {
                end.get_or_insert(at + 1);
            }
        }
    });
    let variant = line[end?..].trim_start();
    variant.starts_with(char::is_uppercase).then(|| &line[..line.len() - variant.len()])
}
