//! A certificate, an input and an encoding, with a form feed between them.
#![no_main]

use longedge::check::{self, Certificate, Outcome};
use longedge::format::{self, ReadOptions};
use longedge_fuzz::{accepted, assignments, halves, input, small_budget};

const MAX_VARS: usize = 12;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, files) = halves(bytes);
    let Some(certificate) = accepted(Certificate::read(input(text))) else {
        return;
    };
    let mut written = Vec::new();
    certificate.write(&mut written).unwrap();
    assert_eq!(Certificate::read(input(&written)).unwrap(), certificate);

    let read = |bytes| {
        let problem = accepted(format::read(input(bytes), &ReadOptions::default()));
        problem.filter(|problem| problem.var_count() <= MAX_VARS)
    };
    let (Some(source), Some(encoded)) = (read(halves(files).0), read(halves(files).1)) else {
        return;
    };
    let mut options = check::Options::default();
    (options.compile, options.max_steps) = (small_budget(), 1 << 22);
    options.require_proof = true;
    let report = accepted(check::check_certified(
        &source,
        &encoded,
        &certificate,
        &options,
    ));
    if report.is_some_and(|report| report.outcome() == Outcome::Passed) {
        let models = |problem: &longedge::Problem| {
            let all = assignments(problem.var_count()).filter(|values| problem.holds_under(values));
            let mut models =
                Vec::from_iter(all.map(|values| values[..source.var_count()].to_vec()));
            models.sort();
            models
        };
        assert_eq!(models(&source), models(&encoded));
    }
});
