//! Cardinality as a grid of if-then-else nodes: the sequential counter (Sinz, 2005), without the
//! cells whose outcome is settled already.

/// "Between `min` and `max` of `operands` hold", from the two constants and `ite`.
pub(super) fn counter<T: Clone, E>(
    operands: &[T],
    (min, max): (usize, usize),
    [no, yes]: [T; 2],
    mut ite: impl FnMut(&T, &T, &T) -> Result<T, E>,
) -> Result<T, E> {
    let all = operands.len();
    // `row[count - first]` is the outcome given that `count` hold and `left` are still to come.
    let outcome = |(first, row): &(usize, Vec<T>), count: usize, left: usize| {
        if count > max || count + left < min {
            no.clone()
        } else if count >= min && count + left <= max {
            yes.clone()
        } else {
            row[count - first].clone()
        }
    };
    let mut below = (0, Vec::new());
    for (seen, operand) in operands.iter().enumerate().rev() {
        let left = all - seen;
        let first = if min == 0 { max + 1 } else { min }.saturating_sub(left);
        let end = if max >= all { min } else { max + 1 }.min(seen + 1);
        let cell = |count| {
            ite(
                operand,
                &outcome(&below, count + 1, left - 1),
                &outcome(&below, count, left - 1),
            )
        };
        below = (first, (first..end).map(cell).collect::<Result<_, E>>()?);
    }
    Ok(outcome(&below, 0, all))
}
