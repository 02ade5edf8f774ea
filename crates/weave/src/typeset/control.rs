//! Blocks, `let`, `if`, `match` and `return`.
//!
//! A statement is typeset together with what follows it, so an early return becomes one branch of a conditional
//! and the rest of the block the other.

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::Span;
use syn::visit::{self, Visit};
use syn::{Arm, BinOp, Expr, ExprIf, ExprMatch, Item, Local, Pat, Stmt};

use super::choice::{self, Branch};
use super::collections::arguments;
use super::pattern::{Blanks, Pattern};
use super::placement::{Place, Shown};
use super::read::{ends, last_name};
use super::setter::{Set, Setter, formless};
use super::term::{BINDER, Grouping, IMPLICATION, PHRASE, Shape, Term};
use super::types::Ty;
use crate::math::symbols::{THICK, WORD, commas, keyword, symbol};
use crate::math::{Equation, Math, Part, row};

/// A subject wider than this is named once, by `case`, rather than in each condition.
const REPEATABLE: f32 = 6.0;

/// What becomes of a value.
pub enum Next<'a> {
    /// It is the result of the function or closure.
    Return,
    /// It is part of a larger expression, which `return` cannot leave unless with ⊥.
    Operand,
    /// It is bound, or dropped, and then more statements follow.
    Rest(Rest<'a>),
}

pub struct Rest<'a> {
    binds: Option<&'a Pat>,
    statements: &'a [Stmt],
    /// How many variables are in scope for the statements.
    scope: usize,
    want: &'a Ty,
    next: &'a Next<'a>,
    /// Where the statements are kept if they are shown apart from what leads to them, and the block they are in.
    apart: Option<(&'a RefCell<Option<Term>>, usize)>,
}

/// A line of a `let`.
#[derive(Clone)]
pub struct Binding {
    pub math: Math,
    /// Whether ⊥ here makes the whole ⊥, so that it cannot be said afterwards by `where`.
    pub strict: bool,
}

impl Next<'_> {
    fn returns(&self) -> bool {
        match self {
            Next::Return => true,
            Next::Operand => false,
            Next::Rest(rest) => rest.next.returns(),
        }
    }
}

impl Binding {
    fn new(pattern: &Term, value: &Term, strict: bool) -> Binding {
        let sign = match strict {
            true => symbol("⇐").marked(&crate::math::Mark::Hint(
                "strict: if this is undefined, so is the whole".into(),
            )),
            false => symbol("="),
        };
        Binding {
            math: row![
                pattern.at(PHRASE),
                Math::space(THICK),
                sign,
                value.math.clone().hung(THICK)
            ],
            strict,
        }
    }

    /// Bindings after a word: on its line if they fit, and otherwise one below the other.
    pub fn listed(word: Math, bindings: &[Binding]) -> Math {
        let lines =
            bindings.iter().flat_map(|binding| [Math::line_end(), binding.math.clone()]).skip(1);
        let stacked = row![&word, Math::space(WORD), Math::row(lines.collect()).aligned(0.0)];
        let flat = row![
            word,
            Math::space(WORD),
            commas(bindings.iter().enumerate().map(|(at, binding)| row![
                Math::space(if at > 0 { WORD } else { 0.0 }),
                &binding.math
            ]))
        ];
        if bindings.len() > 1 && flat.fits(22.0) && !flat.is_tall() {
            flat.or(stacked)
        } else {
            stacked
        }
    }

    fn before(self, body: Term) -> Term {
        let (bindings, body) = match body.shape {
            Shape::Let(more, body) => {
                ([self].into_iter().chain(more.iter().cloned()).collect(), body)
            }
            _ => (Rc::from([self]), Rc::new(body)),
        };
        let head = Binding::listed(keyword("let"), &bindings);
        let tall = head.is_tall() || body.math.is_tall();
        let gap = if tall { Math::line_end() } else { Math::gap(WORD) };
        let math =
            row![head, gap, keyword("in"), Math::space(WORD), body.math.clone().aligned(0.0)]
                .aligned(0.0);
        Term::new(math, BINDER).typed(body.ty.clone()).shaped(Shape::Let(bindings, body))
    }
}

