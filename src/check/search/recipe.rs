//! Reads the structure of an encoding off its clauses: in which order the added variables are
//! computed from the inputs, and which orders of the inputs keep the BDDs of that small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::budget::Budget;
use crate::check::kernel::Recipe;
use crate::cnf::cdcl::Cdcl;
use crate::cnf::{Cnf, Lists, Lit, Numbering, Var, normalize};
use crate::order::structural_order;

/// The steps for showing that the clauses of a variable force it, for each of their literals.
const GATE_STEPS: u64 = 64;

/// The added variables of some clauses, each after those that it is computed from.
pub(super) struct Structure {
    inputs: usize,
    /// The literal of each that is to hold only where it is needed.
    pub(super) lits: Vec<Lit>,
    /// Those that nothing computes, so that their value is a real choice.
    pub(super) choices: Vec<Var>,
    /// By variable: the others in the clauses that it completes, and the longest way to an input.
    operands: Vec<Vec<Var>>,
    depths: Vec<usize>,
}

struct Reader {
    cnf: Cnf,
    occurrences: Lists<u32>,
    is_set: Vec<bool>,
    /// By clause: its variables that are not set, or `None` once a constant satisfies it.
    unset: Vec<Option<usize>>,
    /// By literal code: its clauses that wait for another variable too.
    waiting: Vec<usize>,
    /// Literals that wait for nothing, and variables that have gained a complete clause.
    ready: BinaryHeap<Reverse<Lit>>,
    touched: BinaryHeap<Reverse<Var>>,
    is_touched: Vec<bool>,
    budget: Budget,
    found: Structure,
}

impl Structure {
    /// `None` means that the steps ran out.
    pub(super) fn of(clauses: &Cnf, inputs: usize, steps: u64) -> Option<Self> {
        let (mut cnf, vars) = (Cnf::new(clauses.var_count()), clauses.var_count());
        for mut clause in clauses.clauses().map(<[Lit]>::to_vec) {
            if normalize(&mut clause) {
                cnf.add_clause(clause);
            }
        }
        let mut reader = Reader {
            occurrences: cnf.clauses_by_lit(),
            is_set: Vec::from_iter((0..vars).map(|var| var < inputs)),
            unset: vec![Some(0); cnf.clause_count()],
            waiting: vec![0; 2 * vars],
            ready: BinaryHeap::new(),
            touched: BinaryHeap::new(),
            is_touched: vec![false; vars],
            budget: Budget::default().lend(steps),
            found: Self {
                inputs,
                lits: Vec::new(),
                choices: Vec::new(),
                operands: vec![Vec::new(); vars],
                depths: vec![0; vars],
            },
            cnf,
        };
        reader.set_constants();
        reader.count_open();
        while reader.found.lits.len() < vars - inputs {
            reader.budget.check().ok()?;
            let lit =
                (reader.next_ready().or_else(|| reader.next_gate())).or_else(|| reader.choose())?;
            reader.set(lit);
        }
        Some(reader.found)
    }

    /// Orders of the inputs that are worth a try. `stated` is the one that the constraint asks for.
    pub(super) fn orders(&self, cnf: &Cnf, stated: &[Var]) -> Vec<Vec<Var>> {
        let inputs = Var::first(self.inputs);
        let own = match self.lits.is_empty() {
            true => structural_order(cnf, 0),
            false => self.depth_first(),
        };
        let reversed = own.iter().rev().copied().collect();
        let complete = |order: Vec<Var>| {
            let order = order.into_iter().filter(|var| var.index() < self.inputs);
            order.chain(inputs.clone()).unique().collect_vec()
        };
        let as_written = cnf
            .vars()
            .unique()
            .collect_vec()
            .into_iter()
            .rev()
            .collect();
        let orders = [own, reversed, stated.to_vec(), as_written, Vec::new()];
        let mut orders = orders.into_iter().map(complete).unique().collect_vec();
        // In a diagram with clauses across its levels, the search above loses its way.
        let spans = orders
            .iter()
            .map(|order| self.span(cnf, order))
            .collect_vec();
        let best = spans
            .iter()
            .position_min()
            .filter(|&at| 2 * spans[at] < spans[0]);
        orders[..=best.unwrap_or(0)].rotate_right(1);
        orders
    }

    /// How far the clauses reach across an order, with each added variable beside an input that
    /// shares a clause with it.
    fn span(&self, cnf: &Cnf, order: &[Var]) -> usize {
        let mut places = vec![None; cnf.var_count()];
        (order.iter().zip(0..)).for_each(|(var, level)| places[var.index()] = Some(level));
        for clause in cnf.clauses() {
            let input = clause.iter().find(|lit| lit.var().index() < self.inputs);
            let place = input.and_then(|lit| places[lit.var().index()]);
            clause
                .iter()
                .for_each(|lit| places[lit.var().index()] = places[lit.var().index()].or(place));
        }
        let span = |clause: &[Lit]| {
            let own = clause.iter().filter_map(|lit| places[lit.var().index()]);
            own.minmax()
                .into_option()
                .map_or(0, |(first, last): (usize, usize)| last - first)
        };
        cnf.clauses().map(span).sum()
    }

