//! The typed terms of a flat model, as one graph without repeats.
//!
//! Invariant: a term comes after its operands, which have the sorts that its operator takes.
//! The constructors fold constants, so a term that depends on no variable is a constant or a fault.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ctl::Temporal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct TermId(u32);

impl TermId {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn truth(value: bool) -> Self {
        Self(value.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Boolean,
    Integer,
    /// The k-th symbolic constant is the number 2k + 1.
    Symbol,
    /// A symbolic constant as above, or the integer n as 2n.
    Mixed,
    /// Of a term that has no value anywhere.
    Undefined,
    /// This and the next exist only while a model is flattened. No rule holds one.
    Set,
    /// An array or an instance.
    Aggregate,
}

/// A variable by its number, now or in the next state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reading {
    pub(super) variable: usize,
    pub(super) is_next: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Truth(bool),
    Number(i64),
    Value(Reading),
    /// The code of a variable's value.
    Code(Reading),
    /// A symbol of a Kripke structure.
    Label(usize),
    /// No value, for the reason with this number.
    Fault(usize),
    Not,
    And,
    Or,
    Xor,
    Ite,
    ToInt,
    Sum,
    Subtract,
    Multiply,
    /// Division rounds towards zero, and the remainder has the sign of the dividend.
    Divide,
    Modulo,
    Equal,
    Less,
    /// At least `min` and at most `max` of the operands hold.
    Count {
        min: usize,
        max: usize,
    },
    Temporal(Temporal),
    Union,
    Range,
    /// With its first index.
    Array(i64),
    Instance(usize),
}

/// What a term reads beside the current state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Reads {
    pub(super) next: bool,
    pub(super) input: bool,
    pub(super) paths: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) op: Op,
    pub(super) sort: Sort,
    pub(super) reads: Reads,
    pub(super) operands: std::sync::Arc<[TermId]>,
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    list: Vec<Term>,
    ids: FxHashMap<Term, TermId>,
    /// The terms asked for and their operands, in all.
    work: usize,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            list: Vec::new(),
            ids: FxHashMap::default(),
            work: 0,
        };
        terms.add(Op::Truth(false), Sort::Boolean, &[]);
        terms.add(Op::Truth(true), Sort::Boolean, &[]);
        terms
    }
}

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.list[id.0 as usize]
    }
}

impl Terms {
    pub(super) fn work(&self) -> usize {
        self.work
    }

    pub(super) fn add(&mut self, op: Op, sort: Sort, operands: &[TermId]) -> TermId {
        let any = |flag: fn(Reads) -> bool| operands.iter().any(|&id| flag(self[id].reads));
        let reads = Reads {
            next: any(|reads| reads.next),
            input: any(|reads| reads.input),
            paths: any(|reads| reads.paths) || matches!(op, Op::Temporal(_)),
        };
        self.insert(Term {
            op,
            sort,
            reads,
            operands: operands.into(),
        })
    }

    pub(super) fn insert(&mut self, term: Term) -> TermId {
        self.work += 1 + term.operands.len();
        *self.ids.entry(term).or_insert_with_key(|term| {
            self.list.push(term.clone());
            TermId(self.list.len() as u32 - 1)
        })
    }

    pub(super) fn number(&mut self, value: i64) -> TermId {
        self.add(Op::Number(value), Sort::Integer, &[])
    }

