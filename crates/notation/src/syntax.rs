//! `#[syntax]`: a syntactic category and its forms.

use crate::binders::Binders;
use crate::form::{self, Element, Repetition, Slot};
use crate::options::{self, Associativity, LEVELS, Level, OptionList};
use crate::shape::{Field, Shape, type_argument, type_name};
use proc_macro2::TokenStream;
use syn::parse::ParseStream;
use syn::{Attribute, Error, Fields, Ident, Item, LitStr, Path, Result, Token, Type};

/// A syntactic category: an enum, or a struct with one form.
#[derive(Clone)]
pub struct Category {
    /// The type's name.
    pub name: Ident,
    /// The metavariable that ranges over it.
    pub var: Option<String>,
    /// Its forms, in order.
    pub forms: Vec<Form>,
    /// What it adds to the lexical syntax of the grammars it is part of.
    pub lexical: Lexical,
    /// Whether parentheses group its phrases.
    pub grouped: bool,
    /// Whether its variants stay out of scope.
    pub qualified: bool,
    /// A parser that replaces the derived one.
    pub parser: Option<Path>,
    /// A printer that replaces the derived one.
    pub printer: Option<Path>,
    /// A random generator that replaces the derived one.
    pub generator: Option<Path>,
    /// The type's declaration, less our attributes.
    pub item: Item,
}

/// Options of the lexer.
#[derive(Clone, Debug, Default)]
pub struct Lexical {
    /// What starts a comment that ends with its line.
    pub comment: Option<String>,
    /// What opens and closes a comment.
    pub block_comment: Option<(String, String)>,
    /// Whether such comments nest.
    pub nested: bool,
    /// Whether names may hold inner hyphens.
    pub hyphens: bool,
}

/// One alternative of a category.
#[derive(Clone)]
pub struct Form {
    /// The variant's name, or the struct's.
    pub name: Ident,
    /// Its fields.
    pub fields: Vec<Field>,
    /// The ways to write it. The first is printed.
    pub spellings: Vec<Vec<Element>>,
    /// How the book shows it: the first spelling, unless the author gave another.
    pub shown: Vec<Element>,
    /// Its precedence.
    pub level: Option<Level>,
    /// Whether it begins with its own category, and so is infix or postfix.
    pub infix: bool,
    /// Whether it is a variable, for substitution.
    pub variable: bool,
    /// Pairs of a field of names or patterns, and a field in which they are bound.
    pub binds: Vec<(usize, usize)>,
    /// The fields whose names it offers to the form that it stands in, as a pattern does.
    pub exports: Vec<usize>,
    /// The lists whose items bind in the later ones.
    pub sequential: Vec<usize>,
    /// Its share among random phrases.
    pub weight: u32,
}

const OPTIONS: &[&str] = &[
    "var",
    "comment",
    "block_comment",
    "nested",
    "hyphens",
    "grouped",
    "ungrouped",
    "qualified",
    "parser",
    "printer",
    "generator",
];

