//! Which variables an expression uses and a pattern binds.

use crate::collection::{Collection, Entry, Matches, Qualifier};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, Ident, Pat, Token};

/// Whether a lone name is a variable. As in Rust's conventions, a capital makes it a constructor or constant.
pub fn is_variable(name: &Ident) -> bool {
    !name.unraw().to_string().starts_with(char::is_uppercase)
}

/// The variables that a pattern binds.
pub fn bound_variables(pattern: &Pat) -> Vec<Ident> {
    struct Binders(Vec<Ident>);
    impl Visit<'_> for Binders {
        fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
            if is_variable(&pattern.ident) {
                self.0.push(pattern.ident.clone());
            }
            visit::visit_pat_ident(self, pattern);
        }
        fn visit_expr(&mut self, _: &Expr) {}
    }
    let mut binders = Binders(Vec::new());
    binders.visit_pat(pattern);
    binders.0
}

/// The first use of each variable that an expression does not bind itself. A called name is a function, not a variable.
pub fn free_variables(expression: &Expr) -> Vec<Ident> {
    let mut scan = Scan::default();
    scan.visit_expr(expression);
    scan.free
}

/// Each `for i` of an expression that lies under no other, with the lists that it goes through.
pub fn ranges(expression: &Expr) -> Vec<(Ident, Vec<Ident>)> {
    let mut scan = Scan::default();
    scan.visit_expr(expression);
    scan.ranges
}

impl Collection {
    /// The lists that a qualifier `for i` goes through.
    pub fn lists(&self, qualifier: usize) -> Vec<Ident> {
        let mut scan = Scan::default();
        scan.collection(self, qualifier);
        scan.ranges.into_iter().next().map(|(_, lists)| lists).unwrap_or_default()
    }
}

#[derive(Default)]
struct Scan {
    ranges: Vec<(Ident, Vec<Ident>)>,
    bound: Vec<Ident>,
    free: Vec<Ident>,
}

impl Scan {
    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let depth = self.bound.len();
        inside(self);
        self.bound.truncate(depth);
    }

    fn bind(&mut self, pattern: &Pat) {
        self.bound.extend(bound_variables(pattern));
        if let Pat::Guard(guarded) = pattern {
            self.visit_expr(&guarded.guard);
        }
    }

    fn use_of(&mut self, name: &Ident) {
        if is_variable(name) && !self.bound.contains(name) && !self.free.contains(name) {
            self.free.push(name.clone());
        }
    }

    fn collection(&mut self, collection: &Collection, from: usize) {
        for (at, qualifier) in collection.qualifiers.iter().enumerate().skip(from) {
            match qualifier {
                Qualifier::Generator(pattern, items) => {
                    self.visit_expr(items);
                    self.bind(pattern);
                }
                Qualifier::Condition(condition) => self.visit_expr(condition),
                Qualifier::Index(index) => {
                    let mut inner = Scan::default();
                    inner.collection(collection, at + 1);
                    let lists = inner.free.iter().filter_map(|name| crate::list_of(name, index));
                    self.ranges.push((index.clone(), lists.collect()));
                    for name in &inner.free {
                        self.use_of(&crate::list_of(name, index).unwrap_or_else(|| name.clone()));
                    }
                    return;
                }
            }
        }
        for entry in &collection.entries {
            if let Entry::Pair(key, _) = entry {
                self.visit_expr(key);
            }
            let (Entry::Item(value) | Entry::Spread(value) | Entry::Pair(_, value)) = entry;
            self.visit_expr(value);
        }
    }

    /// The names that a format string captures.
    fn format(&mut self, literal: &syn::LitStr) {
        for after_brace in literal.value().replace("{{", "").split('{').skip(1) {
            if let Ok(mut name) =
                syn::parse_str::<Ident>(after_brace.split(['}', ':']).next().unwrap_or_default())
            {
                name.set_span(literal.span());
                self.use_of(&name);
            }
        }
    }
}

impl Visit<'_> for Scan {
    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Path(path) => {
                path.path.get_ident().into_iter().for_each(|name| self.use_of(name))
            }
            Expr::Call(call) if matches!(*call.func, Expr::Path(_)) => {
                call.args.iter().for_each(|a| self.visit_expr(a))
            }
            Expr::Closure(closure) => self.scoped(|scan| {
                closure.inputs.iter().for_each(|input| scan.bind(input));
                scan.visit_expr(&closure.body);
            }),
            Expr::Let(test) => {
                self.visit_expr(&test.expr);
                self.bind(&test.pat);
            }
            Expr::If(choice) => {
                self.scoped(|scan| {
                    scan.visit_expr(&choice.cond);
                    scan.visit_block(&choice.then_branch);
                });
                choice.else_branch.iter().for_each(|(_, otherwise)| self.visit_expr(otherwise));
            }
            Expr::ForLoop(each) => self.scoped(|scan| {
                scan.visit_expr(&each.expr);
                scan.bind(&each.pat);
                scan.visit_block(&each.body);
            }),
            Expr::While(_) => self.scoped(|scan| visit::visit_expr(scan, expression)),
            _ => visit::visit_expr(self, expression),
        }
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|scan| {
            scan.bind(&arm.pat);
            scan.visit_expr(&arm.body);
        });
    }

    fn visit_block(&mut self, block: &syn::Block) {
        self.scoped(|scan| visit::visit_block(scan, block));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.bind(&local.pat);
    }

    fn visit_item(&mut self, _: &syn::Item) {}

    fn visit_macro(&mut self, call: &syn::Macro) {
        if let Some(collection) = Collection::of(call) {
            self.scoped(|scan| scan.collection(&collection, 0));
        } else if let (true, Ok(test)) =
            (call.path.is_ident("matches"), call.parse_body::<Matches>())
        {
            self.visit_expr(&test.subject);
            self.scoped(|scan| {
                scan.bind(&test.pattern);
                test.guard.iter().for_each(|guard| scan.visit_expr(guard));
            });
        } else if let Ok(arguments) =
            call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)
        {
            for argument in &arguments {
                match argument {
                    Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(format), .. })
                        if !call.path.is_ident("vec") =>
                    {
                        self.format(format)
                    }
                    argument => self.visit_expr(argument),
                }
            }
        }
    }
}
