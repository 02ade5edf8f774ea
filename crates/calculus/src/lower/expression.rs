//! Expressions, checked against the type that their place asks for.

use strachey_notation::member_name;
use syn::{ExprClosure, ExprRange, Lit, Member, RangeLimits, UnOp};

use super::Lowerer;
use super::calls::Argument;
use crate::expr::{Expr, Literal, Matcher, Node, Tag};
use crate::primitives::TableRow;
use crate::refusal::{Attempt, formless, unsure};
use crate::site::ends;
use crate::types::{Head, Type};

impl Lowerer<'_> {
    pub(super) fn check(&mut self, written: &syn::Expr, want: &Type) -> Attempt {
        let attempt = self.nested(|this| {
            let expr = this.expression(written, want)?;
            this.coerce(expr, want)
        });
        self.at(|| ends(written).0, attempt)
    }

    pub(super) fn infer(&mut self, written: &syn::Expr) -> Attempt {
        let want = self.unifier.fresh();
        self.check(written, &want)
    }

    /// The head of a type that must be known by now.
    pub(super) fn known(&mut self, ty: &Type, of: impl FnOnce() -> String) -> Attempt<Head> {
        let advice =
            "write the type on the closure's parameter or on the `let`, or give it by `::<…>`";
        self.unifier
            .head(ty)
            .map_or_else(|| unsure(format!("the type of {} is not known", of()), advice), Ok)
    }

    pub(super) fn mismatch<T>(&mut self, found: &Type, want: &Type) -> Attempt<T> {
        let (found, want) = (self.unifier.describe(found), self.unifier.describe(want));
        if self.unifier.is_spent() {
            return formless("its size");
        }
        unsure(
            format!("`{found}` stands where `{want}` is expected"),
            "if that compiles, write the conversion out",
        )
    }

    /// An expression as one of another type, by a conversion that Rust or the runtime leaves unsaid.
    pub(super) fn coerce(&mut self, expr: Expr, want: &Type) -> Attempt {
        if self.unifier.unify(&expr.ty, want) {
            return Ok(expr);
        }
        let (from, to) = (self.unifier.shape(&expr.ty), self.unifier.shape(want));
        let mut items_agree =
            || from.item().is_some_and(|item| self.unifier.unify(&item, to.argument(0)));
        match (&from.head, &to.head) {
            (Head::Name, Head::Text | Head::Str)
            | (Head::Text | Head::Str, Head::Name)
            | (Head::Natural | Head::Word(..), Head::Int) => {
                Ok(Node::Convert(Box::new(expr)).of(want.clone()))
            }
            (Head::Str, _) if self.program.sort(&to).is_some() => {
                Ok(Node::Convert(Box::new(expr)).of(want.clone()))
            }
            (Head::Net, Head::List) if items_agree() => Ok(Expr { ty: want.clone(), ..expr }),
            (head, Head::Iterator)
                if let Some(row) = TableRow::find("iter", Some(head), None)
                    && items_agree() =>
            {
                Ok(Node::Primitive(row.primitive, vec![expr]).of(want.clone()))
            }
            _ => self.mismatch(&expr.ty, want),
        }
    }

    fn expression(&mut self, written: &syn::Expr, want: &Type) -> Attempt {
        use syn::Expr as Rust;
        match written {
            Rust::Paren(inner) => self.check(&inner.expr, want),
            Rust::Group(inner) => self.check(&inner.expr, want),
            Rust::Reference(inner) if inner.mutability.is_some() => formless("a mutable borrow"),
            Rust::Reference(inner) => self.expression(&inner.expr, want),
            Rust::Lit(literal) => self.literal(&literal.lit, want),
            Rust::Path(path) => self.path(path.qself.as_ref(), &path.path, want),
            Rust::Unary(unary) => match unary.op {
                UnOp::Not(_) => self.operator(("!", "not"), &unary.expr, None, want),
                UnOp::Neg(_) => self.operator(("negate", "neg"), &unary.expr, None, want),
                _ => self.dereferenced(&unary.expr, want),
            },
            Rust::Binary(binary) => self.binary(written, binary, want),
            Rust::Cast(cast) => self.cast(cast),
            Rust::Try(strict) => self.strict(&strict.expr),
            Rust::Tuple(tuple) => self.construct(
                Tag::Tuple,
                tuple.elems.iter().map(Argument::Written).collect(),
                want,
            ),
            Rust::Array(array) => self.array(array, want),
            Rust::Repeat(repeat) => {
                let operands =
                    vec![Argument::Written(&repeat.expr), Argument::Written(&repeat.len)];
                let items = self.standard("repeat_n", operands, &crate::types::BLANK)?;
                Ok(Expr { ty: Head::List.of([items.ty.argument(0).clone()]), ..items })
            }
            Rust::Range(range) => self.range(range, want),
            Rust::Field(field) => self.field(&field.base, &field.member),
            Rust::Index(index) => self.index(&index.expr, &index.index, want),
            Rust::Struct(record) if record.qself.is_none() => self.record(record, want),
            Rust::Call(call) => self.call(call, want),
            Rust::MethodCall(call) => self.method_call(call, want),
            Rust::Macro(call) => self.macro_call(&call.mac, want),
            Rust::Closure(closure) => self.closure(closure, want),
            Rust::Block(block) if block.label.is_none() => self.block(&block.block, want),
            Rust::Block(_) => formless("a labelled block"),
            Rust::If(choice) => self.conditional(choice, want),
            Rust::Match(choice) => self.cases(choice, want),
            Rust::Return(leave) => self.leave(leave.expr.as_deref(), want),
            Rust::Let(_) => Ok(Node::Holds(self.condition(written)?).of(Head::Bool)),
            Rust::ForLoop(_)
            | Rust::While(_)
            | Rust::Loop(_)
            | Rust::Break(_)
            | Rust::Continue(_) => formless("a loop"),
            Rust::Assign(_) => formless("an assignment"),
            _ => formless("this kind of expression"),
        }
    }

    pub(super) fn literal(&mut self, literal: &Lit, want: &Type) -> Attempt {
        let mut number = |digits: &str, suffix: &str, otherwise: Head| {
            let ty = if suffix.is_empty() {
                self.unifier.numeral(otherwise)
            } else {
                Type::standard(suffix, &[])
            };
            Node::Literal(Literal::Number(digits.to_owned())).of(ty)
        };
        Ok(match literal {
            Lit::Int(own) => number(own.base10_digits(), own.suffix(), Head::Word(true, 32)),
            Lit::Float(own) => number(own.base10_digits(), own.suffix(), Head::Float(64)),
            Lit::Byte(own) => number(&own.value().to_string(), "u8", Head::Natural),
            Lit::Bool(own) => Node::Literal(Literal::Bool(own.value)).of(Head::Bool),
            Lit::Char(own) => Node::Literal(Literal::Char(own.value())).of(Head::Char),
            Lit::Str(own) => {
                let want = self.unifier.shape(want);
                let is_name = want.head == Head::Name || self.program.sort(&want).is_some();
                Node::Literal(Literal::Text(own.value())).of(if is_name {
                    want
                } else {
                    Head::Str.into()
                })
            }
            _ => return formless("a string of bytes"),
        })
    }

    fn dereferenced(&mut self, written: &syn::Expr, want: &Type) -> Attempt {
        let expr = self.expression(written, want)?;
        if self.own_members(&expr.ty, "deref").is_empty() {
            return Ok(expr);
        }
        unsure("`*` may call the book's own `deref`".to_owned(), "call it by name")
    }

    fn cast(&mut self, cast: &syn::ExprCast) -> Attempt {
        let (value, ty) = (self.infer(&cast.expr)?, self.annotation(&Type::written(&cast.ty)));
        let is_plain = |head: Head| {
            head.is_integer() || matches!(head, Head::Float(_) | Head::Bool | Head::Char)
        };
        if matches!(value.node, Node::Literal(_)) && self.unifier.unify(&value.ty, &ty) {
            return Ok(value);
        }
        if is_plain(self.known(&value.ty, || "what is cast".into())?)
            && is_plain(self.known(&ty, || "the cast".into())?)
        {
            return Ok(Node::Convert(Box::new(value)).of(ty));
        }
        unsure("the cast is not between numbers".to_owned(), crate::refusal::WRAP)
    }

    fn strict(&mut self, written: &syn::Expr) -> Attempt {
        let operand = self.infer(written)?;
        let head = self.known(&operand.ty, || "what stands before `?`".into())?;
        let (shape, (exit, result)) = (self.unifier.shape(&operand.ty), self.exit.clone());
        let error = shape.arguments().iter().skip(1).cloned();
        let leaves = head.clone().of([self.unifier.fresh()].into_iter().chain(error));
        match result {
            _ if !matches!(head, Head::Option | Head::Result) => {
                self.mismatch(&operand.ty, &leaves.lifted())
            }
            Some(result) if !self.unifier.unify(&leaves, &result) => {
                let wanted = self.unifier.shape(&result);
                if head != Head::Result || wanted.head != Head::Result {
                    return self.mismatch(&leaves, &result);
                }
                // `?` converts the error.
                let (error, exit_of) =
                    (self.bind(String::new(), shape.argument(1)), self.new_exit());
                let into =
                    self.method("into", self.variable(error), &[], Vec::new(), wanted.argument(1))?;
                let ty = Head::Function.of([shape.argument(1).clone(), into.ty.clone()]);
                let into = Node::Lambda(
                    exit_of,
                    vec![Matcher::Variable(error, None).of(shape.argument(1))],
                    Box::new(into),
                );
                let converted = self.method(
                    "map_err",
                    operand,
                    &[],
                    vec![Argument::Lowered(into.of(ty))],
                    &crate::types::BLANK,
                )?;
                Ok(Node::Strict(exit, Box::new(converted)).of(shape.argument(0).clone()))
            }
            _ => Ok(Node::Strict(exit, Box::new(operand)).of(shape.argument(0).clone())),
        }
    }

    pub(super) fn range(&mut self, range: &ExprRange, want: &Type) -> Attempt {
        let (Some(from), Some(to)) = (&range.start, &range.end) else {
            let Some(from) = &range.start else { return formless("a range without a beginning") };
            return self.operator(("a..", "a.."), from, None, want);
        };
        let sign = if matches!(range.limits, RangeLimits::Closed(_)) { "..=" } else { ".." };
        self.operator((sign, sign), from, Some(to), want)
    }

    fn field(&mut self, base: &syn::Expr, member: &Member) -> Attempt {
        let (record, name) = (self.infer(base)?, member_name(member));
        let head = self.known(&record.ty, || format!("what has the field `{name}`"))?;
        let shape = self.unifier.shape(&record.ty);
        let found = match (head, member) {
            (Head::Tuple, Member::Unnamed(at)) => {
                shape.arguments().get(at.index as usize).map(|ty| (at.index as usize, ty.clone()))
            }
            (Head::Defined(id), _) if let Some(constructor) = self.program.constructor(id) => {
                let at = constructor.fields.iter().position(|(own, _)| *own == name);
                at.map(|at| {
                    (at, self.program.instance(id, shape.arguments(), &constructor.fields[at].1))
                })
            }
            _ => None,
        };
        match found {
            Some((at, ty)) => Ok(Node::Field(Box::new(record), at).of(ty)),
            None => {
                let ty = self.unifier.describe(&record.ty);
                unsure(format!("the field `{name}` of `{ty}` is not known"), crate::refusal::WRAP)
            }
        }
    }

    fn index(&mut self, base: &syn::Expr, index: &syn::Expr, want: &Type) -> Attempt {
        let mut whole = self.infer(base)?;
        let syn::Expr::Range(range) = index else {
            let is_context = matches!(self.unifier.shape(&whole.ty).head, Head::Defined(id) if self.program.subset(id).is_some());
            let name = if is_context { "plug" } else { "[]" };
            return self.overloaded((name, "index"), whole, vec![Argument::Written(index)], want);
        };
        if matches!(range.limits, RangeLimits::Closed(_)) {
            return unsure("a slice by `..=` is not known".to_owned(), "write it with `..`");
        }
        for (name, bound) in [("[..b]", &range.end), ("[a..]", &range.start)] {
            if let Some(bound) = bound {
                whole =
                    self.overloaded((name, "index"), whole, vec![Argument::Written(bound)], want)?;
            }
        }
        Ok(whole)
    }

    fn closure(&mut self, closure: &ExprClosure, want: &Type) -> Attempt {
        let ty = Head::Function.of((0..=closure.inputs.len()).map(|_| self.unifier.fresh()));
        self.unifier.unify(&ty, want);
        let (types, result) = ty.signature();
        if let syn::ReturnType::Type(_, written) = &closure.output {
            let written = self.annotation(&Type::written(written));
            if !self.unifier.unify(&written, result) {
                return self.mismatch(&written, result);
            }
        }
        let parameters =
            closure.inputs.iter().zip(types).map(|(input, ty)| self.pattern(input, ty));
        let parameters = parameters.collect::<Attempt<_>>()?;
        let exit = self.new_exit();
        let outer = std::mem::replace(&mut self.exit, (exit, Some(result.clone())));
        let body = self.check(&closure.body, result);
        self.exit = outer;
        Ok(Node::Lambda(exit, parameters, Box::new(body?)).of(ty))
    }
}