    /// Operands before what is computed from them, and of those the deepest first.
    fn depth_first(&self) -> Vec<Var> {
        let mut is_seen = vec![false; self.operands.len()];
        let mut is_root = vec![true; self.operands.len()];
        (self.operands.iter().flatten()).for_each(|var| is_root[var.index()] = false);
        let vars = self.lits.iter().map(|lit| lit.var());
        let roots = vars.filter(|var| is_root[var.index()]);
        let mut stack = Vec::from_iter(roots.sorted_by_key(|var| self.depths[var.index()]));
        let mut order = Vec::new();
        while let Some(var) = stack.pop() {
            if !std::mem::replace(&mut is_seen[var.index()], true) {
                order.push(var);
                let operands = self.operands[var.index()].iter().copied();
                stack.extend(operands.sorted_by_key(|&it| (self.depths[it.index()], Reverse(it))));
            }
        }
        order
    }

    /// All variables, each added one right after the last input that it is computed from.
    fn interleaved(&self, order: &[Var]) -> Vec<Var> {
        let mut lasts = vec![0; self.operands.len()];
        (order.iter().zip(0..)).for_each(|(var, level)| lasts[var.index()] = level);
        let added = self.lits.iter().map(|lit| lit.var());
        for var in added.clone() {
            let operands = self.operands[var.index()].iter();
            lasts[var.index()] = operands.map(|it| lasts[it.index()]).max().unwrap_or(0);
        }
        let all = order.iter().copied().chain(added);
        all.sorted_by_key(|var| lasts[var.index()]).collect()
    }

    /// With `guesses`, a choice is made once and for all, which is quick but may lose models.
    pub(super) fn recipe(&self, order: &[Var], guesses: bool) -> Recipe {
        let mut is_kept = Vec::from_iter((0..self.operands.len()).map(|var| var < self.inputs));
        (self.choices.iter()).for_each(|var| is_kept[var.index()] = !guesses);
        let inputs = order.iter().rev().map(|var| var.positive());
        let all = self.interleaved(order).into_iter();
        Recipe {
            order: all.filter(|var| is_kept[var.index()]).collect(),
            lits: inputs.chain(self.lits.iter().copied()).collect(),
            models: Vec::new(),
        }
    }

    /// Takes the added variables by number, as most encoders make them. That can find gates which
    /// are such only because of what their operands mean.
    pub(super) fn by_number(&self, cnf: &Cnf, order: &[Var]) -> Recipe {
        let mut later_uses = vec![0usize; 2 * cnf.var_count()];
        for clause in cnf.clauses() {
            let last = clause.iter().map(|lit| lit.var()).max();
            let earlier = clause.iter().filter(|lit| Some(lit.var()) != last);
            earlier.for_each(|lit| later_uses[lit.code()] += 1);
        }
        let is_rarer = |lit: Lit| later_uses[lit.code()] <= later_uses[(!lit).code()];
        let added = Var::first(cnf.var_count()).skip(self.inputs);
        let mut recipe = self.recipe(order, true);
        let lits = added.map(|var| var.lit(is_rarer(var.positive())));
        recipe.lits.splice(self.inputs.., lits);
        recipe
    }
}

impl Reader {
    fn clause(&self, at: u32) -> &[Lit] {
        self.cnf.clause(at as usize)
    }

    /// Sets the variables of unit clauses and of pure literals, and those that then become such.
    fn set_constants(&mut self) {
        let codes = 0..self.waiting.len();
        let mut uses = Vec::from_iter(codes.clone().map(|code| self.occurrences[code].len()));
        let mut sizes = Vec::from_iter(self.cnf.clauses().map(<[Lit]>::len));
        // Each entry is a literal that is to hold where it is needed, and whether it always is.
        let units = self.cnf.clauses().filter(|clause| clause.len() == 1);
        let unused = codes.filter(|&code| uses[code] == 0).map(Lit::from_code);
        let mut queue = Vec::from_iter(unused.map(|lit| (lit, false)));
        queue.extend(units.map(|unit| (unit[0], true)));
        while let Some((lit, holds)) = queue.pop() {
            if std::mem::replace(&mut self.is_set[lit.var().index()], true) {
                continue;
            }
            self.found.lits.push(lit);
            let truth = lit.negated_if(!holds);
            for &at in &self.occurrences[truth.code()] {
                if self.unset[at as usize].take().is_some() {
                    for &other in self.cnf.clause(at as usize) {
                        uses[other.code()] -= 1;
                        queue.extend((uses[other.code()] == 0).then_some((other, false)));
                    }
                }
            }
            for &at in &self.occurrences[(!truth).code()] {
                sizes[at as usize] -= 1;
                if sizes[at as usize] == 1 && self.unset[at as usize].is_some() {
                    queue.extend(self.unset_of(at).map(|last| (last, true)));
                }
            }
        }
    }

