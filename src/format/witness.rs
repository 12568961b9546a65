//! The witness format.
