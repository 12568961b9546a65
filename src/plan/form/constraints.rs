//! The constraints of a block that has no guarantee: its sums together, and each other by itself.

use itertools::Itertools;
use rayon::prelude::*;

use super::sum::consistent_plan;
use super::{Effort, Limit, Plan, Race};
use crate::bdd::{Diagram, Faces};
use crate::cnf::Cnf;
use crate::compile::compile_block;
use crate::eliminate::Primes;
use crate::plan::tuning::*;
use crate::plan::{Gates, Goal, LazyDraft, Unproved};
use crate::problem::{Inference, Subproblem};
use crate::refute::SMALL_DIAGRAM;
use crate::sum;

/// Completes the plan of the race's block, of which `unproved` has the clauses.
pub(super) fn add_constraints(
    race: &Race,
    mut unproved: Unproved,
    mut plan: Plan,
) -> Result<Plan, Limit> {
    let (planner, block) = (race.planner, race.block);
    let mut others = (0..block.restrictions.len()).collect_vec();
    if matches!(planner.request.goal, Goal::Smallest | Goal::Lean) {
        let budget = planner.search_budget(race.share.of(RELAXATION));
        let mut sums = sum::encode(block, planner.sum_style(), budget)?;
        if let Some(consistent) = consistent_plan(block, &mut sums) {
            plan.append(consistent);
            return Ok(plan);
        }
        sums.units
            .iter()
            .for_each(|&unit| unproved.clauses.add_clause([unit]));
        unproved.clauses.append(&sums.clauses);
        unproved.gates.extend(
            sums.adders
                .into_iter()
                .map(|linear| Gates::new(linear, planner.var_count)),
        );
        let loose = sums
            .consistent
            .into_iter()
            .filter(|&(_, is_consistent)| !is_consistent);
        unproved
            .inconsistent
            .extend(loose.map(|(origin, _)| origin));
        plan.inferences.extend(sums.inferences);
        (unproved.sums, others) = (sums.sums, sums.others);
    }
    let own = |&origin: &usize| block.select(&[(block.cnf.clause_count() + origin) as u32]);
    let written = others
        .par_iter()
        .map(own)
        .map(|own| (written(race, &own, others.len()), own));
    for (&origin, (written, own)) in others.iter().zip(written.collect::<Vec<_>>()) {
        if !matches!(written, Written::Diagram(..)) {
            unproved.inconsistent.push(origin);
        }
        match written {
            Written::Gates(gates) => unproved.gates.push(gates),
            Written::Primes(clauses, inferences) => {
                unproved.clauses.append(&clauses);
                plan.inferences.extend(inferences);
            }
            Written::Faces(diagram, faces) => {
                planner.note(&mut plan, || Inference::compiled(&own, &diagram));
                unproved.faces.push((diagram, faces));
            }
            Written::Diagram(diagram, draft) if block.factor_count() == 1 => {
                plan.append(planner.plan_of_diagram(block, diagram));
                if let Some(block) = plan.blocks.last_mut() {
                    block.draft = draft;
                }
                return Ok(plan);
            }
            Written::Diagram(diagram, draft) => {
                planner.note(&mut plan, || Inference::compiled(&own, &diagram));
                match diagram.as_constant() {
                    Some(value) => plan.is_refuted |= !value,
                    None => unproved.diagrams.push((diagram, draft)),
                }
            }
        }
    }
    plan.unproved.push(unproved);
    Ok(plan)
}

/// What becomes of a constraint that is no sum.
enum Written {
    Gates(Gates),
    Diagram(Diagram, LazyDraft),
    Faces(Diagram, Faces),
    Primes(Cnf, Vec<Inference>),
}

/// `own` is one of `count` such constraints of the race's block.
fn written(race: &Race, own: &Subproblem, count: usize) -> Written {
    let (planner, share) = (race.planner, race.share);
    let mut effort =
        (planner.effort).constraint_share(own.size(), share.total, count * share.count);
    let compile =
        |effort: &Effort| compile_block(own, planner.order.as_ref(), effort, planner.options).ok();
    let draft = LazyDraft::new();
    let gates = Gates::new(own.restrictions[0].constraint.clone(), planner.var_count);
    if planner.request.goal != Goal::Lean {
        // A constraint that is all of its block has had its chance.
        let diagram = (race.block.factor_count() > 1).then(|| compile(&effort));
        return diagram.flatten().map_or(Written::Gates(gates), |diagram| {
            Written::Diagram(diagram, draft)
        });
    }
    // Its BDD may have a node for each literal of its gates.
    effort.budget.max_nodes = effort.budget.max_nodes.min(gates.size().max(SMALL_DIAGRAM));
    effort.is_quick = true;
    let Some(diagram) = compile(&effort) else {
        return Written::Gates(gates);
    };
    if diagram.as_constant().is_some() {
        return Written::Diagram(diagram, draft);
    }
    // A diagram is domain consistent, and other clauses add no variable. Each is worth some literals.
    let to_beat = planner.request.size_of(&diagram, &draft) * MAX_INCONSISTENT_PERCENT / 100;
    let faces = diagram.faces(planner.var_count, to_beat.min(gates.size()));
    let best = faces
        .as_ref()
        .map_or(gates.size(), |it| it.cnf.literal_count());
    let (most, mut plan) = (to_beat.min(best + best / 2), Plan::default());
    let max_cost = most.saturating_mul(2).min(MAX_EXPANDED_COST);
    let primes = planner.primes(own, &diagram, max_cost, &mut Primes::default(), &mut plan);
    match (primes.filter(|it| it.literal_count() <= most), faces) {
        (Some(clauses), _) => Written::Primes(clauses, plan.inferences),
        (_, Some(faces)) => Written::Faces(diagram, faces),
        _ if gates.size() < to_beat => Written::Gates(gates),
        _ => Written::Diagram(diagram, draft),
    }
}
