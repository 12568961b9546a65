//! Same models and one extension, from the BDD of an encoding's models.

use super::dive::Explorer;
use super::recipe::Structure;
use super::{Fault, Finding, stated_order};
use crate::certificate::Certificate;
use crate::check::Verdict;
use crate::check::kernel::equivalence::compare;
use crate::check::kernel::table::{FALSE, Ref, Table};
use crate::check::kernel::{Setting, Statement, Symbolic};
use crate::cnf::{Lit, Var};

/// With more choices than this, their BDD is past any budget.
const MAX_CHOICES: usize = 64;

/// How the added variables are got rid of.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// Each gets a function, and one that is a real choice gets its likely value.
    Guess,
    /// The same, in the order of their numbers.
    ByNumber,
    /// Like a guess, but a choice stays a variable until the end.
    Choose,
}

pub(in crate::check) struct Comparison<'a> {
    statement: &'a Statement<'a>,
    structure: Structure,
    orders: Vec<Vec<Var>>,
    /// No model gained, none lost, and one extension.
    pub(in crate::check) findings: [Finding; 3],
    /// Whether the guess has all of the input's models.
    guess_has_all: bool,
    has_tried_count: bool,
}

impl<'a> Comparison<'a> {
    pub(in crate::check) fn new(statement: &'a Statement<'a>, steps: u64) -> Option<Self> {
        let structure = Structure::of(statement.encoding, statement.input.var_count(), steps)?;
        Some(Self {
            orders: structure.orders(statement.encoding, &stated_order(statement)),
            statement,
            structure,
            findings: [(); 3].map(|()| Ok(Verdict::Undecided)),
            guess_has_all: false,
            has_tried_count: false,
        })
    }

    /// Whether the guess is known to find all models of the encoding.
    pub(in crate::check) fn is_guess_exact(&self) -> bool {
        let is_plain = self.statement.shown.is_none();
        is_plain && self.guess_has_all && matches!(self.findings[0], Ok(Verdict::Proved))
    }

    /// Works on the `wanted` findings in the first `orders` orders, each way within `steps`.
    pub(in crate::check) fn run(&mut self, wanted: [bool; 3], orders: usize, steps: u64) {
        let Ok(setting) = Setting::new(self.statement, &Certificate::default()) else {
            return;
        };
        let ways = match self.structure.choices.len() {
            0 => &[Way::Guess][..],
            1..=MAX_CHOICES => &[Way::Guess, Way::ByNumber, Way::Choose],
            _ => &[Way::ByNumber, Way::Guess],
        };
        for (at, &way) in itertools::iproduct!(0..orders.min(self.orders.len()), ways) {
            let is_open =
                |at: usize| wanted[at] && matches!(self.findings[at], Ok(Verdict::Undecided));
            let counts = is_open(2) && ways.len() == 1 && !self.has_tried_count;
            let compares = (is_open(0) || is_open(1)) && !(way == Way::Guess && self.guess_has_all);
            if counts || compares {
                self.attempt(&setting, (at, way), [compares, counts], steps);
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
        let recipe = match way {
            Way::ByNumber => self.structure.by_number(encoding, &self.orders[at]),
            _ => self.structure.recipe(&self.orders[at], way == Way::Guess),
        };
        // By number is a long shot, which must not hold up the next way.
        let steps = if way == Way::ByNumber {
            steps / 4
        } else {
            steps
        };
        let mut found = Symbolic::new(encoding, inputs, &recipe, steps).ok()?;
        if counts {
            if found.is_unique().ok()? {
                self.findings[2] = Ok(Verdict::Proved);
            }
            self.has_tried_count = true;
        }
        compares.then_some(())?;
        let (table, [gained, lost], is_exact) = compare(setting, found).ok()?;
        self.guess_has_all |= way == Way::Guess && lost == FALSE;
        match row(&table, gained, &recipe.order, inputs) {
            Some(values) => self.findings[0] = Err(Fault::Gained(values)),
            None if is_exact => self.findings[0] = Ok(Verdict::Proved),
            None => {}
        }
        let is_lost =
            |values: &[Lit]| Explorer::new(encoding, inputs, steps).model(values, []) == Ok(None);
        match row(&table, lost, &recipe.order, inputs) {
            Some(values) if is_exact || is_lost(&values) => {
                self.findings[1] = Err(Fault::Lost(values))
            }
            Some(_) => {}
            None => self.findings[1] = Ok(Verdict::Proved),
        }
        Some(())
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