impl Category {
    /// Reads `#[syntax(arguments)] item`.
    pub fn parse(arguments: TokenStream, mut item: Item) -> Result<Self> {
        let options = OptionList::new(arguments, "syntax", &[OPTIONS])?;
        if let Some(text) = options.strings.first() {
            return Err(Error::new(
                text.span(),
                format!("write `var = {:?}` to name the metavariable", text.value()),
            ));
        }
        let parser: Option<Path> = options.value("parser", "function_name")?;
        let derived = parser.is_none();
        let (name, generics, forms) = match &mut item {
            Item::Enum(e) => {
                let forms = e
                    .variants
                    .iter_mut()
                    .map(|v| Form::parse(&e.ident, &v.ident, &mut v.attrs, &v.fields, derived));
                let forms = forms.collect::<Result<Vec<_>>>()?;
                (e.ident.clone(), &e.generics, forms)
            }
            Item::Struct(s) => {
                let form = Form::parse(&s.ident, &s.ident, &mut s.attrs, &s.fields, derived)?;
                (s.ident.clone(), &s.generics, vec![form])
            }
            other => {
                return Err(Error::new_spanned(other, "put `#[syntax]` on an enum or a struct"));
            }
        };
        if !generics.params.is_empty() {
            return Err(Error::new_spanned(
                generics,
                "a syntactic category has no parameters; remove them",
            ));
        }
        let block_comment = options.lists("block_comment", r#""(*", "*)""#, two_strings)?.pop();
        let nested = options.flag("nested")?;
        if nested && block_comment.as_ref().is_none_or(|(open, close)| open == close) {
            let message = r#"only a comment with two different ends can nest; write `block_comment("(*", "*)")`"#;
            return Err(Error::new(options.span("nested"), message));
        }
        let has_levels = forms.iter().any(|form| form.level.is_some());
        let category = Category {
            var: options.text("var", "e")?,
            lexical: Lexical {
                comment: options.text("comment", "--")?,
                block_comment,
                nested,
                hyphens: options.flag("hyphens")?,
            },
            grouped: (options.flag("grouped")? || has_levels) && !options.flag("ungrouped")?,
            qualified: options.flag("qualified")?,
            printer: options.value("printer", "function_name")?,
            generator: options.value("generator", "function_name")?,
            parser,
            name,
            forms,
            item,
        };
        category.check()?;
        Ok(category)
    }

    /// The loosest level that the field admits without parentheses, where `slot` is element `at` of `spelling`.
    pub fn operand_level(&self, form: &Form, spelling: &[Element], at: usize, slot: &Slot) -> u8 {
        let own = is_own(&self.name, form.fields[slot.field].phrase());
        let only_optional_follows = || {
            spelling[at + 1..].iter().all(|e| matches!(e, Element::Space | Element::Optional(_)))
        };
        match (slot.level, form.level) {
            (Some(level), _) => level,
            (None, Some(Level { number, associativity })) if own && at == 0 => {
                number + u8::from(associativity != Associativity::Left)
            }
            (None, Some(Level { number, associativity })) if own && only_optional_follows() => {
                number
                    + u8::from(matches!(associativity, Associativity::Left | Associativity::None))
            }
            _ => 0,
        }
    }

    fn check(&self) -> Result<()> {
        if self.forms.iter().all(|form| form.infix) {
            let message = format!(
                "no phrase of `{0}` can begin; add a form that does not start with `{0}`",
                self.name
            );
            return Err(Error::new(self.name.span(), message));
        }
        if self.parser.is_some() {
            let unpaired = Error::new(
                self.name.span(),
                "a plugged-in parser needs its printer; add `printer = function_name`",
            );
            return self.printer.as_ref().map(|_| ()).ok_or(unpaired);
        }
        for (number, form) in self.forms.iter().enumerate() {
            for earlier in &self.forms[..number] {
                if form.outline() == earlier.outline() {
                    let message = format!(
                        "`{}` is written just like `{}`; change one of the two forms",
                        form.name, earlier.name
                    );
                    return Err(Error::new(form.name.span(), message));
                }
                if let (true, true, Some(a), Some(b)) =
                    (form.infix, earlier.infix, form.level, earlier.level)
                    && a.number == b.number
                    && a.associativity != b.associativity
                {
                    let message = format!(
                        "`{}` and `{}` share level {} but group differently; give them one associativity or two levels",
                        form.name, earlier.name, a.number
                    );
                    return Err(Error::new(form.name.span(), message));
                }
            }
        }
        Ok(())
    }
}

impl Form {
    /// Whether it binds names of a declared sort, and so is compared up to their renaming.
    pub fn is_nominal(&self) -> bool {
        let mut binders = self.binds.iter().map(|(binder, _)| binder).chain(&self.sequential);
        binders.any(|at| !self.fields[*at].is_plain_name())
    }

