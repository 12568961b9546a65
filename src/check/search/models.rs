//! Same models and one extension, from the BDD of an encoding's models.

use itertools::Itertools;

use super::dive::Explorer;
use super::orders::{Tries, orders};
use super::structure::Structure;
use super::way::Way;
use super::{Fault, Finding, stated_order};
use crate::certificate::Certificate;
use crate::check::Verdict;
use crate::check::kernel::equivalence::compare;
use crate::check::kernel::table::{FALSE, Ref, Table};
use crate::check::kernel::{Setting, Statement};
use crate::cnf::{Lit, Var};

pub(in crate::check) struct Comparison<'a> {
    statement: &'a Statement<'a>,
    structure: Structure,
    orders: Vec<Vec<Var>>,
    /// No model gained, none lost, and one extension.
    pub(in crate::check) findings: [Finding; 3],
    /// The ways that have come to their end, and so have no more to tell.
    ended: Vec<Way>,
    /// The first of them that found all of the input's models.
    has_all: Option<Way>,
}

impl<'a> Comparison<'a> {
    pub(in crate::check) fn new(statement: &'a Statement<'a>, steps: u64) -> Option<Self> {
        let structure = Structure::of(statement.encoding, statement.input.var_count(), steps)?;
        Some(Self {
            orders: orders(
                statement.encoding,
                &structure,
                &stated_order(statement),
                steps,
            ),
            statement,
            structure,
            findings: [(); 3].map(|()| Ok(Verdict::Undecided)),
            ended: Vec::new(),
            has_all: None,
        })
    }

    /// A way that is known to find all models of the encoding, along this structure.
    pub(super) fn exact_way(&self) -> Option<(Way, &Structure)> {
        let is_exact =
            self.statement.shown.is_none() && matches!(self.findings[0], Ok(Verdict::Proved));
        Some((self.has_all.filter(|_| is_exact)?, &self.structure))
    }

    /// Works on the `wanted` findings in the orders that it `tries`, each way within `steps`.
    pub(in crate::check) fn run(&mut self, wanted: [bool; 3], tries: Tries, steps: u64) {
        let Ok(setting) = Setting::new(self.statement, &Certificate::default()) else {
            return;
        };
        let ways = Way::all(&self.structure);
        for (at, &way) in itertools::iproduct!(tries.among(self.orders.len()), ways) {
            let is_open =
                |at: usize| wanted[at] && matches!(self.findings[at], Ok(Verdict::Undecided));
            let compares = is_open(0) || is_open(1);
            if !self.ended.contains(&way) && (compares || is_open(2)) {
                let is_long_shot = way == Way::Numbers && ways.len() > 1;
                let steps = if is_long_shot { steps / 8 } else { steps };
                let ended = self.attempt(&setting, (at, way), [compares, is_open(2)], steps);
                self.ended.extend(ended.map(|()| way));
            }
        }
    }

    fn attempt(
        &mut self,
        setting: &Setting,
        (at, way): (usize, Way),
        [compares, counts]: [bool; 2],
        steps: u64,
    ) -> Option<()> {
        let (encoding, inputs) = (self.statement.encoding, self.statement.input.var_count());
        let order = way.order(&self.structure, &self.orders[at]);
        let mut models = way
            .models(encoding, &self.structure, &order, counts, steps)
            .ok()?;
        let mut explorer = Explorer::new(encoding, inputs, steps);
        let left = models.symbolic.table.steps_left;
        if counts && let Ok(ambiguous) = models.ambiguous() {
            match row(&models.symbolic.table, ambiguous, &order, inputs) {
                None => self.findings[2] = Ok(Verdict::Proved),
                Some(values) => {
                    if let Ok(Some(fault)) = explorer.second_extension_of(&values, []) {
                        self.findings[2] = Err(fault);
                    }
                }
            }
        }
        let has_ended = std::mem::replace(&mut models.symbolic.table.steps_left, left) > 0;
        if !compares {
            return has_ended.then_some(());
        }
        let is_exact = models.bounds().ok()?.iter().all_equal();
        let (table, differences) = compare(setting, models).ok()?;
        self.has_all = self.has_all.or((differences[1] == FALSE).then_some(way));
        for (at, fault) in [Fault::Gained, Fault::Lost].into_iter().enumerate() {
            let mut has_model = |values: &[Lit]| explorer.model(values, []).map(|it| it.is_some());
            match row(&table, differences[at], &order, inputs) {
                None => self.findings[at] = Ok(Verdict::Proved),
                Some(values) if is_exact || has_model(&values) == Ok(at == 0) => {
                    self.findings[at] = Err(fault(values));
                }
                Some(_) => {}
            }
        }
        has_ended.then_some(())
    }
}

/// Values of all inputs under which `f` holds.
fn row(table: &Table, mut f: Ref, order: &[Var], inputs: usize) -> Option<Vec<Lit>> {
    (f != FALSE).then_some(())?;
    let mut values = Vec::new();
    for (var, level) in order.iter().zip(0..) {
        let [low, high] = table.cofactors(f, level);
        values.extend((var.index() < inputs).then(|| var.lit(low == FALSE)));
        f = if low == FALSE { high } else { low };
    }
    values.sort_unstable();
    Some(values)
}
