//! Which gaps are faults of the model, and the error for one.

use itertools::Itertools;

use super::gaps::Gap;
use super::operators::var_of;
use super::{Setting, Value};
use crate::bdd::Bdd;
use crate::cnf::Var;
use crate::error::{Error, Limit, Result};
use crate::system::System;
use crate::system::smv::flatten::Flat;
use crate::system::term::TermId;

/// A message shows the values of this many variables.
const VALUES_SHOWN: usize = 12;

impl System {
    /// Forgets gaps that lie on unused codes alone, as that of a `case` over all of an enumeration does.
    pub(super) fn drop_idle_gaps(&mut self, values: &mut [Value]) -> Result<(), Limit> {
        for value in values {
            if let Some(gap) = &value.gap
                && self.well_typed(&gap.place)?.is_false()
            {
                value.gap = None;
            }
        }
        Ok(())
    }

    /// The valuations of `place` in which each bit that it reads is part of a code in use.
    fn well_typed(&mut self, place: &Bdd) -> Result<Bdd, Limit> {
        let mut typed = place.clone();
        let support = self.store.diagram(place).order().to_vec();
        for var in support {
            if let Some(in_use) = self.typing.get(&var) {
                typed = self.store.and(&typed, in_use)?;
            }
        }
        Ok(typed)
    }

    /// It is an error if `root` has a gap. The message shows a valuation in it, and the fault there.
    pub(super) fn refuse_gap(
        &mut self,
        setting: Setting,
        root: TermId,
        gap: Option<&Gap>,
    ) -> Result<()> {
        let Some(gap) = gap else { return Ok(()) };
        let typed = self.well_typed(&gap.place)?;
        let Some(values) = self.any_valuation(&typed) else {
            return Ok(());
        };
        let point = (0..).map(Var::from_index).zip(&values);
        let point = point.map(|(var, &value)| var.lit(value)).collect_vec();
        let watched = &self.store.cube(&point)?;
        let there = self.values(Setting { watched, ..setting }, &[root])?;
        let fault = there[0].gap.as_ref().unwrap_or(gap).fault;
        Err(self.gap_error(setting.flat, fault, &gap.place, &values))
    }

    fn gap_error(&self, flat: &Flat, fault: usize, place: &Bdd, values: &[bool]) -> Error {
        let support = self
            .store
            .diagram(place)
            .order()
            .iter()
            .copied()
            .sorted()
            .collect_vec();
        let readings = flat.variables.iter().cartesian_product([false, true]);
        let mut shown = readings
            .filter(|&(variable, is_next)| {
                let mut vars = variable.bits.clone().map(|bit| var_of(bit, is_next));
                vars.any(|var| support.binary_search(&var).is_ok())
            })
            .map(|(variable, is_next)| {
                let value =
                    variable.shown(|bit| values[var_of(bit, is_next).index()], &flat.symbols);
                let (open, close) = if is_next { ("next(", ")") } else { ("", "") };
                format!(" {open}{}{close}={value}", variable.name.escape_debug())
            });
        let some = shown.by_ref().take(VALUES_SHOWN).join("");
        let opening = if some.is_empty() { "" } else { ", as when" };
        let more = shown.next().map_or("", |_| " ...");
        flat.faults[fault].error(&format!("{opening}{some}{more}"))
    }
}
