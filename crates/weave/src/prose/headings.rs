//! The names and numbers of a chapter's headings and figures.

use rustc_hash::FxHashMap;

use super::{Anchor, AnchorKind, ProseNode, plain};

/// Hands out anchors.
#[derive(Default)]
pub struct AnchorNames {
    pub list: Vec<Anchor>,
    /// How often each name has been asked for again.
    repeats: FxHashMap<String, usize>,
    /// The Markdown level and the number of each section that is open.
    open: Vec<(usize, usize)>,
    figures: usize,
    tables: usize,
}

impl AnchorNames {
    /// Adds an anchor. A repeated name gets `-1`, `-2` and so on, as on GitHub.
    pub fn add(&mut self, wanted: &str, kind: AnchorKind, number: String) -> usize {
        let mut name = wanted.to_owned();
        while self.repeats.contains_key(&name) {
            let count = self.repeats.entry(wanted.to_owned()).or_default();
            *count += 1;
            name = format!("{wanted}-{count}");
        }
        self.repeats.insert(name.clone(), 0);
        self.list.push(Anchor { name, kind, number });
        self.list.len() - 1
    }

    /// Opens a section, and gives its depth and number. Depth goes by nesting, so that a chapter
    /// may skip a level or use `#` throughout.
    pub fn open_section(&mut self, level: usize) -> (usize, String) {
        let outer = self.open.partition_point(|&(open, _)| open < level);
        let previous = self.open.get(outer).map_or(0, |&(_, number)| number);
        self.open.truncate(outer);
        self.open.push((level, previous + 1));
        let number = match self.open[..] {
            [(_, section)] => section.to_string(),
            [(_, section), (_, subsection)] => format!("{section}.{subsection}"),
            _ => String::new(),
        };
        (self.open.len(), number)
    }

    pub fn add_figure(&mut self, kind: AnchorKind, name: Option<String>) -> usize {
        let (count, word) = match kind {
            AnchorKind::Table => (&mut self.tables, "table"),
            _ => (&mut self.figures, "figure"),
        };
        *count += 1;
        let number = count.to_string();
        self.add(&name.unwrap_or_else(|| format!("{word}-{number}")), kind, number)
    }
}

/// The anchor that GitHub and mdBook give to a heading.
pub fn slug(heading: &str) -> String {
    let keep = |c: char| match c {
        '-' | '_' => Some(c),
        _ if c.is_whitespace() => Some('-'),
        _ => c.is_alphanumeric().then_some(c),
    };
    heading.trim().chars().flat_map(char::to_lowercase).filter_map(keep).collect()
}

/// A heading's words with its mathematics as typed, from which GitHub makes its anchor.
pub fn typed_words(content: &[ProseNode]) -> String {
    let words = |node: &ProseNode| match node {
        ProseNode::Math(math) => math.typed.clone(),
        _ => plain(std::slice::from_ref(node)),
    };
    content.iter().map(words).collect()
}
