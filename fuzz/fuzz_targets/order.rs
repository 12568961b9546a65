//! An order file, which must survive being written and read again.
#![no_main]

use longedge::format::{self, ReadOptions};
use longedge_fuzz::{accepted, input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let problem = format::read(
        input(b"c 1 a\nc 2 two words\nc 3 1\nc 4 #\np cnf 12 0\n"),
        &ReadOptions::default(),
    )
    .unwrap();
    if let Some(order) = accepted(format::read_order(input(bytes), &problem)) {
        let mut written = Vec::new();
        format::write_order(&mut written, &order, &problem).unwrap();
        assert_eq!(
            format::read_order(input(&written), &problem).unwrap(),
            order
        );
    }
});
