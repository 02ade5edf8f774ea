//! The expressions of rules, where values are cloned and wrapped as their place needs, and `?` fails the rule.

use super::place::{self, code, temporary};
use crate::collection::{self, Container};
use proc_macro2::TokenStream;
use quote::{format_ident, quote_spanned};
use strachey_notation::{Collection, EACH, Entry, Qualifier, as_written, is_variable, item_of};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident, Stmt};

/// Compiles expressions. `on_bottom` leaves the rule, and may use `__bottom`.
pub struct Expressions {
    on_bottom: Option<TokenStream>,
    /// The variables that the expression itself declares. Their items may be assigned, so they stay Rust's.
    locals: Vec<Ident>,
}

/// The variable for the length of an index, which is `None` until something settles it.
pub fn length(index: &Ident) -> Ident {
    temporary!("__length_{index}")
}

/// The entry `e for i` of a list.
fn repeated(entry: &Expr) -> Option<Collection> {
    let Expr::Macro(call) = entry else { return None };
    Collection::of(&call.mac).filter(|_| call.mac.path.is_ident(EACH))
}

/// Whether an argument takes its type from its place, and so must stay there.
fn is_dependent(argument: &Expr) -> bool {
    match argument {
        Expr::Call(call) => constructor(&call.func).is_some_and(is_generic),
        other => matches!(other, Expr::Closure(_) | Expr::If(_) | Expr::Match(_) | Expr::Block(_)),
    }
}

