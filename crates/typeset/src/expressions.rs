//! Expressions, and the marks for what they do with ⊥.

use strachey_calculus::{
    Associativity, Entry, Exit, Expr, Head, Id, Literal, Matcher, Node, Notation, Pattern,
    Qualifier, Tag, Type, Writing,
};
use strachey_math::symbols::{
    Class, THIN, commas, italic, keyword, roman, running, symbol, variable,
};
use strachey_math::{Math, Style, row};

use crate::collections::unlisted;
use crate::domains::{assignment, is_record};
use crate::fragment::{APPLICATION, ATOM, CALL, CONS, Fragment, IMPLICATION, Look, hinted};
use crate::letters::stem;
use crate::patterns::Blanks;
use crate::setter::Setter;
use crate::stock::{function_name, mark};

pub fn quoted(text: &str) -> Fragment {
    let text =
        text.replace('\\', "\\\\").replace('\n', "\\n").replace('\t', "\\t").replace('\r', "\\r");
    Fragment::atom(running(Style::Roman, &format!("“{}”", text.replace('”', "\\”"))))
}

/// A name that could be taken for something else.
fn quoted_name(text: &str) -> Fragment {
    Fragment::atom(running(Style::Terminal, &format!("‘{}’", text.escape_debug())))
}

pub fn literal(literal: &Literal, ty: &Type) -> Fragment {
    match literal {
        Literal::Bool(truth) => Fragment::truth(*truth),
        Literal::Number(digits) => match digits.strip_prefix('-') {
            Some(digits) => Fragment::atom(running(Style::Number, digits)).negative(),
            None => Fragment::atom(running(Style::Number, digits)),
        },
        Literal::Char(letter) => Fragment::atom(roman(format!("‘{}’", letter.escape_debug()))),
        Literal::Text(text) if !matches!(ty.head, Head::Name | Head::Defined(_)) => quoted(text),
        Literal::Text(text)
            if text.starts_with(char::is_alphabetic)
                && text.chars().all(|c| c.is_alphanumeric() || c == '_') =>
        {
            Fragment::atom(running(Style::Terminal, text)).looking(Look::Word(text.as_str().into()))
        }
        Literal::Text(text) => quoted_name(text),
    }
}

/// A part of a tuple, counted from one as in print.
pub fn projection(tuple: &Fragment, index: usize) -> Fragment {
    let name = italic("π").sub(Math::atom(Style::Number, (index + 1).to_string()));
    Fragment::call(name, std::slice::from_ref(tuple))
}

/// A lifted value that is handed on, whether it is ⊥ or not.
pub fn tried(lifted: &Fragment) -> Fragment {
    lifted.after("try", "this is kept as a value even if it is ⊥")
}

pub fn or_else(first: &Fragment, second: &Fragment) -> Fragment {
    let sign =
        hinted(keyword("or else"), "what follows is looked at only if what precedes gives nothing");
    Fragment::operation(first, sign, IMPLICATION, Associativity::Left, second)
}

