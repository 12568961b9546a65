//! Random formulas, spelled at random, against direct evaluation.

use fastrand::Rng;
use itertools::Itertools;
use longedge::{Cnf, compile};

use crate::{formula, in_order, rows, table_of};

const NAMES: [&str; 5] = ["a", "B2", "größe", "x[1].y'", "\"and \\\"so\\\" on\""];

enum Tree {
    Constant(bool),
    Var(usize),
    Not(Box<Tree>),
    /// By its index in `BINARY`.
    Binary(usize, Box<[Tree; 2]>),
    Ite(Box<[Tree; 3]>),
    Count(&'static str, usize, Vec<Tree>),
    Quantified(bool, usize, Box<Tree>),
}

/// From the loosest to the tightest: the signs, the function's name, and the truth table.
const BINARY: [(&[&str], &str, [bool; 4]); 5] = [
    (
        &["<->", "⇔", "<=>", "iff"],
        "iff",
        [true, false, false, true],
    ),
    (
        &["->", "⇒", "=>", "implies"],
        "IMPLY",
        [true, true, false, true],
    ),
    (&["|", "∨", "||", "OR"], "Or", [false, true, true, true]),
    (&["^", "⊕", "xor"], "XOR", [false, true, true, false]),
    (&["&", "∧", "&&", "and"], "AND", [false, false, false, true]),
];

impl Tree {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let kind = if depth == 0 {
            rng.usize(0..3)
        } else {
            rng.usize(2..14)
        };
        let (var, width) = (rng.usize(..NAMES.len()), rng.usize(1..6));
        let (coin, bound) = (rng.bool(), rng.usize(0..width + 2));
        let sign = rng.choice(["<", "<=", "=", "!=", ">=", ">"]).unwrap();
        let mut part = || Self::random(rng, depth - 1);
        match kind {
            0 if var == 0 => Self::Constant(coin),
            0..3 => Self::Var(var),
            3 | 4 => Self::Not(part().into()),
            5 => Self::Ite([part(), part(), part()].into()),
            6 => Self::Count(sign, bound, (0..width).map(|_| part()).collect()),
            7 => Self::Quantified(coin, var, part().into()),
            _ => Self::Binary(var, [part(), part()].into()),
        }
    }

    fn holds(&self, values: &[bool]) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Var(var) => values[*var],
            Self::Not(part) => !part.holds(values),
            Self::Binary(op, parts) => {
                BINARY[*op].2
                    [2 * usize::from(parts[0].holds(values)) + usize::from(parts[1].holds(values))]
            }
            Self::Ite(parts) => parts[if parts[0].holds(values) { 1 } else { 2 }].holds(values),
            Self::Count(sign, bound, parts) => {
                match parts
                    .iter()
                    .filter(|part| part.holds(values))
                    .count()
                    .cmp(bound)
                {
                    std::cmp::Ordering::Less => ["<", "<=", "!="].contains(sign),
                    std::cmp::Ordering::Equal => ["<=", "=", ">="].contains(sign),
                    std::cmp::Ordering::Greater => [">", ">=", "!="].contains(sign),
                }
            }
            Self::Quantified(universal, var, body) => {
                [false, true].into_iter().any(|value| {
                    let mut values = values.to_vec();
                    values[*var] = value;
                    body.holds(&values) != *universal
                }) != *universal
            }
        }
    }

    /// The text, with brackets only if its operator is looser than `BINARY[loosest]`.
    fn spell(&self, rng: &mut Rng, loosest: usize) -> String {
        let list =
            |rng: &mut Rng, parts: &[Self]| parts.iter().map(|part| part.spell(rng, 0)).join(", ");
        let pick = |rng: &mut Rng, words: &[&str]| words[rng.usize(..words.len())].to_owned();
        match self {
            Self::Constant(value) => pick(
                rng,
                if *value {
                    &["1", "true", "⊤"]
                } else {
                    &["0", "FALSE", "⊥"]
                },
            ),
            Self::Var(var) => NAMES[*var].to_owned(),
            Self::Not(part) if rng.bool() => format!("NOT({})", part.spell(rng, 0)),
            Self::Not(part) => pick(rng, &["!", "¬", "~", "not "]) + &part.spell(rng, BINARY.len()),
            Self::Binary(op, parts) if rng.usize(..4) == 0 => {
                format!("{}({})", BINARY[*op].1, list(rng, &parts[..]))
            }
            Self::Binary(op, parts) => {
                let leans_right = usize::from(*op == 1);
                let (left, right) = (
                    parts[0].spell(rng, op + leans_right),
                    parts[1].spell(rng, op + 1 - leans_right),
                );
                let text = format!("{left} {} {right}", pick(rng, BINARY[*op].0));
                if *op < loosest {
                    format!("({text})")
                } else {
                    text
                }
            }
            Self::Ite(parts) if rng.bool() => format!("ite({})", list(rng, &parts[..])),
            Self::Ite(parts) => {
                format!(
                    "({} ? {} : {})",
                    parts[0].spell(rng, 0),
                    parts[1].spell(rng, 0),
                    parts[2].spell(rng, 0)
                )
            }
            Self::Count(sign, bound, parts) => match (*sign, rng.bool()) {
                ("<=", true) => format!("atmost({bound}, {})", list(rng, parts)),
                (">=", true) => format!("AT_LEAST({bound}, {})", list(rng, parts)),
                ("=", true) => format!("Exactly({bound}, {})", list(rng, parts)),
                _ => format!("count({}) {sign} {bound}", list(rng, parts)),
            },
            Self::Quantified(universal, var, body) => {
                let word = pick(
                    rng,
                    if *universal {
                        &["forall ", "∀"]
                    } else {
                        &["EXISTS ", "∃"]
                    },
                );
                let (name, body) = (NAMES[*var], body.spell(rng, 0));
                if rng.bool() {
                    format!("({word}{name}{} {body})", pick(rng, &[".", ":"]))
                } else {
                    format!("{word}({name}, {body})")
                }
            }
        }
    }
}

