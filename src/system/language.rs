//! Expressions of SMV and formulas of CTL, as a dialect of the formula parser.
//!
//! Operators bind as in NuSMV. A declared name wins over a keyword unless `(` follows it, so a
//! model may call a symbol `A` or `ex`.

use itertools::Itertools;

use super::keywords::{self, is_section};
use super::symbols::{Meaning, Symbols};
use crate::error::Result;
use crate::problem::expr::{Dialect, Infix, Kind, Lexer, Lexicon, Op, Parser, TermId, Token};

/// Whether a temporal operator speaks of some path or of all paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paths {
    Some,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modality {
    Next,
    Finally,
    Globally,
    Until,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Special {
    /// `next(e)`.
    Next,
    /// Conditions and values by turns.
    Case,
    /// A free choice among the operands.
    Set,
    /// Every value of the first operand is one of the second.
    In,
    Temporal(Paths, Modality),
}

/// How tightly a temporal operator holds its operand: less than `=`, more than `&`.
const TEMPORAL: u8 = 6;

#[derive(Default)]
pub(crate) struct Language {
    pub(super) symbols: Symbols,
    allows_temporal: bool,
}

/// A property as it stands in its source.
pub(crate) struct Property {
    pub(super) root: TermId,
    pub(super) text: String,
}

impl Language {
    pub(super) fn over(symbols: Symbols) -> Self {
        Self {
            symbols,
            allows_temporal: false,
        }
    }

    pub(crate) fn mention(&mut self, name: Token) -> usize {
        self.symbols.mention(&name.name(), name.at)
    }
}

fn temporal(token: Token) -> Option<(Paths, Option<Modality>)> {
    let (first, rest) = token
        .text
        .as_bytes()
        .split_first()
        .filter(|_| token.kind == Kind::Word)?;
    let paths = match first {
        b'E' | b'e' => Paths::Some,
        b'A' | b'a' => Paths::All,
        _ => return None,
    };
    let modality = match rest {
        [] => None,
        b"X" | b"x" => Some(Modality::Next),
        b"F" | b"f" => Some(Modality::Finally),
        b"G" | b"g" => Some(Modality::Globally),
        b"U" | b"u" => Some(Modality::Until),
        _ => return None,
    };
    Some((paths, modality))
}

impl Parser<'_, Language> {
    pub(crate) fn declare(&mut self, name: Token, meaning: Meaning) -> Result<()> {
        if self.dialect.symbols.declare(&name.name(), name.at, meaning) {
            return Ok(());
        }
        Err(self.error(name.at, format!("{} is declared twice", name.shown())))
    }

    /// Reads a property whose text began at `start`. An invariant `p` is kept as `AG p`.
    pub(crate) fn property(&mut self, start: usize, is_invariant: bool) -> Result<Property> {
        self.dialect.allows_temporal = !is_invariant;
        let mut root = self.expression(0)?;
        self.dialect.allows_temporal = false;
        if is_invariant {
            root = self.tree.add(
                Op::Other(Special::Temporal(Paths::All, Modality::Globally)),
                start,
                &[root],
            );
        }
        let prefix = if is_invariant { "INVARSPEC " } else { "" };
        Ok(Property {
            root,
            text: prefix.to_owned() + &without_comments(self.text_since(start)),
        })
    }

    fn case(&mut self) -> Result<Vec<TermId>> {
        let mut operands = Vec::new();
        while operands.is_empty() || !self.token.is_word("esac") {
            operands.push(self.expression(0)?);
            self.expect(':')?;
            operands.push(self.expression(0)?);
            if !self.token.is_word("esac") {
                self.expect(';')?;
            }
        }
        self.advance();
        Ok(operands)
    }

    /// The operands of `AF p`, `EU(a, b)` or `E [a U b]`, after the operator's word.
    fn temporal_operands(&mut self, word: Token, modality: Modality) -> Result<Vec<TermId>> {
        if !self.dialect.allows_temporal {
            return Err(self.error(
                word.at,
                format!("the temporal operator {} belongs in a SPEC", word.shown()),
            ));
        } else if modality != Modality::Until {
            return Ok(vec![self.expression(TEMPORAL)?]);
        }
        let close = if self.eat('[') {
            ']'
        } else {
            self.expect('(').map(|()| ')')?
        };
        let hold = self.expression(0)?;
        if !self.token.is_word("u") && self.token.kind != Kind::Mark(',') {
            return Err(self.expected("`U` or `,`"));
        }
        self.advance();
        let goal = self.expression(0)?;
        self.expect(close).map(|()| vec![hold, goal])
    }

    /// The special operator that starts at the current token.
    #[inline(never)]
    fn special(&self) -> Option<Special> {
        let (token, next) = (self.token, self.peek());
        let opens = matches!(next.kind, Kind::Mark('(' | '['));
        if let Some((paths, modality)) = temporal(token) {
            let is_prefix = modality.is_some_and(|modality| modality != Modality::Until)
                && (self.dialect.allows_temporal
                    || token.text.bytes().all(|byte| byte.is_ascii_uppercase()))
                && (next.kind == Kind::Word && !is_section(next.text)
                    || matches!(
                        next.kind,
                        Kind::Quoted | Kind::Number | Kind::Not | Kind::True | Kind::False
                    ));
            return (opens || is_prefix).then_some(Special::Temporal(
                paths,
                modality.unwrap_or(Modality::Until),
            ));
        }
        match token.kind {
            Kind::Mark('{') => Some(Special::Set),
            _ if token.is_word("case") => Some(Special::Case),
            _ => (token.is_word("next") && opens).then_some(Special::Next),
        }
    }

    /// Reads a name that the model declares, whatever else it spells.
    #[inline(never)]
    fn declared_name(&mut self) -> Result<Option<TermId>> {
        let token = self.token;
        if token.kind != Kind::Word || matches!(self.peek().kind, Kind::Mark('(' | '[')) {
            return Ok(None);
        } else if self.dialect.symbols.is_declared(token.text) {
            let symbol = self.dialect.mention(token);
            self.advance();
            return Ok(Some(self.tree.add(Op::Symbol(symbol), token.at, &[])));
        } else if is_section(token.text) || token.text == "esac" {
            return Err(self.expected("an expression"));
        }
        Ok(None)
    }
}

