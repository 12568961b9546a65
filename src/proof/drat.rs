//! Reads the DRAT proof of a solver, in text or binary.

use std::io::{self, BufRead, Bytes};

use crate::cnf::Lit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Add,
    Delete,
}

pub(super) struct Reader<R> {
    bytes: Bytes<R>,
    binary: bool,
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(mut source: R) -> io::Result<Self> {
        // Every binary step ends in a zero byte, which text never has.
        let head = source.fill_buf()?;
        let binary = head.first() == Some(&b'a') || head.contains(&0);
        Ok(Self {
            bytes: source.bytes(),
            binary,
        })
    }

    /// Reads the next step's clause into `clause`. None at the end.
    pub(super) fn next(&mut self, clause: &mut Vec<Lit>) -> io::Result<Option<Step>> {
        clause.clear();
        if self.binary {
            self.next_binary(clause)
        } else {
            self.next_text(clause)
        }
    }

    fn byte(&mut self) -> io::Result<Option<u8>> {
        self.bytes.next().transpose()
    }

    fn next_binary(&mut self, clause: &mut Vec<Lit>) -> io::Result<Option<Step>> {
        let step = match self.byte()? {
            None => return Ok(None),
            Some(b'a') => Step::Add,
            Some(b'd') => Step::Delete,
            Some(_) => return Err(malformed()),
        };
        let (mut code, mut shift) = (0i64, 0);
        while let Some(byte) = self.byte()?.filter(|_| shift < 35) {
            code |= i64::from(byte & 0x7F) << shift;
            shift += 7;
            if byte < 0x80 {
                if code == 0 {
                    return Ok(Some(step));
                }
                clause.push(literal(if code % 2 == 0 { code / 2 } else { -(code / 2) })?);
                (code, shift) = (0, 0);
            }
        }
        Err(malformed())
    }

    fn next_text(&mut self, clause: &mut Vec<Lit>) -> io::Result<Option<Step>> {
        let (mut step, mut sign, mut number) = (Step::Add, 1, None::<i64>);
        loop {
            match (self.byte()?, number) {
                (Some(digit @ b'0'..=b'9'), _) => {
                    number = Some(
                        number
                            .unwrap_or(0)
                            .saturating_mul(10)
                            .saturating_add(i64::from(digit - b'0')),
                    );
                }
                (Some(b'-'), None) => sign = -1,
                (Some(b'd'), None) if clause.is_empty() => step = Step::Delete,
                (Some(b'c'), None) => while self.byte()?.is_some_and(|byte| byte != b'\n') {},
                (Some(byte), _) if !byte.is_ascii_whitespace() => return Err(malformed()),
                (_, Some(0)) => return Ok(Some(step)),
                (_, Some(value)) => {
                    clause.push(literal(sign * value)?);
                    (sign, number) = (1, None);
                }
                (None, None) => {
                    return if clause.is_empty() {
                        Ok(None)
                    } else {
                        Err(malformed())
                    };
                }
                (Some(_), None) => {}
            }
        }
    }
}

fn literal(number: i64) -> io::Result<Lit> {
    i32::try_from(number)
        .ok()
        .and_then(Lit::from_dimacs)
        .ok_or_else(malformed)
}

fn malformed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "it is cut off, or is not DRAT")
}
