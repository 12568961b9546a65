//! Constraints over the caller's literals, and the operations on them.
//!
//! Invariant: a constraint never changes, and shares its operands. An operation thus takes constant
//! time, and nothing that walks or drops a constraint recurses.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Bound, Not, RangeBounds};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashSet;

use super::bad;
use super::memo::{Key, Memo};
use super::outline::{Firsts, Outline};
use super::settings::Settings;
use crate::cnf::{Cnf, Lit, Var};
use crate::error::Result;
use crate::problem::linear::Inequality;
use crate::problem::{Connective, Parity, Problem};
use crate::{compile, count};

/// Shapes that take work to make.
pub(super) static SHAPES: Memo<Problem> = Memo::new();

/// A Boolean function of the caller's variables. It is cheap to clone.
///
/// `&`, `|`, `^` and `!` combine constraints. A literal may occur many times and with either sign.
#[derive(Clone)]
pub struct Constraint(pub(super) Arc<Node>);

pub(super) struct Node {
    pub(super) op: Op,
    pub(super) operands: Vec<Constraint>,
}

pub(super) enum Op {
    Leaf(Leaf),
    Not,
    Join(Connective),
}

/// A shape, and the literal that each of its variables stands for.
#[derive(Clone)]
pub(super) struct Leaf {
    /// Only shapes with the same function have the same key.
    pub(super) key: Key,
    pub(super) shape: Arc<Problem>,
    pub(super) lits: Vec<Lit>,
}

impl Constraint {
    fn new(op: Op, operands: Vec<Self>) -> Self {
        Self(Arc::new(Node { op, operands }))
    }

    pub(super) fn leaf(key: Key, shape: impl Into<Arc<Problem>>, lits: Vec<Lit>) -> Self {
        let shape = shape.into();
        Self::new(Op::Leaf(Leaf { key, shape, lits }), Vec::new())
    }

    /// Every clause has a literal that holds.
    pub fn clauses(clauses: impl IntoIterator<Item: IntoIterator<Item = Lit>>) -> Self {
        let (mut cnf, mut firsts) = (Cnf::default(), Firsts::default());
        for clause in clauses {
            cnf.add_clause(clause.into_iter().map(|lit| firsts.inner(lit)));
        }
        let key = Key::of("clauses", cnf.clauses().collect_vec());
        Self::leaf(key, Problem::from(cnf), firsts.lits)
    }

    /// An odd number of the literals holds.
    pub fn xor(lits: impl IntoIterator<Item = Lit>) -> Self {
        let lits = lits.into_iter().collect_vec();
        let parity = Parity::of(&Var::first(lits.len()).map(Var::positive).collect_vec());
        let shape = Problem::of_constraint(lits.len(), parity);
        Self::leaf(Key::of("xor", lits.len()), shape, lits)
    }

    /// The weights of the literals that hold add up to a number within `bounds`, such as `..=4`.
    pub fn linear<N: Into<BigInt> + Clone>(
        terms: impl IntoIterator<Item = (N, Lit)>,
        bounds: impl RangeBounds<N>,
    ) -> Self {
        let terms = terms.into_iter().map(|(weight, lit)| (weight.into(), lit));
        let (weights, lits): (Vec<BigInt>, Vec<Lit>) = terms.unzip();
        let inclusive = |bound: Bound<&N>, inward: i8| match bound {
            Bound::Included(number) => Some(number.clone().into()),
            Bound::Excluded(number) => Some(number.clone().into() + inward),
            Bound::Unbounded => None,
        };
        let (lower, upper) = (
            inclusive(bounds.start_bound(), 1),
            inclusive(bounds.end_bound(), -1),
        );
        let key = Key::of("linear", (&weights, &lower, &upper));
        let sum = weights
            .into_iter()
            .zip(Var::first(lits.len()).map(Var::positive));
        let mut shape = Problem::from(Cnf::new(lits.len()));
        shape.require_sum(Inequality::new(sum.collect(), lower, upper));
        Self::leaf(key, shape, lits)
    }

    /// Like [`linear`](Self::linear), over positions that each list the weight and the literal of
    /// their symbols. The constraint demands that exactly one literal of each position holds.
    pub fn linear_one_hot<N: Into<BigInt> + Clone>(
        positions: impl IntoIterator<Item: IntoIterator<Item = (N, Lit)>>,
        bounds: impl RangeBounds<N>,
    ) -> Self {
        let positions = positions.into_iter().map(Vec::from_iter).collect_vec();
        let exactly_one =
            |symbols: &Vec<(N, Lit)>| Self::linear(symbols.iter().map(|it| (1, it.1)), 1..=1);
        let groups = positions.iter().map(exactly_one);
        let sum = Self::linear(positions.iter().flatten().cloned(), bounds);
        groups.fold(sum, BitAnd::bitand)
    }

    /// The constraint must hold when `lit` does.
    pub fn implied_by(&self, lit: Lit) -> Self {
        Self::from(!lit) | self.clone()
    }

    /// `lit` holds exactly when the constraint does.
    pub fn reified(&self, lit: Lit) -> Self {
        Self::from(!lit) ^ self.clone()
    }