    pub(super) fn as_number(&self, id: TermId) -> Option<i64> {
        match self[id].op {
            Op::Number(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn not(&mut self, id: TermId) -> TermId {
        match self[id].op {
            Op::Truth(value) => TermId::truth(!value),
            Op::Not => self[id].operands[0],
            _ => self.add(Op::Not, Sort::Boolean, &[id]),
        }
    }

    pub(super) fn all(&mut self, operands: &[TermId]) -> TermId {
        self.junction(Op::And, false, operands)
    }

    pub(super) fn any(&mut self, operands: &[TermId]) -> TermId {
        self.junction(Op::Or, true, operands)
    }

    fn junction(&mut self, op: Op, decisive: bool, operands: &[TermId]) -> TermId {
        let neutral = TermId::truth(!decisive);
        let open = operands.iter().copied().filter(|&id| id != neutral);
        match open.collect_vec()[..] {
            [] => neutral,
            [only] => only,
            ref open if open.contains(&TermId::truth(decisive)) => TermId::truth(decisive),
            ref open => self.add(op, Sort::Boolean, open),
        }
    }

    /// Whether an odd number of the operands hold, or with `is_even` an even number.
    pub(super) fn parity(&mut self, operands: &[TermId], is_even: bool) -> TermId {
        let is_flipped = operands.iter().filter(|&&id| id == TermId::TRUE).count() % 2 == 1;
        let open = operands.iter().copied().filter(|&id| id > TermId::TRUE);
        let odd = match open.collect_vec()[..] {
            [] => TermId::FALSE,
            [only] => only,
            ref open => self.add(Op::Xor, Sort::Boolean, open),
        };
        if is_flipped == is_even {
            odd
        } else {
            self.not(odd)
        }
    }

    pub(super) fn ite(&mut self, sort: Sort, [test, then, otherwise]: [TermId; 3]) -> TermId {
        match self[test].op {
            Op::Truth(true) => then,
            _ if test == TermId::FALSE || then == otherwise => otherwise,
            _ => self.add(Op::Ite, sort, &[test, then, otherwise]),
        }
    }

    pub(super) fn less(&mut self, left: TermId, right: TermId) -> TermId {
        let known = match (self.as_number(left), self.as_number(right)) {
            (Some(left), Some(right)) => Some(TermId::truth(left < right)),
            (Some(bound), None) => self.counted(right, i128::from(bound) + 1, i128::MAX / 2),
            (None, Some(bound)) => self.counted(left, i128::MIN / 2, i128::from(bound) - 1),
            (None, None) => None,
        };
        known.unwrap_or_else(|| self.add(Op::Less, Sort::Boolean, &[left, right]))
    }

    /// `min <= sum <= max`, if `sum` counts Booleans. A counter's BDD is far cheaper than the bits of the sum.
    pub(super) fn counted(&mut self, sum: TermId, min: i128, max: i128) -> Option<TermId> {
        let (mut truths, mut offset) = (Vec::new(), 0);
        for &summand in (self[sum].op == Op::Sum).then(|| self[sum].operands.iter())? {
            match self[summand].op {
                Op::ToInt => truths.push(self[summand].operands[0]),
                Op::Number(value) => offset += i128::from(value),
                _ => return None,
            }
        }
        let (min, max) = (
            (min - offset).max(0),
            (max - offset).min(truths.len() as i128),
        );
        if min > max {
            return Some(TermId::FALSE);
        }
        let (min, max) = (min as usize, max as usize);
        Some(self.add(Op::Count { min, max }, Sort::Boolean, &truths))
    }

    /// The terms that `roots` are made of, themselves included, each after its operands.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let (mut pending, mut seen) = (Vec::from_iter(roots), FxHashSet::default());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.extend(self[id].operands.iter());
            }
        }
        seen.into_iter().sorted_unstable().collect()
    }

    /// The conjuncts of `root`, each with the value that it must take.
    pub(super) fn conjuncts(&self, root: TermId) -> Vec<(TermId, bool)> {
        let (mut pending, mut seen) = (vec![(root, true)], FxHashSet::default());
        let mut parts = Vec::new();
        while let Some((id, value)) = pending.pop() {
            let operands = self[id].operands.iter().rev();
            match (self[id].op, value) {
                _ if !seen.insert((id, value)) => {}
                (Op::Not, _) => pending.extend(operands.map(|&operand| (operand, !value))),
                (Op::And, true) | (Op::Or, false) => {
                    pending.extend(operands.map(|&operand| (operand, value)));
                }
                _ => parts.push((id, value)),
            }
        }
        parts
    }
}
