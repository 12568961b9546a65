//! The reader of certificates. It judges the form alone, and leaves the sense to the kernel.

use std::str::SplitAsciiWhitespace;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use super::{
    Block, Certificate, Conjunct, Counter, Decisions, Equivalence, Grid, HEADERS, Lines, Number,
    NumberId, Paths, Reason, Step, Sum, Term, truth,
};
use crate::cnf::{Cnf, Gate, Lit, Var};
use crate::error::{Error, Result, quoted};
use crate::format::Input;
use crate::problem::linear::{Combination, Fact, Linear, Side, Summand};

impl Certificate {
    /// Reads what [`write`](Self::write) wrote, compressed or not.
    pub fn read(input: Input) -> Result<Self> {
        let name = input.name().to_owned();
        let text = input.into_text()?;
        let mut reader = Reader {
            lines: text.lines(),
            number: 0,
            word: None,
            fields: "".split_ascii_whitespace(),
            inequalities: Vec::new(),
        };
        reader.certificate().map_err(|error| error.in_file(&name))
    }
}

struct Reader<'a> {
    lines: std::str::Lines<'a>,
    /// The current line: its number, its word unless the file has ended, and the fields left.
    number: usize,
    word: Option<&'a str>,
    fields: SplitAsciiWhitespace<'a>,
    inequalities: Vec<Arc<Linear>>,
}

/// What a field can be, and what errors call that.
trait Field: Sized {
    const NAME: &str;
    fn parse(text: &str) -> Option<Self>;
}

macro_rules! numeric_fields {
    ($($type:ty: $name:literal),*) => {$(
        impl Field for $type {
            const NAME: &str = $name;
            fn parse(text: &str) -> Option<Self> {
                text.parse().ok()
            }
        }
    )*};
}

numeric_fields!(i32: "a number", i64: "a number", u128: "a multiplier", BigUint: "a natural number");

impl Field for NumberId {
    const NAME: &str = usize::NAME;
    fn parse(text: &str) -> Option<Self> {
        usize::parse(text).map(Self)
    }
}

impl Field for usize {
    const NAME: &str = "an index";
    fn parse(text: &str) -> Option<Self> {
        text.parse::<u32>().ok().map(|index| index as usize)
    }
}

impl Field for Lit {
    const NAME: &str = "a literal";
    fn parse(text: &str) -> Option<Self> {
        match text {
            "t" | "f" => Some(truth().negated_if(text == "f")),
            _ => Lit::from_dimacs(text.parse().ok()?),
        }
    }
}

impl Field for Var {
    const NAME: &str = "a variable";
    fn parse(text: &str) -> Option<Self> {
        let lit = Lit::parse(text)?;
        lit.is_positive().then(|| lit.var())
    }
}

