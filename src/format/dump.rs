//! What the formats of BDD dumps share: the order, and the choice of a root.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::ReadOptions;
use crate::bdd::{Diagram, Level};
use crate::cnf::Var;
use crate::error::{Cause, Error, Result, quoted};
use crate::problem::{Decision, Edge, Graph, Problem};

/// The nodes of a dump, children first.
#[derive(Default)]
pub(super) struct Nodes {
    decisions: Vec<Decision>,
    levels: Vec<Level>,
}

impl Nodes {
    pub(super) fn level(&self, edge: Edge) -> Level {
        edge.decision()
            .map_or(Level::SINK, |index| self.levels[index])
    }

    /// Adds a node. The dump must give each variable one level, and each level one variable.
    pub(super) fn add(
        &mut self,
        var: Var,
        level: Level,
        low: Edge,
        high: Edge,
    ) -> Result<Edge, String> {
        if level >= self.level(low).min(self.level(high)) {
            return Err(
                "the diagram is not ordered: a node's variable does not come before its child's"
                    .to_owned(),
            );
        }
        self.decisions.push(Decision { var, low, high });
        self.levels.push(level);
        Ok(Edge::to_decision(self.decisions.len() - 1))
    }

    /// Whether some node other than the last has no parent.
    pub(super) fn has_orphans(&self) -> bool {
        let children = self
            .decisions
            .iter()
            .flat_map(|decision| [decision.low, decision.high]);
        children.filter_map(Edge::decision).unique().count() + 1 < self.decisions.len()
    }

    /// The function at `root`, over the variables that the dump declares or `options` asks for.
    pub(super) fn into_problem(
        self,
        root: Edge,
        declared_vars: usize,
        mut names: BTreeMap<Var, String>,
        options: &ReadOptions,
    ) -> Result<Problem> {
        let tested = self
            .levels
            .iter()
            .zip(&self.decisions)
            .map(|(&level, decision)| (level, decision.var));
        let order: Vec<Var> = tested
            .sorted_unstable()
            .dedup()
            .map(|(_, var)| var)
            .collect();
        let needed = order.iter().map(|var| var.index() + 1).max().unwrap_or(0);
        let var_count = options
            .var_count
            .map_or(declared_vars, |asked| asked.clamp(needed, Var::MAX_INPUT));
        names.split_off(&Var::from_index(var_count));
        let graph = Graph {
            order: order.clone(),
            decisions: self.decisions,
            root,
        };
        let mut problem = Problem {
            own_order: Some(order),
            ..Problem::of_constraint(var_count, graph)
        };
        problem.annotations.names = names;
        Ok(problem)
    }
}

/// Checks a dump's number of variables against the limit.
pub(super) fn var_count(declared: u64) -> Result<usize, String> {
    let within = usize::try_from(declared)
        .ok()
        .filter(|&count| count <= Var::MAX_INPUT);
    within.ok_or_else(|| {
        format!(
            "the dump declares {declared} variables, and the limit is {}",
            Var::MAX_INPUT
        )
    })
}

/// The position of the root that `options` asks for, among `count`. `names` may be empty.
pub(super) fn choose_root(count: usize, names: &[String], options: &ReadOptions) -> Result<usize> {
    const LISTED: usize = 100;
    let describe = |at: usize| {
        names
            .get(at)
            .map_or(at.to_string(), |name| format!("{at} ({})", quoted(name)))
    };
    let list = (0..count.min(LISTED))
        .map(describe)
        .chain((count > LISTED).then(|| "...".to_owned()))
        .join(", ");
    match (&options.root, count) {
        (_, 0) => Err(Error::input("the dump has no root")),
        (None, 1) => Ok(0),
        (None, _) => {
            Err(Error::input(format!("the dump has {count} roots: {list}")).because(Cause::NoRoot))
        }
        (Some(asked), _) => {
            let by_position = asked.parse().ok().filter(|&at| at < count);
            let by_name = || {
                names
                    .iter()
                    .positions(|name| name == asked)
                    .exactly_one()
                    .ok()
            };
            let missing = || {
                Error::input(format!(
                    "{} picks no single root; there are: {list}",
                    quoted(asked)
                ))
                .because(Cause::NoRoot)
            };
            by_position.or_else(by_name).ok_or_else(missing)
        }
    }
}

/// The level of every variable of a dump to be written. Variables that the diagram does not test
/// keep their index as their level, so that a list of names by level still tells their indices.
pub(super) fn levels_by_index(diagram: &Diagram, problem: &Problem) -> Vec<usize> {
    let tested: Vec<usize> = diagram
        .order()
        .iter()
        .map(|var| var.index())
        .sorted_unstable()
        .collect();
    let mut levels: Vec<usize> = (0..problem
        .var_count()
        .max(tested.last().map_or(0, |last| last + 1)))
        .collect();
    for (var, level) in diagram.order().iter().zip(tested) {
        levels[var.index()] = level;
    }
    levels
}
