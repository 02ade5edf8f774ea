//! Typesets a chapter's items, and gives each block the parts that stand in it.

use rustc_hash::FxHashMap;
use strachey_calculus::{
    Alternative, Body, Head, Id, Item, Kind, Lowered, Meaning, Refusal, Role, Site, Uses,
};
use strachey_chapters::{Chapter, Severity};
use strachey_math::symbols::{WORD, keyword, roman, symbol, words};
use strachey_math::{DefinitionId, Equation, Formula, Math, Part, Production, row};

use crate::assembly::assemble;
use crate::setter::{Placed, Setter, Showing};
use crate::signs::Signs;
use crate::stock::{Stock, link};
use crate::{Block, Definition, Fallback, Problem, Remark, functions, rules, subsets};

/// The mathematics of one chapter.
#[derive(Default)]
pub struct Galley {
    pub blocks: Vec<(u32, Block)>,
    pub fallbacks: Vec<Fallback>,
    pub problems: Vec<Problem>,
    pub remarks: Vec<Remark>,
    pub alone: Vec<(DefinitionId, Formula)>,
}

pub struct Placer<'a> {
    pub signs: &'a Signs<'a>,
    pub definitions: &'a [Definition],
    index: usize,
    pub chapter: &'a Chapter,
    sheet: Galley,
    /// The parts of the item in hand.
    pub parts: Vec<Placed>,
    /// What stands in each block.
    pub blocks: Vec<Vec<Placed>>,
    /// For each block of a chunk, the first item that uses it, with what it means there.
    pub users: FxHashMap<usize, Vec<(&'a Item, Vec<String>)>>,
}

fn is_typeset(block: &strachey_chapters::Block) -> bool {
    block.is_compiled() && !block.flags.hidden && !block.flags.code
}

pub fn typeset(
    stock: &Stock,
    definitions: &[Definition],
    index: usize,
    chapter: &Chapter,
    lowered: Lowered,
) -> Galley {
    let mut uses = Uses::default();
    lowered.items.iter().for_each(|item| uses.add_item(item));
    let signs = &Signs::new(stock, index, uses);
    let (sheet, parts, users) = Default::default();
    let blocks = chapter.blocks.iter().map(|_| Vec::new()).collect();
    let mut placer = Placer { signs, definitions, index, chapter, sheet, parts, blocks, users };
    for item in &lowered.items {
        placer.item(item);
        placer.mark_hidden_parts(item);
        placer.share_out(item);
    }
    placer.name_chunks();
    placer.assemble(&lowered)
}

impl<'a> Placer<'a> {
    fn show(&mut self, site: Site, of: Option<Id>, part: Part) {
        self.parts.push(Placed { site, of: of.map(link), shown: Showing::Part(part) });
    }

    fn item(&mut self, item: &Item) {
        let (signs, chapter, start) = (self.signs, self.chapter, item.start);
        let own = item.declares.first().copied();
        let line =
            |left: Math, sign, right: Math| Part::Equations(vec![Equation::new(left, sign, right)]);
        let apart = match (&item.body, own) {
            (Body::Declared, Some(id)) => return self.declared(id, start),
            (Body::Function(clauses), Some(id))
                if let Some(function) = signs.program.function(id) =>
            {
                self.show(start, own, Part::Line(signs.signature(id, function)));
                let mut parts = Vec::new();
                for (at, clause) in clauses.iter().enumerate() {
                    match clause {
                        Ok(clause) => {
                            parts.extend(functions::equations(signs, chapter, id, clause, at == 0))
                        }
                        Err(refusal) => self.fall_back(own, refusal),
                    }
                }
                parts
            }
            (Body::Constant(Some(clause)), Some(id)) => {
                let mut setter = Setter::of_clause(signs, chapter, id, clause);
                self.show(start, own, line(signs.name(id), "=", setter.expr(&clause.body).math));
                setter.apart
            }
            (Body::Constant(None), Some(id))
                if let Meaning::Constant(ty) = &signs.program[id].meaning =>
            {
                vec![(start, line(signs.name(id), ":", signs.domain(ty).math))]
            }
            (Body::Property(proposition), Some(id))
                if let Meaning::Property(title, _) = &signs.program[id].meaning =>
            {
                let mut setter = Setter::of_proposition(signs, chapter, id, proposition);
                let Some(statement) = setter.proposition(id, proposition) else {
                    let (reason, line) = ("an unknown relation".to_owned(), start.line);
                    let refusal = Refusal { reason, advice: None, line, start, end: item.end };
                    return self.fall_back(own, &refusal);
                };
                let shown = Showing::Proposition(title.clone(), proposition.refuted, statement);
                self.parts.push(Placed { site: start, of: Some(link(id)), shown });
                setter.apart
            }
            (Body::Rules(all), _) => return self.rules(item, all),
            (Body::Subsets(all), _) => {
                return all.iter().for_each(|(id, alternatives)| match alternatives {
                    Ok(alternatives) => self.subset(*id, alternatives),
                    Err(refusal) => self.fall_back(Some(*id), refusal),
                });
            }
            (Body::Implementation(ty, of), _) => {
                vec![(
                    start,
                    Part::Line(words([
                        signs.domain(ty).math,
                        keyword("implements"),
                        signs.domain(of).math,
                    ])),
                )]
            }
            (Body::Carrier(name, ty), _) => {
                let name = signs.domain(&Head::Carrier(name.as_str().into()).into()).math;
                let (sign, right) =
                    ty.as_ref().map_or((":", roman("a domain")), |ty| ("=", signs.domain(ty).math));
                vec![(start, line(name, sign, right))]
            }
            (Body::Refused(refusal), _) => return self.fall_back(own, refusal),
            (Body::Other(name, what), _) => {
                self.leave_as_rust(name, what, false, (start, item.end));
                return;
            }
            (Body::Mistake(line, message), _) => {
                self.sheet.problems.push(Problem {
                    chapter: self.index,
                    line: *line,
                    message: message.clone(),
                });
                let reason = "a mistake in its declaration".to_owned();
                return self.fall_back(
                    None,
                    &Refusal { reason, advice: None, line: *line, start, end: item.end },
                );
            }
            _ => Vec::new(),
        };
        apart.into_iter().for_each(|(site, part)| self.show(site, own, part));
    }

