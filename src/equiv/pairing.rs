//! Two problems over one set of variables.
//!
//! The joint numbering is the first problem's, followed by the variables that only the second has.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Matching, Verdict};
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    First,
    Second,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(super) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    pub(super) fn word(self) -> &'static str {
        ["first", "second"][self as usize]
    }
}

pub(super) struct Pairing<'a> {
    problems: [&'a Problem; 2],
    /// The joint number of each of the second problem's variables, if they are matched by name.
    renumbered: Option<Vec<Var>>,
    var_count: usize,
}

/// Each name with its variable, or a name that comes twice. Where `other` has a name only as a
/// dump spells it, without blanks, that spelling stands for it.
fn by_name<'a>(problem: &'a Problem, other: &Problem) -> Result<FxHashMap<String, Var>, &'a str> {
    let names = &problem.annotations.names;
    if let Some(name) = names.values().duplicates().next() {
        return Err(name);
    }
    let theirs: FxHashSet<&String> = other.annotations.names.values().collect();
    let words = problem.annotations.names_as_words();
    let entry = |(var, name): (&Var, &String)| {
        let word = words
            .get(var)
            .filter(|word| !theirs.contains(name) && theirs.contains(word));
        (word.unwrap_or(name).clone(), *var)
    };
    let mut by_name: FxHashMap<String, Var> = names.iter().map(entry).collect();
    for name in theirs {
        let is_spelt_so = |&var: &Var| problem.spelling(var).is_some_and(|word| word == *name);
        if let Some(var) = spelt_number(name).filter(is_spelt_so) {
            let is_own = var.index() < problem.var_count();
            by_name.extend(is_own.then(|| (name.clone(), var)));
        }
    }
    Ok(by_name)
}

/// The variable that `x7` stands for in OPB.
fn spelt_number(name: &str) -> Option<Var> {
    let number: usize = name.strip_prefix('x')?.parse().ok()?;
    (1..=Var::MAX_INPUT)
        .contains(&number)
        .then(|| Var::from_index(number - 1))
}

/// Whether `problem` writes variables as `x7`, and `other` has a name of that form.
fn spells_names_of(problem: &Problem, other: &Problem) -> bool {
    let mut names = other.annotations.names.values();
    (problem.origins.as_ref()).is_some_and(|origins| origins.spells_numbers)
        && names.any(|name| spelt_number(name).is_some())
}

fn names_all_it_uses(problem: &Problem) -> bool {
    let supports = problem
        .constraints
        .iter()
        .flat_map(|constraint| constraint.support());
    problem
        .cnf
        .literals()
        .iter()
        .map(|lit| lit.var())
        .chain(supports)
        .all(|var| problem.spelling(var).is_some())
}

