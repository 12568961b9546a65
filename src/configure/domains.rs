//! The values that each variable can still take, exactly.
//!
//! The encoding is a forest of blocks in which neighbours share one variable. On most of them unit
//! propagation finds every implied literal. Each other one is [`Solved`]. Once no block has more to
//! tell, every open literal extends to its block, and from there block by block to a model.

use itertools::Itertools;

use super::solved::{Finding, Solved};
use crate::budget::Budget;
use crate::cnf::{Cnf, Components, Lists, Lit, Propagator, Var, blocks};
use crate::error::Limit;

pub(super) struct Domains {
    state: Propagator,
    solved: Vec<Solved>,
    /// The places in `solved` of each variable's blocks.
    blocks_by_var: Lists<u32>,
    /// How much of the trail the blocks have been told.
    told: usize,
    /// The blocks that may lack a witness, and by block whether it is among them.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl Domains {
    /// The first `consistent` clauses are domain consistent on the first `inputs` variables.
    pub(super) fn new(cnf: &Cnf, consistent: usize, inputs: usize) -> Self {
        let state = Propagator::new(cnf);
        let solved = match consistent == cnf.clause_count() || state.is_refuted() {
            true => Vec::new(),
            false => blocks_to_solve(cnf, consistent, inputs, &state),
        };
        let pairs = (0..)
            .zip(&solved)
            .flat_map(|(place, block)| block.vars().iter().map(move |var| (var.index(), place)));
        Self {
            blocks_by_var: Lists::new(cnf.var_count(), pairs),
            told: state.trail().len(),
            stale: (0..solved.len()).collect(),
            is_stale: vec![true; solved.len()],
            state,
            solved,
        }
    }

    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        self.state.value(lit)
    }

    /// The literals that hold, oldest first. Its length is a mark for `backtrack`.
    pub(super) fn trail(&self) -> &[Lit] {
        self.state.trail()
    }

    /// Makes a literal true that is possible, and propagates. Only `settle` finds the rest.
    pub(super) fn assume(&mut self, lit: Lit) {
        let holds = self.state.assume(lit);
        assert!(holds, "a literal that has a model met a conflict");
    }

    /// Assigns every implied literal. Returns false if there is no model.
    pub(super) fn settle(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        loop {
            while let Some(&lit) = self.state.trail().get(self.told) {
                self.tell(lit.var(), |block| block.assigned(lit));
                self.told += 1;
            }
            let Some(&place) = self.stale.last() else {
                return Ok(!self.state.is_refuted());
            };
            match self.solved[place].revise(&mut self.state, budget)? {
                Finding::Consistent => {
                    self.stale.pop();
                    self.is_stale[place] = false;
                }
                Finding::Implied(lit) if self.state.assume(lit) => {}
                Finding::Implied(_) | Finding::Unsatisfiable => return Ok(false),
            }
        }
    }

    /// Undoes all but the first `mark` literals.
    pub(super) fn backtrack(&mut self, mark: usize) {
        while self.told > mark {
            self.told -= 1;
            let var = self.state.trail()[self.told].var();
            self.tell(var, |block| block.unassigned(var));
        }
        self.state.backtrack(mark);
    }

    fn tell(&mut self, var: Var, news: impl Fn(&mut Solved)) {
        for &place in &self.blocks_by_var[var.index()] {
            news(&mut self.solved[place as usize]);
            if !std::mem::replace(&mut self.is_stale[place as usize], true) {
                self.stale.push(place as usize);
            }
        }
    }
}

/// Cuts what is open into blocks whose members are the components of the consistent clauses, and
/// the other clauses one by one. A member is domain consistent alone, but several are not.
fn blocks_to_solve(cnf: &Cnf, consistent: usize, inputs: usize, state: &Propagator) -> Vec<Solved> {
    let [mut proved, mut open] = [0, 1].map(|_| Cnf::new(cnf.var_count()));
    for (at, clause) in cnf.clauses().enumerate() {
        if clause.iter().all(|&lit| state.value(lit) != Some(true)) {
            let rest = clause.iter().filter(|&&lit| state.value(lit).is_none());
            if at < consistent {
                &mut proved
            } else {
                &mut open
            }
            .add_clause(rest.copied());
        }
    }
    let supports = proved
        .clauses()
        .map(|clause| clause.iter().map(|lit| lit.var()));
    let components = Components::new(cnf.var_count(), supports);
    let component = |clause: &&[Lit]| components.of(clause[0].var());
    let proved = proved.clauses().sorted_by_key(component).collect_vec();
    let open = open.clauses().collect_vec();
    let members = (proved.chunk_by(|a, b| component(a) == component(b)))
        .chain(open.chunks(1))
        .collect_vec();
    let vars_of = |clauses: &[&[Lit]]| {
        let vars = clauses.iter().copied().flatten().map(|lit| lit.var());
        vars.sorted_unstable().dedup().collect_vec()
    };
    let supports = members.iter().map(|clauses| vars_of(clauses)).collect_vec();
    let blocks = blocks(
        cnf.var_count(),
        supports.iter().map(|vars| vars.iter().copied()),
    );

    let (mut owner, mut is_shared) = (vec![None; cnf.var_count()], vec![false; cnf.var_count()]);
    for (place, block) in blocks.iter().enumerate() {
        for var in block.iter().flat_map(|&member| &supports[member as usize]) {
            is_shared[var.index()] |= *owner[var.index()].get_or_insert(place) != place;
        }
    }
    let solved = |block: &Vec<u32>| {
        let clauses = block.iter().flat_map(|&member| members[member as usize]);
        Solved::new(clauses.copied(), |var| {
            var.index() < inputs || is_shared[var.index()]
        })
    };
    blocks
        .iter()
        .filter(|block| block.len() > 1)
        .map(solved)
        .collect()
}
