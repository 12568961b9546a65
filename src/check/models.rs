//! The two directions of "same models".

use itertools::Itertools;

use super::cover::covers;
use super::hints::{Hints, prove_value_lemmas};
use super::prover::{Doubt, Entailer, solver};
use super::refutation::is_refuted;
use super::report::Verdict;
use super::witness::Skolem;
use super::{Options, induction};
use crate::cnf::{Circuit, Cnf, Lit, Propagator, Var};
use crate::encode::Claims;
use crate::error::Result;
use crate::problem::Problem;

pub(super) struct Case<'a> {
    input: &'a Problem,
    clauses: &'a Cnf,
    /// The variables that a projected encoding is about.
    shown: Option<&'a [Var]>,
    hints: Option<Hints>,
    max_steps: u64,
}

/// The first `count` values of a model.
pub(super) fn as_literals(model: &[bool], count: usize) -> Vec<Lit> {
    Var::first(count)
        .map(|var| var.lit(var.positive().holds_under(model)))
        .collect()
}

impl<'a> Case<'a> {
    pub(super) fn new(
        input: &'a Problem,
        clauses: &'a Cnf,
        claims: &Claims,
        options: &Options,
    ) -> Self {
        let hints = (clauses.var_count() > input.var_count())
            .then(|| Hints::find(input, clauses, claims, options))
            .flatten();
        Self {
            input,
            clauses,
            shown: input.projection().filter(|_| claims.projected),
            hints,
            max_steps: options.max_steps,
        }
    }

    fn verdict(&self, proof: Result<(), Doubt>, fault: &str) -> Verdict {
        match proof {
            Ok(()) => Verdict::Proved,
            Err(Doubt::OutOfBudget) => Verdict::Undecided,
            Err(Doubt::Refuted(model)) => Verdict::Failed(
                fault.to_owned(),
                Some(as_literals(&model, self.input.var_count())),
            ),
        }
    }

    /// The encoding implies each clause of the input, and the output of each constraint's gates.
    pub(super) fn no_model_gained(&self) -> Result<Verdict> {
        const FAULT: &str = "the encoding has a model that the input lacks";
        if let Some(shown) = self.shown {
            let mut shared = vec![false; self.input.var_count()];
            shown.iter().for_each(|var| shared[var.index()] = true);
            return Ok(self.verdict(
                covers(&self.input.to_cnf()?, self.clauses, &shared, self.max_steps),
                FAULT,
            ));
        }
        let mut circuit = Circuit::new(self.clauses.var_count());
        let goals = self.input.define(&mut circuit)?;
        let traces = self
            .hints
            .iter()
            .flat_map(|hints| &hints.traces)
            .filter(|trace| trace.source.is_none());
        let values: Vec<_> = traces
            .map(|trace| (trace, trace.diagram.define_nodes(&mut circuit)))
            .collect();
        let mut premises = circuit.into_cnf();
        premises.append(self.clauses);
        let mut prover = Entailer::new(premises, self.max_steps);
        values
            .iter()
            .for_each(|(trace, values)| prove_value_lemmas(trace, values, &mut prover));
        let proof = goals.clauses().try_for_each(|goal| prover.prove(goal));
        Ok(self.verdict(proof, FAULT))
    }

    /// The input implies each clause of the encoding, under a witness for the added variables.
    pub(super) fn no_model_lost(&self) -> Result<Verdict> {
        const FAULT: &str = "the input has a model that the encoding lacks";
        if Propagator::new(self.clauses).is_refuted()
            && is_refuted(&self.input.to_cnf()?, self.max_steps)
        {
            return Ok(Verdict::Proved);
        }
        let inputs = self.input.var_count();
        for hints in self.hints.as_ref().map(Some).into_iter().chain([None]) {
            match self.prove_with_witness(hints)? {
                // The witness may be at fault, and not the encoding.
                Err(Doubt::Refuted(model))
                    if solver(self.clauses, self.max_steps).solve(&as_literals(&model, inputs))
                        != Ok(None) => {}
                proof => return Ok(self.verdict(proof, FAULT)),
            }
        }
        Ok(self.verdict(
            covers(
                self.clauses,
                &self.input.to_cnf()?,
                &vec![true; inputs],
                self.max_steps,
            ),
            FAULT,
        ))
    }

    fn prove_with_witness(&self, hints: Option<&Hints>) -> Result<Result<(), Doubt>> {
        let inputs = self.input.var_count();
        let mut circuit = Circuit::new(inputs);
        let mut facts = self.input.define(&mut circuit)?;
        // With other constraints in the input, even clauses over its variables need the diagrams' lemmas.
        let is_direct = |clause: &&[Lit]| {
            self.input.constraints.is_empty() && clause.iter().all(|lit| lit.var().index() < inputs)
        };

        // What needs no witness is proved first, where no gates of the diagrams distract the solver.
        let mut premises = circuit.clone().into_cnf();
        premises.append(&facts);
        let mut prover = Entailer::new(premises, self.max_steps);
        let mut direct = self
            .clauses
            .clauses()
            .filter(is_direct)
            .sorted_by_key(|clause| clause.len().min(3));
        if let Err(doubt) = direct.try_for_each(|clause| prover.prove(clause)) {
            return Ok(Err(doubt));
        }
        let traces = || hints.iter().flat_map(|hints| &hints.traces);
        let by_induction: Vec<bool> = traces()
            .map(|trace| {
                trace.source.as_ref().is_some_and(|source| {
                    source.clauses().all(|clause| prover.prove(clause).is_ok())
                        && induction::implies(source, &trace.diagram, self.max_steps)
                })
            })
            .collect();
        drop(prover);

        let gates = hints
            .map(|hints| hints.define(&mut circuit))
            .unwrap_or_default();
        let known = hints
            .map(|hints| hints.witnesses(&gates, circuit.constant(true)))
            .unwrap_or_default();
        let witness = Skolem::new(self.clauses, inputs, known, &mut circuit);
        facts.append(&circuit.into_cnf());
        let mut prover = Entailer::new(facts, self.max_steps);
        for ((trace, gates), is_proved) in traces().zip(&gates).zip(by_induction) {
            let root = [gates.values[trace.diagram.root().index()]];
            if let Err(doubt) = if is_proved {
                Ok(())
            } else {
                prover.prove(&root)
            } {
                return Ok(Err(doubt));
            }
            prover.accept(&root);
            if hints.is_some_and(Hints::follows_paths) {
                gates.prove_path_lemmas(trace, &mut prover);
            }
        }
        let mut goal = Vec::new();
        Ok(self
            .clauses
            .clauses()
            .filter(|clause| !is_direct(clause))
            .try_for_each(|clause| {
                goal.clear();
                goal.extend(clause.iter().map(|&lit| witness.value(lit)));
                prover.prove(&goal)
            }))
    }
}
