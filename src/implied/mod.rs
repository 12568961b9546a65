//! Implied clauses that make propagation complete (Bordeaux and Marques-Silva, 2012), which gives
//! all three guarantees without an added variable.
//!
//! Invariant: a [`Completion`]'s units, finished blocks and open blocks have the models of the
//! clauses that it started from, and form a forest. A block is finished only by a search that
//! ruled out every failed literal, or once it absorbs all its prime implicates, never by a sample.

mod clauses;
mod decide;
mod marks;
mod resolvents;
mod search;
mod test;
mod theory;
mod tuning;

pub(crate) use clauses::Clauses;
pub(crate) use decide::{Completeness, decide};

use crate::budget::Budget;
use crate::certificate::CompleteProof;
use crate::cnf::Cnf;
use crate::error::Limit;
use crate::problem::Subproblem;
use resolvents::resolvents;
use search::Search;
use tuning::*;

/// Clauses on which propagation is complete, and the proof of that if it is wanted.
#[derive(Clone)]
pub(crate) struct Complete {
    pub(crate) clauses: Subproblem,
    pub(crate) proof: CompleteProof,
}

/// Work towards complete clauses, which can go on under another budget.
pub(crate) struct Completion {
    pub(crate) finished: Vec<Complete>,
    open: Vec<Subproblem>,
    /// The clauses that were added, in order and over outer variables, if proofs are wanted.
    pub(crate) lemmas: Option<Cnf>,
}

impl Completion {
    /// `block` has only clauses.
    pub(crate) fn new(block: &Subproblem, with_proofs: bool) -> Self {
        Self {
            finished: Vec::new(),
            open: vec![block.clone()],
            lemmas: with_proofs.then(Cnf::default),
        }
    }

    /// The literals so far.
    pub(crate) fn size(&self) -> usize {
        let finished = self.finished.iter().map(|block| &block.clauses);
        finished.chain(&self.open).map(Subproblem::size).sum()
    }

    /// Finishes all blocks, or fails with [`Limit::Size`] once they have over `max_size` literals.
    pub(crate) fn run(&mut self, max_size: usize, budget: &mut Budget) -> Result<(), Limit> {
        let mut size = self.size();
        while let Some(block) = self.open.pop_if(|_| size <= max_size) {
            // An empty clause says all that there is to say, and so does a single one.
            if block.factor_count() == 1 {
                self.finish(block, CompleteProof::default());
                continue;
            }
            let mut clauses = Clauses::new(&block.cnf, budget);
            let room = max_size - size;
            match round(
                &block.cnf,
                &mut clauses,
                room,
                self.lemmas.is_some(),
                budget,
            ) {
                Ok(Some(proof)) => self.finish(block, proof),
                outcome => {
                    let grown = block.derive(clauses.to_cnf().clauses(), Vec::new());
                    size = size + grown.size() - block.size();
                    if let Some(lemmas) = &mut self.lemmas {
                        lemmas.append(&block.vars.outer_cnf(clauses.lemmas, 0));
                    }
                    self.open.extend(grown.into_blocks());
                    outcome?;
                }
            }
        }
        if size <= max_size {
            Ok(())
        } else {
            Err(Limit::Size)
        }
    }

    fn finish(&mut self, clauses: Subproblem, proof: CompleteProof) {
        self.finished.push(Complete { clauses, proof });
    }
}

/// Proves that `block` is complete. Or else adds to `clauses`, which start as a copy of it, some of
/// those that it lacks.
fn round(
    block: &Cnf,
    clauses: &mut Clauses,
    room: usize,
    with_proof: bool,
    budget: &mut Budget,
) -> Result<Option<CompleteProof>, Limit> {
    if block.is_binary() {
        clauses.fix_failed_binary(budget)?;
        return Ok(clauses.is_unchanged().then(Default::default));
    }
    // What is added is often absorbed later, so the room is not held to strictly.
    let room = 2 * room;
    clauses.add_merges(usize::MAX, room, budget)?;
    if clauses.is_unchanged()
        && let Some(resolvents) = resolvents(block, budget)
    {
        resolvents
            .clauses()
            .for_each(|clause| clauses.absorb(clause));
        clauses.pay(budget)?;
        if clauses.is_unchanged() {
            return if with_proof {
                proof_of(block, budget)
            } else {
                Ok(Default::default())
            }
            .map(Some);
        }
    } else if clauses.is_unchanged() {
        let mut search = Search::new(block, with_proof, budget);
        let enough = room.min(block.literal_count() / 2);
        let (count, spent, left) = (search.conflict_count(), budget.spent(), budget.left());
        'conflicts: for conflict in 0..count {
            // Steps are earned by progress, so a search that is far behind ends early.
            let earned = (left / count as u64).saturating_mul(PACE * (conflict as u64 + 1));
            let earned = earned.saturating_add(HEAD_START);
            while let Some(failure) = {
                let mut share = budget.lend(earned.saturating_sub(budget.spent() - spent));
                let found = search.find(conflict, &mut share);
                budget.settle(&share).and(found)?
            } {
                let mut learnt = 0;
                while let Some(clause) = clauses.learn(&failure.assigned, failure.probe) {
                    search.close_under(&clause);
                    learnt += 1;
                }
                clauses.pay(budget)?;
                // Nothing is learnt where the added clauses together propagate further.
                if learnt == 0 || clauses.lemmas.literal_count() > enough {
                    assert!(!clauses.is_unchanged(), "a failure gives a clause");
                    break 'conflicts;
                }
            }
        }
        if clauses.is_unchanged() {
            return Ok(Some(search.proof.unwrap_or_default()));
        }
    }
    clauses.minimize(budget).map(|()| None)
}

/// The proof for a small block that is known to be complete. It is not charged, so that asking for
/// a certificate changes no output.
fn proof_of(block: &Cnf, budget: &Budget) -> Result<CompleteProof, Limit> {
    match decide(block, &mut budget.with_steps(u64::MAX))? {
        Completeness::Proved(proof) => Ok(proof),
        Completeness::Refuted(..) => unreachable!("it absorbs its prime implicates"),
    }
}
