//! The linear module.
