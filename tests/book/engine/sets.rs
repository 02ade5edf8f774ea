//! Small random rule sets over three values, and their text.

use fastrand::Rng;

pub const VALUES: [&str; 3] = ["Red", "Tan", "Sky"];

#[derive(Clone, Copy)]
pub enum Operand {
    Value(usize),
    Variable(usize),
    /// The value after a variable's, in a circle.
    After(usize),
}

#[derive(Clone, Copy)]
pub enum Wanted {
    /// It binds the next variable.
    Fresh,
    Equal(Operand),
    Anything,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Once,
    Any,
    Normal,
}

#[derive(Clone, Copy)]
pub enum Requirement {
    Holds { relation: usize, way: Way, negated: bool, input: Operand, output: Wanted },
    Compare(Operand, &'static str, Operand),
}

/// Its input is variable 0.
#[derive(Clone)]
pub struct RandomRule {
    pub input: Option<usize>,
    pub premises: Vec<Requirement>,
    pub output: Operand,
}

#[derive(Clone)]
pub struct RandomRelation {
    pub is_predicate: bool,
    /// It depends on no higher level, and negates only lower ones.
    pub level: usize,
    pub block: usize,
    pub rules: Vec<RandomRule>,
}

#[derive(Clone)]
pub struct RuleSet(pub Vec<RandomRelation>);

fn operand(random: &mut Rng, variables: usize) -> Operand {
    match random.usize(..6) {
        0 => Operand::Value(random.usize(..3)),
        1 => Operand::After(random.usize(..variables)),
        2 => Operand::Variable(variables - 1),
        _ => Operand::Variable(random.usize(..variables)),
    }
}

impl RuleSet {
    pub fn new(random: &mut Rng) -> RuleSet {
        let (width, blocks) = (random.usize(1..=2), random.usize(1..=2));
        let relation = |at: usize| RandomRelation {
            is_predicate: random.usize(..5) == 0,
            level: at / width,
            block: random.usize(..blocks),
            rules: Vec::new(),
        };
        let mut set = RuleSet((0..4).map(relation).collect());
        let is_cyclic = width > 1 || random.bool();
        for at in 0..4 {
            for _ in 0..random.usize(2..=3) {
                let rule = set.rule(random, at, is_cyclic);
                set.0[at].rules.push(rule);
            }
        }
        set
    }

    fn rule(&self, random: &mut Rng, of: usize, is_cyclic: bool) -> RandomRule {
        let (own, mut variables, mut premises) = (&self.0[of], 1, Vec::new());
        for _ in 0..random.usize(..=3) {
            // Rules with a premise in common are what the compiler reasons about.
            let earlier = own
                .rules
                .last()
                .and_then(|rule| rule.premises.get(premises.len()))
                .filter(|_| random.usize(..3) > 0);
            let (relation, way, input) = match earlier {
                Some(&Requirement::Holds { relation, way, input, .. }) if !matches!(input, Operand::Variable(at) | Operand::After(at) if at >= variables) => {
                    (relation, way, input)
                }
                _ => (
                    random.usize(..4),
                    [Way::Any, Way::Normal].get(random.usize(..8)).copied().unwrap_or(Way::Once),
                    operand(random, variables),
                ),
            };
            let (callee, is_lower) = (&self.0[relation], self.0[relation].level < own.level);
            if !is_lower && (!is_cyclic || callee.level > own.level) {
                let sign = ["==", "!=", "<", ">="][random.usize(..4)];
                premises.extend(random.bool().then(|| {
                    Requirement::Compare(
                        Operand::Variable(variables - 1),
                        sign,
                        operand(random, variables),
                    )
                }));
                continue;
            }
            let way = if callee.is_predicate || way == Way::Normal && !is_lower {
                Way::Once
            } else {
                way
            };
            let negated = is_lower && random.usize(..6) == 0;
            let output = match random.usize(..4) {
                _ if callee.is_predicate => Wanted::Anything,
                0 => Wanted::Equal(Operand::Value(random.usize(..3))),
                1 if random.bool() => Wanted::Equal(operand(random, variables)),
                _ if negated => Wanted::Anything,
                _ => Wanted::Fresh,
            };
            variables += usize::from(matches!(output, Wanted::Fresh));
            premises.push(Requirement::Holds { relation, way, negated, input, output });
        }
        RandomRule {
            input: random.bool().then(|| random.usize(..3)),
            premises,
            output: operand(random, variables),
        }
    }

