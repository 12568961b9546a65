//! Truth tables, propagation and counting over plain integers, too simple to be wrong.

use fastrand::Rng;
use longedge::compile::Order;
use longedge::encode::{self, Encoded, Encoding};
use longedge::format::{self, Input, ReadOptions};
use longedge::{Cnf, Problem, Var};

pub type Clauses = Vec<Vec<i32>>;
/// By variable, counted from 0.
pub type Partial = Vec<Option<bool>>;

/// Row r gives variable i the value of bit i of r.
pub fn row(r: usize, vars: usize) -> Vec<bool> {
    (0..vars).map(|bit| r >> bit & 1 == 1).collect()
}

pub fn table_of(clauses: &Clauses, vars: usize) -> Vec<bool> {
    let holds = |r: usize, lit: &i32| (r >> (lit.abs() - 1) & 1 == 1) == (*lit > 0);
    (0..1 << vars)
        .map(|r| {
            clauses
                .iter()
                .all(|clause| clause.iter().any(|lit| holds(r, lit)))
        })
        .collect()
}

/// A clause against each false row.
pub fn clauses_of_table(table: &[bool]) -> Clauses {
    let against = |r: usize| {
        (1..=table.len().ilog2() as i32)
            .map(|var| if r >> (var - 1) & 1 == 1 { -var } else { var })
            .collect()
    };
    (0..table.len())
        .filter(|&r| !table[r])
        .map(against)
        .collect()
}

pub fn random_clauses(
    rng: &mut Rng,
    vars: usize,
    count: usize,
    lengths: std::ops::RangeInclusive<usize>,
) -> Clauses {
    let lit = |rng: &mut Rng| rng.i32(1..=vars as i32) * if rng.bool() { 1 } else { -1 };
    (0..count)
        .map(|_| (0..rng.usize(lengths.clone())).map(|_| lit(rng)).collect())
        .collect()
}

pub fn random_order(rng: &mut Rng, vars: usize) -> Vec<Var> {
    let mut order: Vec<Var> = (0..vars).map(Var::from_index).collect();
    rng.shuffle(&mut order);
    order
}

pub fn dimacs(clauses: &Clauses, vars: usize) -> String {
    let line = |clause: &Vec<i32>| {
        clause
            .iter()
            .map(|lit| format!("{lit} "))
            .collect::<String>()
            + "0\n"
    };
    format!(
        "p cnf {vars} {}\n{}",
        clauses.len(),
        clauses.iter().map(line).collect::<String>()
    )
}

pub fn read(bytes: impl AsRef<[u8]>) -> longedge::Result<Problem> {
    format::read(
        Input::from_reader("test", bytes.as_ref()),
        &ReadOptions::default(),
    )
}

pub fn problem(clauses: &Clauses, vars: usize) -> Problem {
    read(dimacs(clauses, vars)).unwrap()
}

pub fn table_of_problem(problem: &Problem) -> Vec<bool> {
    (0..1 << problem.var_count())
        .map(|r| problem.holds_under(&row(r, problem.var_count())))
        .collect()
}

pub fn encoded(problem: &Problem, encoding: Encoding, order: Order) -> Encoded {
    let mut options = encode::Options::default();
    (options.encoding, options.compile.order) = (encoding, Some(order));
    encode::encode(problem, &options).unwrap()
}

pub fn numbers(cnf: &Cnf) -> Clauses {
    cnf.clauses()
        .map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect())
        .collect()
}

pub fn written(problem: &Problem) -> String {
    let mut text = Vec::new();
    format::write_dimacs(&mut text, problem).unwrap();
    String::from_utf8(text).unwrap()
}

/// Unit propagation to its end. False means a conflict.
pub fn propagate(clauses: &Clauses, values: &mut Partial) -> bool {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for clause in clauses {
            let mut left = clause
                .iter()
                .filter(|lit| values[lit.unsigned_abs() as usize - 1] != Some(**lit < 0));
            match (left.next(), left.next()) {
                (None, _) => return false,
                (Some(&lit), None) => {
                    changed |= values[lit.unsigned_abs() as usize - 1]
                        .replace(lit > 0)
                        .is_none()
                }
                _ => {}
            }
        }
    }
    true
}

