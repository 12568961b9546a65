//! Writes a plan as clauses.
//!
//! Invariant: the forest of proved blocks comes first, so that it is one run of clauses which is
//! domain consistent by itself. Then come the single constraints that are such a run too.

use itertools::Itertools;

use super::Encoding;
use super::sink::Sink;
use crate::bdd::{Diagram, Faces, Role};
use crate::certificate::{CompleteProof, Reason};
use crate::cnf::{Circuit, Var};
use crate::dnnf::Rules;
use crate::error::Result;
use crate::plan::{Block, Body, LazyDraft, Plan};
use crate::problem::{Inference, Subproblem, image};
use crate::sum::EncodedSum;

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
    for (diagram, draft) in plan
        .unproved
        .iter_mut()
        .flat_map(|block| &mut block.diagrams)
    {
        write_diagram(diagram, draft, encoding, out)?;
        ends.push(out.cnf.clause_count());
    }
    let sums = plan.unproved.iter().flat_map(|block| &block.sums);
    for sum in sums.sorted_by_key(|sum| !sum.is_consistent) {
        write_sum(sum, out);
        ends.extend(sum.is_consistent.then_some(out.cnf.clause_count()));
    }
    for block in &plan.unproved {
        (block.faces.iter()).for_each(|(diagram, faces)| write_faces(diagram, faces, out));
        out.cnf.append(&block.clauses);
    }
    let mut circuit = Circuit::new(out.cnf.var_count());
    let constraints = plan.unproved.iter().flat_map(|block| &block.gates);
    let outputs: Vec<_> = constraints
        .map(|each| each.add_to(&mut circuit))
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
        Body::Diagram(diagram) => write_diagram(diagram, &mut block.draft, encoding, out)?,
        Body::Clauses(pieces) => {
            for piece in pieces {
                let start = out.cnf.clause_count();
                out.cnf.append(&piece.clauses.clauses());
                if piece.clauses.factor_count() > 1 {
                    out.explain(start, || Reason::Complete(std::mem::take(&mut piece.proof)));
                }
            }
        }
        Body::Sum(sum) => write_sum(sum, out),
        Body::Circuit(_) => unreachable!("it is only for counting"),
        Body::Dnnf(rules) => write_rules(rules, &block.source.vars, Reason::Dnnf, out),
        Body::Monotone(rules) => write_rules(rules, &block.source.vars, Reason::Monotone, out),
    }
    Ok(())
}

fn write_diagram(
    diagram: &Diagram,
    draft: &mut LazyDraft,
    encoding: Encoding,
    out: &mut Sink,
) -> Result<()> {
    match draft.take() {
        Some(draft) => out.paste(diagram, *draft),
        None => encoding.write(diagram, out)?,
    }
    Ok(())
}

fn write_sum(sum: &EncodedSum, out: &mut Sink) {
    let start = out.cnf.clause_count();
    let rename = out.append(&sum.cnf);
    out.explain(start, || {
        let mut proof = sum.proof.clone();
        proof.rename(rename);
        Reason::Sum(proof)
    });
}

/// With the faces quantified from the last level up, the clauses are the diagram.
fn write_faces(diagram: &Diagram, faces: &Faces, out: &mut Sink) {
    let added = Var::first(usize::MAX >> 33).skip(out.cnf.var_count());
    let mut opened = faces.opened_by.iter().zip(added).peekable();
    let rename = out.append(&faces.cnf);
    let Some(trace) = &mut out.trace else { return };
    let (mut order, mut hidden) = (Vec::new(), Vec::new());
    for var in diagram.order() {
        let own = opened
            .peeking_take_while(|face| face.0 == var)
            .map(|face| face.1)
            .collect_vec();
        order.extend([&[*var], &own[..]].concat());
        hidden.extend((!own.is_empty()).then_some(own));
    }
    hidden.reverse();
    let sides = [
        faces.cnf.clone().renamed(0, rename).into(),
        diagram.clone().into(),
    ];
    let sides = Box::new(sides.each_ref().map(Subproblem::of));
    trace.inferences.push(Inference::Extended {
        sides,
        order,
        hidden,
    });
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
