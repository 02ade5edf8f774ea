//! LaTeX in ASCII. Every symbol is made an ordinary atom, so that TeX adds no space to what was measured.

use std::fmt::Write;

use crate::atom::{Atom, Style};
use crate::display::{Above, Line};
use crate::tex_characters::{latex_text, math_character};
use crate::tree::{Layout, Math, Seen, Stacked};

/// The packages and commands that formulas need. A paper restyles them by renewing the commands.
pub const LATEX_PRELUDE: &str = r"\RequirePackage{amsmath,graphicx}
% amssymb would clash with a font package that has its symbols already, such as acmart's, and with unicode-math.
\ifdefined\setmathfont\else\ifdefined\Bbbk\else\RequirePackage{amssymb}\fi\fi
\AtBeginDocument{%
  \ifdefined\setmathfont
    \providecommand{\llbracket}{\lBrack}\providecommand{\rrbracket}{\rBrack}%
    \providecommand{\square}{\mdlgwhtsquare}\providecommand{\blacksquare}{\mdlgblksquare}%
    \providecommand{\circlearrowleft}{\acwopencirclearrow}\providecommand{\circlearrowright}{\cwopencirclearrow}%
    \def\Diamond{\mdlgwhtlozenge}\def\lhd{\vartriangleleft}\def\rhd{\vartriangleright}%
    \def\unlhd{\trianglelefteq}\def\unrhd{\trianglerighteq}%
  \fi
  \providecommand{\llbracket}{[\mkern-3mu[}\providecommand{\rrbracket}{]\mkern-3mu]}}
