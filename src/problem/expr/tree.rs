//! Syntax trees in flat arrays, so that neither walking nor dropping them recurses.
//!
//! Invariant: a term comes after its operands, and is an operand of at most one term.

use std::ops::Range;

/// A term's place in its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TermId(usize);

/// What a term does with its operands. `X` is what a dialect adds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Op<X> {
    Constant(bool),
    /// A name, by the number that the dialect gave it.
    Symbol(usize),
    Not,
    And,
    Or,
    Xor,
    Ite,
    /// At least `min` and at most `max` of the operands hold.
    Count {
        min: usize,
        max: usize,
    },
    Other(X),
}

#[derive(Clone, Debug)]
pub(crate) struct Term<X> {
    pub(crate) op: Op<X>,
    /// The byte offset of its operator or name in the source.
    pub(crate) at: usize,
    operands: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree<X> {
    terms: Vec<Term<X>>,
    operands: Vec<TermId>,
}

impl<X> Default for Tree<X> {
    fn default() -> Self {
        Self {
            terms: Vec::new(),
            operands: Vec::new(),
        }
    }
}

impl<X> Tree<X> {
    pub(crate) fn add(&mut self, op: Op<X>, at: usize, operands: &[TermId]) -> TermId {
        let start = self.operands.len();
        self.operands.extend_from_slice(operands);
        self.terms.push(Term {
            op,
            at,
            operands: start..self.operands.len(),
        });
        TermId(self.terms.len() - 1)
    }

    pub(crate) fn term(&self, id: TermId) -> &Term<X> {
        &self.terms[id.0]
    }

    pub(crate) fn operands(&self, id: TermId) -> &[TermId] {
        &self.operands[self.term(id).operands.clone()]
    }

    /// The terms under `root`, parents first. A term's leaves come before its other operands:
    /// as a variable order, that keeps the BDD of a long chain cheap whichever way it leans.
    pub(crate) fn walk(&self, root: TermId) -> impl Iterator<Item = &Term<X>> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            for leaves in [false, true] {
                pending.extend(
                    self.operands(id)
                        .iter()
                        .rev()
                        .filter(|&&operand| self.is_literal(operand) == leaves),
                );
            }
            Some(self.term(id))
        })
    }

    fn is_literal(&self, id: TermId) -> bool {
        match (&self.term(id).op, self.operands(id)) {
            (Op::Not, &[operand]) => self.operands(operand).is_empty(),
            (_, operands) => operands.is_empty(),
        }
    }

    /// The symbols under `root`, with repeats, in the order of [`Self::walk`].
    pub(crate) fn symbols(&self, root: TermId) -> impl Iterator<Item = usize> {
        self.walk(root).filter_map(|term| {
            if let Op::Symbol(symbol) = term.op {
                Some(symbol)
            } else {
                None
            }
        })
    }

    /// Computes a value for each term from those of its operands, and returns that of `root`.
    /// A nest of one associative connective is visited as a single term.
    pub(crate) fn fold<T, E>(
        &self,
        root: TermId,
        mut visit: impl FnMut(&Term<X>, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        enum Task {
            Enter { id: TermId, merged: bool },
            Leave { id: TermId, first_value: usize },
        }
        let mut tasks = vec![Task::Enter {
            id: root,
            merged: false,
        }];
        let mut values = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter { id, merged } => {
                    if !merged {
                        tasks.push(Task::Leave {
                            id,
                            first_value: values.len(),
                        });
                    }
                    tasks.extend(self.operands(id).iter().rev().map(|&operand| {
                        let pair = (&self.term(id).op, &self.term(operand).op);
                        let merged = matches!(
                            pair,
                            (Op::And, Op::And) | (Op::Or, Op::Or) | (Op::Xor, Op::Xor)
                        );
                        Task::Enter {
                            id: operand,
                            merged,
                        }
                    }));
                }
                Task::Leave { id, first_value } => {
                    let value = visit(self.term(id), values.split_off(first_value))?;
                    values.push(value);
                }
            }
        }
        Ok(values.pop().expect("the root leaves its value"))
    }

    /// The parts, each with the value that it must take, that together give `root` the value `value`.
    /// For true these are its conjuncts; for false, its disjuncts.
    pub(crate) fn required(&self, root: TermId, value: bool) -> Vec<(TermId, bool)> {
        let mut parts = Vec::new();
        let mut pending = vec![(root, value)];
        while let Some((id, value)) = pending.pop() {
            let operands = self.operands(id).iter().rev();
            match (&self.term(id).op, value) {
                (Op::Not, _) => pending.extend(operands.map(|&operand| (operand, !value))),
                (Op::And, true) | (Op::Or, false) => {
                    pending.extend(operands.map(|&operand| (operand, value)))
                }
                _ => parts.push((id, value)),
            }
        }
        parts
    }
}
