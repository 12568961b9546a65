//! An SMV model, a form feed, and a CTL formula.
#![no_main]

use longedge_fuzz::{halves, input, transition_system};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (model, formula) = halves(bytes);
    transition_system(longedge::format::read_smv(input(model)), formula);
});
