//! One flag that rises when the time is up or the caller cancels.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::Options;

const TICK: Duration = Duration::from_millis(10);

pub(super) struct Timer {
    flag: Arc<AtomicBool>,
    /// Dropping this ends the thread that watches the clock.
    _alive: Option<Sender<()>>,
}

impl Timer {
    pub(super) fn start(options: &Options) -> Self {
        let cancel = options.simplify.cancel.clone().unwrap_or_default();
        let Some(limit) = options.time_limit else {
            return Self {
                flag: cancel,
                _alive: None,
            };
        };
        // The caller's flag may serve other work too, so it is only read.
        let (flag, started) = (Arc::new(AtomicBool::new(false)), Instant::now());
        let (alive, dropped) = mpsc::channel();
        let raised = Arc::clone(&flag);
        std::thread::spawn(move || {
            while started.elapsed() < limit && !cancel.load(Relaxed) {
                if dropped.recv_timeout(TICK) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
            raised.store(true, Relaxed);
        });
        Self {
            flag,
            _alive: Some(alive),
        }
    }

    pub(super) fn flag(&self) -> &Arc<AtomicBool> {
        &self.flag
    }
}
