//! What becomes of a component that does not fit: small groups of tightly connected clauses get a
//! BDD where that strengthens propagation, and the other clauses stay as they are.

use rayon::prelude::*;

use super::driver::Driver;
use super::groups::tight_groups;
use super::{Part, Remainder};
use crate::bdd::Diagram;
use crate::cnf::{Propagator, Var};
use crate::problem::Subproblem;

/// Random partial assignments that are tried on each group.
const DIVES: usize = 24;
const GROUPING_STEPS: u64 = 40 << 20;

/// Sorts all components of `driver` into parts and leftovers. `None` means that there is no model.
pub(super) fn split(driver: &mut Driver) -> Option<Remainder> {
    let mut remainder = Remainder::default();
    remainder.parts.extend(
        std::mem::take(&mut driver.built)
            .into_iter()
            .map(|(piece, diagram)| part(&piece, diagram)),
    );
    let failed = std::mem::take(&mut driver.open);
    let total_size: usize = failed.iter().map(Subproblem::size).sum();
    let member_count = failed.iter().map(|piece| piece.restrictions.len()).sum();
    for piece in failed {
        driver.options.report(|| {
            format!(
                "splitting a component of {} variables into parts",
                piece.vars.len()
            )
        });
        let mut groups = tight_groups(
            &piece.cnf,
            GROUPING_STEPS * piece.size() as u64 / total_size.max(1) as u64,
        );
        groups
            .extend((piece.cnf.clause_count()..piece.factor_count()).map(|item| vec![item as u32]));
        let compile = |group: &Vec<u32>| {
            let own = piece.select(group);
            let diagram = match own.restrictions[..] {
                [] => driver.compile(&own, &driver.effort.group_share()),
                // A constraint that is all of its component has had its chance.
                _ if piece.factor_count() == 1 => return None,
                _ => driver.compile(
                    &own,
                    &driver
                        .effort
                        .constraint_share(own.size(), total_size, member_count),
                ),
            };
            let diagram = diagram
                .ok()
                .filter(|diagram| !own.restrictions.is_empty() || strengthens(&own, diagram))?;
            Some(part(&own, diagram))
        };
        let parts: Vec<Option<Part>> = groups.par_iter().map(compile).collect();

        let mut replaced = vec![false; piece.factor_count()];
        for (group, part) in groups
            .iter()
            .zip(parts)
            .filter_map(|(group, part)| Some((group, part?)))
        {
            group
                .iter()
                .for_each(|&item| replaced[item as usize] = true);
            match part.diagram.as_constant() {
                Some(false) => return None,
                Some(true) => {}
                None => remainder.parts.push(part),
            }
        }
        for item in (0..piece.factor_count()).filter(|&item| !replaced[item]) {
            match piece.restriction(item) {
                Some(member) => remainder.constraints.push(member.constraint.clone()),
                None => remainder.clauses.add_clause(
                    piece
                        .cnf
                        .clause(item)
                        .iter()
                        .map(|&lit| piece.vars.outer(lit)),
                ),
            }
        }
    }
    Some(remainder)
}

fn part(piece: &Subproblem, diagram: Diagram) -> Part {
    Part {
        diagram,
        source: piece.clone(),
        clauses: piece.as_clauses(),
    }
}

/// Whether some sampled partial assignment shows propagation on the clauses miss a consequence.
fn strengthens(piece: &Subproblem, diagram: &Diagram) -> bool {
    let local = |var: Var| Var::from_index(piece.vars.partition_point(|&other| other < var));
    let diagram = diagram.clone().renamed(local);
    let (mut propagator, mut rng) = (Propagator::new(&piece.cnf), fastrand::Rng::with_seed(0));
    let mut vars: Vec<Var> = Var::first(piece.vars.len()).collect();
    let mark = propagator.trail().len();
    diagram.as_constant().is_some()
        || (0..DIVES).any(|_| {
            propagator.backtrack(mark);
            rng.shuffle(&mut vars);
            vars.iter().any(|var| {
                let is_open = propagator.value(var.positive()).is_none();
                let misses = is_open
                    && diagram
                        .implied(|lit| propagator.value(lit))
                        .is_none_or(|implied| !implied.is_empty());
                misses || (is_open && !propagator.assume(var.lit(rng.bool())))
            })
        })
}
