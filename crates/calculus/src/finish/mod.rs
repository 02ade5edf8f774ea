//! The last pass over a clause or rule: settles its types, rewrites derived primitives and `return`, and marks
//! the lifted values that are handed on.

mod conversions;
mod iterators;
mod options;
mod returns;

use crate::expr::{Entry, Exit, Expr, Matcher, Node, Pattern, Tag, Variable};
use crate::item::{Alternative, Clause, Local, Proposition, Rule};
use crate::primitives::{Derived, Primitive, Sense};
use crate::program::{Id, Program};
use crate::refusal::{Attempt, SIZE, formless, unsure};
use crate::types::{Head, Type};
use crate::unify::Unifier;
use crate::walk::Child;

type ChildMut<'a> = Child<&'a mut Expr, &'a mut Pattern>;

pub(crate) struct Finisher<'f, 'a> {
    program: &'a Program,
    unifier: &'f mut Unifier<'a>,
    locals: &'f mut Vec<Local>,
    exits: u32,
    /// How many more expressions may be copied into branches.
    room: usize,
    outcome: Attempt<()>,
}

impl<'f, 'a> Finisher<'f, 'a> {
    pub fn new(
        program: &'a Program,
        unifier: &'f mut Unifier<'a>,
        locals: &'f mut Vec<Local>,
        exits: u32,
    ) -> Self {
        let outcome = if unifier.solve() {
            Ok(())
        } else {
            unsure(
                "what is collected does not fit the collection".to_owned(),
                "give its type by `::<…>`",
            )
        };
        Finisher { program, unifier, locals, exits, room: SIZE, outcome }
    }

    pub fn clause(mut self, clause: &mut Clause) -> Attempt<()> {
        clause.children_mut(&mut |part| self.part(part));
        clause.body = self.without_returns(clause.body.take())?;
        clause.guard.iter_mut().for_each(|own| own.children_mut(&mut mark));
        mark_lifted(&mut clause.body, true);
        self.done().map(|locals| clause.locals = locals)
    }

    pub fn rule(mut self, rule: &mut Rule) -> Attempt<()> {
        rule.children_mut(&mut |part| self.part(part));
        rule.children_mut(&mut mark);
        self.done().map(|locals| rule.locals = locals)
    }

    pub fn proposition(mut self, proposition: &mut Proposition) -> Attempt<()> {
        for premise in &mut proposition.premises {
            premise.children_mut(&mut |part| self.part(part));
            premise.children_mut(&mut mark);
        }
        self.clause(&mut proposition.claim)
    }

    pub fn alternative(mut self, mut pattern: Pattern) -> Attempt<Alternative> {
        self.part(Child::Pattern(&mut pattern));
        mark(Child::Pattern(&mut pattern));
        self.done().map(|locals| Alternative { locals, pattern })
    }

    fn done(self) -> Attempt<Vec<Local>> {
        self.locals.iter_mut().for_each(|local| local.ty = self.unifier.resolved(&local.ty));
        if self.unifier.is_spent() {
            return formless("its size");
        }
        self.outcome.map(|()| std::mem::take(self.locals))
    }

    fn part(&mut self, part: ChildMut) {
        match part {
            _ if self.outcome.is_err() => {}
            Child::Pattern(pattern) => {
                pattern.ty = self.unifier.resolved(&pattern.ty);
                pattern.children_mut(&mut |part| self.part(part));
            }
            Child::Expr(expr) => {
                let compared = self.compared(expr);
                expr.ty = self.program.unfold(&self.unifier.resolved(&expr.ty));
                if let Node::Instance(types, _) = &mut expr.node {
                    types.iter_mut().for_each(|ty| *ty = self.unifier.resolved(ty));
                }
                expr.children_mut(&mut |part| self.part(part));
                if self.outcome.is_ok() {
                    match compared.and_then(|()| self.rewritten(expr.take())) {
                        Ok(rewritten) => *expr = rewritten,
                        Err(refusal) => self.outcome = Err(refusal),
                    }
                }
            }
        }
    }

