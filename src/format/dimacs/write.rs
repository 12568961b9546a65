//! Writing strict DIMACS.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::cnf::Cnf;
use crate::format::text::one_line;
use crate::problem::Problem;

/// Writes a problem as DIMACS CNF, with its names, projection, weights and count factor.
///
/// Constraints that are not clauses are written as by [`Problem::to_cnf`].
pub fn write_dimacs(mut out: impl Write, problem: &Problem) -> io::Result<()> {
    let cnf = match problem.constraints[..] {
        [] => Cow::Borrowed(&problem.cnf),
        _ => Cow::Owned(problem.to_cnf().map_err(io::Error::other)?),
    };
    let mut text = Vec::new();
    write_preamble(&mut text, problem, &cnf)?;
    let mut digits = itoa::Buffer::new();
    for clause in cnf.clauses() {
        for lit in clause {
            text.extend_from_slice(digits.format(lit.to_dimacs()).as_bytes());
            text.push(b' ');
        }
        text.extend_from_slice(b"0\n");
        if text.len() >= 1 << 16 {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)
}

fn write_preamble(out: &mut impl Write, problem: &Problem, cnf: &Cnf) -> io::Result<()> {
    let annotations = &problem.annotations;
    for remark in problem.remarks.lines() {
        writeln!(out, "c longedge {}", one_line(&remark))?;
    }
    if let Some(task) = &annotations.task {
        writeln!(out, "c t {}", task.name())?;
    }
    for (var, name) in &annotations.names {
        writeln!(out, "c {var} {}", one_line(name))?;
    }
    writeln!(out, "p cnf {} {}", cnf.var_count(), cnf.clause_count())?;
    // Counters want to know the variables before they meet these lines.
    if let Some(projection) = &annotations.projection {
        write!(out, "c p show ")?;
        projection
            .iter()
            .try_for_each(|var| write!(out, "{var} "))?;
        writeln!(out, "0")?;
    }
    for (lit, weight) in &annotations.weights {
        writeln!(out, "c p weight {lit} {} 0", super::weight::written(weight))?;
    }
    // An integer or a fraction, since Ganak reads no power.
    if let Some(factor) = &annotations.factor {
        writeln!(out, "c MUST MULTIPLY BY {factor} 0")?;
    }
    Ok(())
}
