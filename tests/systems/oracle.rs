//! CTL and search on a list of successors. Each operator is a walk along paths, with no duality.

use std::collections::VecDeque;

use fastrand::Rng;

pub struct Graph {
    pub successors: Vec<Vec<usize>>,
    /// Each name, and whether it holds in each state.
    pub labels: Vec<(String, Vec<bool>)>,
    /// For SMV's meaning: a path counts only if it is infinite, and takes an edge of each list again and again.
    pub justice: Option<Vec<Vec<[usize; 2]>>>,
}

/// A formula's text, and whether it holds in each state.
pub type Labelled = (String, Vec<bool>);

impl Graph {
    /// The number of steps to each state from the nearest of `starts`, along states that are `open`.
    pub fn distances(&self, starts: &[usize], open: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.successors.len()];
        let mut queue: VecDeque<_> = starts.iter().map(|&start| (start, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                queue.extend(
                    self.successors[state]
                        .iter()
                        .filter(|_| open(state))
                        .map(|&next| (next, distance + 1)),
                );
            }
        }
        distances
    }

    /// The states that paths from `start` visit, each up to its first state that is not `open`.
    fn visited(&self, start: usize, open: impl Fn(usize) -> bool) -> Vec<usize> {
        let distances = self.distances(&[start], open);
        (0..distances.len())
            .filter(|&state| distances[state].is_some())
            .collect()
    }

    /// Whether a fair path from `start` can stay among the `open` states for ever.
    fn can_stay(&self, start: usize, open: impl Fn(usize) -> bool + Copy) -> bool {
        let is_on_cycle = |state: usize| {
            let onward = self.distances(&self.successors[state], open);
            let is_on_round_trip = |&[from, to]: &[usize; 2]| {
                onward[from].is_some() && open(from) && self.distances(&[to], open)[state].is_some()
            };
            let mut lists = self.justice.iter().flatten();
            open(state)
                && onward[state].is_some()
                && lists.all(|edges| edges.iter().any(is_on_round_trip))
        };
        self.visited(start, open).into_iter().any(is_on_cycle)
    }

    /// Whether a path that counts starts in each state.
    pub fn fair(&self) -> Vec<bool> {
        (0..self.successors.len())
            .map(|state| self.justice.is_none() || self.can_stay(state, |_| true))
            .collect()
    }

    fn holds(&self, operator: &str, state: usize, [a, b, fair]: [&[bool]; 3]) -> bool {
        let only_fair = |states: Vec<usize>| states.into_iter().filter(|&other| fair[other]);
        let mut successors = only_fair(self.successors[state].clone());
        let visited = |open: &dyn Fn(usize) -> bool| only_fair(self.visited(state, open));
        match operator {
            "NOT" => !a[state],
            "AND" => a[state] && b[state],
            "OR" => a[state] || b[state],
            "XOR" => a[state] != b[state],
            "IMPLY" => !a[state] || b[state],
            "IFF" => a[state] == b[state],
            "EX" => successors.any(|next| a[next]),
            "AX" => successors.all(|next| a[next]),
            "EF" => visited(&|_| true).any(|other| a[other]),
            "AG" => visited(&|_| true).all(|other| a[other]),
            "EG" => self.can_stay(state, |other| a[other]),
            "AF" => !self.can_stay(state, |other| !a[other]),
            "EU" => visited(&|other| a[other]).any(|other| b[other]),
            _ => {
                let waits = |other: usize| !b[other];
                visited(&waits).all(|other| a[other] || b[other]) && !self.can_stay(state, waits)
            }
        }
    }

    /// A random bounded operator on two labels. It is judged on each fair path of the length that it sees.
    pub fn bounded_formula(&self, rng: &mut Rng) -> Labelled {
        let [(a_text, a), (b_text, b)] = [(); 2].map(|()| self.formula(rng, 0));
        let (from, kind, for_all) = (rng.usize(..3), rng.usize(..3), rng.bool());
        let (to, fair) = (rng.usize(from..3), self.fair());
        let satisfies = |path: &Vec<usize>| match kind {
            0 => (from..=to).any(|step| a[path[step]]),
            1 => (from..=to).all(|step| a[path[step]]),
            _ => (from..=to).any(|step| b[path[step]] && path[..step].iter().all(|&s| a[s])),
        };
        let holds = |state: usize| {
            let mut paths = vec![vec![state]];
            for step in 0..to {
                let longer = |path: &Vec<usize>| -> Vec<Vec<usize>> {
                    let successors = self.successors[path[step]].iter();
                    successors
                        .map(|&next| [path, &[next][..]].concat())
                        .collect()
                };
                paths = paths.iter().flat_map(longer).collect();
            }
            paths.retain(|path| fair[path[to]]);
            if for_all {
                paths.iter().all(satisfies)
            } else {
                paths.iter().any(satisfies)
            }
        };
        let paths = if for_all { "A" } else { "E" };
        let text = match kind {
            0 => format!("{paths}BF {from}..{to} {a_text}"),
            1 => format!("{paths}BG {from}..{to} {a_text}"),
            _ => format!("{paths} [{a_text} BU {from}..{to} {b_text}]"),
        };
        (text, (0..fair.len()).map(holds).collect())
    }

    /// A random formula in a random spelling.
    pub fn formula(&self, rng: &mut Rng, depth: usize) -> Labelled {
        if depth == 0 {
            return self.labels[rng.usize(..self.labels.len())].clone();
        }
        let (operator, pattern) = OPERATORS[rng.usize(..OPERATORS.len())];
        let second_depth = rng.usize(..depth);
        let ((a_text, a), (b_text, b)) = (
            self.formula(rng, depth - 1),
            self.formula(rng, second_depth),
        );
        let fair = self.fair();
        let operands = if pattern.contains("$2") {
            format!("{a_text}, {b_text}")
        } else {
            a_text.clone()
        };
        let text = match rng.usize(..3) {
            0 => format!("{operator}({operands})"),
            1 => format!("{}({operands})", operator.to_lowercase()),
            _ => pattern.replace("$1", &a_text).replace("$2", &b_text),
        };
        (
            text,
            (0..self.successors.len())
                .map(|state| self.holds(operator, state, [&a, &b, &fair]))
                .collect(),
        )
    }

    /// Checks that `path` is a shortest one from `starts` into `goal`, or that there is none.
    pub fn assert_shortest(&self, path: Option<Vec<usize>>, starts: &[usize], goal: &[bool]) {
        let distances = self.distances(starts, |_| true);
        let shortest = (0..goal.len())
            .filter(|&state| goal[state])
            .filter_map(|state| distances[state])
            .min();
        assert_eq!(path.as_ref().map(|path| path.len() - 1), shortest);
        if let Some(path) = path {
            assert!(starts.contains(&path[0]) && goal[path[path.len() - 1]]);
            assert!(
                path.windows(2)
                    .all(|step| self.successors[step[0]].contains(&step[1]))
            );
        }
    }
}

#[rustfmt::skip]
const OPERATORS: [(&str, &str); 14] = [
    ("NOT", "!$1"), ("AND", "($1 & $2)"), ("OR", "($1 | $2)"), ("XOR", "($1 xor $2)"), ("IMPLY", "($1 -> $2)"),
    ("IFF", "($1 <-> $2)"), ("EX", "EX $1"), ("AX", "AX $1"), ("EF", "EF $1"), ("AF", "AF $1"), ("EG", "EG $1"),
    ("AG", "AG $1"), ("EU", "E [$1 U $2]"), ("AU", "A[$1 U $2]"),
];

pub fn members(set: &[bool]) -> Vec<usize> {
    (0..set.len()).filter(|&state| set[state]).collect()
}
