//! MathML Core. Spacing is written out, because browsers differ in what their operator dictionaries give.

use std::fmt::Write;
use std::ops::RangeInclusive;

use crate::atom::{Atom, DefinitionId, Mark, Style};
use crate::display::{Above, Line};
use crate::escape::{Escaped, entity};
use crate::formula::Links;
use crate::tree::{Layout, Math, Seen, Stacked};

/// Gives a line its height whatever its letters, so that lines are evenly spaced.
const STRUT: &str = r#"<mspace height=".76em" depth=".28em"/>"#;

/// Arrows, operators and brackets. They hold no letter, which would take a search to find out.
const SIGNS: [RangeInclusive<char>; 2] = ['\u{2190}'..='\u{23ff}', '\u{2500}'..='\u{2bff}'];

/// The letters that are no taller than an x.
const LOW: &str = "acegmnopqrsuvwxyzαγεηικμνπρστυφχω";

const DESCENDERS: [char; 17] =
    ['f', 'g', 'j', 'p', 'q', 'y', 'Q', 'β', 'γ', 'ζ', 'η', 'μ', 'ξ', 'ρ', 'φ', 'χ', 'ψ'];

/// How far something reaches above the baseline. A browser gives a linked letter no height at all.
fn height(math: &Math) -> f32 {
    let mut most = 0.0f32;
    math.walk(&mut |seen| {
        most = most.max(match seen {
            Seen::Space(_) | Seen::Break(_) => 0.0,
            Seen::Atom(atom) if atom.text.chars().all(|c| LOW.contains(c)) => 0.45,
            Seen::Box(inner) if let Layout::Overbar(body) = inner.shape() => height(body) + 0.16,
            Seen::Box(inner) if let Layout::Script { base, .. } = inner.shape() => {
                height(base).max(0.72)
            }
            _ => 0.72,
        })
    });
    most
}

pub(crate) fn display(lines: &[Line], classes: &str, links: &dyn Links, out: &mut String) {
    let mut writer = MathmlWriter { out, links, space: 0.0, linked: Vec::new() };
    match classes {
        "" => writer.raw("<math display=\"block\">"),
        _ => writer.out.extend(["<math display=\"block\" class=\"", classes, "\">"]),
    }
    writer.raw("<mtable class=\"lines\">");
    for line in lines {
        writer.raw(match (line.centred, line.above) {
            (false, Above::Nothing) => "<mtr><mtd>",
            (false, Above::Little) => "<mtr><mtd class=\"next\">",
            (false, Above::Much) => "<mtr><mtd class=\"apart\">",
            (true, Above::Much) => "<mtr><mtd class=\"centred apart\">",
            (true, _) => "<mtr><mtd class=\"centred\">",
        });
        writer.raw(STRUT);
        writer.items(&line.math);
        writer.raw("</mtd></mtr>");
    }
    writer.raw("</mtable></math>");
}

pub(crate) fn inline(math: &Math, links: &dyn Links) -> String {
    let mut out = String::from("<math class=\"inline\">");
    let mut writer = MathmlWriter { out: &mut out, links, space: 0.0, linked: Vec::new() };
    let long = math.width() > 7.0;
    math.walk(&mut |seen| match seen {
        Seen::Break(width) if long => {
            writer.space += width;
            writer.flush();
            writer.raw("</math><wbr><math class=\"inline\">");
        }
        _ => writer.seen(seen),
    });
    writer.flush();
    out + "</math>"
}

struct MathmlWriter<'a> {
    out: &'a mut String,
    links: &'a dyn Links,
    /// Space that is yet to be written, so that neighbouring spaces make one element.
    space: f32,
    /// A definition is a tab stop only where it is first linked.
    linked: Vec<DefinitionId>,
}

