//! Quantifies variables away: by resolution where that is cheap, and else by bucket elimination.
//!
//! Projection must remove every hidden variable, and follows the BDDs as they turn out.
//! Simplification follows a schedule, and keeps a forest so that it can undo what does not pay.
//! Both work on the same [`buckets`].

mod buckets;
mod choose;
mod forest;
mod primes;
mod project;
mod resolve;
mod tuning;

pub(crate) use choose::{Choice, Encoder, choose};
pub(crate) use forest::{Bucket, Overrun, Plan, grow};
pub(crate) use primes::Primes;
pub(crate) use project::{Course, project};
pub(crate) use resolve::resolve_away;
pub(crate) use tuning::{FIRST_SIFT, MIN_STEPS_PER_ITEM};

use crate::cnf::Cnf;

/// The measure by which ways to write a function are compared.
pub(crate) fn cost(clauses: usize, literals: usize) -> usize {
    clauses + literals
}

pub(crate) fn cost_of(cnf: &Cnf) -> usize {
    cost(cnf.clause_count(), cnf.literal_count())
}
