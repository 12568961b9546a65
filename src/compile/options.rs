//! What a caller can ask of the compiler.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::budget::Budget;
use crate::cnf::Var;
use crate::order::FixedOrder;
use crate::problem::Problem;

/// How the variable order is chosen.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
    /// Raising this flag, and leaving it raised, soon ends the work with
    /// [`Limit::Cancelled`](crate::Limit::Cancelled).
    pub cancel: Option<Arc<AtomicBool>>,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("order", &self.order)
            .field("max_nodes", &self.max_nodes)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// `None` if the compiler chooses.
    pub(crate) fn fixed_order(&self, problem: &Problem) -> Option<FixedOrder> {
        let first = match &self.order {
            None => problem.own_order.as_deref()?,
            Some(Order::Auto) => return None,
            Some(Order::Input) => &[],
            Some(Order::Given(first)) => first,
        };
        let own = problem.own_order.iter().flatten();
        Some(FixedOrder::new(first.iter().chain(own).copied()))
    }

    /// A budget that only `cancel` ends, for a phase to set its limits on.
    pub(crate) fn budget(&self) -> Budget {
        Budget::until(self.cancel.clone())
    }

    /// The most nodes that a whole compilation may hold at once.
    pub(crate) fn node_budget(&self) -> usize {
        self.max_nodes.unwrap_or(super::tuning::GENEROUS_NODES)
    }

    pub(crate) fn report(&self, message: impl FnOnce() -> String) {
        if let Some(progress) = &self.progress {
            progress(&message());
        }
    }
}