/// The number of models that extend `values`, counted up to 2.
pub fn extensions(clauses: &Clauses, mut values: Partial) -> usize {
    if !propagate(clauses, &mut values) {
        return 0;
    }
    let Some(open) = values.iter().position(Option::is_none) else {
        return 1;
    };
    let mut found = 0;
    for value in [false, true] {
        values[open] = Some(value);
        found += if found < 2 {
            extensions(clauses, values.clone())
        } else {
            0
        };
    }
    found.min(2)
}

/// Some partial assignments: how many there are, and the fewest literals in one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Missed {
    pub count: usize,
    pub shortest: Option<usize>,
}

/// The partial assignments of the first `inputs` variables under which propagation misses a
/// conflict, and those with a model under which it misses a literal.
pub fn misses(clauses: &Clauses, vars: usize, inputs: usize) -> [Missed; 2] {
    let mut found = [Missed::default(); 2];
    for row in 0..3usize.pow(inputs as u32) {
        let value = |var: usize| [None, Some(false), Some(true)][row / 3usize.pow(var as u32) % 3];
        let mut values: Partial = (0..inputs).map(value).collect();
        let length = values.iter().flatten().count();
        values.resize(vars, None);
        if !propagate(clauses, &mut values) {
            continue;
        }
        let is_implied = |(var, value): (usize, bool)| {
            let mut other = values.clone();
            other[var].replace(!value).is_none() && extensions(clauses, other) == 0
        };
        let has_model = extensions(clauses, values.clone()) > 0;
        if !has_model || itertools::iproduct!(0..inputs, [false, true]).any(is_implied) {
            let Missed { count, shortest } = &mut found[usize::from(has_model)];
            (*count, *shortest) = (*count + 1, Some(length.min(shortest.unwrap_or(length))));
        }
    }
    found
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guarantees {
    pub same_models: bool,
    pub same_count: bool,
    pub consistent: bool,
}

pub const ALL: Guarantees = Guarantees {
    same_models: true,
    same_count: true,
    consistent: true,
};

/// Whether `clauses` over `vars` variables have the table's models, and each just once.
pub fn models_and_count(clauses: &Clauses, vars: usize, table: &[bool]) -> (bool, bool) {
    let inputs = table.len().ilog2() as usize;
    let values = |r| {
        (0..vars)
            .map(|var| (var < inputs).then(|| row(r, inputs)[var]))
            .collect()
    };
    let counts: Vec<usize> = (0..table.len())
        .map(|r| extensions(clauses, values(r)))
        .collect();
    let all = |fits: fn(usize, bool) -> bool| {
        counts
            .iter()
            .zip(table)
            .all(|(&count, &holds)| fits(count, holds))
    };
    (
        all(|count, holds| (count > 0) == holds),
        all(|count, holds| count == usize::from(holds)),
    )
}

/// Tries every partial assignment of the table's variables.
pub fn guarantees(clauses: &Clauses, vars: usize, table: &[bool]) -> Guarantees {
    let inputs = table.len().ilog2() as usize;
    let models: Vec<usize> = (0..table.len()).filter(|&r| table[r]).collect();
    let consistent = (0..table.len()).all(|set| {
        (0..table.len())
            .filter(|bits| bits & !set == 0)
            .all(|bits| {
                let mut values = (0..vars)
                    .map(|var| (var < inputs && set >> var & 1 == 1).then(|| bits >> var & 1 == 1))
                    .collect();
                let left: Vec<usize> = models.iter().copied().filter(|r| r & set == bits).collect();
                let implied = |var: usize| {
                    left.iter()
                        .all(|r| (r ^ left[0]) >> var & 1 == 0)
                        .then(|| left[0] >> var & 1 == 1)
                };
                match propagate(clauses, &mut values) {
                    false => left.is_empty(),
                    true => !left.is_empty() && (0..inputs).all(|var| values[var] == implied(var)),
                }
            })
    });
    let (same_models, same_count) = models_and_count(clauses, vars, table);
    Guarantees {
        same_models,
        same_count,
        consistent,
    }
}
