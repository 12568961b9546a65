//! States the input and the encoding as two sets of clauses over one circuit.
//!
//! A constraint of the input becomes the unit clause of its gate. So does a diagram's block, whose
//! added variables no other clause may have. An added variable that the encoding defines as a gate
//! is replaced by that gate, and its defining clauses go. Both kinds of variable have exactly one
//! value in each model, so the models stay the same on all other variables.
//!
//! A sum's block is its inequality only where its premises hold. It becomes the clause "the
//! inequality holds or a premise does not", which it implies. That clause and the premises imply
//! it in turn, so the premises are goals too on the way to the encoding.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::{
    Proof, Rejection, Statement, are_among, dnnf, ensure, monotone, paths, renumbered, sum,
};
use crate::certificate::{
    Certificate, Conjunct, Decisions, DnnfProof, MonotoneProof, Reason, truth,
};
use crate::cnf::{Circuit, Cnf, Gate, Lit, Var, normalize};
use crate::problem::linear::Linear;

pub(in crate::check) struct Setting<'a> {
    pub(in crate::check) statement: &'a Statement<'a>,
    pub(in crate::check) circuit: Circuit,
    pub(super) truth: Lit,
    /// The gates of the input's constraints, and of the certificate's diagrams.
    outputs: Vec<Lit>,
    roots: Vec<Lit>,
    /// For each of its inequalities, the gates of the lower bound, of the upper, and of both.
    bounds: FxHashMap<*const Linear, [Lit; 3]>,
    pub(in crate::check) input: Cnf,
    pub(in crate::check) encoding: Cnf,
    /// The encoding's clauses, each sorted, and for each the block that it is in.
    pub(super) sorted: Cnf,
    pub(super) owners: Vec<Option<u32>>,
    /// The added variables that neither a block nor a gate determines.
    pub(in crate::check) open: Vec<Var>,
    /// If sums have premises: those as units, and then `encoding`.
    with_premises: Cnf,
    /// The blocks of sums that are domain consistent, and whether some sum has several extensions.
    pub(super) consistent_sums: FxHashSet<u32>,
    pub(super) has_loose_sum: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Open,
    Path,
    Equals(Lit),
}

impl Decisions {
    /// The sinks lie just past the last level.
    pub(super) fn level(&self, node: usize) -> usize {
        node.checked_sub(2)
            .map_or(self.order.len(), |index| self.nodes[index][0])
    }

    /// Verifies that the diagram is ordered, and returns the gate of its root.
    fn define(&self, inputs: usize, circuit: &mut Circuit) -> Proof<Lit> {
        let is_order =
            self.order.iter().all_unique() && self.order.iter().all(|var| var.index() < inputs);
        let has_root = self.nodes.last().is_some_and(|&[level, ..]| level == 0);
        ensure!(is_order && has_root, "a diagram has a wrong order or root")?;
        let mut gates = vec![circuit.constant(false), circuit.constant(true)];
        for &[level, low, high] in &self.nodes {
            let is_below = |child: usize| child < gates.len() && level < self.level(child);
            ensure!(
                is_below(low) && is_below(high),
                "node {} is out of order",
                gates.len()
            )?;
            gates.push(circuit.ite(self.order[level].positive(), gates[high], gates[low]));
        }
        Ok(gates[gates.len() - 1])
    }
}

fn define_inequality(
    linear: &Arc<Linear>,
    inputs: usize,
    circuit: &mut Circuit,
) -> Proof<(*const Linear, [Lit; 3])> {
    let is_known = are_among(linear.as_sum().0.iter().map(|term| &term.1), inputs);
    ensure!(is_known, "an inequality has an added variable")?;
    let [lower, upper] = linear.define_bounds(circuit);
    Ok((
        Arc::as_ptr(linear),
        [lower, upper, circuit.and([lower, upper])],
    ))
}

