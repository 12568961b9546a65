//! Modules and their sections.

use itertools::Itertools;

use super::expression::Binding;
use super::keywords::{WORDS_REFUSED, is_section};
use super::lexer::{DOTS, without_comments};
use super::{
    Declaration, ExprId, Item, Module, Name, Parser, Phase, Program, Property, Role, Type,
};
use crate::error::{Error, Result};
use crate::format::Strictness;
use crate::problem::expr::{Kind, Token};

/// A warning names this many lines of skipped sections.
const LINES_SHOWN: usize = 8;

impl<'a> Parser<'a> {
    pub(super) fn program(&mut self) -> Result<Program> {
        if self.token.kind == Kind::End {
            let message = "the input is empty; expected an SMV model or a Kripke structure";
            return Err(Error::input(message).in_file(&self.source.file));
        } else if self.token.text != "MODULE" {
            return Err(self.expected("`MODULE main`, or a Kripke structure's number of symbols"));
        }
        let mut program = Program {
            modules: vec![self.heading()?],
            warnings: Vec::new(),
        };
        let mut skipped = Vec::new();
        while self.token.kind != Kind::End {
            let Err(error) = self.section(&mut program.modules, &mut skipped) else {
                continue;
            };
            if self.ahead.kind != Kind::End || self.source.strictness != Strictness::Relaxed {
                return Err(error);
            }
            let warning = "the text seems to be cut off, and its unfinished last entry is left out";
            program.warnings.push(warning.to_owned());
            break;
        }
        program.warnings.extend(self.warnings_of(&skipped));
        Ok(program)
    }

    /// One warning for each kind of section that was skipped.
    fn warnings_of(&self, skipped: &[Token]) -> Vec<String> {
        let line = |token: &Token| self.source.text[..token.at].matches('\n').count() + 1;
        let warning = |keyword| {
            let all = || skipped.iter().filter(move |token| token.text == keyword);
            let lines = all().take(LINES_SHOWN).map(line).join(", ");
            let place = match all().count() {
                1 => format!("line {lines}"),
                ..=LINES_SHOWN => format!("lines {lines}"),
                count => format!("lines {lines} and {} more", count - LINES_SHOWN),
            };
            format!("skipped {keyword} on {place}; only CTL properties and INVARSPEC are checked")
        };
        let keywords = skipped.iter().map(|token| token.text).unique();
        keywords.map(warning).collect()
    }

    fn heading(&mut self) -> Result<Module> {
        self.advance();
        Ok(Module {
            name: self.name("the module's name")?,
            parameters: self.arguments(|parser| parser.name("a parameter's name"))?,
            items: Vec::new(),
        })
    }

