//! Well-known encodings of sums, written as other tools write them.

use itertools::{Itertools, iproduct};

use crate::oracle::Clauses;

/// A literal that is always true. It drops out of the clauses, and so does its negation.
const TRUE: i32 = i32::MAX;

pub struct Encoder {
    pub clauses: Clauses,
    fresh: Box<dyn Iterator<Item = i32>>,
}

/// The literal for "at least `value`" of a number in unary.
fn at_least(digits: &[i32], value: usize) -> i32 {
    value
        .checked_sub(1)
        .map_or(TRUE, |at| digits.get(at).copied().unwrap_or(-TRUE))
}

impl Encoder {
    /// The added variables come from `fresh`.
    pub fn new(fresh: impl Iterator<Item = i32> + 'static) -> Self {
        let (clauses, fresh) = (Vec::new(), Box::new(fresh));
        Self { clauses, fresh }
    }

    fn add(&mut self, clause: &[i32]) {
        if !clause.contains(&TRUE) {
            self.clauses
                .push(clause.iter().copied().filter(|&lit| lit != -TRUE).collect());
        }
    }

    fn digits(&mut self, count: usize) -> Vec<i32> {
        self.fresh.by_ref().take(count).collect()
    }

    fn count(&mut self, lits: &[i32], is_exact: bool) -> Vec<i32> {
        let (left, right) = lits.split_at(lits.len() / 2);
        if left.is_empty() {
            return lits.to_vec();
        }
        let (a, b) = (self.count(left, is_exact), self.count(right, is_exact));
        let sum = self.digits(lits.len());
        for (i, j) in iproduct!(0..=a.len(), 0..=b.len()) {
            self.add(&[-at_least(&a, i), -at_least(&b, j), at_least(&sum, i + j)]);
            if is_exact {
                self.add(&[
                    at_least(&a, i + 1),
                    at_least(&b, j + 1),
                    -at_least(&sum, i + j + 1),
                ]);
            }
        }
        sum
    }

    /// Bailleux and Boufkhad's totalizer, for at most `bound` or for exactly so many.
    pub fn totalizer(&mut self, lits: &[i32], bound: usize, is_exact: bool) {
        let sum = self.count(lits, is_exact);
        self.add(&[-sum[bound]]);
        self.add(&[at_least(&sum, if is_exact { bound } else { 0 })]);
    }

    /// Chen's grid for at most one.
    pub fn product(&mut self, lits: &[i32]) {
        if lits.len() <= 4 {
            for (at, lit) in lits.iter().enumerate() {
                lits[at + 1..]
                    .iter()
                    .for_each(|other| self.add(&[-lit, -other]));
            }
            return;
        }
        let side = lits.len().isqrt() + 1;
        let [rows, columns] = [(); 2].map(|()| self.digits(side));
        for (at, &lit) in lits.iter().enumerate() {
            self.add(&[-lit, rows[at / side]]);
            self.add(&[-lit, columns[at % side]]);
        }
        self.product(&rows);
        self.product(&columns);
    }

    /// The quotient and the remainder of the count.
    fn divide(&mut self, lits: &[i32], modulus: usize) -> [Vec<i32>; 2] {
        if lits.len() < modulus {
            return [Vec::new(), self.count(lits, false)];
        }
        let (left, right) = lits.split_at(lits.len() / 2);
        let ([p, a], [q, b]) = (self.divide(left, modulus), self.divide(right, modulus));
        let [quotient, rest, carry] =
            [lits.len() / modulus, modulus - 1, 1].map(|it| self.digits(it));
        for (i, j) in iproduct!(0..=a.len(), 0..=b.len()) {
            let [x, y, digit] = [
                -at_least(&a, i),
                -at_least(&b, j),
                at_least(&rest, (i + j) % modulus),
            ];
            self.add(&[x, y, digit, if i + j < modulus { carry[0] } else { -TRUE }]);
            self.add(&[x, y, if i + j < modulus { TRUE } else { carry[0] }]);
        }
        for (i, j, k) in iproduct!(0..=p.len(), 0..=q.len(), 0..=1) {
            let sum = at_least(&quotient, i + j + k);
            self.add(&[
                -at_least(&p, i),
                -at_least(&q, j),
                -at_least(&carry, k),
                sum,
            ]);
        }
        [quotient, rest]
    }

    /// The modulo totalizer of Ogawa and others, for at most `bound`.
    pub fn modulo_totalizer(&mut self, lits: &[i32], bound: usize, modulus: usize) {
        let [quotient, rest] = self.divide(lits, modulus);
        for value in bound + 1..=lits.len() {
            self.add(&[
                -at_least(&quotient, value / modulus),
                -at_least(&rest, value % modulus),
            ]);
        }
    }

    /// A diagram for exactly `bound`, in which each node implies a child.
    pub fn diagram(&mut self, lits: &[i32], bound: usize) {
        let mut below = vec![TRUE];
        for &lit in lits {
            let row = self.digits((below.len() + 1).min(bound + 1));
            for (count, &node) in row.iter().enumerate() {
                let [low, high] =
                    [count + 1, count].map(|at| at_least(&[&[-TRUE], &below[..]].concat(), at + 1));
                self.add(&[-node, lit, low]);
                self.add(&[-node, -lit, high]);
                self.add(&[-node, low, high]);
            }
            below = row;
        }
        self.add(&[below[bound]]);
    }

    /// Partial sums in unary that add up to `total`. Only the values that they can take have
    /// clauses of their own, and the others follow from their neighbours.
    pub fn partial_sums(&mut self, terms: &[(usize, i32)], total: usize) {
        let (mut before, mut values) = (Vec::new(), vec![0]);
        for &(weight, lit) in terms {
            let sum = self.digits(before.len() + weight);
            sum.windows(2)
                .for_each(|pair| self.add(&[pair[0], -pair[1]]));
            for &value in &values {
                let (enough, more) = (at_least(&before, value), at_least(&before, value + 1));
                self.add(&[-enough, at_least(&sum, value)]);
                self.add(&[-enough, -lit, at_least(&sum, value + weight)]);
                self.add(&[more, lit, -at_least(&sum, value + 1)]);
                self.add(&[more, -at_least(&sum, value + weight + 1)]);
            }
            values = values
                .iter()
                .flat_map(|&it| [it, it + weight])
                .unique()
                .collect();
            before = sum;
        }
        self.add(&[at_least(&before, total)]);
        self.add(&[-at_least(&before, total + 1)]);
    }

    /// Sinz's counter for at most `bound`, in which each digit has a twin that says the same.
    pub fn counter_with_cycles(&mut self, lits: &[i32], bound: usize) {
        let mut before = Vec::new();
        for &lit in lits {
            let [sum, twins] = [(); 2].map(|()| self.digits((before.len() + 1).min(bound)));
            for value in 0..=before.len() {
                self.add(&[-at_least(&before, value), at_least(&sum, value)]);
                self.add(&[-at_least(&before, value), -lit, at_least(&twins, value + 1)]);
            }
            for (&digit, &twin) in sum.iter().zip(&twins) {
                self.add(&[-twin, digit]);
                self.add(&[-digit, -lit, twin]);
            }
            before = sum;
        }
    }
}
