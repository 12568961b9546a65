//! The rules for blocks against brute force, on sound proofs and on forged ones.

#[allow(dead_code, reason = "the integration tests use the rest")]
#[path = "../../../tests/pipeline/oracle.rs"]
mod oracle;

use fastrand::Rng;
use itertools::Itertools;

use super::complete::{PROBE, Test, is};
use super::table::{FALSE, Ref, TRUE, Table};
use super::{Models, Propagation};
use super::{Proof, Rejection, Rup, complete, dnnf};
use crate::budget::Budget;
use crate::certificate::{DnnfProof, Lemma, Lines};
use crate::cnf::{Cnf, Lit, Var};
use crate::dnnf::Decomposition;
use crate::dnnf::tuning::STYLES;
use crate::implied::{Completeness, Completion, decide};
use crate::problem::Subproblem;
use oracle::{ALL, Clauses, guarantees, numbers, random_clauses, table_of};

/// Sorted and without repeated literals, as the kernel has them.
fn cnf_of(clauses: &Clauses, vars: usize) -> Cnf {
    let mut cnf = Cnf::new(vars);
    for clause in clauses {
        let lits = clause.iter().filter_map(|&lit| Lit::from_dimacs(lit));
        cnf.add_clause(lits.sorted().dedup());
    }
    cnf
}

/// It has no unit clause, which would be a block by itself.
fn random_block(rng: &mut Rng, vars: usize) -> Subproblem {
    let count = rng.usize(3..=2 * vars);
    let mut clauses = random_clauses(rng, vars, count, 2..=4);
    clauses.retain(|clause| !clause.iter().all_equal());
    Subproblem::of(&cnf_of(&clauses, vars).into())
}

fn is_complete(cnf: &Cnf) -> bool {
    let (clauses, vars) = (numbers(cnf), cnf.var_count());
    guarantees(&clauses, vars, &table_of(&clauses, vars)) == ALL
}

/// One change to the clauses, to the lines, or to both alike.
fn damage(clauses: &mut Clauses, lines: &mut Vec<Vec<i32>>, vars: usize, rng: &mut Rng) {
    let [a, b] = [(); 2].map(|()| rng.i32(1..=vars as i32) * [1, -1][rng.usize(..2)]);
    let (at, line) = (
        rng.usize(..clauses.len().max(1)),
        rng.usize(..lines.len().max(1)),
    );
    match rng.usize(..12) {
        0 => clauses.push(vec![a, b]),
        1..=5 if clauses.get(at).is_none_or(Vec::is_empty) => {}
        1 => drop(clauses.remove(at)),
        2 => clauses[at] = rng.choice(&*clauses).unwrap().clone(),
        3 => clauses[at].push(a),
        4 => drop(clauses[at].pop()),
        5 => *rng.choice(&mut clauses[at]).unwrap() *= -1,
        6 => {
            let numbers = clauses.iter_mut().chain(lines.iter_mut().skip(1)).flatten();
            let named = numbers.filter(|number| number.abs() == a.abs());
            named.for_each(|number| *number = b * number.signum());
        }
        _ if lines.get(line).is_none_or(Vec::is_empty) => {}
        7 => drop(lines.remove(line)),
        8 => {
            let number = rng.choice(&mut lines[line]).unwrap();
            *number = [0, -*number, *number + 1, a][rng.usize(..4)];
        }
        9 => {
            let other = rng.usize(..lines.len());
            lines.swap(line, other);
        }
        // A list gains or loses a member, and so does each clause that has the list.
        kind => {
            let members = lines[line].clone();
            let has_all = |list: &&mut Vec<i32>| members.iter().all(|lit| list.contains(lit));
            for list in clauses.iter_mut().filter(has_all).chain([&mut lines[line]]) {
                match kind {
                    10 => list.push(a),
                    _ => list.retain(|lit| Some(lit) != members.last()),
                }
            }
        }
    }
}

