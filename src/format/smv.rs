//! The smv format.
