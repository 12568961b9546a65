//! The propagation complete encoding.

use super::sink::Sink;
use crate::bdd::Diagram;
use crate::error::Limit;

/// The diagram is not constant, and `out.begin` has been called for it.
pub(super) fn encode(_diagram: &Diagram, _out: &mut Sink) -> Result<(), Limit> {
    Err(Limit::Size)
}
