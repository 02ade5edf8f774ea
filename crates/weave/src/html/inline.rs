//! Writes what stands within a line: mathematics, links, references, phrases and citations.

use strachey_chapters::Diagnostic;

use super::Escaped;
use super::mathml::for_browsers;
use super::writer::Writer;
use crate::math::{self, Formula, NoLinks, Target};
use crate::prose::{self, Citation, Hyperlink, QuotedPhrase, TexMath};
use crate::resolve::{Destination, work_id};
use crate::{put, url};

/// How many symbols are sure to fit on a line of a phone. A longer run gets a box that can scroll.
const FITS: usize = 22;

/// Where the book keeps its copy of a file that lies beside the chapters.
pub fn copy_path(path: &str) -> String {
    format!("files/{path}")
}

impl Writer<'_> {
    pub fn code(&mut self, code: &str) {
        self.out.push_str("<code>");
        self.text(code);
        self.out.push_str("</code>");
    }

    pub fn math(&mut self, math: &TexMath) {
        let Some(mathml) = &math.mathml else { return self.text(&math.typed) };
        self.searchable(&math.text());
        if math.display {
            let open = "<span class=\"display\"><math class=\"tex\" display=\"block\">";
            return put!(self.out, "{open}{}</math></span>", for_browsers(mathml));
        }
        for (index, (piece, length)) in math.pieces().into_iter().enumerate() {
            self.out.push_str(if index > 0 { "<wbr>" } else { "" });
            let (open, close) =
                if length > FITS { ("<span class=\"long\">", "</span>") } else { ("", "") };
            put!(self.out, "{open}<math class=\"tex\">{}</math>{close}", for_browsers(piece));
        }
    }

    /// A formula in running text, with no links of its own.
    pub fn symbol(&mut self, formula: &Formula) {
        self.searchable(&formula.text());
        self.out += &formula.inline_mathml(&NoLinks);
    }

    /// The URL of a link and the number that follows its text, unless it is dead.
    fn url(&mut self, link: &Hyperlink) -> Option<(String, String)> {
        let destination =
            self.scope.destination(link).map_err(|fault| self.diagnostics.push(fault));
        Some(match destination.ok()? {
            Destination::Outside(url) => (url, String::new()),
            Destination::Contents => {
                (format!("{}{}", self.root, self.scope.edition.outline.own.contents), String::new())
            }
            Destination::Chapter(chapter, anchor) => {
                let href = self.href(chapter, &self.scope.id_of(chapter, anchor));
                (href, self.scope.number_after(link, chapter, anchor))
            }
            Destination::File(path, bytes) => {
                let href = format!("{}{}", self.root, url::encode(&copy_path(&path)));
                self.files.push((path, bytes));
                (href, String::new())
            }
        })
    }

    /// Writes a link around some content, unless this is within one already.
    fn linked(&mut self, class: &str, href: &str, title: &str, content: impl FnOnce(&mut Self)) {
        if self.inert || self.in_link {
            return content(self);
        }
        put!(self.out, "<a href=\"{}\"", Escaped(href));
        for (key, value) in [("class", class), ("title", title)] {
            if !value.is_empty() {
                put!(self.out, " {key}=\"{}\"", Escaped(value));
            }
        }
        self.out.push('>');
        self.in_link = true;
        content(self);
        self.in_link = false;
        self.out.push_str("</a>");
    }

    pub fn link(&mut self, link: &Hyperlink) {
        let Some((href, number)) = self.url(link) else { return self.nodes(&link.content) };
        self.linked("", &href, &link.title, |this| {
            this.nodes(&link.content);
            this.text(&number);
        });
    }

    pub fn image(&mut self, link: &Hyperlink) {
        let description = prose::plain(&link.content);
        let Some((href, _)) = self.url(link).filter(|_| !self.inert) else {
            return self.text(&description);
        };
        if url::scheme(&href).is_some_and(|scheme| scheme != "data") {
            let warning = Diagnostic::warning(
                "a book loads nothing from the network, so this picture is only linked to",
            );
            let warning = warning.at(&self.scope.chapter.source, link.range.clone());
            self.diagnostics.push(warning.hint("put a copy of it beside the chapter"));
            let words = if description.is_empty() { "picture" } else { &description };
            return self.linked("", &href, &link.title, |this| this.text(words));
        }
        put!(self.out, "<img src=\"{}\" alt=\"{}\"", Escaped(&href), Escaped(&description));
        for (key, value) in
            [("title", &link.title), ("width", &link.width.clone().unwrap_or_default())]
        {
            if !value.is_empty() {
                put!(self.out, " {key}=\"{}\"", Escaped(value));
            }
        }
        self.out.push('>');
    }

    pub fn reference(&mut self, link: &Hyperlink) {
        let id = match self.scope.referent(link) {
            Ok(id) => id,
            Err(fault) => {
                self.diagnostics.push(fault);
                self.text("[");
                if !link.content.is_empty() {
                    self.nodes(&link.content);
                    self.text("][");
                }
                self.code(&link.target);
                return self.text("]");
            }
        };
        let definition = self.scope.edition.definition(id);
        let target = math::Links::link(self, Target::Definition(id));
        let (href, title) = target.map(|link| (link.href, link.title)).unwrap_or_default();
        self.linked("reference", &href, &title, |this| {
            if !link.content.is_empty() {
                return this.nodes(&link.content);
            }
            this.out.push_str("<span class=\"as-maths\">");
            this.symbol(&definition.symbol);
            put!(this.out, "</span><code class=\"as-rust\">{}</code>", Escaped(&definition.name));
        });
    }

    pub fn phrase(&mut self, phrase: &QuotedPhrase) {
        match self.scope.tokens(phrase).map_err(|fault| self.diagnostics.push(fault)) {
            Ok(Some(tokens)) => self.symbol(&Formula::phrase(tokens)),
            _ => {
                self.code(&phrase.text);
                if !self.scope.may_be_language(&phrase.language) {
                    self.text(&format!("{{{}}}", phrase.language));
                }
            }
        }
    }

    pub fn citation(&mut self, citation: &Citation) {
        let cited = match self.scope.cited(citation) {
            Ok(cited) => cited,
            Err(fault) => {
                self.diagnostics.push(fault);
                return self.text(self.scope.typed(&citation.range));
            }
        };
        for (index, (key, words)) in cited.into_iter().enumerate() {
            self.text(if index == 0 { "(" } else { "; " });
            let href = format!(
                "{}{}{}",
                self.root,
                self.scope.edition.outline.own.bibliography,
                url::fragment(&work_id(key))
            );
            let title = &self.scope.edition.config.bibliography[key].title;
            self.linked("citation", &href, title, |this| this.text(&words));
        }
        self.text(")");
    }
}
