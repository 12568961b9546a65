//! What the key of a remembered result takes from the options.

use std::hash::Hash;

use crate::{compile, encode};

/// Options, as far as a result depends on them.
///
/// Each pattern names every field, so a new option does not compile until it is placed here.
pub(super) trait Settings {
    fn settings(&self) -> impl Hash;
}

impl Settings for compile::Options {
    fn settings(&self) -> impl Hash {
        let Self {
            order,
            max_nodes,
            threads: _,
            progress: _,
            cancel: _,
        } = self;
        (order, max_nodes)
    }
}

impl Settings for encode::Options {
    fn settings(&self) -> impl Hash {
        let Self {
            encoding,
            whole,
            project,
            compile,
            observer: _,
        } = self;
        (encoding.name(), whole, project, compile.settings())
    }
}