impl Setter<'_> {
    pub fn all(&mut self, all: &[Expr]) -> Vec<Fragment> {
        all.iter().map(|own| self.expr(own)).collect()
    }

    pub fn expr(&mut self, expr: &Expr) -> Fragment {
        // What an expression binds is its own, and so is no item of a sequence.
        let open = std::mem::take(&mut self.sequences.open);
        let shown = self.nested(|this| this.node(expr));
        self.sequences.open = open;
        Fragment { sequel: false, ..shown }
    }

    fn node(&mut self, expr: &Expr) -> Fragment {
        match &expr.node {
            Node::Variable(variable) => self.bind(*variable),
            Node::Literal(own) => literal(own, &expr.ty),
            Node::Global(id) => Fragment::atom(self.signs.symbol(*id)),
            Node::Listing(name) => Fragment::atom(roman(name.clone())),
            Node::Call(id, operands) => self.call(*id, operands),
            Node::Instance(types, inner) => {
                let domains = commas(types.iter().map(|ty| self.signs.domain(ty).math));
                self.expr(inner).subscripted(domains)
            }
            Node::Results(id, operands) => self.all_results(*id, operands),
            Node::Derivable(id, operands) => self.derivable(*id, operands),
            Node::Primitive(primitive, operands) => self.primitive(primitive, operands, &expr.ty),
            Node::Construct(tag, fields) => self.construct(*tag, fields, &expr.ty),
            Node::Field(record, index) => self.field(record, *index),
            Node::Update(record, changes) => {
                let change = |(at, value): &(usize, Expr)| {
                    let name = self
                        .field_name(&record.ty, *at)
                        .map_or_else(|| format!("pi{}", at + 1), str::to_owned);
                    assignment(&name, ":=", &self.expr(value)).math
                };
                let changes = commas(changes.iter().map(change));
                self.expr(record).postfixed(changes)
            }
            Node::Convert(value) => self.converted(value, &expr.ty, false),
            Node::Collection(entries) => self.collection(entries, &expr.ty),
            Node::Comprehension(qualifiers, item) => self.comprehension(qualifiers, item, &expr.ty),
            Node::Positions(indexed) => self.positions(indexed),
            Node::Quantified(quantifier, qualifiers, body) => {
                self.quantified(*quantifier, qualifiers, body)
            }
            Node::Holds(qualifiers) => self.holds(qualifiers),
            Node::Either(first, second) if second.effects().fails() => {
                or_else(&self.expr(first), &self.expr(second))
            }
            Node::Either(first, second) => Fragment::operation(
                &self.expr(first),
                symbol("∨"),
                crate::fragment::OR,
                Associativity::Left,
                &self.expr(second),
            ),
            Node::Otherwise(first, second) => or_else(&self.expr(first), &self.expr(second)),
            Node::Lambda(exit, parameters, body) => {
                self.left_by(*exit, |this| this.lambda(parameters, body))
            }
            Node::Apply(function, operands) => self.expr(function).applied(&self.all(operands)),
            Node::Let(pattern, value, body) => self.binding(pattern, value, body),
            Node::If(holds, then, otherwise) => self.conditional(holds, then, otherwise),
            Node::Match(subject, arms) => self.cases(subject, arms),
            Node::Assume(hypothesis, claim) => self.expr(hypothesis).implies(&self.expr(claim)),
            Node::Bottom(cause) => Fragment::bottom(cause),
            Node::Abort(cause) => Fragment::atom(hinted(keyword("abort"), cause)),
            Node::Strict(exit, inner) | Node::Return(exit, inner) => self.strict(*exit, inner),
            Node::Scope(exit, inner) => self.left_by(*exit, |this| this.expr(inner)),
            Node::Unopened(inner) => tried(&self.caught(|this| this.expr(inner))),
            Node::At(site, inner) => self.at(*site, inner),
        }
    }

    /// A strict use has no mark, unless it is of an option, is the second in a row, or passes a mark that seems to stop it.
    fn strict(&mut self, exit: Exit, inner: &Expr) -> Fragment {
        let shown = match &inner.node {
            // `lifted.ok()?`
            Node::If(holds, then, otherwise)
                if let [
                    Qualifier::Matches(
                        Pattern { matcher: Matcher::Construct(Tag::Ok, content), .. },
                        lifted,
                    ),
                ] = &holds[..]
                    && let (Node::Construct(Tag::Some, value), Node::Construct(Tag::None, _)) =
                        (&then.node, &otherwise.node)
                    && matches!((&content[0].matcher, &value[0].node), (Matcher::Variable(a, None), Node::Variable(b)) if a == b) =>
            {
                Fragment { level: APPLICATION, ..tried(&self.tested(lifted)) }
            }
            _ => self.expr(inner),
        };
        let is_second = matches!(&inner.node, Node::Strict(_, first) if first.ty.is_lifted());
        if inner.ty.is_lifted() && !is_second && !self.seems_caught(exit) {
            return shown;
        }
        shown.after("strict", "if this has no value, the whole right side has none")
    }

    /// An operand of a test that says by itself that ⊥ is looked for.
    pub fn tested(&mut self, lifted: &Expr) -> Fragment {
        self.caught(|this| {
            this.expr(if let Node::Unopened(inner) = &lifted.node { inner } else { lifted })
        })
    }

    fn lambda(&mut self, parameters: &[Pattern], body: &Expr) -> Fragment {
        let shown: Vec<Fragment> =
            parameters.iter().map(|own| self.pattern(own, Blanks::Kept.into())).collect();
        let bound = match &shown[..] {
            [only] if only.math.width() > 1.5 && !matches!(only.look, Look::Tuple(_)) => {
                row![Math::space(THIN / 2.0), only.at(ATOM)]
            }
            [only] => only.at(ATOM),
            _ => Fragment::enclosed("(", &shown, ")").math,
        };
        let may_fail = std::mem::replace(&mut self.may_fail, true);
        let body = self.expr(body);
        self.may_fail = may_fail;
        Fragment::binder("λ", bound, &body)
    }

    /// A call. An operand that the template leaves out is said after it, unless it is just the parameter's letter.
    fn call(&mut self, id: Id, operands: &[Expr]) -> Fragment {
        let shown = self.all(operands);
        let whole = self.signs.applied(id, &shown);
        let function = self.program.function(id).filter(|own| !own.transparent);
        let (Some(function), Some(stencil)) = (function, self.signs.stencil(id)) else {
            return whole;
        };
        let mut changed = Vec::new();
        for (at, (name, _)) in
            function.parameters.iter().enumerate().filter(|(at, _)| !stencil.shows(*at))
        {
            let is_own = matches!(operands[at].node, Node::Variable(own)
                if own.0 < self.parameters && self.locals[own.0].name == *name || shown[at].math.text() == variable(name).text());
            changed.extend((!is_own).then(|| Fragment::atom(variable(name)).equals(&shown[at])));
        }
        Fragment::conjunction(changed).map_or(whole.clone(), |changed| whole.with(&changed))
    }

    fn construct(&mut self, tag: Tag, fields: &[Expr], ty: &Type) -> Fragment {
        let Tag::Defined(id) = tag else {
            let mut shown = self.all(fields);
            return match tag {
                Tag::Ok if ty.is_lifted() && !fields[0].ty.is_lifted() => shown.remove(0),
                _ => standard(tag, shown, ty),
            };
        };
        let shown = match fields {
            // Nothing else would say which summand it is in.
            [Expr { node: Node::Convert(value), ty }]
                if self.signs.stock.injected(id).is_some() =>
            {
                vec![self.converted(value, ty, true)]
            }
            _ => self.all(fields),
        };
        let is_typed = |own: &Expr| match &own.node {
            Node::Strict(_, inner) => matches!(inner.node, Node::Call(..)),
            // It is shown after the word "list".
            Node::Collection(entries) if let [Entry::Spread(all)] = &entries[..] => {
                matches!(unlisted(all).ty.head, Head::Set(_))
            }
            node => matches!(node, Node::Call(..)),
        };
        let whole = self.built(id, shown, &fields.iter().map(is_typed).collect::<Vec<_>>());
        // Corners keep the numeral of a sum apart from the phrase that is a sum.
        if self.has_operators(id) && self.is_computed(&fields[0], &whole) {
            Fragment::within("⌜", &whole, "⌝")
        } else {
            whole
        }
    }

    /// A constructor with its fields, in an expression or a pattern. Those that are `typed` show their type.
    pub fn built(&self, id: Id, mut fields: Vec<Fragment>, typed: &[bool]) -> Fragment {
        let (stock, Some(constructor)) = (self.signs.stock, self.program.constructor(id)) else {
            return Fragment::wildcard();
        };
        if let Writing::Form(spelling) = &constructor.writing {
            for (at, (field, (_, ty))) in fields.iter_mut().zip(&constructor.fields).enumerate() {
                let is_bare = spelling.elements.iter().any(|own| matches!(own, strachey_calculus::Element::Field(slot) if slot.field == at));
                *field = self.in_phrase(
                    field,
                    &self.program.unfold(ty),
                    typed.get(at) == Some(&true),
                    is_bare,
                );
            }
        }
        let whole = self.signs.constructed(id, &fields, false);
        let is_keyword = |word: &str| {
            let summands = stock.summands(&Head::Defined(constructor.of).into());
            let mut all = summands.iter().flat_map(|ty| stock.constructors(ty));
            all.any(|own| stock.of(own).faces.first().is_some_and(|face| face.text == word))
        };
        match &whole.look {
            Look::Word(word) if is_keyword(word) => quoted_name(word),
            _ if stock.injected(id).is_some()
                && whole.math.text().starts_with(|c: char| c.is_ascii_digit())
                && is_keyword(&whole.math.text()) =>
            {
                Fragment::within("⌜", &whole, "⌝")
            }
            _ => self.signs.quoted(id, whole, self.may_fail),
        }
    }

    /// Marks a list or option that fills a part of a phrase, and so could be taken for one item.
    fn in_phrase(&self, field: &Fragment, ty: &Type, typed: bool, is_bare: bool) -> Fragment {
        let dotted = |items: &[Fragment], rest: &Fragment| {
            field.clone().looking(Look::List(items.into(), Some(rest.run().into())))
        };
        match (&ty.head, &field.look) {
            (Head::List, Look::List(items, Some(rest))) => dotted(items, rest),
            (
                Head::List,
                Look::List(..) | Look::Sequence(_) | Look::Comprehension(_) | Look::Wildcard,
            ) => field.clone(),
            // An operation on lists cannot be taken for a phrase.
            (Head::List, Look::Chain(_)) if field.level == CONS => {
                Fragment::atom(field.math.clone())
            }
            (Head::List, _)
                if typed
                    || field.level >= CALL
                        && self.signs.stock.is_plural(&stem(&field.math), ty.argument(0)) =>
            {
                if self.signs.has_bars { field.clone().sequence() } else { field.clone() }
            }
            (Head::List, _) => dotted(&[], field),
            (Head::Option, Look::Some(_) | Look::None) => field.clone(),
            (Head::Option, _) if is_bare => Fragment::atom(field.at(ATOM).sup(symbol("?"))),
            _ => field.clone(),
        }
    }

    /// Whether a constructor has no sign, and puts its field among values that are written with operators.
    fn has_operators(&self, id: Id) -> bool {
        let (stock, Some(constructor)) = (self.signs.stock, self.program.constructor(id)) else {
            return false;
        };
        let is_operator = |c: char| {
            c == '¬'
                || matches!(
                    Class::of_text(c.encode_utf8(&mut [0; 4])),
                    Class::Operator | Class::Relation
                )
        };
        let has_sign =
            |face: &crate::stock::Face| face.text.contains('□') && face.text.contains(is_operator);
        stock.injected(id).is_some()
            && (matches!(constructor.writing, Writing::Form(_))
                || self
                    .program
                    .constructors(constructor.of)
                    .any(|(own, _)| stock.of(own).faces.iter().any(has_sign)))
    }

    /// Whether a field is a value that an operation computes, and has no corners yet.
    fn is_computed(&self, field: &Expr, shown: &Fragment) -> bool {
        match &field.node {
            Node::Construct(Tag::Defined(id), fields) => {
                self.signs.stock.injected(*id).is_some()
                    && !self.has_operators(*id)
                    && self.is_computed(&fields[0], shown)
            }
            _ if matches!(field.ty.head, Head::Defined(_) | Head::List) => false,
            Node::Strict(_, inner) => self.is_computed(inner, shown),
            Node::Primitive(primitive, _) => primitive.notation() != Notation::Entry,
            _ => shown.level < APPLICATION,
        }
    }

    fn field_name(&self, record: &Type, index: usize) -> Option<&str> {
        let Head::Defined(id) = record.head else { return None };
        self.program
            .constructor(id)
            .filter(|own| is_record(own))
            .map(|own| own.fields[index].0.as_str())
    }

    fn field(&mut self, record: &Expr, index: usize) -> Fragment {
        let shown = self.expr(record);
        match (&record.ty.head, self.field_name(&record.ty, index)) {
            (Head::Defined(id), Some(name)) => Fragment::new(
                row![shown.at(CALL), symbol("."), function_name(name).marked(&mark(*id))],
                CALL,
            ),
            (Head::Defined(id), None) if self.signs.stock.injected(*id).is_some() => shown,
            _ => projection(&shown, index),
        }
    }

    /// A conversion, which is left unsaid where it keeps the value and is not `needed`.
    fn converted(&mut self, value: &Expr, ty: &Type, needed: bool) -> Fragment {
        // A sum of 64 bits has no mark, so only the conversion says that it is not one of integers.
        let is_bounded = matches!(value.ty.head, Head::Word(_, 64..))
            && matches!(&value.node, Node::Primitive(own, _) if matches!(own.notation(), Notation::Arithmetic(..)));
        // A name is its text, but a text is no name of a sort until it is said to be one.
        let is_text = (value.ty.head.is_textual() || self.program.sort(&value.ty).is_some())
            && self.program.sort(ty).is_none();
        match self.expr(value) {
            shown if value.ty.head.fits_in(&ty.head) && !is_bounded || is_text && !needed => shown,
            shown => Fragment::call(self.signs.domain(ty).math, &[shown]),
        }
    }
}

/// One of the constructors that all books have, as a pattern shows it.
pub fn standard(tag: Tag, mut fields: Vec<Fragment>, ty: &Type) -> Fragment {
    match tag {
        Tag::Some => Fragment::some(fields.remove(0)),
        Tag::None => Fragment::none(),
        Tag::Ok if ty.is_lifted() => Fragment::within("⌊", &fields[0], "⌋"),
        Tag::Ok => Fragment::tagged("ok", &fields[0]),
        Tag::Err if ty.is_lifted() => fields.remove(0),
        Tag::Err => Fragment::tagged("error", &fields[0]),
        Tag::Tuple | Tag::Defined(_) => Fragment::tuple(fields),
    }
}
