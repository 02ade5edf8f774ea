//! Paths, calls and constructors.

use strachey_notation::member_name;
use syn::{ExprCall, ExprStruct, PathArguments, QSelf};

use super::Lowerer;
use crate::expr::{Expr, Matcher, Node, Tag};
use crate::names::{Referent, Space};
use crate::primitives::TableRow;
use crate::program::{Generic, Id, Kind, Meaning};
use crate::read::names;
use crate::refusal::{Attempt, WRAP, unsure};
use crate::types::{BLANK, Head, Type};

/// An operand, before or after it is lowered.
pub(super) enum Argument<'a> {
    Written(&'a syn::Expr),
    Lowered(Expr),
}

/// What a path names among values.
pub(super) enum Callee {
    /// With the type that the path gives for it to make, or to be a member of.
    Constructor(Tag, Option<Type>),
    Declared(Id, Option<Type>),
    Listing(String),
    /// `relation::all`
    Results(Id),
    Primitive(&'static TableRow, Option<Type>),
    /// A method by its path, with the type of its receiver.
    Method(String, Type),
}

impl Lowerer<'_> {
    pub(super) fn callee(&mut self, owner: Option<&QSelf>, written: &syn::Path) -> Attempt<Callee> {
        let (path, program) = (names(written), self.program);
        if let (Some(owner), Some(name)) = (owner, path.last()) {
            return self
                .member(Type::written(&owner.ty), name)
                .map_or_else(|| unsure(format!("`{name}` is not known"), WRAP), Ok);
        }
        let resolve = |path: &[String]| program.names.resolve(self.scope(), path, Space::Values);
        let named = resolve(&path);
        let found = match (&named, &path[..]) {
            (Some(Referent::Declaration(id)), _) if program.constructor(*id).is_some() => {
                Some(Callee::Constructor(Tag::Defined(*id), None))
            }
            (Some(Referent::Declaration(id)), _) => Some(Callee::Declared(*id, None)),
            (Some(Referent::Listing(name)), _) => Some(Callee::Listing(name.clone())),
            (_, [relation @ .., all])
                if all == "all"
                    && let Some(Referent::Declaration(id)) = resolve(relation)
                    && program[id].kind == Kind::Relation =>
            {
                Some(Callee::Results(id))
            }
            (Some(named), _) if let Some(path) = named.standard() => standard(path),
            _ => None,
        };
        let found = found.or_else(|| match &path[..] {
            [only] if only == "Self" => self.constructor_of(&Type::named(written.segments.iter())),
            [only] if only.starts_with(char::is_uppercase) => {
                self.constructor_of(&Type::named(written.segments.iter()))
            }
            [_, .., name] => {
                self.member(Type::named(written.segments.iter().take(path.len() - 1)), name)
            }
            _ => None,
        });
        let advice = format!("import it, if the book defines it. Otherwise {WRAP}");
        found.map_or_else(|| unsure(format!("`{}` is not known", path.join("::")), &advice), Ok)
    }

    /// The constructor of the struct that `Self` or an alias stands for.
    fn constructor_of(&mut self, written: &Type) -> Option<Callee> {
        let ty = self.annotation(written);
        let Head::Defined(id) = self.unifier.shape(&ty).head else { return None };
        self.program.constructor(id).map(|_| Callee::Constructor(Tag::Defined(id), None))
    }

