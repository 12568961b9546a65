//! The solution format.
