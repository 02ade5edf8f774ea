//! The second pass: infers the types within each item, and builds its expressions.

mod calls;
mod control;
mod expression;
mod functions;
mod macros;
mod methods;
mod patterns;
mod rules;
mod sequences;
mod subsets;

use proc_macro2::Span;
use strachey_chapters::Chapter;

use crate::declare::Resolver;
use crate::expr::{Exit, Expr, Node, Variable};
use crate::item::{Body, Item, Local, Lowered};
use crate::names::{Import, Vantage};
use crate::program::{Generic, Id, Program};
use crate::read::{self, Unit, What};
use crate::refusal::{Attempt, Refusal, SIZE, formless, unsure};
use crate::site::{Site, SiteFinder};
use crate::types::{Head, Type};
use crate::unify::Unifier;

/// How deep expressions and statements may nest.
const DEPTH: usize = 200;
impl Program {
    /// Lowers a chapter, which was the one at `index` when the program was read.
    pub fn lower(&self, index: usize, chapter: &Chapter) -> Lowered {
        crate::with_stack(|| {
            let parsed = read::parse(chapter, true);
            let mut references: Vec<usize> =
                chapter.chunks.iter().flat_map(|chunk| &chunk.uses).map(|own| own.line).collect();
            references.sort_unstable();
            let item = |unit: &Unit| {
                let sites = SiteFinder { chapter, base: unit.around.base };
                let (start, end) =
                    (sites.at(unit.range.start), sites.at(unit.range.end.saturating_sub(1)));
                let chunked = references
                    .get(references.partition_point(|line| *line < start.line as usize))
                    .is_some_and(|line| *line <= end.line as usize);
                let spread = start.block != end.block || chunked;
                let is_typeset =
                    |block: &strachey_chapters::Block| !block.flags.hidden && !block.flags.code;
                let is_mistake = matches!(unit.what, What::Mistake(_));
                if !spread
                    && !is_mistake
                    && !chapter.blocks.get(start.block).is_some_and(is_typeset)
                {
                    return None;
                }
                let path = &parsed.modules[unit.around.module].0;
                let module = (path.iter())
                    .try_fold(self.chapters.get(index)?.0, |module, name| {
                        self.names.child(module, name)
                    })?;
                let declares = self.declared_in(index, unit);
                let mut lowerer =
                    Lowerer::new(self, module, unit, sites, declares.first().copied());
                (lowerer.spread, lowerer.start, lowerer.end) = (spread, start, end);
                let body = (lowerer.body(&declares))
                    .unwrap_or_else(|refusal| Body::Refused(refusal.within(start, end)));
                Some(Item { declares, start, end, body })
            };
            let (tangled, length) = (&chapter.tangled, chapter.tangled.text().len());
            let lines = |bytes: &std::ops::Range<usize>| {
                let end = tangled.position(bytes.end).line + usize::from(bytes.end == length);
                tangled.position(bytes.start).line..end
            };
            Lowered {
                items: parsed.units.iter().filter_map(item).collect(),
                unread: parsed.unread.iter().map(lines).collect(),
            }
        })
    }

    fn declared_in(&self, chapter: usize, unit: &Unit) -> Vec<Id> {
        // The declarations of a unit are in no order among themselves, but all lie within it.
        let range = self.range(chapter);
        let all = &self.declarations[range.clone()];
        let before = |offset: usize| range.start + all.partition_point(|own| own.offset < offset);
        (before(unit.range.start)..before(unit.range.end)).map(Id::new).collect()
    }
}

impl Refusal {
    fn within(self, start: Site, end: Site) -> Refusal {
        Refusal { start, end, line: if self.line == 0 { start.line } else { self.line }, ..self }
    }
}

/// Refuses Rust with a `#[cfg(…)]`, since nothing here knows whether that is compiled.
fn unconditional(text: &str) -> Attempt<()> {
    let is_attribute = |(at, _): (usize, &str)| {
        text[..at].trim_end().ends_with(['[', ',']) && text[at + 3..].trim_start().starts_with('(')
    };
    if text.match_indices("cfg").any(is_attribute) { conditional() } else { Ok(()) }
}

fn conditional() -> Attempt<()> {
    let advice = "choose by a parameter or a constant, or mark the block `code`";
    unsure("`cfg` may leave it out of the program".to_owned(), advice)
}

/// The state of lowering one item.
struct Lowerer<'a> {
    program: &'a Program,
    module: usize,
    unit: &'a Unit,
    sites: SiteFinder<'a>,
    /// The item's first declaration, and the type parameters of that.
    own: Option<Id>,
    generics: &'a [Generic],
    /// Whether the item has parts in several blocks.
    spread: bool,
    start: Site,
    end: Site,
    /// The `use` lines of the blocks that are open.
    imports: Vec<Import>,
    // What follows is of the clause or rule in hand.
    unifier: Unifier<'a>,
    locals: Vec<Local>,
    in_scope: Vec<Variable>,
    /// The indices of sequences, which no expression can name.
    indices: Vec<Variable>,
    /// The innermost function or closure, and the type of its result. A rule has no such type.
    exit: (Exit, Option<Type>),
    exits: u32,
    depth: usize,
    size: usize,
}

