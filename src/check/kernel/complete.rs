//! Verifies that clauses are propagation complete, by a refutation of the test that it builds.
//!
//! If they are not, some literal fails under an assignment α that is closed under propagation
//! (Babka et al., 2013): assume the negation of a missed literal, keep deciding, and take the last
//! decision before the conflict. Propagate that *probe* with the binary clauses first. As no literal
//! fails outright, the first conflict is then in a longer clause, and what was derived before is
//! consistent and closed under the binary clauses. If one literal lies on all paths from the probe
//! to the conflict, it fails too, so take the last such literal as the probe. All this is a model
//! of the test in which no derived literal rests on itself. The proof shows that there is none.

use std::collections::VecDeque;

use itertools::izip;

use super::{Proof, Rup, are_among, ensure};
use crate::certificate::{CompleteProof, Lemma, Section};
use crate::cnf::{Cnf, Lit, Var};

// The test's variables for each literal: it is in α, derived, one of the two, or the probe.
pub(super) const ASSIGNED: usize = 0;
pub(super) const DERIVED: usize = 1;
const HOLDS: usize = 2;
pub(super) const PROBE: usize = 3;

pub(super) fn is(rail: usize, lit: Lit) -> Lit {
    Var::from_index(4 * lit.code() + rail).positive()
}

pub(super) struct Test<'a> {
    block: &'a Cnf,
    /// By literal code: each clause that has it, with a literal that holds if that derives it.
    supports: Vec<Vec<(usize, Lit)>>,
    /// Each clause of three or more, with the literal that holds if it is the conflict.
    pub(super) conflicts: Vec<(usize, Lit)>,
}

pub(super) fn verify(block: &Cnf, proof: &CompleteProof, steps_left: &mut u64) -> Proof {
    let lits = (0..2 * block.var_count()).map(Lit::from_code);
    let is_binary = block.clauses().all(|clause| clause.len() <= 2);
    // No literal on a trail without a conflict can fail. With only binary clauses, a conflict is
    // the last literal's fault alone, so many are tried on one trail.
    let (mut plain, mut open) = (Rup::of(block), Vec::from_iter(lits.clone()));
    let (mark, mut is_safe) = (plain.trail.len(), vec![false; lits.len()]);
    ensure!(!plain.implies(&[]), "it has no model")?;
    open.retain(|&lit| !plain.holds(lit) && !plain.holds(!lit));
    open.sort_by_key(|lit| !lit.is_positive());
    while !open.is_empty() {
        for &lit in &open {
            let start = plain.trail.len();
            if !is_safe[lit.code()] && !plain.holds(!lit) {
                ensure!(!plain.conflicts([lit]), "one of its literals fails")?;
                plain.trail[start..]
                    .iter()
                    .for_each(|l| is_safe[l.code()] = true);
                plain.backtrack(if is_binary { plain.trail.len() } else { mark });
            }
            plain.steps += 1;
            plain.pay(steps_left)?;
        }
        plain.backtrack(mark);
        open.retain(|lit| !is_safe[lit.code()]);
    }
    if is_binary {
        return Ok(());
    }
    let (test, mut known) = Test::new(block);
    let has_sections = proof.sections.len() >= test.conflicts.len();
    ensure!(has_sections, "a conflict has no section")?;
    for (&(conflict, scope), Section { probes, lemmas }) in izip!(&test.conflicts, &proof.sections)
    {
        let is_known = are_among(lemmas.iter().flat_map(|it| &it.clause), known.var_count());
        ensure!(is_known, "a lemma has an unknown variable")?;
        let is_scoped = |lemma: &&Lemma| lemma.clause.contains(&!scope);
        let (scoped, general): (Vec<_>, _) = lemmas.iter().partition(is_scoped);
        test.learn(&general, &mut known, steps_left)?;
        let rule_out = |known: &mut Rup| {
            test.learn(&scoped, known, steps_left)?;
            ensure!(known.implies(&[]), "a conflict is not ruled out")
        };
        let in_scope = |known: &mut Rup| {
            let is_probe = test.probes(conflict, probes, known)?;
            let others = lits.clone().filter(|lit| !is_probe[lit.code()]);
            let facts = Vec::from_iter(others.map(|lit| !is(PROBE, lit)));
            known.assuming(&facts, rule_out).unwrap_or(Ok(()))
        };
        known.assuming(&[scope], in_scope).unwrap_or(Ok(()))?;
        known.pay(steps_left)?;
    }
    Ok(())
}

