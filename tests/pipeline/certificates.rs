//! Certificates: sound ones prove everything, and no damage makes a false claim pass.

use fastrand::Rng;
use itertools::Itertools;
use longedge::check::{self, Certificate, Claim, Outcome, Report, Verdict};
use longedge::compile::Order;
use longedge::encode::{self, Encoding};
use longedge::format::Input;
use longedge::{Problem, format};

use crate::common::{Folder, sample};
use crate::oracle::*;

/// Clauses with an XOR line now and then, or linear constraints. `shown` is a mask.
fn random_input(rng: &mut Rng, vars: usize, shown: Option<usize>) -> String {
    let count = rng.usize(1..=2 * vars);
    if shown.is_none() && rng.usize(..4) == 0 {
        let constraint = |_| {
            let terms = (1..=vars)
                .map(|var| format!("{:+} x{var}", rng.i32(-4..6)))
                .join(" ");
            format!(
                "{terms} {} {} ;\n",
                [">=", ">=", "="][rng.usize(..3)],
                rng.i32(-2..7)
            )
        };
        let constraints = (0..count.div_ceil(6)).map(constraint).collect_vec();
        return format!(
            "* #variable= {vars} #constraint= {}\n{}",
            constraints.len(),
            constraints.concat()
        );
    }
    let mut text = dimacs(&random_clauses(rng, vars, count, 2..=4), vars);
    if rng.usize(..3) == 0 {
        let last = text.trim_end().rfind('\n').unwrap() + 1;
        text.insert(last, 'x');
    }
    if let Some(shown) = shown {
        let shown = (1..=vars).filter(|var| shown >> (var - 1) & 1 == 1);
        text += &format!("c p show {} 0\n", shown.format(" "));
    }
    text
}

fn random_options(rng: &mut Rng, vars: usize, project: bool) -> encode::Options {
    let mut options = encode::Options::default();
    options.encoding = Encoding::ALL[rng.usize(..Encoding::ALL.len())];
    options.project = project;
    options.compile.order = rng.bool().then(|| Order::Given(random_order(rng, vars)));
    // A tiny budget gives parts and gates.
    options.compile.max_nodes = (!project && rng.usize(..5) == 0).then(|| rng.usize(2..30));
    options
}

