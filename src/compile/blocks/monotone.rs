//! Cuts a block at its monotone literals, so that each part gets a form of its own.
//!
//! Literals are *monotone* if each clause with the negation of one has only others of them besides.
//! Pure literals are the simplest case. Parts share only such literals, and a part that has one has
//! all clauses with its negation. So models of the parts combine into a model of all: make a
//! monotone literal true if it is true in any. Parts that are domain consistent are so together.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tuning::*;
use super::{Block, Form};
use crate::certificate::{MonotoneProof, Piece, PieceProof};
use crate::cnf::{Cnf, Components, Lists, Lit, Numbering, Var};
use crate::dnnf::Rules;
use crate::implied::Complete;
use crate::problem::{Subproblem, image};

pub(super) struct Cut {
    pub(super) monotone: Vec<Lit>,
    /// The clauses of each part, ascending.
    pub(super) parts: Vec<Vec<u32>>,
}

impl Cut {
    /// The cut whose largest part is smallest, if all parts have at most `max_size` literals.
    pub(super) fn best(cnf: &Cnf, max_size: usize) -> Option<Self> {
        let cuts = [true, false]
            .into_iter()
            .filter_map(|sign| Self::of(cnf, sign, max_size));
        cuts.min_by_key(|cut| cut.parts.iter().map(Vec::len).max())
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
        // A clause without a private variable comes late, and starts a part only if none has it.
        let key = |&at: &u32| {
            let first = private(at).next();
            first.map_or(cnf.var_count() + at as usize, |lit| {
                components.of(lit.var())
            })
        };
        let sorted = all.sorted_by_cached_key(key).collect_vec();

        let (mut parts, mut size) = (Vec::new(), 0);
        let mut latest_part = vec![None; cnf.clause_count()];
        let mut closed_in = vec![None; 2 * cnf.var_count()];
        for seeds in sorted.chunk_by(|a, b| key(a) == key(b)) {
            if latest_part[seeds[0] as usize].is_some() {
                continue;
            }
            let (this, mut part, mut todo) = (Some(parts.len()), Vec::new(), seeds.to_vec());
            while let Some(at) = todo.pop() {
                if std::mem::replace(&mut latest_part[at as usize], this) == this {
                    continue;
                }
                part.push(at);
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
            if size > max_size || 100 * part.len() > MAX_PART_PERCENT * cnf.clause_count() {
                return None;
            }
            part.sort_unstable();
            parts.push(part);
        }
        let lits = (0..is_monotone.len()).map(Lit::from_code);
        let monotone = lits.filter(|lit| is_monotone[lit.code()]).collect();
        Some(Self { monotone, parts })
    }
}

/// The clauses of all parts, each once, and then the rules of their decision-DNNFs, over the
/// variables of `block`.
pub(super) fn join(
    block: &Subproblem,
    monotone: &[Lit],
    parts: Vec<Block>,
) -> Rules<MonotoneProof> {
    let (mut clauses, mut rules) = (Cnf::new(block.vars.len()), Cnf::new(block.vars.len()));
    let mut places: FxHashMap<Vec<Lit>, usize> = FxHashMap::default();
    let mut subformulas = Vec::new();
    for Block { source, form, .. } in parts {
        let pieces = match form {
            Form::Clauses(pieces) => {
                let plain = |piece: Complete| {
                    (
                        piece.clauses,
                        Cnf::default(),
                        PieceProof::Complete(piece.proof),
                    )
                };
                pieces.into_iter().map(plain).collect()
            }
            Form::Dnnf(Rules { cnf, proof: dnnf }) => {
                let rule_count = cnf.clause_count() - dnnf.clause_count;
                vec![(source, cnf, PieceProof::Dnnf { rule_count, dnnf })]
            }
            Form::Diagram(_) | Form::Monotone(_) => unreachable!("a part has neither form"),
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
        subformulas.push(forest);
    }
    // The checker numbers only the variables that are left.
    let left = Numbering::of(clauses.vars());
    let proof = MonotoneProof {
        clause_count: clauses.clause_count(),
        monotone: monotone.iter().filter_map(|&lit| left.inner(lit)).collect(),
        subformulas,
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
    fn parts_share_only_monotone_literals_and_have_the_clauses_that_lower_them() {
        // Two choices need 5 or 6, and 5 needs 7.
        let choices: [&[i32]; 4] = [&[1, 2], &[-1, -2], &[3, 4], &[-3, -4]];
        let needs: [&[i32]; 3] = [&[-1, 5, 6], &[-3, 6], &[-5, 7]];
        let cnf = Cnf::of(&[&choices[..], &needs].concat());
        let cut = Cut::of(&cnf, true, usize::MAX).unwrap();
        assert_eq!(format!("{:?}", cut.monotone), "[5, 6, 7]");
        assert_eq!(cut.parts, [vec![0, 1, 4, 6], vec![2, 3, 5]]);
        assert!(Cut::of(&cnf, true, 14).is_none());
        assert!(Cut::of(&Cnf::of(&choices[..2]), true, usize::MAX).is_none());
    }
}
