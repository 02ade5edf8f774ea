//! Methods and operators: the book's own, and the rows of the table.

use syn::ext::IdentExt;
use syn::{BinOp, ExprBinary, ExprMethodCall};

use super::Lowerer;
use super::calls::{Argument, at};
use super::subsets::members;
use crate::expr::{Expr, Node};
use crate::primitives::{Derived, Notation, On, Sense, TableRow};
use crate::program::{Id, Meaning, Program};
use crate::refusal::{Attempt, WRAP, formless, unsure};
use crate::types::{BLANK, Head, Type};
use crate::unify::Waiting;

impl Program {
    /// The members with a name of the `impl`s for a type.
    pub(crate) fn implemented(&self, ty: &Type, name: &str) -> Vec<Id> {
        let is_for = |id: &Id| {
            self[*id].within.as_ref().is_some_and(|within| match (&within.ty.head, &ty.head) {
                (Head::Parameter(_), _) => true,
                (_, Head::Parameter(_) | Head::Unknown(_)) => false,
                _ => self.overlap(&within.ty, ty),
            })
        };
        self.members.get(name).into_iter().flatten().copied().filter(is_for).collect()
    }

    /// Adds the traits among some types, and all that those extend.
    fn traits(&self, types: &[Type], found: &mut Vec<Id>) {
        for ty in types {
            if let Head::Defined(id) = ty.head
                && let Meaning::Trait(extended) = &self[id].meaning
                && !found.contains(&id)
            {
                found.push(id);
                self.traits(extended, found);
            }
        }
    }
}

