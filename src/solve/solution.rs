//! A solver's answer: the `s` and `v` lines of the SAT competitions, or MiniSat's result file.

use std::io::{self, Write};

use crate::error::Result;
use crate::format::Input;
use crate::solve::Answer;

/// The competitions allow no longer `v` line.
const LINE: usize = 78;

/// Reads a solver's output for a formula that has `var_count` variables.
pub fn read_answer(input: Input, var_count: usize) -> Result<Answer> {
    let name = input.name().to_owned();
    Answer::parse(&input.into_text()?, var_count).map_err(|error| error.in_file(&name))
}

/// Writes the `s` line, and a model's `v` lines.
pub fn write_answer(mut out: impl Write, answer: &Answer) -> io::Result<()> {
    match answer {
        Answer::Satisfiable(model) => {
            writeln!(out, "s SATISFIABLE")?;
            write_values(out, model, LINE)
        }
        Answer::Unsatisfiable => writeln!(out, "s UNSATISFIABLE"),
        Answer::Unknown => writeln!(out, "s UNKNOWN"),
    }
}

/// Writes a model as a single `v` line, as suits a list of models.
pub fn write_model(out: impl Write, model: &[bool]) -> io::Result<()> {
    write_values(out, model, usize::MAX)
}

fn write_values(mut out: impl Write, model: &[bool], width: usize) -> io::Result<()> {
    let (mut line, mut digits) = (b"v".to_vec(), itoa::Buffer::new());
    for number in model
        .iter()
        .zip(1i64..)
        .map(|(&value, var)| if value { var } else { -var })
        .chain([0])
    {
        let word = digits.format(number);
        if line.len() + 1 + word.len() > width {
            line.push(b'\n');
            out.write_all(&line)?;
            line.truncate(1);
        }
        line.push(b' ');
        line.extend_from_slice(word.as_bytes());
    }
    line.push(b'\n');
    out.write_all(&line)
}
