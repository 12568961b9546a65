//! Verifies a block that is cut at monotone literals: clauses, and then the rules of some pieces.
//!
//! A subformula is a forest of pieces, each complete or with a decision-DNNF, so it is domain
//! consistent. Subformulas share only variables of monotone literals. A clause with the negation of
//! one has only such literals besides, and follows from each subformula that has the variable. So
//! take a model of each, and make a monotone literal true if it is true in any: that is a model of
//! all. It keeps what the models agree on, so the block is domain consistent too.

use rustc_hash::FxHashMap;

use super::forest::join;
use super::{Proof, Rup, are_among, complete, dnnf, ensure, renumbered};
use crate::certificate::{MonotoneProof, PieceProof};
use crate::cnf::{Cnf, Lit, Var};

/// The first `inputs` variables are the input's.
pub(super) fn verify(
    block: &Cnf,
    inputs: usize,
    proof: &MonotoneProof,
    steps_left: &mut u64,
) -> Proof {
    let (clause_count, monotone) = (proof.clause_count, &proof.monotone);
    let pieces = proof.subformulas.iter().flatten();
    let rule_count: usize = pieces.clone().map(|piece| piece.rule_count()).sum();
    let fits = clause_count + rule_count == block.clause_count()
        && pieces
            .flat_map(|it| &it.clauses)
            .all(|&at| at < clause_count)
        && are_among(monotone, inputs);
    ensure!(fits, "its pieces do not fit its clauses")?;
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
    let mut rules = clause_count..;
    for pieces in &proof.subformulas {
        let (mut parents, mut all) = (FxHashMap::default(), Vec::new());
        for piece in pieces {
            let start = all.len();
            all.extend(&piece.clauses);
            all.extend(rules.by_ref().take(piece.rule_count()));
            let (vars, clauses) = renumbered(all[start..].iter().map(|&at| block.clause(at)));
            let own = vars.partition_point(|var| var.index() < inputs);
            match &piece.proof {
                PieceProof::Complete(_) if piece.clauses.len() == 1 => {}
                PieceProof::Complete(proof) => complete::verify(&clauses, proof, steps_left)?,
                PieceProof::Dnnf { dnnf, .. } => {
                    let is_split_right = dnnf.clause_count == piece.clauses.len();
                    ensure!(is_split_right, "a piece takes a clause for a rule")?;
                    dnnf::verify(&clauses, own, dnnf, steps_left)?;
                }
            }
            let is_fresh = vars[own..]
                .iter()
                .all(|var| !std::mem::replace(&mut is_taken[var.index()], true));
            ensure!(
                is_fresh && join(&mut parents, vars.into_iter()),
                "the pieces of a subformula form no forest"
            )?;
        }
        all.iter().for_each(|&at| is_used[at] = true);
        let (vars, clauses) = renumbered(all.iter().map(|&at| block.clause(at)));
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
                "subformulas share a variable that is not monotone"
            )?;
            let follows =
                |clause: &&[Lit]| known.implies(&Vec::from_iter(clause.iter().filter_map(inner)));
            ensure!(
                lowering[var.index()].iter().all(follows),
                "a subformula lacks a clause that lowers a literal"
            )?;
            known.steps += lowering[var.index()].len() as u64;
            known.pay(steps_left)?;
        }
    }
    ensure!(!is_used.contains(&false), "a clause is in no subformula")
}
