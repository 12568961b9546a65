//! Certificates as text: on each line a word, and then numbers.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{
    Block, Certificate, Conjunct, Equivalence, HEADERS, Lines, Number, Paths, Reason, Step, Sum,
    truth,
};
use crate::cnf::{Cnf, Gate, Lit, Var};

use crate::problem::linear::{Combination, Fact, Linear, Side, Summand};

/// With the index of each of the certificate's inequalities.
struct Writer<W: Write>(BufWriter<W>, FxHashMap<*const Linear, usize>);

/// What follows the word of a line.
trait Field: Copy {
    fn write(self, out: &mut impl Write) -> io::Result<()>;
}

impl Field for i32 {
    fn write(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(itoa::Buffer::new().format(self).as_bytes())
    }
}

impl Field for usize {
    fn write(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(itoa::Buffer::new().format(self).as_bytes())
    }
}

impl Field for Var {
    fn write(self, out: &mut impl Write) -> io::Result<()> {
        self.positive().write(out)
    }
}

impl Field for Lit {
    fn write(self, out: &mut impl Write) -> io::Result<()> {
        match self.var() == truth().var() {
            true => out.write_all(if self == truth() { b"t" } else { b"f" }),
            false => self.to_dimacs().write(out),
        }
    }
}

impl Certificate {
    /// Writes the certificate as text. `out` needs no buffer.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let indices = self.inequalities.iter().map(Arc::as_ptr).zip(0..);
        let mut out = Writer(BufWriter::new(out), indices.collect());
        out.word(HEADERS[usize::from(!self.inequalities.is_empty())])?;
        for diagram in &self.diagrams {
            out.line("diagram", &diagram.order)?;
            for node in &diagram.nodes {
                out.line("node", node)?;
            }
        }
        for (terms, lower, upper) in self.inequalities.iter().map(|linear| linear.as_sum()) {
            let terms = terms
                .iter()
                .format_with("", |(weight, lit), to| to(&format_args!(" {weight} {lit}")));
            writeln!(out.0, "inequality {lower} {upper}{terms}")?;
        }
        self.blocks.iter().try_for_each(|block| out.block(block))?;
        for (output, gate) in &self.gates {
            let word = match gate {
                Gate::And(_) => "and",
                Gate::Ite(_) => "ite",
            };
            out.line(word, &[&[*output], gate.operands()].concat())?;
        }
        for equivalence in &self.equivalences {
            out.equivalence(equivalence)?;
        }
        for (word, steps) in [("forward", &self.forward), ("backward", &self.backward)] {
            if let Some(steps) = steps {
                out.word(word)?;
                steps.iter().try_for_each(|step| out.step(step))?;
            }
        }
        if let Some(lemmas) = &self.unique {
            out.word("unique")?;
            out.clauses(lemmas)?;
        }
        out.word("end")?;
        out.0.flush()
    }
}

impl<W: Write> Writer<W> {
    fn word(&mut self, word: &str) -> io::Result<()> {
        writeln!(self.0, "{word}")
    }

    fn line(&mut self, word: &str, fields: &[impl Field]) -> io::Result<()> {
        self.0.write_all(word.as_bytes())?;
        for field in fields {
            self.0.write_all(b" ")?;
            field.write(&mut self.0)?;
        }
        self.0.write_all(b"\n")
    }

    fn clauses(&mut self, cnf: &Cnf) -> io::Result<()> {
        cnf.clauses()
            .try_for_each(|clause| self.line("clause", clause))
    }

    fn proof(&mut self, proof: &impl Lines) -> io::Result<()> {
        let lines = proof.to_lines();
        lines.iter().try_for_each(|line| self.line("line", line))
    }

    fn block(&mut self, block: &Block) -> io::Result<()> {
        let bounds = block.clauses.iter().flat_map(|run| [run.start, run.end]);
        self.line("block", &Vec::from_iter(bounds))?;
        match &block.reason {
            Reason::Paths(paths) => self.paths(paths),
            Reason::Sum(sum) => self.sum(sum),
            Reason::Monotone(proof) => self.word("monotone").and_then(|()| self.proof(proof)),
            Reason::Dnnf(proof) => self.word("dnnf").and_then(|()| self.proof(proof)),
            Reason::Complete(proof) => self.word("complete").and_then(|()| self.proof(proof)),
        }
    }

    fn inequality(&mut self, word: &str, linear: &Arc<Linear>) -> io::Result<()> {
        self.line(word, &[self.1[&Arc::as_ptr(linear)]])
    }

