//! Derives the empty clause by each means that the compiler has of finding that there is no model:
//! the solver, the parity and counting arguments of `simplify`, and a BDD.

use std::io::{self, Write};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::derive::{Deriver, Gap, with_gates};
use super::outline;
use super::schedule::Referents;
use crate::budget::Budget;
use crate::certificate::{Conjunct, Hinted, Lines, Step};
use crate::cnf::{Cnf, Lit};
use crate::encode::Trace;
use crate::order::as_stated;
use crate::problem::{Inference, Problem, Subproblem};
use crate::proof::{Format, Log, Proof};
use crate::{refute, simplify};

/// The fractions of the steps that the solver and a BDD get at first, and then.
const QUICK_SHARE: u64 = 1 << 9;
const FULL_SHARE: u64 = 1 << 4;
/// A byte of proof counts as this many steps.
const STEPS_PER_BYTE: u64 = 4;

/// An attempt, given the steps of a whole proof.
type Stage = fn(&mut Deriver, u64) -> Result<(), Gap>;

impl Deriver<'_> {
    pub(super) fn refute(&mut self) -> Result<(), Gap> {
        let max_steps = self.setting.statement.max_steps;
        let stages: [Stage; 6] = [
            |this, steps| this.prove_within(&[], steps / QUICK_SHARE),
            |this, steps| this.conjoin(steps / QUICK_SHARE, |sub| !sub.restrictions.is_empty()),
            |this, _| this.reason(),
            |this, steps| this.prove_within(&[], steps / FULL_SHARE),
            |this, steps| this.conjoin(steps / FULL_SHARE, |_| true),
            |this, _| this.prove(&[]),
        ];
        let mut outcomes = stages.iter().map(|stage| stage(self, max_steps));
        outcomes
            .find(|outcome| !matches!(outcome, Err(Gap::Unknown)))
            .unwrap_or(Err(Gap::Unknown))
    }

    fn reason(&mut self) -> Result<(), Gap> {
        let max_bytes = self.setting.statement.max_steps / STEPS_PER_BYTE;
        let (premises, lines) = refutation(&self.as_clauses()?, max_bytes).ok_or(Gap::Unknown)?;
        self.take(Step::Refute(premises, lines))
    }

    /// Looks for a component of the input whose BDD is the constant false.
    fn conjoin(&mut self, max_steps: u64, is_worth_it: fn(&Subproblem) -> bool) -> Result<(), Gap> {
        let (setting, input) = (self.setting, self.setting.statement.input);
        let whole = Subproblem::of(input);
        let size = whole.size() as u128 + 1;
        let falsity = Subproblem::of(&Cnf::from_clauses([&[][..]]).into());
        for sub in whole.into_components().into_iter().filter(is_worth_it) {
            let share = (u128::from(max_steps) * sub.size() as u128 / size) as u64;
            let order = as_stated(&sub)
                .into_iter()
                .map(|var| sub.vars[var.index()])
                .collect();
            let (sides, hidden) = (Box::new([sub, falsity.clone()]), Vec::new());
            let inferences = vec![Inference::Equivalent {
                sides,
                order,
                hidden,
            }];
            let (draft, _) = outline(
                input,
                Trace {
                    inferences,
                    ..Trace::default()
                },
            );
            for mut claim in draft.equivalences {
                claim.assumed = self.known_among(&claim.order);
                if let Some(way) = (Referents {
                    input,
                    diagrams: &[],
                })
                .race(setting, &claim, share)
                {
                    return self.try_rewrite(way, true, share);
                }
            }
        }
        Err(Gap::Unknown)
    }

    /// The input as known clauses, in which the structure of its constraints stays visible.
    fn as_clauses(&mut self) -> Result<Cnf, Gap> {
        let (setting, input) = (self.setting, self.setting.statement.input);
        let mut cnf = input.cnf.clone();
        for (index, constraint) in input.constraints.iter().enumerate() {
            let alone = Problem {
                constraints: vec![Arc::clone(constraint)],
                ..Cnf::new(input.var_count()).into()
            };
            let primes =
                refute::clauses_of(&alone, &Budget::default()).map_err(|_| Gap::Unknown)?;
            if primes.var_count() == input.var_count() {
                let claim = self.restated(index, &primes);
                self.try_rewrite(claim, true, setting.statement.max_steps)?;
                cnf.append(&primes);
            } else {
                let output = setting.clause_of(&Conjunct::Constraint(index))?;
                self.unfold(&output)?;
                cnf.add_clause(output);
            }
        }
        Ok(with_gates(setting, &cnf))
    }
}

