//! The searches for a second extension.

use fastrand::Rng;

use super::dive::Explorer;
use super::{Fault, Finding};
use crate::certificate::Certificate;
use crate::check::Verdict;
use crate::check::certify::solver::Logged;
use crate::check::kernel::{self, Setting, Statement};
use crate::cnf::{Cnf, Var};

/// Takes `samples` random models, or fewer but at least one once `steps` are spent.
pub(in crate::check) fn sample_extensions(
    statement: &Statement,
    samples: usize,
    seed: u64,
    steps: u64,
) -> Finding {
    let mut explorer = Explorer::new(statement.encoding, statement.input.var_count(), steps);
    let (mut rng, mut taken) = (Rng::with_seed(seed), 0);
    while taken == 0 || (taken < samples && !explorer.is_spent()) {
        match explorer.second_extension(&mut rng) {
            Ok(None) => taken += 1,
            Ok(Some(fault)) => return Err(fault),
            Err(_) if taken > 0 => break,
            Err(_) => return Ok(Verdict::Undecided),
        }
    }
    Ok(Verdict::Sampled(taken))
}

/// The exact search: two copies of the encoding over the same inputs. The copies of each added
/// variable are proved equal in turn, which helps with the later ones.
pub(in crate::check) fn second_extension(statement: &Statement, steps: u64) -> Finding {
    search(statement, steps).unwrap_or(Ok(Verdict::Undecided))
}

fn search(statement: &Statement, steps: u64) -> Option<Finding> {
    let mut certificate = Certificate::default();
    let setting = Setting::new(statement, &certificate).ok()?;
    let mut solver = Logged::new(&kernel::two_extensions(&setting), steps);
    let mut lemmas = Cnf::default();
    for &var in &setting.open {
        let copy = Var::from_index(var.index() + statement.encoding.var_count());
        for value in [true, false] {
            let equal = [var.lit(!value), copy.lit(value)];
            if let Some(model) = solver.falsify(&equal, u64::MAX).ok()? {
                let inputs = Var::first(statement.input.var_count());
                let values = inputs.map(|var| var.lit(var.positive().holds_under(&model)));
                return Some(Err(Fault::TwoExtensions(values.collect(), var)));
            }

            lemmas.append(&solver.take_lemmas());
            lemmas.add_clause(equal);
            solver.add_clause(&equal);
        }
        lemmas.add_clause([
            Var::from_index(var.index() + 2 * statement.encoding.var_count()).negative(),
        ]);
    }
    certificate.unique = Some(lemmas);
    let is_proved = kernel::one_extension(&setting, &certificate).ok()?;
    is_proved.then_some(Ok(Verdict::Proved))
}
