//! The witness file: a header, one record on each line, and a checksum.
//!
//! ```text
//! longedge witness 1
//! p INPUT_VARIABLES ALL_VARIABLES
//! i LITERAL...                       a clause of the input
//! o VARIABLE LITERAL...              flip VARIABLE unless one of the literals holds
//! x VARIABLE LITERAL...              ... unless an odd number of them holds
//! d VARIABLE (TEST LOW HIGH)...      ... unless the decision diagram holds
//! e CHECKSUM
//! ```
//!
//! The checksum covers the records' content and not their spelling, so it survives an editor.

use std::io::{self, Write};

use crate::cnf::{Cnf, Lit, Var};
use crate::error::{Cause, Error, Result, quoted};
use crate::format::Input;
use crate::refute::{Condition, Repair, Test};
use crate::simplify::Witness;

const MAGIC: [&str; 2] = ["longedge", "witness"];
const VERSION: &str = "1";

/// FNV-1a over whole numbers.
struct Checksum(u64);

impl Checksum {
    fn new() -> Self {
        Self(0xCBF2_9CE4_8422_2325)
    }

    fn add(&mut self, kind: u8, numbers: &[i64]) {
        for &word in [i64::from(kind), numbers.len() as i64]
            .iter()
            .chain(numbers)
        {
            self.0 = (self.0 ^ word as u64)
                .wrapping_mul(0x0100_0000_01B3)
                .rotate_left(23);
        }
    }
}

/// Writes a witness.
pub fn write_witness(mut out: impl Write, witness: &Witness) -> io::Result<()> {
    writeln!(out, "{} {VERSION}", MAGIC.join(" "))?;
    let (mut checksum, mut line, mut numbers) = (Checksum::new(), Vec::new(), Vec::new());
    let mut record = |kind: u8, content: &mut dyn Iterator<Item = i64>| {
        numbers.clear();
        numbers.extend(content);
        checksum.add(kind, &numbers);
        line.clear();
        line.push(kind);
        for &number in &numbers {
            line.push(b' ');
            line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
        line.push(b'\n');
        out.write_all(&line)
    };
    let dimacs = |lit: &Lit| i64::from(lit.to_dimacs());
    record(
        b'p',
        &mut [witness.input_vars as i64, witness.all_vars as i64].into_iter(),
    )?;
    witness
        .clauses
        .clauses()
        .try_for_each(|clause| record(b'i', &mut clause.iter().map(dimacs)))?;
    for Repair { var, condition } in &witness.repairs {
        let var = std::iter::once(dimacs(&var.positive()));
        let triple =
            |&Test {
                 var,
                 children: [low, high],
             }: &Test| [dimacs(&var.positive()), low.into(), high.into()];
        match condition {
            Condition::Clause(lits) => record(b'o', &mut var.chain(lits.iter().map(dimacs))),
            Condition::Odd(lits) => record(b'x', &mut var.chain(lits.iter().map(dimacs))),
            Condition::Decisions(tests) => {
                record(b'd', &mut var.chain(tests.iter().flat_map(triple)))
            }
        }?;
    }
    writeln!(out, "e {:016x}", checksum.0)
}

/// Reads a witness, and refuses one that is cut off or altered.
pub fn read_witness(input: Input) -> Result<Witness> {
    let name = input.name().to_owned();
    parse(&input.into_text()?).map_err(|error| error.in_file(&name).because(Cause::BadWitness))
}

fn parse(text: &str) -> Result<Witness> {
    let mut lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty());
    let (first, number) = lines
        .next()
        .ok_or_else(|| Error::input("the witness is empty"))?;
    check_header(first).map_err(|fault| Error::at_line(number, fault))?;

    let (mut witness, mut checksum, mut numbers) = (None, Checksum::new(), Vec::new());
    while let Some((line, number)) = lines.next() {
        let damaged = |fault: &str| Error::at_line(number, fault);
        let malformed = || damaged(&format!("{} is not a valid record here", quoted(line)));
        let mut words = line.split_ascii_whitespace();
        let kind = match words.next().map(str::as_bytes) {
            Some([kind]) => kind.to_ascii_lowercase(),
            _ => return Err(malformed()),
        };
        if kind == b'e' {
            if words
                .next()
                .and_then(|word| u64::from_str_radix(word, 16).ok())
                != Some(checksum.0)
            {
                return Err(damaged(
                    "the checksum does not match, so the witness is cut off or altered",
                ));
            }
            return match lines.next() {
                None => witness.ok_or_else(malformed),
                Some((_, number)) => Err(Error::at_line(number, "text after the checksum")),
            };
        }
        numbers.clear();
        words
            .try_for_each(|word| word.parse().map(|number| numbers.push(number)))
            .map_err(|_| malformed())?;
        checksum.add(kind, &numbers);
        match &mut witness {
            None => witness = Some(start(kind, &numbers).ok_or_else(malformed)?),
            Some(witness) => add_record(witness, kind, &numbers).ok_or_else(malformed)?,
        }
    }
    Err(Error::input(
        "the witness ends before its checksum, so it is cut off",
    ))
}

fn check_header(line: &str) -> Result<(), String> {
    let lower = line.to_ascii_lowercase();
    match lower.split_ascii_whitespace().take(4).collect::<Vec<_>>()[..] {
        [a, b, VERSION] if [a, b] == MAGIC => Ok(()),
        [a, b, other] if [a, b] == MAGIC => Err(format!(
            "the witness has version {}, but this program reads version {VERSION}",
            quoted(other)
        )),
        _ => Err(format!(
            "expected `longedge witness {VERSION}`, found {}",
            quoted(line)
        )),
    }
}

fn start(kind: u8, numbers: &[i64]) -> Option<Witness> {
    let (b'p', &[input_vars, all_vars]) = (kind, numbers) else {
        return None;
    };
    let (input_vars, all_vars) = (
        usize::try_from(input_vars).ok()?,
        usize::try_from(all_vars).ok()?,
    );
    let fits = input_vars <= all_vars && all_vars <= 4 * Var::MAX_INPUT;
    fits.then(|| Witness {
        input_vars,
        all_vars,
        clauses: Cnf::new(input_vars),
        repairs: Vec::new(),
    })
}

fn add_record(witness: &mut Witness, kind: u8, numbers: &[i64]) -> Option<()> {
    let all_vars = witness.all_vars;
    let lit = |&number: &i64| {
        Lit::from_dimacs(number.try_into().ok()?).filter(|lit| lit.var().index() < all_vars)
    };
    let var = |number: &i64| lit(number).filter(|lit| lit.is_positive()).map(Lit::var);
    let lits = |numbers: &[i64]| numbers.iter().map(lit).collect::<Option<Vec<Lit>>>();
    if kind == b'i' {
        witness.clauses.add_clause(lits(numbers)?);
        return Some(());
    }
    let (flipped, rest) = numbers.split_first()?;
    let condition = match (kind, rest.as_chunks()) {
        (b'o', _) => Condition::Clause(lits(rest)?),
        (b'x', _) => Condition::Odd(lits(rest)?),
        (b'd', (triples @ [_, ..], [])) => {
            let test = |(&[tested, low, high], own): (&[i64; 3], u32)| {
                let child = |child: i64| u32::try_from(child).ok().filter(|&child| child < own);
                Some(Test {
                    var: var(&tested)?,
                    children: [child(low)?, child(high)?],
                })
            };
            Condition::Decisions(triples.iter().zip(2..).map(test).collect::<Option<_>>()?)
        }
        _ => return None,
    };
    witness.repairs.push(Repair {
        var: var(flipped)?,
        condition,
    });
    Some(())
}
