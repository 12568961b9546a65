//! The rules of a tree of numbers, whose root is the sum of a linear constraint.
//!
//! A threshold's literal means "the number is at least so much". That is an "or" of "and"s of the
//! operands' literals. Its *upward* rules say that each "and" implies it, and its *downward* rules
//! say the converse. With all upward rules, a literal is true whenever its meaning is, from the
//! leaves up, so the root cannot pass an upper bound. Downward rules do that for a lower one, and
//! both together leave each literal one value.
//!
//! A tree is *plain* if it only adds single literals, each once, and merges only unit weights. One
//! more true literal then changes one operand of each rule on its way to the root. So if that would
//! break the bound, propagation goes down the same way and makes it false.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::rules::Rules;
use super::sum::Powers;
use super::table::deeper;
use super::{Proof, Rejection, ensure};
use crate::certificate::{Counter, Number, NumberId, Term, truth};
use crate::cnf::{Lit, Var};
use crate::problem::linear::{Linear, Side};

/// Values stay nearer to zero than this, so that no product of two overflows.
const FAR: i128 = 1 << 62;

/// The least and the greatest value.
type Range = [i128; 2];

/// The literal means that its number is at least `from`, and its negation that it is at most `below`.
#[derive(Clone, Copy)]
struct Threshold {
    below: i128,
    from: i128,
    lit: Lit,
}

/// A literal holds if all of one of `ups` do, and does not if none of one of `downs` does.
#[derive(Default)]
struct Definition {
    ups: Vec<Vec<Lit>>,
    downs: Vec<Vec<Lit>>,
}

struct Tree<'a> {
    counters: &'a [Counter],
    /// By number: the values that it can have under the premises, and its thresholds, ascending.
    ranges: Vec<Range>,
    thresholds: Vec<Vec<Threshold>>,
}

fn wrong(why: &str) -> Rejection {
    Rejection::Wrong(why.to_owned())
}

pub(super) fn verify(
    linear: &Linear,
    counters: &[Counter],
    rules: &mut Rules,
    mut claim: impl FnMut(Var) -> bool,
) -> Proof<Powers> {
    let mut tree = Tree {
        counters,
        ranges: Vec::new(),
        thresholds: Vec::new(),
    };
    for counter in counters {
        let range = tree.range(&counter.number)?;
        ensure!(-FAR < range[0] && range[1] < FAR, "a number is too large")?;
        tree.ranges.push(range);
    }
    let root = NumberId(counters.len() - 1);
    let (bounds, is_plain) = tree.bounds(root, linear)?;
    let (mut upward, mut downward) = (true, true);
    for (counter, [least, most]) in counters.iter().zip(tree.allowed(bounds)) {
        let mut own = Vec::new();
        for (threshold @ Threshold { below, from, lit }, definition) in tree.define(counter)? {
            let ups = definition.ups.iter().filter(|up| !up.contains(&!truth()));
            let is_alias = ups
                .exactly_one()
                .is_ok_and(|up| up.iter().filter(|&&premise| premise != truth()).eq([&lit]));
            let is_constant = (lit == !truth() && from > most) || (lit == truth() && below < least);
            ensure!(
                is_alias || is_constant || claim(lit.var()),
                "{lit} cannot be this threshold"
            )?;
            for up in &definition.ups {
                upward &= rules.allow(!lit, &up.iter().map(|&premise| !premise).collect_vec());
            }
            definition
                .downs
                .iter()
                .for_each(|down| downward &= rules.allow(lit, down));
            own.push(threshold);
        }
        tree.thresholds.push(own);
    }
    let mut demand = |need: i128, holds: bool| {
        let threshold = tree.at_least(root, need);
        threshold.is_ok_and(|it| rules.allow(truth(), &[it.lit.negated_if(!holds)]))
    };
    Ok(Powers {
        enforces: [
            demand(bounds[0], true) && downward,
            demand(bounds[1] + 1, false) && upward,
        ],
        is_consistent: is_plain,
        is_unique: upward && downward,
    })
}