fn is_bottom(expression: &Expr) -> bool {
    matches!(expression, Expr::Macro(call) if call.mac.path.is_ident("bottom"))
}

/// Whether an expression may leave its function with something other than ⊥.
fn escapes(expression: &Expr) -> bool {
    struct Search(bool);
    impl Visit<'_> for Search {
        fn visit_expr_closure(&mut self, _: &syn::ExprClosure) {}
        fn visit_expr_return(&mut self, leave: &syn::ExprReturn) {
            self.0 |= !leave.expr.as_deref().is_some_and(is_bottom);
            visit::visit_expr_return(self, leave);
        }
    }
    let mut search = Search(false);
    search.visit_expr(expression);
    search.0
}

fn is_strict(expression: &Expr) -> bool {
    struct Search(bool);
    impl Visit<'_> for Search {
        fn visit_expr_closure(&mut self, _: &syn::ExprClosure) {}
        fn visit_expr(&mut self, expression: &Expr) {
            self.0 |= matches!(expression, Expr::Try(_) | Expr::Return(_));
            visit::visit_expr(self, expression);
        }
    }
    let mut search = Search(false);
    search.visit_expr(expression);
    search.0
}

fn start(statement: &Stmt) -> Span {
    match statement {
        Stmt::Local(local) => local.let_token.span,
        Stmt::Expr(Expr::Match(choice), _) => choice.match_token.span,
        Stmt::Expr(Expr::If(choice), _) => choice.if_token.span,
        _ => ends(statement).0,
    }
}

pub fn guarded(arm: &Arm) -> (&Pat, Option<&Expr>) {
    match &arm.pat {
        Pat::Guard(guarded) => (&guarded.pat, Some(&guarded.guard)),
        pattern => (pattern, None),
    }
}

/// Whether the arms look at every part of the subject, so that their conditions leave none of it unshown.
fn examines_all(choice: &ExprMatch) -> bool {
    let parts = if let Expr::Tuple(tuple) = &*choice.expr { tuple.elems.len() } else { 1 };
    let examines = |pattern: &Pat, part: usize| match pattern {
        Pat::Tuple(tuple) if parts > 1 => !matches!(tuple.elems.get(part), Some(Pat::Wild(_))),
        _ => !matches!(pattern, Pat::Wild(_)),
    };
    (0..parts).all(|part| choice.arms.iter().any(|arm| examines(guarded(arm).0, part)))
}

fn dots() -> Term {
    Term::atom(symbol("⋯"))
}