impl<'a> Test<'a> {
    pub(super) fn new(block: &'a Cnf) -> (Self, Rup) {
        let lits = (0..2 * block.var_count()).map(Lit::from_code);
        let mut cnf = Cnf::new(4 * lits.len());
        for lit in lits.clone() {
            cnf.implies([is(ASSIGNED, lit)], [is(HOLDS, lit)]);
            cnf.implies([is(DERIVED, lit)], [is(HOLDS, lit)]);
            cnf.implies([is(ASSIGNED, lit)], [!is(DERIVED, lit)]);
            cnf.implies([is(HOLDS, lit)], [is(ASSIGNED, lit), is(DERIVED, lit)]);
            cnf.implies([is(HOLDS, lit)], [!is(HOLDS, !lit)]);
            cnf.implies([is(PROBE, lit)], [is(DERIVED, lit)]);
        }
        one_probe(lits.clone(), &mut cnf);

        let (mut supports, mut conflicts) = (vec![Vec::new(); lits.len()], Vec::new());
        for (index, clause) in block.clauses().enumerate() {
            close(ASSIGNED, clause, &mut cnf);
            if clause.len() <= 2 {
                close(HOLDS, clause, &mut cnf);
            }
            if let [a, b] = *clause {
                supports[a.code()].push((index, is(DERIVED, !b)));
                supports[b.code()].push((index, is(DERIVED, !a)));
            } else if clause.len() > 2 {
                let conflict = cnf.fresh();
                let derives = Vec::from_iter(clause.iter().map(|_| cnf.fresh()));
                let others = all_but_each(HOLDS, clause, &mut cnf);
                for (&lit, derives, others) in izip!(clause, derives, others) {
                    cnf.implies([conflict], [is(HOLDS, !lit)]);
                    for other in others.into_iter().chain([is(DERIVED, lit)]) {
                        cnf.implies([derives], [other]);
                    }
                    supports[lit.code()].push((index, derives));
                }
                conflicts.push((index, conflict));
            }
        }
        for lit in lits {
            let ways = supports[lit.code()].iter().map(|&(_, derives)| derives);
            cnf.implies([is(DERIVED, lit)], ways.chain([is(PROBE, lit)]));
        }
        let this = Self {
            block,
            supports,
            conflicts,
        };
        (this, Rup::of(&cnf))
    }

    /// The premises of each support of `lit` that is not ruled out.
    fn ways(
        &self,
        lit: Lit,
        known: &Rup,
    ) -> impl Iterator<Item = impl Iterator<Item = Lit> + Clone> {
        let open = self.supports[lit.code()]
            .iter()
            .filter(|&&(_, derives)| !known.holds(!derives));
        open.map(move |&(clause, _)| {
            self.block
                .clause(clause)
                .iter()
                .filter(move |&&other| other != lit)
                .map(|&other| !other)
        })
    }

    /// Verifies that all paths from any other literal to the conflict meet one and the same probe or
    /// literal of the conflict first. As α is closed, the conflict has two derived literals, so the
    /// last literal on all paths to it is listed.
    pub(super) fn probes(&self, conflict: usize, listed: &[Lit], known: &Rup) -> Proof<Vec<bool>> {
        let mut floods = vec![None; self.supports.len()];
        let ends = self.block.clause(conflict).iter().map(|&lit| !lit);
        let is_derivable =
            |lit: &Lit| lit.code() < self.supports.len() && !known.holds(!is(DERIVED, *lit));
        let mut queue =
            VecDeque::from_iter(ends.chain(listed.iter().copied()).filter(is_derivable));
        queue
            .iter()
            .for_each(|&probe| floods[probe.code()] = Some(probe));
        let mut is_probe = vec![false; floods.len()];
        listed
            .iter()
            .filter(|lit| is_derivable(lit))
            .for_each(|lit| is_probe[lit.code()] = true);
        while let Some(lit) = queue.pop_front() {
            for from in self
                .ways(lit, known)
                .flatten()
                .filter(|from| is_derivable(from) && !is_probe[from.code()])
            {
                let flood = floods[lit.code()];
                match std::mem::replace(&mut floods[from.code()], flood) {
                    None => queue.push_back(from),
                    other => ensure!(other == flood, "a conflict lacks a probe")?,
                }
            }
        }
        Ok(is_probe)
    }

