//! What depends on an `impl` that no name in the Rust points to: conversions, defaults and comparisons.

use super::Finisher;
use crate::expr::{Entry, Expr, Literal, Node, Tag};
use crate::primitives::{Notation, Primitive};
use crate::program::Id;
use crate::refusal::{Attempt, unsure};
use crate::types::{Head, Type};

/// A number, name or string as one of another type.
pub(super) fn converted(value: Expr, ty: Type) -> Expr {
    let is_literal = match &value.node {
        Node::Literal(literal) => {
            matches!(literal, Literal::Text(_)) || value.ty.head.fits_in(&ty.head)
        }
        Node::Primitive(own, operands) if own.notation() == Notation::Minus => {
            matches!(operands[0].node, Node::Literal(_)) && ty.head == Head::Int
        }
        _ => false,
    };
    match value.node {
        _ if is_literal
            || value.ty == ty
            || [&value.ty, &ty].iter().all(|own| matches!(own.head, Head::Text | Head::Str)) =>
        {
            Expr { ty, ..value }
        }
        Node::Convert(inner) if inner.ty == ty && ty.head.is_textual() => *inner,
        _ => Node::Convert(Box::new(value)).of(ty),
    }
}

impl Finisher<'_, '_> {
    /// What `From` and `Into` do.
    pub(super) fn into(&mut self, value: Expr, ty: Type) -> Attempt {
        let program = self.program;
        let takes = |id: &Id| {
            program.function(*id).is_some_and(
                |own| matches!(&own.parameters[..], [(_, own)] if program.overlap(own, &value.ty)),
            )
        };
        let own: Vec<Id> = program.implemented(&ty, "from").into_iter().filter(takes).collect();
        let is_known = |ty: &Type| !matches!(ty.head, Head::Unknown(_) | Head::Parameter(_));
        let is_plain = |ty: &Type| {
            ty.head.is_integer()
                || ty.head.is_textual()
                || matches!(ty.head, Head::Float(_) | Head::Real | Head::Bool | Head::Char)
        };
        let items =
            |ty: &Type| ty.item().filter(|_| !matches!(ty.head, Head::Option | Head::Result));
        Ok(match own[..] {
            [only] if is_known(&ty) => Node::Call(only, vec![value]).of(ty),
            [] if value.ty == ty
                || is_known(&ty) && is_known(&value.ty) && program.overlap(&value.ty, &ty) =>
            {
                value
            }
            [] if is_plain(&value.ty) && is_plain(&ty) => converted(value, ty),
            [] if ty.head == Head::Option && program.overlap(&value.ty, ty.argument(0)) => {
                Node::Construct(Tag::Some, vec![value]).of(ty)
            }
            [] if items(&value.ty)
                .zip(items(&ty))
                .is_some_and(|(from, to)| program.overlap(&from, &to)) =>
            {
                Node::Collection(vec![Entry::Spread(value)]).of(ty)
            }
            _ => {
                let (from, to) = (self.unifier.describe(&value.ty), self.unifier.describe(&ty));
                let advice = "write `Type::from(…)`, or call the conversion by a name of its own";
                return unsure(
                    format!("the conversion from `{from}` to `{to}` is not known"),
                    advice,
                );
            }
        })
    }

    pub(super) fn default(&mut self, ty: Type) -> Attempt {
        let node = match ty.head {
            _ if let [own] = self.program.implemented(&ty, "default")[..] => {
                Node::Call(own, Vec::new())
            }
            Head::List | Head::Iterator | Head::Set(_) | Head::Map(_) | Head::Text | Head::Str => {
                Node::Collection(Vec::new())
            }
            Head::Int | Head::Natural | Head::Word(..) | Head::Float(_) => {
                Node::Literal(Literal::Number("0".into()))
            }
            Head::Bool => Node::Literal(Literal::Bool(false)),
            Head::Option => Node::Construct(Tag::None, Vec::new()),
            Head::Parameter(_) => {
                let default = Node::Primitive(Primitive::of("default", &ty.head), Vec::new());
                Node::Instance(vec![ty.clone()], Box::new(default.of(ty.clone())))
            }
            // A struct that has a default and no `impl` for it has derived it.
            Head::Defined(id)
                if let Some(only) = self.program.constructor(id)
                    && self.room > 0 =>
            {
                self.room = self.room.saturating_sub(100);
                let field = |(_, own): &(String, Type)| {
                    self.default(self.program.unfold(&self.program.instance(
                        id,
                        ty.arguments(),
                        own,
                    )))
                };
                Node::Construct(
                    Tag::Defined(id),
                    only.fields.iter().map(field).collect::<Attempt<_>>()?,
                )
            }
            _ => {
                return unsure(
                    format!("the default of `{}` is not known", self.unifier.describe(&ty)),
                    "write it out",
                );
            }
        };
        Ok(node.of(ty))
    }

    /// Refuses to compare values whose equality or order is not that of mathematics.
    pub(super) fn compared(&mut self, expr: &Expr) -> Attempt<()> {
        let is_constant =
            |own: &Expr| matches!(&own.node, Node::Construct(_, fields) if fields.is_empty());
        let mut compared = Vec::new();
        if let Node::Primitive(primitive, operands) = &expr.node
            && !operands.iter().any(is_constant)
            && let Some(last) = operands.last()
        {
            let methods: &[&str] = match primitive.notation() {
                _ if primitive.is_equality()
                    || ["starts_with", "ends_with"].contains(&primitive.name()) =>
                {
                    &["eq"]
                }
                Notation::Relation(..) => &["eq", "cmp", "partial_cmp"],
                _ if ["min", "max", "cmp"].contains(&primitive.name()) => &["cmp"],
                _ => &[],
            };
            compared
                .extend((!methods.is_empty()).then(|| (self.unifier.resolved(&last.ty), methods)));
        }
        let whole = self.unifier.shape(&expr.ty);
        if matches!(whole.head, Head::Set(_) | Head::Map(_)) {
            compared.push((self.unifier.resolved(whole.argument(0)), &["eq", "cmp"]));
        }
        match compared
            .iter()
            .find_map(|(ty, methods)| self.own_equality(ty, methods, &mut Vec::new()))
        {
            Some(reason) => unsure(
                reason,
                "compare by a function with a name, which may stand in a `hidden` block",
            ),
            None => Ok(()),
        }
    }

    fn own_equality(&self, ty: &Type, methods: &[&str], seen: &mut Vec<Id>) -> Option<String> {
        let program = self.program;
        match ty.head {
            Head::Shared => {
                return Some("a `Shared` is compared, and that is by identity".to_owned());
            }
            Head::Defined(id) if !seen.contains(&id) => {
                seen.push(id);
                let is_own = |name| {
                    program
                        .implemented(ty, name)
                        .iter()
                        .any(|own| program[*own].owner == Some(program[id].name.clone()))
                };
                if methods.iter().copied().any(is_own) {
                    return Some(format!(
                        "`{}` is compared, and has an equality or order of its own",
                        program[id].name
                    ));
                }
                let fields = program
                    .constructors(id)
                    .flat_map(|(_, own)| &own.fields)
                    .map(|(_, ty)| ty.clone());
                if let Some(reason) = program
                    .step(ty)
                    .into_iter()
                    .chain(fields)
                    .find_map(|ty| self.own_equality(&ty, methods, seen))
                {
                    return Some(reason);
                }
            }
            _ => {}
        }
        ty.arguments().iter().find_map(|own| self.own_equality(own, methods, seen))
    }
}
