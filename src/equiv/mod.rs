//! The equiv module.