/// Whether unit propagation extends the inputs to a model. It must leave nothing open.
fn propagates_to_a_model(cnf: &Cnf, inputs: &[bool]) -> bool {
    let mut values: Vec<Option<bool>> = (0..cnf.var_count())
        .map(|index| inputs.get(index).copied())
        .collect();
    loop {
        let before = values.clone();
        for clause in cnf.clauses() {
            match clause
                .iter()
                .filter(|lit| values[lit.var().index()] != Some(!lit.is_positive()))
                .collect_vec()[..]
            {
                [] => return false,
                [lit] => values[lit.var().index()] = Some(lit.is_positive()),
                _ => {}
            }
        }
        if values == before {
            assert!(values.iter().all(Option::is_some), "a gate is left open");
            return true;
        }
    }
}

#[test]
fn values_diagrams_and_gates_agree_with_evaluation() {
    let mut rng = Rng::with_seed(5);
    for round in 0..1500 {
        let tree = Tree::random(&mut rng, 1 + round % 4);
        let text = format!("vars {}\n{}", NAMES.join(", "), tree.spell(&mut rng, 0));
        let problem = formula(&text);
        assert_eq!(problem.var_count(), NAMES.len(), "{text}");
        let mut order = (0..NAMES.len()).collect_vec();
        rng.shuffle(&mut order);
        let options = if rng.bool() {
            in_order(order)
        } else {
            compile::Options::default()
        };
        let (diagram, cnf) = (
            compile::diagram(&problem, &options).unwrap(),
            problem.to_cnf().unwrap(),
        );
        let expected = table_of(NAMES.len(), |values| tree.holds(values));
        assert_eq!(
            table_of(NAMES.len(), |values| problem.holds_under(values)),
            expected,
            "{text}"
        );
        assert_eq!(
            table_of(NAMES.len(), |values| diagram.holds_under(values)),
            expected,
            "{text}"
        );
        assert_eq!(
            table_of(NAMES.len(), |values| propagates_to_a_model(&cnf, values)),
            expected,
            "{text}"
        );
    }
}

#[test]
fn every_bound_on_every_width_counts_right() {
    for (width, sign) in (1..=6).cartesian_product(["<", "<=", "=", "!=", ">=", ">"]) {
        for bound in 0..width + 3 {
            let problem = formula(&format!(
                "count({}) {sign} {bound}",
                (0..width).map(|var| format!("v{var}")).join(",")
            ));
            let diagram = compile::diagram(&problem, &in_order(0..width)).unwrap();
            let tree = Tree::Count(sign, bound, (0..width).map(Tree::Var).collect());
            assert!(
                rows(width).all(|values| diagram.holds_under(&values) == tree.holds(&values)),
                "{width} {sign} {bound}"
            );
        }
    }
}
