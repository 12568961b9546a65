//! What a caller can ask of `simplify`, and what it reports.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::cnf::Var;

/// How to simplify.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Variables on which the result has exactly the input's models.
    pub keep: Vec<Var>,
    /// A factor on every budget of steps.
    pub effort: f64,
    /// The most BDD nodes that elimination may hold at once.
    pub max_nodes: usize,
    /// Whether to run Gaussian elimination on parity constraints.
    pub parity: bool,
    /// Whether to sum cardinality constraints.
    pub cardinality: bool,
    /// Whether to eliminate variables with BDDs.
    pub elimination: bool,
    /// Take every gain, even one too small to help a solver that has its own preprocessor.
    pub eager: bool,
    /// Raising this flag ends the work soon after.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            keep: Vec::new(),
            effort: 1.0,
            max_nodes: 1 << 24,
            parity: true,
            cardinality: true,
            elimination: true,
            eager: false,
            cancel: None,
        }
    }
}

/// What the techniques found, whether or not the result was worth using.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Whether the input is satisfiable, if that was settled.
    pub verdict: Option<bool>,
    /// Whether the input's own clauses were passed on, for want of a gain.
    pub unchanged: bool,
    /// Variables fixed by unit propagation.
    pub units: usize,
    /// The parity constraints recovered.
    pub parity_constraints: usize,
    /// The contradictions, units and equivalences that Gaussian elimination derived.
    pub parity_conclusions: usize,
    /// Variables removed by Gaussian elimination.
    pub parity_eliminated: usize,
    /// The cardinality constraints recovered.
    pub cardinality_constraints: usize,
    /// The constraints whose sum was a contradiction.
    pub cardinality_summed: usize,
    /// Variables removed by bucket elimination.
    pub bdd_eliminated: usize,
    /// BDDs written as prime clauses.
    pub prime_covers: usize,
    /// BDDs written in the reachability encoding.
    pub encoded_bdds: usize,
    /// Whether Gaussian elimination ran out of budget.
    pub parity_cut_short: bool,
    /// Whether the search for a contradictory sum ran out of budget.
    pub cardinality_cut_short: bool,
    /// Whether bucket elimination ran out of budget.
    pub elimination_cut_short: bool,
    /// The clauses written to the proof.
    pub proof_clauses: u64,
}
