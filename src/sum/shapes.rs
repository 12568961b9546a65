//! The shapes of a tree of numbers. Each takes terms whose least value is zero.

use itertools::Itertools;

use super::terms::Leaf;
use super::tree::{Range, Tree};
use crate::certificate::{Number, NumberId, Term};

fn total(terms: &[Leaf]) -> i64 {
    terms.iter().map(Leaf::most).sum()
}

fn push_leaf(tree: &mut Tree, leaf: &Leaf) -> NumberId {
    let (Some(least), Some(premise)) = (leaf.least, leaf.term.group.clone()) else {
        return tree.push(Number::Term(leaf.term.clone()));
    };
    // All digits of a surplus share its count.
    let of = tree.counts.get(&leaf.row).copied().unwrap_or_else(|| {
        let units = leaf
            .term
            .values
            .iter()
            .map(|&(lit, _)| Leaf::of_literal((1, lit)));
        add_all(tree, &units.collect_vec(), [least + 1; 2])
    });
    tree.counts.insert(leaf.row, of);
    tree.push(Number::Surplus {
        of,
        least,
        factor: leaf.step(),
        premise,
    })
}

/// Adds one term at a time. That is a sequential counter (Sinz, 2005) or, with weights and groups,
/// a reduced multi-valued diagram (Bofill, Coll, Suy and Villaret, 2017). The last term is its root.
pub(super) fn chain(terms: &[Leaf]) -> Tree {
    let mut tree = Tree::default();
    let mut sum = None;
    for term in terms {
        let term = push_leaf(&mut tree, term);
        sum = Some(sum.map_or(term, |sum| tree.push(Number::Add([sum, term]))));
    }
    tree
}

/// Adds halves: a totalizer (Bailleux and Boufkhad, 2003), in which a merging network replaces a
/// large addition if that is smaller (Abío, Nieuwenhuis, Oliveras and Rodríguez-Carbonell, 2013).
/// `asked` has the thresholds that the root needs.
pub(super) fn balanced(terms: &[Leaf], asked: Range) -> Tree {
    let mut tree = Tree::default();
    // The literal of a condition outweighs all else, and would spoil the counts below it.
    match terms.split_last() {
        Some((last, rest))
            if last.most() > 1 && !rest.is_empty() && total(rest) == rest.len() as i64 =>
        {
            let rest = add_all(&mut tree, rest, asked.map(|end| end - last.most()));
            let last = push_leaf(&mut tree, last);
            tree.push(Number::Add([rest, last]))
        }
        _ => add_all(&mut tree, terms, asked),
    };
    tree
}

/// Counts each binary digit of the values, with half of the count before as its carry (Bailleux,
/// Boufkhad and Roussel, "New Encodings of Pseudo-Boolean Constraints into CNF", 2009). An offset
/// turns `bound` into a bound on the last count, which is returned too.
pub(super) fn watchdog(terms: &[Leaf], bound: i64) -> (Tree, i64) {
    let top = terms.iter().map(Leaf::step).max().unwrap_or(1).ilog2() as usize;
    let offset = (-bound - 1).rem_euclid(1 << top);
    let digits = (0..=top).map(|bit| {
        let digit = |term: &Leaf| term.map(|value| value >> bit & 1);
        terms
            .iter()
            .map(digit)
            .filter(|term| term.most() > 0)
            .collect_vec()
    });
    let digits = digits.collect_vec();
    let too_much = (bound + 1 + offset) >> top;
    let mut asked = vec![[too_much; 2]; top + 1];
    for bit in (0..top).rev() {
        let [least, most] = asked[bit + 1];
        asked[bit] = [2 * (least - total(&digits[bit + 1])).max(0) - 1, 2 * most];
    }

    let (mut tree, mut count) = (Tree::default(), None);
    for (bit, digits) in digits.iter().enumerate() {
        let carry = count.map(|of| {
            let (offset, divisor) = (offset >> (bit - 1) & 1, 2);
            tree.push(Number::Divide {
                of,
                offset,
                divisor,
            })
        });
        let carried = carry.map_or(0, |carry| tree.range(carry)[1]);
        let own = [asked[bit][0] - carried, asked[bit][1]];
        let own = (!digits.is_empty()).then(|| add_all(&mut tree, digits, own));
        count = match (own, carry) {
            (Some(own), Some(carry)) => Some(add(&mut tree, [own, carry], asked[bit])),
            // Even a count of nothing must be there, for the next digit to halve.
            (None, None) => Some(tree.push(Number::Term(Term::default()))),
            (own, carry) => own.or(carry),
        };
    }
    (tree, too_much - 1)
}

fn add_all(tree: &mut Tree, terms: &[Leaf], [least, greatest]: Range) -> NumberId {
    if let [only] = terms {
        return push_leaf(tree, only);
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    let operands = [(left, right), (right, left)]
        .map(|(own, other)| add_all(tree, own, [least - total(other), greatest]));
    match total(terms) == terms.len() as i64 {
        true => add(tree, operands, [least, greatest]),
        false => tree.push(Number::Add(operands)),
    }
}

/// Adds two counts in the way that takes fewer literals.
fn add(tree: &mut Tree, operands: [NumberId; 2], asked: Range) -> NumberId {
    let sizes = operands.map(|id| tree.range(id)[1]);
    let direct = direct_size(sizes, asked);
    #[cfg(test)]
    let direct = direct + super::tests::merge_bonus();
    if merged_size(sizes, asked).is_none_or(|merged| merged >= direct) {
        return tree.push(Number::Add(operands));
    }
    let halves = [1, 0].map(|offset| {
        let divisor = 2;
        let halved = operands.map(|of| {
            tree.push(Number::Divide {
                of,
                offset,
                divisor,
            })
        });
        add(tree, halved, asked.map(|end| end / 2 + offset))
    });
    tree.push(Number::Merge { operands, halves })
}

fn thresholds([x, y]: [i64; 2], [least, most]: Range) -> impl Iterator<Item = i64> {
    least.max(1)..=most.min(x + y)
}

/// About the literals of the upward rules that add counts up to `x` and `y`.
fn direct_size([x, y]: [i64; 2], asked: Range) -> i64 {
    let size = |need: i64| {
        3 * (need.min(x) - (need - y).max(0) + 1) - i64::from(need <= x) - i64::from(need <= y)
    };
    thresholds([x, y], asked).map(size).sum()
}

/// Likewise for a merge, with its halves added in the better way.
fn merged_size(sizes: [i64; 2], asked: Range) -> Option<i64> {
    if sizes.iter().any(|&size| size < 2) {
        return None;
    }
    let half = |offset: i64| {
        let (sizes, asked) = (
            sizes.map(|it| (it + offset) / 2),
            asked.map(|it| it / 2 + offset),
        );
        (merged_size(sizes, asked).into_iter()).fold(direct_size(sizes, asked), i64::min)
    };
    let own: i64 = thresholds(sizes, asked).map(|need| 4 - need % 2).sum();
    Some(own + half(0) + half(1))
}
