//! One extension and domain consistency under random assignments.
//!
//! A literal is not implied if some model has its negation. Dives by propagation find such models
//! cheaply, and the solver is asked only where a dive fails.

use fastrand::Rng;

use super::{Excerpt, Fault, Finding};
use crate::check::certify::solver::solver;
use crate::check::{Options, Verdict};
use crate::cnf::{Lit, Propagator, Solver, Var};
use crate::error::Limit;

/// What one sample shows.
type Sample = Result<Option<Fault>, Limit>;

/// Finds models of an excerpt.
pub(super) struct Explorer<'a> {
    excerpt: &'a Excerpt,
    propagator: Propagator,
    solver: Option<Solver>,
    max_steps: u64,
    /// The solver's calls, counted as a pass over the clauses each.
    solver_steps: u64,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(excerpt: &'a Excerpt, max_steps: u64) -> Self {
        Self {
            excerpt,
            propagator: Propagator::new(&excerpt.cnf),
            solver: None,
            max_steps,
            solver_steps: 0,
        }
    }

    fn steps(&self) -> u64 {
        self.propagator.steps() + self.solver_steps
    }

    fn solve(&mut self, values: &[Lit]) -> Result<Option<Vec<bool>>, Limit> {
        self.solver_steps += self.excerpt.cnf.literal_count() as u64;
        self.solver
            .get_or_insert_with(|| solver(&self.excerpt.cnf, self.max_steps))
            .solve(values)
    }

    /// A model with `values`, and with as many of the `wishes` as come easily.
    pub(super) fn model(
        &mut self,
        values: &[Lit],
        wishes: impl IntoIterator<Item = Lit>,
    ) -> Result<Option<Vec<bool>>, Limit> {
        let (propagator, vars) = (
            &mut self.propagator,
            Var::first(self.excerpt.cnf.var_count()),
        );
        let mark = propagator.trail().len();
        let possible = !propagator.is_refuted() && values.iter().all(|&lit| propagator.assume(lit));
        let holds = |var: Var| propagator.value(var.positive()) == Some(true);
        let mut model: Vec<bool> = vars.clone().map(holds).collect();
        let found = possible && propagator.dive(wishes, vars, &mut model);
        propagator.backtrack(mark);
        if possible && !found {
            self.solve(values)
        } else {
            Ok(found.then_some(model))
        }
    }

    /// An added variable that can differ from `model` under the same inputs, if there is one.
    fn second_extension(&mut self, model: &[bool]) -> Sample {
        let mut values = Var::first(self.excerpt.cnf.var_count())
            .map(|var| var.lit(var.positive().holds_under(model)))
            .collect::<Vec<_>>();
        let added = values.split_off(self.excerpt.inputs);
        let mark = self.propagator.trail().len();
        values
            .iter()
            .for_each(|&lit| _ = self.propagator.assume(lit));
        let mut outcome = Ok(None);
        for lit in added {
            if self.propagator.value(lit).is_none() {
                outcome = self
                    .model(&[&values[..], &[!lit]].concat(), [])
                    .map(|other| other.map(|_| lit.var()));
                if outcome != Ok(None) {
                    break;
                }
                self.propagator.assume(lit);
            }
        }
        self.propagator.backtrack(mark);
        Ok(outcome?.map(|var| Fault::TwoExtensions(values, var)))
    }

    /// A consequence of `values` that propagation misses, if there is one.
    fn missed(&mut self, values: &[Lit], rng: &mut Rng) -> Sample {
        let inputs =
            Var::first(self.excerpt.inputs).flat_map(|var| [var.positive(), var.negative()]);
        let mut unseen: Vec<Lit> = inputs
            .filter(|&lit| self.propagator.value(lit).is_none())
            .collect();
        rng.shuffle(&mut unseen);
        let Some(mut model) = self.model(values, unseen.clone())? else {
            return Ok(Some(Fault::Missed(values.to_vec(), None)));
        };
        loop {
            unseen.retain(|lit| !lit.holds_under(&model));
            let Some(&wanted) = unseen.first() else {
                return Ok(None);
            };
            match self.model(&[values, &[wanted]].concat(), unseen.clone())? {
                Some(next) => model = next,
                None => return Ok(Some(Fault::Missed(values.to_vec(), Some(!wanted)))),
            }
        }
    }

    /// Assumes random values of up to `count` open inputs that cause no conflict, and returns them.
    fn wander(&mut self, count: usize, rng: &mut Rng) -> Vec<Lit> {
        let mut lits = random_inputs(self.excerpt, rng);
        lits.retain(|&lit| self.propagator.value(lit).is_none());
        let open = lits
            .into_iter()
            .filter(|&lit| self.propagator.value(lit).is_none() && self.propagator.assume(lit));
        open.take(count).collect()
    }
}

/// Every input in random order, with a bias towards true or false that is random too.
fn random_inputs(excerpt: &Excerpt, rng: &mut Rng) -> Vec<Lit> {
    let bias = rng.f32();
    let mut lits: Vec<Lit> = Var::first(excerpt.inputs)
        .map(|var| var.lit(rng.f32() < bias))
        .collect();
    rng.shuffle(&mut lits);
    lits
}

/// Takes `samples`, or fewer but at least one once `steps` are spent.
fn take(
    excerpt: &Excerpt,
    (samples, steps): (usize, u64),
    options: &Options,
    sample: impl Fn(&mut Explorer, usize, &mut Rng) -> Sample,
) -> Finding {
    let mut explorer = Explorer::new(excerpt, options.max_steps);
    let (mut rng, mut taken) = (Rng::with_seed(options.seed), 0);
    while taken == 0 || (taken < samples && explorer.steps() < steps) {
        match sample(&mut explorer, taken, &mut rng) {
            Ok(None) => taken += 1,
            Ok(Some(fault)) => return Err(fault),
            Err(_) => return Ok(Verdict::Undecided),
        }
    }
    Ok(Verdict::Sampled(taken))
}

pub(super) fn one_extension(
    excerpt: &Excerpt,
    samples: usize,
    steps: u64,
    options: &Options,
) -> Finding {
    take(excerpt, (samples, steps), options, |explorer, _, rng| {
        let model = explorer.model(&[], random_inputs(excerpt, rng))?;
        model.map_or(Ok(None), |model| explorer.second_extension(&model))
    })
}

pub(super) fn consistency(
    excerpt: &Excerpt,
    samples: usize,
    steps: u64,
    options: &Options,
) -> Finding {
    take(
        excerpt,
        (samples, steps),
        options,
        |explorer, taken, rng| {
            // The first sample assumes nothing. The others spread evenly over the orders of magnitude.
            let count = match taken {
                0 => 0,
                _ => (excerpt.inputs as f64).powf(rng.f64()) as usize,
            };
            let mark = explorer.propagator.trail().len();
            let values = explorer.wander(count, rng);
            let missed = explorer.missed(&values, rng);
            explorer.propagator.backtrack(mark);
            missed
        },
    )
}
