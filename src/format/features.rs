//! A feature model as a problem, whichever format it comes in.
//!
//! Invariant: the problem has one variable per feature and no other, so its models are the valid
//! configurations. The first feature is the root.

use rustc_hash::FxHashMap;

use super::input::MAX_HELD_BYTES;
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::expr::{Conjunction, Op, TermId};
use crate::problem::{Group, Problem, Role, Statement};

#[derive(Default)]
pub(super) struct FeatureModel {
    vars: FxHashMap<String, Var>,
    /// What declares each feature.
    declarations: Vec<Statement>,
    groups: Vec<Group>,
    pub(super) conjunction: Conjunction,
    /// The size of the names, and of the files that were imported.
    pub(super) bytes: usize,
}

impl FeatureModel {
    pub(super) fn next_var(&self) -> Var {
        Var::from_index(self.vars.len())
    }

    pub(super) fn var(&self, name: &str) -> Option<Var> {
        self.vars.get(name).copied()
    }

    pub(super) fn declare(&mut self, name: String, declaration: Statement) -> Result<Var> {
        self.bytes += name.len();
        let fault = if let Some(first) = self.var(&name) {
            let (name, line) = (quoted(&name), self.declarations[first.index()].line);
            format!("the feature {name} is declared twice, first on line {line}")
        } else if self.vars.len() == Var::MAX_INPUT {
            format!("there are more than {} features, the limit", Var::MAX_INPUT)
        } else if self.bytes > MAX_HELD_BYTES {
            "the model and its imports are larger than 1 GiB, the limit".to_owned()
        } else {
            let var = self.next_var();
            self.vars.insert(name, var);
            self.declarations.push(declaration);
            return Ok(var);
        };
        Err(Error::at_line(declaration.line, fault))
    }

    /// What is added from here on follows from where `feature` stands.
    fn cite(&mut self, feature: Var, role: Role) {
        let declaration = self.declarations[feature.index()].clone();
        self.conjunction.cite(Statement {
            role,
            ..declaration
        });
    }

    /// Adds a group that `heading` opens, or else its parent's declaration.
    pub(super) fn add_group(&mut self, mut group: Group, heading: Option<Statement>) {
        let (parent, all) = (group.parent, group.children.len());
        group.max = group.max.min(all);
        let Group { min, max, .. } = group;
        for &child in &group.children {
            self.cite(child, Role::Child { child, parent });
            self.conjunction
                .clause([child.negative(), parent.positive()]);
        }
        let role = Role::Group {
            parent,
            min,
            max,
            size: all,
        };
        match heading {
            Some(heading) => self.conjunction.cite(Statement { role, ..heading }),
            None => self.cite(parent, role),
        }
        let (conjunction, children) = (&mut self.conjunction, group.children.iter().copied());
        if min > max {
            conjunction.clause([parent.negative()]);
        } else if min == all {
            for child in children {
                self.cite(child, Role::Mandatory { child, parent });
                self.conjunction
                    .clause([parent.negative(), child.positive()]);
            }
        } else if (min, max) == (1, all) {
            conjunction.clause(children.map(Var::positive).chain([parent.negative()]));
        } else if (min, max) != (0, all) {
            // With the case of no parent, the constraint says all that holds among these variables.
            let condition = conjunction.variable(parent);
            let [with, without] = [(min, max), (0, 0)].map(|(min, max)| {
                let operands = children.clone().map(|child| conjunction.variable(child));
                let operands: Vec<TermId> = operands.collect();
                conjunction.apply(Op::Count { min, max }, &operands)
            });
            let term = conjunction.apply(Op::Ite, &[condition, with, without]);
            conjunction.require(term);
        }
        self.groups.push(group);
    }

    /// The model must have a root.
    pub(super) fn into_problem(mut self, warnings: Vec<String>) -> Problem {
        let root = Var::from_index(0);
        self.cite(root, Role::Root(root));
        self.conjunction.clause([root.positive()]);
        let mut problem = self.conjunction.into_problem(self.vars.len());
        let names = self.vars.into_iter().map(|(name, var)| (var, name));
        (problem.annotations.names, problem.warnings) = (names.collect(), warnings);
        problem.origins_mut().tree = self.groups;
        problem
    }
}
