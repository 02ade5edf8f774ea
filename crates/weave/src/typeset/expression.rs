//! Expressions.

use std::sync::Arc;

use syn::ext::IdentExt;
use syn::{BinOp, Expr, ExprBinary, ExprClosure, ExprRange, Lit, Member, RangeLimits, UnOp};

use super::calls::field_name;
use super::control::Next;
use super::meaning::Meaning;
use super::pattern::{Blanks, Pattern};
use super::setter::{Set, Setter, formless};
use super::term::{AND, ATOM, CALL, Grouping, OR, PRODUCT, SUM, Shape, Term};
use super::types::Ty;
use strachey_math::symbols::{THIN, italic, roman, running, symbol};
use strachey_math::{Math, Style, row};

impl Setter<'_> {
    /// Shows an expression. `want` is the type that its place asks for, if that is known.
    pub(super) fn expression(&mut self, expression: &Expr, want: &Ty) -> Set {
        self.nested(|this| this.shown(expression, want))
    }

    pub(super) fn operand(&mut self, expression: &Expr) -> Set {
        self.expression(expression, &Ty::Unknown)
    }

    fn shown(&mut self, expression: &Expr, want: &Ty) -> Set {
        match expression {
            Expr::Paren(inner) => self.expression(&inner.expr, want),
            Expr::Group(inner) => self.expression(&inner.expr, want),
            Expr::Reference(inner) if inner.mutability.is_some() => formless("a mutable borrow"),
            Expr::Reference(inner) => self.expression(&inner.expr, want),
            Expr::Cast(cast) => {
                let (value, name) = (
                    self.operand(&cast.expr)?,
                    strachey_notation::type_name(&cast.ty)
                        .map(ToString::to_string)
                        .unwrap_or_default(),
                );
                // A cast that is apt to change the value stays.
                let narrows =
                    matches!(name.as_str(), "u8" | "i8" | "u16" | "i16" | "char" | "f32" | "f64")
                        || value.ty == Ty::Bool;
                Ok(if narrows { Term::call(roman(name), &[value]) } else { value }
                    .typed(self.ty(&cast.ty)))
            }
            Expr::Try(strict) => {
                let term = self.expression(&strict.expr, want)?;
                let ty = match &term.ty {
                    Ty::Lifted(inner) | Ty::Option(inner) => Ty::clone(inner),
                    ty => ty.clone(),
                };
                let lookup = matches!(term.shape, Shape::Lookup(_));
                Ok(if lookup { term.shaped(Shape::Plain) } else { term }.typed(ty))
            }
            Expr::Lit(literal) => self.literal(&literal.lit, want),
            Expr::Path(path) => self.path(&path.path, want),
            Expr::Unary(unary) => {
                let operand = self.expression(&unary.expr, want)?;
                Ok(match unary.op {
                    UnOp::Not(_) => operand.negated(),
                    UnOp::Neg(_) => {
                        Term::new(row![symbol("−"), operand.at(SUM + 1)], SUM).typed(operand.ty)
                    }
                    _ => operand,
                })
            }
            Expr::Binary(binary) => self.binary(binary),
            Expr::Tuple(tuple) => {
                let part =
                    |(at, part): (usize, &Expr)| self.expression(part, &self.part_ty(want, at));
                Ok(Term::tuple(tuple.elems.iter().enumerate().map(part).collect::<Set<_>>()?))
            }
            Expr::Array(array) => self.array(array, want),
            Expr::Repeat(repeat) => Ok(Term::standard(
                "replicate",
                &[self.operand(&repeat.len)?, self.operand(&repeat.expr)?],
            )),
            Expr::Range(range) => self.range(range, &Ty::Int),
            Expr::Field(field) => {
                let record = self.operand(&field.base)?;
                Ok(self.field(record, &field.member))
            }
            Expr::Index(index) => self.index(&index.expr, &index.index),
            Expr::Struct(record) => self.record(record, want),
            Expr::Call(call) => self.call(call, want),
            Expr::MethodCall(call) => self.method(call, want),
            Expr::Macro(call) => self.macro_call(&call.mac, want),
            Expr::Closure(closure) => self.lambda(closure, want),
            Expr::Block(_) | Expr::If(_) | Expr::Match(_) | Expr::Return(_) => {
                self.flow(expression, want, &Next::Operand)
            }
            Expr::Let(_) => {
                Ok(Term::conjunction(self.condition(expression)?).unwrap_or(Term::truth(true)))
            }
            Expr::ForLoop(_)
            | Expr::While(_)
            | Expr::Loop(_)
            | Expr::Break(_)
            | Expr::Continue(_) => formless("a loop"),
            Expr::Assign(_) => formless("an assignment"),
            _ => formless("this kind of expression"),
        }
    }

    pub(super) fn literal(&self, literal: &Lit, want: &Ty) -> Set {
        let number = |digits: &str| match digits.strip_prefix('-') {
            Some(digits) => Term::new(row![symbol("−"), running(Style::Number, digits)], SUM),
            None => Term::atom(running(Style::Number, digits)),
        };
        Ok(match literal {
            Lit::Bool(truth) => Term::truth(truth.value),
            Lit::Int(integer) => number(integer.base10_digits()).typed(Ty::Int),
            Lit::Float(real) => number(real.base10_digits()),
            Lit::Char(letter) => Term::atom(roman(format!("‘{}’", letter.value().escape_debug()))),
            Lit::Str(text) => {
                let text = text.value();
                let is_word =
                    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
                if is_word && self.unfold(want) == Ty::Name {
                    Term::atom(running(Style::Terminal, &text)).typed(Ty::Name)
                } else {
                    quoted(&text)
                }
            }
            _ => return formless("a string of bytes"),
        })
    }

    fn binary(&mut self, binary: &ExprBinary) -> Set {
        let left = self.operand(&binary.left)?;
        let right = self.expression(&binary.right, &left.ty)?;
        let (sign, level) = match binary.op {
            BinOp::Eq(_) => return Ok(self.comparison(&left, &right)),
            BinOp::Ne(_) => return Ok(self.comparison(&left, &right).negated()),
            BinOp::Lt(_) => return Ok(Term::relation(&left, ["<", ""], &right)),
            BinOp::Le(_) => return Ok(Term::relation(&left, ["≤", ""], &right)),
            BinOp::Gt(_) => return Ok(Term::relation(&left, [">", ""], &right)),
            BinOp::Ge(_) => return Ok(Term::relation(&left, ["≥", ""], &right)),
            BinOp::Add(_) if left.ty == Ty::Text => {
                return Ok(super::collections::joined(left, right));
            }
            BinOp::BitAnd(_) | BinOp::BitOr(_)
                if matches!(self.unfold(&left.ty), Ty::Int | Ty::Natural) =>
            {
                let name = if matches!(binary.op, BinOp::BitAnd(_)) { "bitand" } else { "bitor" };
                return Ok(Term::standard(name, &[left, right]));
            }
            BinOp::And(_) | BinOp::BitAnd(_) => (symbol("∧"), AND),
            BinOp::Or(_) | BinOp::BitOr(_) => (symbol("∨"), OR),
            BinOp::Add(_) => (symbol("+"), SUM),
            BinOp::Sub(_) => (symbol("−"), SUM),
            BinOp::Mul(_) => (symbol("⋅"), PRODUCT),
            BinOp::Div(_) => (roman("div"), PRODUCT),
            BinOp::Rem(_) => (roman("rem"), PRODUCT),
            BinOp::BitXor(_) => return Ok(Term::standard("xor", &[left, right])),
            BinOp::Shl(_) => return Ok(Term::standard("shl", &[left, right])),
            BinOp::Shr(_) => return Ok(Term::standard("shr", &[left, right])),
            _ => return formless("an assignment"),
        };
        Ok(Term::operation(left, sign, level, Grouping::Left, right))
    }

    /// An equation, in which a map's entry needs no `some`.
    fn comparison(&self, left: &Term, right: &Term) -> Term {
        match (&left.shape, &right.shape) {
            (Shape::Lookup(_), Shape::Some(value)) => left.equals(value),
            _ => left.equals(right),
        }
    }

    /// The integers between two bounds.
    pub(super) fn range(&mut self, range: &ExprRange, ty: &Ty) -> Set {
        let (from, to) = self.bounds(range, ty)?;
        let items: Vec<Term> =
            from.into_iter().chain([Term::atom(symbol("…"))]).chain(to).collect();
        Ok(Term::enclosed("[", &items, "]").typed(Ty::list(ty.clone())))
    }

    /// The first and last members of a range.
    fn bounds(&mut self, range: &ExprRange, ty: &Ty) -> Set<(Option<Term>, Option<Term>)> {
        let from = range.start.as_ref().map(|from| self.expression(from, ty)).transpose()?;
        let to = range.end.as_ref().map(|to| self.expression(to, ty)).transpose()?;
        let before = |to: Term| match to.math.text().parse::<u64>() {
            Ok(number) if number > 0 => {
                Term::atom(Math::atom(Style::Number, (number - 1).to_string()))
            }
            _ => Term::operation(
                to,
                symbol("−"),
                SUM,
                Grouping::Left,
                Term::atom(Math::atom(Style::Number, "1")),
            ),
        };
        Ok((from, if matches!(range.limits, RangeLimits::Closed(_)) { to } else { to.map(before) }))
    }

    fn index(&mut self, base: &Expr, index: &Expr) -> Set {
        let base = self.operand(base)?;
        let Expr::Range(range) = index else {
            let ty = match self.unfold(&base.ty) {
                Ty::Map(_, value) => Ty::clone(&value),
                ty => self.item_ty(&ty),
            };
            return Ok(Term::call(base.at(CALL), &[self.operand(index)?]).typed(ty));
        };
        let ty = base.ty.clone();
        let front = match (&range.end, range.limits) {
            (None, _) => base,
            (Some(end), RangeLimits::HalfOpen(_)) => {
                Term::standard("take", &[self.operand(end)?, base])
            }
            (Some(_), RangeLimits::Closed(_)) => {
                return Ok(Term::call(base.at(CALL), &[self.range(range, &Ty::Int)?]));
            }
        };
        let start = range.start.as_ref().map(|start| self.operand(start)).transpose()?;
        Ok(start.map_or(front.clone(), |start| Term::standard("drop", &[start, front])).typed(ty))
    }

    pub(super) fn field(&self, record: Term, member: &Member) -> Term {
        let key = super::pattern::key(member);
        let constructor = match self.unfold(&record.ty) {
            Ty::Defined(id, _)
                if let Meaning::Constructor(constructor) = &self.glossary.entry(id).meaning =>
            {
                Some(constructor)
            }
            _ => None,
        };
        let declared = constructor
            .and_then(|constructor| constructor.fields.iter().find(|(name, _)| *name == key));
        let ty = declared.map(|(_, ty)| ty.clone()).unwrap_or_default();
        match member {
            Member::Unnamed(_)
                if constructor.is_some_and(|constructor| constructor.is_invisible()) =>
            {
                record.typed(ty)
            }
            Member::Unnamed(number) => self
                .projection(&record, number.index as usize)
                .typed(ty.or(&self.part_ty(&record.ty, number.index as usize))),
            Member::Named(name) => {
                let name = field_name(&name.unraw().to_string());
                let name = constructor
                    .map_or(name.clone(), |c| name.marked(&strachey_math::Mark::Definition(c.id)));
                Term::new(row![record.at(CALL), symbol("."), name], CALL).typed(ty)
            }
        }
    }

    /// A part of a tuple, counted from one as in print.
    pub(super) fn projection(&self, tuple: &Term, index: usize) -> Term {
        let name = italic("π").sub(Math::atom(Style::Number, (index + 1).to_string()));
        Term::call(name, std::slice::from_ref(tuple)).typed(self.part_ty(&tuple.ty, index))
    }

    pub(super) fn lambda(&mut self, closure: &ExprClosure, want: &Ty) -> Set {
        let (parameters, result) = match self.unfold(want) {
            Ty::Function(parameters, result) => (parameters, Ty::clone(&result)),
            _ => (Arc::from([]), Ty::Unknown),
        };
        self.nested(|this| {
            let (mut shown, mut types) = (Vec::new(), Vec::new());
            for (at, input) in closure.inputs.iter().enumerate() {
                let ty = this.annotated(input).or(parameters.get(at).unwrap_or(&Ty::Unknown));
                shown.push(this.pattern(&Pattern::of(input)?, &ty, this.manner(Blanks::Kept))?);
                types.push(ty);
            }
            let body = this.closure_body(closure, &result)?;
            let bound = match shown.as_slice() {
                [only] => only.at(ATOM),
                _ => Term::enclosed("(", &shown, ")").math,
            };
            let bound = if bound.width() > 1.5
                && shown.len() == 1
                && !matches!(shown[0].shape, Shape::Tuple(_))
            {
                row![Math::space(THIN / 2.0), bound]
            } else {
                bound
            };
            Ok(Term::binder("λ", bound, &body).typed(Ty::Function(types.into(), Arc::new(body.ty))))
        })
    }

    /// The type written after a pattern.
    pub(super) fn annotated(&self, pattern: &syn::Pat) -> Ty {
        if let syn::Pat::Type(typed) = pattern { self.ty(&typed.ty) } else { Ty::Unknown }
    }

    pub(super) fn closure_body(&mut self, closure: &ExprClosure, want: &Ty) -> Set {
        let want = match &closure.output {
            syn::ReturnType::Type(_, ty) => self.ty(ty),
            syn::ReturnType::Default => want.clone(),
        };
        let outer = std::mem::replace(&mut self.result, want.clone());
        let body = self.nested(|this| this.flow(&closure.body, &want, &Next::Return));
        self.result = outer;
        body
    }
}

pub fn quoted(text: &str) -> Term {
    let text = text.replace('\n', "\\n").replace('\t', "\\t");
    Term::atom(running(Style::Roman, &format!("“{text}”"))).typed(Ty::Text)
}