fn parsed<T: Lines>(lines: &[Vec<i32>]) -> Proof<T> {
    T::from_lines(lines).ok_or(Rejection::Wrong("malformed".to_owned()))
}

/// The number of clauses before the rules, if the lines are a proof.
fn verify_dnnf(block: &Cnf, inputs: usize, lines: &[Vec<i32>]) -> Proof<usize> {
    let proof: DnnfProof = parsed(lines)?;
    dnnf::verify(block, inputs, &proof, &mut { u64::MAX }).map(|()| proof.clause_count)
}

#[test]
fn a_decision_dnnf_passes_only_with_all_guarantees() {
    let (mut rng, mut broken, mut groups, mut dead) = (Rng::with_seed(1), 0, 0, 0);
    for round in 0..600 {
        // Only the larger ones have groups and dead nodes, and brute force is slow on those.
        let is_small = round % 3 > 0;
        let block = random_block(&mut rng, if is_small { 5 } else { 12 }).cnf;
        let (inputs, mut budget) = (block.var_count(), Budget::default());
        let (order, style) = (Decomposition::of(&block, &budget), round % STYLES.len());
        let graph = crate::dnnf::compile(&block, &order, style, usize::MAX, &mut budget);
        let Some(rules) = graph.unwrap().rules(&block) else {
            continue;
        };
        let (vars, sound) = (rules.cnf.var_count(), rules.proof.to_lines());
        assert_eq!(parsed::<DnnfProof>(&sound).unwrap(), rules.proof);
        groups += usize::from(!rules.proof.groups.is_empty());
        dead += usize::from(rules.proof.nodes.iter().any(|node| node.term.is_none()));
        for changes in (0..30).map(|attempt| attempt.min(1 + attempt % 2)) {
            let (mut clauses, mut lines) = (numbers(&rules.cnf), sound.clone());
            (0..changes).for_each(|_| damage(&mut clauses, &mut lines, vars, &mut rng));
            let cnf = cnf_of(&clauses, vars);
            let verified = verify_dnnf(&cnf, inputs, &lines);
            assert!(
                changes > 0 || verified.is_ok(),
                "{verified:?}\n{clauses:?}\n{lines:?}"
            );
            let clauses = numbers(&cnf);
            let is_right = |source: Clauses| {
                let table = table_of(&source, inputs);
                match is_small {
                    true => guarantees(&clauses, vars, &table) == ALL,
                    false => oracle::models_and_count(&clauses, vars, &table) == (true, true),
                }
            };
            match verified {
                Ok(_) if !is_small && round % 30 > 0 => {}
                Ok(count) => assert!(
                    is_right(clauses[..count].to_vec()),
                    "{clauses:?}\n{lines:?}"
                ),
                Err(_) => broken += usize::from(is_small && !is_right(numbers(&block))),
            }
        }
    }
    assert!(
        broken > 2000 && groups > 20 && dead > 0,
        "{broken} {groups} {dead}"
    );
}

