//! To measure a form is to write it. What was written for that is kept, so that no winner is
//! written twice.

use std::sync::OnceLock;

use super::Request;
use crate::bdd::{Diagram, Role};
use crate::certificate::Paths;
use crate::cnf::Cnf;

/// The encoding of one diagram. Its added variables follow the greatest of the diagram's.
#[derive(Clone)]
pub(crate) struct Draft {
    pub(crate) cnf: Cnf,
    /// One for each added variable.
    pub(crate) roles: Vec<Role>,
    /// For a certificate.
    pub(crate) paths: Option<Paths>,
}

/// Empty until the diagram is measured.
pub(crate) type LazyDraft = OnceLock<Box<Draft>>;

impl Request {
    /// The literals of a diagram's encoding, or its nodes if forms do not compete by literals.
    pub(super) fn size_of(&self, diagram: &Diagram, draft: &LazyDraft) -> usize {
        self.draft.map_or(diagram.node_count(), |encode| {
            let draft = draft.get_or_init(|| Box::new(encode(diagram, self.traced)));
            draft.cnf.literal_count()
        })
    }
}
