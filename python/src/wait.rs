//! Long work, without the interpreter's lock and open to Ctrl-C.
//!
//! Only the thread that Python called from can run signal handlers, so the work gets another. That one
//! is kept for the next call, as a pool of one thread, on which the library runs small work directly.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use longedge::compile;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::exception;

const BETWEEN_SIGNALS: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

/// A worker that has nothing to do, and the process in which its thread lives.
static IDLE: Mutex<Option<(ThreadPool, u32)>> = Mutex::new(None);

/// With the interpreter's lock held, no other thread can fork while `IDLE` is locked.
fn swap_idle(_: Python<'_>, worker: Option<ThreadPool>) -> Option<ThreadPool> {
    let process = std::process::id();
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let (earlier, owner) = std::mem::replace(&mut *idle, worker.map(|pool| (pool, process)))?;
    if owner != process {
        // Its thread stayed behind in a fork, perhaps with a lock that dropping it would need.
        std::mem::forget(earlier);
        return None;
    }
    Some(earlier)
}

fn new_worker() -> PyResult<ThreadPool> {
    let builder = ThreadPoolBuilder::new()
        .num_threads(1)
        .stack_size(STACK_BYTES);
    // A panic shows as a sender that is dropped.
    let built = builder.panic_handler(drop).build();
    built.map_err(|error| PyRuntimeError::new_err(format!("starting a thread: {error}")))
}

/// Runs `work` with options that a signal cancels. The exception does not wait for it to end.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    max_nodes: Option<usize>,
    work: impl FnOnce(compile::Options) -> longedge::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Arc::new(AtomicBool::new(false));
    let mut options = compile::Options::default();
    (options.max_nodes, options.cancel) = (max_nodes, Some(Arc::clone(&cancel)));
    let (sender, mut receiver) = mpsc::channel();
    let worker = swap_idle(py, None).map_or_else(new_worker, Ok)?;
    worker.spawn(move || _ = sender.send(work(options)));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNALS)) {
            Ok(result) => {
                swap_idle(py, Some(worker));
                return result.map_err(exception);
            }
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .inspect_err(|_| cancel.store(true, Relaxed))?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "longedge has met a fault of its own",
                ));
            }
        }
    }
}