    /// A line on which each literal has a number before it.
    fn valued(&mut self, word: &str, pairs: impl Iterator<Item = (i64, Lit)>) -> io::Result<()> {
        self.0.write_all(word.as_bytes())?;
        for (value, lit) in pairs {
            write!(self.0, " {value} ")?;
            lit.write(&mut self.0)?;
        }
        self.0.write_all(b"\n")
    }

    fn sum(&mut self, sum: &Sum) -> io::Result<()> {
        self.inequality("bounded", &sum.inequality)?;
        for counter in &sum.numbers {
            match &counter.number {
                Number::Term(term) => {
                    let values = term.values.iter().map(|&(lit, value)| (value, lit));
                    self.valued(&format!("term {}", term.none), values)?;
                    (term.group.iter()).try_for_each(|group| self.inequality("given", group))
                }
                Number::Add(operands) => self.line("add", &operands.map(|id| id.0)),
                Number::Merge {
                    operands: [x, y],
                    halves: [up, down],
                } => self.line("merge", &[x.0, y.0, up.0, down.0]),
                Number::Divide {
                    of,
                    offset,
                    divisor,
                } => {
                    writeln!(self.0, "divide {} {offset} {divisor}", of.0)
                }
                Number::Surplus {
                    of,
                    least,
                    factor,
                    premise,
                } => self.inequality(&format!("surplus {} {least} {factor}", of.0), premise),
            }?;
            if !counter.thresholds.is_empty() {
                self.valued("thresholds", counter.thresholds.iter().copied())?;
            }
        }
        for grid in &sum.grids {
            self.line("rows", &grid.rows)?;
            self.line("columns", &grid.columns)?;
        }
        Ok(())
    }

    fn combination(&mut self, combination: &Combination) -> io::Result<()> {
        self.word("combine")?;
        for summand in &combination.summands {
            match summand {
                Summand::Saturate => self.word("saturate"),
                Summand::Times(times, Fact::Clause(clause)) => {
                    self.line(&format!("times {times}"), clause)
                }
                Summand::Times(
                    times,
                    Fact::Bound {
                        linear,
                        side,
                        holds,
                    },
                ) => {
                    let word = match (side, holds) {
                        (Side::Lower, true) => "lower",
                        (Side::Lower, false) => "under",
                        (Side::Upper, true) => "upper",
                        (Side::Upper, false) => "over",
                    };
                    self.inequality(&format!("{word} {times}"), linear)
                }
            }?;
        }
        self.clauses(&combination.clauses)
    }

    fn paths(&mut self, paths: &Paths) -> io::Result<()> {
        self.line("paths", &[paths.diagram])?;
        for terms in &paths.terms {
            self.line("terms", terms)?;
        }
        for (group, members) in &paths.groups {
            self.line("group", &[&[*group], &members[..]].concat())?;
        }
        for jumps in &paths.jumps {
            self.line("jumps", jumps)?;
        }
        for (level, sum, members) in &paths.sums {
            self.line(&format!("sum {level}"), &[&[*sum], &members[..]].concat())?;
        }
        Ok(())
    }

    fn equivalence(&mut self, equivalence: &Equivalence) -> io::Result<()> {
        self.line("equivalence", &equivalence.order)?;
        self.line("assume", &equivalence.assumed)?;
        for vars in &equivalence.hidden {
            self.line("hide", vars)?;
        }
        for (word, side) in ["left", "right"].into_iter().zip(&equivalence.sides) {
            self.word(word)?;
            for conjunct in side {
                match conjunct {
                    Conjunct::Clause(clause) => self.line("clause", clause),
                    Conjunct::Constraint(index) => self.line("constraint", &[*index]),
                    Conjunct::Diagram(index) => self.line("root", &[*index]),
                    Conjunct::Inequality(linear) => self.inequality("bounded", linear),
                }?;
            }
        }
        Ok(())
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        match step {
            Step::Implied(clause) => self.line("implied", clause),
            Step::Combine(combination) => self.combination(combination),
            Step::Clique(linear) => self.inequality("clique", linear),
            Step::Unfold(var) => self.line("unfold", &[*var]),
            Step::Apply(index) => self.line("apply", &[*index]),
            Step::Revert(index) => self.line("revert", &[*index]),
            Step::Introduce(var, clauses) => {
                self.line("introduce", &[*var])?;
                self.clauses(clauses)
            }
            Step::Choose { clauses, cases } => {
                self.word("choose")?;
                self.clauses(clauses)?;
                cases.clauses().try_for_each(|case| self.line("case", case))
            }
            Step::Refute(premises, lines) => {
                self.word("refute")?;
                self.clauses(premises)?;
                self.proof(lines)
            }
        }
    }
}
