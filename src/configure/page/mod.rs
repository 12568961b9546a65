//! One HTML file that configures a model offline, by unit propagation on its encoding.
//!
//! Invariant: the model reaches the page only as JSON without a `<`, and the page's script sets it
//! only as text. So no name can become markup.

use std::sync::Arc;

use itertools::Itertools;
use serde_json::json;

use super::features::Features;
use super::{Configurator, Outcome};
use crate::cnf::{Propagator, Var};
use crate::error::{Limit, Result};
use crate::problem::Problem;
use crate::{compile, encode};

/// The page for a model, under this title.
///
/// It holds no solver, so it needs the whole guarantee. Without that, the result is
/// [`Error::Budget`](crate::Error::Budget).
pub fn page(problem: &Problem, title: &str, options: &compile::Options) -> Result<Outcome<String>> {
    let encoding = encode::Options {
        compile: options.clone(),
        ..encode::Options::default()
    };
    let encoded = encode::encode(problem, &encoding)?;
    if Propagator::new(encoded.cnf()).is_refuted()
        && let Outcome::Impossible(clash) = Configurator::new(problem, options)?
    {
        return Ok(Outcome::Impossible(clash));
    }
    if !encoded.is_whole() {
        return Err(Limit::Steps.into());
    }
    let features = Features::new(Arc::new(problem.clone()));
    let tree = problem.origins.iter().flat_map(|origins| &origins.tree);
    let groups = tree.map(|group| {
        let children = group.children.iter().map(|child| child.index()).collect_vec();
        json!({"parent": group.parent.index(), "children": children, "min": group.min, "max": group.max})
    });
    let clauses = encoded.cnf().clauses();
    let model = json!({
        "title": title,
        "names": Var::first(problem.var_count()).map(|var| features.label(var)).collect_vec(),
        "groups": groups.collect_vec(),
        "variables": encoded.cnf().var_count(),
        "clauses": clauses.flat_map(|clause| clause.iter().map(|lit| lit.to_dimacs()).chain([0])).collect_vec(),
    });
    // The modules become one script, in which they need not import each other.
    let modules = [
        include_str!("propagator.js"),
        include_str!("session.js"),
        include_str!("outline.js"),
        include_str!("view.js"),
    ];
    let mut script = modules
        .iter()
        .flat_map(|module| module.lines())
        .filter(|line| !line.starts_with("import "));
    let html = include_str!("page.html")
        .replacen("/* style */", include_str!("page.css"), 1)
        .replacen("/* script */", &script.join("\n"), 1)
        .replacen("/* model */", &model.to_string().replace('<', "\\u003c"), 1);
    Ok(Outcome::Possible(html))
}
