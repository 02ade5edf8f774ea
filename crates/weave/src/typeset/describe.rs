//! The second pass: the type and notation of each definition.

use super::Source;
use super::calls::{constructor_name, function_name};
use super::forms::Spelling;
use super::glossary::{DefinitionId, Glossary};
use super::meaning::{Callable, Constructor, Meaning, Relation, Writing};
use super::notation::Notation;
use super::read::{Parsed, What};
use super::setter::Setter;
use super::types::Ty;
use strachey_math::symbols::{fenced, roman, rule_name};
use strachey_math::{Mark, Math};
use strachey_notation::{Category, Domain, DomainBody, Field, Function, Operand, Rules};
use syn::ext::IdentExt;

/// A definition with what the second pass found.
pub struct Described {
    pub id: DefinitionId,
    pub meaning: Meaning,
    pub notation: Math,
    pub symbol: Math,
    pub signature: String,
}

pub fn of_chapter(
    glossary: &Glossary,
    chapter: usize,
    source: Source,
    parsed: &Parsed,
) -> Vec<Described> {
    let mut all = Vec::new();
    for (unit, &id) in parsed.units.iter().zip(&glossary.chapters[chapter].1) {
        let mut setter = Setter::new(glossary, chapter, source, unit);
        setter.defining = Some(id);
        match &unit.what {
            What::Category(category) => setter.describe_category(id, category, &mut all),
            What::Domain(domain) => setter.describe_domain(id, domain, &mut all),
            What::Function(function, _) => all.push(setter.describe_function(id, function)),
            What::Rules(rules) => setter.describe_rules(id, rules, &mut all),
            What::Property(property) => {
                all.push(plain(
                    id,
                    Meaning::Nothing,
                    function_name(&glossary[id].name),
                    property.title.clone(),
                ));
            }
            What::Constant(_, ty, _) => {
                let (name, ty) = (setter.named(id).math, setter.ty(ty));
                let signature = format!("{} : {}", name.text(), setter.domain(&ty).math.text());
                all.push(plain(id, Meaning::Constant(ty), name, signature));
            }
            What::Trait(name, _) => {
                all.push(plain(
                    id,
                    Meaning::Nothing,
                    roman(name.unraw().to_string()),
                    format!("signature {name}"),
                ));
            }
            What::Impl(..) | What::Carrier(..) | What::Rust(..) | What::Mistake(_) => {}
        }
    }
    all
}

fn plain(id: DefinitionId, meaning: Meaning, name: Math, signature: String) -> Described {
    Described { id, meaning, notation: name.clone(), symbol: name, signature }
}

/// A signature for a tooltip, which a long grammar would not fit in.
fn abridged(left: Math, sign: &str, alternatives: &[Math], between: &str) -> String {
    let shown: Vec<String> = alternatives.iter().take(8).map(Math::text).collect();
    let more = if alternatives.len() > 8 { format!("{between}…") } else { String::new() };
    format!("{} {sign} {}{more}", left.text(), shown.join(between))
}

