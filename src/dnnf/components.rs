//! What is left of the clauses under a partial assignment, as components that share no variable.
//!
//! Unlike [`Components`](crate::cnf::Components), a split visits only the component that it divides.

use itertools::Itertools;

use super::tuning::*;
use crate::cnf::{Cnf, Lists, Lit, Propagator, Var};

pub(crate) struct Component {
    /// Ascending.
    pub(crate) vars: Vec<Var>,
    /// Its variables and its shortened clauses, which together determine it.
    pub(crate) key: Box<[u8]>,
    /// The literal to try first.
    pub(crate) decision: Lit,
}

pub(crate) struct Splitter<'a> {
    cnf: &'a Cnf,
    /// By literal: the other literal of each binary clause.
    binary: Lists<Lit>,
    long: Lists<u32>,
    priorities: Vec<u64>,
    /// The last split that reached each variable, and each clause.
    var_seen: Vec<u64>,
    clause_seen: Vec<u64>,
    splits: u64,
    binary_weight: u32,
    /// By literal: its open clauses, the short ones counting more.
    activity: Vec<u32>,
    shortened: Vec<u32>,
    steps: u64,
}

impl<'a> Splitter<'a> {
    /// A component is decided on the variable whose priority and activity are highest together.
    pub(crate) fn new(cnf: &'a Cnf, priorities: Vec<u64>, binary_weight: u32) -> Self {
        let pairs = cnf
            .clauses()
            .filter_map(|clause| <[Lit; 2]>::try_from(clause).ok())
            .flat_map(|[a, b]| [[a, b], [b, a]]);
        let long = cnf
            .clauses()
            .zip(0..)
            .filter(|(clause, _)| clause.len() > 2);
        let long = long
            .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.var().index(), index)));
        Self {
            cnf,
            binary: Lists::new(
                2 * cnf.var_count(),
                pairs.map(|pair| (pair[0].code(), pair[1])),
            ),
            long: Lists::new(cnf.var_count(), long),
            priorities,
            var_seen: vec![0; cnf.var_count()],
            clause_seen: vec![0; cnf.clause_count()],
            splits: 0,
            binary_weight,
            activity: vec![0; 2 * cnf.var_count()],
            shortened: Vec::new(),
            steps: 0,
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// The literals with which `lit` makes a binary clause.
    pub(super) fn partners(&self, lit: Lit) -> &[Lit] {
        &self.binary[lit.code()]
    }

    /// The components of the open ones among `vars`, smallest first, and those that are in none.
    pub(crate) fn split(
        &mut self,
        vars: &[Var],
        values: &Propagator,
    ) -> (Vec<Component>, Vec<Var>) {
        self.splits += 1;
        self.steps += vars.len() as u64;
        let (mut components, mut free) = (Vec::new(), Vec::new());
        let mut found = Vec::with_capacity(vars.len());
        for &var in vars {
            if values.value(var.positive()).is_none() && self.var_seen[var.index()] != self.splits {
                self.explore(var, values, &mut found);
                if found.len() == 1 {
                    free.push(var)
                } else {
                    components.push(self.component(&mut found))
                }
                found.clear();
            }
        }
        components.sort_by_key(|component| component.vars.len());
        (components, free)
    }

    /// Collects the variables that open clauses connect to `start`, and the shortened clauses.
    fn explore(&mut self, start: Var, values: &Propagator, found: &mut Vec<Var>) {
        let Self {
            cnf,
            binary,
            long,
            var_seen,
            clause_seen,
            splits,
            binary_weight,
            activity,
            shortened,
            steps,
            ..
        } = self;
        let mut reach = |lit: Lit, weight: u32, found: &mut Vec<Var>| {
            if std::mem::replace(&mut var_seen[lit.var().index()], *splits) != *splits {
                (activity[lit.code()], activity[(!lit).code()]) = (0, 0);
                found.push(lit.var());
            }
            activity[lit.code()] += weight;
        };
        shortened.clear();
        reach(start.positive(), 0, found);
        let mut next = 0;
        while let Some(var) = found.get(next).map(|var| var.index()) {
            next += 1;
            let partners = binary.joined(2 * var..2 * var + 2);
            *steps += (8 + partners.len() + long[var].len()) as u64;
            for &other in partners
                .iter()
                .filter(|&&other| values.value(other).is_none())
            {
                reach(other, *binary_weight, found);
            }
            for &index in &long[var] {
                if std::mem::replace(&mut clause_seen[index as usize], *splits) == *splits {
                    continue;
                }
                let clause = cnf.clause(index as usize);
                *steps += clause.len() as u64;
                let count_open = |open, &lit: &Lit| {
                    values
                        .value(lit)
                        .map_or(Some(open + 1), |holds| (!holds).then_some(open))
                };
                let Some(open) = clause.iter().try_fold(0, count_open) else {
                    continue;
                };
                if open < clause.len() {
                    shortened.push(index);
                }
                for &lit in clause.iter().filter(|&&lit| values.value(lit).is_none()) {
                    reach(lit, 256 >> (2 * open.min(4)), found);
                }
            }
        }
    }

    fn component(&mut self, vars: &mut [Var]) -> Component {
        self.steps += COMPONENT_STEPS;
        vars.sort_unstable();
        self.shortened.sort_unstable();
        let mut key = Vec::with_capacity(vars.len() + self.shortened.len() + 8);
        pack(&mut key, vars.iter().map(|var| var.index() as u32));
        pack(&mut key, self.shortened.iter().copied());

        let activity = |lit: Lit| u64::from(self.activity[lit.code()]);
        let score = |var: &Var| {
            self.priorities[var.index()] + activity(var.positive()) + activity(var.negative())
        };
        let best = vars[vars
            .iter()
            .map(score)
            .position_max()
            .expect("a component has variables")];
        Component {
            vars: vars.to_vec(),
            key: key.into(),
            decision: best.lit(activity(best.positive()) > activity(best.negative())),
        }
    }
}

/// Appends ascending numbers as their gaps, seven bits to a byte, and then a zero.
fn pack(bytes: &mut Vec<u8>, ascending: impl Iterator<Item = u32>) {
    let mut previous = 0;
    for number in ascending {
        let mut gap = number + 1 - std::mem::replace(&mut previous, number + 1);
        while gap >= 0x80 {
            bytes.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        bytes.push(gap as u8);
    }
    bytes.push(0);
}