    fn parse(
        category: &Ident,
        name: &Ident,
        attrs: &mut Vec<Attribute>,
        fields: &Fields,
        derived: bool,
    ) -> Result<Self> {
        let arguments = options::take(attrs, "form")?.unwrap_or_default();
        let options = OptionList::new(
            arguments,
            "form",
            &[&LEVELS, &["shown", "variable", "binds", "binder", "sequential", "weight"]],
        )?;
        let fields = Field::all(fields);
        // Only a handle makes copies cheap, and keeps comparing or dropping a deep phrase off the stack.
        let inside = |ty| {
            ["Vec", "Option"].iter().find_map(|holder| type_argument(ty, holder)).unwrap_or(ty)
        };
        if let Some(bare) =
            fields.iter().map(|field| inside(&field.ty)).find(|ty| is_own(category, ty))
        {
            let message =
                format!("a category holds itself through a handle; write `Term<{category}>`");
            return Err(Error::new_spanned(bare, message));
        }
        if derived {
            fields.iter().try_for_each(check_type)?;
        }
        let mut spellings = options
            .strings
            .iter()
            .map(|text| form::parse(text, &fields, derived))
            .collect::<Result<Vec<_>>>()?;
        if spellings.is_empty() {
            spellings.push(default_spelling(name, &fields)?);
        }
        let shown = options
            .value::<LitStr>("shown", r#""{0} ≤ {1}""#)?
            .map(|text| form::parse(&text, &fields, false));
        let begins_with_itself = |spelling: &Vec<Element>| match spelling.first() {
            Some(Element::Field(slot)) => is_own(category, fields[slot.field].phrase()),
            _ => false,
        };
        let Binders { binds, exports, sequential } = Binders::parse(&options, &fields)?;
        let form = Form {
            name: name.clone(),
            shown: shown.transpose()?.unwrap_or_else(|| spellings[0].clone()),
            level: options.level()?,
            infix: begins_with_itself(&spellings[0]),
            variable: options.flag("variable")?,
            weight: options.number("weight", 1000)?.map_or(1, |weight| weight as u32),
            binds,
            exports,
            sequential,
            spellings: spellings.clone(),
            fields: fields.clone(),
        };
        if let Some(odd) =
            spellings.iter().position(|spelling| begins_with_itself(spelling) != form.infix)
        {
            let message = format!(
                "either every spelling begins with `{category}` or none does; make this one a form of its own"
            );
            return Err(Error::new(options.strings[odd].span(), message));
        }
        if derived {
            form.check(category, options.strings.first().map_or(name.span(), LitStr::span))?;
        }
        Ok(form)
    }

    fn check(&self, category: &Ident, span: proc_macro2::Span) -> Result<()> {
        let lone_name = matches!(&self.fields[..], [field] if field.may_be_name() && field.shape() == Shape::One);
        let needs_more = |spelling: &Vec<Element>| {
            !spelling[1..].iter().any(|element| match element {
                Element::Token(_) => true,
                Element::Field(slot) => match &slot.repetition {
                    Some(repetition) => repetition.at_least_one,
                    None => self.fields[slot.field].shape() == Shape::One,
                },
                _ => false,
            })
        };
        let message = match self.level.map(|level| level.associativity) {
            _ if self.variable && !lone_name => "a `variable` has one field, a name; remove the option here".to_owned(),
            _ if !self.infix => return Ok(()),
            _ if self.spellings.iter().any(|s| matches!(&s[0], Element::Field(slot) if self.fields[slot.field].shape() != Shape::One)) => {
                format!("a form cannot begin with a list or option of its own category; write two operands of type `Term<{category}>`")
            }
            _ if self.spellings.iter().any(needs_more) => format!("this form can be just `{category}` again; add a token to it"),
            None | Some(Associativity::Prefix) => {
                format!("this form begins with `{category}`, so it needs a level; write `left = 1`, `right = 1` or `none = 1` after it")
            }
            Some(_) => return Ok(()),
        };
        Err(Error::new(span, message))
    }

    /// The first spelling with types for fields, to find two forms that no program can tell apart.
    fn outline(&self) -> Vec<String> {
        let part = |element: &Element| match element {
            Element::Space => None,
            Element::Field(slot) => {
                let ty = self.fields[slot.field].phrase();
                Some(format!("{} {:?}", quote::quote!(#ty), slot.repetition))
            }
            other => Some(format!("{other:?}")),
        };
        self.spellings[0].iter().filter_map(part).collect()
    }
}

fn is_own(category: &Ident, ty: &Type) -> bool {
    matches!(ty, Type::Path(path) if path.path.is_ident(category) || path.path.is_ident("Self"))
}

fn check_type(field: &Field) -> Result<()> {
    let name = type_name(field.phrase()).map(Ident::to_string);
    let instead = match name.as_deref() {
        Some("String" | "str") => "write `Name` for an identifier or `Text` for a quoted string",
        Some(
            "i8" | "i16" | "i32" | "i64" | "i128" | "isize" | "u8" | "u16" | "u32" | "u64" | "u128"
            | "usize",
        ) => "write `Int`",
        Some("f32" | "f64") => "write `strachey_runtime::Real`",
        None | Some("Vec" | "List" | "Option") => {
            "declare a category for it, as a struct with `#[syntax]`"
        }
        _ if quote::ToTokens::to_token_stream(&field.ty)
            .into_iter()
            .any(|t| t.to_string() == "Box" || t.to_string() == "Rc") =>
        {
            "write `Term<…>`"
        }
        _ => return Ok(()),
    };
    Err(Error::new_spanned(&field.ty, format!("a form cannot hold this type; {instead}")))
}

fn default_spelling(name: &Ident, fields: &[Field]) -> Result<Vec<Element>> {
    let sample = match fields {
        [field] => {
            let list = Repetition { separator: None, at_least_one: false, loose: false };
            let repetition = (field.shape() == Shape::Many).then_some(list);
            return Ok(vec![Element::Field(Slot { field: 0, level: None, repetition })]);
        }
        _ => fields.iter().fold(name.to_string().to_lowercase(), |text, field| {
            format!("{text} {{{}}}", field.name())
        }),
    };
    Err(Error::new(
        name.span(),
        format!("say how `{name}` is written; put `#[form({sample:?})]` before it"),
    ))
}

fn two_strings(input: ParseStream) -> Result<(String, String)> {
    let (open, _, close): (LitStr, Token![,], LitStr) =
        (input.parse()?, input.parse()?, input.parse()?);
    if open.value().is_empty() || close.value().is_empty() {
        return Err(input.error("empty"));
    }
    Ok((open.value(), close.value()))
}
