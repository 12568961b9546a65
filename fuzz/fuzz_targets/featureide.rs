#![no_main]

use longedge::format::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| longedge_fuzz::source(Some(Format::FeatureIde), bytes));
