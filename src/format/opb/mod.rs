//! Linear OPB, the format of the pseudo-Boolean competitions, with the older spelling of
//! MiniSat+ (`+2*name`), all five relations, labels, VeriPB's names, XOR lines, and what counters
//! read.

mod header;
mod lexer;
mod variables;
mod xor;

use std::sync::Arc;

use num_bigint::BigInt;

use self::header::Header;
use self::lexer::{Kind, Lexer, Token};
use self::variables::{Names, Variables};
use super::{Format, ReadOptions, Strictness, counting};
use crate::cnf::{Cnf, Lit};
use crate::error::{Error, Result, quoted};
use crate::problem::Problem;
use crate::problem::linear::Inequality;

/// Whether the head is certainly OPB.
pub(super) fn recognises(head: &str) -> bool {
    let mut lexer = Lexer::new(head);
    if lexer
        .comments
        .iter()
        .any(|(_, comment)| comment.contains("#variable"))
    {
        return true;
    }
    if lexer.peek().kind == Kind::End {
        let xors = xor::lines(&lexer.comments, &mut Names::default(), &mut Vec::new());
        return xors.is_ok_and(|xors| !xors.is_empty());
    }
    if let Some(word) = lexer.accept(Kind::Keyword) {
        return ["min", "max", "soft", "preserved"].contains(&keyword(word).as_str());
    }
    while lexer.accept(Kind::Label).is_some() {}
    lexer.signs();
    let has_coefficient = lexer.accept(Kind::Number).is_some();
    lexer.accept(Kind::Times);
    lexer.accept(Kind::Not);
    if !has_coefficient || lexer.accept(Kind::Name).is_none() {
        return false;
    }
    let in_sum = |kind: &Kind| {
        matches!(
            kind,
            Kind::Number | Kind::Name | Kind::Plus | Kind::Minus | Kind::Times | Kind::Not
        )
    };
    let mut kinds = std::iter::repeat_with(|| lexer.advance().kind);
    // A long first constraint may fill the head.
    match kinds.find(|kind| !in_sum(kind)) {
        Some(Kind::Relation(_) | Kind::Arrow) => true,
        other => other == Some(Kind::End) && !head.ends_with('\n'),
    }
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Problem> {
    let mut first_pass = Lexer::new(text);
    let mut names = Names::scan(&mut first_pass);
    let (comments, mut warnings) = (first_pass.comments, Vec::new());
    let header = Header::find(&comments)?;
    let xors = xor::lines(&comments, &mut names, &mut warnings)?;
    let variables = names.into_variables(header.variables)?;
    let var_count = variables.count().max(header.variables.unwrap_or(0));

    let mut problem = Problem {
        warnings,
        ..Cnf::new(var_count).into()
    };
    problem.annotations.names = variables.names();
    let named = |name: &str| variables.find(name);
    counting::annotate(
        &mut problem,
        comments.into_iter(),
        named,
        Format::Opb,
        options,
    )?;
    for xor in &xors {
        problem.constraints.push(Arc::new(xor.parity(&variables)));
    }
    let mut reader = Reader {
        lexer: Lexer::new(text),
        variables,
        problem,
        doubtful: None,
    };
    if reader.lexer.peek().kind == Kind::End
        && xors.is_empty()
        && header.variables.is_none()
        && options.strictness != Strictness::Relaxed
    {
        return Err(Error::input(
            "there is no header and no constraint: the step before probably failed",
        ));
    }
    let mut constraints = reader.statements()?;
    // LinPB leaves its XOR lines out of the header's count, but a writer may not.
    if header.constraints == Some(constraints + xors.len() as u64) {
        constraints += xors.len() as u64;
    }
    let departures = header.compare(var_count, constraints, options.strictness)?;
    reader.problem.warnings.extend(departures);
    reader.problem.warnings.extend(reader.doubtful.map(|name| {
        let (line, name) = (name.line, quoted(name.text));
        format!("line {line}: {name} is read as one name; for a difference, put a blank before `-`")
    }));
    Ok(reader.problem)
}

fn keyword(token: Token) -> String {
    token
        .text
        .trim_end_matches([':', ' ', '\t'])
        .to_ascii_lowercase()
}

struct Reader<'a> {
    lexer: Lexer<'a>,
    variables: Variables<'a>,
    problem: Problem,
    /// The first name that may have been meant as a difference.
    doubtful: Option<Token<'a>>,
}

