//! Simplification that keeps every model: fixed variables, copies and subsumed clauses.

use super::piece::{Member, Piece};
use crate::cnf::recover::Lists;
use crate::cnf::{Cnf, Lit, Propagator, Var, normalize};

/// A piece without its fixed variables and copies, which are given in the problem's numbering.
pub(super) struct Reduced {
    pub(super) piece: Piece,
    pub(super) units: Vec<Lit>,
    pub(super) copies: Vec<(Var, Lit)>,
}

const MAX_STEPS: u64 = 20_000_000;

/// Simplifies `piece`, in whose models `known` all hold. `None` means that it has no model.
pub(super) fn reduce(piece: &Piece, known: &[Lit], find_copies: bool) -> Option<Reduced> {
    let mut prober = Prober::new(piece, find_copies);
    known
        .iter()
        .for_each(|&lit| prober.propagator.add_clause(&[lit]));
    loop {
        let before = prober.propagator.trail().len();
        Var::first(piece.vars.len()).for_each(|var| prober.probe(var));
        if prober.propagator.is_refuted() {
            return None;
        } else if prober.propagator.trail().len() == before {
            return Some(prober.rewrite(piece));
        }
    }
}

/// Tries both values of each variable, and keeps what propagation finds either way.
struct Prober {
    propagator: Propagator,
    /// A forest in which each variable points at a literal that it equals. Roots point at themselves.
    originals: Vec<Lit>,
    /// Variables that must not be replaced.
    pinned: Vec<bool>,
    implied: Vec<Lit>,
}

impl Prober {
    fn new(piece: &Piece, find_copies: bool) -> Self {
        let mut pinned = vec![!find_copies; piece.vars.len()];
        piece
            .members
            .iter()
            .flat_map(|member| &member.support)
            .for_each(|var| pinned[var.index()] = true);
        let originals = Var::first(piece.vars.len()).map(Var::positive).collect();
        Self {
            propagator: Propagator::new(&piece.cnf),
            originals,
            pinned,
            implied: Vec::new(),
        }
    }

    fn original(&mut self, mut lit: Lit) -> Lit {
        loop {
            let parent = self.originals[lit.var().index()];
            if parent.var() == lit.var() {
                return lit;
            }
            let grandparent =
                self.originals[parent.var().index()].negated_if(!parent.is_positive());
            self.originals[lit.var().index()] = grandparent;
            lit = grandparent.negated_if(!lit.is_positive());
        }
    }

    fn probe(&mut self, var: Var) {
        let (lit, mark) = (var.positive(), self.propagator.trail().len());
        if self.propagator.steps() > MAX_STEPS
            || self.propagator.value(lit).is_some()
            || self.original(lit) != lit
        {
            return;
        }
        if !self.propagator.assume(lit) {
            return self.propagator.add_clause(&[!lit]);
        }
        self.propagator.trail()[mark + 1..].clone_into(&mut self.implied);
        self.propagator.backtrack(mark);
        if !self.propagator.assume(!lit) {
            return self.propagator.add_clause(&[lit]);
        }
        let settled = self
            .implied
            .iter()
            .filter_map(|&other| Some((other, self.propagator.value(other)?)));
        let settled: Vec<(Lit, bool)> = settled.collect();
        self.propagator.backtrack(mark);
        for (other, holds_either_way) in settled {
            if holds_either_way {
                self.propagator.add_clause(&[other])
            } else {
                self.identify(lit, other)
            }
        }
    }

    fn identify(&mut self, a: Lit, b: Lit) {
        let mut pair = [self.original(a), self.original(b)];
        pair.sort_by_key(|lit| (!self.pinned[lit.var().index()], lit.var()));
        let [original, copy] = pair;
        if original != copy && !self.pinned[copy.var().index()] {
            // With these clauses a whole class is fixed at once, and x = ¬x is a conflict.
            self.propagator.add_clause(&[!original, copy]);
            self.propagator.add_clause(&[original, !copy]);
            if original != !copy {
                self.originals[copy.var().index()] = original.negated_if(!copy.is_positive());
            }
        }
    }

    fn rewrite(mut self, piece: &Piece) -> Reduced {
        let originals: Vec<Lit> = Var::first(piece.vars.len())
            .map(|var| self.original(var.positive()))
            .collect();
        let value = |lit: Lit| self.propagator.value(lit);
        let (mut cnf, mut buffer) = (Cnf::new(piece.vars.len()), Vec::new());
        for clause in piece
            .cnf
            .clauses()
            .filter(|clause| clause.iter().all(|&lit| value(lit) != Some(true)))
        {
            let open = clause.iter().filter(|&&lit| value(lit).is_none());
            buffer.clear();
            buffer.extend(
                open.map(|lit| originals[lit.var().index()].negated_if(!lit.is_positive())),
            );
            if normalize(&mut buffer) {
                cnf.add_clause(buffer.iter().copied());
            }
        }
        let restricted = |member: &Member| {
            let mut member = member.clone();
            member.support.retain(|var| {
                member
                    .fixed
                    .extend(value(var.positive()).map(|value| piece.outer(var.lit(value))));
                value(var.positive()).is_none()
            });
            member
        };
        let members = piece.members.iter().map(restricted).collect();
        let is_copy = |&(var, lit): &(Var, Lit)| lit.var() != var && value(lit).is_none();
        let copies = Var::first(originals.len())
            .zip(originals.iter().copied())
            .filter(is_copy);
        let subsumed = subsumed(&cnf);
        let kept = cnf
            .clauses()
            .zip(&subsumed)
            .filter(|(_, subsumed)| !**subsumed)
            .map(|(clause, _)| clause);
        Reduced {
            piece: Piece::gather(kept, members, &|var| piece.vars[var.index()]),
            units: self
                .propagator
                .trail()
                .iter()
                .map(|&lit| piece.outer(lit))
                .collect(),
            copies: copies
                .map(|(var, lit)| (piece.vars[var.index()], piece.outer(lit)))
                .collect(),
        }
    }
}

/// Which clauses contain another. Of equal ones the first stays. The clauses are sorted.
fn subsumed(cnf: &Cnf) -> Vec<bool> {
    let pairs = cnf
        .clauses()
        .zip(0u32..)
        .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.code(), index)));
    let occurrences = Lists::new(2 * cnf.var_count(), pairs);
    let signature = |clause: &[Lit]| {
        clause
            .iter()
            .fold(0u64, |bits, lit| bits | 1 << (lit.code() % 64))
    };
    let signatures: Vec<u64> = cnf.clauses().map(signature).collect();
    let (mut subsumed, mut steps) = (vec![false; cnf.clause_count()], 0);
    for (index, clause) in cnf.clauses().enumerate() {
        let rarest = clause
            .iter()
            .map(|lit| &occurrences[lit.code()])
            .min_by_key(|list| list.len());
        if subsumed[index] || steps > MAX_STEPS {
            continue;
        }
        for other in rarest
            .into_iter()
            .flatten()
            .map(|&other| other as usize)
            .filter(|&other| other != index)
        {
            steps += 1;
            subsumed[other] |= signatures[index] & !signatures[other] == 0
                && clause
                    .iter()
                    .all(|lit| cnf.clause(other).binary_search(lit).is_ok());
        }
    }
    subsumed
}
