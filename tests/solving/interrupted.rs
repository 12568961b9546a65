//! A signal, a full disk or a closed pipe leaves no half-written file and no solver running.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::commands::PLAIN;
use crate::common::{Folder, LONGEDGE};
use crate::families::pigeons;
use crate::oracle::dimacs;

fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    for _ in 0..2000 {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("waited in vain until {what}");
}

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

fn has_ended(pid: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).map_or(true, |stat| stat.contains(") Z "))
}

fn folder_with_pigeons() -> Folder {
    let folder = Folder::new();
    folder.write("in.cnf", dimacs(&pigeons(15, 14)));
    folder
}

/// Starts `solve` with a solver that never answers. Returns once that has written down its pids.
fn start_stuck(folder: &Folder, script: &str, more: &[&str]) -> Child {
    folder.write("solver", script);
    let args = [&["solve", "in.cnf", PLAIN, "--solver", "sh solver"], more].concat();
    let child = folder
        .command(&args)
        .env("TMPDIR", folder.path(""))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    eventually("the solver runs", || {
        folder.path("pids").exists() && folder.read("pids").ends_with('\n')
    });
    child
}

#[test]
fn a_signal_or_the_time_limit_ends_the_solver_and_its_children() {
    for limit in [None, Some("--time-limit=2")] {
        let folder = folder_with_pigeons();
        let script = "trap '' INT TERM; sleep 60 & echo $$ $! > pids; wait";
        let mut child = start_stuck(
            &folder,
            script,
            &[&["--proof", "p.lrat"], limit.as_slice()].concat(),
        );
        if limit.is_none() {
            signal(&child, "TERM");
        }
        let status = child.wait().unwrap();
        assert_eq!(
            (status.signal(), status.code()),
            if limit.is_none() {
                (Some(15), None)
            } else {
                (None, Some(0))
            }
        );
        eventually("the solver has ended", || {
            folder.read("pids").split_whitespace().all(has_ended)
        });
        assert_eq!(folder.names(), ["in.cnf", "pids", "solver"]);
    }
}

#[test]
fn the_solver_dies_with_us_even_if_we_are_killed_outright() {
    let folder = folder_with_pigeons();
    let mut child = start_stuck(&folder, "echo $$ > pids; exec sleep 60", &[]);
    child.kill().unwrap();
    child.wait().unwrap();
    eventually("the solver has ended", || {
        has_ended(folder.read("pids").trim())
    });
}

#[test]
fn a_signal_leaves_the_old_witness_and_proof() {
    let folder = Folder::new();
    folder.write("w", "old");
    let mut child = folder
        .command(&["simplify", "--witness", "w", "--proof", "p"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let _still_open = child.stdin.take();
    eventually("both files are begun", || folder.names().len() == 3);
    signal(&child, "TERM");
    child.wait().unwrap();
    assert_eq!(
        (folder.names(), folder.read("w")),
        (vec!["w".to_owned()], "old".to_owned())
    );
}

#[test]
fn a_full_disk_is_an_error_and_leaves_nothing() {
    let folder = folder_with_pigeons();
    for args in [
        "simplify --witness out",
        "simplify --proof out",
        "solve --proof out",
    ] {
        let script = format!("ulimit -f 2; exec \"$0\" {args} in.cnf");
        let run = Command::new("sh")
            .args(["-c", &script, LONGEDGE])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert_eq!(
            (run.status.code(), &run.stdout[..]),
            (Some(1), &[][..]),
            "{args}"
        );
        assert!(String::from_utf8_lossy(&run.stderr).contains("error: out: "));
        assert_eq!(folder.names(), ["in.cnf"]);
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_list_quietly() {
    let folder = Folder::new();
    folder.write("in.cnf", "p cnf 64 0\n");
    let mut command = folder.command(&["solve", "--all", "in.cnf"]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let run = child.wait_with_output().unwrap();
    assert_eq!((run.status.code(), &run.stderr[..]), (Some(0), &[][..]));
}
