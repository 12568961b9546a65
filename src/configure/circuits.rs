//! Counts under changing choices, from circuits that are built at the first request and kept.
//!
//! A model may be too hard to count as a whole, and yet easy after some choices. It is then counted
//! with the settled features fixed, and those circuits serve as long as they stay settled.

use num_bigint::BigUint;

use crate::cnf::Lit;
use crate::compile::Options;
use crate::count::Counter;
use crate::error::{Error, Limit, Result};
use crate::problem::Problem;

pub(super) struct Circuits {
    /// With the literals that were fixed in it.
    counter: Option<(Counter, Vec<Lit>)>,
    /// Whether it is worth trying to count the model with nothing fixed.
    may_fit_whole: bool,
}

impl Circuits {
    pub(super) fn new(may_fit_whole: bool) -> Self {
        Self {
            counter: None,
            may_fit_whole,
        }
    }

    /// `settled` are the literals that follow from `chosen`, and `holds` tells them.
    pub(super) fn count(
        &mut self,
        problem: &Problem,
        chosen: &[Lit],
        settled: impl Iterator<Item = Lit>,
        holds: impl Fn(Lit) -> bool,
        options: &Options,
    ) -> Result<BigUint> {
        let kept = self.counter.take();
        let (mut counter, fixed) =
            match kept.filter(|(_, fixed)| fixed.iter().all(|&lit| holds(lit))) {
                Some(kept) => kept,
                None => self.build(problem, chosen, settled, options)?,
            };
        let count = counter.count(chosen)?;
        self.counter = Some((counter, fixed));
        Ok(count)
    }

    fn build(
        &mut self,
        problem: &Problem,
        chosen: &[Lit],
        settled: impl Iterator<Item = Lit>,
        options: &Options,
    ) -> Result<(Counter, Vec<Lit>)> {
        if self.may_fit_whole {
            match Counter::new(problem, options) {
                Err(Error::Budget(limit)) if limit != Limit::Cancelled && !chosen.is_empty() => {
                    self.may_fit_whole = false
                }
                counter => return Ok((counter?, Vec::new())),
            }
        }
        let (mut rest, fixed) = (problem.clone(), Vec::from_iter(settled));
        fixed.iter().for_each(|&lit| rest.cnf.add_clause([lit]));
        Ok((Counter::new(&rest, options)?, fixed))
    }
}
