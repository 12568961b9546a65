//! What a source says about its variables and its count, which every output carries over.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed};
use rustc_hash::FxHashSet;

use crate::cnf::{Lit, Var};

/// Names, and all that bears on counting. All variables are below the problem's variable count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    pub(crate) names: BTreeMap<Var, String>,
    /// Ascending, without repeats.
    pub(crate) projection: Option<Vec<Var>>,
    pub(crate) weights: BTreeMap<Lit, Weight>,
    /// What a preprocessor has divided the count by.
    pub(crate) factor: Option<BigRational>,
    pub(crate) task: Option<Task>,
    /// The name of the input that the weights' lines are in.
    pub(crate) file: Option<String>,
}

/// A literal's weight.
#[derive(Clone, Debug)]
pub(crate) struct Weight {
    pub(crate) value: BigRational,
    /// As in the source. It is written back unchanged.
    pub(crate) spelling: String,
    pub(crate) line: usize,
}

/// A task of the Model Counting Competition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Task {
    pub(crate) projected: bool,
    pub(crate) weighted: bool,
}

impl Task {
    /// Its word in a `c t` or `c s type` line.
    pub(crate) fn name(self) -> &'static str {
        match (self.projected, self.weighted) {
            (false, false) => "mc",
            (false, true) => "wmc",
            (true, false) => "pmc",
            (true, true) => "pwmc",
        }
    }
}

impl Annotations {
    /// Whether the count tells the variable's values apart.
    pub(crate) fn shows(&self, var: Var) -> bool {
        let shown = self.projection.as_ref();
        shown.is_none_or(|shown| shown.binary_search(&var).is_ok())
    }

    /// Hides all further variables from a counter, unless some are hidden already.
    pub(crate) fn project_onto(&mut self, var_count: usize) {
        self.projection
            .get_or_insert_with(|| Var::first(var_count).collect());
        self.task.iter_mut().for_each(|task| task.projected = true);
    }

    /// What a literal weighs: as given, or 1 − w if only its negation has a weight w, or else 1.
    /// None if that w is no probability.
    pub(crate) fn weight(&self, lit: Lit) -> Option<BigRational> {
        match (self.weights.get(&lit), self.weights.get(&!lit)) {
            (Some(own), _) => Some(own.value.clone()),
            (None, Some(other)) => Some(BigRational::one() - &other.value)
                .filter(|rest| !rest.is_negative() && !other.value.is_negative()),
            (None, None) => Some(BigRational::one()),
        }
    }

    /// The first way in which `encoding` would be counted otherwise than this input, which has
    /// `input_vars` variables. Only meaning is compared: not spellings, the task line, or the
    /// weights of hidden variables. The encoding's further variables are taken to be functions
    /// of the input's, so it may show them if the input hides nothing.
    pub(crate) fn counting_difference(&self, encoding: &Self, input_vars: usize) -> Option<String> {
        if let Some(var) = Var::first(input_vars).find(|&v| self.shows(v) != encoding.shows(v)) {
            let [shows, hides] = match self.shows(var) {
                true => ["input", "encoding"],
                false => ["encoding", "input"],
            };
            return Some(format!(
                "the {shows} shows variable {var}, and the {hides} hides it"
            ));
        }
        let hides_some = self
            .projection
            .as_ref()
            .is_some_and(|shown| shown.len() < input_vars);
        let mut shown = encoding.projection.iter().flatten();
        if hides_some && let Some(var) = shown.find(|var| var.index() >= input_vars) {
            return Some(format!(
                "the encoding shows variable {var}, which the input lacks"
            ));
        }

        let weighted = self.weights.keys().merge(encoding.weights.keys());
        let counted = weighted
            .map(|lit| lit.var())
            .dedup()
            .filter(|&var| encoding.shows(var));
        for lit in counted.flat_map(|var| [var.positive(), var.negative()]) {
            let weights = [self, encoding].map(|side| side.weight(lit));
            if weights[0] != weights[1] {
                let [ours, theirs] = weights.map(|weight| {
                    weight.map_or("no weight".to_owned(), |value| {
                        format!("the weight {value}")
                    })
                });
                return Some(format!(
                    "literal {lit} has {ours} in the input, and {theirs} in the encoding"
                ));
            }
        }

        let [ours, theirs] =
            [self, encoding].map(|side| side.factor.clone().unwrap_or_else(BigRational::one));
        (ours != theirs).then(|| {
            format!("the count factor is {ours} in the input, and {theirs} in the encoding")
        })
    }

    /// Each name as one word that no other variable has, for formats that cannot quote.
    pub(crate) fn names_as_words(&self) -> BTreeMap<Var, String> {
        let intact: FxHashSet<&String> = self.names.values().collect();
        let mut taken = FxHashSet::default();
        let word_for = |(&var, name): (&Var, &String)| {
            let mut word = name.replace(|c: char| c.is_whitespace() || c.is_control(), "_");
            while (word != *name && intact.contains(&word)) || !taken.insert(word.clone()) {
                word = format!("{word}_{var}");
            }
            (var, word)
        };
        let named = self.names.iter().filter(|(_, name)| !name.is_empty());
        named.map(word_for).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stated(
        shown: Option<&[usize]>,
        weights: &[(i32, &str)],
        factor: Option<&str>,
    ) -> Annotations {
        let weight = |&(lit, spelling): &(i32, &str)| {
            let (value, spelling) = (spelling.parse().unwrap(), spelling.to_owned());
            (
                Lit::from_dimacs(lit).unwrap(),
                Weight {
                    value,
                    spelling,
                    line: 1,
                },
            )
        };
        Annotations {
            projection: shown.map(|shown| shown.iter().map(|n| Var::from_index(n - 1)).collect()),
            weights: weights.iter().map(weight).collect(),
            factor: factor.map(|factor| factor.parse().unwrap()),
            ..Annotations::default()
        }
    }

    #[test]
    fn only_differences_in_meaning_are_reported() {
        let shown = |vars| stated(Some(vars), &[], None);
        let weighted = |weights| stated(None, weights, None);
        let none = Annotations::default;
        for (input, encoding, words) in [
            (none(), shown(&[1, 2]), None),
            (shown(&[1, 2]), none(), None),
            (none(), shown(&[1, 2, 3]), None),
            (
                none(),
                stated(None, &[(3, "1"), (-3, "1")], Some("1")),
                None,
            ),
            (weighted(&[(1, "1/4")]), weighted(&[(-1, "6/8")]), None),
            (stated(Some(&[1]), &[(2, "1/4")], None), shown(&[1]), None),
            (none(), shown(&[1]), Some("the input shows variable 2")),
            (shown(&[2]), none(), Some("the encoding shows variable 1")),
            (shown(&[1]), shown(&[1, 3]), Some("variable 3, which")),
            (
                weighted(&[(1, "1")]),
                none(),
                Some("literal -1 has the weight 0"),
            ),
            (none(), weighted(&[(3, "1/2")]), Some("literal 3")),
            (
                weighted(&[(1, "2")]),
                weighted(&[(1, "2"), (-1, "-1")]),
                Some("no weight"),
            ),
            (stated(None, &[], Some("8")), none(), Some("factor is 8")),
        ] {
            match (input.counting_difference(&encoding, 2), words) {
                (Some(found), Some(words)) => assert!(found.contains(words), "{found}"),
                (found, words) => assert_eq!(found.as_deref(), words),
            }
        }
    }
}
