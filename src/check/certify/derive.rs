//! Finds the steps of one direction: it follows the plan, and has the solver close every gap.
//!
//! Invariant: `derivation` has taken all of `steps`, so it knows what the kernel will know.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::outline::{Hint, Move};
use super::solver::{Logged, solver};
use crate::certificate::{Certificate, Conjunct, Equivalence, Step};
use crate::check::kernel::{Derivation, Direction, Rejection, Rup, Setting, equivalence};
use crate::cnf::{Cnf, Lit, Var};
use crate::error::Limit;
use crate::problem::linear::{Fact, Summand};

type Finish = fn(&mut Deriver) -> Result<(), Gap>;

/// Why a clause is not proved.
pub(super) enum Gap {
    /// Values, indexed by variable, that may be a counterexample.
    Model(Vec<bool>),
    Unknown,
}

impl From<Limit> for Gap {
    fn from(_: Limit) -> Self {
        Self::Unknown
    }
}

impl From<Rejection> for Gap {
    fn from(_: Rejection) -> Self {
        Self::Unknown
    }
}

pub(super) struct Deriver<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) derivation: Derivation<'a>,
    direction: Direction,
    equivalences: &'a mut Vec<Equivalence>,
    steps: Vec<Step>,
    /// Started only when it is needed. It has the first `mirrored` of the known clauses.
    solver: Option<Logged>,
    mirrored: usize,
    unfolded: FxHashSet<Var>,
    is_start_unfolded: bool,
}

/// Adds the derivation to the certificate. Failing that, it may return a counterexample.
pub(in crate::check) fn derive(
    setting: &Setting,
    direction: Direction,
    plan: &[Move],
    certificate: &mut Certificate,
) -> Option<Vec<Lit>> {
    // Variables that the plan gives no values get them by a guess, or else case by case.
    let may_guess = direction == Direction::Forward
        && !setting.open.is_empty()
        && !plan.iter().any(|it| matches!(it, Move::Extend(_)));
    let may_cover =
        may_guess || (direction == Direction::Backward && setting.statement.shown.is_some());
    let finishes: [(bool, Finish); 3] = [
        (!may_guess, |_| Ok(())),
        (may_guess, |deriver| deriver.guess()),
        (may_cover && plan.is_empty(), |deriver| {
            deriver.cover_goals()
        }),
    ];
    for (_, finish) in finishes.into_iter().filter(|(applies, _)| *applies) {
        let mut deriver = Deriver::new(setting, direction, &mut certificate.equivalences);
        let outcome = deriver.follow(plan).and_then(|()| finish(&mut deriver));
        match outcome.and_then(|()| deriver.prove_goals()) {
            Ok(()) => {
                *match direction {
                    Direction::Forward => &mut certificate.forward,
                    Direction::Backward => &mut certificate.backward,
                } = Some(deriver.steps);
                break;
            }
            Err(Gap::Model(model)) => {
                let inputs = Var::first(setting.statement.input.var_count());
                let values = inputs
                    .map(|var| var.lit(var.positive().holds_under(&model)))
                    .collect_vec();
                if is_counterexample(setting, direction, &values) == Ok(true) {
                    return Some(values);
                }
            }
            Err(Gap::Unknown) => {}
        }
    }
    None
}

/// A model of the known clauses may ignore a gate, or follow a wrong guess.
fn is_counterexample(
    setting: &Setting,
    direction: Direction,
    values: &[Lit],
) -> Result<bool, Limit> {
    let statement = setting.statement;
    let has = |cnf: &Cnf, values: &[Lit]| {
        Ok::<_, Limit>(solver(cnf, statement.max_steps).solve(values)?.is_some())
    };
    let holds = || {
        statement
            .input
            .holds_under(&values.iter().map(|lit| lit.is_positive()).collect_vec())
    };
    Ok(match (direction, statement.shown) {
        (Direction::Forward, _) => holds() && !has(statement.encoding, values)?,
        (Direction::Backward, None) => !holds() && has(statement.encoding, values)?,
        (Direction::Backward, Some(shown)) => {
            let shown = shown.iter().map(|var| values[var.index()]).collect_vec();
            has(statement.encoding, values)? && !has(&with_gates(setting, &setting.input), &shown)?
        }
    })
}

/// The clauses, with those of all gates that they read.
pub(super) fn with_gates(setting: &Setting, cnf: &Cnf) -> Cnf {
    let (mut all, mut seen) = (cnf.clone(), FxHashSet::default());
    let mut stack = cnf
        .vars()
        .filter(|&var| setting.circuit.gate(var).is_some())
        .collect_vec();
    while let Some(var) = stack.pop() {
        if let Some(gate) = setting.circuit.gate(var).filter(|_| seen.insert(var)) {
            gate.clauses(var.positive(), |clause| {
                all.add_clause(clause.iter().copied())
            });
            stack.extend(gate.operands().iter().map(|lit| lit.var()));
        }
    }
    all
}

