//! Files as other tools write them, our files as other tools read them, and those of past releases.

#[path = "../common/mod.rs"]
mod common;

mod counters;
mod dialects;
mod names;
#[cfg(unix)]
mod outputs;
mod solvers;
mod stored;

use common::longedge;

/// What `count` prints for a text.
#[track_caller]
fn count(text: &str) -> String {
    longedge(&["count"], text).expect(0).trim().to_owned()
}