    /// A trait's head, or a type with each alternative in the block where it stands and dots for the others.
    fn declared(&mut self, id: Id, start: Site) {
        if let Meaning::Trait(extended) = &self.signs.program[id].meaning {
            return self.show(start, Some(id), Part::Line(self.signs.trait_line(id, extended)));
        }
        let (production, all) = self.signs.production(id);
        let runs: Vec<_> = all.chunk_by(|a, b| a.0.block == b.0.block).collect();
        for (at, run) in runs.iter().enumerate() {
            let (before, after) =
                ((at > 0).then(|| symbol("⋯")), (at + 1 < runs.len()).then(|| symbol("⋯")));
            let alternatives = before
                .into_iter()
                .chain(run.iter().map(|(_, math)| math.clone()))
                .chain(after)
                .collect();
            let site = if at == 0 && run[0].0.block == start.block { start } else { run[0].0 };
            self.show(
                site,
                Some(id),
                Part::Grammar(vec![Production { alternatives, ..production.clone() }]),
            );
        }
    }

    fn subset(&mut self, id: Id, all: &[Alternative]) {
        let (site, production) = (self.signs.program[id].site, self.signs.production(id).0);
        let alternatives = all
            .iter()
            .map(|own| subsets::alternative(self.signs, self.chapter, site, own))
            .collect();
        self.show(site, Some(id), Part::Grammar(vec![Production { alternatives, ..production }]));
    }

    fn rules(&mut self, item: &Item, all: &[(Id, Result<strachey_calculus::Rule, Refusal>)]) {
        let (signs, program) = (self.signs, self.signs.program);
        for (id, relation) in
            item.declares.iter().filter_map(|id| Some((*id, program.relation(*id)?)))
        {
            self.show(program[id].site, Some(id), Part::Line(signs.relation_line(id, relation)));
        }
        for (id, rule) in all {
            let number = self.definitions[id.index()].number.as_deref();
            match rule
                .as_ref()
                .map(|rule| (rule.site, rules::rule(signs, self.chapter, *id, number, rule)))
            {
                Ok((site, shown)) => self.show(site, Some(*id), Part::Rules(Vec::from_iter(shown))),
                Err(refusal) => self.fall_back(Some(*id), refusal),
            }
        }
    }

    /// Shows a definition or a clause of it as Rust, and says why, once for each definition.
    fn fall_back(&mut self, of: Option<Id>, refusal: &Refusal) {
        let program = self.signs.program;
        let name = of.map_or("a declaration", |id| &program[id].name);
        let semantic = of.is_none_or(|id| match program[id].kind {
            Kind::Function => program.function(id).is_some_and(|own| own.role != Role::Plain),
            kind => matches!(kind, Kind::Relation | Kind::Rule | Kind::Property | Kind::Subset),
        });
        let is_told = self
            .parts
            .iter()
            .any(|own| matches!(own.shown, Showing::Rust(_)) && own.of == of.map(link));
        let first = self.parts.len();
        let is_counted =
            self.leave_as_rust(name, &refusal.reason, semantic, (refusal.start, refusal.end));
        self.parts[first..].iter_mut().for_each(|own| own.of = of.map(link));
        if is_counted && is_told {
            self.sheet.fallbacks.pop();
        } else if is_counted {
            self.sheet.remarks.push(Remark {
                chapter: self.index,
                line: refusal.line,
                severity: if refusal.advice.is_some() { Severity::Warning } else { Severity::Note },
                message: format!("`{name}` falls back to Rust: {}", refusal.reason),
                advice: refusal.advice.clone(),
            });
        }
    }