    /// A list in brackets, which may be empty or missing.
    fn arguments<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if !self.eat('(') || self.eat(')') {
            return Ok(Vec::new());
        }
        self.list(')', item)
    }

    fn name(&mut self, wanted: &str) -> Result<Name> {
        if !self.token.kind.is_name() || is_section(self.token.text) {
            return Err(self.expected(wanted));
        }
        let token = self.advance();
        Ok(Name {
            text: token.name().into_owned(),
            at: token.at,
        })
    }

    fn section(&mut self, modules: &mut Vec<Module>, skipped: &mut Vec<Token<'a>>) -> Result<()> {
        let keyword = self.token;
        if !is_section(keyword.text) {
            return Err(self.expected("an operator, or a section such as VAR, ASSIGN or SPEC"));
        } else if keyword.text == "MODULE" {
            modules.push(self.heading()?);
            return Ok(());
        }
        self.advance();
        let items = &mut modules.last_mut().expect("a module comes first").items;
        let item = match keyword.text {
            "VAR" => return self.entries(items, |parser| parser.variable(Role::State)),
            "IVAR" => return self.entries(items, |parser| parser.variable(Role::Input)),
            "FROZENVAR" => return self.entries(items, |parser| parser.variable(Role::Frozen)),
            "DEFINE" | "MDEFINE" => return self.entries(items, Self::definition),
            "ASSIGN" => return self.entries(items, Self::assignment),
            "CONSTANTS" => {
                if !self.eat(';') {
                    let names = self.list(';', |parser| parser.name("a constant's name"))?;
                    items.extend(names.into_iter().map(Item::Constant));
                }
                return Ok(());
            }
            "ISA" => Item::Isa(self.name("a module's name")?),
            "INIT" => Item::Constraint(Phase::Initial, self.expression()?),
            "INVAR" => Item::Constraint(Phase::Always, self.expression()?),
            "TRANS" => Item::Constraint(Phase::Step, self.expression()?),
            "FAIRNESS" | "JUSTICE" => Item::Constraint(Phase::Often, self.expression()?),
            "SPEC" | "CTLSPEC" => Item::Property(self.named_property(false)?),
            "INVARSPEC" => Item::Property(self.named_property(true)?),
            "COMPASSION" => {
                let message = "`COMPASSION` is not supported; fairness is FAIRNESS or JUSTICE";
                return Err(self.source.error(keyword.at, message));
            }
            _ => {
                skipped.push(keyword);
                return self.skip();
            }
        };
        items.push(item);
        self.eat(';');
        Ok(())
    }

    fn entries(
        &mut self,
        items: &mut Vec<Item>,
        entry: impl Fn(&mut Self) -> Result<Item>,
    ) -> Result<()> {
        while !self.is_at_section() {
            let item = entry(self)?;
            self.expect(';')?;
            items.push(item);
        }
        Ok(())
    }

    /// A keyword in the wrong case ends a section too, so that the message can name it.
    fn is_at_section(&self) -> bool {
        let (token, next) = (self.token, self.ahead.kind);
        let starts_entry = matches!(next, Kind::Becomes | Kind::Mark(':' | '['))
            || (token.is_word("init") && next == Kind::Mark('('));
        token.kind == Kind::End
            || is_section(token.text)
            || (!starts_entry && is_section(&token.text.to_ascii_uppercase()))
    }

    /// Passes over a property in another logic. It stops at what no property holds, so that a
    /// misspelt section after it is not lost too.
    fn skip(&mut self) -> Result<()> {
        self.property_name()?;
        let mut depth = 0usize;
        while !self.is_at_section() || (self.is_name)(self.token.text) {
            match self.token.text {
                ";" if depth == 0 => break,
                ":=" => return Err(self.expected("an operator")),
                "case" | "{" => depth += 1,
                "esac" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
        self.eat(';');
        Ok(())
    }

    fn variable(&mut self, role: Role) -> Result<Item> {
        let name = self.reference("a variable's name")?;
        self.expect(':')?;
        let mut dimensions = Vec::new();
        while self.token.text == "array" {
            self.advance();
            self.refuse_type()?;
            dimensions.push(self.range()?);
            if self.token.text != "of" {
                return Err(self.expected("`of`"));
            }
            self.advance();
        }
        self.refuse_type()?;
        let ends_type = matches!(self.ahead.kind, Kind::Mark('(' | ';') | Kind::End);
        let element = if self.token.is_word("boolean") && self.ahead.kind != Kind::Mark('(') {
            self.advance_over("boolean")?;
            Type::Boolean
        } else if self.eat('{') {
            Type::Enumeration(self.list('}', Self::expression)?)
        } else if self.token.kind == Kind::Word && ends_type && self.token.text != "toint" {
            Type::Instance(self.name("a type")?, self.arguments(Self::expression)?)
        } else {
            Type::Range(self.range()?)
        };
        Ok(Item::Variable(Declaration {
            name,
            role,
            dimensions,
            element,
        }))
    }

    fn refuse_type(&self) -> Result<()> {
        let message = match self.token.text {
            "word" | "signed" | "unsigned" => WORDS_REFUSED,
            "process" => "`process` is not supported; let an IVAR choose the instance that moves",
            "integer" | "real" => "`integer` and `real` are not supported; use a finite range",
            _ => return Ok(()),
        };
        Err(self.source.error(self.token.at, message))
    }

    fn range(&mut self) -> Result<[ExprId; 2]> {
        let first = self.above(Binding::Range)?;
        self.expect(DOTS)?;
        Ok([first, self.above(Binding::Range)?])
    }

    fn definition(&mut self) -> Result<Item> {
        Ok(Item::Definition {
            name: self.reference("a name to define")?,
            body: self.right_side()?,
        })
    }

    fn right_side(&mut self) -> Result<ExprId> {
        if self.token.kind != Kind::Becomes {
            return Err(self.expected("`:=`"));
        }
        self.advance();
        self.expression()
    }

    fn assignment(&mut self) -> Result<Item> {
        let mut wrappers = [("init", Phase::Initial), ("next", Phase::Step)].into_iter();
        let wrapper = wrappers
            .find(|(word, _)| self.token.is_word(word) && self.ahead.kind == Kind::Mark('('));
        let Some((word, phase)) = wrapper else {
            let target = self.reference("`init(x)`, `next(x)` or a variable")?;
            return Ok(Item::Assignment(Phase::Always, target, self.right_side()?));
        };
        self.advance_over(word)?;
        self.advance();
        let target = self.reference("a variable")?;
        self.expect(')')?;
        Ok(Item::Assignment(phase, target, self.right_side()?))
    }

    fn property_name(&mut self) -> Result<()> {
        if self.token.text == "NAME" && self.ahead.kind.is_name() {
            let at = self.advance().at;
            self.reference("the property's name")?;
            if self.advance().kind != Kind::Becomes {
                return Err(self.source.error(at, "expected `NAME name := formula`"));
            }
        }
        Ok(())
    }

    fn named_property(&mut self, is_invariant: bool) -> Result<Property> {
        let start = self.token.at;
        self.property_name()?;
        self.property(start, is_invariant)
    }

    /// Reads a property whose text began at `start`.
    pub(super) fn property(&mut self, start: usize, is_invariant: bool) -> Result<Property> {
        (self.allows_temporal, self.allows_context) = (!is_invariant, true);
        let claim = self.expression()?;
        let context = self.is_at_context().then(|| {
            self.advance();
            self.reference("an instance")
        });
        (self.allows_temporal, self.allows_context) = (false, false);
        let prefix = if is_invariant { "INVARSPEC " } else { "" };
        Ok(Property {
            claim,
            is_invariant,
            context: context.transpose()?,
            text: prefix.to_owned() + &without_comments(&self.source.text[start..self.used_up_to]),
        })
    }
}
