//! Gates, and their clauses after Tseitin (1968).
//!
//! Invariant: every added variable is a function of the earlier ones. Any assignment of the
//! inputs thus extends to the clauses in exactly one way, and unit propagation finds it.

use rustc_hash::FxHashMap;

use super::{Cnf, Lit, Var, normalize};

/// What an added variable equals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    /// With no operands, this is the constant true.
    And(Box<[Lit]>),
    /// Condition, then, else.
    Ite([Lit; 3]),
}

impl Gate {
    pub(crate) fn operands(&self) -> &[Lit] {
        match self {
            Self::And(operands) => operands,
            Self::Ite(operands) => operands,
        }
    }

    /// The same gate over other operands.
    pub(crate) fn map(&self, replace: impl FnMut(Lit) -> Lit) -> Self {
        match self {
            Self::And(operands) => Self::And(operands.iter().copied().map(replace).collect()),
            Self::Ite(operands) => Self::Ite(operands.map(replace)),
        }
    }

    /// Clauses that say exactly that `out` equals the gate.
    pub(crate) fn clauses(&self, out: Lit, mut add: impl FnMut(&[Lit])) {
        match *self {
            Self::And(ref operands) => {
                operands.iter().for_each(|&lit| add(&[!out, lit]));
                add(&Vec::from_iter(
                    operands.iter().map(|&lit| !lit).chain([out]),
                ));
            }
            // The last case follows from the others. It settles `out` while `cond` is open.
            Self::Ite([cond, yes, no]) => {
                for [a, b, c, d] in [
                    [cond, yes, cond, !yes],
                    [!cond, no, !cond, !no],
                    [yes, no, !yes, !no],
                ] {
                    add(&[!a, !b, out]);
                    add(&[!c, !d, !out]);
                }
            }
        }
    }
}

/// A growing set of gates, of which no two are alike.
#[derive(Clone)]
pub(crate) struct Circuit {
    inputs: usize,
    gates: Vec<Gate>,
    outputs: FxHashMap<Gate, Lit>,
    truth: Option<Lit>,
}

impl Circuit {
    /// A circuit whose inputs are the first `inputs` variables.
    pub(crate) fn new(inputs: usize) -> Self {
        Self {
            inputs,
            gates: Vec::new(),
            outputs: FxHashMap::default(),
            truth: None,
        }
    }

    /// The inputs and the gates together.
    pub(crate) fn var_count(&self) -> usize {
        self.inputs + self.gates.len()
    }

    /// What `var` equals, if it is a gate's.
    pub(crate) fn gate(&self, var: Var) -> Option<&Gate> {
        self.gates.get(var.index().checked_sub(self.inputs)?)
    }

    pub(crate) fn into_cnf(self) -> Cnf {
        let mut cnf = Cnf::new(self.var_count());
        self.clauses(|clause| cnf.add_clause(clause.iter().copied()));
        cnf
    }

    /// The clauses of all gates, with the constant folded.
    pub(crate) fn clauses(&self, mut add: impl FnMut(&[Lit])) {
        let mut folded = Vec::new();
        for (var, gate) in Var::first(self.var_count())
            .skip(self.inputs)
            .zip(&self.gates)
        {
            gate.clauses(var.positive(), |clause| {
                folded.clear();
                folded.extend(clause.iter().filter(|&&lit| self.value(lit) != Some(false)));
                let is_open = |&lit: &Lit| self.value(lit).is_none();
                if matches!(gate, Gate::And(_)) {
                    add(clause);
                } else if normalize(&mut folded) && folded.iter().all(is_open) {
                    add(&folded);
                }
            });
        }
    }

    /// Adds the gates of a circuit over some of the same inputs. Returns what stands for its `output`.
    pub(crate) fn import(&mut self, other: &Self, output: Lit) -> Lit {
        let image = |outputs: &[Lit], lit: Lit| match lit.var().index().checked_sub(other.inputs) {
            Some(gate) => outputs[gate].negated_if(!lit.is_positive()),
            None => lit,
        };
        let mut outputs = Vec::with_capacity(other.gates.len());
        for gate in &other.gates {
            outputs.push(match gate.map(|lit| image(&outputs, lit)) {
                Gate::And(operands) => self.and(operands),
                Gate::Ite([cond, yes, no]) => self.ite(cond, yes, no),
            });
        }
        image(&outputs, output)
    }

    fn output(&mut self, gate: Gate) -> Lit {
        let fresh = Var::from_index(self.var_count()).positive();
        *self.outputs.entry(gate).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            fresh
        })
    }

    pub(crate) fn constant(&mut self, value: bool) -> Lit {
        let truth = match self.truth {
            Some(truth) => truth,
            None => self.output(Gate::And(Box::default())),
        };
        self.truth = Some(truth);
        truth.negated_if(!value)
    }

    /// The value of a constant.
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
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
            _ => self.output(Gate::And(inputs.into())),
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
            _ if yes == no => yes,
            (Some(true), ..) => yes,
            (Some(false), ..) => no,
            (_, Some(value), Some(_)) => cond.negated_if(!value),
            _ if !cond.is_positive() => self.ite(!cond, no, yes),
            _ if !yes.is_positive() => !self.ite(cond, !yes, !no),
            _ => self.output(Gate::Ite([cond, yes, no])),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random gates over four inputs and the constants.
    fn build(circuit: &mut Circuit, seed: u64) -> Lit {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut lits = Vec::from_iter(Var::first(4).map(Var::positive));
        for _ in 0..8 {
            let [a, b, c] = [(); 3].map(|()| lits[rng.usize(..lits.len())].negated_if(rng.bool()));
            lits.push(match rng.bool() {
                true => circuit.and([a, b]),
                false => circuit.ite(a, b, c),
            });
        }
        lits[lits.len() - 1]
    }

    #[test]
    fn importing_gates_is_like_building_them_in_place() {
        for seed in 0..200 {
            let (mut own, mut shared) = (Circuit::new(4), Circuit::new(9));
            let output = build(&mut own, seed);
            build(&mut shared, seed + 1);
            let mut imported = shared.clone();
            assert_eq!(imported.import(&own, output), build(&mut shared, seed));
            assert_eq!(imported.into_cnf(), shared.into_cnf());
        }
    }
}