impl<'a> Lowerer<'a> {
    fn new(
        program: &'a Program,
        module: usize,
        unit: &'a Unit,
        sites: SiteFinder<'a>,
        own: Option<Id>,
    ) -> Self {
        Lowerer {
            program,
            module,
            unit,
            sites,
            own,
            generics: own.map_or(&[], |id| &program[id].generics),
            spread: false,
            start: Site::default(),
            end: Site::default(),
            imports: Vec::new(),
            unifier: Unifier::new(program),
            locals: Vec::new(),
            in_scope: Vec::new(),
            indices: Vec::new(),
            exit: (Exit::OUTERMOST, None),
            exits: 0,
            depth: 0,
            size: 0,
        }
    }

    fn body(&mut self, declares: &[Id]) -> Attempt<Body> {
        let what = &self.unit.what;
        match what {
            What::Other(name, what) => return Ok(Body::Other(name.clone(), what)),
            What::Mistake(mistake) => {
                let span = Some(mistake.span()).filter(|span| !span.byte_range().is_empty());
                let site = span.map_or(self.start, |span| self.sites.of(span));
                return Ok(Body::Mistake(site.line, mistake.to_string()));
            }
            _ if self.unit.around.conditional => conditional()?,
            What::Function(..) => {}
            _ => unconditional(self.text())?,
        }
        let own = self.own.ok_or_else(|| Refusal {
            reason: "Rust that does not parse".into(),
            ..Refusal::default()
        });
        Ok(match what {
            What::Function(function, has_body) => {
                Body::Function(self.function(own?, function, *has_body)?)
            }
            What::Property(property) => Body::Property(self.property(own?, property)?),
            What::Constant(_, ty, value) => {
                Body::Constant(value.as_deref().map(|value| self.constant(ty, value)).transpose()?)
            }
            What::Rules(rules) => Body::Rules(self.rules(declares, rules)),
            What::Subsets(all) => Body::Subsets(self.subsets(declares, all)),
            What::Impl(of) => Body::Implementation(
                self.resolver().ty(&Head::Foreign("Self".into()).into()),
                self.resolver().ty(of),
            ),
            What::Carrier(name, ty) => {
                Body::Carrier(name.to_string(), ty.as_ref().map(|ty| self.resolver().ty(ty)))
            }
            _ => own.map(|_| Body::Declared)?,
        })
    }

    fn text(&self) -> &'a str {
        self.sites.chapter.tangled.text().get(self.unit.range.clone()).unwrap_or("")
    }

    /// Starts on a new clause or rule.
    fn begin(&mut self, result: Option<Type>) {
        self.unifier = Unifier::new(self.program);
        self.locals.clear();
        self.in_scope.clear();
        self.indices.clear();
        (self.exit, self.exits, self.depth, self.size) = ((Exit::OUTERMOST, result), 0, 0, 0);
    }

    fn scope(&self) -> Vantage<'_> {
        Vantage { module: self.module, imports: &self.imports }
    }

    fn resolver(&self) -> Resolver<'_> {
        Resolver::new(
            &self.program.names,
            self.scope(),
            self.unit.around.within.as_deref(),
            self.generics,
        )
    }

    /// A type that is written within the item, with a new unknown for each `_`.
    fn annotation(&mut self, written: &Type) -> Type {
        let ty = self.resolver().ty(written);
        self.unifier.instance(&ty, &mut |_, _| None)
    }

    /// Runs `work` one level deeper, unless that is too deep to show.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        self.size += 1;
        if self.depth == DEPTH || self.size > SIZE || self.unifier.is_spent() {
            return formless("its size");
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// The same, and then forgets the names that it brought into scope.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        let (variables, imports) = (self.in_scope.len(), self.imports.len());
        let result = self.deeper(work);
        self.in_scope.truncate(variables);
        self.imports.truncate(imports);
        result
    }

    /// Gives a refusal the line of a token, unless it has that of one further in.
    fn at<T>(&self, span: impl FnOnce() -> Span, attempt: Attempt<T>) -> Attempt<T> {
        attempt.map_err(|refusal| match refusal.line {
            0 if refusal.advice.is_some() => {
                Refusal { line: self.sites.of(span()).line, ..refusal }
            }
            _ => refusal,
        })
    }

    fn bind(&mut self, name: String, ty: &Type) -> Variable {
        self.locals.push(Local { name, ty: ty.clone(), item_of: None });
        *self.in_scope.push_mut(Variable(self.locals.len() - 1))
    }

    /// The innermost variable of a name, among those from the `since`th in scope on.
    fn local(&self, name: &str, since: usize) -> Option<Variable> {
        self.in_scope[since..].iter().rev().copied().find(|own| self.locals[own.0].name == name)
    }

    fn variable(&self, variable: Variable) -> Expr {
        Node::Variable(variable).of(self.locals[variable.0].ty.clone())
    }

    fn new_exit(&mut self) -> Exit {
        self.exits += 1;
        Exit(self.exits)
    }
}