/// Each breaks a guarantee, and only the rule that is named stands in its way.
#[test]
fn forged_decision_dnnfs_are_rejected() {
    let forgeries = [
        ("lacks a child", "1 2", "3, 1, -1, 2, -2", "0 1, 3,,,,,,"),
        (
            "live edge has a conflict",
            "1 2, 1 -2",
            "3, -4 3, -5 3, -3 4 5, -5 1, 1, -1 5, 2 5, -2 5",
            "1 2, 3 1, 1 3, 4, 5,, 5,,,, 5",
        ),
        (
            "used twice",
            "1 2",
            "3, -4 3, -3 4, -4 -1, -4 2, -4 1, 1 4, -1 4, 2 4, -2 4",
            "1 1, 3 1, 1 3, 4, 4, 4, 4,,, 4, 4",
        ),
        (
            "group is not used",
            "1 2",
            "3, -4 3, -5 3, -3 4 5, -4 -1, -4 2, -5 1, 1 4, -1 5, 2 5, -2 4 5, -6 4 5",
            "1 1, 3 1, 1 3, 4, 5, 4, 5,,, 4, 5, 6 4 5",
        ),
        (
            "not dead just if",
            "1 2 3",
            "4, -4 1, -5 -2, -5 3, -6 2, 1, -1 4, 2 5 4, -2 6 4, 3 6 4, -3 5 6 4",
            "2 1, 4 1, 1 4, 0 2, 4, 2 0, 5, 6,, 4,, 5, 6, 4,, 5, 6 4",
        ),
        (
            "two meanings",
            "1 2 3, -1 2 -3",
            "4, -5 4, -6 4, -4 5 6, -5 -1, -6 1, -5 7, -6 7, -7 5 6, -8 7, -9 7, -7 8 9, -8 -2, \
             -8 3, -9 2, 1 5, -1 6, 2 8, -2 9, 3 9, -3 8 9",
            "2 2, 4 1, 1 4, 5 2, 6 2, 2 7, 8, 9, 5, 6,, 8, 9,,, 8, 9",
        ),
        (
            "term of one of its edges",
            "2 3, 1 4, -1 4, 2 4",
            "5, -6 5, -7 5, -5 6 7, -6 -1, -7 1, -7 6, -8 6, -9 6, -6 8 9, -8 -2, -9 2, 1 6, \
             -1 7, 2 8, -2 9, 3 9, -3 8 9, 4, -4 6 7",
            "2 4, 5 1, 1 5, 6 2, 7 2, 2 6, 8, 9, 6, 7,, 8, 9,,, 8, 9,, 6 7,",
        ),
    ];
    let parse = |text: &str| -> Clauses {
        let numbers = |list: &str| list.split_whitespace().flat_map(str::parse).collect();
        text.split(',').map(numbers).collect()
    };
    for (rule, source, rules, lines) in forgeries {
        let (source, clauses) = (parse(source), parse(&format!("{source}, {rules}")));
        let (inputs, block) = (cnf_of(&source, 0).var_count(), cnf_of(&clauses, 0));
        let truth = guarantees(&clauses, block.var_count(), &table_of(&source, inputs));
        assert_ne!(truth, ALL, "{rule}");
        let verified = verify_dnnf(&block, inputs, &parse(lines));
        assert!(
            format!("{verified:?}").contains(rule),
            "{rule}: {verified:?}"
        );
    }
}

#[test]
fn only_complete_clauses_pass_the_test() {
    let (mut rng, mut broken, mut kinds) = (Rng::with_seed(2), 0, [0; 3]);
    for round in 0..500 {
        let vars = [5, 6, 10][round % 3];
        let mut completion = Completion::new(&random_block(&mut rng, vars), true);
        completion
            .run(usize::MAX / 4, &mut Budget::default())
            .unwrap();
        for part in completion
            .finished
            .iter()
            .filter(|part| part.clauses.factor_count() > 1)
        {
            let (block, vars) = (&part.clauses.cnf, part.clauses.vars.len());
            complete::verify(block, &part.proof, &mut { u64::MAX }).unwrap();
            let sound = part.proof.to_lines();
            sound.iter().for_each(|line| kinds[line[0] as usize] += 1);
            for _ in (0..60).filter(|_| vars <= 6) {
                let (mut clauses, mut lines) = (numbers(block), sound.clone());
                (0..rng.usize(1..3)).for_each(|_| damage(&mut clauses, &mut lines, vars, &mut rng));
                let cnf = cnf_of(&clauses, vars);
                if !is_complete(&cnf) {
                    broken += 1;
                    let verified = parsed(&lines)
                        .and_then(|proof| complete::verify(&cnf, &proof, &mut { u64::MAX }));
                    assert!(verified.is_err(), "{clauses:?}\n{lines:?}");
                }
            }
        }
    }
    assert!(
        broken > 2000 && kinds.iter().all(|&count| count > 0),
        "{broken} {kinds:?}"
    );
}

