//! The sections of an SMV model, in the Boolean, single-module subset. Expressions are read by `system`.

use super::kripke;
use crate::error::{Error, Result};
use crate::format::Input;
use crate::problem::expr::{Kind, Parser, TermId, Token};
use crate::system::{Draft, Language, Meaning, Model, Phase, Rule, is_section};

/// Reads a transition system, and tells by content whether it is a Kripke structure or SMV.
pub fn read_model(input: Input) -> Result<Model> {
    let name = input.name().to_owned();
    let text = input.into_text()?;
    if kripke::recognises(&text) {
        kripke::parse(&text)
    } else {
        parse(&name, &text)
    }
    .map_err(|error| error.in_file(&name))
}

/// Reads a model in the Boolean, single-module subset of SMV.
pub fn read_smv(input: Input) -> Result<Model> {
    let name = input.name().to_owned();
    parse(&name, &input.into_text()?).map_err(|error| error.in_file(&name))
}

fn parse(file: &str, text: &str) -> Result<Model> {
    let mut reader = Reader {
        parser: Parser::new(text, Language::default()),
        draft: Draft::default(),
    };
    reader.heading()?;
    while reader.parser.token.kind != Kind::End {
        reader.section()?;
    }
    reader.draft.finish(file, text, reader.parser)
}

struct Reader<'a> {
    parser: Parser<'a, Language>,
    draft: Draft,
}

impl<'a> Reader<'a> {
    fn heading(&mut self) -> Result<()> {
        if self.parser.token.kind == Kind::End {
            return Err(Error::input(
                "the input is empty; expected an SMV model or a Kripke structure",
            ));
        } else if self.parser.token.text != "MODULE" {
            return Err(self
                .parser
                .expected("`MODULE main`, or a Kripke structure's number of symbols"));
        }
        self.parser.advance();
        self.name("the module's name")?;
        if self.parser.token.kind == Kind::Mark('(') {
            return Err(self.outside(
                "a MODULE with parameters",
                "write the model as one `MODULE main`",
            ));
        }
        Ok(())
    }

    fn outside(&self, what: &str, advice: &str) -> Error {
        self.parser.error(
            self.parser.token.at,
            format!("{what} is outside the supported subset of SMV; {advice}"),
        )
    }

    fn section(&mut self) -> Result<()> {
        let entry = match self.parser.token.text {
            "VAR" => Self::variable,
            "DEFINE" => Self::definition,
            "ASSIGN" => Self::assignment,
            "INIT" => return self.constraint(Phase::Initial),
            "INVAR" => return self.constraint(Phase::Always),
            "TRANS" => return self.constraint(Phase::Step),
            "SPEC" | "CTLSPEC" => return self.property(false),
            "INVARSPEC" => return self.property(true),
            "MODULE" => {
                return Err(self.outside("a second MODULE", "flatten the model into `MODULE main`"));
            }
            _ => {
                return Err(self
                    .parser
                    .expected("a section such as VAR, ASSIGN, TRANS or SPEC"));
            }
        };
        self.parser.advance();
        while self.parser.token.kind != Kind::End && !self.is_at_section() {
            entry(self)?;
            self.parser.expect(';')?;
        }
        Ok(())
    }

    /// A keyword in the wrong case ends a section too, so that the message can name it.
    fn is_at_section(&self) -> bool {
        let (token, next) = (self.parser.token, self.parser.peek().kind);
        let starts_entry = matches!(next, Kind::Becomes | Kind::Mark(':'))
            || (token.is_word("init") && next == Kind::Mark('('));
        is_section(token.text) || (!starts_entry && is_section(&token.text.to_ascii_uppercase()))
    }

    fn name(&mut self, wanted: &str) -> Result<Token<'a>> {
        let token = self.parser.token;
        if !token.kind.is_name()
            || is_section(token.text)
            || matches!(token.text, "TRUE" | "FALSE" | "case" | "esac")
        {
            return Err(self.parser.expected(wanted));
        }
        Ok(self.parser.advance())
    }

    fn variable(&mut self) -> Result<()> {
        let name = self.name("a variable's name")?;
        self.parser.expect(':')?;
        let token = self.parser.token;
        if !token.is_word("boolean") {
            let what = match (token.kind, token.text) {
                (Kind::Mark('{'), _) => "an enumeration type".to_owned(),
                (Kind::Number | Kind::Mark('-'), _) => "an integer range".to_owned(),
                (_, "array" | "word" | "signed" | "unsigned" | "integer" | "real" | "clock") => {
                    format!("the type {}", token.shown())
                }
                (_, "process") => "a `process`".to_owned(),
                (Kind::Word, _) => format!("an instance of the module {}", token.shown()),
                _ => return Err(self.parser.expected("the type `boolean`")),
            };
            return Err(self.outside(
                &what,
                &format!(
                    "declare {} as one or more `boolean` variables",
                    name.shown()
                ),
            ));
        }
        self.parser.advance();
        self.parser
            .declare(name, Meaning::Bit(self.draft.bits.len()))?;
        self.draft.bits.push(name.name().into_owned());
        Ok(())
    }

    fn definition(&mut self) -> Result<()> {
        let name = self.name("a name to define")?;
        let term = self.right_side()?;
        self.parser.declare(name, Meaning::Definition(term))
    }

    fn right_side(&mut self) -> Result<TermId> {
        if self.parser.token.kind != Kind::Becomes {
            return Err(self.parser.expected("`:=`"));
        }
        self.parser.advance();
        self.parser.expression(0)
    }

    fn assignment(&mut self) -> Result<()> {
        let mut name = self.name("`init(x)`, `next(x)` or a variable")?;
        let mut phase = Phase::Always;
        if (name.is_word("init") || name.is_word("next")) && self.parser.eat('(') {
            phase = if name.is_word("init") {
                Phase::Initial
            } else {
                Phase::Step
            };
            name = self.name("a variable")?;
            self.parser.expect(')')?;
        }
        let target = Some(self.parser.dialect.mention(name));
        let term = self.right_side()?;
        self.draft.rules.push(Rule {
            phase,
            target,
            term,
            at: name.at,
        });
        Ok(())
    }

    fn constraint(&mut self, phase: Phase) -> Result<()> {
        let at = self.parser.advance().at;
        let term = self.parser.expression(0)?;
        self.parser.eat(';');
        self.draft.rules.push(Rule {
            phase,
            target: None,
            term,
            at,
        });
        Ok(())
    }

    fn property(&mut self, is_invariant: bool) -> Result<()> {
        self.parser.advance();
        let start = self.parser.token.at;
        if self.parser.token.text == "NAME" && self.parser.peek().kind.is_name() {
            self.parser.advance();
            self.parser.advance();
            if self.parser.advance().kind != Kind::Becomes {
                return Err(self.parser.error(start, "expected `NAME name := formula`"));
            }
        }
        self.draft
            .properties
            .push(self.parser.property(start, is_invariant)?);
        self.parser.eat(';');
        Ok(())
    }
}