    fn member(&mut self, written: Type, name: &str) -> Option<Callee> {
        let mut ty = self.annotation(&written);
        if let Head::Defined(id) = ty.head
            && ty.arguments().is_empty()
        {
            ty = ty.head.of(self.program[id].generics.iter().map(|_| self.unifier.fresh()));
        }
        let head = self.unifier.shape(&ty).head;
        if let Head::Defined(id) = head
            && let Some(variant) = self.program.names.variant(id, name)
        {
            return Some(Callee::Constructor(Tag::Defined(variant), Some(ty)));
        }
        let row = self.row(&format!("::{name}"), &ty, &head, None);
        let takes_self = |id: &Id| {
            self.program
                .function(*id)
                .is_some_and(|own| own.parameters.first().is_some_and(|own| own.0 == "self"))
        };
        match (&self.own_members(&ty, name)[..], row) {
            // Which `from` is meant depends on its operand.
            (_, Some(row)) if name == "from" => Some(Callee::Primitive(row, Some(ty))),
            ([id], _) if !takes_self(id) => Some(Callee::Declared(*id, Some(ty))),
            ([], Some(row)) => Some(Callee::Primitive(row, Some(ty))),
            _ if name.starts_with(char::is_uppercase) => None,
            ([], _) if matches!(&head, Head::Foreign(path) if !["Clone", "ToString", "ToOwned", "Ord"].contains(&&**path)) => {
                None
            }
            _ if matches!(head, Head::Foreign(_)) => {
                Some(Callee::Method(name.to_owned(), self.unifier.fresh()))
            }
            ([], _)
                if !matches!(head, Head::Unknown(_))
                    && self.row(name, &ty, &head, None).is_none() =>
            {
                None
            }
            _ => Some(Callee::Method(name.to_owned(), ty)),
        }
    }

    /// A path that is not called.
    pub(super) fn path(&mut self, owner: Option<&QSelf>, path: &syn::Path, want: &Type) -> Attempt {
        if let [name] = &names(path)[..]
            && owner.is_none()
            && let Some(variable) = self.local(name, 0)
        {
            return Ok(self.variable(variable));
        }
        let (callee, given) = (self.callee(owner, path)?, self.given(path));
        let wanted = self.unifier.shape(want);
        let arity = match &callee {
            Callee::Declared(id, owner) => {
                let (ty, instance) = self.declared(*id, owner.as_ref(), &given);
                // A function whose result is converted, as by `flat_map`, needs a λ to say so.
                if wanted.head != Head::Function || self.unifier.unify(&ty, want) {
                    return Ok(at(instance, Node::Global(*id).of(ty)));
                }
                wanted.signature().0.len()
            }
            Callee::Constructor(tag, _) => self.fields(*tag, 0).1.len(),
            _ if wanted.head == Head::Function => wanted.signature().0.len(),
            Callee::Method(..) => 1,
            _ => 0,
        };
        let is_value = matches!(callee, Callee::Constructor(..)) || wanted.head != Head::Function;
        if arity == 0 && is_value {
            return self.apply(callee, &given, Vec::new(), want);
        }
        let ty = Head::Function.of((0..=arity).map(|_| self.unifier.fresh()));
        self.unifier.unify(&ty, want);
        let (types, result) = ty.signature();
        let variables: Vec<_> = types.iter().map(|ty| self.bind(String::new(), ty)).collect();
        let operands = variables.iter().map(|own| Argument::Lowered(self.variable(*own))).collect();
        let body = self.apply(callee, &given, operands, result)?;
        let parameters =
            variables.iter().zip(types).map(|(own, ty)| Matcher::Variable(*own, None).of(ty));
        Ok(Node::Lambda(
            self.new_exit(),
            parameters.collect(),
            Box::new(self.coerce(body, result)?),
        )
        .of(ty))
    }

