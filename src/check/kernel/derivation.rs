//! One direction of "same models": from the clauses of one side to those of the other.
//!
//! Invariant: each model of the starting side can be changed, on *free* variables only, into a
//! model of all known clauses, in which every gate has its value. A step that adds a consequence
//! keeps that. A step that chooses values for free variables keeps it if no known clause mentions
//! them, not even through a gate.

use std::sync::Arc;

use super::combination::Total;
use super::rup::Rup;
use super::{Proof, Rejection, Setting, are_among, ensure, refutation};
use crate::certificate::{Conjunct, Equivalence, Step};
use crate::cnf::{Circuit, Cnf, Lit, Var, normalize};
use crate::problem::linear::{Combination, Fact, Linear, Side, Summand};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check) enum Direction {
    /// No model is lost. The input's variables keep their values.
    Forward,
    /// No model is gained. The shown variables keep their values.
    Backward,
}

pub(in crate::check) struct Derivation<'a> {
    setting: &'a Setting<'a>,
    pub(in crate::check) known: Rup,
    pub(in crate::check) goals: &'a Cnf,
    /// By variable: whether its value is settled, and whether its gate's clauses are known.
    settled: Vec<bool>,
    unfolded: Vec<bool>,
}

impl<'a> Derivation<'a> {
    pub(in crate::check) fn new(setting: &'a Setting<'a>, direction: Direction) -> Self {
        let (var_count, statement) = (setting.circuit.var_count(), setting.statement);
        let (start, goals, shown) = match direction {
            Direction::Forward => (&setting.input, setting.sufficient(), None),
            Direction::Backward => (&setting.encoding, &setting.input, statement.shown),
        };
        let mut this = Self {
            setting,
            known: Rup::new(var_count),
            goals,
            settled: vec![false; var_count],
            unfolded: vec![false; var_count],
        };
        match shown {
            Some(shown) => shown
                .iter()
                .for_each(|var| this.settled[var.index()] = true),
            None => this.settled[..statement.input.var_count()].fill(true),
        }
        this.known.add(&[setting.truth]);
        start.clauses().for_each(|clause| this.add(clause));
        this
    }

    /// The variable that the next step may introduce, beside those that exist.
    pub(in crate::check) fn next_var(&self) -> Var {
        Var::from_index(self.settled.len())
    }

    /// Takes the clause on trust.
    pub(in crate::check) fn add(&mut self, clause: &[Lit]) {
        mark(&self.setting.circuit, clause, &mut self.settled, |_| ());
        self.known.add(clause);
    }

    pub(super) fn expect(&mut self, clause: &[Lit]) -> Proof {
        if self.known.steps > self.setting.statement.max_steps {
            return Err(Rejection::OutOfBudget);
        }
        ensure!(
            self.known.implies(clause),
            "the clause {clause:?} does not follow"
        )
    }

    pub(in crate::check) fn is_free(&self, var: Var) -> bool {
        self.settled.get(var.index()) == Some(&false) && self.setting.circuit.gate(var).is_none()
    }

    fn expect_free(&self, var: Var) -> Proof {
        ensure!(self.is_free(var), "the variable {var} is not free")
    }

    /// The `equivalences` hold.
    pub(in crate::check) fn step(&mut self, step: &Step, equivalences: &[Equivalence]) -> Proof {
        match *step {
            Step::Implied(ref clause) => self.expect(clause).map(|()| self.add(clause)),
            Step::Unfold(var) => {
                let circuit = &self.setting.circuit;
                ensure!(circuit.gate(var).is_some(), "the variable {var} is no gate")?;
                mark(circuit, &[var.positive()], &mut self.unfolded, |var| {
                    if let Some(gate) = circuit.gate(var) {
                        gate.clauses(var.positive(), |clause| _ = self.known.add(clause));
                    }
                });
                Ok(())
            }
            Step::Apply(index) | Step::Revert(index) => {
                ensure!(
                    index < equivalences.len(),
                    "there is no equivalence {index}"
                )?;
                self.rewrite(&equivalences[index], matches!(step, Step::Revert(_)))
            }
            Step::Introduce(var, ref clauses) => self.introduce(var, clauses),
            Step::Choose {
                ref clauses,
                ref cases,
            } => self.choose(clauses, cases),
            Step::Combine(ref combination) => self.combine(combination),
            Step::Clique(ref linear) => self.clique(linear),
            Step::Refute(ref premises, ref lines) => {
                premises
                    .clauses()
                    .try_for_each(|clause| self.expect(clause))?;
                refutation::verify(premises, lines).map(|()| self.add(&[]))
            }
        }
    }

    /// The gates of the two bounds of an inequality. From here on, they are tied to its own.
    fn bounds(&mut self, linear: &Arc<Linear>) -> Proof<[Lit; 2]> {
        let [lower, upper, both] = self.setting.bounds(linear)?;
        for clause in [
            &[!both, lower][..],
            &[!both, upper],
            &[both, !lower, !upper],
        ] {
            self.known.add(clause);
        }
        Ok([lower, upper])
    }

