//! What declarations say by themselves: grammars, domain equations, signatures and the forms of judgments.

use strachey_calculus::{
    Access, Choice, Constructor, Function, Head, Id, Kind, Meaning, Relation, Site, Type, Writing,
};
use strachey_math::symbols::{
    THICK, THIN, WORD, commas, infix, keyword, roman, symbol, variable, words,
};
use strachey_math::{Mark, Math, Production, Style, row};

use crate::binders::{binders, note, spelling};
use crate::domains::{arrow, is_record, phrase_type, product};
use crate::fragment::{BINDER, Fragment, SUM};
use crate::signs::Signs;
use crate::stock::{function_name, link, mark, operand_type};

impl Signs<'_> {
    /// A type of the book, with its own parameters.
    pub fn own_domain(&self, id: Id) -> Fragment {
        let parameters =
            self.program[id].generics.iter().map(|own| Head::Parameter(own.name.clone()).into());
        self.domain(&Head::Defined(id).of(parameters))
    }

    /// `a ∈ Aexp`, or the name alone if the type has no metavariable.
    pub fn ranged(&self, id: Id) -> Math {
        let name = self.own_domain(id).math;
        let adopted = self.adopted.iter().filter(|own| own.1 == id).map(|own| &own.0);
        let mut letters: Vec<&String> = match self.stock.letters(id) {
            [] | [_] => self.program[id].var.iter().chain(adopted).collect(),
            letters => letters.iter().chain(adopted).collect(),
        };
        letters.sort_unstable();
        if letters.is_empty() {
            return name;
        }
        let letters = commas(letters.into_iter().map(|own| variable(own)));
        row![letters, Math::space(THICK), symbol("∈"), Math::space(THICK), name]
    }

    /// The production of a type without its alternatives, and those with their sites.
    pub fn production(&self, id: Id) -> (Production, Vec<(Site, Math)>) {
        let own = &self.program[id];
        let noted = |(id, form): (Id, &Constructor)| {
            let shown = match binders(form) {
                Some(own) => row![
                    self.alternative(id),
                    Math::fill(0.7),
                    note(own, &self.metavariables(form))
                ],
                None => self.alternative(id),
            };
            (self.program[id].site, shown)
        };
        let alternatives = match &own.meaning {
            Meaning::Alias(ty) => vec![(own.site, self.domain(ty).math)],
            Meaning::Sum(0) => vec![(own.site, symbol("∅"))],
            Meaning::Sort(pattern) => vec![(own.site, spelling(pattern.as_deref()))],
            _ => self.program.constructors(id).map(noted).collect(),
        };
        let (sign, bar) = match own.kind {
            Kind::Sort => ("", ""),
            Kind::Category | Kind::Subset => ("::=", "∣"),
            _ => ("=", "+"),
        };
        (Production { left: self.ranged(id), sign, bar, alternatives: Vec::new() }, alternatives)
    }

    /// A form with metavariables for its fields, or a summand with their domains.
    pub fn alternative(&self, id: Id) -> Math {
        let Some(constructor) = self.program.constructor(id) else { return Math::default() };
        if matches!(constructor.writing, Writing::Form(_)) {
            let form = self.constructed(id, &self.metavariables(constructor), true);
            return self.quoted(id, form, false).math;
        }
        let (named, by_name) =
            (is_record(constructor), matches!(constructor.writing, Writing::Name));
        // A field that is selected by name must have been seen with that name.
        let labelled = named && (id == constructor.of || by_name);
        let field = |(name, ty): &(String, Type)| match self.domain(ty) {
            domain if labelled => {
                Fragment::new(infix(function_name(name), symbol(":"), THICK, domain.math), BINDER)
            }
            domain => domain,
        };
        let fields: Vec<Fragment> = constructor.fields.iter().map(field).collect();
        let whole = if by_name && labelled {
            Fragment::atom(row![
                self.constructor_name(id, constructor),
                Fragment::enclosed("⟨", &fields, "⟩").math
            ])
        } else if !by_name && !named && id == constructor.of && !fields.is_empty() {
            product(fields)
        } else {
            self.quoted(id, self.constructed(id, &fields, true), false)
        };
        if self.program.constructors(constructor.of).count() == 1 {
            whole.math
        } else {
            whole.at(SUM + 1)
        }
    }

    /// Puts corners round a constant that is written as a sign of the metalanguage: `_` always, and `⊥` where the
    /// `lifted` one could stand as well.
    pub fn quoted(&self, id: Id, whole: Fragment, lifted: bool) -> Fragment {
        match self.stock.of(id).faces.first().map(|face| face.text.as_str()) {
            Some("_") => Fragment::within("⌜", &whole, "⌝"),
            Some("⊥") if lifted => Fragment::within("⌜", &whole, "⌝"),
            _ => whole,
        }
    }

    /// A metavariable for each field. Where one occurs twice it is numbered, or a sort's next letter is taken.
    fn metavariables(&self, form: &Constructor) -> Vec<Fragment> {
        let types: Vec<&Type> = form.fields.iter().map(|(_, ty)| phrase_type(ty)).collect();
        let names: Vec<Option<String>> = types.iter().map(|ty| self.stock.in_grammar(ty)).collect();
        // A note on binders must be able to name any field.
        let is_noted = binders(form).is_some();
        let shown = |(index, ty): (usize, &&Type)| {
            let alike = |at: &usize| match &names[index] {
                Some(_) => {
                    names[*at] == names[index]
                        && (is_noted || form.fields[*at].1.head != Head::List)
                }
                None => is_noted && types[*at] == *ty,
            };
            let count = (0..names.len()).filter(alike).count();
            let place = (alike(&index) && count > 1).then(|| (0..=index).filter(alike).count());
            let Some(name) = &names[index] else {
                let number = |place: usize| Math::atom(Style::Number, place.to_string());
                return place
                    .map_or(self.domain(ty), |own| self.domain(ty).subscripted(number(own)));
            };
            let (mark, letters) = match ty.head {
                Head::Defined(id) => (mark(id), self.stock.letters(id)),
                _ => (
                    Mark::Hint(format!("{name} ∈ {}", self.domain(ty).math.text()).into()),
                    &[][..],
                ),
            };
            let name = match place {
                Some(place) if letters.len() >= count => letters[place - 1].clone(),
                Some(place) => format!("{name}{place}"),
                None => name.clone(),
            };
            Fragment::atom(variable(&name).marked(&mark))
        };
        types.iter().enumerate().map(shown).collect()
    }

    /// `𝒜 : Aexp → State → ℤ⊥`
    pub fn signature(&self, id: Id, function: &Function) -> Math {
        let domain = |at: &usize| self.domain(&function.parameters[*at].1);
        let result = self.domain(&function.result);
        let mut line = match self.stencil(id) {
            Some(stencil) if !stencil.has_symbol() => {
                let variables = self.parameters(function);
                let ranges =
                    variables.iter().enumerate().map(|(at, own)| own.member_of(&domain(&at)).math);
                let ranges = row![roman("for"), Math::space(WORD), commas(ranges).aligned(0.0)];
                let whole = self.applied(id, &variables).member_of(&result).math;
                if variables.is_empty() { vec![whole] } else { vec![whole, ranges.hung(1.0)] }
            }
            stencil => {
                let groups = stencil.map_or_else(
                    || vec![(0..function.parameters.len()).collect()],
                    |own| own.groups(),
                );
                let groups = groups.iter().rev().filter(|group| !group.is_empty());
                let ty = groups.fold(result, |to, from| {
                    arrow(&product(from.iter().map(domain).collect()), "→", &to)
                });
                vec![self.symbol(id), Math::space(THICK), symbol(":"), ty.math.hung(THICK)]
            }
        };
        for generic in &self.program[id].generics {
            for bound in
                generic.bounds.iter().filter(|bound| matches!(bound.head, Head::Defined(_)))
            {
                let parameter = self.domain(&Head::Parameter(generic.name.clone()).into()).math;
                line.extend([
                    Math::fill(1.0),
                    words([roman("for any"), self.domain(bound).math, parameter]),
                ]);
            }
        }
        Math::row(line)
    }

    /// The shape of a relation's judgments, with domains for operands.
    pub fn judgment_form(&self, id: Id, relation: &Relation) -> Math {
        let domains: Vec<_> = relation
            .operands
            .iter()
            .map(|own| self.domain(&operand_type(relation, *own)))
            .collect();
        self.judgment(id, relation).apply(&domains, link(id)).math
    }

    /// The line that declares a relation.
    pub fn relation_line(&self, id: Id, relation: &Relation) -> Math {
        let mut line = vec![keyword("relation"), Math::space(0.4)];
        if relation.template.is_some() {
            line.extend([self.name(id), Math::space(THIN), symbol(":"), Math::fill(0.8)]);
        }
        line.push(self.judgment_form(id, relation));
        for component in &relation.components {
            let access = roman(match component.access {
                _ if component.is_fixed => "fixed",
                Access::Reads => "reads",
                Access::Updates => "updates",
                Access::Writes => "writes",
            });
            let declared =
                [access, variable(&component.name), symbol(":"), self.domain(&component.ty).math];
            line.extend([symbol(","), Math::fill(0.6), words(declared)]);
        }
        let remark = match relation.choice {
            Choice::Deterministic => Some(("deterministic", "no input has two results")),
            Choice::Ordered => Some((
                "rules tried in order",
                "where several rules apply, the result that is used is that of the first",
            )),
            Choice::Disjoint | Choice::Free => None,
        };
        line.extend(remark.into_iter().flat_map(|(text, hint)| {
            [Math::fill(1.0), crate::fragment::hinted(roman(format!("({text})")), hint).small()]
        }));
        Math::row(line).aligned(1.2)
    }

    /// The line that declares a trait.
    pub fn trait_line(&self, id: Id, extended: &[Type]) -> Math {
        let mut line = vec![keyword("signature"), self.own_domain(id).math];
        // Traits such as `Clone` say nothing of the mathematics.
        let ours = extended.iter().filter(|ty| matches!(ty.head, Head::Defined(_)));
        let ours: Vec<Math> = ours.map(|ty| self.domain(ty).math).collect();
        if !ours.is_empty() {
            line.extend([keyword("extends"), commas(ours)]);
        }
        words(line)
    }
}