impl<'a> Pairing<'a> {
    pub(super) fn new(problems: [&'a Problem; 2], matching: Matching) -> Result<Self> {
        let var_count = problems[0].var_count().max(problems[1].var_count());
        let by_number = Self {
            problems,
            renumbered: None,
            var_count,
        };
        let names = match (
            matching,
            [0, 1].map(|side| by_name(problems[side], problems[1 - side])),
        ) {
            (Matching::Name, [Err(name), _] | [_, Err(name)]) => {
                return Err(Error::Usage(format!(
                    "two variables are called {}, so names cannot match them",
                    quoted(name)
                )));
            }
            (Matching::Name | Matching::Auto, [Ok(first), Ok(second)]) => [first, second],
            _ => return Ok(by_number),
        };
        let within = [0, 1].map(|side| {
            names[side]
                .keys()
                .all(|name| names[1 - side].contains_key(name))
        });
        let complete = problems.map(names_all_it_uses);
        let sound = match matching {
            Matching::Name => complete == [true; 2] || within == [true; 2] && !names[0].is_empty(),
            _ => (0..2).any(|side| {
                let is_named = !problems[side].annotations.names.is_empty();
                is_named && within[side] && (within[1 - side] || complete[side])
                    || complete[side] && spells_names_of(problems[1 - side], problems[side])
            }),
        };
        match (sound, matching) {
            (true, _) => Ok(Self::by_names(problems, &names)),
            (false, Matching::Name) => Err(Error::Usage(
                "some variables have no name, so names cannot match them".to_owned(),
            )),
            (false, _) => Ok(by_number),
        }
    }

    /// Unnamed variables pair up in the order of their numbers.
    fn by_names(problems: [&'a Problem; 2], names: &[FxHashMap<String, Var>; 2]) -> Self {
        let [first, second] = problems;
        let partner = |(name, &var): (&String, &Var)| (var, names[0].get(name).copied());
        let partners: FxHashMap<Var, Option<Var>> = names[1].iter().map(partner).collect();
        let named: FxHashSet<Var> = names[0].values().copied().collect();
        let mut unnamed = Var::first(first.var_count()).filter(|var| !named.contains(var));
        let mut var_count = first.var_count();
        let joint = |var| {
            let partner = partners
                .get(&var)
                .copied()
                .unwrap_or_else(|| unnamed.next());
            partner.unwrap_or_else(|| {
                var_count += 1;
                Var::from_index(var_count - 1)
            })
        };
        let renumbered = Some(Var::first(second.var_count()).map(joint).collect());
        Self {
            problems,
            renumbered,
            var_count,
        }
    }

    pub(super) fn problem(&self, side: Side) -> &'a Problem {
        self.problems[side as usize]
    }

    pub(super) fn var_count(&self) -> usize {
        self.var_count
    }

    /// The joint number of a variable of one side.
    pub(super) fn joint(&self, side: Side, var: Var) -> Var {
        self.renumbered
            .as_ref()
            .filter(|_| side == Side::Second)
            .map_or(var, |joint| joint[var.index()])
    }

    /// Those of some joint variables that one side has, in its own numbers.
    pub(super) fn own(&self, side: Side, joint: impl Iterator<Item = Var>) -> Vec<Var> {
        match self.renumbered.as_ref().filter(|_| side == Side::Second) {
            Some(renumbered) => {
                let own: FxHashMap<Var, Var> = renumbered
                    .iter()
                    .copied()
                    .zip(Var::first(renumbered.len()))
                    .collect();
                joint.filter_map(|var| own.get(&var).copied()).collect()
            }
            None => joint
                .filter(|var| var.index() < self.problem(side).var_count())
                .collect(),
        }
    }

    /// The verdict for joint values under which the problems differ.
    pub(super) fn different(&self, mut values: Vec<bool>) -> Verdict {
        values.resize(self.var_count, false);
        let [first_holds, second_holds] = Side::BOTH.map(|side| {
            let vars = Var::first(self.problem(side).var_count());
            self.problem(side).holds_under(
                &vars
                    .map(|var| values[self.joint(side, var).index()])
                    .collect_vec(),
            )
        });
        assert_ne!(
            first_holds, second_holds,
            "a method reported an assignment on which the problems agree"
        );
        Verdict::Different {
            values,
            first_holds,
        }
    }

    pub(super) fn matching(&self) -> Matching {
        if self.renumbered.is_some() {
            Matching::Name
        } else {
            Matching::Number
        }
    }

    /// The first problem's name for a variable, or else the second's.
    pub(super) fn names(&self) -> Vec<(Var, String)> {
        let named = |side| {
            self.problem(side)
                .annotations
                .names
                .iter()
                .map(move |(&var, name)| (self.joint(side, var), name.clone()))
        };
        named(Side::Second)
            .chain(named(Side::First))
            .collect::<BTreeMap<_, _>>()
            .into_iter()
            .collect()
    }

    /// The named variables that only one side has. Agreement says nothing of them to a user who
    /// compares two versions of a model, since the other side leaves them free.
    pub(super) fn one_sided(&self, side: Side, asked: Matching) -> Option<String> {
        const SHOWN: usize = 20;
        let (ours, theirs) = (self.problem(side), self.problem(side.other()));
        let shared: FxHashSet<Var> = match self.renumbered {
            Some(_) => Var::first(theirs.var_count())
                .map(|var| self.joint(side.other(), var))
                .collect(),
            None => FxHashSet::default(),
        };
        let their_names = by_name(theirs, ours).ok();
        let their_names = their_names.filter(|names| !names.is_empty() && asked == Matching::Auto);
        let is_lone = |&(&var, name): &(&Var, &String)| match self.renumbered {
            Some(_) => !shared.contains(&self.joint(side, var)),
            None => {
                var.index() >= theirs.var_count()
                    || their_names
                        .as_ref()
                        .is_some_and(|names| !names.contains_key(name))
            }
        };
        let lone = ours.annotations.names.iter().filter(is_lone).collect_vec();
        let some = lone
            .iter()
            .take(SHOWN)
            .map(|(_, name)| quoted(name))
            .join(", ");
        let more = match lone.len().saturating_sub(SHOWN) {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        (!lone.is_empty()).then(|| format!("only the {} input has {some}{more}", side.word()))
    }

    pub(super) fn warnings(&self, asked: Matching) -> Vec<String> {
        let [first, second] = self.problems;
        let clash = |(&var, name): (&Var, &String)| {
            let [name, other] = [name, second.name(var).filter(|other| other != name)?].map(quoted);
            Some(format!(
                "the names differ, so variables are matched by number: {var} is {name} and {other}"
            ))
        };
        let guessed = asked == Matching::Auto && self.renumbered.is_none();
        let misleads = |(&var, name): (&Var, &String)| {
            let is_unnamed = self
                .problems
                .iter()
                .any(|problem| problem.annotations.names.is_empty());
            spelt_number(name)
                .filter(|&spelt| is_unnamed && spelt != var)
                .map(|_| {
                    format!(
                        "variables are matched by number, and {} is variable {var}",
                        quoted(name)
                    )
                })
        };
        let names = |problem: &'a Problem| problem.annotations.names.iter().filter(|_| guessed);
        (names(first).find_map(clash))
            .or_else(|| names(first).chain(names(second)).find_map(misleads))
            .into_iter()
            .collect()
    }
}
