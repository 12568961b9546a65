//! The ite module.
