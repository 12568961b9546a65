//! Tries the forms of one sum, and keeps the one on which a solver should be quickest.
//!
//! That is the smallest, with a form counted as smaller the more its propagation finds.

use itertools::Itertools;

use super::clauses::{Clauses, TooLarge};
use super::direct::{write_primes, write_product};
use super::row::Row;
use super::terms::{Leaf, Terms};
use super::tree::{Rules, Tree};
use super::tuning::*;
use super::{Shape, Style, shapes};
use crate::certificate::{Counter, Grid};
use crate::cnf::Cnf;

pub(super) struct Candidate {
    pub(super) shape: Shape,
    pub(super) cnf: Cnf,
    pub(super) numbers: Vec<Counter>,
    pub(super) grids: Vec<Grid>,
}

impl Candidate {
    /// Its literals, in units of the best form's.
    pub(super) fn cost(&self) -> usize {
        self.cnf.literal_count() * self.shape.handicap()
    }
}

impl Shape {
    fn handicap(self) -> usize {
        match self {
            Self::Watchdog => WATCHDOG_HANDICAP,
            _ => 1,
        }
    }
}

/// The best candidate so far, which sets the room of the next.
pub(super) struct Race {
    style: Style,
    room: usize,
    pub(super) best: Option<Candidate>,
}

type Written = Result<(Vec<Counter>, Vec<Grid>), TooLarge>;

impl Race {
    /// No candidate may have more than `room` literals.
    pub(super) fn new(style: Style, room: usize) -> Self {
        let room = room.min(style.max_literals);
        #[cfg(test)]
        let room = super::tests::room().unwrap_or(room);
        Self {
            style,
            room,
            best: None,
        }
    }

    /// The most literals with which a form would win.
    fn room_for(&self, shape: Shape) -> usize {
        let to_beat = self.best.iter().map(|best| best.cost() / shape.handicap());
        to_beat.fold(self.room, usize::min)
    }

    /// A later candidate wins a tie.
    fn enter(&mut self, shape: Shape, write: impl FnOnce(&mut Clauses) -> Written) {
        #[cfg(test)]
        if super::tests::is_excluded(shape) {
            return;
        }
        let mut out = Clauses::new(self.style.var_count, self.room_for(shape));
        if let Ok((numbers, grids)) = write(&mut out) {
            self.best = Some(Candidate {
                shape,
                cnf: out.cnf,
                numbers,
                grids,
            });
        }
    }

    /// `clause` is a bound that needs no tree.
    fn enter_tree(
        &mut self,
        shape: Shape,
        tree: Tree,
        bounds: [Option<i64>; 2],
        clause: Option<&Row>,
    ) {
        let (Style { two_sided, .. }, [lower, upper]) = (self.style, bounds);
        self.enter(shape, |out| {
            let rules = |folds| Rules {
                lower,
                upper,
                two_sided,
                folds,
            };
            let (unwritten, mut numbers) = (out.clone(), tree.write(rules(true), out)?);
            // Some readers take an empty clause for the end of the file.
            if out.cnf.clauses().any(<[_]>::is_empty) {
                *out = unwritten;
                numbers = tree.write(rules(false), out)?;
            }
            clause.map_or(Ok(()), |row| write_primes(row, out))?;
            Ok((numbers, Vec::new()))
        });
    }

    /// The trees for terms that add up to at least `lower`, if that is given. `clause` may state it.
    pub(super) fn enter_trees(&mut self, sum: &Terms, lower: Option<i64>, clause: Option<&Row>) {
        let lower = lower.filter(|_| clause.is_none());
        let bounds = [lower, Some(sum.bound)];
        let mut terms = sum.terms.clone();
        let is_count = terms.iter().filter(|leaf| leaf.step() > 1).count() <= 1;
        // Neighbours in the numbering are often tied together by other constraints.
        terms.sort_by_cached_key(|leaf| leaf.term.values.iter().map(|value| value.0).min());
        if !is_count && lower.is_none() && !self.style.only_consistent {
            let (tree, bound) = shapes::watchdog(&terms, sum.bound);
            self.enter_tree(Shape::Watchdog, tree, [None, Some(bound)], clause);
        }
        // A diagram is smallest with the heavy terms near its root.
        terms.sort_by_cached_key(Leaf::most);
        let asked = [lower.unwrap_or(sum.bound + 1), sum.bound + 1];
        let width = sum
            .bound
            .min(terms.iter().map(Leaf::most).sum::<i64>() - sum.bound);
        let nodes = terms.len().saturating_mul(width.max(0) as usize);
        // The likely winner goes first, and leaves the other little room.
        let shapes = match is_count {
            true => [Shape::Totalizer, Shape::Counter],
            false => [Shape::Diagram, Shape::Totalizer],
        };
        for shape in shapes {
            let room = self.room_for(shape);
            let is_last_chance = self.best.is_none() && (is_count || self.style.only_consistent);
            if !is_last_chance && room > MAX_WASTED && nodes / 2 > room {
                continue;
            }
            let tree = match shape {
                Shape::Totalizer => shapes::balanced(&terms, asked),
                _ => shapes::chain(&terms),
            };
            self.enter_tree(shape, tree, bounds, clause);
        }
    }

    /// The forms that need no tree, for a row and its opposite.
    pub(super) fn enter_direct(&mut self, row: &Row, opposite: Option<&Row>) {
        let two_sided = self.style.two_sided;
        let write_opposite = |out: &mut _| opposite.map_or(Ok(()), |row| write_primes(row, out));
        if row.is_at_most_one() {
            self.enter(Shape::Product, |out| {
                let grids = write_product(row.lits().collect_vec(), two_sided, out)?;
                write_opposite(out).map(|()| (Vec::new(), grids))
            });
        }
        self.room = self
            .room
            .min(MAX_WASTED + PRIMES_PER_TERM * row.terms.len());
        self.enter(Shape::Clauses, |out| {
            write_primes(row, out)?;
            write_opposite(out).map(|()| Default::default())
        });
    }
}

/// The one bits of a row's weights. Its adders take about 50 literals for each.
pub(super) fn bit_count(row: &Row) -> usize {
    let bits = row.terms.iter().map(|term| term.0.count_ones() as usize);
    bits.sum()
}
