//! The one writer of counters, totalizers, merging networks, diagrams and watchdogs.
//!
//! Each is a tree of numbers, and each number has literals that say "at least so much". A literal is
//! made when a rule needs it, and serves every threshold with no attainable value in between (Abío
//! and others, "A New Look at BDDs for Pseudo-Boolean Constraints", 2012).
//!
//! Upward rules make a literal true once its number is that large, and so enforce an upper bound.
//! Downward rules make it false otherwise, and enforce a lower one. With both, it is a function of
//! the inputs.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::clauses::{Clauses, TooLarge};
use super::system::RowId;
use crate::certificate::{Counter, Number, NumberId, Term, truth};
use crate::cnf::Lit;
use crate::stack::deeper;

/// Beyond every value, yet safe to add to itself.
const FAR: i64 = 1 << 61;

/// The least and the greatest value.
pub(super) type Range = [i64; 2];

/// Operands come first, and the root last.
#[derive(Clone, Default)]
pub(super) struct Tree {
    numbers: Vec<Number>,
    ranges: Vec<Range>,
    /// The count of the literals of each row that has a surplus.
    pub(super) counts: BTreeMap<Option<RowId>, NumberId>,
}

/// Which rules to write, and what they are to enforce.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) lower: Option<i64>,
    pub(super) upper: Option<i64>,
    /// Whether to write both kinds of rule, whatever the bounds need.
    pub(super) two_sided: bool,
    /// Whether a literal that the bounds decide becomes a constant.
    pub(super) folds: bool,
}

/// The literal holds if its number is at least `from`. Otherwise that is at most `below`.
#[derive(Clone, Copy)]
struct Threshold {
    below: i64,
    from: i64,
    lit: Lit,
}

impl Tree {
    pub(super) fn push(&mut self, number: Number) -> NumberId {
        let range = match number {
            Number::Term(ref term) => term.range(),
            Number::Add([x, y])
            | Number::Merge {
                operands: [x, y], ..
            } => [0, 1].map(|end| self.range(x)[end] + self.range(y)[end]),
            Number::Divide {
                of,
                offset,
                divisor,
            } => self.range(of).map(|end| (end + offset).div_euclid(divisor)),
            Number::Surplus {
                of, least, factor, ..
            } => [0, (self.range(of)[1] - least) * factor],
        };
        self.numbers.push(number);
        self.ranges.push(range);
        NumberId(self.numbers.len() - 1)
    }

    pub(super) fn range(&self, id: NumberId) -> Range {
        self.ranges[id.0]
    }

    /// The values that each number can have while the root keeps its bounds.
    fn allowed(&self, root: Range) -> Vec<Range> {
        let mut allowed = self.ranges.clone();
        let narrow = |allowed: &mut [Range], id: NumberId, [least, most]: Range| {
            let [first, last] = self.range(id);
            allowed[id.0] = [
                least.clamp(allowed[id.0][0], last + 1),
                most.clamp(first - 1, allowed[id.0][1]),
            ];
        };
        narrow(&mut allowed, NumberId(self.numbers.len() - 1), root);
        for (at, number) in self.numbers.iter().enumerate().rev() {
            let [least, most] = allowed[at];
            if let Some([x, y]) = number.summands() {
                for (own, other) in [(x, self.range(y)), (y, self.range(x))] {
                    narrow(&mut allowed, own, [least - other[1], most - other[0]]);
                }
            }
            match *number {
                Number::Merge {
                    halves: [up, down], ..
                } => {
                    narrow(&mut allowed, up, [(least + 1) >> 1, (most + 2) >> 1]);
                    narrow(&mut allowed, down, [(least - 1) >> 1, most >> 1]);
                }
                Number::Divide {
                    of,
                    offset,
                    divisor,
                } => {
                    let range = [least * divisor, (most + 1) * divisor - 1];
                    narrow(&mut allowed, of, range.map(|end| end - offset));
                }
                Number::Surplus {
                    of,
                    least: zero,
                    factor,
                    ..
                } => {
                    let count = |value: i64| zero + value.div_euclid(factor);
                    narrow(&mut allowed, of, [count(least - 1) + 1, count(most)]);
                }
                _ => {}
            }
        }
        allowed
    }

