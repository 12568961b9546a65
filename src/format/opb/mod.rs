//! Linear OPB, the format of the pseudo-Boolean competitions, with the older spelling of
//! MiniSat+ (`+2*name`), all six relations, labels, quoted names, VeriPB's names, XOR lines, and what counters
//! read.

mod header;
mod lexer;
mod variables;
mod xor;

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;

use self::header::Header;
use self::lexer::{Kind, Lexer, Token};
use self::variables::{Names, Variables};
use super::relation::Relation;
use super::{Format, ReadOptions, Strictness, counting};
use crate::cnf::{Cnf, Lit};
use crate::error::{Cause, Error, Result, quoted};
use crate::problem::linear::Inequality;
use crate::problem::{Problem, Statement};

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
        Some(Kind::Relation(_) | Kind::Unequal | Kind::Arrow) => true,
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
    problem.origins_mut().spells_numbers = true;
    let named = |name: &str| variables.find(name);
    counting::annotate(
        &mut problem,
        comments.into_iter(),
        named,
        Format::Opb,
        options,
    )?;
    for xor in &xors {
        problem.cite(Statement::new(xor.line, &format!("*{}", xor.comment)));
        problem.constraints.push(Arc::new(xor.parity(&variables)));
    }
    let mut reader = Reader {
        text,
        is_relaxed: options.strictness == Strictness::Relaxed,
        unended: None,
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
    reader.problem.warnings.extend(reader.unended.map(|line| {
        format!("line {line}: there is no `;`, so the line's end is taken for one, here and below")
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
    text: &'a str,
    is_relaxed: bool,
    /// The first line that lacks its `;`.
    unended: Option<usize>,
    lexer: Lexer<'a>,
    variables: Variables<'a>,
    problem: Problem,
    /// The first name that may have been meant as a difference.
    doubtful: Option<Token<'a>>,
}

impl<'a> Reader<'a> {
    /// Reads to the end, and returns the number of constraints.
    fn statements(&mut self) -> Result<u64> {
        let mut count = 0;
        let mut held: Option<(Inequality, Statement)> = None;
        while self.lexer.peek().kind != Kind::End {
            if let Some(word) = self.lexer.accept(Kind::Keyword) {
                self.directive(word)?;
                continue;
            }
            let (next, holds, statement) = self.constraint()?;
            count += 1;
            if !holds {
                self.problem.cite(statement);
                self.problem.forbid_sum(next);
            } else if let Some((earlier, stated)) = &mut held
                && earlier.absorb(&next)
            {
                stated.continue_with(&statement);
            } else {
                self.add(held.replace((next, statement)));
            }
        }
        self.add(held);
        Ok(count)
    }

    fn add(&mut self, stated: Option<(Inequality, Statement)>) {
        if let Some((inequality, statement)) = stated {
            self.problem.cite(statement);
            self.problem.require_sum(inequality);
        }
    }

    /// Takes the `;` of a statement whose last token is on `line`, or makes do with the end of that line.
    fn end(&mut self, line: usize) -> Result<()> {
        let next = self.lexer.peek();
        if self.lexer.accept(Kind::Semicolon).is_some() {
            return Ok(());
        } else if next.line == line && next.kind != Kind::End {
            return Err(next.unexpected("the `;` that ends a statement"));
        } else if !self.is_relaxed {
            let message = "expected the `;` that ends a statement: the file may be cut off";
            return Err(Error::at_line(line, message).because(Cause::Suspect));
        }
        self.unended.get_or_insert(line);
        Ok(())
    }

    /// Takes the tokens after a keyword on `line`, and the `;` after them.
    fn arguments(&mut self, line: usize) -> Result<Vec<Token<'a>>> {
        let stops = |kind: Kind| {
            kind.compares() || matches!(kind, Kind::Semicolon | Kind::End | Kind::Keyword)
        };
        let mut tokens: Vec<Token> = (self.lexer.ahead())
            .take_while_inclusive(|token| !stops(token.kind))
            .collect();
        let stop = tokens.pop().expect("the tokens have an end");
        if stop.kind.compares() {
            // The `;` is missing, and the constraint that follows starts on a line of its own.
            tokens.retain(|token| token.line < stop.line);
            if tokens.iter().any(|token| token.line > line) {
                let message = "there is no `;`, and it is unclear where the next constraint starts";
                return Err(Error::at_line(line, message));
            } else if stop.line == line {
                return Err(stop.unexpected("`;`"));
            }
        }
        tokens.iter().for_each(|_| _ = self.lexer.advance());
        self.end(tokens.last().map_or(line, |token| token.line))?;
        Ok(tokens)
    }

    fn directive(&mut self, word: Token) -> Result<()> {
        match keyword(word).as_str() {
            "min" | "max" => {
                // Products do no harm here.
                self.arguments(word.line)?;
                let warning = format!("line {}: the objective is ignored", word.line);
                self.problem.warnings.push(warning);
            }
            "preserved" => {
                let names = self.arguments(word.line)?;
                if let Some(other) = names.iter().find(|token| token.kind != Kind::Name) {
                    return Err(other.unexpected("a variable or `;`"));
                }
                let projection = self.problem.annotations.projection.get_or_insert_default();
                projection.extend(names.iter().map(|name| self.variables.get(name.text)));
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
        Ok(())
    }

    /// An inequality, and whether it must hold or fail.
    fn constraint(&mut self) -> Result<(Inequality, bool, Statement)> {
        let (first_line, start) = (self.lexer.peek().line, self.lexer.rest(self.text));
        while self.lexer.accept(Kind::Label).is_some() {}
        let mut sum = Vec::new();
        while !self.lexer.peek().kind.compares() {
            sum.push(self.term(sum.is_empty())?);
        }
        let (relation, holds) = match self.lexer.advance().kind {
            Kind::Relation(relation) => (relation, true),
            _ => (Relation::Equal, false),
        };
        let negative = self.lexer.signs() == Some(true);
        let last = self.lexer.peek();
        let mut len = start.len() - self.lexer.rest(self.text).len() + last.text.len();
        let bound = (self.lexer.number()).ok_or_else(|| last.unexpected("an integer"))?;
        let bound = if negative { -bound } else { bound };
        if self.lexer.peek().kind == Kind::Semicolon {
            len = start.len() - self.lexer.rest(self.text).len() + 1;
        }
        self.end(last.line)?;
        let statement = Statement::new(first_line, &start[..len]);
        Ok((relation.between(sum, bound), holds, statement))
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
        let has_minus =
            lexer::is_difference(name.text) || coefficient.is_none() && name.text.contains('-');
        if has_minus && !name.is_quoted {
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
