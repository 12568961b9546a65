//! The graph in which two literals are joined if binary clauses forbid them to hold together.

use crate::budget::Budget;
use crate::cnf::{Cnf, Lists, Lit};

/// Which conflicts between two literals count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Those that one clause states. A group is then equivalent to its clauses.
    Direct,
    /// Also those that follow along chains of binary clauses, if there are few enough. This sees
    /// through sequential, ladder, product, bitwise and commander encodings (Biere, Le Berre,
    /// Lonca and Manthey, "Detecting Cardinality Constraints in CNF", 2014).
    Chains,
}

/// An edge, as seen from one of its ends.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub(super) other: Lit,
    /// The edge's number. Below the number of clauses, it is the clause that states the conflict.
    pub(super) edge: u32,
}

pub(super) struct Conflicts {
    /// By literal code.
    pub(super) of: Lists<Conflict>,
    pub(super) edge_count: usize,
}

impl Conflicts {
    pub(super) fn new(cnf: &Cnf, reach: Reach, budget: Budget) -> Self {
        let direct = cnf
            .clauses()
            .enumerate()
            .filter_map(|(index, clause)| match *clause {
                [a, b] if a.var() != b.var() => Some((index, [!a, !b])),
                _ => None,
            });
        let graph = Self::of_edges(cnf, cnf.clause_count(), direct.clone());
        match (reach == Reach::Chains)
            .then(|| graph.along_chains(cnf, budget))
            .flatten()
        {
            Some(more) if !more.is_empty() => {
                let numbered = (cnf.clause_count()..).zip(more.iter().copied());
                Self::of_edges(cnf, cnf.clause_count() + more.len(), direct.chain(numbered))
            }
            _ => graph,
        }
    }

    fn of_edges(
        cnf: &Cnf,
        edge_count: usize,
        edges: impl Iterator<Item = (usize, [Lit; 2])> + Clone,
    ) -> Self {
        let ends = edges.flat_map(|(edge, [a, b])| {
            [(a, b), (b, a)].map(|(end, other)| {
                (
                    end.code(),
                    Conflict {
                        other,
                        edge: edge as u32,
                    },
                )
            })
        });
        Self {
            of: Lists::new(2 * cnf.var_count(), ends),
            edge_count,
        }
    }

    /// The further conflicts among the literals of longer clauses, or `None` if the steps run out.
    /// Those are the literals that something needs to be true, and so the ones worth counting.
    fn along_chains(&self, cnf: &Cnf, mut budget: Budget) -> Option<Vec<[Lit; 2]>> {
        let mut wanted = vec![false; 2 * cnf.var_count()];
        cnf.clauses()
            .filter(|clause| clause.len() > 2)
            .flatten()
            .for_each(|lit| wanted[lit.code()] = true);
        let mut excluded_by = vec![usize::MAX; wanted.len()];
        let (mut found, mut implied) = (Vec::new(), Vec::new());
        for start in (0..wanted.len())
            .filter(|&code| wanted[code])
            .map(Lit::from_code)
        {
            implied.push(start);
            while let Some(lit) = implied.pop() {
                budget.charge(1 + self.of[lit.code()].len() as u64);
                for &Conflict { other, .. } in &self.of[lit.code()] {
                    if std::mem::replace(&mut excluded_by[other.code()], start.code())
                        != start.code()
                    {
                        implied.push(!other);
                        if lit != start && wanted[other.code()] && start.var() < other.var() {
                            found.push([start, other]);
                        }
                    }
                }
            }
            if budget.check().is_err() {
                return None;
            }
        }
        Some(found)
    }
}