    /// The types that a path gives by `::<…>`.
    fn given(&mut self, path: &syn::Path) -> Vec<Type> {
        match path.segments.last().map(|last| &last.arguments) {
            Some(PathArguments::AngleBracketed(list)) => {
                Type::given(list).map(|ty| self.annotation(&ty)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn call(&mut self, call: &ExprCall, want: &Type) -> Attempt {
        let operands: Vec<_> = call.args.iter().map(Argument::Written).collect();
        if let syn::Expr::Path(function) = &*call.func {
            // In a rule a called name is a function even if a variable has it too.
            let local =
                if let [name] = &names(&function.path)[..] { self.local(name, 0) } else { None };
            if !local.is_some_and(|own| {
                matches!(
                    self.unifier.shape(&self.locals[own.0].ty).head,
                    Head::Function | Head::Unknown(_)
                )
            }) {
                let (callee, given) = (
                    self.callee(function.qself.as_ref(), &function.path)?,
                    self.given(&function.path),
                );
                return self.apply(callee, &given, operands, want);
            }
        }
        let ty = Head::Function.of((0..=operands.len()).map(|_| self.unifier.fresh()));
        let function = self.check(&call.func, &ty)?;
        let (operands, result) = self.operands(&ty, operands, want)?;
        Ok(Node::Apply(Box::new(function), operands).of(result))
    }

    pub(super) fn apply(
        &mut self,
        callee: Callee,
        given: &[Type],
        mut operands: Vec<Argument>,
        want: &Type,
    ) -> Attempt {
        match callee {
            Callee::Constructor(tag, ty) => {
                let made = self.construct(tag, operands, want)?;
                ty.map_or(Ok(made.clone()), |ty| self.coerce(made, &ty))
            }
            Callee::Declared(id, owner) => {
                let (ty, instance) = self.declared(id, owner.as_ref(), given);
                let function = self.unifier.shape(&ty);
                let (operands, result) = self.operands(&function, operands, want)?;
                Ok(match self.program[id].kind {
                    Kind::Constant => {
                        Node::Apply(Box::new(at(instance, Node::Global(id).of(ty))), operands)
                            .of(result)
                    }
                    _ => at(instance, Node::Call(id, operands).of(result)),
                })
            }
            Callee::Listing(name) => Ok(Node::Listing(name).of(Head::Tuple.of([
                Head::Text,
                Head::Word(false, 32),
                Head::Text,
            ]
            .map(Type::from)))),
            Callee::Results(id) => {
                let (ty, unknown) = (self.declared(id, None, &[]).0, self.unifier.fresh());
                let (operands, result) = self.operands(&ty, operands, &unknown)?;
                Ok(Node::Results(id, operands)
                    .of(Head::Set(crate::Family::Runtime).of([result.argument(0).clone()])))
            }
            Callee::Primitive(row, owner) => {
                self.primitive(row, owner.as_ref(), None, given, operands, want)
            }
            Callee::Method(name, _) if operands.is_empty() => {
                unsure(format!("`{name}` is not known"), WRAP)
            }
            Callee::Method(name, ty) => {
                let receiver = self.argument(operands.remove(0), &ty)?;
                self.method(&name, receiver, given, operands, want)
            }
        }
    }

    /// A function of the table that has no receiver.
    pub(super) fn standard(&mut self, name: &str, operands: Vec<Argument>, want: &Type) -> Attempt {
        let row = TableRow::find(name, None, None).expect("the table has this row");
        self.primitive(row, None, None, &[], operands, want)
    }

    /// The type of a function, relation or constant, with `given` or new unknowns for its type parameters. With it
    /// come those of the types that choose an implementation, and that no operand has.
    pub(super) fn declared(
        &mut self,
        id: Id,
        owner: Option<&Type>,
        given: &[Type],
    ) -> (Type, Vec<Type>) {
        let (program, declaration) = (self.program, &self.program[id]);
        let (parameters, ty): (Vec<Type>, _) = match &declaration.meaning {
            Meaning::Function(own) | Meaning::Property(_, own) => {
                (own.parameters.iter().map(|(_, ty)| ty.clone()).collect(), own.result.clone())
            }
            Meaning::Relation(own) => (own.parameters().cloned().collect(), own.result().lifted()),
            Meaning::Constant(ty) => (Vec::new(), ty.clone()),
            _ => (Vec::new(), BLANK.clone()),
        };
        let is_unseen =
            |head: Head| !parameters.iter().any(|own| own.any(&mut |ty| ty.head == head));
        let mut types = given.to_vec();
        types.resize_with(declaration.generics.len(), || self.unifier.fresh());
        let chooses = |(own, _): &(&Generic, &Type)| {
            own.bounds.iter().any(chooses) && is_unseen(Head::Parameter(own.name.clone()))
        };
        let mut instance: Vec<Type> = declaration
            .generics
            .iter()
            .zip(&types)
            .filter(chooses)
            .map(|own| own.1.clone())
            .collect();
        let mut of_trait = None;
        if let (Some(within), Some(owner)) = (&declaration.within, owner) {
            self.unifier.unify(&program.instance(id, &types, &within.ty), owner);
            of_trait = Some(&within.ty.head).filter(
                |head| matches!(head, Head::Defined(of) if program[*of].kind == Kind::Trait),
            );
            instance.extend(
                of_trait.filter(|head| is_unseen(Head::clone(head))).map(|_| owner.clone()),
            );
        }
        let ty = if declaration.kind == Kind::Constant {
            ty
        } else {
            Head::Function.of(parameters.into_iter().chain([ty]))
        };
        let ty = self.unifier.instance(&ty, &mut |_, head| {
            owner.filter(|_| Some(head) == of_trait).cloned().or_else(|| {
                let Head::Parameter(name) = head else { return None };
                declaration
                    .generics
                    .iter()
                    .position(|own| own.name == *name)
                    .map(|at| types[at].clone())
            })
        });
        (ty, instance)
    }

    pub(super) fn argument(&mut self, argument: Argument, want: &Type) -> Attempt {
        match argument {
            Argument::Written(written) => self.check(written, want),
            Argument::Lowered(expr) => self.coerce(expr, want),
        }
    }

    /// The operands of a function of type `ty`, and the type of its result. As in rustc, closures come last.
    pub(super) fn operands(
        &mut self,
        ty: &Type,
        operands: Vec<Argument>,
        want: &Type,
    ) -> Attempt<(Vec<Expr>, Type)> {
        let (types, result) = ty.signature();
        if ty.head != Head::Function || types.len() != operands.len() {
            let wanted = Head::Function.of(vec![BLANK.clone(); operands.len() + 1]);
            return self.mismatch(ty, &wanted);
        }
        self.unifier.unify(result, want);
        let mut lowered: Vec<Expr> = Vec::with_capacity(types.len());
        let mut closures = Vec::new();
        for (at, (operand, ty)) in operands.into_iter().zip(types).enumerate() {
            lowered.push(match operand {
                Argument::Written(closure @ syn::Expr::Closure(_)) => {
                    closures.push((at, closure));
                    Expr::unit()
                }
                operand => self.argument(operand, ty)?,
            });
        }
        for (at, closure) in closures {
            lowered[at] = self.check(closure, &types[at])?;
        }
        Ok((lowered, result.clone()))
    }

    /// The type that a constructor makes, and those of its fields. A tuple has `arity` of them.
    pub(super) fn fields(&mut self, tag: Tag, arity: usize) -> (Type, Vec<Type>) {
        let mut fresh =
            |count: usize| -> Vec<Type> { (0..count).map(|_| self.unifier.fresh()).collect() };
        let (head, arguments, fields) = match tag {
            Tag::Tuple => (Head::Tuple, fresh(arity), 0..arity),
            Tag::Some => (Head::Option, fresh(1), 0..1),
            Tag::None => (Head::Option, fresh(1), 0..0),
            Tag::Ok => (Head::Result, fresh(2), 0..1),
            Tag::Err => (Head::Result, fresh(2), 1..2),
            Tag::Defined(id) => {
                let arguments = fresh(self.program[id].generics.len());
                let constructor = self.program.constructor(id).expect("a tag is a constructor's");
                let fields = constructor
                    .fields
                    .iter()
                    .map(|(_, ty)| self.program.instance(id, &arguments, ty));
                return (Head::Defined(constructor.of).of(arguments.clone()), fields.collect());
            }
        };
        (head.of(arguments.clone()), arguments[fields].to_vec())
    }

    pub(super) fn construct(&mut self, tag: Tag, operands: Vec<Argument>, want: &Type) -> Attempt {
        let (made, fields) = self.fields(tag, operands.len());
        let (fields, made) =
            self.operands(&Head::Function.of(fields.into_iter().chain([made])), operands, want)?;
        Ok(Node::Construct(tag, fields).of(made))
    }

    /// The constructor that a path names, and the names of its fields.
    pub(super) fn tag(&mut self, path: &syn::Path) -> Attempt<(Tag, Vec<String>)> {
        match self.callee(None, path)? {
            Callee::Constructor(tag @ Tag::Defined(id), _) => {
                let fields = self
                    .program
                    .constructor(id)
                    .iter()
                    .flat_map(|own| &own.fields)
                    .map(|own| own.0.clone())
                    .collect();
                Ok((tag, fields))
            }
            Callee::Constructor(tag, _) => {
                Ok((tag, Vec::from_iter((tag != Tag::None).then(|| "0".to_owned()))))
            }
            _ => unsure(format!("`{}` is no constructor", names(path).join("::")), WRAP),
        }
    }

    pub(super) fn record(&mut self, record: &ExprStruct, want: &Type) -> Attempt {
        let (tag, names) = self.tag(&record.path)?;
        let (made, types) = self.fields(tag, 0);
        self.unifier.unify(&made, want);
        let mut given = Vec::new();
        for field in &record.fields {
            let name = member_name(&field.member);
            let Some(at) = names.iter().position(|own| *own == name) else {
                return unsure(format!("there is no field `{name}`"), "correct its name");
            };
            given.push((at, self.check(&field.expr, &types[at])?));
        }
        if let Some(rest) = &record.rest {
            return Ok(Node::Update(Box::new(self.check(rest, &made)?), given).of(made));
        }
        given.sort_by_key(|(at, _)| *at);
        if !given.iter().map(|(at, _)| *at).eq(0..names.len()) {
            return unsure("a field is missing or is given twice".to_owned(), "give each once");
        }
        Ok(Node::Construct(tag, given.into_iter().map(|(_, value)| value).collect()).of(made))
    }
}

/// Whether a bound gives a function something that differs from type to type.
fn chooses(bound: &Type) -> bool {
    const MARKERS: [&str; 10] =
        ["Clone", "Copy", "Debug", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd", "Show", "Sized"];
    match &bound.head {
        Head::Foreign(name) => !MARKERS.contains(&&**name),
        head => matches!(head, Head::Defined(_)),
    }
}

pub(super) fn at(instance: Vec<Type>, expr: Expr) -> Expr {
    let ty = expr.ty.clone();
    if instance.is_empty() { expr } else { Node::Instance(instance, Box::new(expr)).of(ty) }
}

/// A constructor or function of Rust's library or of the runtime.
fn standard(path: &[String]) -> Option<Callee> {
    let (name, owner) =
        (path.last()?, path.iter().rev().nth(1).filter(|own| own.starts_with(char::is_uppercase)));
    let tag = match (owner.map(String::as_str), name.as_str()) {
        (None | Some("Option"), "Some") => Tag::Some,
        (None | Some("Option"), "None") => Tag::None,
        (None | Some("Result" | "Lifted"), "Ok") => Tag::Ok,
        (None | Some("Result" | "Lifted"), "Err") => Tag::Err,
        (None, _) => {
            return TableRow::find(name, None, None).map(|row| Callee::Primitive(row, None));
        }
        (Some(owner), _) => {
            return TableRow::find(&format!("{owner}::{name}"), None, None)
                .map(|row| Callee::Primitive(row, None));
        }
    };
    Some(Callee::Constructor(tag, None))
}
