//! What a source says about its variables, which every output carries over.

use std::collections::BTreeMap;

use num_rational::BigRational;

use crate::cnf::{Lit, Var};

/// Names, weights and projection. All variables are below the problem's variable count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    pub(crate) names: BTreeMap<Var, String>,
    /// Ascending, without repeats.
    pub(crate) projection: Option<Vec<Var>>,
    /// Each weight with its spelling in the source, which is written back unchanged.
    pub(crate) weights: BTreeMap<Lit, (BigRational, String)>,
    /// The counting competition's `c t` value, such as `wmc`.
    pub(crate) task: Option<String>,
}
