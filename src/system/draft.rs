//! An SMV model as it was parsed, and the checks that make it a [`Model`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::dependency_order;
use super::language::{Language, Property, Special};
use super::model::{Body, Model, Phase, Rule, Script};
use super::symbols::{Meaning, Symbols};
use super::types::undeclared;
use crate::error::{Error, Result, quoted};
use crate::problem::expr::{Op, Parser, TermId};

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) bits: Vec<String>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) properties: Vec<Property>,
}

/// The right-hand side for each assigned symbol and phase.
type Assignments = FxHashMap<(usize, Phase), TermId>;

impl Draft {
    pub(crate) fn finish(self, file: &str, text: &str, parser: Parser<Language>) -> Result<Model> {
        let script = Script {
            file: file.to_owned(),
            text: text.to_owned(),
            tree: parser.tree,
        };
        let mut symbols = parser.dialect.symbols;
        let assignments = self.assignments(&script, &symbols)?;
        for number in within_a_state(&script, &symbols, &assignments)? {
            if let Some(term) = symbols.definition(number) {
                symbols.list[number].kind = script.type_of(term, &symbols)?;
            }
        }
        for rule in &self.rules {
            script.require(
                script.type_of(rule.term, &symbols)?,
                rule.target.is_some(),
                rule.phase == Phase::Step,
            )?;
        }
        across_a_step(&script, &symbols, &assignments)?;
        let mut model = Model::new(self.bits, symbols, script, Body::Symbolic(self.rules));
        let checked = |property| model.checked(Arc::clone(&model.script), property, &model.symbols);
        model.properties = self
            .properties
            .into_iter()
            .map(checked)
            .collect::<Result<_>>()?;
        Ok(model)
    }

    fn assignments(&self, script: &Script, symbols: &Symbols) -> Result<Assignments> {
        let mut assignments = Assignments::default();
        for rule in &self.rules {
            let Some(target) = rule.target else { continue };
            let symbol = &symbols.list[target];
            let clashes = |&other: &Phase| {
                other == rule.phase || other == Phase::Always || rule.phase == Phase::Always
            };
            let mut rivals = [Phase::Initial, Phase::Always, Phase::Step]
                .into_iter()
                .filter(clashes);
            let fault = match symbol.meaning {
                Meaning::Undeclared => undeclared(&symbol.name, symbols),
                Meaning::Definition(_) => format!(
                    "{} is a DEFINE; only a VAR can be assigned",
                    quoted(&symbol.name)
                ),
                _ if rivals.any(|phase| assignments.contains_key(&(target, phase))) => {
                    format!(
                        "{} is assigned twice; join the two with `case`",
                        quoted(&symbol.name)
                    )
                }
                _ => {
                    assignments.insert((target, rule.phase), rule.term);
                    continue;
                }
            };
            return Err(script.error(rule.at, fault));
        }
        Ok(assignments)
    }
}

/// The symbols, each after those that its value in a single state depends on.
fn within_a_state(
    script: &Script,
    symbols: &Symbols,
    assignments: &Assignments,
) -> Result<Vec<usize>> {
    let needs = |number| {
        let assigned = |phase| assignments.get(&(number, phase)).copied();
        let term = symbols
            .definition(number)
            .or(assigned(Phase::Always))
            .or(assigned(Phase::Initial));
        term.into_iter()
            .flat_map(|term| script.tree.symbols(term))
            .collect()
    };
    dependency_order(0..symbols.list.len(), needs)
        .map_err(|number| circular(script, symbols, number))
}

/// Checks that no symbol's next value depends on itself. A node is a symbol, now or in the next state.
fn across_a_step(script: &Script, symbols: &Symbols, assignments: &Assignments) -> Result<()> {
    let needs = |(number, is_next): (usize, bool)| {
        let assigned = |phase| {
            assignments
                .get(&(number, phase))
                .copied()
                .filter(|_| is_next)
        };
        let same_state = symbols
            .definition(number)
            .or(assigned(Phase::Always))
            .map(|term| (term, is_next));
        let mut pending =
            Vec::from_iter(same_state.or(assigned(Phase::Step).map(|term| (term, false))));
        let mut needed = Vec::new();
        while let Some((term, is_next)) = pending.pop() {
            let op = &script.tree.term(term).op;
            if let &Op::Symbol(number) = op {
                needed.push((number, is_next));
            }
            let is_next = is_next || *op == Op::Other(Special::Next);
            pending.extend(
                script
                    .tree
                    .operands(term)
                    .iter()
                    .map(|&operand| (operand, is_next)),
            );
        }
        needed
    };
    let variables = (0..symbols.list.len()).filter(|&number| symbols.definition(number).is_none());
    let order = dependency_order(variables.map(|number| (number, true)), needs);
    order
        .map(drop)
        .map_err(|(number, _)| circular(script, symbols, number))
}

fn circular(script: &Script, symbols: &Symbols, number: usize) -> Error {
    let symbol = &symbols.list[number];
    script.error(
        symbol.at,
        format!(
            "{} is defined or assigned in a circle, in terms of itself",
            quoted(&symbol.name)
        ),
    )
}
