//! Union-find with path halving, and the connected components of variables.
//!
//! Invariant: parents lead to a root, which is its own parent, since only roots are linked.

use super::Var;

#[derive(Clone)]
pub(crate) struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    pub(crate) fn new(len: usize) -> Self {
        Self {
            parents: (0..len as u32).collect(),
        }
    }

    pub(crate) fn is_root(&self, at: usize) -> bool {
        self.parents[at] as usize == at
    }

    pub(crate) fn find(&mut self, mut at: usize) -> usize {
        while !self.is_root(at) {
            self.parents[at] = self.parents[self.parents[at] as usize];
            at = self.parents[at] as usize;
        }
        at
    }

    /// Joins the classes of two roots. The second stays one.
    pub(crate) fn link(&mut self, child: usize, root: usize) {
        debug_assert!(self.is_root(child) && self.is_root(root));
        self.parents[child] = root as u32;
    }
}

/// The classes of variables that sets connect.
pub(crate) struct Components(UnionFind);

impl Components {
    pub(crate) fn new(var_count: usize, sets: impl Iterator<Item: Iterator<Item = Var>>) -> Self {
        let mut classes = UnionFind::new(var_count);
        for set in sets {
            set.map(Var::index).reduce(|a, b| {
                let (a, b) = (classes.find(a), classes.find(b));
                classes.link(a.max(b), a.min(b));
                a.min(b)
            });
        }
        // Parents are less than their children, so one pass leaves each pointing at its root.
        (0..var_count).for_each(|at| _ = classes.find(at));
        Self(classes)
    }

    /// The index of the least variable in the class.
    pub(crate) fn of(&self, var: Var) -> usize {
        self.0.parents[var.index()] as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Cnf;

    #[test]
    fn each_variable_gets_the_least_that_it_is_connected_to() {
        let mut rng = fastrand::Rng::with_seed(1);
        for clauses in (0..200).map(|round| round % 20) {
            let cnf = Cnf::random(30, clauses, &mut rng);
            let sets = cnf.clauses().map(|lits| lits.iter().map(|lit| lit.var()));
            let mut least = Vec::from_iter(0..30);
            for set in sets.clone().cycle().take(clauses * clauses) {
                let min = set.clone().map(|var| least[var.index()]).min().unwrap();
                set.for_each(|var| least[var.index()] = min);
            }
            let components = Components::new(30, sets);
            assert!(Var::first(30).map(|var| components.of(var)).eq(least));
        }
    }
}
