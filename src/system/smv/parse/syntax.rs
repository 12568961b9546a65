//! What a text says, before any name has a meaning.
//!
//! Expressions lie in one array, so that dropping a deep one does not recurse.

use crate::error::{Error, Result};
use crate::format::Strictness;
use crate::problem::expr::error_at;
use crate::system::ctl::Temporal;

/// A text that errors point into.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub(crate) file: String,
    pub(crate) text: String,
    pub(crate) strictness: Strictness,
}

impl Source {
    pub(crate) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        error_at(&self.text, at, message).in_file(&self.file)
    }

    /// Notes something that has a clear meaning, but that NuSMV refuses.
    pub(crate) fn departure(&self, at: usize, what: impl FnOnce() -> String) -> Result<()> {
        if self.strictness == Strictness::Strict {
            return Err(self.error(at, format!("{} departs from NuSMV's language", what())));
        }
        Ok(())
    }
}

/// A text with its expressions.
#[derive(Debug, Default)]
pub(crate) struct Script {
    pub(crate) source: Source,
    pub(super) expressions: Vec<Expr>,
}

impl std::ops::Index<ExprId> for Script {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ExprId(pub(super) usize);

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) form: Form,
    /// The byte offset of its operator or name.
    pub(crate) at: usize,
    pub(crate) operands: Vec<ExprId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Truth(bool),
    Number(i64),
    Name(Box<str>),
    /// `operand.name`
    Field(Box<str>),
    /// `first[second]`
    Index,
    Next,
    Not,
    And,
    Or,
    Xor,
    Iff,
    Implies,
    /// Conditions and values by turns. A last value without a condition is the default.
    Case,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Abs,
    Min,
    Max,
    Count,
    ToInt,
    ToBool,
    Union,
    Range,
    In,
    Array,
    Temporal(Temporal),
}

/// What a rule constrains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    /// The initial states.
    Initial,
    /// Every state: a valuation that breaks the rule is no state.
    Always,
    /// Every transition.
    Step,
    /// Infinitely many steps of a fair path.
    Often,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    State,
    Frozen,
    Input,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) at: usize,
}

#[derive(Debug)]
pub(crate) enum Type {
    Boolean,
    Range([ExprId; 2]),
    Enumeration(Vec<ExprId>),
    Instance(Name, Vec<ExprId>),
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: ExprId,
    pub(crate) role: Role,
    /// The bounds of each `array .. of`, outermost first.
    pub(crate) dimensions: Vec<[ExprId; 2]>,
    pub(crate) element: Type,
}

#[derive(Debug)]
pub(crate) struct Property {
    pub(crate) claim: ExprId,
    pub(crate) is_invariant: bool,
    /// The instance after `IN`.
    pub(crate) context: Option<ExprId>,
    /// As it was written, on one line.
    pub(crate) text: String,
}

#[derive(Debug)]
pub(crate) enum Item {
    Variable(Declaration),
    Definition { name: ExprId, body: ExprId },
    Constant(Name),
    Isa(Name),
    Assignment(Phase, ExprId, ExprId),
    Constraint(Phase, ExprId),
    Property(Property),
}

#[derive(Debug)]
pub(crate) struct Module {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    pub(crate) items: Vec<Item>,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    /// At least one.
    pub(crate) modules: Vec<Module>,
    pub(crate) warnings: Vec<String>,
}
