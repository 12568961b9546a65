//! What the opening comments say of the blocks that have no guarantee.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::plan::Plan;
use crate::problem::{Consistency, Guarantees, Problem, address};

pub(super) fn notes(
    plan: &Plan,
    var_count: usize,
    guarantees: &Guarantees,
    inconsistent: Option<&[usize]>,
) -> Vec<String> {
    let (mut notes, blocks) = (Vec::new(), &plan.unproved);
    if plan.is_refuted || blocks.is_empty() {
        return notes;
    }
    if guarantees.consistency != Consistency::Nowhere {
        let unproved = blocks.iter().flat_map(|block| block.source.vars.iter());
        let (covered, count) = (
            var_count - unproved.sorted_unstable().dedup().count(),
            blocks.len(),
        );
        notes.push(format!(
            "{covered} of {var_count} variables lie only in blocks that are domain consistent; blocks that are not: {count}"
        ));
    }
    let shapes = blocks
        .iter()
        .flat_map(|block| &block.sums)
        .map(|sum| sum.shape);
    let shapes = shapes.sorted().dedup_with_count();
    let shapes = shapes
        .map(|(count, shape)| format!("{} {count}", shape.name()))
        .join(", ");
    notes.extend(
        (!shapes.is_empty())
            .then(|| format!("sums in blocks without the guarantee, by form: {shapes}")),
    );

    let kinds = blocks
        .iter()
        .flat_map(|block| &block.gates)
        .map(|each| each.constraint.gates());
    notes.extend(kinds.sorted().dedup_with_count().map(
        |(count, kind)| match guarantees.same_count {
            true => format!(
                "constraints past the budget, written as {kind} with the same count: {count}"
            ),
            false => format!("constraints written as {kind}: {count}"),
        },
    ));
    let runs = inconsistent
        .unwrap_or_default()
        .chunk_by(|a, b| a + 1 == *b);
    let runs = runs.map(|run| [run[0], run[run.len() - 1]].iter().dedup().join("-"));
    for mut line in &runs.chunks(20) {
        let numbers = line.join(" ");
        notes.push(format!("not domain consistent by themselves, of the constraints that are not clauses: {numbers}"));
    }
    notes
}

/// The numbers of the problem's constraints that are not domain consistent by themselves, from 1.
pub(super) fn inconsistent(plan: &Plan, problem: &Problem) -> Vec<usize> {
    let blocks = plan.unproved.iter().filter(|_| !plan.is_refuted);
    let found = blocks.flat_map(|block| {
        block
            .inconsistent
            .iter()
            .map(|&at| &block.source.restrictions[at])
    });
    let found: FxHashSet<_> = found
        .map(|restriction| address(&restriction.constraint))
        .collect();
    let places = problem
        .constraints
        .iter()
        .positions(|it| found.contains(&address(it)));
    places.map(|at| at + 1).collect()
}
