//! The names in a DDDMP header. Writers get some lists wrong, so each is believed only as far as
//! the rest of the header bears it out. A name that cannot be placed is left out, never guessed.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::header::Header;
use crate::cnf::Var;
use crate::format::text::decode;

pub(super) fn of_roots(header: &Header) -> Vec<String> {
    let names = header.values("rootnames");
    names
        .iter()
        .filter(|_| names.len() == header.roots.len())
        .map(|name| decode(name).into_owned())
        .collect()
}

pub(super) fn of_variables(header: &Header, warnings: &mut Vec<String>) -> BTreeMap<Var, String> {
    let (support, var_count) = (&header.support, header.var_count);
    let mut list = |keyword: &str, len: usize| {
        let names = header.values(keyword);
        if !names.is_empty() && names.len() != len {
            let found = names.len();
            warnings.push(format!(
                "`.{keyword}` has {found} names for {len} variables, and is ignored. Has a name a blank?"
            ));
        }
        (names.len() == len && len > 0).then_some(names)
    };
    let (of_support, by_index) = match header.values("ver")[0].last_chunk() {
        Some(b"3.0") => (
            list("suppvarnames", support.len()),
            list("varnames", var_count),
        ),
        _ => (
            list("suppvarnames", support.len()).or_else(|| list("varnames", support.len())),
            None,
        ),
    };
    let by_level = list("orderedvarnames", var_count);

    let mut names: BTreeMap<Var, &[u8]> = match (of_support, by_level) {
        (Some(names), _) => support
            .iter()
            .map(|&(var, _)| var)
            .zip(names.iter().copied())
            .collect(),
        (None, Some(names)) => support
            .iter()
            .map(|&(var, level)| (var, names[level]))
            .collect(),
        (None, None) => BTreeMap::new(),
    };
    let agrees = |list: &[&[u8]], place: fn(Var, usize) -> usize| {
        support.iter().all(|&(var, level)| {
            names
                .get(&var)
                .is_none_or(|&name| name == list[place(var, level)])
        })
    };
    if let Some(all) = by_index.filter(|all| agrees(all, |var, _| var.index())) {
        names = Var::first(var_count).zip(all.iter().copied()).collect();
    } else if let Some(all) = by_level.filter(|all| agrees(all, |_, level| level)) {
        let taken: FxHashSet<usize> = support.iter().map(|&(_, level)| level).collect();
        let free_levels = (0..var_count).filter(|level| !taken.contains(level));
        let free_vars: Vec<Var> = Var::first(var_count)
            .filter(|var| !names.contains_key(var))
            .collect();
        // Outside the support, a level tells the index only if nothing there seems to have moved.
        if free_vars.len() == 1
            || free_vars
                .iter()
                .map(|var| var.index())
                .eq(free_levels.clone())
        {
            names.extend(
                free_vars
                    .into_iter()
                    .zip(free_levels.map(|level| all[level])),
            );
        }
    }
    let is_made_up = |name: &[u8]| {
        name.strip_prefix(b"DUMMY")
            .is_some_and(|rest| rest.iter().all(u8::is_ascii_digit))
    };
    names
        .into_iter()
        .filter(|(_, name)| !is_made_up(name))
        .map(|(var, name)| (var, decode(name).into_owned()))
        .collect()
}
