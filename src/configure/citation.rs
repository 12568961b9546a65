//! A statement of the source, as an explanation shows it.

use itertools::Itertools;

use super::features::Features;
use crate::cnf::{Lit, Var};
use crate::problem::{Origin, Problem, Role};

/// The most variables that are listed of a constraint without a text.
const LISTED: usize = 8;

/// A part of the model that an [`Explanation`](super::Explanation) needs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Citation {
    /// The imported file that it is in, if it is not in the model's own.
    pub file: Option<String>,
    /// Its line, counted from 1. A diagram has none, and nor has what was built in code.
    pub line: Option<usize>,
    /// What stands there. A rule in XML is given as a formula.
    pub text: String,
    /// What a line of the feature tree demands in words, or a DIMACS clause with its names.
    pub meaning: Option<String>,
}

/// The citations of some statements, in the source's order, and one to a line of the tree.
pub(super) fn cite(problem: &Problem, features: &Features, statements: &[usize]) -> Vec<Citation> {
    let citations = statements
        .iter()
        .map(|&factor| citation(problem, features, factor));
    let mut citations = citations.collect_vec();
    citations.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
    citations.dedup_by(|next, kept| {
        let is_same = (&kept.file, kept.line, &kept.text) == (&next.file, next.line, &next.text);
        if is_same && let (Some(kept), Some(next)) = (&mut kept.meaning, &next.meaning) {
            kept.extend(["; ", next]);
        }
        is_same
    });
    citations
}

fn citation(problem: &Problem, features: &Features, factor: usize) -> Citation {
    let line = match problem.origin(factor) {
        Origin::Stated(statement) => {
            return Citation {
                file: statement.file.as_deref().map(str::to_owned),
                line: Some(statement.line),
                text: statement.text.clone(),
                meaning: meaning(statement.role, features),
            };
        }
        Origin::Line(line) => Some(line),
        Origin::Unknown => None,
    };
    if let Some(constraint) = factor.checked_sub(problem.cnf.clause_count()) {
        let vars = problem.constraints[constraint].support();
        let some = vars
            .iter()
            .take(LISTED)
            .map(|&var| features.label(var))
            .join(", ");
        let more = if vars.len() > LISTED { " and more" } else { "" };
        return Citation {
            text: format!("the constraint on {some}{more}"),
            ..Citation::default()
        };
    }
    let clause = problem.cnf.clause(factor);
    let named = |lit: &Lit| {
        format!(
            "{}{}",
            if lit.is_positive() { "" } else { "!" },
            features.label(lit.var())
        )
    };
    let has_names = clause.iter().any(|lit| problem.name(lit.var()).is_some());
    Citation {
        file: None,
        line,
        text: clause
            .iter()
            .map(|lit| lit.to_dimacs())
            .chain([0])
            .join(" "),
        meaning: has_names.then(|| clause.iter().map(named).join(" | ")),
    }
}

fn meaning(role: Role, features: &Features) -> Option<String> {
    let name = |var: Var| features.label(var);
    Some(match role {
        Role::Rule => return None,
        Role::Root(root) => format!("{} is the root", name(root)),
        Role::Child { child, parent } => {
            format!("{} needs its parent {}", name(child), name(parent))
        }
        Role::Mandatory { child, parent } => {
            format!("{} needs its mandatory child {}", name(parent), name(child))
        }
        Role::Group {
            parent,
            min,
            max,
            size,
        } => {
            let parent = name(parent);
            match (min, max) {
                _ if min > max || (min, max) == (1, size) => {
                    format!("{parent} needs at least {min} of these children")
                }
                _ if min == max => {
                    format!("exactly {min} of these children with {parent}, and none without")
                }
                _ => format!("{min} to {max} of these children with {parent}, and none without"),
            }
        }
    })
}