    fn unset_of(&self, at: u32) -> impl Iterator<Item = Lit> + Clone {
        let lits = self.clause(at).iter().copied();
        lits.filter(|lit| !self.is_set[lit.var().index()])
    }

    fn count_open(&mut self) {
        for at in 0..self.cnf.clause_count() {
            if self.unset[at].is_some() {
                let unset = self.unset_of(at as u32).collect_vec();
                self.unset[at] = Some(unset.len());
                match unset[..] {
                    [only] => self.touch(only.var()),
                    _ => unset.iter().for_each(|lit| self.waiting[lit.code()] += 1),
                }
            }
        }
        let ready = self.waiting.iter().positions(|&count| count == 0);
        self.ready.extend(ready.map(Lit::from_code).map(Reverse));
    }

    fn touch(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_touched[var.index()], true) {
            self.touched.push(Reverse(var));
        }
    }

    /// The clauses of a literal that have no other variable that is not set.
    fn complete(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> + Clone {
        let own = self.occurrences[lit.code()].iter();
        own.filter(|&&at| self.unset[at as usize] == Some(1))
            .map(|&at| self.clause(at))
    }

    fn next_ready(&mut self) -> Option<Lit> {
        let mut ready = std::iter::from_fn(|| self.ready.pop()).map(|it| it.0);
        ready.find(|lit| !self.is_set[lit.var().index()])
    }

    /// A variable that its complete clauses force, whatever values the others have.
    fn next_gate(&mut self) -> Option<Lit> {
        while let Some(Reverse(var)) = self.touched.pop() {
            self.is_touched[var.index()] = false;
            let [ones, zeros] = [true, false].map(|value| self.complete(var.lit(value)));
            if self.is_set[var.index()] || ones.clone().count() * zeros.clone().count() == 0 {
                continue;
            }
            let mut rests = Cnf::default();
            for clause in ones.chain(zeros) {
                rests.add_clause(clause.iter().copied().filter(|lit| lit.var() != var));
            }
            let steps = GATE_STEPS * (rests.literal_count() as u64 + 1);
            let (_, rests) = Numbering::compact(rests.clauses(), std::iter::empty());
            self.budget.charge(steps / 8);
            if Cdcl::new(&rests).solve(&[], &mut self.budget.lend(steps)) == Ok(false) {
                return Some(var.positive());
            }
        }
        None
    }

    /// The variable that completes the most clauses for others, of those next to what is set.
    fn choose(&mut self) -> Option<Lit> {
        let mut scores = vec![0usize; self.is_set.len()];
        self.budget
            .charge((self.unset.len() + scores.len()) as u64 / 4);
        for at in self.unset.iter().positions(|&unset| unset == Some(2)) {
            let is_next = self.cnf.clause(at).len() > 2;
            let unset = self.unset_of(at as u32);
            unset.for_each(|lit| scores[lit.var().index()] += usize::from(is_next));
        }
        let unset = Var::first(scores.len()).filter(|var| !self.is_set[var.index()]);
        let var = unset.max_by_key(|&var| (scores[var.index()], Reverse(var)))?;
        self.found.choices.push(var);
        let needs = |value| self.complete(var.lit(value)).count();
        Some(var.lit(needs(true) >= needs(false)))
    }

    fn set(&mut self, lit: Lit) {
        let var = lit.var();
        let complete = self.complete(lit).chain(self.complete(!lit)).flatten();
        let operands = complete.map(|it| it.var()).filter(|&it| it != var);
        let operands = operands.sorted_unstable().dedup().collect_vec();
        let depths = operands.iter().map(|it| self.found.depths[it.index()]);
        self.found.depths[var.index()] = 1 + depths.max().unwrap_or(0);
        self.found.operands[var.index()] = operands;
        self.found.lits.push(lit);
        self.is_set[var.index()] = true;
        let code = var.positive().code();
        for at in self.occurrences.joined(code..code + 2).to_vec() {
            let Some(unset) = &mut self.unset[at as usize] else {
                continue;
            };
            *unset -= 1;
            let is_complete = *unset == 1;
            if let Some(last) = is_complete.then(|| self.unset_of(at).next()).flatten() {
                self.waiting[last.code()] -= 1;
                (self.ready).extend((self.waiting[last.code()] == 0).then_some(Reverse(last)));
                self.touch(last.var());
            }
        }
    }
}
