//! Simplification that keeps every model: fixed variables, equivalences and subsumed clauses.
//!
//! Invariant: every clause in the propagator follows from the subproblem, and two of them tie each
//! replaced variable to its representative.

use super::share::at_least_linear;
use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lists, Lit, Propagator, UnionFind, Var, normalize};
use crate::implied::Clauses;
use crate::problem::{Restriction, Subproblem};

/// A subproblem without its fixed variables and equivalences, which are given in outer numbers.
pub(crate) struct Reduced {
    pub(crate) rest: Subproblem,
    pub(crate) units: Vec<Lit>,
    pub(crate) equivalences: Vec<(Var, Lit)>,
    /// Clauses from which those propagate. Each follows by propagation from the ones before it.
    pub(crate) lemmas: Cnf,
}

/// Simplifies `sub`, in whose models `known` all hold. `None` means that it has no model.
pub(crate) fn reduce(sub: &Subproblem, known: &[Lit], find_equivalences: bool) -> Option<Reduced> {
    let mut prober = Prober::new(sub, find_equivalences);
    known
        .iter()
        .for_each(|&lit| prober.propagator.add_clause(&[lit]));
    let mut probed = Vec::from_iter(Var::first(sub.vars.len()));
    // Binary clauses give their failed literals in a few passes, and equivalences only on cycles.
    if sub.cnf.is_binary() {
        let mut budget = Budget::default().with_steps(prober.max_steps);
        let mut clauses = Clauses::new(&sub.cnf, &mut Budget::default());
        if clauses.fix_failed_binary(&mut budget).is_ok() {
            let follows = follows_a_cycle(&sub.cnf);
            probed.retain(|var| follows[var.positive().code()] && follows[var.negative().code()]);
        }
        clauses.lemmas.clauses().for_each(|unit| prober.learn(unit));
    }
    loop {
        let before = prober.propagator.trail().len();
        probed.iter().for_each(|&var| prober.probe(var));
        if prober.propagator.is_refuted() {
            return None;
        } else if prober.propagator.trail().len() == before {
            return Some(prober.rewrite(sub));
        }
    }
}

/// By literal: whether a cycle of implications leads to it. It peels off those that nothing implies.
fn follows_a_cycle(binaries: &Cnf) -> Vec<bool> {
    let edges = binaries
        .clauses()
        .filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
    let edges = edges.flat_map(|[a, b]| [((!a).code(), b), ((!b).code(), a)]);
    let lits = (0..2 * binaries.var_count()).map(Lit::from_code);
    let implied = Lists::new(lits.len(), edges);
    let mut premises = Vec::from_iter(lits.clone().map(|lit| implied[(!lit).code()].len()));
    let mut sources = Vec::from_iter(lits.filter(|lit| premises[lit.code()] == 0));
    while let Some(source) = sources.pop() {
        for &lit in &implied[source.code()] {
            premises[lit.code()] -= 1;
            sources.extend((premises[lit.code()] == 0).then_some(lit));
        }
    }
    premises.into_iter().map(|count| count > 0).collect()
}

fn max_steps(cnf: &Cnf) -> u64 {
    at_least_linear(REDUCING_STEPS, cnf.literal_count())
}

/// Tries both values of each variable, and keeps what propagation finds either way.
struct Prober {
    propagator: Propagator,
    /// Classes of equal literals, by code. The root is the representative.
    equals: UnionFind,
    /// Variables that must not be replaced.
    pinned: Vec<bool>,
    implied: Vec<Lit>,
    lemmas: Cnf,
    max_steps: u64,
}

impl Prober {
    fn new(sub: &Subproblem, find_equivalences: bool) -> Self {
        let mut pinned = vec![!find_equivalences; sub.vars.len()];
        sub.restrictions
            .iter()
            .flat_map(|other| &other.support)
            .for_each(|var| pinned[var.index()] = true);

        Self {
            propagator: Propagator::new(&sub.cnf),
            equals: UnionFind::new(2 * sub.vars.len()),
            pinned,
            implied: Vec::new(),
            lemmas: Cnf::default(),
            max_steps: max_steps(&sub.cnf),
        }
    }

    fn representative(&mut self, lit: Lit) -> Lit {
        Lit::from_code(self.equals.find(lit.code()))
    }

    fn learn(&mut self, clause: &[Lit]) {
        self.lemmas.add_clause(clause.iter().copied());
        self.propagator.add_clause(clause);
    }

    fn probe(&mut self, var: Var) {
        let (lit, mark) = (var.positive(), self.propagator.trail().len());
        if self.propagator.steps() > self.max_steps
            || self.propagator.value(lit).is_some()
            || self.representative(lit) != lit
        {
            return;
        }
        if !self.propagator.assume(lit) {
            return self.learn(&[!lit]);
        }
        self.propagator.trail()[mark + 1..].clone_into(&mut self.implied);
        self.propagator.backtrack(mark);
        if !self.propagator.assume(!lit) {
            return self.learn(&[lit]);
        }
        let settled = self
            .implied
            .iter()
            .filter_map(|&other| Some((other, self.propagator.value(other)?)));
        let settled: Vec<(Lit, bool)> = settled.collect();
        self.propagator.backtrack(mark);
        for (other, holds_either_way) in settled {
            if holds_either_way {
                self.lemmas.add_clause([lit, other]);
                self.learn(&[other])
            } else {
                self.identify(lit, other)
            }
        }
    }

