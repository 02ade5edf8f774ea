//! Blocks, `let`, `if`, `match` and `return`.
//!
//! A statement is typeset together with what follows it, so an early return becomes one branch of a conditional
//! and the rest of the block the other.

use std::cell::RefCell;

use proc_macro2::Span;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, ExprIf, Item, Local, Pat, Stmt};

use super::bindings::Binding;
use super::choice::{self, Branch};
use super::collections::arguments;
use super::pattern::{Blanks, Pattern};
use super::placement::{Place, Shown};
use super::read::{ends, last_name};
use super::setter::{Set, Setter, formless};
use super::term::{BINDER, Grouping, IMPLICATION, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::symbol;
use strachey_math::{Equation, Math, Part};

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

impl Next<'_> {
    fn returns(&self) -> bool {
        match self {
            Next::Return => true,
            Next::Operand => false,
            Next::Rest(rest) => rest.next.returns(),
        }
    }
}

pub(super) fn is_bottom(expression: &Expr) -> bool {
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

pub(super) fn dots() -> Term {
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
        let is_copy = !strict && self.locals.iter().any(|local| local.term.math.is(&value.math));
        match &pattern {
            Pattern::Variable(name, None) if is_copy => self.alias(name, value.clone().typed(ty)),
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

    pub(super) fn show_apart(&mut self, place: Place, chunk: Option<Math>, math: Math) {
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
}
