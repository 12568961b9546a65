//! The kripke format.
