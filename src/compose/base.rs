//! The formula that an encoding is added to: which of its variables the input means, and whether a
//! file still has all of it.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::bad;
use crate::cnf::{Lit, Var};
use crate::error::{Result, quoted};
use crate::problem::Problem;

/// The literal that each variable of `input` stands for: by name where both problems have names,
/// and else by number. A name that `base` lacks gets a variable above `in_use` and all others.
pub(super) fn matching(
    input: &Problem,
    base: &Problem,
    in_use: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<Lit>> {
    let named = base
        .annotations
        .names
        .iter()
        .map(|(&var, name)| (name.as_str(), var));
    let by_name = named.into_group_map();
    if by_name.is_empty() && !input.annotations.names.is_empty() {
        warnings.push("the base has no names, so variables match by number".to_owned());
    }
    let name_of = |var| input.name(var).filter(|_| !by_name.is_empty());
    let vars = Var::first(input.var_count());
    let last_numbered = vars.clone().rfind(|&var| name_of(var).is_none());
    let mut count = last_numbered.map_or(0, |var| var.index() + 1).max(in_use);
    let (mut lits, mut unknown) = (Vec::new(), Vec::new());
    for var in vars {
        let target = match name_of(var).map(|name| (name, by_name.get(name).map(Vec::as_slice))) {
            None => var,
            Some((_, Some(&[target]))) => target,
            Some((name, Some(_))) => {
                return Err(bad(
                    "into",
                    format_args!("several variables have the name {}", quoted(name)),
                ));
            }
            Some((name, None)) => {
                unknown.push(name);
                count += 1;
                Var::from_index(count - 1)
            }
        };
        lits.push(target.positive());
    }
    if let Some(lit) = lits.iter().duplicates().next() {
        let fault =
            format_args!("two variables of the input match variable {lit}; bind them one by one");
        return Err(bad("into", fault));
    }
    if !unknown.is_empty() {
        let (count, some) = (unknown.len(), unknown.iter().take(5).map(quoted).join(", "));
        warnings.push(format!(
            "names that the base lacks become new variables ({count}): {some}"
        ));
    }
    Ok(lits)
}

/// The names of `base`, and `others` for the variables that it lacks.
pub(super) fn names(base: &Problem, others: &BTreeMap<Var, String>) -> BTreeMap<Var, String> {
    let mut names = others.clone().split_off(&Var::from_index(base.var_count()));
    let taken: FxHashSet<&String> = base.annotations.names.values().collect();
    names.retain(|_, name| !taken.contains(name));
    names.extend(base.annotations.names.clone());
    names
}

/// The first way in which `file`, with `inputs` variables that are not added, departs from `base`.
pub(super) fn difference(base: &Problem, file: &Problem, inputs: usize) -> Option<String> {
    let (ours, theirs) = (&base.cnf, &file.cnf);
    if theirs.clause_count() < ours.clause_count() {
        let (has, needs) = (theirs.clause_count(), ours.clause_count());
        return Some(format!("there are {has} clauses, and the base has {needs}"));
    }
    if let Some(at) = ours
        .clauses()
        .zip(theirs.clauses())
        .position(|(a, b)| a != b)
    {
        return Some(format!("clause {} is not the base's", at + 1));
    }
    let mut named = base.annotations.names.keys();
    if let Some(var) = named.find(|&&var| file.name(var) != base.name(var)) {
        return Some(format!("variable {var} does not have the base's name"));
    }
    let difference = base
        .annotations
        .counting_difference(&file.annotations, inputs)?;
    Some(format!("with the base as the input: {difference}"))
}