    /// The relations that one depends on.
    pub fn below(&self, relation: usize) -> Vec<usize> {
        let (mut all, mut waiting) = (Vec::new(), vec![relation]);
        while let Some(own) = waiting.pop() {
            for premise in self.0[own].rules.iter().flat_map(|rule| &rule.premises) {
                if let Requirement::Holds { relation, .. } = *premise
                    && !all.contains(&relation)
                {
                    all.push(relation);
                    waiting.push(relation);
                }
            }
        }
        all
    }

    /// Whether a relation depends on a run to a normal form.
    pub fn normalises(&self, relation: usize) -> bool {
        let rules =
            self.below(relation).into_iter().chain([relation]).flat_map(|own| &self.0[own].rules);
        rules
            .flat_map(|rule| &rule.premises)
            .any(|own| matches!(own, Requirement::Holds { way: Way::Normal, .. }))
    }

    /// Only the first relation of each cycle is declared so.
    pub fn is_tabled(&self, relation: usize) -> bool {
        (0..4).find(|other| {
            self.below(relation).contains(other) && self.below(*other).contains(&relation)
        }) == Some(relation)
    }

    pub fn text(&self) -> String {
        let block = |block: usize| {
            let own = (0..4).filter(|at| self.0[*at].block == block);
            format!("rules! {{\n{}}}\n", own.map(|at| self.relation(at)).collect::<String>())
        };
        block(0) + &block(1)
    }

    fn relation(&self, at: usize) -> String {
        let arrow = |relation: usize, text: String| {
            if self.0[relation].is_predicate { String::new() } else { text }
        };
        let spelt = |operand: Operand| match operand {
            Operand::Value(at) => VALUES[at].to_owned(),
            Operand::Variable(at) => format!("v{at}"),
            Operand::After(at) => format!("after(v{at})"),
        };
        let owned = |operand: Operand| {
            if let Operand::Variable(at) = operand {
                format!("v{at}.clone()")
            } else {
                spelt(operand)
            }
        };
        let mut text = format!(
            "pub r{at}(Hue){}{};\n",
            arrow(at, " -> Hue".into()),
            if self.is_tabled(at) { ", tabled" } else { "" }
        );
        for (number, rule) in self.0[at].rules.iter().enumerate() {
            let mut variables = 0;
            let premise = |premise: &Requirement| match *premise {
                Requirement::Compare(left, sign, right) => {
                    format!("if {} {sign} {}", owned(left), owned(right))
                }
                Requirement::Holds { relation, way, negated, input, output } => {
                    let output = match output {
                        Wanted::Fresh => {
                            variables += 1;
                            format!("v{variables}")
                        }
                        Wanted::Equal(Operand::Variable(at)) => format!("{{v{at}}}"),
                        Wanted::Equal(other) => spelt(other),
                        Wanted::Anything => "_".to_owned(),
                    };
                    let [not, any, normal] =
                        [(negated, "not "), (way == Way::Any, "*"), (way == Way::Normal, "*")]
                            .map(|(is_so, sign)| if is_so { sign } else { "" });
                    format!(
                        "{not}r{relation}{any}({}){}",
                        spelt(input),
                        arrow(relation, format!(" =>{normal} {output}"))
                    )
                }
            };
            let premises = rule.premises.iter().map(premise).collect::<Vec<_>>().join(",\n");
            let input = rule.input.map_or("v0".to_owned(), |at| format!("v0 @ {}", VALUES[at]));
            text += &format!(
                "{premises}\n--- a{at}{number}\nr{at}({input}){};\n",
                arrow(at, format!(" => {}", spelt(rule.output)))
            );
        }
        text
    }
}