impl Lowerer<'_> {
    /// The book's members with a name for a type: those of its `impl`s, or else those of its traits.
    pub(super) fn own_members(&mut self, ty: &Type, name: &str) -> Vec<Id> {
        let program = self.program;
        let Some(named) = program.members.get(name) else { return Vec::new() };
        let ty = program.unfold(&self.unifier.resolved(ty));
        let found = program.implemented(&ty, name);
        if !found.is_empty() {
            return found;
        }
        let mut traits = Vec::new();
        program.traits(std::slice::from_ref(&ty), &mut traits);
        for generic in
            self.generics.iter().filter(|own| ty.head == Head::Parameter(own.name.clone()))
        {
            program.traits(&generic.bounds, &mut traits);
        }
        if !matches!(ty.head, Head::Parameter(_) | Head::Unknown(_)) {
            traits.extend(
                program
                    .implementations
                    .iter()
                    .filter(|(_, own)| program.overlap(own, &ty))
                    .map(|own| own.0),
            );
        }
        let is_theirs = |id: &Id| {
            (program[*id].within.as_ref())
                .is_some_and(|own| traits.iter().any(|of| own.ty.head == Head::Defined(*of)))
        };
        named.iter().copied().filter(is_theirs).collect()
    }

    pub(super) fn method_call(&mut self, call: &ExprMethodCall, want: &Type) -> Attempt {
        let receiver = self.infer(&call.receiver)?;
        let given: Vec<Type> =
            call.turbofish.iter().flat_map(Type::given).map(|ty| self.annotation(&ty)).collect();
        let operands = call.args.iter().map(Argument::Written).collect();
        let attempt =
            self.method(&call.method.unraw().to_string(), receiver, &given, operands, want);
        self.at(|| call.method.span(), attempt)
    }

    pub(super) fn method(
        &mut self,
        name: &str,
        receiver: Expr,
        given: &[Type],
        operands: Vec<Argument>,
        want: &Type,
    ) -> Attempt {
        self.dispatch((name, name), receiver, given, operands, want)
    }

    /// An operator: its name in the table, and that of the method by which a book may define it.
    pub(super) fn overloaded(
        &mut self,
        names: (&str, &str),
        receiver: Expr,
        operands: Vec<Argument>,
        want: &Type,
    ) -> Attempt {
        self.dispatch(names, receiver, &[], operands, want)
    }

    fn dispatch(
        &mut self,
        (name, own_name): (&str, &str),
        receiver: Expr,
        given: &[Type],
        mut operands: Vec<Argument>,
        want: &Type,
    ) -> Attempt {
        let head = self.known(&receiver.ty, || format!("what `{name}` is applied to"))?;
        let row = self.row(name, &receiver.ty, &head, Some(operands.len()));
        let mut own = self.own_members(&receiver.ty, own_name);
        own.retain(|id| {
            let parameters = self.program.function(*id).map_or(&[][..], |own| &own.parameters);
            parameters.len() == operands.len() + 1 && parameters[0].0 == "self"
        });
        // Of several `impl`s of one operator, the right operand chooses.
        if let ([_, _, ..], [Argument::Written(right)]) = (&own[..], &operands[..]) {
            let (right, program) = (self.infer(right)?, self.program);
            let (ty, is_numeral) = (
                self.unifier.resolved(&right.ty),
                matches!(self.unifier.shape(&right.ty).head, Head::Unknown(_)),
            );
            let fits = |own: &Type| {
                if is_numeral {
                    program.unfold(own).head.is_integer() == ty.head.is_integer()
                } else {
                    program.overlap(own, &ty)
                }
            };
            own.retain(|id| program.function(*id).is_some_and(|own| fits(&own.parameters[1].1)));
            operands = vec![Argument::Lowered(right)];
        }
        // A method of the book's own type hides one that all types have.
        let is_own_type = matches!(head, Head::Defined(_) | Head::Parameter(_));
        match (&own[..], row) {
            ([id], _) if row.is_none() || is_own_type => {
                let (ty, instance) = self.declared(*id, Some(&receiver.ty), given);
                operands.insert(0, Argument::Lowered(receiver));
                let (operands, result) = self.operands(&ty, operands, want)?;
                Ok(at(instance, Node::Call(*id, operands).of(result)))
            }
            ([], Some(row)) => {
                let ty = receiver.ty.clone();
                self.primitive(row, Some(&ty), Some(receiver), given, operands, want)
            }
            ([], _) => {
                let ty = self.unifier.describe(&receiver.ty);
                unsure(format!("`{name}` on `{ty}` is not known"), WRAP)
            }
            _ => {
                let ty = self.unifier.describe(&receiver.ty);
                unsure(
                    format!("`{ty}` has more than one `{own_name}`"),
                    "call the one that is meant by a name of its own",
                )
            }
        }
    }

    /// The row with a name for a type. Some are only for types that are declared in a certain way.
    pub(super) fn row(
        &mut self,
        name: &str,
        ty: &Type,
        head: &Head,
        operands: Option<usize>,
    ) -> Option<&'static TableRow> {
        let program = self.program;
        let meaning =
            if let Head::Defined(id) = head { &program[*id].meaning } else { &Meaning::Nothing };
        TableRow::find(name, Some(head), operands).filter(|row| match row.on {
            On::Phrase => self.is_phrase(ty),
            On::Sort => matches!(meaning, Meaning::Sort(_)),
            On::Subset => matches!(meaning, Meaning::Subset(own) if own.hole.is_none()),
            On::Context => matches!(meaning, Meaning::Subset(own) if own.hole.is_some()),
            _ => true,
        })
    }

    fn is_phrase(&mut self, ty: &Type) -> bool {
        let program = self.program;
        let mut is_category = |ty: &Type| matches!(program.unfold(ty).head, Head::Defined(id) if program[id].kind.is_syntactic());
        self.unifier.resolved(ty).any(&mut is_category)
    }

    /// A row applied to operands. `owner` is its `Self`.
    pub(super) fn primitive(
        &mut self,
        row: &'static TableRow,
        owner: Option<&Type>,
        receiver: Option<Expr>,
        given: &[Type],
        operands: Vec<Argument>,
        want: &Type,
    ) -> Attempt {
        let shape = self.unifier.shape(owner.unwrap_or(&BLANK));
        let subset = match shape.head {
            Head::Defined(id) => self.program.subset(id).map(|own| (id, own)),
            _ => None,
        };
        let mut free: [Option<Type>; 2] = [None, None];
        let ty = self.unifier.instance(row.ty(), &mut |unifier, head| {
            let Head::Parameter(name) = head else { return None };
            match &**name {
                "Self" => owner.cloned(),
                "Item" => shape.item(),
                "Whole" => subset.map(|(_, own)| own.whole.clone()),
                "Hole" => subset.and_then(|(_, own)| own.hole.clone()),
                "T" | "K" => Some(shape.argument(0).clone()),
                "V" | "E" => Some(shape.argument(1).clone()),
                letter => Some(
                    free[usize::from(letter == "B")].get_or_insert_with(|| unifier.fresh()).clone(),
                ),
            }
        });
        let ([a, b], result) = (free.map(|own| own.unwrap_or(BLANK.clone())), ty.signature().1);
        if let Some(given) = given.first()
            && !self.unifier.unify(given, if a == BLANK { result } else { &a })
        {
            return self.mismatch(given, result);
        }
        match row.primitive.sense {
            Sense::Derived(Derived::Transpose) => {
                let inner = Head::Result.of([a, b]);
                if !self.unifier.unify(shape.argument(0), &inner) {
                    return self.mismatch(shape.argument(0), &inner);
                }
            }
            Sense::Derived(Derived::Collect) if receiver.is_some() => {
                self.unifier.wait(Waiting::Collected(shape.argument(0).clone(), a))
            }
            Sense::Written(Notation::StrictFold) => self.unifier.wait(Waiting::Content(a, b)),
            Sense::Derived(Derived::Flatten) => {
                self.known(shape.argument(0), || "what is flattened".into())?;
                let inner = self.unifier.shape(shape.argument(0));
                if !inner.item().is_some_and(|item| self.unifier.unify(&item, &a)) {
                    return self.mismatch(&inner, &Head::List.of([a]));
                }
            }
            _ => {}
        }
        let (operands, result) = self.operands(&ty, operands, want)?;
        let members = subset.filter(|_| row.on == On::Subset).map(|(id, own)| members(id, own));
        let receiver = receiver.or(members);
        let whole = Node::Primitive(row.primitive, receiver.into_iter().chain(operands).collect())
            .of(result.clone());
        // What these make is chosen by their type alone.
        let chosen = ["parse", "try_from"]
            .contains(&row.primitive.name())
            .then(|| result.argument(0).clone());
        Ok(at(Vec::from_iter(chosen), whole))
    }

    pub(super) fn operator(
        &mut self,
        names: (&str, &str),
        left: &syn::Expr,
        right: Option<&syn::Expr>,
        want: &Type,
    ) -> Attempt {
        let left = self.infer(left)?;
        let mut operands = Vec::from_iter(right.map(Argument::Written));
        // A numeral, or a closure's parameter, takes its type from the other side.
        if let Some(right) = right
            && matches!(self.unifier.shape(&left.ty).head, Head::Unknown(_))
            && !["<<", ">>"].contains(&names.0)
        {
            let right = self.infer(right)?;
            self.unifier.unify(&left.ty, &right.ty);
            operands = vec![Argument::Lowered(right)];
        }
        self.overloaded(names, left, operands, want)
    }

    pub(super) fn binary(
        &mut self,
        whole: &syn::Expr,
        binary: &ExprBinary,
        want: &Type,
    ) -> Attempt {
        let names = match binary.op {
            BinOp::And(_) => return Ok(Node::Holds(self.condition(whole)?).of(Head::Bool)),
            BinOp::Or(_) => {
                let [left, right] =
                    [&binary.left, &binary.right].map(|side| self.check(side, &Head::Bool.into()));
                return Ok(Node::Either(Box::new(left?), Box::new(right?)).of(Head::Bool));
            }
            BinOp::Add(_) => ("+", "add"),
            BinOp::Sub(_) => ("-", "sub"),
            BinOp::Mul(_) => ("*", "mul"),
            BinOp::Div(_) => ("/", "div"),
            BinOp::Rem(_) => ("%", "rem"),
            BinOp::BitAnd(_) => ("&", "bitand"),
            BinOp::BitOr(_) => ("|", "bitor"),
            BinOp::BitXor(_) => ("^", "bitxor"),
            BinOp::Shl(_) => ("<<", "shl"),
            BinOp::Shr(_) => (">>", "shr"),
            BinOp::Eq(_) => ("==", "eq"),
            BinOp::Ne(_) => ("!=", "ne"),
            BinOp::Lt(_) => ("<", "lt"),
            BinOp::Le(_) => ("<=", "le"),
            BinOp::Gt(_) => (">", "gt"),
            BinOp::Ge(_) => (">=", "ge"),
            _ => return formless("an assignment"),
        };
        self.operator(names, &binary.left, Some(&binary.right), want)
    }
}
