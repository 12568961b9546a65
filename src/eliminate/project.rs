//! Elimination of all hidden variables, by minimum degree among the supports that the BDDs really have.
//!
//! Invariant: the factors that are left are the subproblem with the variables so far quantified away.

use itertools::Itertools;

use super::buckets::Buckets;
use super::tuning::*;
use crate::bdd::{Bdd, Diagram, Store};
use crate::budget::{Budget, STEPS_PER_ITEM};
use crate::cnf::{Cnf, Var};
use crate::error::Limit;
use crate::order::{MinDegree, Scopes};
use crate::problem::Subproblem;

/// How a projection went, over outer variables.
#[derive(Default)]
pub(crate) struct Course {
    /// The order at the end.
    pub(crate) order: Vec<Var>,
    /// The variables that went together, set by set.
    pub(crate) turns: Vec<Vec<Var>>,
}

/// The projection, as diagrams and as clauses added to `cnf`, over outer variables.
/// `order` has all inner ones.
pub(crate) fn project(
    sub: &Subproblem,
    hides: impl Fn(Var) -> bool,
    order: &[Var],
    may_sift: bool,
    budget: Budget,
    cnf: &mut Cnf,
    course: &mut Course,
) -> Result<Vec<Diagram>, Limit> {
    let outer = |var: Var| sub.vars[var.index()];
    let hidden = Var::first(order.len())
        .filter(|&var| hides(outer(var)))
        .collect_vec();
    // A step of the store puts a node into a table.
    let ordering = budget.with_steps(budget.left().saturating_mul(STEPS_PER_ITEM));
    let mut greedy = MinDegree::new(&hidden, order.len(), ordering);
    let clauses_of = sub.cnf.clauses_by_var();
    let mut buckets = Buckets {
        store: Store::within(order.iter().copied(), budget),
        scopes: Scopes::new(&sub.cnf, &clauses_of),
        results: Vec::new(),
    };
    let mut live = sub.cnf.literal_count();
    for factor in sub.cnf.clause_count()..sub.factor_count() {
        let vars = sub
            .support(factor)
            .sorted_by_cached_key(|&var| buckets.store.level_of(var));
        let mut side = buckets.store.sibling(vars.map(outer));
        let bdd = sub.build(factor, &mut side)?;
        buckets.store.settle(&side)?;
        let inner = |var| sub.vars.inner_var(var).expect("the others are fixed");
        let bdd = buckets.store.import(&side.diagram(&bdd).renamed(inner))?;
        buckets.add_exactly(bdd, &mut live)?;
    }

    let mut sift_at = FIRST_SIFT.max(2 * live);
    while let Some((var, neighbours)) = greedy.next(&mut buckets.scopes)? {
        let factors = buckets.factors(var);
        if factors.is_empty() {
            continue;
        }
        let results = factors.iter().filter_map(|&factor| buckets.result(factor));
        live -= results.map(|(_, size)| size).sum::<usize>();
        buckets.scopes.use_up(var);
        // Hidden variables that only this bucket has go with it.
        let is_done =
            |&var: &Var| hides(outer(var)) && buckets.scopes.factors(var).next().is_none();
        let done = neighbours
            .iter()
            .copied()
            .chain([var])
            .filter(is_done)
            .collect_vec();
        let bdd = buckets.quantify(&done, &factors)?;
        course.turns.push(done.into_iter().map(outer).collect());
        if bdd.is_false() {
            course
                .order
                .extend(buckets.store.order().iter().copied().map(outer));
            return Ok(vec![Diagram::constant(false)]);
        }
        buckets.release(&factors);
        greedy.update(&neighbours, &buckets.add_exactly(bdd, &mut live)?);
        if may_sift && live > sift_at {
            buckets.store.sift()?;
            for (bdd, size) in buckets.results.iter_mut().flatten() {
                live -= std::mem::replace(size, buckets.store.size(bdd));
                live += *size;
            }
            sift_at = sift_at.max(2 * live);
        }
    }
    for factor in (0..sub.cnf.clause_count()).filter(|&at| !buckets.scopes.is_used(at)) {
        cnf.add_clause(
            sub.cnf
                .clause(factor)
                .iter()
                .map(|&lit| sub.vars.outer(lit)),
        );
    }
    course
        .order
        .extend(buckets.store.order().iter().copied().map(outer));
    let results = buckets.results.iter().flatten();
    Ok(results
        .map(|(bdd, _)| buckets.store.diagram(bdd).renamed(outer))
        .collect())
}

impl Buckets<'_> {
    /// Adds a factor whose scope is its support, and returns that.
    fn add_exactly(&mut self, bdd: Bdd, live: &mut usize) -> Result<Vec<Var>, Limit> {
        let diagram = self.store.diagram(&bdd);
        let scope = diagram
            .order()
            .iter()
            .copied()
            .sorted_unstable()
            .collect_vec();
        *live += diagram.node_count();
        self.add(bdd, diagram.node_count(), scope.clone());
        self.store
            .spend(diagram.node_count() as u64)
            .map(|()| scope)
    }
}
