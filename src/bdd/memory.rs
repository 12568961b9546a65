//! Hints to the machine, and room on the stack. No result depends on anything here.
#![allow(unsafe_code)]

/// Asks for huge pages behind a large table, since random access is bound by TLB misses.
pub(super) fn advise_huge_pages<T>(table: &mut Vec<T>) {
    const PAGE: usize = 4096;
    let bytes = table.capacity() * size_of::<T>();
    if bytes >= 4 << 20 {
        let start = table.as_mut_ptr().cast::<u8>();
        let lead = start.addr() % PAGE;
        // SAFETY: this advice changes no memory, and a refused range only returns an error.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(
                start.wrapping_sub(lead).cast(),
                bytes + lead,
                libc::MADV_HUGEPAGE,
            );
        }
    }
}

/// A table of `len` copies of `value`, on huge pages where they are to be had.
pub(super) fn table<T: Clone>(len: usize, value: T) -> Vec<T> {
    let mut table = Vec::with_capacity(len);
    advise_huge_pages(&mut table);
    table.resize(len, value);
    table
}

/// Starts loading `table[index]` into the processor's cache.
#[inline(always)]
pub(super) fn prefetch<T>(table: &[T], index: usize) {
    let address = table.as_ptr().wrapping_add(index);
    // SAFETY: a prefetch reads nothing that the program can see, and never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    let _ = address;
}

/// Runs one level of a recursion, and passes it the next depth. Diagrams are deeper than any
/// fixed stack, so every few levels this checks for room and moves to a new stack if need be.
#[inline(always)]
pub(super) fn deeper<R>(depth: u32, body: impl FnOnce(u32) -> R) -> R {
    #[cold]
    #[inline(never)]
    fn with_room<R>(body: impl FnOnce() -> R) -> R {
        crate::stack::deeper(body)
    }
    if depth % 256 == 255 {
        with_room(|| body(depth + 1))
    } else {
        body(depth + 1)
    }
}
