//! A solver's answer, as the competitions print it or as MiniSat writes it to its result file.

use crate::cnf::Lit;
use crate::error::{Error, Result, quoted};

/// What a solver says of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// With a model, indexed by variable. Missing values are false.
    Satisfiable(Vec<bool>),
    /// There is no model.
    Unsatisfiable,
    /// The solver gave up.
    Unknown,
}

impl Answer {
    /// Reads a solver's output for a formula of `var_count` variables. Lines that are neither a
    /// verdict nor values are skipped, since not all solvers mark their comments.
    pub(crate) fn parse(text: &str, var_count: usize) -> Result<Self> {
        let (mut verdict, mut model) = (
            None,
            Model {
                values: Vec::new(),
                var_count,
                begun: false,
                ended: false,
            },
        );
        let mut bare_values = false;
        for (line, number) in text.lines().zip(1..) {
            let mut words = line.split_whitespace().peekable();
            let mark = words.next_if(|word| {
                ["s", "v"]
                    .iter()
                    .any(|mark| word.eq_ignore_ascii_case(mark))
            });
            let Some(&first) = words.peek() else { continue };
            let marked = |letter: &str| mark.is_some_and(|mark| mark.eq_ignore_ascii_case(letter));
            if marked("v")
                || (mark.is_none() && bare_values && !model.ended && first.parse::<i64>().is_ok())
            {
                words
                    .try_for_each(|word| model.read(word))
                    .map_err(|message| Error::at_line(number, message))?;
            } else if let Some(said) =
                Self::of_word(first).filter(|_| marked("s") || words.count() == 1)
            {
                if verdict
                    .replace(said.clone())
                    .is_some_and(|earlier| earlier != said)
                {
                    return Err(Error::at_line(
                        number,
                        "a second verdict that differs; give the output of one run",
                    ));
                }
                bare_values = mark.is_none();
            } else if marked("s") {
                let message = format!(
                    "{} is no verdict; expected SATISFIABLE, UNSATISFIABLE or UNKNOWN",
                    quoted(first)
                );
                return Err(Error::at_line(number, message));
            }
        }
        let fault = match verdict {
            // CaDiCaL, on meeting a limit, gives its verdict as a comment.
            None if text
                .lines()
                .any(|line| line.split_whitespace().eq(["c", "UNKNOWN"])) =>
            {
                return Ok(Self::Unknown);
            }
            None if text.trim().is_empty() => {
                "the solver's output is empty; the step before probably failed"
            }
            None => {
                "no line such as `s SATISFIABLE`; the solver may have failed, or this is not its output"
            }
            Some(Self::Satisfiable(_)) if !model.begun && var_count > 0 => {
                "the verdict comes without a model; have the solver print one, or use MiniSat's result file"
            }
            Some(Self::Satisfiable(_)) if model.begun && !model.ended => {
                "the model lacks its closing 0, so it may be cut off"
            }
            Some(Self::Satisfiable(_)) => {
                return Ok(Self::Satisfiable(
                    model
                        .values
                        .into_iter()
                        .map(Option::unwrap_or_default)
                        .collect(),
                ));
            }
            Some(other) => return Ok(other),
        };
        Err(Error::input(fault))
    }

    fn of_word(word: &str) -> Option<Self> {
        match word.to_ascii_uppercase().as_str() {
            "SAT" | "SATISFIABLE" => Some(Self::Satisfiable(Vec::new())),
            "UNSAT" | "UNSATISFIABLE" => Some(Self::Unsatisfiable),
            "UNKNOWN" | "INDET" | "INDETERMINATE" => Some(Self::Unknown),
            _ => None,
        }
    }
}

struct Model {
    values: Vec<Option<bool>>,
    var_count: usize,
    begun: bool,
    ended: bool,
}

impl Model {
    fn read(&mut self, word: &str) -> Result<(), String> {
        let number: i32 = word
            .parse()
            .map_err(|_| format!("expected a literal, found {}", quoted(word)))?;
        if self.ended {
            return Err("values after the model's closing 0; give one model at a time".to_owned());
        }
        (self.begun, self.ended) = (true, number == 0);
        if self.ended {
            return Ok(());
        }
        let Some(lit) = Lit::from_dimacs(number).filter(|lit| lit.var().index() < self.var_count)
        else {
            let count = self.var_count;
            return Err(format!(
                "literal {number}, but the formula has {count} variables; is this a model of another?"
            ));
        };
        self.values
            .resize(self.values.len().max(lit.var().index() + 1), None);
        match self.values[lit.var().index()].replace(lit.is_positive()) {
            Some(earlier) if earlier != lit.is_positive() => {
                Err(format!("variable {} is both true and false", lit.var()))
            }
            _ => Ok(()),
        }
    }
}
