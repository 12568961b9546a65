//! Recovers parity and cardinality constraints from their clauses.
