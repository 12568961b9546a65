//! Long work, without the interpreter's lock and open to Ctrl-C.
//!
//! Only the thread that Python called from can run signal handlers, so the work gets another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use longedge::compile;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::convert::exception;

const BETWEEN_SIGNALS: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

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
    let worker = thread::Builder::new().stack_size(STACK_BYTES);
    worker.spawn(move || _ = sender.send(work(options)))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNALS)) {
            Ok(result) => return result.map_err(exception),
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