impl Reader<'_> {
    fn error(&self, message: String) -> Error {
        Error::at_line(self.number.max(1), format!("the certificate {message}"))
    }

    fn unexpected(&self, found: Option<&str>, wanted: &str) -> Error {
        self.error(match found {
            Some(found) => format!("has {} in place of {wanted}", quoted(found)),
            None if self.word.is_none() => format!("is cut off before {wanted}"),
            None => format!("lacks {wanted}"),
        })
    }

    /// Goes on to the next line that is neither blank nor a comment.
    fn advance(&mut self) -> Result<()> {
        if let Some(extra) = self.fields.next() {
            return Err(self.unexpected(Some(extra), "the end of the line"));
        }
        self.word = None;
        for line in &mut self.lines {
            self.number += 1;
            self.fields = line.split_ascii_whitespace();
            self.word = self.fields.next().filter(|&word| word != "c");
            if self.word.is_some() {
                return Ok(());
            }
        }
        self.fields = "".split_ascii_whitespace();
        Ok(())
    }

    fn field<T: Field>(&mut self) -> Result<T> {
        let text = self.fields.next();
        text.and_then(T::parse)
            .ok_or_else(|| self.unexpected(text, T::NAME))
    }

    fn last<T: Field>(&mut self) -> Result<T> {
        let field = self.field()?;
        self.advance().map(|()| field)
    }

    fn three<T: Field>(&mut self) -> Result<[T; 3]> {
        Ok([self.field()?, self.field()?, self.last()?])
    }

    fn rest<T: Field>(&mut self) -> Result<Vec<T>> {
        let mut rest = Vec::new();
        while let Some(text) = self.fields.next() {
            rest.push(T::parse(text).ok_or_else(|| self.unexpected(Some(text), T::NAME))?);
        }
        self.advance().map(|()| rest)
    }

    /// Reads on for as long as lines start with one of `words`.
    fn all<T>(&mut self, words: &[&str], read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        while self.word.is_some_and(|word| words.contains(&word)) {
            all.push(read(self)?);
        }
        Ok(all)
    }

    fn expect(&mut self, word: &str) -> Result<&mut Self> {
        match self.word == Some(word) {
            true => Ok(self),
            false => Err(self.unexpected(self.word, &format!("`{word}`"))),
        }
    }

    /// What follows a line with just `word`, if there is one.
    fn section<T>(&mut self, word: &str, read: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        (self.word == Some(word))
            .then(|| self.advance().and_then(|()| read(self)))
            .transpose()
    }

    fn certificate(&mut self) -> Result<Certificate> {
        self.advance()?;
        let header = self.word.into_iter().chain(&mut self.fields).join(" ");
        if !HEADERS.contains(&&*header) {
            let [first, second] = HEADERS;
            return Err(self.unexpected(Some(&header), &format!("`{first}` or `{second}`")));
        }
        self.advance()?;
        let certificate = Certificate {
            diagrams: self.all(&["diagram"], |this| {
                Ok(Decisions {
                    order: this.rest()?,
                    nodes: this.all(&["node"], Self::three)?,
                })
            })?,
            inequalities: {
                self.inequalities = self.all(&["inequality"], Self::inequality)?;
                self.inequalities.clone()
            },
            blocks: self.all(&["block"], Self::block)?,
            gates: self.all(&["and", "ite"], |this| match this.word {
                Some("and") => Ok((this.field()?, Gate::And(this.rest()?.into()))),
                _ => Ok((this.field()?, Gate::Ite(this.three()?))),
            })?,
            equivalences: self.all(&["equivalence"], Self::equivalence)?,
            forward: self.section("forward", Self::steps)?,
            backward: self.section("backward", Self::steps)?,
            unique: self.section("unique", Self::clauses)?,
        };
        self.expect("end")?.advance()?;
        match self.word {
            None => Ok(certificate),
            word => Err(self.unexpected(word, "the end of the file")),
        }
    }

    fn clauses(&mut self) -> Result<Cnf> {
        self.lists("clause")
    }

    fn lists(&mut self, word: &str) -> Result<Cnf> {
        let mut cnf = Cnf::default();
        while self.word == Some(word) {
            cnf.add_clause(self.rest()?);
        }
        Ok(cnf)
    }

    fn proof<T: Lines>(&mut self) -> Result<T> {
        let first = self.number;
        let proof = T::from_lines(&self.all(&["line"], Self::rest)?);
        proof.ok_or_else(|| match self.word {
            None => self.unexpected(None, "the end of a proof"),
            Some(_) => Error::at_line(first, "the certificate has a malformed proof from here on"),
        })
    }

    fn block(&mut self) -> Result<Block> {
        if self.fields.clone().count() % 2 == 1 {
            return Err(self.error("lacks the end of a run of clauses".to_owned()));
        }
        let bounds = self.rest::<usize>()?.into_iter();
        let clauses = bounds.tuples().map(|(start, end)| start..end).collect();
        let reason = match self.section("complete", Self::proof)? {
            Some(proof) => Reason::Complete(proof),
            None if let Some(proof) = self.section("monotone", Self::proof)? => {
                Reason::Monotone(proof)
            }
            None if let Some(proof) = self.section("dnnf", Self::proof)? => Reason::Dnnf(proof),
            None if self.word == Some("bounded") => Reason::Sum(self.sum()?),
            None => Reason::Paths(Paths {
                diagram: self.expect("paths")?.last()?,
                terms: self.all(&["terms"], Self::three)?,
                groups: self.all(&["group"], |this| Ok((this.field()?, this.rest()?)))?,
                jumps: self.all(&["jumps"], Self::rest)?,
                sums: self.all(&["sum"], |this| {
                    Ok((this.field()?, this.field()?, this.rest()?))
                })?,
            }),
        };
        Ok(Block { clauses, reason })
    }

    /// The rest of a line on which each literal has a number before it.
    fn valued<T: Field>(&mut self) -> Result<Vec<(T, Lit)>> {
        let mut pairs = Vec::new();
        while self.fields.clone().next().is_some() {
            pairs.push((self.field()?, self.field()?));
        }
        Ok(pairs)
    }

    fn inequality(&mut self) -> Result<Arc<Linear>> {
        let (lower, upper) = (self.field()?, self.field()?);
        let fault =
            "has an inequality with a repeated variable, a zero weight or a bound out of reach";
        let linear = Linear::new(self.valued()?, lower, upper);
        let linear = linear.ok_or_else(|| self.error(fault.to_owned()))?;
        self.advance().map(|()| Arc::new(linear))
    }

    /// The inequality whose index ends the line.
    fn named_inequality(&mut self) -> Result<Arc<Linear>> {
        let index: usize = self.field()?;
        let linear = self.inequalities.get(index).cloned();
        let linear = linear.ok_or_else(|| self.error(format!("has no inequality {index}")))?;
        self.advance().map(|()| linear)
    }

    fn sum(&mut self) -> Result<Sum> {
        let counter = |this: &mut Self| {
            let number = this.number()?;
            let thresholds = this.all(&["thresholds"], |this| {
                Ok((this.valued()?, this.advance()?).0)
            })?;
            Ok(Counter {
                number,
                thresholds: thresholds.concat(),
            })
        };
        Ok(Sum {
            inequality: self.named_inequality()?,
            numbers: self.all(&["term", "add", "merge", "divide", "surplus"], counter)?,
            grids: self.all(&["rows"], |this| {
                Ok(Grid {
                    rows: this.rest()?,
                    columns: this.expect("columns")?.rest()?,
                })
            })?,
        })
    }

    fn number(&mut self) -> Result<Number> {
        Ok(match self.word {
            Some("term") => {
                let (none, values) = (self.field()?, self.valued()?);
                self.advance()?;
                let group = (self.word == Some("given")).then(|| self.named_inequality());
                let values = values
                    .into_iter()
                    .map(|(value, lit)| (lit, value))
                    .collect();
                Number::Term(Term {
                    group: group.transpose()?,
                    values,
                    none,
                })
            }
            Some("add") => Number::Add([self.field()?, self.last()?]),
            Some("merge") => Number::Merge {
                operands: [self.field()?, self.field()?],
                halves: [self.field()?, self.last()?],
            },
            Some("divide") => Number::Divide {
                of: self.field()?,
                offset: self.field()?,
                divisor: self.last()?,
            },
            _ => Number::Surplus {
                of: self.field()?,
                least: self.field()?,
                factor: self.field()?,
                premise: self.named_inequality()?,
            },
        })
    }

    fn summand(&mut self) -> Result<Summand> {
        let (side, holds) = match self.word {
            Some("saturate") => return self.advance().map(|()| Summand::Saturate),
            Some("times") => return Ok(Summand::Times(self.field()?, Fact::Clause(self.rest()?))),
            Some(word @ ("lower" | "under")) => (Side::Lower, word == "lower"),
            word => (Side::Upper, word == Some("upper")),
        };
        let (times, linear) = (self.field()?, self.named_inequality()?);
        Ok(Summand::Times(
            times,
            Fact::Bound {
                linear,
                side,
                holds,
            },
        ))
    }

    fn equivalence(&mut self) -> Result<Equivalence> {
        Ok(Equivalence {
            order: self.rest()?,
            assumed: self.expect("assume")?.rest()?,
            hidden: self.all(&["hide"], Self::rest)?,
            sides: [self.side("left")?, self.side("right")?],
        })
    }

    fn side(&mut self, word: &str) -> Result<Vec<Conjunct>> {
        self.expect(word)?.advance()?;
        self.all(
            &["clause", "constraint", "root", "bounded"],
            |this| match this.word {
                Some("bounded") => this.named_inequality().map(Conjunct::Inequality),
                Some("clause") => this.rest().map(Conjunct::Clause),
                Some("constraint") => this.last().map(Conjunct::Constraint),
                _ => this.last().map(Conjunct::Diagram),
            },
        )
    }

    fn steps(&mut self) -> Result<Vec<Step>> {
        let words = [
            "implied",
            "unfold",
            "apply",
            "revert",
            "introduce",
            "choose",
            "refute",
            "combine",
            "clique",
        ];
        self.all(&words, |this| match this.word {
            Some("implied") => this.rest().map(Step::Implied),
            Some("unfold") => this.last().map(Step::Unfold),
            Some("apply") => this.last().map(Step::Apply),
            Some("revert") => this.last().map(Step::Revert),
            Some("introduce") => Ok(Step::Introduce(this.last()?, this.clauses()?)),
            Some("clique") => this.named_inequality().map(Step::Clique),
            Some("combine") => {
                this.advance()?;
                let words = ["saturate", "times", "lower", "under", "upper", "over"];
                let (summands, clauses) = (this.all(&words, Self::summand)?, this.clauses()?);
                Ok(Step::Combine(Combination { summands, clauses }))
            }
            Some("choose") => {
                this.advance()?;
                let (clauses, cases) = (this.clauses()?, this.lists("case")?);
                Ok(Step::Choose { clauses, cases })
            }
            _ => {
                this.advance()?;
                Ok(Step::Refute(this.clauses()?, this.proof()?))
            }
        })
    }
}