impl Tree<'_> {
    /// The range of the next number, if that is well formed.
    fn range(&self, number: &Number) -> Proof<Range> {
        let range = |id: NumberId| {
            self.ranges
                .get(id.0)
                .copied()
                .ok_or(wrong("an operand comes too late"))
        };
        let sum = |[x, y]: [NumberId; 2]| {
            Ok::<_, Rejection>([range(x)?[0] + range(y)?[0], range(x)?[1] + range(y)?[1]])
        };
        match *number {
            Number::Term(Term {
                ref group,
                ref values,
                none,
            }) => {
                let is_group = group.as_ref().map_or(values.len() <= 1, |group| {
                    let (members, _, upper) = group.as_sum();
                    let is_member =
                        |lit: &Lit| members.binary_search_by_key(lit, |it| it.1).is_ok();
                    upper.is_one() && values.iter().all(|value| is_member(&value.0))
                });
                let is_distinct = values.iter().map(|value| value.0).all_unique();
                ensure!(
                    is_group && is_distinct,
                    "the literals of a term are no group"
                )?;
                let values = values.iter().map(|value| i128::from(value.1));
                Ok(values.fold([none.into(); 2], |[a, b], it| [a.min(it), b.max(it)]))
            }
            Number::Add(operands) => sum(operands),
            Number::Merge { operands, halves } => {
                sum(halves)?;
                let is_half = |(half, offset): (NumberId, i64)| {
                    let halved = operands.map(|of| Number::Divide {
                        of,
                        offset,
                        divisor: 2,
                    });
                    let own = self.counters[half.0].number.summands();
                    own.is_some_and(|own| {
                        own.iter().map(|id| &self.counters[id.0].number).eq(&halved)
                    })
                };
                ensure!(
                    halves.into_iter().zip([1, 0]).all(is_half),
                    "a merge has other halves"
                )?;
                sum(operands)
            }
            Number::Divide {
                of,
                offset,
                divisor,
            } => {
                ensure!(divisor > 0, "a divisor is not positive")?;
                Ok(range(of)?.map(|end| (end + i128::from(offset)).div_euclid(divisor.into())))
            }
            Number::Surplus {
                of,
                least,
                factor,
                ref premise,
            } => {
                let (least, [first, last]) = (i128::from(least), range(of)?);
                let is_assured = self.bounds(of, premise)?.0[0] >= least;
                ensure!(
                    is_assured && (first..=last).contains(&least) && factor > 0,
                    "a surplus may be negative"
                )?;
                Ok([0, (last - least) * i128::from(factor)])
            }
        }
    }

    /// The bounds on a number that say exactly what `linear` does, and whether its tree is plain.
    ///
    /// Invariant: the number is at least t exactly if `constant`, `weights` and the `open` numbers,
    /// each with its factor, add up to at least `scale` times t.
    fn bounds(&self, id: NumberId, linear: &Linear) -> Proof<(Range, bool)> {
        let (terms, lower, upper) = linear.as_sum();
        let (mut scale, mut constant) = (BigInt::one(), BigInt::zero());
        let mut weights = BTreeMap::<Var, BigInt>::new();
        let mut open = BTreeMap::from([(id.0, (BigInt::one(), false))]);
        let (mut is_plain, mut leaves) = (true, 0);
        let add =
            |weights: &mut BTreeMap<_, BigInt>, constant: &mut BigInt, weight: BigInt, lit: Lit| {
                *constant += &weight * i32::from(!lit.is_positive());
                *weights.entry(lit.var()).or_default() +=
                    if lit.is_positive() { weight } else { -weight };
            };
        while let Some((at, (mut times, is_merged))) = open.pop_last() {
            is_plain &= times.is_one();
            let number = &self.counters[at].number;
            let operands = match *number {
                Number::Term(Term {
                    ref group,
                    ref values,
                    none,
                }) => {
                    constant += &times * none;
                    for &(lit, value) in values {
                        let weight = i128::from(value) - i128::from(none);
                        is_plain &= group.is_none() && (!is_merged || weight.abs() == 1);
                        add(&mut weights, &mut constant, &times * weight, lit);
                        leaves += 1;
                    }
                    Vec::new()
                }
                Number::Add(operands) | Number::Merge { operands, .. } => operands.to_vec(),
                Number::Divide {
                    of,
                    offset,
                    divisor,
                } => {
                    ensure!(times.is_one(), "a quotient is multiplied")?;
                    let all = open
                        .values_mut()
                        .map(|it| &mut it.0)
                        .chain(weights.values_mut());
                    all.chain([&mut scale, &mut constant])
                        .for_each(|it| *it *= divisor);
                    (constant, is_plain) = (constant + offset, false);
                    vec![of]
                }
                Number::Surplus {
                    of, least, factor, ..
                } => {
                    times *= factor;
                    (constant, is_plain) = (constant - &times * least, false);
                    vec![of]
                }
            };
            for operand in operands {
                let entry = open.entry(operand.0).or_default();
                entry.0 += &times;
                entry.1 |= is_merged || matches!(number, Number::Merge { .. });
            }
        }
        for (weight, lit) in terms {
            add(
                &mut weights,
                &mut constant,
                -BigInt::from(weight.clone()),
                *lit,
            );
        }
        ensure!(
            weights.values().all(Zero::is_zero),
            "a number is another sum"
        )?;
        let need = |side: Side, sum: BigInt, void: i128| {
            let (need, rest) = (sum + &constant).div_mod_floor(&scale);
            let need = need
                .to_i128()
                .filter(|need| rest.is_zero() && need.abs() < FAR);
            if linear.has(side) {
                need.ok_or(wrong("a bound falls between two values"))
            } else {
                Ok(void)
            }
        };
        let least = need(Side::Lower, lower.clone().into(), -FAR)?;
        let too_much = need(Side::Upper, (upper + 1u8).into(), FAR)?;
        Ok(([least, too_much - 1], is_plain && leaves == terms.len()))
    }

    /// Bounds that each number keeps if the root keeps these.
    fn allowed(&self, root: Range) -> Vec<Range> {
        let mut allowed = self.ranges.clone();
        let mut demands = vec![(NumberId(allowed.len() - 1), root)];
        for at in (0..allowed.len()).rev() {
            for (NumberId(id), [least, most]) in demands.drain(..) {
                let [first, last] = self.ranges[id];
                allowed[id] = [
                    least.clamp(allowed[id][0], last + 1),
                    most.clamp(first - 1, allowed[id][1]),
                ];
            }
            let (number, [least, most]) = (&self.counters[at].number, allowed[at]);
            for [own, other] in number
                .summands()
                .into_iter()
                .flat_map(|[x, y]| [[x, y], [y, x]])
            {
                demands.push((
                    own,
                    [
                        least - self.ranges[other.0][1],
                        most - self.ranges[other.0][0],
                    ],
                ));
            }
            match *number {
                Number::Merge {
                    halves: [up, down], ..
                } => demands.extend([
                    (up, [(least + 1) >> 1, (most + 2) >> 1]),
                    (down, [(least - 1) >> 1, most >> 1]),
                ]),
                Number::Divide {
                    of,
                    offset,
                    divisor,
                } => {
                    let [first, next] =
                        [least, most + 1].map(|it| it * i128::from(divisor) - i128::from(offset));
                    demands.push((of, [first, next - 1]));
                }
                Number::Surplus {
                    of,
                    least: zero,
                    factor,
                    ..
                } => {
                    let count = |value: i128| i128::from(zero) + value.div_euclid(factor.into());
                    demands.push((of, [count(least - 1) + 1, count(most)]));
                }
                Number::Term(_) | Number::Add(_) => {}
            }
        }
        allowed
    }

    /// The threshold with `below < need <= from`.
    fn at_least(&self, id: NumberId, need: i128) -> Proof<Threshold> {
        let [least, most] = self.ranges[id.0];
        let threshold = |[below, from]: Range, lit| Ok(Threshold { below, from, lit });
        match self.counters[id.0].number {
            _ if need <= least => threshold([-FAR, least], truth()),
            _ if need > most => threshold([most, FAR], !truth()),
            Number::Divide {
                of,
                offset,
                divisor,
            } => {
                let (offset, divisor) = (i128::from(offset), i128::from(divisor));
                let inner = deeper(|| self.at_least(of, need * divisor - offset))?;
                threshold(
                    [inner.below, inner.from].map(|it| (it + offset).div_euclid(divisor)),
                    inner.lit,
                )
            }
            Number::Surplus {
                of, least, factor, ..
            } => {
                let (least, factor) = (i128::from(least), i128::from(factor));
                let inner = deeper(|| self.at_least(of, least + (need - 1) / factor + 1))?;
                threshold(
                    [inner.below, inner.from].map(|it| (it - least).max(0) * factor),
                    inner.lit,
                )
            }
            _ => {
                let own = &self.thresholds[id.0];
                let next = own.get(own.partition_point(|it| it.from < need)).copied();
                next.filter(|it| it.below < need && need <= it.from)
                    .ok_or(wrong("a threshold is missing"))
            }
        }
    }

    /// The thresholds of the next number.
    fn define(&self, counter: &Counter) -> Proof<Vec<(Threshold, Definition)>> {
        let [least, most] = self.ranges[self.thresholds.len()];
        let needs = counter.thresholds.iter().map(|it| i128::from(it.0));
        let all = [least].into_iter().chain(needs).chain([most + 1]);
        ensure!(
            all.is_sorted_by(|a, b| a < b),
            "thresholds are out of order"
        )?;
        let define = |&(need, lit): &(i64, Lit)| {
            let (need, mut rules) = (i128::from(need), Definition::default());
            let [below, from] = match counter.number {
                Number::Add(operands) => self.add(operands, need, &mut rules)?,
                Number::Merge {
                    halves: [up, down], ..
                } => {
                    // The first half is the second, or at most two more.
                    let both = [
                        self.at_least(up, (need >> 1) + 1)?.lit,
                        self.at_least(down, need >> 1)?.lit,
                    ];
                    let [all, any] = [vec![both.to_vec()], both.map(|lit| vec![lit]).to_vec()];
                    (rules.ups, rules.downs) = if need & 1 == 1 {
                        (all, any)
                    } else {
                        (any, all)
                    };
                    [need - 1, need]
                }
                _ => return Err(wrong("a number has the thresholds of its operand")),
            };
            Ok((Threshold { below, from, lit }, rules))
        };
        match &counter.number {
            Number::Term(term) => Ok(define_term(term, &counter.thresholds)),
            _ => counter.thresholds.iter().map(define).collect(),
        }
    }

    /// As `y` rises from threshold to threshold, `x` needs less and less. A pair of values is thus
    /// at or above a corner of that staircase, which is enough, or under one, which is not.
    fn add(&self, [x, y]: [NumberId; 2], need: i128, rules: &mut Definition) -> Proof<Range> {
        let (mut range, mut second) = ([-FAR, FAR], self.at_least(y, -FAR)?);
        while second.from < FAR {
            let first = self.at_least(x, need - second.from)?;
            rules.ups.push(vec![first.lit, second.lit]);
            if first.from < FAR {
                range[1] = range[1].min(first.from + second.from);
            }
            if first.below == -FAR {
                break;
            }
            second = self.at_least(y, need - first.below)?;
            rules.downs.push(vec![first.lit, second.lit]);
            range[0] = range[0].max(first.below + second.below);
        }
        Ok(range)
    }
}