/// The premises and the lines that a refutation of at most `max_bytes` needs.
fn refutation(cnf: &Cnf, max_bytes: u64) -> Option<(Cnf, Vec<Hinted>)> {
    let mut text = Capped(Vec::new(), max_bytes);
    let mut log = Log::new(
        cnf,
        Some(Proof::new(&mut text, Format::Lrat, "the refutation")),
    );
    simplify::reduce(cnf, &[], &simplify::Options::default(), None, &mut log).ok()?;
    log.finish().ok()?;
    drop(log);

    // From the empty clause back, so that only what is needed gets parsed.
    let mut lines = str::from_utf8(&text.0)
        .ok()?
        .lines()
        .rev()
        .filter(|line| !line.contains('d'))
        .peekable();
    let id_of = |line: &str| line.split_once(' ')?.0.parse::<usize>().ok();
    let last = id_of(
        lines
            .peek()
            .filter(|line| line.split(' ').nth(1) == Some("0"))?,
    )?;
    let mut is_needed = vec![false; last + 1];
    is_needed[last] = true;
    let mut kept = Vec::new();
    for line in lines {
        if is_needed[id_of(line)?] {
            let numbers = line
                .split_ascii_whitespace()
                .skip(1)
                .map(|word| word.parse().ok());
            let mut numbers: Vec<i32> = numbers.collect::<Option<_>>()?;
            let zero = numbers.iter().position(|&number| number == 0)?;
            // The negative hints of a definition are not needed.
            let hints = numbers[zero + 1..].iter().take_while(|&&hint| hint > 0);
            numbers.truncate(zero + 1 + hints.count());
            numbers[zero + 1..]
                .iter()
                .for_each(|&hint| is_needed[hint as usize] = true);
            kept.push(numbers);
        }
    }
    kept.reverse();
    let premises = (1..).zip(cnf.clauses()).filter(|(id, _)| is_needed[*id]);
    let premises = Cnf::from_clauses(premises.map(|(_, clause)| clause));
    renumber(&mut kept, &is_needed, premises.var_count())?;
    Some((premises, Lines::from_lines(&kept)?))
}

/// Closes the gaps in the numbers of the clauses, and of the variables past `var_count`.
fn renumber(lines: &mut [Vec<i32>], is_kept: &[bool], var_count: usize) -> Option<()> {
    let count = |count: &mut i32, &is_kept: &bool| {
        *count += i32::from(is_kept);
        Some(*count)
    };
    let ids = is_kept.iter().scan(0, count).collect_vec();
    let mut vars = FxHashMap::default();
    for line in lines {
        let (clause, hints) = line.splitn_mut(2, |&number| number == 0).collect_tuple()?;
        hints
            .iter_mut()
            .for_each(|hint| *hint = ids[*hint as usize]);
        for number in clause {
            if Lit::from_dimacs(*number)?.var().index() >= var_count {
                let fresh = (var_count + vars.len() + 1) as i32;
                *number = number.signum() * *vars.entry(number.abs()).or_insert(fresh);
            }
        }
    }
    Some(())
}

/// Bytes, and the most that there may be.
struct Capped(Vec<u8>, u64);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match (self.0.len() + bytes.len()) as u64 <= self.1 {
            true => self.0.write(bytes),
            false => Err(io::ErrorKind::QuotaExceeded.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
