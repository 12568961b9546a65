//! Reads off an encoding's clauses in which order the added variables are computed from the inputs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::schedule::{WINDOW, strong_components};
use crate::budget::Budget;
use crate::cnf::cdcl::Cdcl;
use crate::cnf::{Cnf, Lists, Lit, Numbering, Var, normalize};

/// The steps for showing that the clauses of a variable force it, for each of their literals.
const GATE_STEPS: u64 = 64;

/// With more choices than this for each input, the structure was misread. An equality of two
/// trees has two carries for each.
const MAX_CHOICES: usize = 2;

/// The added variables of some clauses, each after those that it is computed from.
pub(super) struct Structure {
    pub(super) inputs: usize,
    /// The literal of each that is to hold only where it is needed.
    pub(super) lits: Vec<Lit>,
    /// Those that nothing computes, so that their value is a real choice.
    pub(super) choices: Vec<Var>,
    /// Where each run of `lits` ends that depend on each other. Most have one literal.
    ends: Vec<usize>,
    /// Whether so little was found that `lits` only follow the numbers.
    pub(super) is_by_number: bool,
    /// By variable: the others in the clauses that it completes, and the longest way to an input.
    pub(super) operands: Vec<Vec<Var>>,
    pub(super) depths: Vec<usize>,
}

struct Reader {
    cnf: Cnf,
    occurrences: Lists<u32>,
    is_set: Vec<bool>,
    /// By clause: its variables that are not set, or `None` once a constant satisfies it.
    unset: Vec<Option<usize>>,
    /// By literal code: its clauses that wait for another variable too.
    waiting: Vec<usize>,
    /// Literals that wait for nothing, by sign, and variables that have gained a complete clause.
    ready: [BinaryHeap<Reverse<Lit>>; 2],
    touched: BinaryHeap<Reverse<Var>>,
    /// That of the last literal that was ready.
    sign: Option<bool>,
    is_touched: Vec<bool>,
    budget: Budget,
    found: Structure,
}

impl Structure {
    /// `None` means that the steps ran out.
    pub(super) fn of(clauses: &Cnf, inputs: usize, steps: u64) -> Option<Self> {
        let mut reader = Reader::new(clauses, inputs, steps);
        while reader.found.lits.len() < clauses.var_count() - inputs {
            reader.budget.check().ok()?;
            if let Some(lit) = reader.next_ready().or_else(|| reader.next_gate()) {
                reader.set(lit);
            } else if reader.found.choices.is_empty()
                && let Some(rest) = reader.horn_components()
            {
                for lits in rest {
                    let count = reader.found.ends.len();
                    lits.iter().for_each(|&lit| reader.set(lit));
                    reader.found.ends.drain(count..count + lits.len() - 1);
                }
            } else if reader.found.choices.len() < MAX_CHOICES * inputs {
                let lit = reader.choose()?;
                reader.set(lit);
            } else {
                return Some(Reader::new(clauses, inputs, steps).by_number());
            }
        }
        Some(reader.found)
    }

    fn push(&mut self, lit: Lit) {
        self.lits.push(lit);
        self.ends.push(self.lits.len());
    }

    /// `lits`, in strongly connected components.
    pub(super) fn components(&self) -> impl Iterator<Item = &[Lit]> {
        self.ends.windows(2).map(|it| &self.lits[it[0]..it[1]])
    }
}

impl Reader {
    fn new(clauses: &Cnf, inputs: usize, steps: u64) -> Self {
        let (mut cnf, vars) = (Cnf::new(clauses.var_count()), clauses.var_count());
        for mut clause in clauses.clauses().map(<[Lit]>::to_vec) {
            if normalize(&mut clause) {
                cnf.add_clause(clause);
            }
        }
        let mut reader = Self {
            occurrences: cnf.clauses_by_lit(),
            is_set: Vec::from_iter((0..vars).map(|var| var < inputs)),
            unset: vec![Some(0); cnf.clause_count()],
            waiting: vec![0; 2 * vars],
            ready: Default::default(),
            touched: BinaryHeap::new(),
            sign: None,
            is_touched: vec![false; vars],
            budget: Budget::default().lend(steps),
            found: Structure {
                inputs,
                lits: Vec::new(),
                choices: Vec::new(),
                ends: vec![0],
                is_by_number: false,
                operands: vec![Vec::new(); vars],
                depths: vec![0; vars],
            },
            cnf,
        };
        reader.set_constants();
        reader.count_open();
        reader
    }

    fn by_number(mut self) -> Structure {
        for var in Var::first(self.is_set.len()) {
            if !self.is_set[var.index()] {
                self.set(var.positive());
            }
        }
        Structure {
            is_by_number: true,
            ..self.found
        }
    }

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
            self.found.push(lit);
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
        ready.for_each(|code| self.ready[code % 2].push(Reverse(Lit::from_code(code))));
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