/// Keeps whatever probes and lemmas the rules accept. Returns whether that rules the conflict out.
fn forge(test: &Test, conflict: usize, lits: &[Lit], known: &mut Rup, rng: &mut Rng) -> bool {
    let mut listed = lits.to_vec();
    rng.shuffle(&mut listed);
    for at in (0..listed.len()).rev() {
        let dropped = listed.remove(at);
        if test.probes(conflict, &listed, known).is_err() {
            listed.push(dropped);
        }
    }
    let is_probe = test.probes(conflict, &listed, known).unwrap();
    let others = lits.iter().filter(|lit| !is_probe[lit.code()]);
    others.for_each(|&lit| _ = known.add(&[!is(PROBE, lit)]));
    for _ in 0..1000 {
        let mut any = |rail| is(rail, *rng.choice(lits).unwrap());
        let lemma = [
            !any(complete::DERIVED),
            !any(PROBE),
            any(complete::ASSIGNED),
        ];
        let lemma = Lemma {
            is_loop_formula: true,
            clause: lemma[..rng.usize(1..=3)].to_vec(),
        };
        _ = test.learn(&[&lemma], known, &mut { u64::MAX });
    }
    known.implies(&[])
}

#[test]
fn a_forger_rules_out_all_conflicts_only_of_complete_clauses() {
    let (mut rng, mut outcomes) = (Rng::with_seed(3), [0; 2]);
    for _ in 0..1500 {
        let block = random_block(&mut rng, 6).cnf;
        let lits = Vec::from_iter((0..2 * block.var_count()).map(Lit::from_code));
        let mut plain = Rup::of(&block);
        if lits.iter().any(|&lit| plain.implies(&[lit])) {
            continue;
        }
        let (test, mut known) = Test::new(&block);
        let is_forged = test.conflicts.iter().all(|&(conflict, scope)| {
            let forge = |known: &mut Rup| forge(&test, conflict, &lits, known, &mut rng);
            known.assuming(&[scope], forge) != Some(false)
        });
        let holds = is_complete(&block);
        assert!(holds || !is_forged, "{:?}", numbers(&block));
        let decided = decide(&block, &mut Budget::default()).unwrap();
        assert_eq!(matches!(decided, Completeness::Proved(_)), holds);
        outcomes[usize::from(holds)] += usize::from(holds == is_forged);
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

/// Any steps in any order. Many are refused, which is no fault.
fn random_models<'a>(cnf: &'a Cnf, order: &[Var], rng: &mut Rng) -> Proof<Models<'a>> {
    let mut models = Models::new(cnf, INPUTS, order, u64::MAX)?;
    let added = Var::first(cnf.var_count()).skip(INPUTS);
    let mut lits = Vec::from_iter(added.map(|var| var.lit(rng.bool())));
    rng.shuffle(&mut lits);
    while !lits.is_empty() {
        for _ in 0..rng.usize(..3) {
            models.derive(rng.choice(&lits).unwrap().negated_if(rng.bool()))?;
        }
        let group = lits.split_off(rng.usize(..lits.len()));
        match rng.bool() {
            true => models = models.choose(&group, rng.usize(..4) > 0)?,
            false => group.iter().try_for_each(|&lit| models.substitute(lit))?,
        }
    }
    _ = models.add(&Vec::from_iter((0..cnf.var_count()).map(|_| rng.bool())));
    Ok(models)
}