impl<'a> Setting<'a> {
    pub(in crate::check) fn new(
        statement: &'a Statement<'a>,
        certificate: &Certificate,
    ) -> Proof<Self> {
        let (input, var_count) = (statement.input, statement.encoding.var_count());
        let mut circuit = Circuit::new(var_count);
        let mut this = Self {
            statement,
            truth: circuit.constant(true),
            outputs: input
                .constraints
                .iter()
                .map(|each| each.define(&mut circuit))
                .try_collect()?,
            roots: (certificate.diagrams.iter())
                .map(|diagram| diagram.define(input.var_count(), &mut circuit))
                .try_collect()?,
            bounds: (certificate.inequalities.iter())
                .map(|linear| define_inequality(linear, input.var_count(), &mut circuit))
                .try_collect()?,
            circuit,
            input: input.cnf.clone(),
            encoding: Cnf::default(),
            sorted: Cnf::new(var_count),
            owners: vec![None; statement.encoding.clause_count()],
            open: Vec::new(),
            with_premises: Cnf::default(),
            consistent_sums: FxHashSet::default(),
            has_loose_sum: false,
        };
        this.outputs
            .iter()
            .for_each(|&output| this.input.add_clause([output]));
        let mut clause = Vec::new();
        for lits in statement.encoding.clauses() {
            lits.clone_into(&mut clause);
            normalize(&mut clause);
            this.sorted.add_clause(clause.iter().copied());
        }
        let mut meanings = vec![Meaning::Open; var_count];
        Var::first(input.var_count())
            .for_each(|var| meanings[var.index()] = Meaning::Equals(var.positive()));
        this.verify_blocks(certificate, &mut meanings)?;
        this.verify_gates(certificate, &mut meanings)?;
        if this.with_premises.clause_count() > 0 {
            this.with_premises.append(&this.encoding);
        }
        this.open
            .extend(Var::first(var_count).filter(|var| meanings[var.index()] == Meaning::Open));
        Ok(this)
    }

    /// Clauses whose models all extend to the encoding.
    pub(super) fn sufficient(&self) -> &Cnf {
        match self.with_premises.clause_count() {
            0 => &self.encoding,
            _ => &self.with_premises,
        }
    }

    fn verify_blocks(&mut self, certificate: &Certificate, meanings: &mut [Meaning]) -> Proof {
        let mut steps_left = self.statement.max_steps;
        for (index, block) in (0..).zip(&certificate.blocks) {
            let clauses = block.clauses.iter().cloned().flatten();
            for at in clauses.clone() {
                ensure!(
                    self.owners.get(at) == Some(&None),
                    "block {index} cannot have clause {at}"
                )?;
                self.owners[at] = Some(index);
            }
            let clauses = clauses.map(|at| self.sorted.clause(at));
            let mut claim = |var: Var| {
                let open = meanings
                    .get_mut(var.index())
                    .filter(|meaning| **meaning == Meaning::Open);
                open.map(|meaning| *meaning = Meaning::Path).is_some()
            };
            let within = |rejection: Rejection| rejection.within(format!("block {index}"));
            match &block.reason {
                Reason::Complete(_) => {}
                Reason::Sum(proof) => {
                    let inputs = self.statement.input.var_count();
                    let found = sum::verify(proof, inputs, &mut Rules::new(clauses), claim)
                        .map_err(within)?;
                    self.has_loose_sum |= !found.is_unique;
                    let mut clause = vec![self.bounds(&proof.inequality)?[2]];
                    for premise in proof.premises().unique_by(|it| Arc::as_ptr(it)) {
                        let gate = self.bounds(premise)?[2];
                        self.with_premises.add_clause([gate]);
                        clause.push(!gate);
                    }
                    self.consistent_sums
                        .extend((found.is_consistent && clause.len() == 1).then_some(index));
                    self.encoding.add_clause(clause);
                }
                Reason::Paths(paths) => {
                    let root = self.clause_of(&Conjunct::Diagram(paths.diagram))?;
                    let diagram = &certificate.diagrams[paths.diagram];
                    paths::verify(diagram, paths, &mut Rules::new(clauses), claim)
                        .map_err(within)?;
                    self.encoding.add_clause(root);
                }
                Reason::Dnnf(DnnfProof { clause_count, .. })
                | Reason::Monotone(MonotoneProof { clause_count, .. }) => {
                    let (vars, inner) = renumbered(clauses.clone());
                    let inputs =
                        vars.partition_point(|var| var.index() < self.statement.input.var_count());
                    ensure!(
                        vars[inputs..].iter().all(|&var| claim(var)),
                        "block {index} has another's variable"
                    )?;
                    if let Reason::Dnnf(proof) = &block.reason {
                        dnnf::verify(&inner, inputs, proof, &mut steps_left).map_err(within)?;
                    } else if let Reason::Monotone(proof) = &block.reason {
                        monotone::verify(&inner, inputs, proof, &mut steps_left).map_err(within)?;
                    }
                    clauses
                        .take(*clause_count)
                        .for_each(|clause| self.encoding.add_clause(clause.iter().copied()));
                }
            }
        }
        Ok(())
    }

