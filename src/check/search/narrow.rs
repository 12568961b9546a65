//! Keeps the way down as cheap as the way up.
//!
//! That a counter cannot rise depends on all inputs. But the suspects have a bound that is just
//! reached, and among those it depends only on the inputs that the counter counts.

use rustc_hash::FxHashMap;

use crate::check::kernel::table::{FALSE, TRUE};
use crate::check::kernel::{Proof, Propagation};
use crate::cnf::{Lit, Var};

/// A derivation of fewer steps is left as it is, unless it starts too high.
const MIN_STEPS: u64 = 64;
/// Narrowing ends once it has failed this much more often than it has worked.
const PATIENCE: usize = 4;

pub(super) struct Narrowing {
    patience: usize,
    levels: u32,
}

impl Narrowing {
    pub(super) fn new(order: &[Var]) -> Self {
        let levels = 2 * order.len() as u32;
        Self {
            patience: PATIENCE,
            levels,
        }
    }

    /// Tries to state a literal within the levels of its negation.
    pub(super) fn narrow(&mut self, propagation: &mut Propagation, lit: Lit, steps: u64) -> Proof {
        let ([_, care, _], symbolic) = (propagation.sets(), &mut propagation.0);
        let (own, negation, table) = (symbolic.get(lit), symbolic.get(!lit), &mut symbolic.table);
        let top = table.level(negation);
        let is_constant = [own, negation].iter().any(|f| [TRUE, FALSE].contains(f));
        let is_lower = table.level(own) >= top;
        if self.patience == 0
            || is_constant
            || own == negation ^ 1
            || (is_lower && steps < MIN_STEPS)
        {
            return Ok(());
        }
        let bottom = |f| table.levels(f).into_iter().max().unwrap_or(0);
        let last = bottom(negation);
        if is_lower && bottom(own) <= last {
            return Ok(());
        }
        if !propagation.replace(lit, negation ^ 1)? {
            let table = &mut propagation.0.table;
            let outside = Vec::from_iter((0..top).chain(last + 1..self.levels));
            let cared = table.and(own, care)?;
            let narrow = table.exists(cared, &outside, &mut FxHashMap::default())?;
            if !propagation.replace(lit, narrow)? {
                self.patience -= 1;
                return Ok(());
            }
        }
        self.patience += 1;
        Ok(())
    }
}
