//! A projection that the compiler has computed, with all that a check needs to prove it.

use std::fmt;

use super::{Inference, Problem};

pub(crate) struct Projection {
    /// It has the projection's shown variables, and no projections of its own.
    pub(crate) source: Problem,
    /// Over the same variables, of which it depends only on the shown ones.
    pub(crate) result: Problem,
    /// The way from the one to the other.
    pub(crate) inferences: Vec<Inference>,
}

impl fmt::Debug for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Projection({} variables)", self.source.var_count())
    }
}
