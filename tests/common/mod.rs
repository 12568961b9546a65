//! Running the binary, as a user would, in a folder of its own.
#![allow(dead_code, reason = "each test crate uses its own share of this")]

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The path of the binary under test.
pub const LONGEDGE: &str = env!("CARGO_BIN_EXE_longedge");

/// What a run left behind.
#[derive(Debug)]
pub struct Run {
    /// The exit status, or -1 after a signal.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The standard output of a run that must have exited with `status`.
    #[track_caller]
    pub fn expect(self, status: i32) -> String {
        assert_eq!(
            self.status, status,
            "stdout: {:.2000}\nstderr: {}",
            self.stdout, self.stderr
        );
        self.stdout
    }

    /// Asserts a run that exited with `status`, wrote no result, and said `words`.
    #[track_caller]
    pub fn expect_error(self, status: i32, words: &str) {
        assert!(
            self.stderr.contains(words),
            "expected {words:?} in {:?}",
            self.stderr
        );
        assert_eq!(self.expect(status), "");
    }
}

/// A temporary working folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of the files in it, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A command that runs longedge in this folder.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(LONGEDGE);
        command.args(args).current_dir(self.0.path());
        command
    }

    pub fn run(&self, args: &[&str], stdin: impl AsRef<[u8]>) -> Run {
        let mut command = self.command(args);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut pipe, stdin) = (child.stdin.take().unwrap(), stdin.as_ref());
        let output = std::thread::scope(|scope| {
            // A run that fails early does not read all of its input.
            scope.spawn(move || pipe.write_all(stdin));
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// Runs longedge in an empty folder.
pub fn longedge(args: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    Folder::new().run(args, stdin)
}

/// The path of a file in `cnf_samples/`.
pub fn sample(name: &str) -> String {
    format!("{}/cnf_samples/{name}", env!("CARGO_MANIFEST_DIR"))
}