    /// A counter can be read from either end, with opposite signs. This keeps to one.
    fn next_ready(&mut self) -> Option<Lit> {
        for heap in &mut self.ready {
            while heap
                .peek()
                .is_some_and(|it| self.is_set[it.0.var().index()])
            {
                heap.pop();
            }
        }
        let (heads, sign) = (
            self.ready.iter().filter_map(|it| Some(it.peek()?.0)),
            self.sign,
        );
        let lit = heads
            .clone()
            .find(|lit| Some(lit.is_positive()) == sign)
            .or_else(|| heads.min())?;
        self.sign = Some(lit.is_positive());
        Some(lit)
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

    /// A literal of each variable that is not set, such that no clause has two of them, if they
    /// depend on each other only in short cycles.
    fn horn_components(&mut self) -> Option<Vec<Vec<Lit>>> {
        let premises = |lit: Lit| {
            let own = self.occurrences[lit.code()].iter();
            let open = own.filter(|&&at| self.unset[at as usize].is_some());
            (open.flat_map(|&at| self.unset_of(at)))
                .filter(move |&it| it != lit)
                .map(|it| !it)
        };
        let (mut heads, mut is_head) = (Vec::new(), vec![false; self.waiting.len()]);
        let mut budget = self.budget.lend(u64::MAX);
        // Makes a literal and its premises heads, unless one of them is the negation of another.
        let mut adopt = |lit: Lit| {
            let (start, mut next) = (heads.len(), heads.len());
            let mut wanted = vec![lit];
            loop {
                for lit in wanted {
                    if is_head[(!lit).code()] || budget.spend(1).is_err() {
                        heads
                            .drain(start..)
                            .for_each(|it: Lit| is_head[it.code()] = false);
                        return false;
                    }
                    heads.extend(
                        (!std::mem::replace(&mut is_head[lit.code()], true)).then_some(lit),
                    );
                }
                let Some(&head) = heads.get(next) else {
                    return true;
                };
                (wanted, next) = (premises(head).collect(), next + 1);
            }
        };
        let unset = Var::first(self.is_set.len()).filter(|var| !self.is_set[var.index()]);
        let mut unset = unset.map(|var| var.positive());
        unset.all(|lit| adopt(lit) || adopt(!lit)).then_some(())?;
        Some(strong_components(&heads, premises))
            .filter(|all| all.iter().all(|it| it.len() <= WINDOW))
    }

    /// The literal that the most others wait for alone, as the digits of a sum do for its carry.
    fn choose(&mut self) -> Option<Lit> {
        let mut scores = vec![0usize; self.waiting.len()];
        self.budget
            .charge((self.cnf.literal_count() + scores.len()) as u64 / 4);
        let lits = (0..scores.len()).map(Lit::from_code);
        let unset = lits.filter(|lit| !self.is_set[lit.var().index()]);
        for lit in unset.clone() {
            let own = self.occurrences[lit.code()].iter();
            let open = own.filter(|&&at| self.unset[at as usize].is_some());
            let mut others = open
                .clone()
                .flat_map(|&at| self.unset_of(at))
                .filter(|&it| it != lit);
            if let Ok(other) = others.all_equal_value()
                && open.clone().any(|&at| self.clause(at).len() > 2)
            {
                scores[other.code()] += 1;
            }
        }
        // The higher digits wait for a carry's negation. Only the custom of signs tells them apart.
        let key = |&lit: &Lit| {
            let [own, negation] = [lit, !lit].map(|it| scores[it.code()]);
            (
                own > 0,
                own + negation,
                lit.is_positive(),
                self.complete(lit).count(),
                Reverse(lit),
            )
        };
        let lit = unset.max_by_key(key)?;
        self.found.choices.push(lit.var());
        Some(lit)
    }

    fn set(&mut self, lit: Lit) {
        let var = lit.var();
        let complete = self.complete(lit).chain(self.complete(!lit)).flatten();
        let operands = complete.map(|it| it.var()).filter(|&it| it != var);
        let operands = operands.sorted_unstable().dedup().collect_vec();
        let depths = operands.iter().map(|it| self.found.depths[it.index()]);
        self.found.depths[var.index()] = 1 + depths.max().unwrap_or(0);
        self.found.operands[var.index()] = operands;
        self.found.push(lit);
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
                let is_ready = self.waiting[last.code()] == 0;
                self.ready[last.code() % 2].extend(is_ready.then_some(Reverse(last)));
                self.touch(last.var());
            }
        }
    }
}
