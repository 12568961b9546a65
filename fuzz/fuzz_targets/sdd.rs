//! A vtree, a form feed, and an SDD.
#![no_main]

use longedge::format::{Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (vtree, sdd) = longedge_fuzz::halves(bytes);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, vtree).unwrap();
    let mut options = ReadOptions::default();
    (options.format, options.vtree) = (Some(Format::Sdd), Some(file.path().to_owned()));
    longedge_fuzz::source_with(options, sdd);
});