    /// Adds the rules to `out`, and returns each number with its literals.
    pub(super) fn write(&self, rules: Rules, out: &mut Clauses) -> Result<Vec<Counter>, TooLarge> {
        let bounds = [rules.lower.unwrap_or(-FAR), rules.upper.unwrap_or(FAR)];
        let mut writer = Writer {
            allowed: self.allowed(if rules.folds { bounds } else { [-FAR, FAR] }),
            known: vec![BTreeMap::new(); self.numbers.len()],
            upward: rules.two_sided || rules.upper.is_some(),
            downward: rules.two_sided || rules.lower.is_some(),
            tree: self,
            out,
        };
        let root = NumberId(self.numbers.len() - 1);
        if let Some(upper) = rules.upper {
            let too_much = writer.at_least(root, upper + 1)?;
            writer.out.add([!too_much.lit])?;
        }
        if let Some(lower) = rules.lower {
            let enough = writer.at_least(root, lower)?;
            writer.out.add([enough.lit])?;
        }
        let mut thresholds = Vec::new();
        for (at, number) in self.numbers.iter().enumerate() {
            let own = writer.known[at].values().map(|it| (it.from, it.lit));
            thresholds.push(own.collect_vec());
            if let Number::Term(term) = number {
                writer.write_term(term, &thresholds[at])?;
            }
        }
        let counter = |(number, thresholds)| Counter { number, thresholds };
        Ok(self
            .numbers
            .iter()
            .cloned()
            .zip(thresholds)
            .map(counter)
            .collect())
    }
}

impl Term {
    pub(super) fn range(&self) -> Range {
        let values = self.values.iter().map(|value| value.1);
        values.fold([self.none; 2], |[a, b], it| [a.min(it), b.max(it)])
    }
}

struct Writer<'a> {
    tree: &'a Tree,
    allowed: Vec<Range>,
    /// By number, and then by `from`.
    known: Vec<BTreeMap<i64, Threshold>>,
    upward: bool,
    downward: bool,
    out: &'a mut Clauses,
}

/// The two kinds of rule of one literal. It holds if both literals of some `ups` do, and it does not
/// if neither literal of some `downs` does.
#[derive(Default)]
struct Definition {
    ups: Vec<[Lit; 2]>,
    downs: Vec<[Lit; 2]>,
}

