//! The test for propagation completeness, as clauses.
//!
//! Clauses are complete exactly if no literal fails under an assignment that is closed under
//! propagation (Babka et al., 2013). A model of the test is such an assignment, a probe, and
//! literals derived from the two that falsify a clause of three or more. The clauses say that each
//! derived literal has a support. That supports form no cycle is left to [`Theory`](super::theory).
//!
//! Invariant: variables are numbered as in the checker's own copy of the test, which
//! `docs/certificates.md` describes, so that what the solver learns is a proof there.

use crate::cnf::{Cnf, Lists, Lit, Var};

/// Up to this length, "all other literals of the clause" is spelt out. Longer clauses get gates.
const MAX_DIRECT: usize = 6;

/// The test's variables for each literal of the block.
#[derive(Clone, Copy)]
pub(super) enum Rail {
    /// It is in the closed assignment.
    Assigned,
    /// It is derived from the probe, and not assigned.
    Derived,
    /// It is assigned or derived.
    Holds,
    Probe,
}

impl Rail {
    #[inline]
    pub(super) fn of(self, lit: Lit) -> Lit {
        Var::from_index(4 * lit.code() + self as usize).positive()
    }
}

/// A way to derive a literal.
#[derive(Clone, Copy)]
pub(super) enum Support {
    /// From this literal, by a binary clause.
    Binary(Lit),
    /// By a longer clause, with the test's literal that says so.
    Long(u32, Lit),
}

pub(super) struct Test {
    pub(super) lit_count: usize,
    /// For each clause of three or more literals, their negations.
    pub(super) bodies: Cnf,
    /// For each such clause, "it is the conflict". "It derives its literal i" comes i + 1 later.
    pub(super) conflicts: Vec<Lit>,
    /// By literal.
    pub(super) supports: Lists<Support>,
}

impl Test {
    pub(super) fn new(block: &Cnf) -> (Self, Cnf) {
        use Rail::*;
        let lit_count = 2 * block.var_count();
        let lits = || (0..lit_count).map(Lit::from_code);
        let mut cnf = Cnf::new(4 * lit_count);
        for lit in lits() {
            let [assigned, derived, holds] = [Assigned, Derived, Holds].map(|rail| rail.of(lit));
            cnf.implies([assigned], [holds]);
            cnf.implies([derived], [holds]);
            cnf.implies([assigned], [!derived]);
            cnf.implies([holds], [assigned, derived]);
            cnf.implies([Probe.of(lit)], [derived]);
            if lit.is_positive() {
                cnf.implies([holds], [!Holds.of(!lit)]);
            }
        }
        add_exactly_one(lits().map(|lit| Probe.of(lit)).collect(), &mut cnf);

        let (mut bodies, mut conflicts, mut supports) = (Cnf::default(), Vec::new(), Vec::new());
        for clause in block.clauses() {
            add_closure(Assigned, clause, &mut cnf);
            if clause.len() <= 2 {
                // Binary clauses can always be propagated before any other.
                add_closure(Holds, clause, &mut cnf);
                if let [a, b] = *clause {
                    supports.push((a.code(), Support::Binary(!b)));
                    supports.push((b.code(), Support::Binary(!a)));
                }
                continue;
            }
            let conflict = cnf.fresh();
            let derives = Vec::from_iter(clause.iter().map(|_| cnf.fresh()));
            let others = all_but_each(Holds, clause, &mut cnf);
            for ((&lit, derives), others) in clause.iter().zip(derives).zip(others) {
                cnf.implies([conflict], [Holds.of(!lit)]);
                for conclusion in others.into_iter().chain([Derived.of(lit)]) {
                    cnf.implies([derives], [conclusion]);
                }
                supports.push((lit.code(), Support::Long(conflicts.len() as u32, derives)));
            }
            bodies.add_clause(clause.iter().map(|&lit| !lit));
            conflicts.push(conflict);
        }

        let supports = Lists::new(lit_count, supports.iter().copied());
        for lit in lits() {
            let ways = supports[lit.code()].iter().map(|support| match *support {
                Support::Binary(from) => Derived.of(from),
                Support::Long(_, derives) => derives,
            });
            cnf.implies([Derived.of(lit)], ways.chain([Probe.of(lit)]));
        }
        let test = Self {
            lit_count,
            bodies,
            conflicts,
            supports,
        };
        (test, cnf)
    }

    #[inline]
    pub(super) fn derives(&self, clause: usize, at: usize) -> Lit {
        Var::from_index(self.conflicts[clause].var().index() + 1 + at).positive()
    }

    /// The literals that a support needs, among which may be the negation of what it derives.
    #[inline]
    pub(super) fn premises<'a>(&'a self, support: &'a Support) -> &'a [Lit] {
        match support {
            Support::Binary(from) => std::slice::from_ref(from),
            Support::Long(clause, _) => self.bodies.clause(*clause as usize),
        }
    }
}

/// Joins the literals in pairs, level by level, so that propagation skips those that are false.
fn add_exactly_one(mut lits: Vec<Lit>, cnf: &mut Cnf) {
    while lits.len() > 1 {
        let join = |pair: &[Lit]| {
            let &[left, right] = pair else { return pair[0] };
            let either = cnf.fresh();
            cnf.implies([left], [!right]);
            cnf.implies([left], [either]);
            cnf.implies([right], [either]);
            cnf.implies([either], [left, right]);
            either
        };
        lits = lits.chunks(2).map(join).collect();
    }
    cnf.add_clause(lits);
}

/// States that a rail is closed under propagation by a clause.
pub(super) fn add_closure(rail: Rail, clause: &[Lit], cnf: &mut Cnf) {
    if let [a, b] = *clause {
        cnf.implies([rail.of(!a)], [rail.of(b)]);
        return cnf.implies([rail.of(!b)], [rail.of(a)]);
    }
    for (&lit, others) in clause.iter().zip(all_but_each(rail, clause, cnf)) {
        cnf.implies(others, [rail.of(lit)]);
    }
}

/// For each literal of a clause, a conjunction that says that a rail falsifies all the others.
fn all_but_each(rail: Rail, clause: &[Lit], cnf: &mut Cnf) -> Vec<Vec<Lit>> {
    let mut lits = Vec::from_iter(clause.iter().map(|&lit| rail.of(!lit)));
    let (mut others, mut width) = (vec![Vec::new(); clause.len()], 1);
    loop {
        // A literal needs its siblings, and those of each gate above it.
        let group = if lits.len() <= MAX_DIRECT {
            MAX_DIRECT
        } else {
            4
        };
        for (at, others) in others.iter_mut().enumerate() {
            let own = at / width;
            let siblings = own / group * group..lits.len().min((own / group + 1) * group);
            others.extend(
                siblings
                    .filter(|&other| other != own)
                    .map(|other| lits[other]),
            );
        }
        if lits.len() <= MAX_DIRECT {
            return others;
        }
        let conjoin = |members: &[Lit]| {
            let gate = cnf.fresh();
            members.iter().for_each(|&lit| cnf.implies([gate], [lit]));
            cnf.implies(members.iter().copied(), [gate]);
            gate
        };
        (lits, width) = (lits.chunks(group).map(conjoin).collect(), width * group);
    }
}
