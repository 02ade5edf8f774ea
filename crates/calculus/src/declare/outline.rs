//! Lists what one chapter declares, with its types as they are written.

use std::sync::Arc;

use strachey_chapters::Chapter;
use strachey_notation::{
    Associativity, Category, Domain, DomainBody, Element, Field, Form, Level, Piece, Role, Rules,
    Template,
};
use syn::Ident;
use syn::ext::IdentExt;

use crate::names::{Import, Reach};
use crate::program::{
    Binders, Choice, Component, Constructor, Declaration, Function, Id, Kind, Meaning, Relation,
    Spelling, Subset, Within, Writing,
};
use crate::read::{self, Unit, What};
use crate::site::SiteFinder;
use crate::types::{Head, Type};

/// A module, a trait, and the `impl` of it.
pub type Implementation = (usize, Type, Arc<Within>);

/// A chapter's declarations and modules, each numbered from nought. Parents come just before their children.
#[derive(Default)]
pub struct Inventory {
    pub modules: Vec<(Vec<String>, Vec<Import>)>,
    pub declarations: Vec<(Declaration, Reach)>,
    pub implementations: Vec<Implementation>,
}

impl Inventory {
    pub fn new(index: usize, chapter: &Chapter) -> Inventory {
        let parsed = read::parse(chapter, false);
        let mut outline = Inventory { modules: parsed.modules, ..Inventory::default() };
        for unit in &parsed.units {
            let sites = SiteFinder { chapter, base: unit.around.base };
            Lister { outline: &mut outline, sites, chapter: index, unit }.list();
        }
        outline
    }
}

struct Lister<'a> {
    outline: &'a mut Inventory,
    sites: SiteFinder<'a>,
    chapter: usize,
    unit: &'a Unit,
}

fn constructor(fields: &[Field], writing: Writing) -> Meaning {
    let fields = fields.iter().map(|field| (field.name(), Type::written(&field.ty))).collect();
    Meaning::Constructor(Constructor { of: Id::new(0), fields, writing })
}

fn spelling(category: &Category, form: &Form) -> Spelling {
    let mut admits = vec![0; form.fields.len()];
    for spelling in [&form.shown, &form.spellings[0]] {
        for (at, element) in spelling.iter().enumerate() {
            let inside = match element {
                Element::Optional(inside) => inside,
                _ => std::slice::from_ref(element),
            };
            for element in inside {
                if let Element::Field(slot) = element {
                    let level = &mut admits[slot.field];
                    *level = category.operand_level(form, spelling, at, slot).max(*level);
                }
            }
        }
    }
    let binders = Binders {
        binds: form.binds.clone(),
        exports: form.exports.clone(),
        sequential: form.sequential.clone(),
        is_nominal: form.is_nominal(),
        is_variable: form.variable,
    };
    Spelling { elements: form.shown.clone(), admits, level: form.level, binders }
}

/// The template of the method by which a book gives an operator a meaning on its own types.
fn operator(of: &str) -> Option<Template> {
    let sign = |text: &str| Piece::Text(text.to_owned());
    let (number, associativity, pieces) = match of {
        "Add" => (6, Associativity::Left, vec![Piece::Hole(0), sign(" + "), Piece::Hole(1)]),
        "Sub" => (6, Associativity::Left, vec![Piece::Hole(0), sign(" − "), Piece::Hole(1)]),
        "Mul" => (7, Associativity::Left, vec![Piece::Hole(0), sign(" ⋅ "), Piece::Hole(1)]),
        "Div" => (7, Associativity::Left, vec![Piece::Hole(0), sign(" / "), Piece::Hole(1)]),
        "Neg" => (8, Associativity::Prefix, vec![sign("−"), Piece::Hole(0)]),
        "Not" => (8, Associativity::Prefix, vec![sign("¬"), Piece::Hole(0)]),
        _ => return None,
    };
    Some(Template { pieces, level: Some(Level { number, associativity }) })
}