impl MathmlWriter<'_> {
    /// Inlined, so that markup of known length is copied without a call.
    #[inline(always)]
    fn raw(&mut self, markup: &str) {
        self.out.push_str(markup);
    }

    fn escaped(&mut self, text: &str) {
        Escaped(text).push_to(self.out);
    }

    /// Formats by hand, as a book has very many spaces and floats are slow to print.
    fn ems(&mut self, width: f32) {
        let digit = |number: u32| char::from(b'0' + (number % 10) as u8);
        let hundredths = (width * 100.0).round().max(0.0) as u32;
        if hundredths >= 100 {
            let _ = write!(self.out, "{}", hundredths / 100);
        }
        self.raw(".");
        self.out.push(digit(hundredths / 10));
        self.out.push(digit(hundredths));
        self.raw("em");
    }

    fn flush(&mut self) {
        let width = std::mem::take(&mut self.space);
        if width > 0.005 {
            self.raw("<mspace width=\"");
            self.ems(width);
            self.raw("\"/>");
        }
    }

    fn items(&mut self, math: &Math) {
        math.walk(&mut |seen| self.seen(seen));
        self.flush();
    }

    fn group(&mut self, math: &Math) {
        self.raw("<mrow>");
        self.items(math);
        self.raw("</mrow>");
    }

    fn seen(&mut self, seen: Seen) {
        match seen {
            Seen::Space(width) | Seen::Break(width) => self.space += width,
            // The room for a letter that leans far stands apart, as one browser adds its own.
            Seen::Atom(atom) if atom.slant > 0.05 => {
                self.atom(atom);
                self.raw("<mspace class=\"lean\" width=\"");
                self.ems(atom.slant);
                self.raw("\"/>");
            }
            Seen::Atom(atom) => {
                self.atom(atom);
                self.space = atom.slant;
            }
            Seen::Box(math) => {
                self.flush();
                crate::deep(|| self.compound(math));
            }
        }
    }

    fn atom(&mut self, atom: &Atom) {
        let first = atom.text.chars().next().unwrap_or(' ');
        let (open, close) = match atom.style {
            Style::Name => ("<mi class=\"name\">", "</mi>"),
            Style::Letter if !('Α'..='Ω').contains(&first) => ("<mi>", "</mi>"),
            Style::Number => ("<mn>", "</mn>"),
            Style::Keyword => ("<mtext class=\"word\">", "</mtext>"),
            Style::Roman => ("<mtext>", "</mtext>"),
            Style::Terminal => ("<mtext class=\"terminal\">", "</mtext>"),
            Style::Symbol
                if SIGNS.iter().any(|signs| signs.contains(&first)) || !first.is_alphabetic() =>
            {
                ("", "</mo>")
            }
            Style::Constructor => ("<mi>", "</mi>"),
            Style::Letter | Style::Symbol => ("<mi mathvariant=\"normal\">", "</mi>"),
        };
        self.flush();
        if open.is_empty() {
            self.operator(atom);
        }
        self.raw(open);
        // MathML Core has no links of its own, but a token element may hold HTML.
        let end =
            match (atom.mark.as_deref(), atom.mark.as_ref().and_then(|mark| mark.link(self.links)))
            {
                (Some(Mark::Hint(hint)), _) => {
                    self.raw("<span title=\"");
                    self.escaped(hint);
                    self.raw("\">");
                    "</span>"
                }
                (mark, Some(link)) => {
                    self.raw("<a href=\"");
                    self.escaped(&link.href);
                    if !link.title.is_empty() {
                        self.raw("\" title=\"");
                        self.escaped(&link.title);
                    }
                    match mark {
                        Some(Mark::Definition(id)) if self.linked.contains(id) => {
                            self.raw("\" tabindex=\"-1")
                        }
                        Some(Mark::Definition(id)) => self.linked.push(*id),
                        _ => {}
                    }
                    self.raw("\">");
                    "</a>"
                }
                (_, None) => "",
            };
        for glyph in atom.glyphs() {
            match u8::try_from(glyph).ok().and_then(entity) {
                Some(entity) => self.raw(entity),
                None => self.out.push(glyph),
            }
        }
        self.raw(end);
        self.raw(close);
    }

    /// Opens an operator with no space of its own, which a row of words around it would take over and put outside.
    fn operator(&mut self, atom: &Atom) {
        // The dictionary spaces a bracket and the left of a comma with nothing, but is not asked about a link.
        self.raw(match (&*atom.text, &atom.mark) {
            ("(" | ")" | "[" | "]" | "{" | "}" | "⟨" | "⟩" | "⟦" | "⟧", None) => {
                "<mo stretchy=\"false\">"
            }
            (",", None) => "<mo rspace=\"0\">",
            ("=" | "+" | "−" | "⋅" | ":" | "." | "∈" | "×" | "∧" | "⊥", _) => {
                "<mo lspace=\"0\" rspace=\"0\">"
            }
            _ => "<mo lspace=\"0\" rspace=\"0\" stretchy=\"false\">",
        });
    }

    fn compound(&mut self, math: &Math) {
        match math.shape() {
            Layout::Script { base, sub, sup } => {
                let (open, close) = match (sub, sup) {
                    (Some(_), Some(_)) => ("<msubsup>", "</msubsup>"),
                    (Some(_), None) => ("<msub>", "</msub>"),
                    (None, _) => ("<msup>", "</msup>"),
                };
                self.raw(open);
                // A subscript tucks in under a leaning letter.
                let tucks = |atom: &Atom| sup.is_none() && atom.style != Style::Name;
                match base.shape() {
                    Layout::Atom(atom) if tucks(atom) && !atom.text.contains(DESCENDERS) => {
                        self.atom(atom)
                    }
                    // A label or a long bar must keep its room, or the top of a formula cuts it off.
                    Layout::Over { .. } | Layout::Overbar(_) if sub.is_none() => self.group(base),
                    _ => {
                        // Scripts hang from the baseline, as in print, and not from a descender.
                        self.raw("<mpadded depth=\"0\" height=\".7em\">");
                        match base.shape() {
                            Layout::Atom(atom) if tucks(atom) => self.atom(atom),
                            _ => self.items(base),
                        }
                        self.raw("</mpadded>");
                    }
                }
                sub.iter().chain(sup).for_each(|script| self.group(script));
                self.raw(close);
            }
            Layout::Over { base, label } => {
                self.raw("<mover><mo lspace=\"0\" rspace=\"0\" stretchy=\"true\">");
                self.escaped(&base.text());
                self.raw("</mo><mrow class=\"label\">");
                self.items(label);
                self.raw("</mrow></mover>");
            }
            Layout::Cell(width, body) => {
                self.raw("<mpadded width=\"");
                self.ems(*width);
                self.raw("\">");
                self.items(body);
                self.raw("</mpadded>");
            }
            Layout::Small(body) => {
                self.raw("<mrow class=\"small\">");
                self.items(body);
                self.raw("</mrow>");
            }
            // A stretched accent depends on the font, and a border does not.
            Layout::Overbar(body) => {
                self.raw("<mrow class=\"overbar\"><mspace height=\"");
                self.ems(height(body));
                self.raw("\"/>");
                self.items(body);
                self.raw("</mrow>");
            }
            Layout::Brace(lines) => {
                self.raw("<mrow><mo lspace=\"0\" rspace=\"0.17em\">{</mo>");
                self.table("cases", lines);
                self.raw("</mrow>");
            }
            Layout::Fence { open, body, close } => {
                self.raw("<mrow><mo>");
                self.out.push(*open);
                self.raw("</mo>");
                self.group(body);
                self.raw("<mo>");
                self.out.push(*close);
                self.raw("</mo></mrow>");
            }
            Layout::Bar(bar) => {
                let Stacked { above, below } = &**bar;
                // WebKit lays out no fraction whose own child is a table.
                self.raw("<mfrac><mrow>");
                self.table("stack", above);
                self.raw("</mrow><mrow>");
                self.table("stack", below);
                self.raw("</mrow></mfrac>");
            }
            _ => self.items(math),
        }
    }

    fn table(&mut self, class: &str, lines: &[Math]) {
        self.out.extend(["<mtable class=\"", class, "\">"]);
        for line in lines {
            self.raw("<mtr><mtd>");
            self.raw(STRUT);
            self.items(line);
            self.raw("</mtd></mtr>");
        }
        self.raw("</mtable>");
    }
}
