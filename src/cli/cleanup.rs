//! What must happen even if a signal ends the run.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

type Actions = BTreeMap<u64, Box<dyn FnOnce() + Send>>;

static ACTIONS: Mutex<Actions> = Mutex::new(BTreeMap::new());

fn actions() -> MutexGuard<'static, Actions> {
    ACTIONS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps an action ready for as long as it lives.
#[must_use]
pub struct Guard(u64);

impl Drop for Guard {
    fn drop(&mut self) {
        actions().remove(&self.0);
    }
}

/// Makes something with `create`, which also says how to undo it when a signal ends the run.
/// No signal is handled in between.
pub fn guarded<T, E, U: FnOnce() + Send + 'static>(
    create: impl FnOnce() -> Result<(T, U), E>,
) -> Result<(T, Guard), E> {
    static WATCH: Once = Once::new();
    WATCH.call_once(watch_signals);
    let mut actions = actions();
    let (made, undo) = create()?;
    let key = actions.last_key_value().map_or(0, |(last, _)| last + 1);
    actions.insert(key, Box::new(undo));
    Ok((made, Guard(key)))
}

/// Undoes everything, unless the list is in use, perhaps by the calling thread.
#[cfg(unix)]
pub fn undo_all_without_waiting() {
    if let Ok(mut actions) = ACTIONS.try_lock() {
        std::mem::take(&mut *actions)
            .into_values()
            .for_each(|undo| undo());
    }
}

/// The signals that end a process by default, but for those that report a fault of its own.
#[cfg(unix)]
fn ending_signals() -> impl Iterator<Item = i32> {
    use libc::{
        SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM,
        SIGXCPU, SIGXFSZ,
    };

    let signals = [
        SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM,
        SIGXCPU, SIGXFSZ,
    ]
    .into_iter();
    #[cfg(target_os = "linux")]
    let signals = signals
        .chain([libc::SIGIO, libc::SIGPWR])
        .chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    signals
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn watch_signals() {
    use libc::SIGXFSZ;

    // Under `nohup` some signals are ignored, and a profiler handles others. They must stay so.
    let has_default_action = |&signal: &i32| {
        // SAFETY: with no new action given, `sigaction` only fills in the old one, a plain C struct.
        unsafe {
            let mut old: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut old) == 0
                && old.sa_sigaction == libc::SIG_DFL
        }
    };
    let heeded = ending_signals().filter(has_default_action);
    let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) else {
        return;
    };
    std::thread::spawn(move || {
        // A file that grows past its limit also makes the write fail, which is reported as usual.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let mut actions = actions();
            std::mem::take(&mut *actions)
                .into_values()
                .for_each(|undo| undo());
            // SAFETY: these calls take no pointer, and end the process as the signal would have.
            unsafe {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
                libc::_exit(128 + signal);
            }
        }
    });
}

#[cfg(not(unix))]
fn watch_signals() {}