impl Setter<'_> {
    fn fields(&self, fields: &[Field]) -> Vec<(String, Ty)> {
        fields.iter().map(|field| (field.name(), self.ty(&field.ty))).collect()
    }

    fn describe_category(
        &mut self,
        id: DefinitionId,
        category: &Category,
        all: &mut Vec<Described>,
    ) {
        let is_enum = matches!(category.item, syn::Item::Enum(_));
        let (name, mut alternatives) = (self.domain(&Ty::defined(id)).math, Vec::new());
        for (at, form) in category.forms.iter().enumerate() {
            let fields = self.fields(&form.fields);
            let constructor = Constructor {
                id: if is_enum { id.offset(at + 1) } else { id },
                of: id,
                is_sole: category.forms.len() == 1,
                writing: Writing::Form(Spelling::new(category, id, form, &fields)),
                fields,
            };
            let shown = constructor.apply(&self.metavariables(&constructor.fields), true).math;
            alternatives.push(shown.clone());
            let signature =
                abridged(self.ranged(id, Vec::new()), "::=", std::slice::from_ref(&shown), "");
            let shown = if is_enum { shown } else { name.clone() };
            all.push(plain(constructor.id, Meaning::Constructor(constructor), shown, signature));
        }
        if is_enum {
            let signature = abridged(self.ranged(id, Vec::new()), "::=", &alternatives, " | ");
            all.push(plain(id, Meaning::Nothing, name, signature));
        }
    }

    fn describe_domain(&mut self, id: DefinitionId, domain: &Domain, all: &mut Vec<Described>) {
        self.take_generics(&domain.generics);
        let parameters = self.parameters();
        let name = self.domain(&Ty::Defined(id, parameters.clone().into())).math;
        let is_sum = matches!(domain.body, DomainBody::Sum(_));
        let (mut meaning, mut alternatives) = (Meaning::Nothing, Vec::new());
        if let DomainBody::Alias(ty) = &domain.body {
            let ty = self.ty(ty);
            alternatives.push(self.domain(&ty).math);
            meaning = Meaning::Alias(ty);
        }
        for (at, summand) in domain.summands().iter().enumerate() {
            let own = if is_sum { id.offset(at + 1) } else { id };
            let by_name = || {
                {
                    // A record's fields say what it is.
                    let is_record = !is_sum
                        && summand
                            .fields
                            .iter()
                            .any(|field| matches!(field.member, syn::Member::Named(_)));
                    let name = if is_record {
                        Math::default()
                    } else {
                        constructor_name(&self.glossary[own].name)
                    };
                    Writing::Name(name.marked(&Mark::Definition(own)))
                }
            };
            let constructor = Constructor {
                id: own,
                of: id,
                is_sole: domain.summands().len() == 1,
                fields: self.fields(&summand.fields),
                writing: summand
                    .template
                    .as_ref()
                    .map_or_else(by_name, |t| Writing::Template(Notation::new(t))),
            };
            let shown = self.summand(&constructor);
            alternatives.push(shown.clone());
            if is_sum {
                let signature = format!("{} ⊆ {}", shown.text(), name.text());
                let symbol = if let Writing::Name(name) = &constructor.writing {
                    name.clone()
                } else {
                    shown.clone()
                };
                all.push(Described {
                    id: own,
                    meaning: Meaning::Constructor(constructor),
                    notation: shown,
                    symbol,
                    signature,
                });
            } else {
                meaning = Meaning::Constructor(constructor);
            }
        }
        all.push(plain(
            id,
            meaning,
            name,
            abridged(self.ranged(id, parameters), "=", &alternatives, " + "),
        ));
    }

    fn describe_function(&mut self, id: DefinitionId, function: &Function) -> Described {
        self.take_generics(&function.item.sig.generics);
        let types = function
            .parameters
            .iter()
            .map(|p| p.ty.as_ref().map_or_else(|| self.self_ty(), |ty| self.ty(ty)));
        let parameters: Vec<Ty> = types.collect();
        let variable = |(parameter, ty): (&strachey_notation::Parameter, &Ty)| match &parameter.name
        {
            Some(name) if name != "self" => name.to_string(),
            _ => self.metavariable(ty),
        };
        let callable = Callable {
            id,
            name: function_name(&self.glossary[id].name).marked(&Mark::Definition(id)),
            variables: function.parameters.iter().zip(&parameters).map(variable).collect(),
            parameters,
            result: self.result_ty(&function.item.sig.output),
            notation: function.template.as_ref().map(Notation::of_function),
        };
        let notation = if callable.notation.is_some() {
            callable.sample().math
        } else {
            callable.name.clone()
        };
        let symbol = if callable.notation.as_ref().is_none_or(Notation::has_symbol) {
            callable.symbol()
        } else {
            notation.clone()
        };
        let signature = self.signature(&callable).text();
        Described { id, meaning: Meaning::Function(callable), notation, symbol, signature }
    }

    fn describe_rules(&mut self, first: DefinitionId, rules: &Rules, all: &mut Vec<Described>) {
        for (at, declared) in rules.relations.iter().enumerate() {
            let (id, operands) = (first.offset(at), declared.operands());
            let name = function_name(&self.glossary[id].name);
            let outputs = operands
                .iter()
                .filter(|o| matches!(o, Operand::Output | Operand::OutputPart(_)))
                .count();
            let by_name = || Notation::of_relation(name.clone(), declared.inputs.len(), outputs);
            let relation = Relation {
                id,
                inputs: declared.inputs.iter().map(|ty| self.ty(ty)).collect(),
                output: declared.output.as_ref().map(|ty| self.ty(ty)),
                notation: declared.template.as_ref().map_or_else(by_name, Notation::new),
                operands,
                components: declared
                    .components
                    .iter()
                    .map(|c| (c.name.unraw().to_string(), c.access, self.ty(&c.ty)))
                    .collect(),
            };
            let notation = self.judgment_form(&relation);
            let signature = format!("{}: {}", name.text(), notation.text());
            all.push(Described {
                id,
                meaning: Meaning::Relation(relation),
                notation,
                symbol: name,
                signature,
            });
        }
        for (at, rule) in rules.rules.iter().enumerate() {
            let id = first.offset(rules.relations.len() + at);
            let name =
                fenced("[", rule_name(&self.glossary[id].name), "]").marked(&Mark::Definition(id));
            let number = self.glossary[id]
                .number
                .as_ref()
                .map(|number| format!(" {number}"))
                .unwrap_or_default();
            let relation = &self.glossary[first.offset(rule.conclusion.relation)].name;
            all.push(plain(id, Meaning::Nothing, name, format!("rule{number} of {relation}")));
        }
    }
}
