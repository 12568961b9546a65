//! Verifies domain consistency from cubes of models, for clauses of any origin.
//!
//! Take an assignment that is closed under propagation, and a probe: an input literal that is not
//! false in it. Domain consistency says that some model agrees with the probe and the assignment's
//! inputs. The proof refutes that there is such a pair with which no cube agrees.

use super::complete::{ASSIGNED, PROBE, close, is, one_probe};
use super::{Proof, ensure, refute};
use crate::cnf::{Cnf, Lit, normalize};

/// The clauses whose models are the pairs. The inputs are the first variables.
pub(in crate::check) fn pairs(cnf: &Cnf, inputs: usize) -> Cnf {
    let mut pairs = Cnf::new(8 * cnf.var_count());
    for lit in (0..2 * cnf.var_count()).map(Lit::from_code) {
        pairs.implies([is(ASSIGNED, lit)], [!is(ASSIGNED, !lit)]);
        pairs.implies([is(PROBE, lit)], [!is(ASSIGNED, !lit)]);
    }
    one_probe((0..2 * inputs).map(Lit::from_code), &mut pairs);
    cnf.clauses()
        .for_each(|clause| close(ASSIGNED, clause, &mut pairs));
    pairs
}

/// The variables that say that a pair has this literal: in its assignment, and as its probe.
pub(in crate::check) fn has(lit: Lit) -> [Lit; 2] {
    [is(ASSIGNED, lit), is(PROBE, lit)]
}

/// The clause that says that a pair disagrees with the cube.
pub(in crate::check) fn disagrees(cube: &[Lit], inputs: usize) -> Vec<Lit> {
    let own = cube.iter().filter(|lit| lit.var().index() < inputs);
    own.flat_map(|&lit| has(!lit)).collect()
}

/// Each of the `cubes` must satisfy every clause.
pub(in crate::check) fn verify(
    cnf: &Cnf,
    inputs: usize,
    cubes: &Cnf,
    lemmas: &Cnf,
    max_steps: u64,
) -> Proof {
    let mut uncovered = pairs(cnf, inputs);
    ensure!(cubes.clause_count() > 0, "there is no cube")?;
    for mut cube in cubes.clauses().map(<[Lit]>::to_vec) {
        let is_consistent = normalize(&mut cube);
        let holds = |clause: &[Lit]| clause.iter().any(|lit| cube.binary_search(lit).is_ok());
        ensure!(
            is_consistent && cnf.clauses().all(holds),
            "a cube is no model"
        )?;
        uncovered.add_clause(disagrees(&cube, inputs));
    }
    refute(&uncovered, lemmas, max_steps)
}