fn text_of(certificate: &Certificate) -> String {
    let mut text = Vec::new();
    certificate.write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn parse(text: &str) -> longedge::Result<Certificate> {
    Certificate::read(Input::from_text("proof", text))
}

fn strict(project: bool) -> check::Options {
    let mut options = check::Options::default();
    (options.require_proof, options.project) = (true, project);
    options
}

fn verdict(report: &Report, claim: Claim) -> Option<&Verdict> {
    let mut verdicts = report.verdicts().iter();
    verdicts
        .find(|(each, _)| *each == claim)
        .map(|(_, verdict)| verdict)
}

/// Whether the certificate alone was enough, with nothing made or sought.
fn check_unaided(input: &Problem, encoded: &Problem, proof: &str, project: bool) -> Report {
    let mut options = strict(project);
    options.compile.progress = Some(std::sync::Arc::new(|message| {
        assert!(message.starts_with("verifying"), "{message}")
    }));
    check::check_certified(input, encoded, &parse(proof).unwrap(), &options).unwrap()
}

#[test]
fn every_encoding_is_proved_by_its_certificate_alone() {
    let (mut rng, mut words) = (Rng::with_seed(1), Vec::new());
    for round in 0..1500 {
        let vars = rng.usize(2..=[6, 10, 16][round % 3]);
        let shown = (round % 4 == 0).then(|| rng.usize(..1 << vars));
        let text = random_input(&mut rng, vars, shown);
        let (input, options) = (
            read(&text).unwrap(),
            random_options(&mut rng, vars, shown.is_some()),
        );
        let (encoded, certificate) = check::certify(&input, &options).unwrap();
        assert_eq!(
            encoded.cnf(),
            encode::encode(&input, &options).unwrap().cnf()
        );
        let proof = text_of(&certificate);
        assert!(certificate.is_complete(), "{text}{options:?}\n{proof}");
        assert_eq!(text_of(&parse(&proof).unwrap()), proof);
        let report = check_unaided(
            &input,
            &read(written(encoded.problem())).unwrap(),
            &proof,
            options.project,
        );
        assert_eq!(
            report.outcome(),
            Outcome::Passed,
            "{text}{options:?}\n{proof}{report}"
        );
        words.extend(
            proof
                .lines()
                .filter_map(|line| Some(line.split(' ').next()?.to_owned()))
                .unique(),
        );
    }
    for word in [
        "group",
        "sum",
        "and",
        "ite",
        "hide",
        "constraint",
        "introduce",
        "complete",
        "implied",
    ] {
        assert!(words.iter().any(|seen| seen == word), "{word}");
    }
}

/// An input, an encoding and a certificate, each as lines of words.
struct Files {
    input: Vec<Vec<String>>,
    clauses: Clauses,
    vars: usize,
    proof: Vec<Vec<String>>,
}

fn words_of(text: &str) -> Vec<Vec<String>> {
    text.lines()
        .map(|line| line.split(' ').map(str::to_owned).collect())
        .collect()
}

fn joined(lines: &[Vec<String>]) -> String {
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

impl Files {
    fn literal(&self, rng: &mut Rng) -> i32 {
        rng.i32(1..=self.vars as i32) * if rng.bool() { 1 } else { -1 }
    }

    /// Most changes keep the places of the clauses, and many are made in two files alike, so that
    /// the certificate still seems to fit.
    fn damage(&mut self, rng: &mut Rng) {
        let (a, b) = (self.literal(rng), self.literal(rng));
        let (at, line) = (
            rng.usize(..self.clauses.len().max(1)),
            rng.usize(1..self.proof.len()),
        );
        let has_terms = |line: &&mut Vec<String>| {
            ["terms", "group", "jumps", "sum", "and", "ite"].contains(&&*line[0])
        };
        match rng.usize(..14) {
            0 => self.clauses.push(vec![a, b]),
            1 => self.vars += 1,
            2..=6 if self.clauses.get(at).is_none_or(Vec::is_empty) => {}
            2 => drop(self.clauses.remove(at)),
            3 => self.clauses[at] = rng.choice(&self.clauses).unwrap().clone(),
            4 => self.clauses[at].push(a),
            5 => drop(self.clauses[at].pop()),
            6 => *rng.choice(&mut self.clauses[at]).unwrap() *= -1,
            7 => {
                let a = self.vars as i32
                    - rng
                        .i32(0..self.vars as i32)
                        .min(rng.i32(0..self.vars as i32));
                let replace = |lit: i32| {
                    if lit.abs() == a {
                        b * lit.signum()
                    } else {
                        lit
                    }
                };
                self.clauses
                    .iter_mut()
                    .flatten()
                    .for_each(|lit| *lit = replace(*lit));
                for word in self.proof.iter_mut().filter(has_terms).flatten() {
                    *word = word
                        .parse()
                        .map_or(word.clone(), |lit| replace(lit).to_string());
                }
            }
            8 => self.damage_jumps(rng, b),
            9 => self.damage_input(rng),
            10 => drop(self.proof.remove(line)),
            11 => self
                .proof
                .insert(line, words_of(&format!("implied {a} {b}")).remove(0)),
            _ => {
                let word = rng.choice(&mut self.proof[line]).unwrap();
                if let Ok(number) = word.parse::<i32>() {
                    *word = [-number, number + 1, number - 1, a][rng.usize(..4)].to_string();
                }
            }
        }
    }

    /// Takes a member from a group or a level's jumps, or adds one, and does so in their clauses too.
    fn damage_jumps(&mut self, rng: &mut Rng, other: i32) {
        let lists = self
            .proof
            .iter_mut()
            .filter(|line| line.len() > 1 && ["group", "jumps"].contains(&&*line[0]));
        let Some(list) = rng.choice(lists.collect_vec()) else {
            return;
        };
        let members = list[1 + usize::from(list[0] == "group")..]
            .iter()
            .flat_map(|word| word.parse())
            .collect_vec();
        let adds = rng.bool();
        if adds {
            list.push(other.to_string())
        } else {
            drop(list.pop())
        }
        for clause in &mut self.clauses {
            if members.iter().all(|member| clause.contains(member)) && clause.len() > members.len()
            {
                if adds {
                    clause.push(other)
                } else {
                    clause.retain(|lit| Some(lit) != members.last())
                }
            }
        }
    }

    /// Flips a sign in the input, and perhaps that variable's in the certificate's clauses.
    fn damage_input(&mut self, rng: &mut Rng) {
        let line = rng.usize(1..self.input.len());
        let word = rng.choice(
            self.input[line]
                .iter_mut()
                .filter(|word| word.parse().is_ok_and(|n: i32| n != 0))
                .collect_vec(),
        );
        let Some(word) = word else { return };
        let old = std::mem::replace(word, (-word.parse::<i32>().unwrap()).to_string());
        let new = word.clone();
        let line = &self.input[line];
        let is_same = |other: &&mut Vec<String>| {
            other[0] == "clause"
                && other[1..]
                    .iter()
                    .all(|word| *word == old || line.contains(word))
        };
        for word in self
            .proof
            .iter_mut()
            .filter(is_same)
            .flatten()
            .filter(|word| **word == old && rng.usize(..4) > 0)
        {
            word.clone_from(&new);
        }
    }
}

/// By brute force: no model gained, none lost, one extension, and domain consistency.
fn truths(
    input: &Problem,
    clauses: &Clauses,
    vars: usize,
    shown: Option<usize>,
) -> [(Claim, bool); 4] {
    let (table, inputs) = (table_of_problem(input), input.var_count());
    let values = |r| {
        (0..vars)
            .map(|var| (var < inputs).then(|| row(r, inputs)[var]))
            .collect()
    };
    let counts = (0..table.len())
        .map(|r| extensions(clauses, values(r)))
        .collect_vec();
    let own = counts.iter().map(|&count| count > 0).collect_vec();
    let mask = shown.unwrap_or(!0);
    let has = |table: &[bool], r: usize| {
        (0..table.len()).any(|other| table[other] && (r ^ other) & mask == 0)
    };
    let is_allowed = |r: usize| has(&table, r);
    // The shown variables come first, and propagation is judged on those alone.
    let is_shown = |var: &usize| *var < inputs && mask >> var & 1 == 1;
    let order = (0..vars).sorted_by_key(|var| !is_shown(var)).collect_vec();
    let place = |lit: &i32| {
        let at = order
            .iter()
            .position(|&var| var + 1 == lit.unsigned_abs() as usize);
        lit.signum() * (at.unwrap() as i32 + 1)
    };
    let is_consistent = match shown {
        None => guarantees(clauses, vars, &own).consistent,
        Some(_) => {
            let moved = clauses
                .iter()
                .map(|it| it.iter().map(place).collect())
                .collect();
            misses(&moved, vars, (0..vars).filter(is_shown).count()) == [Missed::default(); 2]
        }
    };
    [
        (
            Claim::NoModelGained,
            own.iter().positions(|&has| has).all(is_allowed),
        ),
        (
            Claim::NoModelLost,
            table.iter().positions(|&has| has).all(|r| has(&own, r)),
        ),
        (Claim::OneExtension, counts.iter().all(|&count| count < 2)),
        (Claim::Consistency, is_consistent),
    ]
}

/// How many damaged certificates were rejected, and how often each claim was false.
#[derive(Debug, Default)]
struct Tally {
    rejected: usize,
    broken: [usize; 4],
}

impl Tally {
    /// Damages the files, and compares each verdict with brute force.
    fn try_damage(
        &mut self,
        text: &str,
        encoded: &longedge::Cnf,
        proof: &str,
        shown: Option<usize>,
        rng: &mut Rng,
    ) {
        let mut files = Files {
            input: words_of(text),
            clauses: numbers(encoded),
            vars: encoded.var_count(),
            proof: words_of(proof),
        };
        (0..[1, 1, 2, 3][rng.usize(..4)]).for_each(|_| files.damage(rng));
        let (source, proof) = (joined(&files.input), joined(&files.proof));
        let Ok(input) = read(&source) else { return };
        // One that is malformed proves nothing, and leaves all claims to the searches.
        let certificate = parse(&proof).unwrap_or_default();
        let clauses = files
            .clauses
            .into_iter()
            .map(|clause| clause.into_iter().unique().collect())
            .collect();
        let mut cnf = longedge::Cnf::new(files.vars);
        let lits = |clause: &Vec<i32>| {
            clause
                .iter()
                .flat_map(|&lit| longedge::Lit::from_dimacs(lit))
                .collect_vec()
        };
        <&Clauses>::into_iter(&clauses).for_each(|clause| cnf.add_clause(lits(clause)));
        let report =
            check::check_certified(&input, &cnf.into(), &certificate, &strict(shown.is_some()))
                .unwrap();
        self.rejected += usize::from(verdict(&report, Claim::Certificate).is_some());
        for (count, (claim, holds)) in self
            .broken
            .iter_mut()
            .zip(truths(&input, &clauses, files.vars, shown))
        {
            *count += usize::from(!holds);
            let is_right = match verdict(&report, claim).unwrap() {
                Verdict::Proved => holds,
                Verdict::Failed(..) => !holds,
                // A hidden variable that the encoding constrains cannot be given another value.
                _ => claim == Claim::NoModelGained && shown.is_some(),
            };
            assert!(is_right, "{claim:?}\n{source}{clauses:?}\n{proof}{report}");
        }
    }
}

#[test]
fn no_damage_makes_a_false_claim_pass() {
    let (mut rng, mut tally) = (Rng::with_seed(2), Tally::default());
    for round in 0..700 {
        let inputs = rng.usize(3..=6);
        let shown = (round % 4 == 0).then(|| rng.usize(..1 << inputs));
        let text = random_input(&mut rng, inputs, shown);
        let options = random_options(&mut rng, inputs, shown.is_some());
        let (encoded, certificate) = check::certify(&read(&text).unwrap(), &options).unwrap();
        let proof = text_of(&certificate);
        (0..10).for_each(|_| tally.try_damage(&text, encoded.cnf(), &proof, shown, &mut rng));
    }
    let is_varied = tally.broken.iter().all(|&count| count > 300);
    assert!(tally.rejected > 2000 && is_varied, "{tally:?}");
}

fn stored(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/foreign/stored");
    std::fs::read_to_string(format!("{folder}/certificates/{name}")).unwrap()
}

/// These files never change.
#[test]
fn stored_certificates_of_version_1_prove_each_kind_of_block() {
    for (input, name, word) in [
        ("input", "complete", "\nline 2 "),
        ("input", "dnnf", "\ndnnf"),
        ("choices", "monotone", "\nmonotone"),
        ("input", "paths", "\npaths"),
        ("parity", "bundles", "\npaths"),
        ("choices", "monotone", "\nmonotone"),
        ("wide", "sums", "\nsum "),
        ("input", "gates", "\nite "),
        ("input", "unproved", "\nimplied "),
    ] {
        let [input, encoded] =
            [input, name].map(|name| read(stored(&format!("{name}.cnf"))).unwrap());
        let proof = stored(&format!("{name}.cert"));
        assert!(proof.contains(word), "{name}");
        let report = check_unaided(&input, &encoded, &proof, false);
        assert_eq!(report.outcome(), Outcome::Passed, "{name}\n{report}");
    }
}

/// These files never change either.
#[test]
fn a_stored_certificate_of_version_2_proves_each_kind_of_sum() {
    let [input, encoded] = ["lean.opb", "lean.cnf"].map(|name| read(stored(name)).unwrap());
    let proof = stored("lean.cert");
    assert!(proof.starts_with("longedge certificate 2\n"));
    for word in [
        "given", "merge", "divide", "surplus", "rows", "combine", "clique", "saturate",
    ] {
        assert!(proof.contains(&format!("\n{word}")), "{word}");
    }
    let report = check_unaided(&input, &encoded, &proof, false);
    assert_eq!(report.outcome(), Outcome::Passed, "{report}");
}

#[test]
fn no_damage_to_a_stored_block_makes_a_false_claim_pass() {
    let mut rng = Rng::with_seed(4);
    for (input, name) in [
        ("input", "complete"),
        ("input", "dnnf"),
        ("input", "paths"),
        ("input", "unproved"),
        ("parity", "bundles"),
        ("choices", "monotone"),
    ] {
        let text = stored(&format!("{input}.cnf"));
        let encoded = read(stored(&format!("{name}.cnf")))
            .unwrap()
            .to_cnf()
            .unwrap();
        let (proof, mut tally) = (stored(&format!("{name}.cert")), Tally::default());
        (0..200).for_each(|_| tally.try_damage(&text, &encoded, &proof, None, &mut rng));
        assert!(
            tally.rejected > 30 && tally.broken[3] > 20,
            "{name} {tally:?}"
        );
    }
}

#[test]
fn files_of_the_first_release_are_proved_without_a_certificate() {
    let input = read(stored("input.cnf")).unwrap();
    for name in ["first-release.cnf", "first-release-parts.cnf"] {
        let report = check::check(&input, &read(stored(name)).unwrap(), &strict(false)).unwrap();
        assert_eq!(report.outcome(), Outcome::Passed, "{name}\n{report}");
    }
}

/// Each would prove that x1 ∨ x2 implies x1, or that x1 is the projection of it, if a rule were lax.
#[test]
fn forged_steps_are_rejected() {
    let weak = read("p cnf 3 1\nc p show 1 0\n1 2 0\n").unwrap();
    let strong = read("p cnf 3 1\nc p show 1 0\n1 0\n").unwrap();
    let forward = [
        "forward\nimplied 1",
        "forward\nintroduce 1\nclause 1",
        "forward\nintroduce 5\nclause 5\nclause -5 1\nimplied 1",
        "forward\nintroduce 5\nclause 5\nintroduce 5\nclause -5",
        "forward\nintroduce 5\nclause 1",
        "forward\nintroduce 5\nclause 5 -5\nclause -5 1\nclause 5",
        "forward\nintroduce 4\nclause -4",
        "forward\nintroduce 5\nclause 5 99",
        "forward\nchoose\nclause 1\ncase 4 1",
        "forward\nchoose\nclause 1\ncase 1",
        "forward\nchoose\nclause 1\ncase 4",
        "forward\nchoose\nclause 1",
        "forward\nchoose\nclause 99\ncase 4",
        "forward\nintroduce 5\nchoose\nclause 1\ncase 4 5 -5",
        "forward\nrefute\nclause 1\nclause -1\nline 0 1 2",
        "forward\nrefute\nclause 1 2",
        "forward\nrefute\nclause 1 2\nline 0 1",
        "forward\nrefute\nclause 1 2\nline -1 0\nline -2 0\nline 0 2 3 1",
        "forward\nrefute\nline 1 0\nline -1 0\nline 0 1 2",
        "forward\nrefute\nline 1 2 0\nline -2 0\nline -1 0\nline 0 2 3 1",
        "forward\nrefute\nline 0 1",
        "forward\napply 0",
        "forward\nunfold 99",
        "equivalence 1 2\nassume\nleft\nclause 1 2\nright\nclause 1\nforward\napply 0",
        "equivalence 1 2\nassume -2\nleft\nclause 1 2\nright\nclause 1\nforward\napply 0",
        "equivalence 1\nassume\nleft\nclause 1\nright\nclause 1\nforward\napply 0",
        "equivalence 1\nassume\nhide 1\nleft\nclause 1\nright\nforward\nrevert 0",
        "equivalence 1\nassume\nleft\nroot 0\nright\nforward",
    ];
    let backward = [
        "backward\nintroduce 1\nclause 1",
        "backward\nintroduce 2\nclause -2\nimplied 1",
        "diagram 3\nnode 0 0 1\nequivalence 3\nassume\nhide 3\nleft\nroot 0\nright\nbackward\nrevert 0\nintroduce 3\nclause -3",
    ];
    for steps in forward.into_iter().chain(backward) {
        let certificate = parse(&format!("longedge certificate 1\n{steps}\nend\n")).unwrap();
        let is_forward = steps.contains("forward");
        let (input, encoded, claim) = match is_forward {
            true => (&weak, &strong, Claim::NoModelLost),
            false => (&strong, &weak, Claim::NoModelGained),
        };
        let report =
            check::check_certified(input, encoded, &certificate, &strict(!is_forward)).unwrap();
        for claim in [Claim::Certificate, claim] {
            assert!(
                matches!(verdict(&report, claim), Some(Verdict::Failed(..))),
                "{steps}\n{report}"
            );
        }
    }
}

/// The same for the blocks. Each encoding is its own input on the first variables, and breaks the claim.
#[test]
fn forged_blocks_are_rejected() {
    let (twice, gap) = (Claim::OneExtension, Claim::Consistency);
    let or = "diagram 1 2\nnode 1 0 1\nnode 0 2 1";
    let terms = "paths 0\nterms f t t\nterms t t t\nterms -1 t -1\nterms t -1 1\njumps\njumps 1";
    let cases: [(&[&[i32]], usize, String, Claim); 7] = [
        (&[&[1, 2], &[1, -2]], 2, "block 0 2\ncomplete".into(), gap),
        (
            &[&[1, 2], &[1, -2]],
            2,
            format!("{or}\nblock 0 2\n{terms}"),
            gap,
        ),
        (
            &[&[1, 2], &[1, -2]],
            2,
            format!("{or}\nblock 0 1\n{terms}\nblock 0 2\ncomplete"),
            gap,
        ),
        (&[&[3, -1]], 3, "and 3 1".into(), twice),
        (&[&[1, 2]], 3, "and 3 3".into(), twice),
        (&[&[3, -4], &[-3, 4]], 4, "and 3 4\nand 4 3".into(), twice),
        (&[&[3, -1]], 3, "unique\nclause -9".into(), twice),
    ];
    for (clauses, vars, lines, claim) in cases {
        let encoded = problem(
            &clauses.iter().map(|clause| clause.to_vec()).collect(),
            vars,
        );
        let certificate = parse(&format!("longedge certificate 1\n{lines}\nend\n")).unwrap();
        let report =
            check::check_certified(&problem(&vec![], 2), &encoded, &certificate, &strict(false))
                .unwrap();
        for claim in [Claim::Certificate, claim] {
            assert!(
                matches!(verdict(&report, claim), Some(Verdict::Failed(..))),
                "{lines}\n{report}"
            );
        }
    }
}

/// Any literals are called monotone, and any clauses a part, in which each clause is a piece.
#[test]
fn a_random_cut_passes_only_for_domain_consistent_clauses() {
    const VARS: usize = 4;
    let (mut rng, mut outcomes) = (Rng::with_seed(6), [0; 2]);
    for _ in 0..12_000 {
        let count = rng.usize(2..=4);
        let clause = |_| {
            let (order, length) = (random_order(&mut rng, VARS), rng.usize(2..=3));
            let lits = order[..length]
                .iter()
                .map(|var| var.lit(rng.usize(..3) > 0));
            lits.map(longedge::Lit::to_dimacs).collect()
        };
        let clauses: Clauses = (0..count).map(clause).collect();
        let lits = (1..=VARS as i32).flat_map(|var| [(var, 75), (-var, 5)]);
        let mut monotone = lits.filter(|lit| rng.usize(..100) < lit.1).map(|lit| lit.0);
        let mut proof = format!("line 2 {count}\nline {}\n", monotone.join(" "));
        let masks = (0..count)
            .map(|_| [0, 1, 1, 1, 2, 2, 2, 3, 3][rng.usize(..9)])
            .collect_vec();
        for part in [1, 2] {
            let own = masks.iter().positions(|mask| mask & part > 0).collect_vec();
            proof += &format!("line {}\n", own.len());
            proof.extend(own.iter().map(|at| format!("line 0 0\nline {}\n", at + 1)));
        }
        let text = format!("longedge certificate 1\nblock 0 {count}\nmonotone\n{proof}end\n");
        let file = problem(&clauses, VARS);
        let report = check::check_certified(&file, &file, &parse(&text).unwrap(), &strict(false));
        let fits = verdict(&report.unwrap(), Claim::Certificate).is_none();
        let holds = guarantees(&clauses, VARS, &table_of(&clauses, VARS)).consistent;
        assert!(holds || !fits, "{clauses:?}\n{text}");
        outcomes[usize::from(holds)] += usize::from(holds == fits);
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

/// The file with its clauses in another order, and other numbers and signs for its added variables.
fn renumbered(encoded: &encode::Encoded, inputs: usize, rng: &mut Rng) -> Problem {
    let vars = encoded.cnf().var_count();
    let mut images = (1..=vars as i32).collect_vec();
    rng.shuffle(&mut images[inputs..]);
    for image in images[inputs..].iter_mut().filter(|_| rng.bool()) {
        *image *= -1;
    }
    let mut clauses = numbers(encoded.cnf());
    for lit in clauses.iter_mut().flatten() {
        *lit = images[lit.unsigned_abs() as usize - 1] * lit.signum();
    }
    rng.shuffle(&mut clauses);
    let text = written(encoded.problem());
    let mut comments = text.lines().take_while(|line| line.starts_with('c'));
    read(comments.join("\n") + "\n" + &dimacs(&clauses, vars)).unwrap()
}

#[test]
fn a_renumbered_and_shuffled_file_is_proved_without_a_certificate() {
    let mut rng = Rng::with_seed(3);
    let input = problem(&crate::check::large_formula(), 60);
    for &encoding in Encoding::ALL {
        let file = renumbered(&encoded(&input, encoding, Order::Auto), 60, &mut rng);
        let report = check::check(&input, &file, &strict(false)).unwrap();
        assert_eq!(report.outcome(), Outcome::Passed, "{encoding}\n{report}");
    }
}

#[test]
fn every_form_of_a_block_is_proved_with_a_certificate_and_renumbered_without() {
    let (mut rng, mut proofs, mut partial) = (Rng::with_seed(5), String::new(), 0);
    for round in 0..60 {
        let vars = rng.usize(12..=40);
        let clause = |_| {
            let (order, length) = (random_order(&mut rng, vars), [2, 3, 3, 4][rng.usize(..4)]);
            let lits = order[..length].iter().map(|var| var.lit(rng.bool()));
            lits.map(longedge::Lit::to_dimacs).collect()
        };
        let input = problem(&(0..2 * vars).map(clause).collect(), vars);
        let (mut options, mut checking) = (encode::Options::default(), strict(false));
        options.compile.max_nodes = [None, Some(30), None, Some(1000)][round % 4];
        checking.compile = options.compile.clone();
        let (encoded, certificate) = check::certify(&input, &options).unwrap();
        let proof = text_of(&certificate);
        let report = check_unaided(&input, encoded.problem(), &proof, false);
        assert_eq!(report.outcome(), Outcome::Passed, "{round}\n{report}");
        if encoded.is_whole() {
            // One certificate must do, without a search.
            checking.compile.progress = Some(std::sync::Arc::new(|message| {
                assert!(!message.starts_with("looking for a "), "{message}")
            }));
            let file = renumbered(&encoded, vars, &mut rng);
            let report = check::check(&input, &file, &checking).unwrap();
            assert_eq!(report.outcome(), Outcome::Passed, "{round}\n{report}");
        }
        partial += usize::from(!encoded.is_whole());
        proofs += &proof;
    }
    assert!(partial > 0);
    for form in ["\ndnnf\n", "\npaths ", "\ncomplete\nline "] {
        assert!(proofs.contains(form), "{form}");
    }
}

/// Long enough to overflow a recursion, and for anything quadratic to hang.
#[test]
fn a_long_run_and_a_long_clause_are_proved() {
    const VARS: i32 = 60_000;
    let run = (2..=VARS).map(|var| vec![-1, var]).collect_vec();
    for clauses in [run, vec![(1..=VARS).collect()]] {
        let source = problem(&clauses, VARS as usize);
        let mut options = encode::Options::default();
        (options.encoding, options.compile.order) = (Encoding::Compact, Some(Order::Input));
        let mut dump = Vec::new();
        let diagram = longedge::compile::diagram(&source, &options.compile).unwrap();
        format::write_dddmp(&mut dump, &diagram, &source).unwrap();
        for input in [source, read(dump).unwrap()] {
            let (encoded, certificate) = check::certify(&input, &options).unwrap();
            let report = check_unaided(&input, encoded.problem(), &text_of(&certificate), false);
            assert_eq!(report.outcome(), Outcome::Passed, "{report}");
        }
    }
}

#[test]
fn a_cut_off_or_foreign_certificate_is_named_as_the_fault() {
    let (folder, bicycle) = (Folder::new(), sample("bicycle.cnf"));
    for (input, name) in [(&bicycle, "own"), (&sample("queens6.cnf"), "other")] {
        let output = format!("{name}.cnf");
        folder
            .run(
                &[
                    "encode",
                    input,
                    "--encoding",
                    "compact",
                    "-o",
                    &output,
                    "--certificate",
                    name,
                ],
                "",
            )
            .expect(0);
    }
    let check = |certificate: &str, stdin: &str| {
        folder.run(
            &[
                "check",
                &bicycle,
                "own.cnf",
                "--certificate",
                certificate,
                "--stats",
                "stats",
            ],
            stdin,
        )
    };
    assert!(check("own", "").expect(0).ends_with("\npassed\n"));
    let stats: serde_json::Value = serde_json::from_str(&folder.read("stats")).unwrap();
    assert_eq!(stats["claims"]["domain_consistency"], "proved");
    assert!(
        check("other", "")
            .expect(3)
            .starts_with("FAILED: the certificate")
    );

    let proof = folder.read("own");
    check("-", &proof[..proof.len() - 4]).expect_error(1, "the certificate is cut off");
    check("-", &proof.replacen('1', "3", 1))
        .expect_error(1, "in place of `longedge certificate 1`");
    for end in 0..proof.len() - 1 {
        assert!(
            parse(&proof[..end])
                .unwrap_err()
                .to_string()
                .contains("the certificate")
        );
    }
    folder
        .run(&["check", &bicycle, "--certificate", "own"], "")
        .expect_error(2, "needs the ENCODED");
    folder
        .run(&["encode", &bicycle, "-o", "x", "--certificate", "./x"], "")
        .expect(2);
}
