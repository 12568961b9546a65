//! Gates as clauses, after Tseitin (1968).
//!
//! Invariant: every added variable is a function of the earlier ones. Any assignment of the
//! inputs thus extends to the clauses in exactly one way, and unit propagation finds it.

use rustc_hash::FxHashMap;

use super::{Cnf, Lit, normalize};

/// A growing set of gate definitions.
#[derive(Clone)]
pub(crate) struct Circuit {
    cnf: Cnf,
    truth: Option<Lit>,
    choices: FxHashMap<[Lit; 3], Lit>,
}

impl Circuit {
    /// A circuit whose inputs are the first `inputs` variables.
    pub(crate) fn new(inputs: usize) -> Self {
        Self {
            cnf: Cnf::new(inputs),
            truth: None,
            choices: FxHashMap::default(),
        }
    }

    pub(crate) fn into_cnf(self) -> Cnf {
        self.cnf
    }

    pub(crate) fn constant(&mut self, value: bool) -> Lit {
        let truth = *self.truth.get_or_insert_with(|| {
            let truth = self.cnf.fresh();
            self.cnf.add_clause([truth]);
            truth
        });
        truth.negated_if(!value)
    }

    fn value(&self, lit: Lit) -> Option<bool> {
        self.truth
            .filter(|truth| truth.var() == lit.var())
            .map(|truth| truth == lit)
    }

    pub(crate) fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: Vec<Lit> = inputs
            .into_iter()
            .filter(|&lit| self.value(lit) != Some(true))
            .collect();
        if !normalize(&mut inputs) || inputs.iter().any(|&lit| self.value(lit).is_some()) {
            return self.constant(false);
        }
        match inputs[..] {
            [] => self.constant(true),
            [only] => only,
            _ => {
                let out = self.cnf.fresh();
                for &input in &inputs {
                    self.cnf.implies([out], [input]);
                }
                self.cnf.implies(inputs, [out]);
                out
            }
        }
    }

    pub(crate) fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|lit| !lit))
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.ite(a, !b, b)
    }

    /// If `cond` then `yes` else `no`. Gates that are alike up to negation share a variable,
    /// so two ordered diagrams of one function, in one order, get the same literal.
    pub(crate) fn ite(&mut self, cond: Lit, yes: Lit, no: Lit) -> Lit {
        match (self.value(cond), self.value(yes), self.value(no)) {
            _ if yes == no => return yes,
            (Some(value), ..) => return if value { yes } else { no },
            (_, Some(value), Some(_)) => return cond.negated_if(!value),
            _ if !cond.is_positive() => return self.ite(!cond, no, yes),
            _ if !yes.is_positive() => return !self.ite(cond, !yes, !no),
            _ => {}
        }
        if let Some(&out) = self.choices.get(&[cond, yes, no]) {
            return out;
        }
        let out = self.cnf.fresh();
        self.choices.insert([cond, yes, no], out);
        // The last case follows from the others. It settles `out` while `cond` is open.
        for [a, b, c, d] in [
            [cond, yes, cond, !yes],
            [!cond, no, !cond, !no],
            [yes, no, !yes, !no],
        ] {
            self.add_folded(vec![!a, !b, out]);
            self.add_folded(vec![!c, !d, !out]);
        }
        out
    }

    fn add_folded(&mut self, mut clause: Vec<Lit>) {
        clause.retain(|&lit| self.value(lit) != Some(false));
        if normalize(&mut clause) && clause.iter().all(|&lit| self.value(lit).is_none()) {
            self.cnf.add_clause(clause);
        }
    }
}
