//! How a block is cut at monotone literals.

use super::lines::{Lines, counts, indices, literals, numbers, places};
use super::{CompleteProof, DnnfProof};
use crate::cnf::Lit;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct MonotoneProof {
    /// The number of clauses before the rules.
    pub(crate) clause_count: usize,
    pub(crate) monotone: Vec<Lit>,
    /// Each is a forest of pieces. They may share clauses.
    pub(crate) subformulas: Vec<Vec<Piece>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    /// Indices of clauses before the rules.
    pub(crate) clauses: Vec<usize>,
    pub(crate) proof: PieceProof,
}

/// Why a piece is domain consistent, over its own variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PieceProof {
    Complete(CompleteProof),
    /// Its rules are the next `rule_count` of the block's.
    Dnnf {
        rule_count: usize,
        dnnf: DnnfProof,
    },
}

impl Piece {
    pub(crate) fn rule_count(&self) -> usize {
        match self.proof {
            PieceProof::Complete(_) => 0,
            PieceProof::Dnnf { rule_count, .. } => rule_count,
        }
    }

    /// Takes its lines from the front of `lines`.
    fn read(lines: &mut &[Vec<i32>]) -> Option<Self> {
        let [rule_count, line_count] = counts(lines.split_off_first()?)?;
        let clauses = indices(lines.split_off_first()?)?;
        let own = lines.split_off(..line_count)?;
        let proof = match rule_count {
            0 => PieceProof::Complete(CompleteProof::from_lines(own)?),
            _ => PieceProof::Dnnf {
                rule_count,
                dnnf: DnnfProof::from_lines(own)?,
            },
        };
        Some(Self { clauses, proof })
    }
}

impl Lines for MonotoneProof {
    fn to_lines(&self) -> Vec<Vec<i32>> {
        let counts = vec![self.subformulas.len() as i32, self.clause_count as i32];
        let mut lines = vec![counts, numbers(&self.monotone).collect()];
        for pieces in &self.subformulas {
            lines.push(vec![pieces.len() as i32]);
            for piece in pieces {
                let own = match &piece.proof {
                    PieceProof::Complete(proof) => proof.to_lines(),
                    PieceProof::Dnnf { dnnf, .. } => dnnf.to_lines(),
                };
                lines.push(vec![piece.rule_count() as i32, own.len() as i32]);
                lines.push(places(&piece.clauses).collect());
                lines.extend(own);
            }
        }
        lines
    }

    fn from_lines(mut lines: &[Vec<i32>]) -> Option<Self> {
        let [count, clause_count] = counts(lines.split_off_first()?)?;
        let monotone = literals(lines.split_off_first()?)?;
        let subformula = |_| {
            let [count] = counts(lines.split_off_first()?)?;
            (0..count).map(|_| Piece::read(&mut lines)).collect()
        };
        let subformulas = (0..count).map(subformula).collect::<Option<_>>()?;
        lines.is_empty().then_some(Self {
            clause_count,
            monotone,
            subformulas,
        })
    }
}
