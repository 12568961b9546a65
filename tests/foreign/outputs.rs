//! No result is lost to another, to a stream or to a signal.

use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{Folder, LONGEDGE};

const OR: &str = "p cnf 2 1\n1 2 0\n";

fn shell(folder: &Folder, script: &str) -> Option<i32> {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, LONGEDGE])
        .current_dir(folder.path(""));
    shell.output().unwrap().status.code()
}

#[test]
fn two_spellings_of_one_file_are_a_usage_error() {
    let folder = Folder::new();
    folder.write("old", "precious");
    std::fs::create_dir(folder.path("sub")).unwrap();
    std::fs::hard_link(folder.path("old"), folder.path("twin")).unwrap();
    for (target, link) in [("new", "dangling"), ("old", "link"), (".", "here")] {
        symlink(target, folder.path(link)).unwrap();
    }
    let (before, absolute) = (folder.names(), folder.path("new"));
    let news = [
        "./new",
        "sub/../new",
        "here/new",
        "dangling",
        absolute.to_str().unwrap(),
    ];
    let pairs = news
        .map(|other| ("new", other))
        .into_iter()
        .chain([("old", "link"), ("old", "twin")]);
    for (first, second) in pairs {
        for [command, flag] in [
            ["encode", "--map"],
            ["compile", "--save-order"],
            ["simplify", "--witness"],
            ["solve", "--proof"],
            ["count", "--stats"],
            ["reach", "--stats"],
        ] {
            folder
                .run(&[command, "-o", first, flag, second], OR)
                .expect_error(2, "two outputs");
        }
    }
    folder
        .run(&["--map", "/dev/stdout"], OR)
        .expect_error(2, "two outputs");
    folder
        .run(&["--map", "new", "--stats", "./new"], OR)
        .expect_error(2, "two outputs");
    assert_eq!(shell(&folder, "$0 -e a --map old >> old"), Some(2));
    assert_eq!(
        (folder.names(), folder.read("old")),
        (before, "precious".to_owned())
    );
    folder
        .run(&["-o", "/dev/null", "--map", "/dev/null"], OR)
        .expect(0);
    assert!(
        folder
            .run(&["count", "--stats", "-"], OR)
            .expect(0)
            .starts_with("3\n{")
    );
}

#[test]
fn a_missing_folder_is_found_before_the_work() {
    for flag in ["--stats", "--save-order"] {
        Folder::new()
            .run(&[flag, "gone/file"], "unreadable")
            .expect_error(1, "gone/file");
    }
}

#[test]
fn the_path_of_a_stream_writes_to_the_open_stream() {
    let folder = Folder::new();
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for path in [
        "/dev/stdout",
        "/dev/fd/1",
        "link",
        "/dev/stderr 2>&1",
        "/dev/fd/7 7>&1",
    ] {
        shell(
            &folder,
            &format!("(echo first; $0 count -e 'a | b' -o {path}; echo last) > out"),
        );
        assert_eq!(folder.read("out"), "first\n3\nlast\n", "{path}");
    }
}

#[test]
fn a_closed_pipe_beside_the_result_is_an_error() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command(&["-e", "a ^ b", "--map", "-", "-o", "out"]);
    assert_eq!(
        command.stdout(writer).output().unwrap().status.code(),
        Some(1)
    );
}

#[test]
fn a_schedulers_signal_leaves_no_file() {
    use libc::{SIGALRM, SIGPROF, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM};
    let folder = Folder::new();
    for signal in [SIGALRM, SIGPROF, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM] {
        let mut child = folder
            .command(&["-o", "out"])
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let (_still_open, started) = (child.stdin.take(), Instant::now());
        while folder.names().is_empty() {
            assert!(started.elapsed() < Duration::from_secs(30));
            std::thread::sleep(Duration::from_millis(5));
        }
        shell(&folder, &format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(folder.names(), [""; 0]);
    }
}
