//! A full disk, a closed pipe and Ctrl-C leave no half-written file, and no solver running.
#![allow(unsafe_code, reason = "signals")]

use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::common::Folder;
use crate::limited;

/// Satisfiable, and far larger than a pipe holds.
fn many_clauses() -> String {
    (0..20_000)
        .map(|group| format!("{} -{} {} 0\n", 3 * group + 1, 3 * group + 2, 3 * group + 3))
        .collect()
}

fn pigeons(holes: usize) -> String {
    let var = |pigeon, hole| pigeon * holes + hole + 1;
    let somewhere =
        (0..=holes).map(|pigeon| (0..holes).map(|hole| var(pigeon, hole)).join(" ") + " 0\n");
    let pairs = (0..=holes).array_combinations().cartesian_product(0..holes);
    somewhere
        .chain(pairs.map(|([a, b], hole)| format!("-{} -{} 0\n", var(a, hole), var(b, hole))))
        .collect()
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(
            started.elapsed() < Duration::from_secs(60),
            "gave up waiting"
        );
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Starts longedge as from a terminal, even if the tests run where Ctrl-C is ignored.
fn start(folder: &Folder, args: &[&str]) -> Child {
    let mut command = folder.command(args);
    command
        .env("TMPDIR", folder.path(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let heed = || {
        // SAFETY: `signal` may be called between fork and exec.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        Ok(())
    };
    // SAFETY: `heed` neither allocates nor locks.
    unsafe { command.pre_exec(heed) }.spawn().unwrap()
}

/// Whether the process exists. Signal 0 only asks.
fn send(process: u32, signal: i32) -> bool {
    // SAFETY: `kill` touches no memory.
    unsafe { libc::kill(process as i32, signal) == 0 }
}

#[test]
fn a_full_disk_leaves_the_old_files_as_they_were() {
    let folder = Folder::new();
    folder.write("sat.cnf", many_clauses());
    folder.write("unsat.cnf", pigeons(6));
    folder.write("old", "precious");
    let formula = format!(
        "exactly(20, {})",
        (0..40).map(|var| format!("v{var}")).join(",")
    );
    for args in [
        &["encode", "-e", &formula, "-o", "old"][..],
        &["compile", "-e", &formula, "-o", "new"],
        &["simplify", "sat.cnf", "--witness", "old"],
        &["simplify", "unsat.cnf", "--proof", "old"],
        &["solve", "unsat.cnf", "--proof", "new.lrat"],
        &["solve", "sat.cnf", "-o", "old"],
    ] {
        // A limit on the size of files makes writes fail as a full disk does.
        limited(&folder, "-f 1", args).expect_error(1, "File too large");
        assert_eq!(folder.names(), ["old", "sat.cnf", "unsat.cnf"], "{args:?}");
        assert_eq!(folder.read("old"), "precious", "{args:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_an_error() {
    for command in ["encode", "compile", "count", "simplify", "solve"] {
        let full = std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap();
        let output = Folder::new()
            .command(&[command, "-e", "a | b"])
            .stdout(full)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1), "{command}");
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("No space left"),
            "{command}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("in.cnf", many_clauses());
    let witness = folder
        .run(
            &["simplify", "in.cnf", "--witness", "-", "-o", "/dev/null"],
            "",
        )
        .expect(0);
    for args in [
        &["encode", "in.cnf", "--map", "map"][..],
        &["simplify", "in.cnf", "--witness", "witness"],
        &[
            "solve",
            "--all",
            "-e",
            "vars a b c d e f g h i j k l m n o p q r s t",
        ],
    ] {
        let mut child = start(&folder, args);
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (
                output.status.code(),
                &*String::from_utf8_lossy(&output.stderr)
            ),
            (Some(0), ""),
            "{args:?}"
        );
    }
    // A file beside the output is whole or absent.
    for name in folder.names() {
        assert!(
            name == "in.cnf" || (name == "witness" && folder.read(&name) == witness),
            "{name} was left"
        );
    }
}

#[test]
fn ctrl_c_leaves_no_file() {
    let folder = Folder::new();
    folder.write("old", "precious");
    for (args, outputs) in [
        (&["encode", "-o", "old"][..], 1),
        (
            &[
                "simplify",
                "-o",
                "new",
                "--witness",
                "old",
                "--proof",
                "proof",
            ],
            3,
        ),
        (&["reach", "-o", "old"], 1),
    ] {
        let mut child = start(&folder, args);
        let mut still_open = child.stdin.take().unwrap();
        still_open.write_all(b"1 2 0\n").unwrap();
        wait_until(|| folder.names().len() == 1 + outputs);
        send(child.id(), libc::SIGINT);
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
        assert_eq!(
            (folder.names(), folder.read("old")),
            (vec!["old".to_owned()], "precious".to_owned()),
            "{args:?}"
        );
    }
}

#[test]
fn a_signal_ends_the_solver_too() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let folder = Folder::new();
        folder.write("in.cnf", pigeons(6));
        folder.write(
            "solver",
            "echo $$ > starting; mv starting pid; exec sleep 100",
        );
        let args = [
            "solve",
            "in.cnf",
            "--without",
            "parity,cardinality,elimination",
            "--solver",
            "sh solver",
            "--proof",
            "proof",
        ];
        let mut child = start(&folder, &args);
        wait_until(|| folder.path("pid").exists());
        send(child.id(), signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        let solver = folder.read("pid").trim().parse().unwrap();
        wait_until(|| !send(solver, 0));
        assert_eq!(folder.names(), ["in.cnf", "pid", "solver"]);
    }
}
