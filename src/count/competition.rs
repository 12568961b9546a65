//! The output format of the Model Counting Competition.

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Count, Options, count};
use crate::error::Result;
use crate::problem::{Problem, Task};

/// A weighted count with more significant digits than this prints as a fraction.
const DIGITS: i64 = 40;

/// A count that prints as the competition's `s` line and three `c s` lines.
#[derive(Clone, Debug)]
pub struct Competition {
    count: Count,
    task: Task,
    satisfiable: bool,
}

impl Competition {
    /// The exact count.
    pub fn count(&self) -> &Count {
        &self.count
    }
}

/// Like [`count`], and also settles whether there is a model: weights can make the count of a
/// satisfiable problem 0.
pub fn competition(problem: &Problem, options: &Options) -> Result<Competition> {
    let counted = count(problem, options)?;
    let satisfiable = match counted.satisfiable {
        Some(known) => known,
        None => {
            let mut unweighted = problem.clone();
            unweighted.annotations.weights.clear();
            count(&unweighted, options)?.satisfiable == Some(true)
        }
    };
    let stated = problem
        .annotations
        .task
        .filter(|_| !options.plain)
        .unwrap_or_default();
    let task = Task {
        projected: counted.projected || stated.projected,
        weighted: counted.weighted || stated.weighted,
    };
    Ok(Competition {
        count: counted,
        task,
        satisfiable,
    })
}

/// Counters disagree on a file whose task line contradicts its other lines.
pub(super) fn task_warning(problem: &Problem) -> Option<String> {
    let annotations = &problem.annotations;
    let task = annotations.task?;
    let fact = match (task.projected, problem.projection()) {
        (true, None) => "no projection is given, so all variables count",
        (false, Some(shown)) if shown.len() < problem.var_count() => {
            "there is a projection, which is honoured"
        }
        _ if !task.weighted && !annotations.weights.is_empty() => {
            "there are weights, which are honoured"
        }
        _ => return None,
    };
    Some(format!("the task is `{}`, but {fact}", task.name()))
}

impl fmt::Display for Competition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = &self.count.value;
        let (un, neg) = (
            if self.satisfiable { "" } else { "UN" },
            if value.is_negative() { "neg" } else { "" },
        );
        writeln!(f, "s {un}SATISFIABLE\nc s type {}", self.task.name())?;
        writeln!(f, "c s {neg}log10-estimate {}", log10(value))?;
        match self.task.weighted.then(|| decimal(value)) {
            Some(Some(decimal)) => write!(f, "c s exact arb float {decimal}"),
            Some(None) => write!(f, "c s exact arb frac {}/{}", value.numer(), value.denom()),
            None => write!(f, "c s exact arb int {}", value.numer()),
        }
    }
}

/// The logarithm of the magnitude, which may lie far outside the range of a float.
fn log10(value: &BigRational) -> f64 {
    let of = |number: &BigUint| {
        let dropped = number.bits().saturating_sub(1000);
        let leading = (number >> dropped).to_f64().unwrap_or(f64::NAN);
        leading.log10() + dropped as f64 * std::f64::consts::LOG10_2
    };
    of(value.numer().magnitude()) - of(value.denom().magnitude())
}

/// The value if about `DIGITS` digits give it exactly, with an exponent only if it is very large or small.
fn decimal(value: &BigRational) -> Option<String> {
    if value.is_zero() {
        return Some("0.0".to_owned());
    }
    let shift = DIGITS - 1 - log10(value).floor() as i64;
    let power = |exponent: i64| BigUint::from(10u8).pow(exponent.max(0) as u32);
    let above = value.numer().magnitude() * power(shift);
    let below = value.denom().magnitude() * power(-shift);
    let (digits, remainder) = above.div_rem(&below);
    let digits = remainder.is_zero().then(|| digits.to_string())?;
    let exponent = digits.len() as i64 - 1 - shift;
    let (digits, point, suffix) = match exponent {
        0..20 => (digits, exponent as usize + 1, String::new()),
        -6..0 => ("0".repeat(-exponent as usize) + &digits, 1, String::new()),
        _ => (digits, 1, format!("e{exponent:+}")),
    };
    let (whole, fraction) = digits.split_at(point);
    let sign = if value.is_negative() { "-" } else { "" };
    let fraction = fraction.trim_end_matches('0');
    Some(format!("{sign}{whole}.{fraction:0<1}{suffix}"))
}