fn is_mixed_comparison(test: &syn::ExprBinary) -> bool {
    use syn::BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
    let is_mixed = |one: &Expr, other: &Expr| {
        matches!(one, Expr::Path(path) if path.path.get_ident().is_some_and(is_variable))
            && (matches!(
                other,
                Expr::Try(_) | Expr::MethodCall(_) | Expr::Macro(_) | Expr::Binary(_)
            ) || matches!(other, Expr::Call(call) if constructor(&call.func).is_none()))
    };
    matches!(test.op, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
        && (is_mixed(&test.left, &test.right) || is_mixed(&test.right, &test.left))
}

const MOST_ARGUMENTS: usize = 8;

fn constructor(callee: &Expr) -> Option<&syn::Ident> {
    let Expr::Path(path) = callee else { return None };
    path.path.segments.last().map(|last| &last.ident).filter(|name| !is_variable(name))
}

/// `Some`, `Ok` and `Err` say nothing of their argument's type.
fn is_generic(constructor: &syn::Ident) -> bool {
    ["Some", "Ok", "Err"].iter().any(|name| constructor == name)
}

fn entries(array: &syn::ExprArray) -> Vec<Entry> {
    let entry = |element: &Expr| match element {
        Expr::Range(range) if let (None, Some(rest)) = (&range.start, &range.end) => {
            Entry::Spread((**rest).clone())
        }
        item => Entry::Item(item.clone()),
    };
    array.elems.iter().map(entry).collect()
}

impl Expressions {
    pub fn new(on_bottom: Option<TokenStream>) -> Self {
        Expressions { on_bottom, locals: Vec::new() }
    }

    /// The expression as a value of its own type.
    pub fn plain(&mut self, expression: &Expr) -> TokenStream {
        let mut expression = expression.clone();
        self.visit_expr_mut(&mut expression);
        code!(#expression)
    }

    /// The expression as a value of whatever type its place has.
    pub fn typed(&mut self, expression: &Expr) -> TokenStream {
        let span = expression.span();
        let _place = place::at(span);
        match expression {
            Expr::Paren(inner) => self.typed(&inner.expr),
            Expr::Tuple(tuple) => {
                let parts = tuple.elems.iter().map(|part| self.typed(part));
                quote_spanned!(span=> (#(#parts,)*))
            }
            Expr::Array(array) => {
                let mut entries = entries(array);
                for entry in &mut entries {
                    match entry {
                        Entry::Item(item) => *item = Expr::Verbatim(self.typed(item)),
                        Entry::Spread(other) if let Some(each) = repeated(other) => {
                            *other = self.collection(Container::Vector, each, true)
                        }
                        Entry::Spread(other) | Entry::Pair(_, other) => self.visit_expr_mut(other),
                    }
                }
                collection::sequence(
                    quote_spanned!(span=> ::std::default::Default::default()),
                    &entries,
                    &|item| code!(#item),
                )
            }
            Expr::Call(call) if constructor(&call.func).is_some_and(is_generic) => {
                let (callee, arguments) =
                    (&call.func, call.args.iter().map(|argument| self.typed(argument)));
                quote_spanned!(span=> #callee(#(#arguments),*))
            }
            Expr::Path(path) if path.path.is_ident("None") => code!(#path),
            Expr::If(choice)
                if let (Some((_, otherwise)), [Stmt::Expr(then, None)]) =
                    (&choice.else_branch, &choice.then_branch.stmts[..]) =>
            {
                let (test, then, otherwise) =
                    (self.plain(&choice.cond), self.typed(then), self.typed(otherwise));
                quote_spanned!(span=> if #test { #then } else { #otherwise })
            }
            Expr::Block(block) if let [Stmt::Expr(only, None)] = &block.block.stmts[..] => {
                self.typed(only)
            }
            other => {
                let value = self.plain(other);
                quote_spanned!(span=> ::strachey_runtime::Lift::lift(#value))
            }
        }
    }

    /// The length of an index, given some of its lists. The rule fails if they disagree.
    pub fn length(&mut self, index: &Ident, lists: &[Ident], indices: &[Ident]) -> TokenStream {
        let (known, label) = (length(index), index.to_string());
        let lists = lists.iter().map(|list| {
            let label = as_written(list, indices);
            quote_spanned!(list.span()=> (#label, #list.__each().len()))
        });
        match self.on_bottom {
            Some(_) => {
                self.strict(code!(__search::length(#label, #known, &[#(#lists),*])), index.span())
            }
            None => syn::Error::new(
                index.span(),
                format!(
                    "`for {index}` cannot stand in a closure; name this list with a `let` premise"
                ),
            )
            .into_compile_error(),
        }
    }

    fn strict(&self, operand: TokenStream, span: proc_macro2::Span) -> TokenStream {
        let (on_bottom, tried) = (
            &self.on_bottom,
            quote_spanned!(span=> ::strachey_runtime::support::Strict::strict(#operand)),
        );
        code! {
            (match #tried {
                ::std::result::Result::Ok(__value) => __value,
                ::std::result::Result::Err(__bottom) => { #on_bottom }
            })
        }
    }

    /// `for i` as a generator of the items of its lists.
    fn generator(&mut self, index: &Ident, lists: &[Ident]) -> Qualifier {
        let (count, items) = (
            self.length(index, lists, &[]),
            lists.iter().map(|list| item_of(list, index)).collect::<Vec<_>>(),
        );
        let source = code!({ let __count = #count; #(let #items = #lists.__each();)* (0..__count).map(move |__at| (#(#items[__at],)*)) });
        Qualifier::Generator(
            Box::new(syn::Pat::Verbatim(code!((#(#items,)*)))),
            Expr::Verbatim(source),
        )
    }

    /// Its items may be `typed` as their place needs.
    fn collection(&mut self, kind: Container, mut collection: Collection, typed: bool) -> Expr {
        for at in 0..collection.qualifiers.len() {
            let lists = collection.lists(at);
            match &mut collection.qualifiers[at] {
                Qualifier::Generator(_, own) | Qualifier::Condition(own) => {
                    self.visit_expr_mut(own)
                }
                Qualifier::Index(index) => {
                    collection.qualifiers[at] = self.generator(index, &lists)
                }
            }
        }
        for entry in &mut collection.entries {
            if let Entry::Pair(key, _) = entry {
                self.visit_expr_mut(key);
            }
            let (Entry::Item(value) | Entry::Spread(value) | Entry::Pair(_, value)) = entry;
            if typed {
                *value = Expr::Verbatim(self.typed(value))
            } else {
                self.visit_expr_mut(value)
            }
        }
        Expr::Verbatim(collection::expand(kind, &collection, typed))
    }

    /// A call of a function whose arguments are borrowed, cloned and wrapped as its parameters need.
    fn call(&mut self, call: &syn::ExprCall) -> TokenStream {
        let (callee, count, span) = (&call.func, call.args.len(), call.func.span());
        let (mut names, mut values, mut slots, mut arguments) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (at, argument) in call.args.iter().enumerate() {
            let (span, value) = (
                argument.span(),
                match argument {
                    Expr::Array(array) if array.elems.is_empty() => {
                        code!(::strachey_runtime::fitting::Nothing)
                    }
                    other => self.plain(other),
                },
            );
            let [name, slot] =
                ["given", "slot"].map(|own| format_ident!("__{own}_{at}", span = span));
            if is_dependent(argument) {
                arguments.push(value);
            } else {
                arguments.push(quote_spanned!(span=> (&&&&&&&&#slot.of(&#name)).fit(#name).get()));
                names.push(name);
                values.push(value);
            }
            slots.push(slot);
        }
        quote_spanned! {span=>
            (match (#callee, #(#values,)*) {
                (__callee, #(#names,)*) => {
                    let (#(#slots,)*) = ::strachey_runtime::fitting::Callee::<_, #count>(&__callee).slots();
                    __callee(#(#arguments),*)
                }
            })
        }
    }
}

impl VisitMut for Expressions {
    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        visit_mut::visit_local_mut(self, local);
        self.locals.extend(strachey_notation::bound_variables(&local.pat));
    }

    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Call(call) if constructor(&call.func).is_some_and(|name| !is_generic(name)) => {
                call.args
                    .iter_mut()
                    .for_each(|argument| *argument = Expr::Verbatim(self.typed(argument)));
            }
            Expr::Call(call)
                if matches!(*call.func, Expr::Path(_))
                    && constructor(&call.func).is_none()
                    && call.args.len() <= MOST_ARGUMENTS
                    && !call.args.iter().all(is_dependent) =>
            {
                *expression = Expr::Verbatim(self.call(call));
            }
            Expr::Index(own)
                if matches!(&*own.expr, Expr::Path(path) if path.path.get_ident().is_some_and(|name| is_variable(name) && !self.locals.contains(name)))
                    && !matches!(
                        *own.index,
                        Expr::Lit(_)
                            | Expr::Range(_)
                            | Expr::Unary(_)
                            | Expr::Binary(_)
                            | Expr::Cast(_)
                            | Expr::Reference(_)
                    ) =>
            {
                let (span, base, index) =
                    (own.bracket_token.span.join(), &own.expr, self.plain(&own.index));
                *expression = Expr::Verbatim(quote_spanned!(span=> (*#base.__at(#index))));
            }
            // A variable is a reference, and what is computed mostly is not.
            Expr::Binary(test) if is_mixed_comparison(test) => {
                for side in [&mut test.left, &mut test.right] {
                    let (span, value) = (side.span(), self.plain(side));
                    **side = Expr::Verbatim(
                        quote_spanned!(span=> ::strachey_runtime::support::Peel(&(#value)).get()),
                    );
                }
            }
            Expr::Struct(record) => {
                for field in &mut record.fields {
                    field.colon_token.get_or_insert_default();
                    field.expr = Expr::Verbatim(self.typed(&field.expr));
                }
                if let Some(rest) = &mut record.rest {
                    **rest = Expr::Verbatim(self.typed(rest));
                }
            }
            Expr::Array(array)
                if entries(array).iter().any(|entry| matches!(entry, Entry::Spread(_))) =>
            {
                let is_indexed = entries(array)
                    .iter()
                    .any(|entry| matches!(entry, Entry::Spread(own) if repeated(own).is_some()));
                let kind = if is_indexed { Container::Vector } else { Container::List };
                *expression = self.collection(
                    kind,
                    Collection { entries: entries(array), qualifiers: Vec::new() },
                    false,
                );
            }
            Expr::Macro(call)
                if let (Some(kind), Some(collection)) =
                    (Container::of(&call.mac), Collection::of(&call.mac)) =>
            {
                *expression = self.collection(kind, collection, false);
            }
            Expr::Try(strict) if self.on_bottom.is_some() => {
                let operand = self.plain(&strict.expr);
                *expression = Expr::Verbatim(self.strict(operand, strict.question_token.span));
            }
            // Inside a closure `?` returns from the closure, as usual.
            Expr::Closure(closure) => {
                let own = closure.inputs.iter().flat_map(strachey_notation::bound_variables);
                Expressions { on_bottom: None, locals: own.chain(self.locals.clone()).collect() }
                    .visit_expr_mut(&mut closure.body)
            }
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }
}