    /// Shows Rust in each block that it takes up. It is a fallback, and the answer is true, if one of those is typeset.
    fn leave_as_rust(
        &mut self,
        name: &str,
        reason: &str,
        semantic: bool,
        (start, end): (Site, Site),
    ) -> bool {
        let Some(first) = self.chapter.blocks.get(start.block) else { return false };
        let blocks = self
            .chapter
            .blocks
            .iter()
            .enumerate()
            .take(end.block.max(start.block) + 1)
            .skip(start.block);
        let mut is_seen = false;
        for (block, text) in
            blocks.filter(|(_, own)| own.is_compiled() && own.flags.chunk == first.flags.chunk)
        {
            let (line, last) = (start.line.max(text.line as u32 + 1), text.last_line() as u32 - 1);
            let to = if end.line < start.line { last } else { end.line.min(last) };
            if line <= to {
                is_seen |= is_typeset(text);
                self.parts.push(Placed {
                    site: Site { block, line },
                    of: None,
                    shown: Showing::Rust(to),
                });
            }
        }
        let (name, reason) = (name.to_owned(), reason.to_owned());
        self.sheet.fallbacks.extend(is_seen.then_some(Fallback {
            chapter: self.index,
            line: start.line,
            name,
            reason,
            semantic,
        }));
        is_seen
    }

    /// Leaves a mark where a definition that is shown has clauses, rules or steps in a hidden block.
    fn mark_hidden_parts(&mut self, item: &Item) {
        let (blocks, program) = (&self.chapter.blocks, self.signs.program);
        let is_hidden = |site: Site| blocks.get(site.block).is_some_and(|own| own.flags.hidden);
        // A rule belongs to its relation.
        let whole = |part: &Placed| {
            let id = Id::new(part.of?.index());
            Some(if program[id].kind == Kind::Rule { program[id].parent? } else { id })
        };
        let is_told =
            |part: &Placed| !matches!(part.shown, Showing::Part(Part::Line(_) | Part::Grammar(_)));
        let mut marks: Vec<(Site, Option<Id>)> = Vec::new();
        for hidden in self.parts.iter().filter(|own| is_hidden(own.site) && is_told(own)) {
            let shown =
                self.parts.iter().filter(|own| !is_hidden(own.site) && whole(own) == whole(hidden));
            let nearest = shown.min_by_key(|own| {
                (own.site.line > hidden.site.line, own.site.line.abs_diff(hidden.site.line))
            });
            let Some(Placed { site, .. }) = nearest else { continue };
            // It stands after the part that it follows, or else first in its block.
            let line = if site.line > hidden.site.line {
                blocks[site.block].line as u32
            } else {
                site.line + 1
            };
            let mark = (Site { line, ..*site }, whole(hidden));
            marks.extend((!marks.contains(&mark)).then_some(mark));
        }
        let what = if matches!(item.body, Body::Rules(_)) {
            "(rules that are not shown)"
        } else {
            "(a part that is not shown)"
        };
        for (site, of) in marks {
            self.show(
                site,
                of,
                Part::Line(row![symbol("⋯"), Math::space(WORD), roman(what).small()]),
            );
        }
    }

    fn assemble(mut self, lowered: &Lowered) -> Galley {
        let own = self.signs.program.of_chapter(self.index);
        let mut defines: Vec<(u32, DefinitionId)> =
            own.map(|id| (self.definitions[id.index()].block, link(id))).collect();
        defines.sort_unstable();
        for (block, parts) in
            self.chapter.blocks.iter().zip(self.blocks).filter(|(block, _)| is_typeset(block))
        {
            let (line, is_chunk) = (block.line as u32, block.flags.chunk.is_some());
            if parts.is_empty() && (is_chunk || self.chapter.tangled.text().is_empty()) {
                continue;
            }
            if !is_chunk && lowered.unread.iter().any(|lines| lines.contains(&(block.line + 1))) {
                let (name, reason) =
                    ("a block".to_owned(), "Rust that is not a whole item".to_owned());
                self.sheet.fallbacks.push(Fallback {
                    chapter: self.index,
                    line: line + 1,
                    name,
                    reason,
                    semantic: false,
                });
                continue;
            }
            let here = &defines[defines.partition_point(|own| own.0 < line)
                ..defines.partition_point(|own| own.0 <= line)];
            let block = assemble(
                self.definitions,
                parts,
                here.iter().map(|(_, id)| *id).collect(),
                &mut self.sheet.alone,
            );
            self.sheet.blocks.push((line, block));
        }
        self.sheet
    }
}
