//! Typst. All text is passed in string literals, so that none of it can be read as markup.

use std::fmt::Write;

use crate::atom::{Atom, Style};
use crate::display::{Above, Line};
use crate::formula::Links;
use crate::tree::{Layout, Math, Seen, Stacked};

/// The functions that formulas call, to be put once at the top of a Typst document.
pub const TYPST_PRELUDE: &str = include_str!("prelude.typ");

pub(crate) fn display(lines: &[Line], width: f32, links: &dyn Links) -> String {
    let mut writer = TypstWriter { out: String::from("#sy-display(\n"), links, space: 0.0 };
    for (index, Line { math, centred, above }) in lines.iter().enumerate() {
        // A page does not end after a signature, or within an equation.
        let sticky = lines
            .get(index + 1)
            .is_some_and(|next| next.above == Above::Nothing || index == 0 && !centred);
        let above = match above {
            Above::Nothing => 0.3,
            Above::Little => 0.45,
            Above::Much if *centred => 1.2,
            Above::Much => 0.8,
        };
        let _ = write!(
            writer.out,
            "sy-row({above}, {centred}, {sticky}, {:.3}, ",
            (width / math.width()).min(1.0)
        );
        writer.content(math);
        writer.out.push_str("),\n");
    }
    writer.out + ")\n"
}

pub(crate) fn inline(math: &Math, links: &dyn Links) -> String {
    let mut writer = TypstWriter { out: String::from("#sy-font({box({"), links, space: 0.0 };
    let long = math.width() > 7.0;
    math.walk(&mut |seen| match seen {
        Seen::Break(width) if long => {
            let _ = write!(
                writer.out,
                "}});h({:.2}em,weak:true);box({{",
                width + std::mem::take(&mut writer.space)
            );
        }
        _ => writer.seen(seen),
    });
    writer.flush();
    writer.out + "})});"
}

struct TypstWriter<'a> {
    out: String,
    links: &'a dyn Links,
    space: f32,
}

impl TypstWriter<'_> {
    /// Writes a code block whose value is the content of `math`.
    fn content(&mut self, math: &Math) {
        self.out.push_str("{[];");
        math.walk(&mut |seen| self.seen(seen));
        self.flush();
        self.out.push('}');
    }

    fn flush(&mut self) {
        let width = std::mem::take(&mut self.space);
        if width > 0.005 {
            let _ = write!(self.out, "h({width:.2}em);");
        }
    }

    fn seen(&mut self, seen: Seen) {
        match seen {
            Seen::Space(width) | Seen::Break(width) => self.space += width,
            Seen::Atom(atom) => {
                self.flush();
                self.atom(atom);
                self.out.push(';');
                self.space = atom.slant;
            }
            Seen::Box(math) => {
                self.flush();
                crate::deep(|| self.compound(math));
                self.out.push(';');
            }
        }
    }

    fn string(&mut self, text: impl Iterator<Item = char>) {
        self.out.push('"');
        for c in text {
            if matches!(c, '"' | '\\') {
                self.out.push('\\');
            }
            self.out.push(c);
        }
        self.out.push('"');
    }

    fn atom(&mut self, atom: &Atom) {
        let link = atom.mark.as_ref().and_then(|mark| mark.link(self.links));
        if let Some(link) = &link {
            self.out.push_str("link(label(");
            self.string(link.href.chars());
            self.out.push_str("),");
        }
        self.out.push_str(match atom.style {
            Style::Name => "sy-name(",
            Style::Keyword => "sy-word(",
            _ => "(",
        });
        self.string(atom.glyphs());
        self.out.push_str(if link.is_some() { "))" } else { ")" });
    }

    fn lines(&mut self, lines: &[Math]) {
        self.out.push('(');
        for line in lines {
            self.content(line);
            self.out.push(',');
        }
        self.out.push(')');
    }

    fn compound(&mut self, math: &Math) {
        match math.shape() {
            Layout::Script { base, sub, sup } => {
                self.out.push_str("sy-script(");
                match base.shape() {
                    Layout::Atom(atom) if sup.is_none() && atom.style != Style::Name => {
                        self.atom(atom)
                    }
                    _ => self.content(base),
                }
                for script in [sub, sup] {
                    self.out.push(',');
                    match script {
                        Some(script) => self.content(script),
                        None => self.out.push_str("none"),
                    }
                }
            }
            Layout::Over { base, label } => {
                self.out.push_str("sy-over(");
                self.string(base.text().chars().take(1));
                let _ = write!(self.out, ",{:.2},", math.width());
                self.content(label);
            }
            Layout::Cell(width, body) => {
                let _ = write!(self.out, "sy-wide({width:.2},");
                self.content(body);
            }
            Layout::Small(body) => {
                self.out.push_str("sy-small(");
                self.content(body);
            }
            Layout::Overbar(body) => {
                self.out.push_str("sy-overbar(");
                self.content(body);
            }
            Layout::Brace(lines) => {
                self.out.push_str("sy-brace(..");
                self.lines(lines);
            }
            Layout::Fence { open, body, close } => {
                let _ = write!(self.out, "sy-fence(\"{open}\",\"{close}\",");
                self.content(body);
            }
            Layout::Bar(bar) => {
                let Stacked { above, below } = &**bar;
                let _ = write!(self.out, "sy-bar({:.2},", math.width());
                self.lines(above);
                self.out.push(',');
                self.lines(below);
            }
            _ => {
                self.out.push('(');
                self.content(math);
            }
        }
        self.out.push(')');
    }
}
