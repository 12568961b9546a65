//! Writes a plan as clauses.
//!
//! Invariant: the forest of proved blocks comes first, so that it is one run of clauses which is
//! domain consistent by itself. Then come the diagrams of single constraints, each such a run too.

use itertools::Itertools;

use super::Encoding;
use super::sink::{Role, Sink};
use crate::bdd::Diagram;
use crate::certificate::{CompleteProof, Reason};
use crate::cnf::{Circuit, Var};
use crate::dnnf::Rules;
use crate::error::Result;
use crate::plan::{Block, Body, Plan};
use crate::problem::{Consistency, image};

/// Returns the number of clauses in each run that is domain consistent.
pub(super) fn write(plan: &mut Plan, encoding: Encoding, out: &mut Sink) -> Result<Vec<usize>> {
    if plan.is_refuted {
        encoding.write(&Diagram::constant(false), out)?;
        return Ok(vec![out.cnf.clause_count()]);
    }
    for block in &mut plan.blocks {
        let before = out.cnf.literal_count();
        write_block(block, encoding, out)?;
        block.size = (out.cnf.literal_count() - before).into();
    }
    out.cnf.append(&plan.clauses);
    plan.units.iter().for_each(|&unit| out.clause([unit]));
    for &(var, lit) in &plan.equivalences {
        let start = out.cnf.clause_count();
        out.cnf
            .add_clause([var.negative(), lit].into_iter().sorted());
        out.cnf
            .add_clause([var.positive(), !lit].into_iter().sorted());
        out.explain(start, || Reason::Complete(CompleteProof::default()));
    }

    let mut ends = vec![0, out.cnf.clause_count()];
    for diagram in plan.unproved.iter().flat_map(|block| &block.diagrams) {
        encoding.write(diagram, out)?;
        ends.push(out.cnf.clause_count());
    }
    plan.unproved
        .iter()
        .for_each(|block| out.cnf.append(&block.clauses));
    let mut circuit = Circuit::new(out.cnf.var_count());
    let constraints = plan.unproved.iter().flat_map(|block| &block.gates);
    let outputs: Vec<_> = constraints
        .map(|each| each.define(&mut circuit))
        .try_collect()?;
    out.circuit(circuit);
    outputs.into_iter().for_each(|output| out.clause([output]));
    let lengths = ends
        .into_iter()
        .tuple_windows()
        .map(|(start, end)| end - start);
    Ok(lengths.filter(|&length| length > 0).collect())
}

fn write_block(block: &mut Block, encoding: Encoding, out: &mut Sink) -> Result<()> {
    match &mut block.body {
        Body::Diagram(diagram) => encoding.write(diagram, out)?,
        Body::Clauses(parts) => {
            for part in parts {
                let start = out.cnf.clause_count();
                out.cnf.append(&part.clauses.clauses());
                if part.clauses.factor_count() > 1 {
                    out.explain(start, || Reason::Complete(std::mem::take(&mut part.proof)));
                }
            }
        }
        Body::Circuit(_) => unreachable!("it is only for counting"),
        Body::Dnnf(rules) => write_rules(rules, &block.source.vars, Reason::Dnnf, out),
        Body::Monotone(rules) => write_rules(rules, &block.source.vars, Reason::Monotone, out),
    }
    Ok(())
}

fn write_rules<Proof: Default>(
    rules: &mut Rules<Proof>,
    vars: &[Var],
    reason: fn(Proof) -> Reason,
    out: &mut Sink,
) {
    let start = out.cnf.clause_count();
    let added = (vars.len()..rules.cnf.var_count()).map(|_| out.fresh(Role::Gate));
    let lits = Vec::from_iter(vars.iter().map(|var| var.positive()).chain(added));
    let outer = |lit| image(&lits, lit);
    out.cnf
        .append(&std::mem::take(&mut rules.cnf).renamed(0, outer));
    out.explain(start, || reason(std::mem::take(&mut rules.proof)));
}

/// What the comments say of the blocks that have no guarantee.
pub(super) fn remarks(plan: &Plan, var_count: usize, consistency: &Consistency) -> Vec<String> {
    if plan.is_refuted || plan.unproved.is_empty() {
        return Vec::new();
    }
    let unproved = plan
        .unproved
        .iter()
        .flat_map(|block| block.source.vars.iter());
    let covered = var_count - unproved.sorted_unstable().dedup().count();
    let count = plan.unproved.len();
    let coverage = format!(
        "{covered} of {var_count} variables lie only in blocks that are domain consistent; blocks that are not: {count}"
    );
    let constraints = plan.unproved.iter().flat_map(|block| &block.gates);
    let kinds = constraints
        .map(|each| each.gates())
        .sorted()
        .dedup_with_count();
    let gates = kinds.map(|(count, kind)| {
        format!("constraints past the budget, written as {kind} with the same count: {count}")
    });
    let coverage = (*consistency != Consistency::Nowhere).then_some(coverage);
    coverage.into_iter().chain(gates).collect()
}