    fn verify_gates(&mut self, certificate: &Certificate, meanings: &mut [Meaning]) -> Proof {
        let is_loose = |owner: &Option<u32>| {
            owner.is_none_or(|block| {
                matches!(
                    certificate.blocks[block as usize].reason,
                    Reason::Complete(_)
                )
            })
        };
        let loose = self
            .sorted
            .clauses()
            .zip(&self.owners)
            .filter(|(_, owner)| is_loose(owner));
        let loose = loose.map(|(clause, _)| clause);
        let mut rules = Rules::new(loose.clone().filter(|_| !certificate.gates.is_empty()));
        let image = |meanings: &[Meaning], lit: Lit| match meanings.get(lit.var().index()) {
            Some(&Meaning::Equals(image)) => Some(image.negated_if(!lit.is_positive())),
            _ => (lit.var() == truth().var()).then(|| self.truth.negated_if(!lit.is_positive())),
        };
        for (out, gate) in &certificate.gates {
            let var = out.var();
            let is_new = meanings.get(var.index()) == Some(&Meaning::Open);
            let is_known = gate
                .operands()
                .iter()
                .all(|&lit| image(meanings, lit).is_some());
            ensure!(is_new && is_known, "the variable {var} cannot be this gate")?;
            let mut is_defined = true;
            gate.clauses(*out, |clause| is_defined &= rules.allow(truth(), clause));
            ensure!(is_defined, "the encoding lacks a clause of the gate {var}")?;
            let output = match gate.map(|lit| image(meanings, lit).unwrap_or(lit)) {
                Gate::And(operands) => self.circuit.and(operands),
                Gate::Ite([cond, yes, no]) => self.circuit.ite(cond, yes, no),
            };
            meanings[var.index()] = Meaning::Equals(output.negated_if(!out.is_positive()));
        }
        for clause in loose.filter(|clause| !rules.has_given(clause)) {
            let is_private = |lit: &Lit| meanings[lit.var().index()] == Meaning::Path;
            ensure!(
                !clause.iter().any(is_private),
                "the clause {clause:?} is outside its block"
            )?;
            self.encoding.add_clause(
                clause
                    .iter()
                    .map(|&lit| image(meanings, lit).unwrap_or(lit)),
            );
        }
        Ok(())
    }

    /// The clause that says that the conjunct holds.
    pub(in crate::check) fn clause_of(&self, conjunct: &Conjunct) -> Proof<Vec<Lit>> {
        let is_known = |lit: &Lit| lit.var().index() < self.circuit.var_count();
        let clause = match *conjunct {
            Conjunct::Clause(ref clause) => clause.iter().all(is_known).then(|| clause.clone()),
            Conjunct::Constraint(index) => self.outputs.get(index).map(|&output| vec![output]),
            Conjunct::Diagram(index) => self.roots.get(index).map(|&root| vec![root]),
            Conjunct::Inequality(ref linear) => Some(vec![self.bounds(linear)?[2]]),
        };
        ensure!(clause.is_some(), "there is no {conjunct:?}").map(|()| clause.unwrap_or_default())
    }

    pub(super) fn bounds(&self, linear: &Arc<Linear>) -> Proof<[Lit; 3]> {
        let gates = self.bounds.get(&Arc::as_ptr(linear)).copied();
        gates.ok_or_else(|| Rejection::Wrong("an inequality is not listed".to_owned()))
    }

    pub(super) fn linear<'b>(&self, conjunct: &'b Conjunct) -> Option<&'b Linear>
    where
        'a: 'b,
    {
        let index = match conjunct {
            Conjunct::Constraint(index) => *index,
            Conjunct::Inequality(linear) => return Some(linear),
            _ => return None,
        };
        let constraint: &dyn Any = &**self.statement.input.constraints.get(index)?;
        constraint.downcast_ref()
    }
}
