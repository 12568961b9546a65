//! Clauses over just the variables that they use, for tools whose tables go by variable.

use crate::cnf::{Cnf, Lit, Var};
use crate::compile::piece::Piece;

pub(crate) struct Dense {
    /// Without repeated literals or tautologies.
    pub(crate) cnf: Cnf,
    /// The original of each variable, ascending.
    pub(crate) vars: Vec<Var>,
}

impl Dense {
    pub(crate) fn of(cnf: &Cnf) -> Self {
        let Piece { cnf, vars, .. } = Piece::gather(cnf.clauses(), Vec::new(), &|var| var);
        Self { cnf, vars }
    }

    /// An original literal in the dense numbering, if the clauses have its variable.
    pub(crate) fn inner(&self, lit: Lit) -> Option<Lit> {
        self.vars
            .binary_search(&lit.var())
            .ok()
            .map(|index| Var::from_index(index).lit(lit.is_positive()))
    }

    pub(crate) fn outer(&self, lit: Lit) -> Lit {
        self.vars[lit.var().index()].lit(lit.is_positive())
    }
}