    /// An expression whose parts are finished.
    fn rewritten(&mut self, Expr { mut node, ty }: Expr) -> Attempt {
        if let Node::Primitive(Primitive { sense: Sense::Written(_), .. }, operands)
        | Node::Call(_, operands) = &node
            && operands.iter().any(|own| own.ty.head == Head::Bottom)
        {
            return unsure(
                "the cause of a ⊥ is used, and in mathematics all ⊥ are one".to_owned(),
                crate::refusal::WRAP,
            );
        }
        if let Node::Primitive(primitive, operands) = &mut node {
            // What would go unseen, or seem to be evaluated only as far as it is needed, is evaluated first.
            let unseen = match primitive.name() {
                "expect" | "new" | "note" | "at"
                    if ty.head == Head::Bottom
                        || ty.head == Head::Name && operands[0].ty.head == Head::Name
                        || primitive.name() == "expect" =>
                {
                    operands
                        .iter_mut()
                        .skip(usize::from(ty.head != Head::Bottom))
                        .find(|own| own.effects().fails())
                }
                name if iterators::SHORT.contains(&name) => {
                    operands.first_mut().and_then(iterators::built_whole)
                }
                _ => None,
            };
            if let Some(operand) = unseen {
                let (pattern, variable) = self.invent(&operand.ty);
                let value = std::mem::replace(operand, variable);
                let body = self.rewritten(node.of(ty.clone()))?;
                return Ok(Node::Let(Box::new(pattern), Box::new(value), Box::new(body)).of(ty));
            }
        }
        Ok(match node {
            Node::Primitive(Primitive { sense: Sense::Same, .. }, mut operands) => {
                let same = operands.pop().map_or(Expr::unit(), |same| Expr { ty, ..same });
                let Some(place) = operands.pop() else { return Ok(same) };
                self.eagerly(place, false, |_, _| Ok(same))?
            }
            Node::Primitive(
                primitive @ Primitive { sense: Sense::Derived(derived), .. },
                operands,
            ) => self.derived(primitive, *derived, operands, ty)?,
            Node::Convert(value) => conversions::converted(*value, ty),
            Node::Construct(Tag::Err, fields)
                if ty.is_lifted() && !fields[0].effects().matter() =>
            {
                Node::Bottom(cause(&fields[0])).of(ty)
            }
            Node::Lambda(_, parameters, body)
                if let Some(id) = self.only_calls(&parameters, &body) =>
            {
                Node::Global(id).of(ty)
            }
            Node::Lambda(exit, parameters, body) => {
                Node::Lambda(exit, parameters, Box::new(self.without_returns(*body)?)).of(ty)
            }
            node => node.of(ty),
        })
    }

    /// The function that a λ stands for, if it was made from a path and only hands its operands on.
    fn only_calls(&self, parameters: &[Pattern], body: &Expr) -> Option<Id> {
        let Node::Call(id, operands) = &body.node else { return None };
        let is_same = |(parameter, operand): (&Pattern, &Expr)| matches!((&parameter.matcher, &operand.node), (Matcher::Variable(a, None), Node::Variable(b)) if a == b && self.locals[a.0].name.is_empty());
        (!operands.is_empty()
            && parameters.len() == operands.len()
            && parameters.iter().zip(operands).all(is_same))
        .then_some(*id)
    }

    fn derived(
        &mut self,
        primitive: &'static Primitive,
        derived: Derived,
        mut operands: Vec<Expr>,
        ty: Type,
    ) -> Attempt {
        let node = match derived {
            Derived::Convert => return Ok(conversions::converted(operands.remove(0), ty)),
            Derived::Into => return self.into(operands.remove(0), ty),
            Derived::Default => return self.default(ty),
            Derived::Bottom => Node::Bottom(cause(&operands[0])),
            Derived::Apply => Node::Apply(Box::new(operands.remove(0)), operands),
            Derived::Thunk => {
                let (_, body) = self.inlined(operands.remove(0))?;
                Node::Primitive(primitive, vec![body])
            }
            Derived::Both(sign) => {
                let right = operands.remove(1);
                let both = |right| {
                    Node::Primitive(
                        Primitive::of(sign, &Head::Bool),
                        vec![operands.remove(0), right],
                    )
                };
                let is_plain = right.effects().fails();
                return self.eagerly(right, is_plain, |_, right| Ok({ both }(right).of(ty)));
            }
            Derived::Once => Node::Collection(vec![Entry::Item(operands.remove(0))]),
            Derived::Cons => Node::Collection(vec![
                Entry::Item(operands.remove(1)),
                Entry::Spread(operands.remove(0)),
            ]),
            Derived::Append => Node::Collection(operands.into_iter().map(Entry::Spread).collect()),
            Derived::Each
            | Derived::Select
            | Derived::FlatMap
            | Derived::Flatten
            | Derived::Find
            | Derived::FindMap
            | Derived::All
            | Derived::Any
            | Derived::Fold
            | Derived::Concat
            | Derived::Total(_)
            | Derived::Collect => return self.of_iterator(derived, operands, ty),
            _ => return self.of_option(derived, operands, ty),
        };
        Ok(node.of(ty))
    }

    /// Builds something from an operand that Rust evaluates whether or not it is needed. Where that matters, and
    /// is not `plain` from the operand itself, a `let` says so.
    fn eagerly(
        &mut self,
        operand: Expr,
        plain: bool,
        build: impl FnOnce(&mut Self, Expr) -> Attempt,
    ) -> Attempt {
        if plain || !operand.effects().matter() {
            return build(self, operand);
        }
        let (pattern, variable) = self.invent(&operand.ty);
        let body = build(self, variable)?;
        let ty = body.ty.clone();
        Ok(Node::Let(Box::new(pattern), Box::new(operand), Box::new(body)).of(ty))
    }

