//! Terms as BDDs over the bits of the current state, the inputs and the next state.
//!
//! On a code that a variable does not use, a term may have any value. No state has such a code.

mod faults;
mod gaps;
mod operators;
mod vector;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flatten::Flat;
use super::parse::Role;
use crate::bdd::{Bdd, Store};
use crate::cnf::Var;
use crate::error::{Limit, Result};
use crate::system::System;
use crate::system::term::{Op, Term, TermId};
use gaps::Gap;
use operators::{apply, code};
use vector::Vector;

#[derive(Clone)]
struct Value {
    bits: Vector,
    gap: Option<Gap>,
}

impl Value {
    fn truth(&self) -> &Bdd {
        self.bits.bit(0)
    }

    fn is(&self, store: &mut Store, value: bool) -> Result<Bdd, Limit> {
        if value {
            Ok(self.truth().clone())
        } else {
            store.not(self.truth())
        }
    }
}

/// What all the terms of one evaluation share.
#[derive(Clone, Copy)]
struct Setting<'a> {
    flat: &'a Flat,
    /// The states that temporal operators range over. Transitions do not leave them.
    within: &'a Bdd,
    /// Where gaps are looked for.
    watched: &'a Bdd,
}

type Join = fn(&mut Store, &Bdd, &Bdd) -> Result<Bdd, Limit>;

impl System {
    /// Sets `typing`. Returns the conditions on the codes of the state, and on those of the inputs.
    pub(in crate::system) fn codes_in_use(&mut self) -> Result<[Vec<Bdd>; 2], Limit> {
        let (store, mut conditions) = (&mut self.store, [Vec::new(), Vec::new()]);
        for variable in &self.model.flat.variables {
            let last = variable.domain.last_code();
            if last.count_ones() as usize == variable.bits.len() {
                continue;
            }
            let (code, last) = (code(store, variable, false)?, Vector::constant(store, last));
            let code = Vector::unsigned(store, code);
            let is_spare = last.less(store, &code)?;
            let now = store.not(&is_spare)?;
            let next = store.primed(&now)?;
            for bit in variable.bits.clone() {
                self.typing.insert(Var::current(bit), now.clone());
                self.typing.insert(Var::next(bit), next.clone());
            }
            conditions[usize::from(variable.role == Role::Input)].push(now);
        }
        Ok(conditions)
    }

    pub(in crate::system) fn conjunction(&mut self, parts: Vec<Bdd>) -> Result<Bdd, Limit> {
        self.joined(parts, Store::and, true)
    }

    /// Joins neighbours in the order in a balanced tree, and may improve the order on the way.
    fn joined(&mut self, mut parts: Vec<Bdd>, join: Join, neutral: bool) -> Result<Bdd, Limit> {
        parts.sort_by_key(|part| self.store.node(part.id()).level);
        let whole = parts.into_iter().map(Ok).tree_reduce(|f, g| {
            let (f, g) = (f?, g?);
            self.reorder_if_grown()?;
            join(&mut self.store, &f, &g)
        });
        whole.unwrap_or_else(|| Ok(self.store.constant(neutral)))
    }

    /// Where a Boolean term holds. Its temporal operators range over `within`.
    pub(in crate::system) fn evaluate(
        &mut self,
        flat: &Flat,
        root: TermId,
        within: &Bdd,
    ) -> Result<Bdd> {
        let watched = &self.store.constant(true);
        let setting = Setting {
            flat,
            within,
            watched,
        };
        let value = self.values(setting, &[root])?.swap_remove(0);
        self.refuse_gap(setting, root, value.gap.as_ref())?;
        Ok(value.truth().clone())
    }

    /// For each Boolean term, one BDD for each of its conjuncts.
    pub(in crate::system) fn conjuncts(
        &mut self,
        flat: &Flat,
        roots: &[TermId],
    ) -> Result<Vec<Vec<Bdd>>> {
        let everywhere = &self.store.constant(true);
        let setting = Setting {
            flat,
            within: everywhere,
            watched: everywhere,
        };
        let split = roots
            .iter()
            .map(|&root| flat.terms.conjuncts(root))
            .collect_vec();
        let all = split.iter().flatten().map(|part| part.0).collect_vec();
        let mut values = self.values(setting, &all)?.into_iter();
        let mut results = Vec::new();
        for (&root, signs) in roots.iter().zip(split) {
            let mut parts = Vec::new();
            for ((_, sign), value) in signs.into_iter().zip(&mut values) {
                let bits = Vector::of_truth(value.is(&mut self.store, sign)?);
                parts.push(Value { bits, ..value });
            }
            self.drop_idle_gaps(&mut parts)?;
            let gap = gaps::of_junction(&mut self.store, &parts, false)?;
            self.refuse_gap(setting, root, gap.as_ref())?;
            results.push(parts.iter().map(|part| part.truth().clone()).collect());
        }
        Ok(results)
    }

    /// Each term is computed once, and is dropped after its last use.
    fn values(&mut self, setting: Setting, roots: &[TermId]) -> Result<Vec<Value>> {
        let terms = &setting.flat.terms;
        let cone = terms.cone(roots.iter().copied());
        let mut uses_left = FxHashMap::<TermId, usize>::default();
        for &used in cone
            .iter()
            .flat_map(|&id| terms[id].operands.iter())
            .chain(roots)
        {
            *uses_left.entry(used).or_default() += 1;
        }
        let mut values = FxHashMap::<TermId, Value>::default();
        for id in cone {
            let mut take = |operand: &TermId| {
                let left = uses_left.entry(*operand).and_modify(|left| *left -= 1);
                match left.or_default() {
                    0 => values.remove(operand).expect("operands come first"),
                    _ => values[operand].clone(),
                }
            };
            let mut operands = terms[id].operands.iter().map(&mut take).collect_vec();
            let gap = self.gap_of(setting, &terms[id], &mut operands)?;
            let bits = self.bits_of(setting, &terms[id], &operands)?;
            values.insert(id, Value { bits, gap });
        }
        Ok(roots.iter().map(|root| values[root].clone()).collect())
    }

    fn gap_of(
        &mut self,
        setting: Setting,
        term: &Term,
        operands: &mut [Value],
    ) -> Result<Option<Gap>> {
        Ok(match term.op {
            Op::Fault(fault) => Some(Gap {
                place: setting.watched.clone(),
                fault,
            }),
            Op::And | Op::Or => {
                self.drop_idle_gaps(operands)?;
                gaps::of_junction(&mut self.store, operands, term.op == Op::Or)?
            }
            Op::Ite => gaps::of_choice(&mut self.store, operands)?,
            Op::Temporal(_) => {
                for (&id, operand) in term.operands.iter().zip(operands) {
                    self.refuse_gap(setting, id, operand.gap.as_ref())?;
                }
                None
            }
            _ => gaps::of_strict(&mut self.store, operands)?,
        })
    }

    fn bits_of(
        &mut self,
        setting: Setting,
        term: &Term,
        operands: &[Value],
    ) -> Result<Vector, Limit> {
        let truths = || operands.iter().map(|v| v.truth().clone()).collect_vec();
        self.reorder_if_grown()?;
        let truth = match term.op {
            Op::And => self.conjunction(truths()),
            Op::Or => self.joined(truths(), Store::or, false),
            Op::Xor => self.joined(truths(), Store::xor, false),
            Op::Temporal(operator) => self.temporal(operator, &truths(), setting.within),
            Op::Label(label) => self.labelled(label),
            op => return apply(&mut self.store, setting.flat, op, operands),
        };
        truth.map(Vector::of_truth)
    }
}