    /// What was tolerated when this very constraint was read or built, but a user should know.
    /// A combination has none of its own.
    pub fn warnings(&self) -> Vec<String> {
        match &self.0.op {
            Op::Leaf(leaf) => leaf.shape.warnings.clone(),
            _ => Vec::new(),
        }
    }

    /// The variables that it was stated over, ascending.
    pub fn vars(&self) -> Vec<Var> {
        Outline::of(self).vars()
    }

    /// The same function of other literals: one for each of [`vars`](Self::vars), in that order.
    pub fn bind(&self, lits: &[Lit]) -> Result<Self> {
        let outline = Outline::of(self);
        let vars = outline.vars();
        if vars.len() != lits.len() {
            let (given, needed) = (lits.len(), vars.len());
            return Err(bad(
                "lits",
                format_args!("there are {given}, for {needed} variables"),
            ));
        }
        let image = |lit: Lit| {
            lits[vars.partition_point(|&var| var < lit.var())].negated_if(!lit.is_positive())
        };
        Ok(outline.restated(image))
    }

    /// Some values of `vars` make the constraint hold. They are no variables of the result.
    ///
    /// The projection is computed here, and a later check proves it.
    pub fn exists(&self, vars: &[Var], options: &compile::Options) -> Result<Self> {
        let (outline, hidden) = (Outline::of(self), FxHashSet::from_iter(vars));
        let is_shown = |var: &Var| !hidden.contains(&outline.lits[var.index()].var());
        let shown = Var::first(outline.lits.len())
            .filter(is_shown)
            .collect_vec();
        if shown.len() == outline.lits.len() {
            return Ok(self.clone());
        }
        let options = outline.inner_options(options);
        let key = Key::of("exists", (outline.key, &shown, options.settings()));
        let shape = SHAPES.get(key, || {
            let mut problem = outline.to_problem(&options)?;
            problem.annotations.projection = Some(shown.clone());
            let source_size = problem.cnf.literal_count();
            let projected = crate::project::project_provably(problem, &options)?;
            let size = source_size + projected.to_cnf()?.literal_count();
            let mut shape = over_only(&shown, &projected);
            shape.projections = projected.projections;
            Ok((shape, size))
        })?;
        let lits = shown.iter().map(|var| outline.lits[var.index()]);
        Ok(Self::leaf(key, shape, lits.collect()))
    }

    /// The number of assignments of [`vars`](Self::vars) under which it holds.
    pub fn count(&self, options: &compile::Options) -> Result<BigUint> {
        let outline = Outline::of(self);
        let options = count::Options {
            compile: outline.inner_options(options),
            ..count::Options::default()
        };
        let count = count::count(&outline.to_problem(&options.compile)?, &options)?;
        Ok(count.value().numer().magnitude().clone())
    }

    /// The problem over all variables up to the highest of [`vars`](Self::vars), for any other
    /// part of the library. It has the names of the problems that the constraint was made from.
    pub fn to_problem(&self, options: &compile::Options) -> Result<Problem> {
        let outline = Outline::of(self);
        let inner = outline.to_problem(&outline.inner_options(options))?;
        let mut problem = inner.bound(&outline.lits);
        (problem.annotations.names, problem.projections) = (outline.names(), inner.projections);
        let var_count = problem.var_count();
        problem.widened(var_count)
    }
}

/// A problem that depends only on `shown`, with those as its first and only variables.
fn over_only(shown: &[Var], problem: &Problem) -> Problem {
    if shown.is_empty() {
        let mut constant = Cnf::default();
        if !problem.holds_under(&[]) {
            constant.add_clause([]);
        }
        return constant.into();
    }
    // Any literal will do for a variable that makes no difference.
    let place = |var| Var::from_index(shown.binary_search(&var).unwrap_or(0)).positive();
    problem.bound(&Var::first(problem.var_count()).map(place).collect_vec())
}

impl From<Lit> for Constraint {
    /// The literal holds.
    fn from(lit: Lit) -> Self {
        Self::clauses([[lit]])
    }
}

impl From<Problem> for Constraint {
    /// The problem's function, over all of its variables. Weights and a projection are left behind.
    fn from(problem: Problem) -> Self {
        static PROBLEMS: AtomicU64 = AtomicU64::new(0);
        let lits = Var::first(problem.var_count()).map(Var::positive).collect();
        Self::leaf(
            Key::of("problem", PROBLEMS.fetch_add(1, Relaxed)),
            problem,
            lits,
        )
    }
}

impl Not for Constraint {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(Op::Not, vec![self])
    }
}

macro_rules! connective {
    ($operator:ident, $method:ident, $connective:ident) => {
        impl $operator for Constraint {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::new(Op::Join(Connective::$connective), vec![self, other])
            }
        }
    };
}

connective!(BitAnd, bitand, And);
connective!(BitOr, bitor, Or);
connective!(BitXor, bitxor, Xor);

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Constraint({} variables)", self.vars().len())
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut node) = Arc::into_inner(operand.0) {
                self.operands.append(&mut node.operands);
            }
        }
    }
}
