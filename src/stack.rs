//! Room on the stack, for recursions whose depth the input decides.

/// Runs one level of a recursion, on a fresh stack if this one has under 512 KiB left.
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 16 << 20, level)
}
