//! A witness, a form feed, and a solver's output. Each is read whether or not the other is sound.
#![no_main]

use longedge::format;
use longedge::solve::Answer;
use longedge_fuzz::{accepted, halves, input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (witness, output) = halves(bytes);
    let witness = accepted(format::read_witness(input(witness)));
    let var_count = witness.as_ref().map_or(5, |witness| witness.var_count());
    let Some(answer) = accepted(format::read_answer(input(output), var_count)) else {
        return;
    };
    let mut written = Vec::new();
    format::write_answer(&mut written, &answer).unwrap();
    assert_eq!(
        format::read_answer(input(&written), var_count).unwrap(),
        answer
    );
    if let (Some(witness), Answer::Satisfiable(model)) = (witness, answer) {
        accepted(witness.extend(&model));
    }
});