    /// A new variable, as a pattern and as an expression.
    fn invent(&mut self, ty: &Type) -> (Pattern, Expr) {
        let variable = Variable(self.locals.len());
        self.locals.push(Local { name: String::new(), ty: ty.clone(), item_of: None });
        (
            Matcher::Variable(variable, None).of(ty),
            Node::Variable(variable).of(self.program.unfold(ty)),
        )
    }

    /// A pattern with a variable for all that it matches, and that variable.
    fn named(&mut self, pattern: Pattern) -> (Pattern, Expr) {
        if let Matcher::Variable(variable, _) = pattern.matcher {
            let ty = self.program.unfold(&pattern.ty);
            return (pattern, Node::Variable(variable).of(ty));
        }
        let (mut named, whole) = self.invent(&pattern.ty);
        if let Matcher::Variable(_, inner) = &mut named.matcher
            && !matches!(pattern.matcher, Matcher::Any)
        {
            *inner = Some(Box::new(pattern));
        }
        (named, whole)
    }

    fn new_exit(&mut self) -> Exit {
        self.exits += 1;
        Exit(self.exits)
    }

    /// A function as patterns for its operands and an expression for its result.
    fn inlined(&mut self, function: Expr) -> Attempt<(Vec<Pattern>, Expr)> {
        let (types, result) = function.ty.signature();
        let (types, result) = (types.to_vec(), self.program.unfold(result));
        let function = match function.node {
            Node::Lambda(exit, parameters, body) => {
                let is_left =
                    body.count(|own| matches!(own.node, Node::Strict(own, _) if own == exit)) > 0;
                match (is_left, result.is_lifted()) {
                    (false, _) => return Ok((parameters, *body)),
                    (true, true) => return Ok((parameters, Node::Scope(exit, body).of(result))),
                    // Only a λ shows how far a none goes.
                    (true, false) => Node::Lambda(exit, parameters, body).of(function.ty),
                }
            }
            _ if function.effects().fails() => {
                return unsure(
                    "a function is computed where it may not be applied".to_owned(),
                    "name it by a `let`",
                );
            }
            node => node.of(function.ty),
        };
        let (patterns, operands) = types.iter().map(|ty| self.invent(ty)).unzip();
        let node = match function.node {
            Node::Global(id) if self.program[id].kind != crate::Kind::Constant => {
                Node::Call(id, operands)
            }
            _ => Node::Apply(Box::new(function), operands),
        };
        Ok((patterns, node.of(result)))
    }

    /// The same for a function of one operand.
    fn unary(&mut self, function: Expr) -> Attempt<(Pattern, Expr)> {
        let (mut patterns, body) = self.inlined(function)?;
        patterns
            .pop()
            .map_or_else(|| formless("a closure without its parameter"), |only| Ok((only, body)))
    }
}

fn cause(bottom: &Expr) -> String {
    match &bottom.node {
        Node::Bottom(cause) | Node::Literal(crate::Literal::Text(cause)) => cause.clone(),
        _ => String::new(),
    }
}

fn mark(part: ChildMut) {
    match part {
        Child::Expr(expr) => mark_lifted(expr, false),
        Child::Pattern(pattern) => pattern.children_mut(&mut mark),
    }
}

/// Marks the lifted values that are used as data. One that is `opened` is used strictly, or is a result.
fn mark_lifted(expr: &mut Expr, opened: bool) {
    let mut is_data = !opened && (expr.ty.is_lifted() || matches!(expr.node, Node::Scope(..)));
    match &mut expr.node {
        Node::Strict(_, inner)
        | Node::Scope(_, inner)
        | Node::Lambda(_, _, inner)
        | Node::Instance(_, inner) => mark_lifted(inner, true),
        Node::Otherwise(first, second) => {
            mark_lifted(first, false);
            mark_lifted(second, true);
        }
        Node::Primitive(Primitive { sense: Sense::Derived(Derived::Thunk), .. }, operands) => {
            operands.iter_mut().for_each(|own| mark_lifted(own, true));
        }
        Node::Primitive(own, operands) if own.is_equality() && operands[0].ty.is_lifted() => {
            for operand in operands {
                mark_lifted(operand, true);
                *operand = unopened(operand.take());
            }
        }
        Node::Unopened(inner) => return mark_lifted(inner, true),
        Node::At(..) | Node::Let(..) | Node::If(..) | Node::Match(..) => {
            let branches: Vec<Expr> = expr.branches().into_iter().map(Expr::take).collect();
            expr.children_mut(&mut mark);
            for (place, branch) in expr.branches().into_iter().zip(branches) {
                *place = branch;
                mark_lifted(place, opened);
            }
            return;
        }
        node => {
            is_data &= !matches!(node, Node::Construct(Tag::Ok, _) | Node::Abort(_));
            expr.children_mut(&mut mark);
        }
    }
    if is_data {
        *expr = unopened(expr.take());
    }
}

fn unopened(lifted: Expr) -> Expr {
    let ty = lifted.ty.clone();
    Node::Unopened(Box::new(lifted)).of(ty)
}
