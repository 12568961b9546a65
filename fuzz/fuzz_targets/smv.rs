//! An SMV model, a form feed, and a CTL formula.
#![no_main]

use longedge::format::{Strictness, read_smv_with};
use longedge_fuzz::{halves, input, transition_system};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (model, formula) = halves(bytes);
    let read = |strictness| read_smv_with(input(model), strictness);
    // What a stricter reading accepts, a laxer one does too.
    let accepts = [Strictness::Strict, Strictness::Normal].map(|level| read(level).is_ok());
    let relaxed = read(Strictness::Relaxed);
    assert!([accepts[0], accepts[1], relaxed.is_ok()].is_sorted());
    transition_system(relaxed, formula);
});
