//! The embedded solver and an outside one, behind one face.

use std::fs::File;
use std::io::{self, Seek};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::external::External;
use super::{Answer, Options};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Solver};
use crate::error::{Error, Limit, Result};

const SCRATCH: &str = "the temporary file for the solver's proof";

pub(super) enum Backend {
    Embedded {
        solver: Box<Solver>,
        proof: Option<File>,
        cancel: Arc<AtomicBool>,
    },
    External(External),
}

impl Backend {
    pub(super) fn new(
        cnf: &Cnf,
        options: &Options,
        cancel: &Arc<AtomicBool>,
        with_proof: bool,
    ) -> Result<Self> {
        let cancel = Arc::clone(cancel);
        if let Some(command) = &options.solver {
            return Ok(Self::External(External::new(
                command, cnf, cancel, with_proof,
            )?));
        }
        let scratch = || tempfile::tempfile().and_then(|file| Ok((file.try_clone()?, file)));
        let (writer, proof) = with_proof
            .then(scratch)
            .transpose()
            .map_err(|error| Error::io(SCRATCH, error))?
            .unzip();
        let budget = Budget::until(Some(Arc::clone(&cancel)));
        let solver = match writer {
            Some(writer) => Solver::with_proof(cnf, budget, writer),
            None => Solver::new(cnf, budget),
        };
        Ok(Self::Embedded {
            solver: Box::new(solver),
            proof,
            cancel,
        })
    }

    pub(super) fn solve(&mut self, assumptions: &[Lit]) -> Result<Answer> {
        match self {
            Self::External(external) => external.solve(assumptions),
            Self::Embedded { solver, cancel, .. } => match solver.solve(assumptions) {
                Ok(model) => Ok(model.map_or(Answer::Unsatisfiable, Answer::Satisfiable)),
                Err(_) if cancel.load(Relaxed) => Err(Limit::Cancelled.into()),
                Err(_) => Err(Error::io(
                    SCRATCH,
                    io::Error::other("it cannot be written; is TMPDIR full?"),
                )),
            },
        }
    }

    /// The DRAT proof, if one was asked for. The last answer must have been unsatisfiable.
    pub(super) fn into_proof(self) -> Result<Option<File>> {
        match self {
            Self::External(external) => external.into_proof(),
            Self::Embedded {
                solver, mut proof, ..
            } => {
                drop(solver);
                proof
                    .iter_mut()
                    .try_for_each(File::rewind)
                    .map_err(|error| Error::io(SCRATCH, error))?;
                Ok(proof)
            }
        }
    }
}
