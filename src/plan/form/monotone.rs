//! Cuts a block at its monotone literals, so that each subformula gets a form of its own.
//!
//! Literals are *monotone* if each clause with the negation of one has only others of them besides.
//! Pure literals are the simplest case. Subformulas share only such literals, and one that has such
//! a literal has all clauses with its negation. So their models combine into a model of all: make a
//! monotone literal true if it is true in any. If each is domain consistent, they are so together.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Effort, Form, Limit, Plan, Race};
use crate::certificate::{MonotoneProof, Piece, PieceProof};
use crate::cnf::{Cnf, Components, Lists, Lit, Numbering, Var};
use crate::dnnf::Rules;
use crate::implied::Complete;
use crate::plan::open::Open;
use crate::plan::schedule::SUBFORMULA;
use crate::plan::share::Share;
use crate::plan::tuning::*;
use crate::plan::{Block, Body};
use crate::problem::{Subproblem, image};

pub(in crate::plan) struct Monotone;

impl Form for Monotone {
    fn name(&self) -> &'static str {
        "monotone"
    }

    fn suits(&self, race: &Race) -> bool {
        race.is_clausal()
    }

    /// Each subformula has a race and a budget of its own.
    fn attempt(&self, race: &mut Race, _: Effort) -> Result<Plan, Limit> {
        let block = race.block;
        let cut = Cut::best(&block.cnf, MAX_GROWTH * block.size()).ok_or(Limit::Size)?;
        let mut plan = Plan::default();
        for clauses in &cut.subformulas {
            let mut subformula = Open::new(block.select(clauses), false);
            let share = Share::one_of(1, subformula.block.size());
            let own = race
                .planner
                .race_block(&mut subformula, share, &[SUBFORMULA]);
            plan.append(own.ok_or(Limit::Size)?);
        }
        let rules = join(block, &cut.monotone, std::mem::take(&mut plan.blocks));
        let size = rules.cnf.literal_count();
        plan.blocks
            .push(Block::new(block, Body::Monotone(rules), size));
        Ok(plan)
    }
}

struct Cut {
    monotone: Vec<Lit>,
    /// The clauses of each subformula, ascending.
    subformulas: Vec<Vec<u32>>,
}

impl Cut {
    /// The cut whose largest subformula is smallest, if all subformulas have at most `max_size` literals.
    fn best(cnf: &Cnf, max_size: usize) -> Option<Self> {
        let cuts = [true, false]
            .into_iter()
            .filter_map(|sign| Self::of(cnf, sign, max_size));
        cuts.min_by_key(|cut| cut.subformulas.iter().map(Vec::len).max())
    }

    /// The monotone literals are sought among the pure ones and those with `sign`.
    fn of(cnf: &Cnf, sign: bool, max_size: usize) -> Option<Self> {
        let occurrences = cnf.clauses_by_lit();
        let is_monotone = monotone_literals(cnf, &occurrences, sign);
        let is_private = |lit: &&Lit| !is_monotone[lit.code()] && !is_monotone[(!**lit).code()];
        let private = |at: u32| cnf.clause(at as usize).iter().filter(is_private);
        let all = 0..cnf.clause_count() as u32;
        let sets = all.clone().map(|at| private(at).map(|lit| lit.var()));
        let components = Components::new(cnf.var_count(), sets);
        // A clause without a private variable comes late, and starts a subformula only if none has it.
        let key = |&at: &u32| {
            let first = private(at).next();
            first.map_or(cnf.var_count() + at as usize, |lit| {
                components.of(lit.var())
            })
        };
        let sorted = all.sorted_by_cached_key(key).collect_vec();

        let (mut subformulas, mut size) = (Vec::new(), 0);
        let mut latest = vec![None; cnf.clause_count()];
        let mut closed_in = vec![None; 2 * cnf.var_count()];
        for seeds in sorted.chunk_by(|a, b| key(a) == key(b)) {
            if latest[seeds[0] as usize].is_some() {
                continue;
            }
            let (this, mut subformula, mut todo) =
                (Some(subformulas.len()), Vec::new(), seeds.to_vec());
            while let Some(at) = todo.pop() {
                if std::mem::replace(&mut latest[at as usize], this) == this {
                    continue;
                }
                subformula.push(at);
                size += cnf.clause(at as usize).len();
                for &lit in cnf.clause(at as usize) {
                    let up = if is_monotone[lit.code()] { lit } else { !lit };
                    if is_monotone[up.code()]
                        && std::mem::replace(&mut closed_in[up.code()], this) != this
                    {
                        todo.extend(&occurrences[(!up).code()]);
                    }
                }
            }
            if size > max_size
                || 100 * subformula.len() > MAX_SUBFORMULA_PERCENT * cnf.clause_count()
            {
                return None;
            }
            subformula.sort_unstable();
            subformulas.push(subformula);
        }
        let lits = (0..is_monotone.len()).map(Lit::from_code);
        let monotone = lits.filter(|lit| is_monotone[lit.code()]).collect();
        Some(Self {
            monotone,
            subformulas,
        })
    }
}

