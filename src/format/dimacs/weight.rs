//! Weights as exact fractions.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use crate::format::text::is_integer;

/// Bounds both the digits and the exponent, so that no short line asks for a huge number.
const MAX_DIGITS: usize = 10_000;

/// Reads `0.25`, `2.5e-1` or `1/4`.
pub(super) fn parse(text: &str) -> Option<BigRational> {
    match text.split_once('/') {
        Some((above, below)) => {
            Some(decimal(above)? / decimal(below).filter(|below| !below.is_zero())?)
        }
        None => decimal(text),
    }
}

fn decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent
        .parse::<i32>()
        .ok()
        .filter(|exponent| exponent.unsigned_abs() as usize <= MAX_DIGITS)?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if !is_integer(digits.as_bytes())
        || fraction.starts_with(['+', '-'])
        || digits.len() > MAX_DIGITS
    {
        return None;
    }
    let scale = BigRational::from(BigInt::from(10)).pow(exponent - fraction.len() as i32);
    Some(scale * digits.parse::<BigInt>().ok()?)
}