    pub(super) fn learn(&self, lemmas: &[&Lemma], known: &mut Rup, steps_left: &mut u64) -> Proof {
        for lemma in lemmas {
            let negation = Vec::from_iter(lemma.clause.iter().map(|&lit| !lit));
            let goal = negation
                .first()
                .map(|lit| Lit::from_code(lit.var().index() / 4));
            let goal =
                goal.filter(|goal| lemma.is_loop_formula && goal.code() < self.supports.len());
            let follows = known.assuming(&negation, |known| {
                goal.is_some_and(|goal| self.is_unfounded(goal, known))
            });
            ensure!(follows != Some(false), "a lemma does not follow")?;
            known.add(&lemma.clause);
            known.pay(steps_left)?;
        }
        Ok(())
    }

    /// Whether `goal` is derived, although the literals that lead to it can only rest on each other.
    /// A derived literal is the probe, or has a premise that was derived before it and no premise
    /// that is neither that nor assigned.
    fn is_unfounded(&self, goal: Lit, known: &mut Rup) -> bool {
        let (mut unfounded, mut next) = (vec![goal], 0);
        let mut is_in = rustc_hash::FxHashSet::from_iter([goal]);
        let may_be = |rail: usize, lit: Lit| !known.holds(!is(rail, lit));
        while let Some(&lit) = unfounded.get(next) {
            next += 1;
            unfounded.extend(
                self.ways(lit, known)
                    .flatten()
                    .filter(|&from| may_be(DERIVED, from) && is_in.insert(from)),
            );
        }
        let mut steps = 0;
        while let Some(before) = Some(unfounded.len()).filter(|_| is_in.contains(&goal)) {
            unfounded.reverse();
            unfounded.retain(|&lit| {
                steps += self.supports[lit.code()].len() as u64;
                let is_founded = |from: Lit| may_be(DERIVED, from) && !is_in.contains(&from);
                let is_possible = |from: Lit| is_founded(from) || may_be(ASSIGNED, from);
                let mut ways = self.ways(lit, known);
                let has_source = may_be(PROBE, lit)
                    || ways.any(|mut from| from.clone().any(is_founded) && from.all(is_possible));
                drop(ways);
                !(has_source && is_in.remove(&lit))
            });
            if unfounded.len() == before {
                break;
            }
        }
        known.steps += steps;
        known.holds(is(DERIVED, goal)) && is_in.contains(&goal)
    }
}

/// States that exactly one of the literals is the probe.
fn one_probe(lits: impl Iterator<Item = Lit>, cnf: &mut Cnf) {
    let mut probes = Vec::from_iter(lits.map(|lit| is(PROBE, lit)));
    while probes.len() > 1 {
        let join = |pair: &[Lit]| {
            let &[left, right] = pair else { return pair[0] };
            cnf.add_clause([!left, !right]);
            !and(&[!left, !right], cnf)
        };
        probes = probes.chunks(2).map(join).collect();
    }
    cnf.add_clause(probes);
}

/// States that a rail is closed under propagation by the clause.
fn close(rail: usize, clause: &[Lit], cnf: &mut Cnf) {
    for (&lit, others) in clause.iter().zip(all_but_each(rail, clause, cnf)) {
        cnf.implies(others, [is(rail, lit)]);
    }
}

/// The conjunction of the members, as a new literal with their sign.
fn and(members: &[Lit], cnf: &mut Cnf) -> Lit {
    let gate = cnf.fresh().negated_if(!members[0].is_positive());
    members
        .iter()
        .for_each(|&member| cnf.implies([gate], [member]));
    cnf.implies(members.iter().copied(), [gate]);
    gate
}

/// For each literal of a clause, a conjunction that says that a rail falsifies all the others. Past
/// six, they are joined in fours, and a literal needs its siblings and those of each gate above it.
fn all_but_each(rail: usize, clause: &[Lit], cnf: &mut Cnf) -> Vec<Vec<Lit>> {
    let mut lits = Vec::from_iter(clause.iter().map(|&lit| is(rail, !lit)));
    let (mut others, mut width) = (vec![Vec::new(); clause.len()], 1);
    loop {
        let group = if lits.len() <= 6 { 6 } else { 4 };
        for (at, others) in others.iter_mut().enumerate() {
            let (own, first) = (at / width, at / width / group * group);
            let siblings = (first..lits.len()).take(group).filter(|&at| at != own);
            others.extend(siblings.map(|at| lits[at]));
        }
        if lits.len() <= 6 {
            return others;
        }
        lits = lits.chunks(4).map(|members| and(members, cnf)).collect();
        width *= 4;
    }
}