impl Lister<'_> {
    fn list(&mut self) {
        match &self.unit.what {
            What::Category(category) => self.category(category),
            What::Names(sort) => {
                let meaning = Meaning::Sort(sort.pattern.as_ref().map(syn::LitStr::value));
                self.add(&sort.name, Kind::Sort, None, meaning).var = sort.var.clone();
            }
            What::Subsets(all) => all.iter().for_each(|own| self.subset(own)),
            What::Domain(domain) => self.domain(domain),
            What::Rules(set) => self.rules(set),
            What::Function(function, _) => self.function(function),
            What::Property(property) => {
                let variables = property.variables.iter();
                let parameters =
                    variables.map(|own| (own.name.unraw().to_string(), Type::written(&own.ty)));
                let (parameters, result) = (parameters.collect(), Head::Bool.into());
                let function = Function {
                    role: Role::Plain,
                    parameters,
                    result,
                    template: None,
                    transparent: false,
                };
                self.add(
                    &property.item.sig.ident,
                    Kind::Property,
                    None,
                    Meaning::Property(property.title.clone(), function),
                );
            }
            What::Constant(name, ty, _) => {
                self.add(name, Kind::Constant, None, Meaning::Constant(ty.clone()));
            }
            What::Trait(name, extended) => {
                self.add(name, Kind::Trait, None, Meaning::Trait(extended.clone()));
            }
            What::Impl(of) => {
                let around = &self.unit.around;
                let own = around.within.clone().map(|within| (around.module, of.clone(), within));
                self.outline.implementations.extend(own);
            }
            What::Carrier(..) | What::Other(..) | What::Mistake(_) => {}
        }
    }

    fn next(&self) -> Id {
        Id::new(self.outline.declarations.len())
    }

    fn add(
        &mut self,
        name: &Ident,
        kind: Kind,
        parent: Option<Id>,
        meaning: Meaning,
    ) -> &mut Declaration {
        let (around, offset) = (&self.unit.around, self.sites.offset(name.span()));
        let owner = parent.map(|parent| &self.outline.declarations[parent.index()].0.name);
        let declaration = Declaration {
            name: name.unraw().to_string(),
            kind,
            chapter: self.chapter,
            site: self.sites.at(offset),
            parent,
            owner: owner.or(around.within.as_ref().map(|within| &within.name)).cloned(),
            generics: Vec::new(),
            var: None,
            symbol: None,
            meaning,
            module: around.module,
            offset,
            within: around.within.clone(),
        };
        &mut self.outline.declarations.push_mut((declaration, self.unit.reach)).0
    }

    /// The macros bring the variants of an enum into scope, as this `use` would.
    fn export(&mut self, name: &Ident) {
        let path = vec![name.unraw().to_string()];
        let glob = Import { name: None, path, reach: self.unit.reach };
        self.outline.modules[self.unit.around.module].1.insert(0, glob);
    }

    fn category(&mut self, category: &Category) {
        let meaning =
            |form: &Form| constructor(&form.fields, Writing::Form(spelling(category, form)));
        let (id, is_enum) = (self.next(), matches!(category.item, syn::Item::Enum(_)));
        let own = match &category.forms[..] {
            [only] if !is_enum => meaning(only),
            forms => Meaning::Sum(forms.len()),
        };
        self.add(&category.name, Kind::Category, None, own).var = category.var.clone();
        for form in category.forms.iter().filter(|_| is_enum) {
            self.add(&form.name, Kind::Form, Some(id), meaning(form));
        }
        if is_enum && !category.qualified {
            self.export(&category.name);
        }
    }

    fn subset(&mut self, own: &strachey_notation::Subset) {
        let (whole, hole) = (Type::written(&own.whole), own.hole.as_ref().map(Type::written));
        let meaning = Meaning::Subset(Subset { whole, hole });
        self.add(&own.name, Kind::Subset, None, meaning).var = own.var.clone();
        self.declared_as(&own.vis);
    }

    /// Gives the last declaration a visibility of its own, as those within a macro have.
    fn declared_as(&mut self, visibility: &syn::Visibility) {
        if let Some((_, reach)) = self.outline.declarations.last_mut() {
            *reach = read::reach(visibility);
        }
    }

    fn domain(&mut self, domain: &Domain) {
        let meaning = |summand: &strachey_notation::Summand| {
            constructor(
                &summand.fields,
                summand.template.clone().map_or(Writing::Name, Writing::Template),
            )
        };
        let own = match &domain.body {
            DomainBody::Sum(summands) => Meaning::Sum(summands.len()),
            DomainBody::Product(only) => meaning(only),
            DomainBody::Alias(ty) => Meaning::Alias(Type::written(ty)),
        };
        let (id, generics) = (self.next(), read::generics(&domain.generics));
        let declared = self.add(&domain.name, Kind::Domain, None, own);
        (declared.var, declared.symbol) = (domain.var.clone(), domain.symbol.clone());
        declared.generics = generics.clone();
        if let DomainBody::Sum(summands) = &domain.body {
            for summand in summands {
                self.add(&summand.name, Kind::Constructor, Some(id), meaning(summand)).generics =
                    generics.clone();
            }
            if !domain.qualified {
                self.export(&domain.name);
            }
        }
    }

    fn function(&mut self, function: &strachey_notation::Function) {
        let parameter = |own: &strachey_notation::Parameter| {
            let ty =
                own.ty.as_ref().map_or_else(|| Head::Foreign("Self".into()).into(), Type::written);
            (own.name.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default(), ty)
        };
        let meaning = Meaning::Function(Function {
            role: function.role,
            parameters: function.parameters.iter().map(parameter).collect(),
            result: Type::result(&function.item.sig.output),
            template: function
                .template
                .clone()
                .or_else(|| operator(self.unit.around.within.as_ref()?.implements.as_ref()?)),
            transparent: self.unit.transparent,
        });
        self.add(function.name(), Kind::Function, None, meaning).generics =
            read::generics(&function.item.sig.generics);
    }

    fn rules(&mut self, set: &Rules) {
        let first = self.next();
        let natures = set.analysis().natures;
        for (number, relation) in set.relations.iter().enumerate() {
            let path = |own: &strachey_notation::Judgment| {
                own.relation.segments.iter().map(|own| own.ident.unraw().to_string()).collect()
            };
            let component = |own: &strachey_notation::Component| Component {
                name: own.name.unraw().to_string(),
                access: own.access,
                is_fixed: own.is_fixed,
                ty: Type::written(&own.ty),
            };
            let meaning = Meaning::Relation(Box::new(Relation {
                inputs: relation.inputs.iter().map(Type::written).collect(),
                output: relation.output.as_ref().map(Type::written),
                components: relation.components.iter().map(component).collect(),
                template: relation.template.clone(),
                operands: relation.operands(),
                choice: match (relation.deterministic, natures[number].overlaps) {
                    (true, _) => Choice::Deterministic,
                    (_, true) => Choice::Free,
                    _ => Choice::Disjoint,
                },
                callees: set.judgments(number).filter(|own| !own.negated).map(path).collect(),
            }));
            self.add(&relation.name, Kind::Relation, None, meaning);
            self.declared_as(&relation.vis);
        }
        for rule in &set.rules {
            self.add(
                &rule.name,
                Kind::Rule,
                Some(first.offset(rule.conclusion.relation)),
                Meaning::Nothing,
            )
            .name = rule.title.clone();
        }
    }
}
