//! The exact search for a second extension: two copies of the encoding over the same inputs.
//!
//! The copies of each added variable are proved equal in turn, which helps with the later ones.

use super::{Fault, Finding};
use crate::certificate::Certificate;
use crate::check::Verdict;
use crate::check::certify::solver::Logged;
use crate::check::kernel::{self, Setting, Statement};
use crate::cnf::{Cnf, Var};

/// `None` means that the steps ran out.
pub(super) fn search(statement: &Statement, steps: u64) -> Option<Finding> {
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
