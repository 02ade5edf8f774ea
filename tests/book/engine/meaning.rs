//! What a rule set means, worked out as naively as can be. A predicate's result is 0.

use super::sets::{Operand, RandomRule, Requirement, RuleSet, VALUES, Wanted, Way};

/// The results of each relation for each input, in the order in which the rules give them.
pub struct Model<'a> {
    set: &'a RuleSet,
    pub results: [[Vec<usize>; 3]; 4],
}

/// A node of a trace.
pub struct Inferred {
    pub rule: String,
    pub input: usize,
    pub output: usize,
    pub premises: Vec<Inferred>,
}

impl Inferred {
    /// Reads `rule input output count` and then so many nodes.
    pub fn read<'a>(words: &mut impl Iterator<Item = &'a str>) -> Inferred {
        let [rule, input, output, count] = [(); 4].map(|()| words.next().unwrap());
        let [input, output] =
            [input, output].map(|word| VALUES.iter().position(|own| *own == word).unwrap_or(0));
        Inferred {
            rule: rule.to_owned(),
            input,
            output,
            premises: (0..count.parse().unwrap()).map(|_| Inferred::read(words)).collect(),
        }
    }
}

fn value(operand: Operand, variables: &[usize]) -> usize {
    match operand {
        Operand::Value(value) => value,
        Operand::Variable(at) => variables[at],
        Operand::After(at) => (variables[at] + 1) % 3,
    }
}

impl<'a> Model<'a> {
    /// The least fixed point, level by level.
    pub fn new(set: &'a RuleSet) -> Model<'a> {
        let mut model = Model { set, results: Default::default() };
        for level in 0..4 {
            // Each round but the last adds one of at most 18 judgments.
            for (_, at, input) in (0..20)
                .flat_map(|round| (0..12).map(move |own| (round, own / 3, own % 3)))
                .filter(|own| set.0[own.1].level == level)
            {
                for rule in &set.0[at].rules {
                    for result in model.apply(at, rule, input, &|_, relation, way, input| {
                        model.steps(relation, way, input)
                    }) {
                        let known = &mut model.results[at][input];
                        known.extend((!known.contains(&result)).then_some(result));
                    }
                }
            }
        }
        model
    }

    fn steps(&self, relation: usize, way: Way, input: usize) -> Vec<usize> {
        let (next, mut seen, mut waiting) = (&self.results[relation], Vec::new(), vec![input]);
        while let Some(state) = waiting.pop() {
            if !seen.contains(&state) {
                seen.push(state);
                let at = if way == Way::Any { 0 } else { waiting.len() };
                waiting.splice(at..at, next[state].iter().rev().copied());
            }
        }
        seen.retain(|state| way == Way::Any || next[*state].is_empty());
        if way == Way::Once { next[input].clone() } else { seen }
    }

    /// The results of a rule, where `derived` gives those of each premise that is not negated, by its number among those.
    fn apply(
        &self,
        of: usize,
        rule: &RandomRule,
        input: usize,
        derived: &dyn Fn(usize, usize, Way, usize) -> Vec<usize>,
    ) -> Vec<usize> {
        let mut ways =
            Vec::from_iter(rule.input.is_none_or(|wanted| wanted == input).then(|| vec![input]));
        let mut number = 0;
        for premise in &rule.premises {
            let extended = |variables: Vec<usize>| match *premise {
                Requirement::Compare(left, sign, right) => {
                    let order = value(left, &variables).cmp(&value(right, &variables));
                    let holds = match sign {
                        "==" => order.is_eq(),
                        "!=" => order.is_ne(),
                        "<" => order.is_lt(),
                        _ => order.is_ge(),
                    };
                    Vec::from_iter(holds.then_some(variables))
                }
                Requirement::Holds { relation, way, negated, input, output } => {
                    let input = value(input, &variables);
                    let mut results = if negated {
                        self.steps(relation, way, input)
                    } else {
                        derived(number, relation, way, input)
                    };
                    results.retain(|result| !matches!(output, Wanted::Equal(wanted) if value(wanted, &variables) != *result));
                    let bound = |result| {
                        variables
                            .iter()
                            .copied()
                            .chain(matches!(output, Wanted::Fresh).then_some(result))
                            .collect()
                    };
                    if negated {
                        Vec::from_iter(results.is_empty().then_some(variables))
                    } else {
                        results.into_iter().map(bound).collect()
                    }
                }
            };
            ways = ways.into_iter().flat_map(extended).collect();
            number += usize::from(matches!(premise, Requirement::Holds { negated: false, .. }));
        }
        ways.iter()
            .map(
                |variables| {
                    if self.set.0[of].is_predicate { 0 } else { value(rule.output, variables) }
                },
            )
            .collect()
    }

    /// Whether a node derives its judgment, rule by rule.
    pub fn is_valid(&self, node: &Inferred, relation: usize, way: Way) -> bool {
        if way != Way::Once {
            let end = node.premises.iter().try_fold(node.input, |state, step| {
                (step.input == state && self.is_valid(step, relation, Way::Once))
                    .then_some(step.output)
            });
            return end == Some(node.output)
                && (way == Way::Any || self.results[relation][node.output].is_empty());
        }
        let Some(number) = node.rule.strip_prefix(&format!("a{relation}")) else { return false };
        let rule = &self.set.0[relation].rules[number.parse::<usize>().unwrap()];
        let derived = |at: usize, relation, way, input| {
            let premise = node
                .premises
                .get(at)
                .filter(|own| own.input == input && self.is_valid(own, relation, way));
            Vec::from_iter(premise.map(|own| own.output))
        };
        let count = rule
            .premises
            .iter()
            .filter(|own| matches!(own, Requirement::Holds { negated: false, .. }))
            .count();
        node.premises.len() == count
            && self.apply(relation, rule, node.input, &derived) == [node.output]
    }
}
