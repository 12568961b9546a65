//! Talks to an outside solver through files in a folder of its own.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use tempfile::TempDir;

use super::{Answer, process};
use crate::cnf::{Cnf, Lit};
use crate::error::{Error, Limit, Result, quoted};

const INPUT: (&str, &str) = ("{input}", "input.cnf");
const PROOF: (&str, &str) = ("{proof}", "proof.drat");
const RESULT: (&str, &str) = ("{result}", "result");

pub(super) struct External {
    /// The program and its arguments, with every placeholder that is needed.
    words: Vec<String>,
    name: String,
    cnf: Cnf,
    folder: TempDir,
    cancel: Arc<AtomicBool>,
    with_proof: bool,
}

impl External {
    pub(super) fn new(
        command: &[String],
        cnf: &Cnf,
        cancel: Arc<AtomicBool>,
        with_proof: bool,
    ) -> Result<Self> {
        let program = command
            .first()
            .ok_or_else(|| Error::Usage("the solver's command is empty".to_owned()))?;
        let mut words = command.to_vec();
        for (placeholder, needed) in [(INPUT.0, true), (PROOF.0, with_proof)] {
            if needed && !command.iter().any(|word| word.contains(placeholder)) {
                words.push(placeholder.to_owned());
            }
        }
        let folder = TempDir::with_prefix("longedge-")
            .map_err(|error| Error::io("a temporary folder", error))?;
        Ok(Self {
            words,
            name: format!("solver {}", quoted(program)),
            cnf: cnf.clone(),
            folder,
            cancel,
            with_proof,
        })
    }

    pub(super) fn solve(&mut self, assumptions: &[Lit]) -> Result<Answer> {
        self.write_input(assumptions)
            .map_err(|error| Error::io(self.path(INPUT.1).display(), error))?;
        let status = self
            .run()
            .map_err(|error| Error::io(&self.name, error))?
            .ok_or(Limit::Cancelled)?;
        let has_result_file = self.words.iter().any(|word| word.contains(RESULT.0));
        let output = self.text(if has_result_file { RESULT.1 } else { "stdout" });
        match (Answer::parse(&output, self.cnf.var_count()), status.code()) {
            (Ok(Answer::Satisfiable(_)), Some(20)) | (Ok(Answer::Unsatisfiable), Some(10)) => {
                Err(self.fault(format!("its verdict contradicts its {status}")))
            }
            (Ok(answer), _) => Ok(answer),
            (Err(error), Some(0 | 10 | 20)) => Err(error.in_file(&self.name)),
            (Err(_), _) => {
                let complaint = self.text("stderr");
                let last = complaint.lines().rfind(|line| !line.trim().is_empty());
                let said =
                    last.map(|line| format!(", and said: {}", line.replace(char::is_control, " ")));
                Err(self.fault(format!(
                    "it ended with {status} and no answer{:.300}",
                    said.unwrap_or_default()
                )))
            }
        }
    }

    pub(super) fn into_proof(self) -> Result<Option<File>> {
        let open = || File::open(self.path(PROOF.1));
        let advice =
            "it wrote no proof; put {proof} where its command takes the path of a DRAT file";
        self.with_proof
            .then(open)
            .transpose()
            .map_err(|_| self.fault(advice.to_owned()))
    }

    fn run(&self) -> io::Result<Option<ExitStatus>> {
        let mut command = Command::new(&self.words[0]);
        command.args(self.words[1..].iter().map(|word| self.fill_in(word)));
        command.stdin(File::open(self.path(INPUT.1))?);
        command
            .stdout(File::create(self.path("stdout"))?)
            .stderr(File::create(self.path("stderr"))?);
        // An answer of an earlier run must not pass for this one's.
        File::create(self.path(RESULT.1))?;
        process::run(command, &self.cancel)
    }

    fn fill_in(&self, word: &str) -> OsString {
        let fill = |word: String, (placeholder, file)| {
            word.replace(placeholder, &self.path(file).to_string_lossy())
        };
        [INPUT, PROOF, RESULT]
            .into_iter()
            .fold(word.to_owned(), fill)
            .into()
    }

    fn write_input(&self, assumptions: &[Lit]) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(self.path(INPUT.1))?);
        writeln!(
            out,
            "p cnf {} {}",
            self.cnf.var_count(),
            self.cnf.clause_count() + assumptions.len()
        )?;
        for clause in self.cnf.clauses().chain(assumptions.chunks(1)) {
            writeln!(out, "{} 0", clause.iter().format(" "))?;
        }
        out.flush()
    }

    fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    fn text(&self, file: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(file)).unwrap_or_default()).into_owned()
    }

    fn fault(&self, message: String) -> Error {
        Error::input(message).in_file(&self.name)
    }
}
