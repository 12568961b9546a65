//! Runs a child so that neither it nor what it starts outlives the call.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const FIRST_PAUSE: Duration = Duration::from_micros(200);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// How the child ended, or None if `cancel` rose first.
pub(super) fn run(mut command: Command, cancel: &AtomicBool) -> io::Result<Option<ExitStatus>> {
    #[cfg(unix)]
    unix::isolate(&mut command);
    let (mut running, mut pause) = (Running(command.spawn()?), FIRST_PAUSE);
    while !cancel.load(Relaxed) {
        if let Some(status) = running.0.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(pause);
        pause = (2 * pause).min(LONGEST_PAUSE);
    }
    Ok(None)
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        #[cfg(unix)]
        unix::kill_group(&self.0);
        // These fail only if the child is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};

    /// Gives the child a process group of its own. On Linux it also dies if we are killed outright.
    pub(super) fn isolate(command: &mut Command) {
        command.process_group(0);
        // SAFETY: `prctl` is a plain system call, which may be made between fork and exec.
        #[cfg(target_os = "linux")]
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
    }

    pub(super) fn kill_group(leader: &Child) {
        // SAFETY: `killpg` takes no pointer, and the group is the one that `isolate` made.
        unsafe {
            libc::killpg(leader.id() as libc::pid_t, libc::SIGKILL);
        }
    }
}