/// A threshold above the value of "none" holds if the next one does, or a literal in between.
/// Any other is false if the one before is, or if a literal in between holds.
fn define_term(term: &Term, thresholds: &[(i64, Lit)]) -> Vec<(Threshold, Definition)> {
    let place = |value: i64| thresholds.partition_point(|it| it.0 <= value);
    let mut between = vec![Vec::new(); thresholds.len() + 1];
    term.values
        .iter()
        .for_each(|&(lit, value)| between[place(value)].push(lit));
    let values = term
        .values
        .iter()
        .map(|value| value.1)
        .chain([term.none])
        .sorted()
        .collect_vec();
    let lits = thresholds.iter().map(|it| it.1);
    let ends = [truth()]
        .into_iter()
        .chain(lits)
        .chain([!truth()])
        .collect_vec();
    let none = place(term.none);
    let define = |(at, &(need, lit)): (usize, &(i64, Lit))| {
        let next = values.partition_point(|&value| value < need);
        let (below, from) = (values[next - 1].into(), values[next].into());
        let operands = match at >= none {
            true => [&[ends[at + 2]], &between[at + 1][..]].concat(),
            false => between[at]
                .iter()
                .map(|&lit| !lit)
                .chain([ends[at]])
                .collect(),
        };
        let [any, all] = [
            operands.iter().map(|&lit| vec![lit]).collect(),
            vec![operands],
        ];
        let (ups, downs) = if at >= none { (any, all) } else { (all, any) };
        (Threshold { below, from, lit }, Definition { ups, downs })
    };
    thresholds.iter().enumerate().map(define).collect()
}
