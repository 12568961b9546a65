//! Chooses the steps of the kernel's symbolic propagation.
//!
//! Most encodings derive literals along a graph without cycles, up from the inputs and back down.
//! There each literal is derived once, after its premises. Otherwise the variables are swept
//! forwards and backwards, and a literal is derived again only if a clause of it has changed.

use itertools::Itertools;

use super::recipe::Structure;
use crate::check::kernel::{Proof, Propagation};
use crate::cnf::{Cnf, Lists, Lit};

pub(super) struct Schedule {
    occurrences: Lists<u32>,
    /// The input literals that a clause can derive.
    pub(super) goals: Vec<Lit>,
    /// The literals of added variables that lead to those, in the order of one round.
    pub(super) round: Vec<Lit>,
    pub(super) is_acyclic: bool,
}

/// When each clause last changed, and when each literal was last derived, in steps from 1.
pub(super) struct Clock {
    now: usize,
    clauses: Vec<usize>,
    lits: Vec<usize>,
}

impl Schedule {
    /// Takes time in the sum of the squares of the clauses' lengths.
    pub(super) fn of(cnf: &Cnf, inputs: usize, structure: &Structure) -> Self {
        let occurrences = cnf.clauses_by_lit();
        let is_input = |lit: &Lit| lit.var().index() < inputs;
        let is_derivable = derivable(cnf, inputs, &occurrences);
        let ways = |lit: Lit| {
            let clauses = occurrences[lit.code()]
                .iter()
                .map(|&at| cnf.clause(at as usize));
            let premises = clauses.map(move |it| {
                it.iter()
                    .filter(move |&&other| other != lit)
                    .map(|&other| !other)
            });
            premises.filter(|premises| premises.clone().all(|it| is_derivable[it.code()]))
        };
        let lits = (0..2 * inputs).map(Lit::from_code);
        let goals = lits.filter(|&lit| ways(lit).next().is_some()).collect_vec();

        // A depth-first search, in which a literal is entered (false) and later left (true).
        let mut states = vec![None; is_derivable.len()];
        let (mut round, mut is_acyclic) = (Vec::new(), true);
        let mut stack = Vec::from_iter(goals.iter().map(|&goal| (goal, false)));
        while let Some((lit, leaves)) = stack.pop() {
            if leaves {
                states[lit.code()] = Some(true);
                round.extend(Some(lit).filter(|lit| !is_input(lit)));
            } else if states[lit.code()].is_none() {
                states[lit.code()] = Some(false);
                stack.push((lit, true));
                for premise in ways(lit).flatten().filter(|it| !is_input(it)) {
                    is_acyclic &= states[premise.code()] != Some(false);
                    stack.extend(states[premise.code()].is_none().then_some((premise, false)));
                }
            }
        }
        if !is_acyclic {
            let sweep = upward(structure).filter(|lit| states[lit.code()].is_some());
            round = sweep.clone().chain(sweep.rev()).collect();
        }
        Self {
            occurrences,
            goals,
            round,
            is_acyclic,
        }
    }

    /// Derives those of `lits` that may have grown, and returns whether any has.
    pub(super) fn run(
        &self,
        lits: &[Lit],
        propagation: &mut Propagation,
        clock: &mut Clock,
    ) -> Proof<bool> {
        let mut has_grown = false;
        for &lit in lits {
            let mut clauses = self.occurrences[lit.code()].iter();
            if clauses.any(|&at| clock.clauses[at as usize] > clock.lits[lit.code()]) {
                clock.now += 1;
                clock.lits[lit.code()] = clock.now;
                if propagation.derive(lit)? {
                    let changed = self.occurrences[(!lit).code()].iter();
                    changed.for_each(|&at| clock.clauses[at as usize] = clock.now);
                    has_grown = true;
                }
            }
        }
        Ok(has_grown)
    }
}

impl Clock {
    pub(super) fn new(cnf: &Cnf) -> Self {
        Self {
            now: 1,
            clauses: vec![1; cnf.clause_count()],
            lits: vec![0; 2 * cnf.var_count()],
        }
    }
}

/// Both literals of each added variable, away from the inputs.
pub(super) fn upward(structure: &Structure) -> impl DoubleEndedIterator<Item = Lit> + Clone {
    structure.lits.iter().flat_map(|&lit| [lit, !lit])
}

/// By code: whether propagation would reach the literal if the inputs had both values at once.
fn derivable(cnf: &Cnf, inputs: usize, occurrences: &Lists<u32>) -> Vec<bool> {
    let mut is_derivable = vec![false; 2 * cnf.var_count()];
    let mut open = Vec::from_iter(cnf.clauses().map(<[Lit]>::len));
    let mut queue = Vec::from_iter((0..2 * inputs).map(Lit::from_code));
    queue.extend(cnf.clauses().filter(|it| it.len() == 1).map(|unit| unit[0]));
    while let Some(lit) = queue.pop() {
        if std::mem::replace(&mut is_derivable[lit.code()], true) {
            continue;
        }
        for &at in &occurrences[(!lit).code()] {
            open[at as usize] -= 1;
            let clause = cnf.clause(at as usize).iter();
            match open[at as usize] {
                0 => queue.extend(clause),
                1 => queue.extend(clause.filter(|&&other| !is_derivable[(!other).code()])),
                _ => {}
            }
        }
    }
    is_derivable
}