impl Setter<'_> {
    /// An expression, and then what `next` does with its value.
    pub(super) fn flow(&mut self, expression: &Expr, want: &Ty, next: &Next) -> Set {
        match expression {
            Expr::Paren(inner) => self.flow(&inner.expr, want, next),
            Expr::Block(block) if block.label.is_none() => {
                self.statements(&block.block.stmts, want, next)
            }
            Expr::Block(_) => formless("a labelled block"),
            Expr::If(choice) => self.nested(|this| this.conditional(choice, want, next)),
            Expr::Match(choice) => self.nested(|this| this.matching(choice, want, next)),
            Expr::Return(leave) => {
                let Some(value) = &leave.expr else { return Ok(Term::tuple(Vec::new())) };
                let value = self.flow(value, &self.result.clone(), &Next::Return)?;
                let fails = matches!(value.shape, Shape::Bottom(_));
                if fails || next.returns() {
                    Ok(value)
                } else {
                    formless("a `return` within an expression")
                }
            }
            _ => {
                let value = self.expression(expression, want)?;
                self.go_on(value, is_strict(expression), next)
            }
        }
    }

    fn go_on(&mut self, value: Term, strict: bool, next: &Next) -> Set {
        let Next::Rest(rest) = next else { return Ok(value) };
        if strict && matches!(value.shape, Shape::Bottom(_)) {
            return Ok(value);
        }
        // The variables of the inner block go out of scope, but their letters stay taken.
        let inner = rest.scope.min(self.locals.len())..self.locals.len();
        let names: Vec<String> = self.locals[inner.clone()]
            .iter_mut()
            .map(|local| std::mem::take(&mut local.name))
            .collect();
        let result = self.nested(|this| {
            let binding = this.binding(rest.binds, &value, strict)?;
            let body = match rest.apart {
                None => this.statements(rest.statements, rest.want, rest.next)?,
                Some((kept, block)) => {
                    let own = std::mem::replace(&mut this.block, block);
                    kept.replace(Some(this.statements(rest.statements, rest.want, rest.next)?));
                    this.block = own;
                    dots()
                }
            };
            Ok(binding.map_or(body.clone(), |binding| binding.before(body)))
        });
        self.locals[inner].iter_mut().zip(names).for_each(|(local, name)| local.name = name);
        result
    }

    /// Binds a pattern to a value. There is no line for it if it only renames or drops what is there already.
    fn binding(
        &mut self,
        pattern: Option<&Pat>,
        value: &Term,
        strict: bool,
    ) -> Set<Option<Binding>> {
        let Some(written) = pattern else {
            let nothing = matches!(&value.shape, Shape::Tuple(parts) if parts.is_empty());
            return Ok((!nothing).then(|| Binding::new(&Term::wildcard(), value, strict)));
        };
        let (pattern, ty) = (Pattern::of(written)?, self.annotated(written).or(&value.ty));
        let copy = |this: &Self| {
            let same = |local: &super::setter::Local| {
                local.term.math.width() == value.math.width()
                    && local.term.math.text() == value.math.text()
            };
            !strict && this.locals.iter().any(same)
        };
        match (&pattern, &value.shape) {
            (Pattern::Variable(name, None), _) if copy(self) => {
                self.alias(name, value.clone().typed(ty))
            }
            _ => {
                let shown = self.pattern(&pattern, &ty, self.manner(Blanks::Kept))?;
                return Ok(Some(Binding::new(&shown, value, strict)));
            }
        }
        Ok(None)
    }

    pub(super) fn statements(&mut self, statements: &[Stmt], want: &Ty, next: &Next) -> Set {
        let Some((first, others)) = statements.split_first() else {
            return self.go_on(Term::tuple(Vec::new()), false, next);
        };
        if self.spread && !matches!(first, Stmt::Item(_)) {
            let place = self.places.of(start(first));
            if place.block != self.block {
                return self.elsewhere(place, statements, want, next);
            }
        }
        self.nested(|this| {
            let rest = |binds| {
                Next::Rest(Rest {
                    binds,
                    statements: others,
                    scope: this.locals.len(),
                    want,
                    next,
                    apart: None,
                })
            };
            match first {
                Stmt::Item(Item::Use(_)) => this.statements(others, want, next),
                Stmt::Item(_) => formless("an item within a function"),
                Stmt::Local(local) => {
                    let rest = rest(Some(&local.pat));
                    this.declaration(local, others, want, next, &rest)
                }
                Stmt::Expr(last, None) if others.is_empty() => this.flow(last, want, next),
                Stmt::Expr(Expr::Call(call), _)
                    if matches!(&*call.func, Expr::Path(f) if f.path.is_ident("assume"))
                        && call.args.len() == 1 =>
                {
                    let assumed = this.operand(&call.args[0])?;
                    let claim = this.statements(others, want, next)?;
                    let claim = if claim.level == BINDER {
                        Term { level: IMPLICATION, ..claim }
                    } else {
                        claim
                    };
                    Ok(Term {
                        level: BINDER,
                        ..Term::operation(assumed, symbol("⟹"), IMPLICATION, Grouping::Right, claim)
                    })
                }
                Stmt::Expr(effect, _) => {
                    let rest = rest(None);
                    this.flow(effect, &Ty::Unknown, &rest)
                }
                Stmt::Macro(call)
                    if matches!(last_name(&call.mac.path).as_str(), "assert" | "debug_assert") =>
                {
                    let holds = this.arguments(arguments(&call.mac)?.iter().take(1), &[])?;
                    let rest = Branch::when(holds, this.statements(others, want, next)?);
                    Ok(choice::of(vec![
                        rest,
                        Branch::when(Vec::new(), Term::bottom("an assertion fails")),
                    ]))
                }
                Stmt::Macro(call) => {
                    let rest = rest(None);
                    let value = this.macro_call(&call.mac, want)?;
                    this.go_on(
                        value,
                        true,
                        if others.is_empty() && call.semi_token.is_none() { next } else { &rest },
                    )
                }
            }
        })
    }

    fn declaration(
        &mut self,
        local: &Local,
        others: &[Stmt],
        want: &Ty,
        next: &Next,
        rest: &Next,
    ) -> Set {
        let Some(init) = &local.init else { return formless("a variable that is assigned later") };
        let ty = self.annotated(&local.pat);
        if let Some((_, otherwise)) = &init.diverge {
            let (subject, otherwise) =
                (self.expression(&init.expr, &ty)?, self.flow(otherwise, want, next)?);
            let conditions = self.test(&subject, &Pattern::of(&local.pat)?)?;
            let matched = Branch::when(conditions, self.statements(others, want, next)?);
            return Ok(choice::of(vec![matched, Branch::when(Vec::new(), otherwise)]));
        }
        if escapes(&init.expr) {
            return self.flow(&init.expr, &ty, rest);
        }
        let value = self.expression(&init.expr, &ty)?;
        self.go_on(value, is_strict(&init.expr), rest)
    }

    /// Statements that begin in another block are shown there, and here by the chunk's name or by dots.
    fn elsewhere(&mut self, place: Place, statements: &[Stmt], want: &Ty, next: &Next) -> Set {
        let (name, here) = (self.places.chunk_name(place.block), self.block);
        let is_here = |statement: &Stmt| self.places.of(start(statement)).block == here;
        let (there, after) =
            statements.split_at(statements.iter().position(is_here).unwrap_or(statements.len()));
        let kept = RefCell::new(None);
        let rest = Next::Rest(Rest {
            binds: None,
            statements: after,
            scope: usize::MAX,
            want,
            next,
            apart: Some((&kept, here)),
        });
        self.block = place.block;
        let shown = self.statements(there, want, if after.is_empty() { next } else { &rest });
        self.block = here;
        let shown = shown?;
        self.show_apart(place, name.clone(), choice::displayed(&shown));
        let name = name.unwrap_or_else(|| dots().math);
        Ok(match kept.into_inner() {
            Some(rest) => Binding { math: name, strict: true }.before(rest),
            None => Term::atom(name).typed(shown.ty),
        })
    }

    fn show_apart(&mut self, place: Place, chunk: Option<Math>, math: Math) {
        let equation = match chunk {
            Some(name) => Equation::new(name, "≡", math),
            None => Equation::new(Math::default(), "⋯", math),
        };
        self.show(place, Shown::Part(Part::Equations(vec![equation])));
    }

    /// The parts of a condition, whose `let`s bind variables for what follows.
    pub(super) fn condition(&mut self, condition: &Expr) -> Set<Vec<Term>> {
        match condition {
            Expr::Binary(both) if matches!(both.op, BinOp::And(_)) => self.deeper(|this| {
                Ok([this.condition(&both.left)?, this.condition(&both.right)?].concat())
            }),
            Expr::Let(test) => {
                let subject = self.operand(&test.expr)?;
                self.test(&subject, &Pattern::of(&test.pat)?)
            }
            _ => Ok(vec![self.expression(condition, &Ty::Bool)?]),
        }
    }

    fn conditional(&mut self, choice: &ExprIf, want: &Ty, next: &Next) -> Set {
        let first = self.nested(|this| {
            let conditions = this.condition(&choice.cond)?;
            let conditions =
                if conditions.is_empty() { vec![Term::truth(true)] } else { conditions };
            Ok(Branch::when(conditions, this.statements(&choice.then_branch.stmts, want, next)?))
        })?;
        let otherwise = match &choice.else_branch {
            Some((_, otherwise)) => self.flow(otherwise, want, next)?,
            None => self.statements(&[], want, next)?,
        };
        Ok(choice::of(vec![first, Branch::when(Vec::new(), otherwise)]))
    }

    fn matching(&mut self, choice: &ExprMatch, want: &Ty, next: &Next) -> Set {
        let subject = self.operand(&choice.expr)?;
        let widest = match &subject.shape {
            Shape::Tuple(parts) => parts.iter().map(|part| part.math.width()).fold(0.0, f32::max),
            _ => subject.math.width(),
        };
        // A last arm that binds nothing is "otherwise", since the arms cover all cases.
        let last = choice.arms.last().map(guarded).filter(|(_, guard)| guard.is_none());
        let otherwise = last
            .is_some_and(|(pattern, _)| Pattern::of(pattern).is_ok_and(|pattern| !pattern.binds()));
        let by_conditions =
            (widest <= REPEATABLE || choice.arms.len() == 2 && otherwise) && examines_all(choice);
        let (here, mut shown) = (self.block, Vec::new());
        for (at, arm) in choice.arms.iter().enumerate() {
            let place = self.spread.then(|| self.places.of(arm.fat_arrow_token.spans[0]));
            self.block = place.map_or(here, |place| place.block);
            let branch = self.nested(|this| {
                let (pattern, guard) = guarded(arm);
                let pattern = Pattern::of(pattern)?;
                let before = this.conditions.len();
                let (head, mut conditions) = if !by_conditions {
                    (
                        this.pattern(&pattern, &subject.ty, this.manner(Blanks::Kept))?,
                        this.conditions.split_off(before),
                    )
                } else if otherwise
                    && at + 1 == choice.arms.len()
                    && (at == 1 || widest > REPEATABLE || is_bottom(&arm.body))
                    && at > 0
                {
                    (Term::wildcard(), Vec::new())
                } else {
                    (Term::wildcard(), this.test(&subject, &pattern)?)
                };
                conditions.extend(
                    guard.map(|guard| this.condition(guard)).transpose()?.into_iter().flatten(),
                );
                Ok((head, Branch::when(conditions, this.flow(&arm.body, want, next)?)))
            });
            self.block = here;
            shown.push((place.filter(|place| place.block != here), branch?));
        }
        let whole = |arms: Vec<(Term, Branch)>| {
            if by_conditions {
                return choice::of(arms.into_iter().map(|(_, branch)| branch).collect());
            }
            let arm = |(head, branch): (Term, Branch)| match branch.condition {
                Some(condition) => {
                    (row![head.math, Math::fill(0.6), Branch::said(Some(&condition))], branch.value)
                }
                None => (head.math, branch.value),
            };
            choice::case_of(&subject, arms.into_iter().map(arm).collect())
        };
        let mut own = Vec::new();
        for run in
            shown.chunk_by(|a, b| a.0.map(|place| place.block) == b.0.map(|place| place.block))
        {
            let arms = run.iter().map(|(_, arm)| arm.clone());
            let Some(place) = run[0].0 else {
                own.extend(arms);
                continue;
            };
            let name = self.places.chunk_name(place.block);
            let part = whole(arms.collect());
            let always = by_conditions && run.len() == 1 && run[0].1.1.condition.is_none();
            let math = if always {
                row![part.math, Math::fill(1.0), Branch::said(None)]
            } else {
                choice::displayed(&part)
            };
            self.show_apart(place, name.clone(), math);
            let continued = own
                .last()
                .is_some_and(|(_, branch): &(Term, Branch)| branch.value.math.text() == "⋯");
            if name.is_some() || !continued {
                let condition = by_conditions.then(dots);
                own.push((dots(), Branch { condition, value: name.map_or_else(dots, Term::atom) }));
            }
        }
        Ok(if own.is_empty() { Term::bottom("there is no case") } else { whole(own) })
    }
}
