//! The leaves of a term, and its arithmetic.

use itertools::Itertools;

use super::Value;
use super::vector::Vector;
use crate::bdd::{Bdd, Store};
use crate::cnf::Var;
use crate::error::Limit;
use crate::problem::expr::{self, connect};
use crate::system::smv::flatten::Flat;
use crate::system::term::{Op, Reading};
use crate::system::variable::{Domain, Variable};

pub(super) fn var_of(bit: usize, is_next: bool) -> Var {
    [Var::current, Var::next][usize::from(is_next)](bit)
}

/// The bits of a variable's code, least significant first.
pub(super) fn code(
    store: &mut Store,
    variable: &Variable,
    is_next: bool,
) -> Result<Vec<Bdd>, Limit> {
    let bits = variable.bits.clone().rev();
    bits.map(|bit| store.literal(var_of(bit, is_next).positive()))
        .collect()
}

/// An operator that needs nothing but the store.
pub(super) fn apply(
    store: &mut Store,
    flat: &Flat,
    op: Op,
    operands: &[Value],
) -> Result<Vector, Limit> {
    let bits = |place: usize| &operands[place].bits;
    let truth = match op {
        Op::Truth(value) => store.constant(value),
        Op::Fault(_) => store.constant(false),
        Op::Not => store.not(operands[0].truth())?,
        Op::Equal => bits(0).equal(store, bits(1))?,
        Op::Less => bits(0).less(store, bits(1))?,
        Op::Count { min, max } => {
            let truths = operands.iter().map(|value| value.truth().clone());
            connect(store, &expr::Op::<()>::Count { min, max }, truths.collect())?
        }
        Op::Number(value) => return Ok(Vector::constant(store, value)),
        Op::Value(reading) => return value_of(store, flat, reading),
        Op::Code(Reading { variable, is_next }) => {
            let code = code(store, &flat.variables[variable], is_next)?;
            return Ok(Vector::unsigned(store, code));
        }
        Op::Ite => return Vector::choose(store, operands[0].truth(), bits(1), bits(2)),
        Op::ToInt => return Ok(Vector::unsigned(store, vec![operands[0].truth().clone()])),
        Op::Sum => {
            let summands = operands.iter().map(|value| Ok(value.bits.clone()));
            let sum = summands.tree_reduce(|a, b| a?.add(store, &b?));
            return sum.expect("an empty sum is a constant");
        }
        Op::Subtract => return bits(0).subtract(store, bits(1)),
        Op::Multiply => return bits(0).multiply(store, bits(1)),
        Op::Divide | Op::Modulo => {
            let [quotient, remainder] = bits(0).divide(store, bits(1))?;
            return Ok(if op == Op::Divide {
                quotient
            } else {
                remainder
            });
        }
        Op::And | Op::Or | Op::Xor | Op::Temporal(_) | Op::Label(_) => {
            unreachable!("the system computes these")
        }
        Op::Union | Op::Range | Op::Array(_) | Op::Instance(_) => {
            unreachable!("flattening leaves none in a Boolean term")
        }
    };
    Ok(Vector::of_truth(truth))
}

fn value_of(store: &mut Store, flat: &Flat, reading: Reading) -> Result<Vector, Limit> {
    let variable = &flat.variables[reading.variable];
    let mut code = code(store, variable, reading.is_next)?;
    match &variable.domain {
        Domain::Boolean => Ok(Vector::of_truth(code.swap_remove(0))),
        Domain::Listed(values, _) => Vector::lookup(store, values, &code),
        &Domain::Range(first, _) => {
            let first = Vector::constant(store, first);
            Vector::unsigned(store, code).add(store, &first)
        }
    }
}
