//! Any small problem, encoded in any way, written, read back strictly, and checked by the solver.
//! The first two bytes choose the options. Each later one is a literal, or ends a clause.
#![no_main]

use longedge::check::{self, Outcome};
use longedge::compile::Order;
use longedge::encode::{self, Encoding};
use longedge::format::{self, ReadOptions, Strictness};
use longedge_fuzz::{input, small_budget};

const VARS: u8 = 10;

fn dimacs(bytes: &[u8]) -> String {
    let ends_clause = |byte: &u8| byte % 4 == 0;
    let line = |clause: &[u8]| {
        let kind = if clause.last().is_some_and(|end| end % 32 == 0) && clause.len() > 1 {
            "x"
        } else {
            ""
        };
        let literal = |byte: &u8| {
            format!(
                "{}{} ",
                if byte & 4 == 0 { "" } else { "-" },
                byte / 8 % VARS + 1
            )
        };
        format!(
            "{kind}{}0\n",
            clause
                .iter()
                .filter(|byte| !ends_clause(byte))
                .map(literal)
                .collect::<String>()
        )
    };
    let lines: Vec<String> = bytes.split_inclusive(ends_clause).map(line).collect();
    format!("p cnf {VARS} {}\n{}", lines.len(), lines.concat())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [style, budget, clauses @ ..] = bytes else {
        return;
    };
    let problem = format::read(input(dimacs(clauses).as_bytes()), &ReadOptions::default()).unwrap();
    let mut options = encode::Options::default();
    options.encoding = Encoding::ALL[usize::from(*style) % Encoding::ALL.len()];
    options.compile = small_budget();
    options.compile.order = Some(if style & 16 == 0 {
        Order::Auto
    } else {
        Order::Input
    });
    // A tiny budget leaves blocks unproved.
    if *budget < 128 {
        options.compile.max_nodes = Some(usize::from(*budget));
    }
    let mut written = Vec::new();
    format::write_dimacs(
        &mut written,
        encode::encode(&problem, &options).unwrap().problem(),
    )
    .unwrap();
    let mut strict = ReadOptions::default();
    strict.strictness = Strictness::Strict;
    let encoded = format::read(input(&written), &strict).unwrap();
    let report = check::check(&problem, &encoded, &check::Options::default()).unwrap();
    assert_eq!(report.outcome(), Outcome::Passed, "{report:?}");
});