    fn combine(&mut self, Combination { summands, clauses }: &Combination) -> Proof {
        let (mut total, mut unless) = (Total::default(), Vec::new());
        for summand in summands {
            let Summand::Times(times, fact) = summand else {
                total.saturate();
                continue;
            };
            match fact {
                Fact::Clause(clause) => self.expect(clause)?,
                Fact::Bound {
                    linear,
                    side,
                    holds,
                } => {
                    unless.push(
                        self.bounds(linear)?[usize::from(*side == Side::Upper)].negated_if(*holds),
                    );
                }
            }
            total.add(*times, fact, &mut self.known);
        }
        ensure!(
            are_among(clauses.literals(), self.settled.len()),
            "a sum has an unknown variable"
        )?;
        unless.retain(|&lit| !self.known.holds(!lit));
        let slack = total.slack();
        for clause in clauses.clauses() {
            let mut clause = clause.to_vec();
            let is_true =
                !normalize(&mut clause) || clause.iter().any(|&lit| self.known.holds(lit));
            let follows = is_true || total.implies(&clause, &slack) || self.known.implies(&[]);
            ensure!(
                follows,
                "the clause {clause:?} does not follow from the sum"
            )?;
            self.add(&[&clause[..], &unless].concat());
        }
        Ok(())
    }

    fn clique(&mut self, linear: &Arc<Linear>) -> Proof {
        let ((terms, _, most), [_, upper]) = (linear.as_sum(), self.bounds(linear)?);
        for (at, (weight, lit)) in terms.iter().enumerate() {
            let later = terms[at + 1..].iter().map(|term| term.1);
            let open = |known: &mut Rup| Vec::from_iter(later.filter(|&it| !known.holds(!it)));
            ensure!(weight <= most, "the literal {lit} breaks the bound alone")?;
            for other in self.known.assuming(&[*lit], open).unwrap_or_default() {
                self.expect(&[!*lit, !other])?;
            }
        }
        self.add(&[upper]);
        Ok(())
    }

    fn rewrite(&mut self, equivalence: &Equivalence, reverts: bool) -> Proof {
        let clauses = |side: &[Conjunct]| -> Proof<Vec<_>> {
            side.iter()
                .map(|conjunct| self.setting.clause_of(conjunct))
                .collect()
        };
        let [from, to] =
            [reverts, !reverts].map(|side| clauses(&equivalence.sides[usize::from(side)]));
        for &lit in &equivalence.assumed {
            self.expect(&[lit]).map(|()| self.add(&[lit]))?;
        }
        from?.iter().try_for_each(|clause| self.expect(clause))?;
        if reverts {
            equivalence
                .hidden
                .iter()
                .flatten()
                .try_for_each(|&var| self.expect_free(var))?;
        }
        to?.iter().for_each(|clause| self.add(clause));
        Ok(())
    }

    /// Some condition holds, and keeps holding when its case gives the free variables their values.
    fn choose(&mut self, clauses: &Cnf, cases: &Cnf) -> Proof {
        let cases = Vec::from_iter(cases.clauses().filter_map(<[Lit]>::split_first));
        let conditions = Vec::from_iter(cases.iter().map(|case| *case.0));
        ensure!(
            clauses.var_count() <= self.settled.len(),
            "a case has an unknown variable"
        )?;
        self.expect(&conditions).map(|()| self.add(&conditions))?;
        for (&condition, values) in cases {
            values
                .iter()
                .try_for_each(|lit| self.expect_free(lit.var()))?;
            let mut values = values.to_vec();
            ensure!(
                normalize(&mut values),
                "a case gives a variable both values"
            )?;
            let is_given = |lit: &Lit| values.binary_search(lit).is_ok();
            let unless = Vec::from_iter(values.iter().chain([&condition]).map(|&lit| !lit));
            self.known.steps += clauses.literal_count() as u64;
            for clause in clauses
                .clauses()
                .filter(|clause| !clause.iter().any(is_given))
            {
                self.expect(&[clause, &[!condition]].concat())
                    .or_else(|_| self.expect(&[clause, &unless].concat()))?;
            }
        }
        clauses.clauses().for_each(|clause| self.add(clause));
        Ok(())
    }

    /// If all resolvents hold, one value of the variable satisfies all its clauses.
    fn introduce(&mut self, var: Var, clauses: &Cnf) -> Proof {
        if var == self.next_var() {
            self.settled.push(false);
            self.known.grow(self.settled.len());
        }
        ensure!(
            clauses.var_count() <= self.settled.len(),
            "a clause of {var} has an unknown variable"
        )?;
        let mut rests = [Vec::new(), Vec::new()];
        for clause in clauses.clauses() {
            let is_positive = clause.contains(&var.positive());
            let rest = Vec::from_iter(
                clause
                    .iter()
                    .copied()
                    .filter(|&lit| lit != var.lit(is_positive)),
            );
            ensure!(
                rest.len() < clause.len(),
                "the clause {clause:?} lacks {var}"
            )?;
            mark(&self.setting.circuit, &rest, &mut self.settled, |_| ());
            rests[usize::from(is_positive)].push(rest);
        }
        self.expect_free(var)?;
        for (without, with) in itertools::iproduct!(&rests[0], &rests[1]) {
            self.known.steps += (without.len() + with.len()) as u64;
            self.expect(&[&without[..], with].concat())?;
        }
        clauses.clauses().for_each(|clause| self.add(clause));
        Ok(())
    }
}

/// Marks the variables of `lits` and all that their gates read, and visits those that were unmarked.
fn mark(circuit: &Circuit, lits: &[Lit], marked: &mut [bool], mut visit: impl FnMut(Var)) {
    let mut stack = Vec::from_iter(lits.iter().filter(|lit| !marked[lit.var().index()]));
    while let Some(lit) = stack.pop() {
        if !std::mem::replace(&mut marked[lit.var().index()], true) {
            visit(lit.var());
            stack.extend(
                circuit
                    .gate(lit.var())
                    .into_iter()
                    .flat_map(|gate| gate.operands()),
            );
        }
    }
}