/// The clauses of all subformulas, each once, and then the rules of their decision-DNNFs, over the
/// variables of `block`.
fn join(block: &Subproblem, monotone: &[Lit], subformulas: Vec<Block>) -> Rules<MonotoneProof> {
    let (mut clauses, mut rules) = (Cnf::new(block.vars.len()), Cnf::new(block.vars.len()));
    let mut places: FxHashMap<Vec<Lit>, usize> = FxHashMap::default();
    let mut proofs = Vec::new();
    for Block { source, body, .. } in subformulas {
        let pieces = match body {
            Body::Clauses(pieces) => {
                let plain = |piece: Complete| {
                    (
                        piece.clauses,
                        Cnf::default(),
                        PieceProof::Complete(piece.proof),
                    )
                };
                pieces.into_iter().map(plain).collect()
            }
            Body::Dnnf(Rules { cnf, proof: dnnf }) => {
                let rule_count = cnf.clause_count() - dnnf.clause_count;
                vec![(source, cnf, PieceProof::Dnnf { rule_count, dnnf })]
            }
            _ => unreachable!("a subformula has no other form"),
        };
        let mut forest = Vec::new();
        for (piece, all, proof) in pieces {
            let own = piece.vars.iter().map(|var| var.positive());
            let own = own.map(|lit| block.vars.inner(lit).expect("it is the block's"));
            let added = (piece.vars.len()..all.var_count()).map(|_| rules.fresh());
            let lits = Vec::from_iter(own.chain(added));
            let renamed = |&lit: &Lit| image(&lits, lit);
            for rule in all.clauses().skip(piece.cnf.clause_count()) {
                rules.add_clause(rule.iter().map(renamed));
            }
            let place = |clause: &[Lit]| {
                let entry = places.entry(clause.iter().map(renamed).collect());
                *entry.or_insert_with_key(|clause| {
                    clauses.add_clause(clause.iter().copied());
                    clauses.clause_count() - 1
                })
            };
            let clauses = piece.cnf.clauses().map(place).collect();
            forest.push(Piece { clauses, proof });
        }
        proofs.push(forest);
    }
    // The checker numbers only the variables that are left.
    let left = Numbering::of(clauses.vars());
    let proof = MonotoneProof {
        clause_count: clauses.clause_count(),
        monotone: monotone.iter().filter_map(|&lit| left.inner(lit)).collect(),
        subformulas: proofs,
    };
    clauses.append(&rules);
    Rules {
        cnf: clauses,
        proof,
    }
}

/// By literal. It starts from one literal of each variable, and drops those that a clause rules out.
fn monotone_literals(cnf: &Cnf, occurrences: &Lists<u32>, sign: bool) -> Vec<bool> {
    let mut is_monotone = vec![true; 2 * cnf.var_count()];
    // For each clause, how many of its literals are not monotone.
    let mut others = vec![0u32; cnf.clause_count()];
    for var in Var::first(cnf.var_count()) {
        let wanted = var
            .lit(sign)
            .negated_if(occurrences[var.lit(sign).code()].is_empty());
        let mut dropped = vec![!wanted];
        while let Some(lit) = dropped.pop() {
            if !std::mem::take(&mut is_monotone[lit.code()]) {
                continue;
            }
            for &at in &occurrences[lit.code()] {
                others[at as usize] += 1;
                // The first spares only its own negation, and the second none.
                if others[at as usize] <= 2 {
                    let rest = cnf
                        .clause(at as usize)
                        .iter()
                        .filter(|&&other| other != lit);
                    dropped.extend(rest.map(|&other| !other));
                }
            }
        }
    }
    is_monotone
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subformulas_share_only_monotone_literals_and_have_the_clauses_that_lower_them() {
        // Two choices need 5 or 6, and 5 needs 7.
        let choices: [&[i32]; 4] = [&[1, 2], &[-1, -2], &[3, 4], &[-3, -4]];
        let needs: [&[i32]; 3] = [&[-1, 5, 6], &[-3, 6], &[-5, 7]];
        let cnf = Cnf::of(&[&choices[..], &needs].concat());
        let cut = Cut::of(&cnf, true, usize::MAX).unwrap();
        assert_eq!(format!("{:?}", cut.monotone), "[5, 6, 7]");
        assert_eq!(cut.subformulas, [vec![0, 1, 4, 6], vec![2, 3, 5]]);
        assert!(Cut::of(&cnf, true, 14).is_none());
        assert!(Cut::of(&Cnf::of(&choices[..2]), true, usize::MAX).is_none());
    }
}