    fn identify(&mut self, a: Lit, b: Lit) {
        let mut pair = [self.representative(a), self.representative(b)];
        pair.sort_by_key(|lit| (!self.pinned[lit.var().index()], lit.var()));
        let [representative, replaced] = pair;
        if representative != replaced && !self.pinned[replaced.var().index()] {
            // With these clauses a whole class is fixed at once, and x = ¬x is a conflict.
            self.learn(&[!representative, replaced]);
            self.learn(&[representative, !replaced]);
            if representative != !replaced {
                self.equals.link(replaced.code(), representative.code());
                self.equals
                    .link((!replaced).code(), (!representative).code());
            }
        }
    }

    fn rewrite(mut self, sub: &Subproblem) -> Reduced {
        let representatives: Vec<Lit> = Var::first(sub.vars.len())
            .map(|var| self.representative(var.positive()))
            .collect();
        let value = |lit: Lit| self.propagator.value(lit);
        let (mut cnf, mut buffer) = (Cnf::new(sub.vars.len()), Vec::new());
        for clause in sub
            .cnf
            .clauses()
            .filter(|clause| clause.iter().all(|&lit| value(lit) != Some(true)))
        {
            let open = clause.iter().filter(|&&lit| value(lit).is_none());
            buffer.clear();
            buffer.extend(
                open.map(|lit| representatives[lit.var().index()].negated_if(!lit.is_positive())),
            );
            if normalize(&mut buffer) {
                cnf.add_clause(buffer.iter().copied());
            }
        }
        let restricted = |other: &Restriction| {
            let mut other = other.clone();
            other.support.retain(|var| {
                other
                    .fixed
                    .extend(value(var.positive()).map(|value| sub.vars.outer(var.lit(value))));
                value(var.positive()).is_none()
            });
            other
        };
        let restrictions = sub.restrictions.iter().map(restricted).collect();
        let is_replaced = |&(var, lit): &(Var, Lit)| lit.var() != var && value(lit).is_none();
        let equivalences = Var::first(representatives.len())
            .zip(representatives.iter().copied())
            .filter(is_replaced);
        let subsumed = subsumed(&cnf);
        let kept = cnf
            .clauses()
            .zip(&subsumed)
            .filter(|(_, subsumed)| !**subsumed)
            .map(|(clause, _)| clause);
        Reduced {
            rest: sub.derive(kept, restrictions),
            lemmas: sub.vars.outer_cnf(self.lemmas, 0),
            units: self
                .propagator
                .trail()
                .iter()
                .map(|&lit| sub.vars.outer(lit))
                .collect(),
            equivalences: equivalences
                .map(|(var, lit)| (sub.vars[var.index()], sub.vars.outer(lit)))
                .collect(),
        }
    }
}

/// Which clauses contain another. Of equal ones the first stays. The clauses are sorted.
fn subsumed(cnf: &Cnf) -> Vec<bool> {
    let occurrences = cnf.clauses_by_lit();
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
        if subsumed[index] || steps > max_steps(cnf) {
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

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn binary_clauses_lose_every_fixed_and_every_equivalent_variable() {
        let (mut rng, mut found) = (fastrand::Rng::with_seed(1), [0; 3]);
        for round in 0..500 {
            let mut cnf = Cnf::new(7);
            for _ in 0..4 + round % 12 {
                cnf.add_clause([(); 2].map(|()| Lit::from_code(rng.usize(..14))));
            }
            let rows = (0..128).map(|row| Vec::from_iter((0..7).map(|at| row >> at & 1 == 1)));
            let models = rows.filter(|row| cnf.holds_under(row)).collect_vec();
            let reduced = reduce(&Subproblem::of(&cnf.into()), &[], true);
            assert_eq!(reduced.is_none(), models.is_empty());
            let Some(reduced) = reduced else {
                found[0] += 1;
                continue;
            };
            // A variable's values in all models, up to negation.
            let column = |at: usize| {
                models
                    .iter()
                    .map(|it| it[at] != models[0][at])
                    .collect_vec()
            };
            let open = (0..7)
                .map(column)
                .filter(|it| it.contains(&true))
                .collect_vec();
            let replaced = open.len() - open.iter().unique().count();
            assert_eq!(reduced.units.len(), 7 - open.len());
            assert_eq!(reduced.equivalences.len(), replaced);
            found[1] += reduced.units.len();
            found[2] += replaced;
        }
        assert!(found.iter().all(|&count| count > 10), "{found:?}");
    }
}
