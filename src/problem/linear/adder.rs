//! A linear constraint as an adder network and two comparators, after Eén and Sörensson,
//! "Translating Pseudo-Boolean Constraints into SAT" (JSAT, 2006).
//!
//! The size is linear in the number of one bits of the coefficients. Every gate is defined in
//! both directions, so the count is kept; propagation is weaker than on a BDD.

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::Zero;

use super::Linear;
use crate::cnf::{Circuit, Lit};

/// The gates for the lower bound, and for the upper.
pub(super) fn define(linear: &Linear, circuit: &mut Circuit) -> [Lit; 2] {
    let total = linear.total();
    let digits = sum(&linear.terms, total.bits(), circuit);
    let mut bounds = [circuit.constant(true); 2];
    if !linear.lower.is_zero() {
        bounds[0] = at_least(&digits, &linear.lower, circuit);
    }
    if linear.upper < total {
        bounds[1] = !at_least(&digits, &(&linear.upper + 1u8), circuit);
    }
    bounds
}

/// The binary digits of the sum, lowest first. The sum must fit `width` of them.
fn sum(terms: &[(BigUint, Lit)], width: u64, circuit: &mut Circuit) -> Vec<Lit> {
    let mut carries = Vec::new();
    let mut digits = Vec::new();
    for bit in 0..width {
        let summands = terms
            .iter()
            .take_while(|(coefficient, _)| coefficient.bits() > bit);
        let summands = summands
            .filter(|(coefficient, _)| coefficient.bit(bit))
            .map(|&(_, lit)| lit);
        // A queue makes the adders of one column a balanced tree.
        let mut column: VecDeque<Lit> = summands.chain(carries.drain(..)).collect();
        digits.push(loop {
            match [(); 3].map(|()| column.pop_front()) {
                [Some(a), Some(b), Some(c)] => {
                    let differ = circuit.xor(a, b);
                    column.push_back(circuit.xor(differ, c));
                    carries.push(circuit.ite(differ, c, a));
                }
                [Some(a), Some(b), None] => {
                    column.push_back(circuit.xor(a, b));
                    carries.push(circuit.and([a, b]));
                }
                [only, ..] => break only.unwrap_or_else(|| circuit.constant(false)),
            }
        });
    }
    digits
}

/// Whether the number with these digits is at least `bound`, which has no more digits.
fn at_least(digits: &[Lit], bound: &BigUint, circuit: &mut Circuit) -> Lit {
    let equal_so_far = circuit.constant(true);
    (0..)
        .zip(digits)
        .fold(equal_so_far, |lower_part, (bit, &digit)| {
            if bound.bit(bit) {
                circuit.and([digit, lower_part])
            } else {
                circuit.or([digit, lower_part])
            }
        })
}