impl Reader<'_> {
    /// Reads to the end, and returns the number of constraints.
    fn statements(&mut self) -> Result<u64> {
        let mut count = 0;
        let mut held: Option<Inequality> = None;
        while self.lexer.peek().kind != Kind::End {
            if let Some(word) = self.lexer.accept(Kind::Keyword) {
                self.directive(word)?;
                continue;
            }
            let next = self.constraint()?;
            count += 1;
            if !held.as_mut().is_some_and(|held| held.absorb(&next)) {
                self.add(held.replace(next));
            }
        }
        self.add(held);
        Ok(count)
    }

    fn add(&mut self, inequality: Option<Inequality>) {
        if let Some(inequality) = inequality {
            self.problem.require_sum(inequality);
        }
    }

    fn directive(&mut self, word: Token) -> Result<()> {
        match keyword(word).as_str() {
            "min" | "max" => {
                // Products do no harm here.
                while !matches!(
                    self.lexer.peek().kind,
                    Kind::Semicolon | Kind::End | Kind::Relation(_)
                ) {
                    self.lexer.advance();
                }
                self.problem
                    .warnings
                    .push(format!("line {}: the objective is ignored", word.line));
            }
            "preserved" => {
                let projection = self.problem.annotations.projection.get_or_insert_default();
                while let Some(name) = self.lexer.accept(Kind::Name) {
                    projection.push(self.variables.get(name.text));
                }
                projection.sort_unstable();
                projection.dedup();
            }
            "soft" => {
                return Err(Error::at_line(
                    word.line,
                    "this is WBO, whose soft constraints are not supported",
                ));
            }
            _ => return Err(word.unexpected("a constraint or `min:`")),
        }
        self.lexer.expect(Kind::Semicolon, "`;`").map(drop)
    }

    fn constraint(&mut self) -> Result<Inequality> {
        while self.lexer.accept(Kind::Label).is_some() {}
        let mut sum = Vec::new();
        let relation = loop {
            if let Kind::Relation(relation) = self.lexer.peek().kind {
                self.lexer.advance();
                break relation;
            }
            sum.push(self.term(sum.is_empty())?);
        };
        let negative = self.lexer.signs() == Some(true);
        let bound = self
            .lexer
            .number()
            .ok_or_else(|| self.lexer.peek().unexpected("an integer"))?;
        let bound = if negative { -bound } else { bound };
        self.lexer
            .expect(Kind::Semicolon, "the `;` that ends a constraint")?;
        Ok(relation.between(sum, bound))
    }

    fn term(&mut self, is_first: bool) -> Result<(BigInt, Lit)> {
        let start = self.lexer.peek();
        let (negative, coefficient) = (self.lexer.signs(), self.lexer.number());
        if coefficient.is_some() {
            self.lexer.accept(Kind::Times);
        } else if negative.is_none() && !is_first {
            return Err(match start.kind {
                Kind::Name | Kind::Not | Kind::Times => {
                    let message = format!(
                        "{} makes a product of variables; only linear OPB is supported",
                        quoted(start.text)
                    );
                    Error::at_line(start.line, message)
                }
                _ => start.unexpected("a term or a relation such as `>=`"),
            });
        }
        let positive = self.lexer.accept(Kind::Not).is_none();
        let name = self.lexer.expect(Kind::Name, "a variable")?;
        if lexer::is_difference(name.text) || coefficient.is_none() && name.text.contains('-') {
            self.doubtful.get_or_insert(name);
        }
        let var = self.variables.get(name.text);
        let coefficient = coefficient.unwrap_or(BigInt::from(1));
        Ok((
            if negative == Some(true) {
                -coefficient
            } else {
                coefficient
            },
            var.lit(positive),
        ))
    }
}