/// Whether any steps in any order leave no suspect.
fn is_acquitted(models: Models, literals: bool, rng: &mut Rng) -> Proof<bool> {
    let lits = Vec::from_iter((0..2 * models.symbolic.cnf.var_count()).map(Lit::from_code));
    let mut propagation = Propagation::new(models, literals)?;
    for _ in 0..3 {
        let some = |lits: &[Lit], rng: &mut Rng| {
            Vec::from_iter(lits.iter().copied().filter(|_| rng.usize(..10) > 0))
        };
        let any_set = |propagation: &mut Propagation, rng: &mut Rng| {
            let rail = propagation.0.table.variable(rng.u32(..2 * INPUTS as u32))?;
            let other = propagation.0.get(*rng.choice(&lits).unwrap());
            Ok::<Ref, Rejection>(
                [TRUE, rail, other][rng.usize(..3)] ^ Ref::from(rng.usize(..3) == 0),
            )
        };
        let care = any_set(&mut propagation, rng)?;
        propagation.start(&some(&lits, rng), care)?;
        for _ in 0..rng.usize(..100) {
            let lit = *rng.choice(&lits).unwrap();
            match rng.usize(..10) {
                0 => any_set(&mut propagation, rng).and_then(|f| propagation.replace(lit, f))?,
                _ => propagation.derive(lit)?,
            };
        }
        propagation.acquit(&some(&lits, rng))?;
    }
    Ok(propagation.sets()[0] == FALSE)
}

const INPUTS: usize = 4;

#[test]
fn no_steps_on_bdds_prove_what_is_false() {
    let (mut rng, mut proofs, mut faults) = (Rng::with_seed(4), [0; 3], [0; 3]);
    for round in 0..8000 {
        let (vars, count) = (rng.usize(INPUTS..=8), rng.usize(2..=24));
        let lengths = if count > 12 { 2..=3 } else { 1..=4 };
        let cnf = cnf_of(&random_clauses(&mut rng, vars, count, lengths), vars);
        let is_kept = |var: &Var| var.index() < INPUTS || rng.usize(..3) == 0;
        let mut order = Var::first(vars).filter(is_kept).collect_vec();
        rng.shuffle(&mut order);
        let Ok(mut models) = random_models(&cnf, &order, &mut rng) else {
            continue;
        };

        let (clauses, mut counts) = (numbers(&cnf), [0; 1 << INPUTS]);
        let rows = table_of(&clauses, vars)
            .into_iter()
            .positions(|holds| holds);
        rows.for_each(|row| counts[row % (1 << INPUTS)] += 1);
        let bounds = models.bounds().unwrap();
        for (row, count) in counts.into_iter().enumerate() {
            let [lower, upper] = bounds.map(|f| {
                let value = |f, (var, level): (&Var, u32)| {
                    models.symbolic.table.cofactors(f, level)[row >> var.index() & 1]
                };
                order.iter().zip(0..).fold(f, value) == TRUE
            });
            assert!(if count > 0 { upper } else { !lower }, "{clauses:?}");
        }

        let table = Vec::from_iter(counts.map(|count| count > 0));
        let (at, is_proved, holds) = match round % 3 {
            0 => (
                0,
                models.ambiguous().unwrap() == FALSE,
                counts.iter().all(|&count| count < 2),
            ),
            1 => (
                1,
                is_acquitted(models, false, &mut rng).unwrap(),
                oracle::misses(&clauses, vars, INPUTS)[0].count == 0,
            ),
            _ => (
                2,
                is_acquitted(models, true, &mut rng).unwrap(),
                guarantees(&clauses, vars, &table).consistent,
            ),
        };
        assert!(holds || !is_proved, "{at} {clauses:?}");
        proofs[at] += usize::from(is_proved);
        faults[at] += usize::from(!holds);
    }
    assert!(
        proofs.iter().chain(&faults).all(|&count| count > 10),
        "{proofs:?} {faults:?}"
    );
}

#[test]
fn held_edges_outlive_a_collection_for_which_the_steps_are_too_few() {
    let mut table = Table::new(u64::MAX);
    let mut all = TRUE;
    for level in (0..300_000).rev() {
        table.variable(level).unwrap();
        all = table.branch(level, FALSE, all).unwrap();
    }
    (table.held, table.steps_left) = (vec![all], 10);
    _ = table.tidy();
    assert!(table.levels(table.held[0]).into_iter().eq(0..300_000));
    assert_ne!(table.held[0], all);
}
