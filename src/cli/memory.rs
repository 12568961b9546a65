//! Running out of memory ends the run like any other spent budget, rather than with an abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Status, cleanup};

struct Polite;

#[global_allocator]
static ALLOCATOR: Polite = Polite;

#[inline]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        out_of_memory()
    } else {
        memory
    }
}

#[cold]
fn out_of_memory() -> ! {
    const MESSAGE: &[u8] =
        b"longedge: error: out of memory. Lower --max-nodes or --threads, or give it more\n";
    // The cleanup may run out of memory too, and other threads may meanwhile.
    static ENDING: AtomicBool = AtomicBool::new(false);
    if ENDING.swap(true, Ordering::SeqCst) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    } else {
        // SAFETY: the buffer is valid for its length.
        unsafe { libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len()) };
        cleanup::undo_all_without_waiting();
    }
    // SAFETY: `_exit` ends the process and runs none of its code.
    unsafe { libc::_exit(Status::Undecided as i32) }
}

// SAFETY: every call goes to the system's allocator unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Polite {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
