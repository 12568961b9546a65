//! The classes of variables that sets connect, by union and find.

use crate::cnf::Var;

pub(super) struct Components {
    /// The least variable of each variable's class.
    leaders: Vec<u32>,
}

impl Components {
    pub(super) fn new<S: Iterator<Item = Var>>(
        var_count: usize,
        sets: impl Iterator<Item = S>,
    ) -> Self {
        // While sets are being joined, an entry is some lesser variable of the class.
        let mut leaders: Vec<u32> = (0..var_count as u32).collect();
        for set in sets {
            set.map(|var| var.index()).reduce(|a, b| {
                let [a, b] = [a, b].map(|mut at| {
                    while leaders[at] as usize != at {
                        leaders[at] = leaders[leaders[at] as usize];
                        at = leaders[at] as usize;
                    }
                    at
                });
                leaders[a.max(b)] = a.min(b) as u32;
                a.min(b)
            });
        }
        (0..var_count).for_each(|at| leaders[at] = leaders[leaders[at] as usize]);
        Self { leaders }
    }

    /// A number for the variable's class, below the number of variables.
    pub(super) fn of(&self, var: Var) -> usize {
        self.leaders[var.index()] as usize
    }
}
