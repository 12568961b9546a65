//! Each family is settled by the technique meant for it, after shuffling, with a proof that checks.

use fastrand::Rng;
use longedge::proof::Format;
use longedge::simplify::{self, Report};
use longedge::solve;

use crate::common::Folder;
use crate::families::*;
use crate::lrat;
use crate::oracle::{self, Clause, problem, satisfies, solve_with_proof};

/// Refutes three shufflings without a solver, with elimination only if asked for.
#[track_caller]
fn refuted(clauses: Vec<Clause>, elimination: bool, evidence: impl Fn(&Report) -> usize) {
    let mut options = solve::Options::default();
    options.simplify.elimination = elimination;
    for seed in 0..3 {
        let clauses = shuffled(clauses.clone(), &mut Rng::with_seed(seed));
        let (solved, proof) = solve_with_proof(&clauses, &options, Format::Lrat);
        assert_eq!(solved.report().verdict, Some(false), "seed {seed}");
        assert!(
            evidence(solved.report()) > 0,
            "seed {seed}: {:?}",
            solved.report()
        );
        assert_eq!(
            lrat::refutes(&clauses, &proof[..]),
            Ok(solved.report().proof_clauses as usize)
        );
    }
}

#[test]
fn gaussian_elimination_refutes_parity() {
    let stars = random_stars(101, &mut Rng::with_seed(1));
    refuted(tseitin(&stars, true), false, |report| {
        report.parity_conclusions
    });
    let matching = stars.iter().flat_map(|star| exactly(1, star)).collect();
    refuted(matching, false, |report| report.parity_conclusions);
}

#[test]
fn parity_is_found_among_and_gates() {
    refuted(parity_miter(100, &mut Rng::with_seed(1)), true, |report| {
        report.parity_conclusions
    });
}

#[test]
fn inequalities_refute_pigeons_in_any_encoding() {
    let two_to_a_hole = pigeons_with(9, 4, |lits, _| at_most(2, lits));
    for clauses in [
        pigeons(9, 8),
        pigeons(10, 5),
        pigeons_with(8, 7, sequential),
        pigeons_with(8, 7, bitwise),
        two_to_a_hole,
    ] {
        refuted(clauses, false, |report| report.cardinality_summed);
    }
}

#[test]
fn equations_refute_the_chessboard_and_partitions() {
    refuted(chessboard(12), false, |report| report.cardinality_summed);
    refuted(partition(8, 3), false, |report| report.cardinality_summed);
}

#[test]
fn bucket_elimination_refutes_pebbling() {
    refuted(pebbling(12), true, |report| report.bdd_eliminated);
}

#[test]
fn a_hard_core_is_found_beside_other_clauses() {
    let rng = &mut Rng::with_seed(2);
    let noise = random_3sat(400, 1000, rng);
    refuted([pigeons(9, 8), noise.clone()].concat(), false, |report| {
        report.cardinality_summed
    });
    refuted(
        [tseitin(&random_stars(50, rng), true), noise].concat(),
        false,
        |report| report.parity_conclusions,
    );
}

#[test]
fn satisfiable_members_get_a_model_without_a_solver() {
    let rng = &mut Rng::with_seed(3);
    for clauses in [
        tseitin(&random_stars(300, rng), false),
        pigeons(20, 20),
        partition(6, 3),
    ] {
        let clauses = shuffled(clauses, rng);
        let simplified =
            simplify::simplify(&problem(&clauses), &simplify::Options::default(), None).unwrap();
        assert_eq!(simplified.verdict(), Some(true));
        assert!(satisfies(
            &simplified.witness().extend(&[]).unwrap(),
            &clauses
        ));
    }
}

#[test]
fn a_formula_without_structure_passes_through_as_it_is() {
    let clauses = random_3sat(500, 2100, &mut Rng::with_seed(4));
    let simplified =
        simplify::simplify(&problem(&clauses), &simplify::Options::default(), None).unwrap();
    assert!(simplified.report().unchanged);
    assert_eq!(oracle::clauses(simplified.problem()), clauses);
}

#[test]
fn diagrams_deeper_than_a_stack_are_proved() {
    // Every cut of the graph is crossed by over a thousand edges.
    let clauses = tseitin(&random_stars(3_000, &mut Rng::with_seed(5)), true);
    let prove = move || {
        let (_, proof) = solve_with_proof(&clauses, &solve::Options::default(), Format::Lrat);
        lrat::refutes(&clauses, &proof[..]).unwrap();
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(prove)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn the_compiler_knows_these_refutations_and_check_proves_them() {
    let rng = &mut Rng::with_seed(6);
    for clauses in [tseitin(&random_stars(200, rng), true), pigeons(15, 14)] {
        let folder = Folder::new();
        folder.write("in.cnf", oracle::dimacs(&shuffled(clauses, rng)));
        assert_eq!(
            folder
                .run(&["count", "in.cnf", "--max-nodes", "100000"], "")
                .expect(0),
            "0\n"
        );
        folder.write(
            "false.cnf",
            folder
                .run(&["encode", "in.cnf", "--max-nodes", "100000"], "")
                .expect(0),
        );
        assert!(folder.read("false.cnf").ends_with(" 2\n1 0\n-1 0\n"));
        folder.run(&["check", "in.cnf", "false.cnf"], "").expect(0);
    }
    let folder = Folder::new();
    folder.write("in.cnf", oracle::dimacs(&pigeons(4, 4)));
    folder.write("false.cnf", "p cnf 16 2\n1 0\n-1 0\n");
    folder.run(&["check", "in.cnf", "false.cnf"], "").expect(3);
}
