//! Weights and count factors as exact fractions.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::format::text::is_integer;
use crate::problem::Weight;

/// Bounds both the digits and the exponent, so that no short line asks for a huge number.
const MAX_DIGITS: usize = 10_000;

/// A preprocessor's factor has about a bit for each variable that it has removed.
pub(super) const MAX_FACTOR_BITS: u64 = 1 << 20;

/// Reads `2**10` or `2^10`, or what a weight may be, with longer integers.
pub(super) fn factor(text: &str) -> Option<BigRational> {
    let integer = |text: &str| {
        let is_short = is_integer(text.as_bytes()) && text.len() as u64 <= MAX_FACTOR_BITS / 3;
        is_short.then(|| text.parse::<BigInt>().ok())?
    };
    if let Some((base, exponent)) = text.split_once("**").or(text.split_once('^')) {
        let (base, exponent) = (integer(base)?, exponent.parse::<u32>().ok()?);
        let bits = (&base - 1u8).bits() * u64::from(exponent);
        return (base.is_positive() && bits <= MAX_FACTOR_BITS).then(|| base.pow(exponent).into());
    }
    let fraction = || {
        let (above, below) = text.split_once('/')?;
        let below = integer(below).filter(|below| !below.is_zero())?;
        Some(BigRational::new(integer(above)?, below))
    };
    integer(text)
        .map(BigRational::from)
        .or_else(fraction)
        .or_else(|| parse(text))
}

/// Reads `0.25`, `2.5e-1` or `1/4`.
pub(super) fn parse(text: &str) -> Option<BigRational> {
    match text.split_once('/') {
        Some((above, below)) => {
            Some(decimal(above)? / decimal(below).filter(|below| !below.is_zero())?)
        }
        None => decimal(text),
    }
}

/// The source's spelling if Ganak's parser takes it, and else an integer or a fraction.
pub(super) fn written(weight: &Weight) -> String {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = weight
        .spelling
        .strip_prefix('-')
        .unwrap_or(&weight.spelling);
    let (number, mark) = match unsigned.contains('/') {
        true => (unsigned, '/'),
        false => (unsigned.split(['e', 'E']).next().unwrap_or(unsigned), '.'),
    };
    match number.split(mark).all(is_digits) {
        true => weight.spelling.clone(),
        false => weight.value.to_string(),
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