impl<'a> Deriver<'a> {
    fn new(
        setting: &'a Setting,
        direction: Direction,
        equivalences: &'a mut Vec<Equivalence>,
    ) -> Self {
        Self {
            setting,
            derivation: Derivation::new(setting, direction),
            direction,
            equivalences,
            steps: Vec::new(),
            solver: None,
            mirrored: 0,
            unfolded: FxHashSet::default(),
            is_start_unfolded: false,
        }
    }

    pub(super) fn start(&self) -> &'a Cnf {
        match self.direction {
            Direction::Forward => &self.setting.input,
            Direction::Backward => &self.setting.encoding,
        }
    }

    pub(super) fn take(&mut self, step: Step) -> Result<(), Gap> {
        self.derivation.step(&step, self.equivalences)?;
        self.steps.push(step);
        Ok(())
    }

    /// Records a clause that is known to follow by propagation.
    fn record(&mut self, clause: &[Lit]) {
        let known = self.derivation.known.clauses.len();
        self.derivation.add(clause);
        if self.derivation.known.clauses.len() > known {
            self.steps.push(Step::Implied(clause.to_vec()));
        }
    }

    fn follow(&mut self, plan: &[Move]) -> Result<(), Gap> {
        let forward = self.direction == Direction::Forward;
        for at in 0..plan.len() {
            match &plan[if forward { at } else { plan.len() - 1 - at }] {
                _ if self.derivation.known.implies(&[]) => break,
                Move::Clause(clause) if forward => self.keep(clause)?,
                Move::Clause(_) => {}
                Move::Resolved(_, clauses) if forward => {
                    clauses.clauses().try_for_each(|clause| self.keep(clause))?
                }
                Move::Resolved(var, clauses) => self.restore(*var, clauses)?,
                Move::Argued(ways) => ways[usize::from(!forward)]
                    .iter()
                    .try_for_each(|hint| self.argue(hint))?,
                &Move::Extend(index) => self.rewrite(index, !forward)?,
                &Move::Rewrite(index) => self.rewrite(index, forward)?,
                Move::Enumerated(equivalence) => {
                    let [left, right] = [0, 1].map(|side| self.clauses_of(equivalence, side));
                    let right = right?;
                    right.clauses().try_for_each(|clause| self.keep(clause))?;
                    if !forward {
                        self.cover(&right, left?)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn argue(&mut self, hint: &Hint) -> Result<(), Gap> {
        let step = match hint {
            _ if self.derivation.known.implies(&[]) => return Ok(()),
            Hint::Step(step) => step,
            Hint::Holds(conjunct, cases) => {
                let holds = self.setting.clause_of(conjunct)?;
                if let Some(cases) = cases {
                    self.unfold(&holds)?;
                    (cases.iter()).try_for_each(|&lit| self.keep(&[holds[0], !lit]))?;
                }
                return self.keep(&holds);
            }
        };
        if self.take(step.clone()).is_ok() {
            return Ok(());
        }
        // Propagation does not give the clauses that the step rests on.
        if let Step::Combine(combination) = step {
            for summand in &combination.summands {
                if let Summand::Times(_, Fact::Clause(clause)) = summand {
                    self.keep(clause)?;
                }
            }
        } else if let Step::Clique(linear) = step {
            let mut pairs = linear.as_sum().0.iter().array_combinations();
            pairs.try_for_each(|[a, b]| self.prove(&[!a.1, !b.1]))?;
        }
        self.take(step.clone())
    }

    /// The assumptions, and one side.
    fn clauses_of(&self, equivalence: &Equivalence, side: usize) -> Result<Cnf, Gap> {
        let mut cnf = Cnf::default();
        equivalence
            .assumed
            .iter()
            .for_each(|&lit| cnf.add_clause([lit]));
        for conjunct in &equivalence.sides[side] {
            cnf.add_clause(self.setting.clause_of(conjunct)?);
        }
        Ok(cnf)
    }

    fn rewrite(&mut self, index: usize, forward: bool) -> Result<(), Gap> {
        let premises = self.clauses_of(&self.equivalences[index], usize::from(!forward))?;
        premises
            .clauses()
            .try_for_each(|clause| self.prove(clause))?;
        self.take(if forward {
            Step::Apply(index)
        } else {
            Step::Revert(index)
        })
    }

    /// Uses an equivalence that the plan lacks, if the kernel finds that it holds.
    pub(super) fn try_rewrite(
        &mut self,
        claim: Equivalence,
        forward: bool,
        mut steps: u64,
    ) -> Result<(), Gap> {
        equivalence::verify(self.setting, &claim, &mut steps)?;
        self.equivalences.push(claim);
        self.rewrite(self.equivalences.len() - 1, forward)
    }

    /// An equivalence between a constraint, under the literals that are known, and some clauses.
    pub(super) fn restated(&self, index: usize, clauses: &Cnf) -> Equivalence {
        let order = self.setting.statement.input.constraints[index].support();

        let clauses = clauses
            .clauses()
            .map(|clause| Conjunct::Clause(clause.to_vec()));
        Equivalence {
            assumed: self.known_among(&order),
            order,
            hidden: Vec::new(),
            sides: [vec![Conjunct::Constraint(index)], clauses.collect()],
        }
    }

    /// The literals of these variables that are known to hold.
    pub(super) fn known_among(&self, vars: &[Var]) -> Vec<Lit> {
        let lits = vars.iter().flat_map(|var| [var.positive(), var.negative()]);
        lits.filter(|&lit| self.derivation.known.holds(lit))
            .collect()
    }

    /// Brings back a variable that resolution took away.
    fn restore(&mut self, var: Var, clauses: &Cnf) -> Result<(), Gap> {
        let with = |lit: Lit| {
            clauses
                .clauses()
                .filter(move |clause| clause.contains(&lit))
        };
        for (a, b) in with(var.positive()).cartesian_product(with(var.negative())) {
            self.prove(
                &a.iter()
                    .chain(b)
                    .copied()
                    .filter(|lit| lit.var() != var)
                    .collect_vec(),
            )?;
        }
        self.take(Step::Introduce(var, clauses.clone()))
    }

    fn prove_goals(&mut self) -> Result<(), Gap> {
        let goals = self.derivation.goals;
        let mut alone = Rup::new(goals.var_count());
        goals
            .clauses()
            .filter(|goal| goal.len() < 2)
            .for_each(|goal| _ = alone.add(goal));
        if alone.implies(&[]) && !self.derivation.known.implies(&[]) {
            return self.refute();
        }
        // Short clauses help to prove the others.
        let first_constraint = self.setting.statement.input.cnf.clause_count();
        for (at, goal) in goals.clauses().enumerate().sorted_by_key(|(at, goal)| {
            (
                self.direction == Direction::Backward && *at >= first_constraint,
                goal.len().min(3),
            )
        }) {
            if self.derivation.known.implies(goal) {
                if goal.len() < 2 {
                    self.record(goal);
                }
                continue;
            }
            // The compiler drops a constraint that the fixed literals make true.
            if let (Direction::Backward, Some(index)) =
                (self.direction, at.checked_sub(first_constraint))
            {
                let claim = self.restated(index, &Cnf::default());
                _ = self.try_rewrite(claim, false, self.setting.statement.max_steps >> 8);
            }
            self.prove(goal)?;
        }
        Ok(())
    }

    /// Proves the clause, and makes it known.
    fn keep(&mut self, clause: &[Lit]) -> Result<(), Gap> {
        self.prove(clause).map(|()| self.record(clause))
    }

    /// Takes steps after which propagation proves the clause.
    pub(super) fn prove(&mut self, clause: &[Lit]) -> Result<(), Gap> {
        self.prove_within(clause, u64::MAX)
    }

    pub(super) fn prove_within(&mut self, clause: &[Lit], steps: u64) -> Result<(), Gap> {
        if self.derivation.known.steps > self.setting.statement.max_steps {
            return Err(Gap::Unknown);
        } else if self.derivation.known.implies(clause) {
            return Ok(());
        }
        // Most clauses follow without the gates, which would only slow the solver down.
        let has_gate = self.unfold(clause)?;
        let mut outcome = match has_gate && !self.is_start_unfolded {
            true => Err(Gap::Model(Vec::new())),
            false => self.solve(clause, steps),
        };
        if matches!(outcome, Err(Gap::Model(_))) && !self.is_start_unfolded {
            self.is_start_unfolded = true;
            self.unfold(self.start().literals())?;
            outcome = self.solve(clause, steps);
        }
        outcome
    }

    /// Makes the gates among `lits` known, and returns whether there are any.
    pub(super) fn unfold(&mut self, lits: &[Lit]) -> Result<bool, Gap> {
        let circuit = &self.setting.circuit;
        let mut gates = lits
            .iter()
            .map(|lit| lit.var())
            .filter(|&var| circuit.gate(var).is_some());
        gates.try_fold(false, |_, var| match self.unfolded.insert(var) {
            true => self.take(Step::Unfold(var)).map(|()| true),
            false => Ok(true),
        })
    }

    fn solve(&mut self, clause: &[Lit], steps: u64) -> Result<(), Gap> {
        let max_steps = self.setting.statement.max_steps;
        let solver = self
            .solver
            .get_or_insert_with(|| Logged::new(&Cnf::default(), max_steps));
        let known = &self.derivation.known.clauses;
        known[self.mirrored..]
            .iter()
            .flatten()
            .for_each(|clause| solver.add_clause(clause));
        self.mirrored = known.len();

        if let Some(model) = solver.falsify(clause, steps)? {
            return Err(Gap::Model(model));
        }
        solver
            .take_lemmas()
            .clauses()
            .for_each(|lemma| self.record(lemma));
        self.mirrored = self.derivation.known.clauses.len();
        self.record(clause);
        Ok(())
    }
}
