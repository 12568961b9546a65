//! Verifies a block that is cut at monotone literals: clauses, and then the rules of some pieces.
//!
//! A part is a forest of pieces, each complete or with a decision-DNNF, so it is domain consistent.
//! Parts share only variables of monotone literals. A clause with the negation of one has only such
//! literals besides, and follows from each part that has the variable. So take a model of each part,
//! and make a monotone literal true if it is true in any: that is a model of all. It keeps what the
//! models agree on, so the block is domain consistent too.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::forest::join;
use super::{Proof, Rejection, Rup, complete, dnnf, ensure, literals, renumbered};
use crate::cnf::{Cnf, Lit, Var};

pub(in crate::check) struct Piece {
    /// Some of the block's clauses, and then its rules, if it has any.
    pub(in crate::check) clauses: Vec<usize>,
    pub(in crate::check) rule_count: usize,
    /// Where its own proof is.
    pub(in crate::check) lines: Range<usize>,
}

/// The number of clauses before the rules, and the pieces of each part.
pub(in crate::check) fn parse(proof: &[Vec<i32>], len: usize) -> Option<(usize, Vec<Vec<Piece>>)> {
    let numbers = |at: usize| Some(proof.get(at)?.iter().map(|&number| number as u32 as usize));
    let (part_count, clause_count) = numbers(0)?.collect_tuple()?;
    let (mut parts, mut at, mut next_rule) = (Vec::new(), 2, clause_count);
    for _ in 0..part_count {
        let (mut pieces, count) = (Vec::new(), numbers(at)?.next()?);
        at += 1;
        for _ in 0..count {
            let (rule_count, line_count) = numbers(at)?.collect_tuple()?;
            let own = numbers(at + 1)?.map(|number| number.checked_sub(1));
            let own: Vec<usize> = own
                .map(|at| at.filter(|&at| at < clause_count))
                .collect::<Option<_>>()?;
            let (rules, lines) = (
                next_rule..next_rule + rule_count,
                at + 2..at + 2 + line_count,
            );
            (next_rule, at) = (rules.end, lines.end);
            let clauses = own
                .into_iter()
                .chain((rules.end <= len).then_some(rules)?)
                .collect();
            pieces.push(Piece {
                clauses,
                rule_count,
                lines,
            });
        }
        parts.push(pieces);
    }
    (at == proof.len() && next_rule == len).then_some((clause_count, parts))
}

/// The first `inputs` variables are the input's. Returns the number of clauses before the rules.
pub(super) fn verify(
    block: &Cnf,
    inputs: usize,
    proof: &[Vec<i32>],
    steps_left: &mut u64,
) -> Proof<usize> {
    let parsed = parse(proof, block.clause_count())
        .and_then(|parsed| Some((parsed, literals(&proof[1], inputs)?)));
    let ((clause_count, parts), monotone) =
        parsed.ok_or(Rejection::Wrong("its parts do not parse".to_owned()))?;
    let mut is_monotone = vec![false; 2 * block.var_count()];
    monotone
        .iter()
        .for_each(|lit| is_monotone[lit.code()] = true);
    let is_lowering = |lit: &&Lit| is_monotone[(!**lit).code()];
    ensure!(
        !monotone.iter().any(|lit| is_lowering(&lit)),
        "both literals of a variable are monotone"
    )?;
    // For each variable of a monotone literal, the clauses with its negation.
    let mut lowering = vec![Vec::new(); block.var_count()];
    for clause in block.clauses().take(clause_count) {
        ensure!(
            clause.iter().all(|lit| lit.var().index() < inputs),
            "a clause has an added variable"
        )?;
        if let Some(lit) = clause.iter().find(is_lowering) {
            let is_raised = clause
                .iter()
                .all(|other| other == lit || is_monotone[other.code()]);
            ensure!(is_raised, "a literal is not monotone")?;
            lowering[lit.var().index()].push(clause);
        }
    }

    let (mut is_used, mut is_taken) = (
        vec![false; block.clause_count()],
        vec![false; block.var_count()],
    );
    for pieces in &parts {
        let mut parents = FxHashMap::default();
        for piece in pieces {
            piece.clauses.iter().for_each(|&at| is_used[at] = true);
            let (vars, clauses) = renumbered(piece.clauses.iter().map(|&at| block.clause(at)));
            let (lines, own) = (
                &proof[piece.lines.clone()],
                vars.partition_point(|var| var.index() < inputs),
            );
            match piece.rule_count {
                0 if piece.clauses.len() == 1 => {}
                0 => complete::verify(&clauses, lines, steps_left)?,
                _ => ensure!(
                    dnnf::verify(&clauses, own, lines, steps_left)? + piece.rule_count
                        == piece.clauses.len(),
                    "a piece takes a clause for a rule"
                )?,
            }
            let is_fresh = vars[own..]
                .iter()
                .all(|var| !std::mem::replace(&mut is_taken[var.index()], true));
            ensure!(
                is_fresh && join(&mut parents, vars.into_iter()),
                "the pieces of a part form no forest"
            )?;
        }
        let all = pieces.iter().flat_map(|piece| &piece.clauses);
        let (vars, clauses) = renumbered(all.map(|&at| block.clause(at)));
        let mut known = Rup::of(&clauses);
        let inner = |lit: &Lit| {
            let at = vars.binary_search(&lit.var()).ok()?;
            Some(Var::from_index(at).lit(lit.is_positive()))
        };
        for var in vars.iter().take_while(|var| var.index() < inputs) {
            let is_shared =
                is_monotone[var.positive().code()] || is_monotone[var.negative().code()];
            let is_new = !std::mem::replace(&mut is_taken[var.index()], true);
            ensure!(
                is_shared || is_new,
                "parts share a variable that is not monotone"
            )?;
            let follows =
                |clause: &&[Lit]| known.implies(&Vec::from_iter(clause.iter().filter_map(inner)));
            ensure!(
                lowering[var.index()].iter().all(follows),
                "a part lacks a clause that lowers a literal"
            )?;
            known.steps += lowering[var.index()].len() as u64;
            known.pay(steps_left)?;
        }
    }
    ensure!(!is_used.contains(&false), "a clause is in no part").map(|()| clause_count)
}