impl Dialect for Language {
    type Op = Special;

    const LEXICON: Lexicon = Lexicon::Smv;
    const CONDITIONAL: u8 = 3;

    fn infix(parser: &Parser<Self>) -> Option<(Infix<Special>, u8)> {
        match parser.token.meaning() {
            Kind::Implies => Some((Infix::Implies, 1)),
            Kind::Iff => Some((Infix::Iff, 2)),
            Kind::Or => Some((Infix::Or, 4)),
            Kind::Xor => Some((Infix::Xor, 4)),
            Kind::Xnor => Some((Infix::Iff, 4)),
            Kind::And => Some((Infix::And, 5)),
            Kind::Equal => Some((Infix::Iff, 7)),
            Kind::Unequal => Some((Infix::Xor, 7)),
            _ if parser.token.is_word("in") => Some((Infix::Other(Special::In), 8)),
            _ if parser.token.is_word("union") => Some((Infix::Other(Special::Set), 9)),
            _ => None,
        }
    }

    fn operand(parser: &mut Parser<Self>) -> Result<Option<TermId>> {
        if let Some(name) = parser.declared_name()? {
            return Ok(Some(name));
        }
        let Some(special) = parser.special() else {
            return Ok(None);
        };
        let word = parser.advance();
        let operands = match special {
            Special::Case => parser.case()?,
            Special::Temporal(_, modality) => parser.temporal_operands(word, modality)?,
            Special::Next => vec![parser.expression(Parser::<Self>::TIGHTEST)?],
            Special::Set | Special::In => parser.list('}')?,
        };
        Ok(Some(parser.tree.add(
            Op::Other(special),
            word.at,
            &operands,
        )))
    }

    fn symbol(parser: &mut Parser<Self>, name: Token) -> Result<usize> {
        if keywords::is_other_operator(name, parser.peek()) {
            return Err(parser.expected("an expression"));
        }
        Ok(parser.dialect.mention(name))
    }

    fn advice(token: Token) -> Option<String> {
        keywords::advice(token)
    }
}

/// The tokens of `text` on one line, with a blank wherever anything stood between two.
fn without_comments(text: &str) -> String {
    let mut lexer = Lexer::new(text, 0, Lexicon::Smv);
    let tokens = std::iter::repeat_with(|| lexer.token())
        .take_while_inclusive(|token| token.kind != Kind::End);
    tokens
        .tuple_windows()
        .flat_map(|(token, next)| [token.text, if token.end() < next.at { " " } else { "" }])
        .collect()
}
