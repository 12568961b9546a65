//! What an encoder knows of its output, from which a certificate is made.

use crate::certificate::{Block, Decisions, Paths, Reason};
use crate::cnf::{Gate, Lit};
use crate::problem::Inference;

#[derive(Clone, Default)]
pub(crate) struct Trace {
    /// The way from the input to the output. A solver closes the gaps.
    pub(crate) inferences: Vec<Inference>,
    /// The diagrams that `blocks` refer to.
    pub(crate) diagrams: Vec<Decisions>,
    /// A clause that is a block by itself needs no entry.
    pub(crate) blocks: Vec<Block>,
    pub(crate) gates: Vec<(Lit, Gate)>,
}

impl Trace {
    /// Notes a block that is a run of clauses.
    pub(super) fn block(&mut self, clauses: std::ops::Range<usize>, reason: Reason) {
        self.blocks.push(Block {
            clauses: vec![clauses],
            reason,
        });
    }

    /// Notes a run of clauses as the path encoding of a diagram.
    pub(super) fn paths(&mut self, clauses: std::ops::Range<usize>, of: Decisions, paths: Paths) {
        let diagram = self.diagrams.len();
        self.diagrams.push(of);
        self.block(clauses, Reason::Paths(Paths { diagram, ..paths }));
    }
}