impl Writer<'_> {
    fn at_least(&mut self, id: NumberId, need: i64) -> Result<Threshold, TooLarge> {
        let [least, most] = self.tree.range(id);
        let threshold = |below, from, lit| Ok(Threshold { below, from, lit });
        if need <= least {
            return threshold(-FAR, least, truth());
        } else if need > most {
            return threshold(most, FAR, !truth());
        }
        let next = self.known[id.0].range(need..).next();
        if let Some((_, &known)) = next.filter(|(_, known)| known.below < need) {
            return Ok(known);
        }
        let mut rules = Definition::default();
        let number = &self.tree.numbers[id.0];
        let [below, from] = match *number {
            Number::Divide {
                of,
                offset,
                divisor,
            } => {
                let inner = self.at_least(of, need * divisor - offset)?;
                let [below, from] =
                    [inner.below, inner.from].map(|it| (it + offset).div_euclid(divisor));
                return threshold(below, from, inner.lit);
            }
            Number::Surplus {
                of, least, factor, ..
            } => {
                let inner = self.at_least(of, least + (need - 1) / factor + 1)?;
                return threshold(
                    (inner.below - least) * factor,
                    (inner.from - least) * factor,
                    inner.lit,
                );
            }
            Number::Term(ref term) => self.split(term, need, &mut rules)?,
            Number::Add(operands) => deeper(|| self.add(operands, need, &mut rules))?,
            Number::Merge { halves, .. } => deeper(|| self.merge(halves, need, &mut rules))?,
        };
        rules.ups.retain(|premises| !premises.contains(&!truth()));
        let [least, most] = self.allowed[id.0];
        let lit = match rules.ups[..] {
            _ if from > most => !truth(),
            _ if below < least => truth(),
            [[only, other] | [other, only]] if other == truth() => only,
            _ => self.out.fresh(),
        };
        if !matches!(number, Number::Term(_)) {
            for &[a, b] in rules.ups.iter().filter(|_| self.upward) {
                self.out.add([!a, !b, lit])?;
            }
            for &[a, b] in rules.downs.iter().filter(|_| self.downward) {
                self.out.add([a, b, !lit])?;
            }
        }
        self.known[id.0].insert(from, Threshold { below, from, lit });
        threshold(below, from, lit)
    }

    /// Walks along the pairs of values that just add up to `need`, with `y` rising.
    fn add(
        &mut self,
        [x, y]: [NumberId; 2],
        need: i64,
        rules: &mut Definition,
    ) -> Result<Range, TooLarge> {
        let (mut below, mut from) = (-FAR, FAR);
        let mut second = self.at_least(y, -FAR)?;
        while second.from < FAR {
            let first = self.at_least(x, need - second.from)?;
            rules.ups.push([first.lit, second.lit]);
            from = from.min(first.from + second.from);
            if first.below == -FAR {
                break;
            }
            second = self.at_least(y, need - first.below)?;
            rules.downs.push([first.lit, second.lit]);
            below = below.max(first.below + second.below);
        }
        Ok([below, from])
    }

    /// The two halves differ by at most two, so one literal of each tells the sum (Batcher, 1968).
    fn merge(
        &mut self,
        [up, down]: [NumberId; 2],
        need: i64,
        rules: &mut Definition,
    ) -> Result<Range, TooLarge> {
        let [a, b] = [
            self.at_least(up, (need >> 1) + 1)?.lit,
            self.at_least(down, need >> 1)?.lit,
        ];
        if need & 1 == 1 {
            (rules.ups, rules.downs) = (vec![[a, b]], vec![[a, !truth()], [b, !truth()]]);
        } else {
            (rules.ups, rules.downs) = (vec![[a, truth()], [b, truth()]], vec![[a, b]]);
        }
        Ok([need - 1, need])
    }

    /// The values on both sides of `need`. Where one literal alone tells them apart, that is the rule.
    fn split(&mut self, term: &Term, need: i64, rules: &mut Definition) -> Result<Range, TooLarge> {
        self.out.spend(term.values.len() / 16)?;
        let values = term.values.iter().map(|value| value.1).chain([term.none]);
        let below = values.clone().filter(|&value| value < need).max();
        let from = values.filter(|&value| value >= need).min();
        let is_high = term.none >= need;
        let others = term
            .values
            .iter()
            .filter(|value| (value.1 >= need) != is_high);
        if let Ok(&(lit, _)) = others.exactly_one() {
            rules.ups.push([lit.negated_if(is_high), truth()]);
        }
        Ok([below, from].map(|end| end.expect("the need is within the range")))
    }

    /// A threshold above the value of "none" holds if the next one does, or a literal in between.
    /// Any other is false if the one before is, or if a literal in between holds.
    fn write_term(&mut self, term: &Term, thresholds: &[(i64, Lit)]) -> Result<(), TooLarge> {
        let place = |value: i64| thresholds.partition_point(|&(from, _)| from <= value);
        let mut between = vec![Vec::new(); thresholds.len() + 1];
        (term.values.iter()).for_each(|&(lit, value)| between[place(value)].push(lit));
        let lits = thresholds.iter().map(|threshold| threshold.1);
        let ends = [truth()].into_iter().chain(lits).chain([!truth()]);
        let none = place(term.none);
        for (at, (low, high)) in ends.tuple_windows().enumerate().filter(|it| it.0 != none) {
            let (is_above, lits) = (at > none, &between[at]);
            let [binary, long] = match is_above {
                true => [self.upward, self.downward],
                false => [self.downward, self.upward],
            };
            if binary {
                self.out.add([low, !high])?;
                let implied = if is_above { low } else { !high };
                lits.iter()
                    .try_for_each(|&lit| self.out.add([!lit, implied]))?;
            }
            if long {
                self.out
                    .add([!low, high].into_iter().chain(lits.iter().copied()))?;
            }
        }
        Ok(())
    }
}
