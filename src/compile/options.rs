//! What a caller can ask of the compiler.

use std::fmt;
use std::sync::Arc;

use crate::cnf::Var;
use crate::problem::Problem;

/// How the variable order is chosen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// From the problem's structure, improved by sifting.
    Auto,
    /// A dump's own order, and otherwise the order of the variables' numbers.
    Input,
    /// These variables first, then the others as in `Input`.
    Given(Vec<Var>),
}

/// Receives a line of text now and then during long work, from any thread.
pub type Progress = Arc<dyn Fn(&str) + Send + Sync>;

/// Options for the compiler. No result depends on `threads` or `progress`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The variable order. The default is `Input` for dumps, and `Auto` for the rest.
    pub order: Option<Order>,
    /// The most nodes that one store may hold at once. The allowed steps grow with it.
    pub max_nodes: Option<usize>,
    /// The number of threads, or 0 for one per core.
    pub threads: usize,
    /// Where to report progress.
    pub progress: Option<Progress>,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            order,
            max_nodes,
            threads,
            progress: _,
        } = self;
        let mut fields = f.debug_struct("Options");
        fields
            .field("order", order)
            .field("max_nodes", max_nodes)
            .field("threads", threads)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// The variables that open a fixed order, or `None` if the compiler chooses.
    /// Variables that are not listed follow by number, and a repeat counts where it first stands.
    pub(crate) fn fixed_order(&self, problem: &Problem) -> Option<Vec<Var>> {
        let own = problem.own_order.iter().flatten().copied();
        match &self.order {
            None => problem.own_order.clone(),
            Some(Order::Auto) => None,
            Some(Order::Input) => Some(own.collect()),
            Some(Order::Given(first)) => Some(first.iter().copied().chain(own).collect()),
        }
    }

    /// The most nodes that a whole compilation may hold at once.
    pub(crate) fn node_budget(&self) -> usize {
        super::budget::Budget::generous(self).max_nodes
    }

    pub(crate) fn report(&self, message: impl FnOnce() -> String) {
        if let Some(progress) = &self.progress {
            progress(&message());
        }
    }
}