\providecommand{\syname}[1]{\textnormal{\itshape #1\/}}
\providecommand{\syroman}[1]{\textnormal{#1}}
\providecommand{\syword}[1]{\textnormal{\bfseries #1}}
\providecommand{\syconstructor}[1]{\textnormal{\sffamily #1}}
\providecommand{\syterminal}[1]{\textnormal{\sffamily #1}}
\providecommand{\sysmall}[1]{\scalebox{0.8}{$#1$}}
\providecommand{\syoverbar}[1]{\mkern.7mu\overline{#1}\mkern.7mu}
\providecommand{\sycell}[2]{\makebox[#1em][l]{$\displaystyle #2$}}
\providecommand{\sycases}[1]{\left\{\begin{array}{@{\,}l@{}}#1\end{array}\right.}
\providecommand{\sybar}[2]{\dfrac{\begin{array}[b]{@{}c@{}}#1\end{array}}{\begin{array}[t]{@{}c@{}}#2\end{array}}}
\providecommand{\syfit}[1]{\sbox0{$\displaystyle #1$}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\providecommand{\syline}[2]{\par\vskip#1em\relax\noindent\syfit{#2}\par}
\providecommand{\sycentred}[2]{\par\vskip#1em\relax\noindent\makebox[\linewidth]{\syfit{#2}}\par}
\providecommand{\sydisplay}[1]{\par\addvspace{\medskipamount}{\parskip=0pt\lineskip=2pt #1}\addvspace{\medskipamount}}
";

pub(crate) fn display(lines: &[Line]) -> String {
    let mut writer =
        LatexWriter { out: String::from("\\sydisplay{%\n"), space: 0.0, breaks: false };
    for Line { math, centred, above } in lines {
        let above = match above {
            Above::Nothing => 0.0,
            Above::Little => 0.15,
            Above::Much if *centred => 1.0,
            Above::Much => 0.5,
        };
        let _ =
            write!(writer.out, "\\{}{{{above}}}", if *centred { "sycentred" } else { "syline" });
        writer.group(math);
        writer.out.push_str("%\n");
    }
    writer.out + "}"
}

pub(crate) fn inline(math: &Math) -> String {
    let mut writer =
        LatexWriter { out: String::from("${}"), space: 0.0, breaks: math.width() > 7.0 };
    writer.items(math);
    writer.out + "$"
}

struct LatexWriter {
    out: String,
    space: f32,
    /// Whether TeX may break the line.
    breaks: bool,
}

impl LatexWriter {
    fn items(&mut self, math: &Math) {
        math.walk(&mut |seen| match seen {
            Seen::Break(width) if self.breaks => {
                self.space += width;
                self.flush();
                self.out.push_str("\\allowbreak{}");
            }
            Seen::Space(width) | Seen::Break(width) => self.space += width,
            Seen::Atom(atom) => {
                self.flush();
                self.atom(atom);
            }
            Seen::Box(math) => {
                self.flush();
                crate::deep(|| self.compound(math));
            }
        });
        self.flush();
    }

    fn group(&mut self, math: &Math) {
        self.out.push('{');
        self.items(math);
        self.out.push('}');
    }

    fn flush(&mut self) {
        match (std::mem::take(&mut self.space) * 18.0).round() as i32 {
            ..=0 => {}
            3 => self.out.push_str("\\,"),
            4 => self.out.push_str("\\:"),
            5 => self.out.push_str("\\;"),
            units => drop(write!(self.out, "\\mkern{units}mu ")),
        }
        // TeX reads a line of limited length.
        if self.out.len() - self.out.rfind('\n').unwrap_or(0) > 400 {
            self.out.push_str("%\n");
        }
    }

    fn atom(&mut self, atom: &Atom) {
        let wordy = atom
            .text
            .chars()
            .any(|c| c.is_alphabetic() && math_character(c).is_none_or(|_| c.is_ascii()));
        let command = match atom.style {
            Style::Name => "syname",
            Style::Roman => "syroman",
            Style::Keyword => "syword",
            Style::Constructor => "syconstructor",
            Style::Terminal if wordy => "syterminal",
            _ => return atom.text.chars().for_each(|c| self.character(c)),
        };
        let _ = write!(self.out, "\\{command}{{{}}}", latex_text(&atom.text));
    }

    fn character(&mut self, c: char) {
        let _ = match math_character(c) {
            _ if c.is_ascii_alphanumeric() => write!(self.out, "{c}"),
            Some(command) => write!(self.out, "{{{command}}}"),
            None => write!(self.out, "\\syroman{{{}}}", latex_text(&c.to_string())),
        };
    }

    fn lines(&mut self, lines: &[Math]) {
        self.out.push('{');
        for (index, line) in lines.iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { "\\\\" });
            self.group(line);
        }
        self.out.push('}');
    }

    fn compound(&mut self, math: &Math) {
        match math.shape() {
            Layout::Script { base, sub, sup } => {
                self.group(base);
                for (sign, script) in [('_', sub), ('^', sup)] {
                    if let Some(script) = script {
                        self.out.push(sign);
                        self.group(script);
                    }
                }
            }
            Layout::Over { label, .. } => {
                self.out.push_str("{\\xrightarrow");
                self.group(label);
                self.out.push('}');
            }
            Layout::Cell(width, body) => {
                let _ = write!(self.out, "\\sycell{{{width:.2}}}");
                self.group(body);
            }
            Layout::Small(body) => {
                self.out.push_str("\\sysmall");
                self.group(body);
            }
            Layout::Overbar(body) => {
                self.out.push_str("{\\syoverbar");
                self.group(body);
                self.out.push('}');
            }
            Layout::Brace(lines) => {
                self.out.push_str("{\\sycases");
                self.lines(lines);
                self.out.push('}');
            }
            Layout::Fence { open, body, close } => {
                let sign = |c: &char| math_character(*c).unwrap_or_default();
                let _ = write!(self.out, "{{\\left{}", sign(open));
                self.group(body);
                let _ = write!(self.out, "\\right{}}}", sign(close));
            }
            Layout::Bar(bar) => {
                let Stacked { above, below } = &**bar;
                self.out.push_str("{\\sybar");
                self.lines(above);
                self.lines(below);
                self.out.push('}');
            }
            _ => self.group(math),
        }
    }
}
