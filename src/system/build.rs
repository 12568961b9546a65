//! A model as BDDs: its states, its initial states and its transition relation.

use std::fmt;

use rustc_hash::FxHashSet;

use super::evaluate::Value;
use super::explicit::set_of;
use super::listed::Listed;
use super::model::{Body, Model, Phase, Rule};
use super::order::{FIRST_REORDERING, starting_order};
use super::relation::Relation;
use super::symbols::Meaning;
use crate::bdd::{Bdd, Store};
use crate::cnf::Var;
use crate::compile::{Options, Order};
use crate::error::Result;
use crate::problem::expr::{Op, connect};

const DEFAULT_MAX_NODES: usize = 1 << 26;

/// A [`Model`] as BDDs, with each variable beside its copy for the next state.
///
/// # Panics
/// Methods panic when given a [`StateSet`](super::StateSet) of another system.
pub struct System {
    pub(super) model: Model,
    pub(super) options: Options,
    pub(super) store: Store,
    /// The valuations that are states.
    pub(super) states: Bdd,
    pub(super) initial: Bdd,
    /// It may also relate valuations that are not states.
    pub(super) relation: Relation,
    /// The edges of a large Kripke structure. They are used in place of `relation`, which is then unbuilt.
    pub(super) listed: Option<Listed>,
    /// The reachable states, once they are known.
    pub(super) reachable: Option<Bdd>,
    /// The values of the symbols that were needed so far.
    pub(super) values: Vec<Option<Value>>,
    /// The number of nodes at which to improve the order, if that is allowed.
    pub(super) reorder_at: Option<usize>,
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "System({} variables)", self.bit_count())
    }
}

impl System {
    /// Builds the BDDs of a model. In a given order, variable i is the model's i-th variable.
    /// The budget counts nodes only, since a search takes as many steps as its system is deep.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let order = starting_order(model, options.order.as_ref());
        let mut store = Store::within(
            order
                .into_iter()
                .flat_map(|bit| [Var::current(bit), Var::next(bit)]),
            options
                .budget()
                .with_nodes(options.max_nodes.unwrap_or(DEFAULT_MAX_NODES)),
        );
        let may_reorder = matches!(options.order, None | Some(Order::Auto)) && !model.is_explicit();
        let mut system = Self {
            model: model.clone(),
            options: options.clone(),
            states: store.constant(true),
            initial: store.constant(true),
            store,
            relation: Relation::default(),
            listed: None,
            reachable: None,
            values: vec![None; model.symbols.list.len()],
            reorder_at: may_reorder.then_some(FIRST_REORDERING),
        };
        let steps = match &*model.body {
            Body::Explicit(kripke) => {
                system.states = kripke.states(&mut system.store)?;
                system.initial = set_of(&mut system.store, kripke.bit_count(), [0])?;
                system.listed = Listed::of(kripke);
                if system.listed.is_some() {
                    return Ok(system);
                }
                vec![kripke.relation(&mut system.store)?]
            }
            Body::Symbolic(rules) => {
                let mut parts = system.parts(rules, Phase::Always)?;
                parts.push(system.states.clone());
                system.states = connect(&mut system.store, &Op::<()>::And, parts)?;
                let mut parts = system.parts(rules, Phase::Initial)?;
                parts.push(system.states.clone());
                system.initial = connect(&mut system.store, &Op::<()>::And, parts)?;
                system.parts(rules, Phase::Step)?
            }
        };
        system.values.fill(None);
        system.relation = Relation::new(&mut system.store, steps, model.variables().len())?;
        Ok(system)
    }

    /// The most nodes that it has held at once, garbage included.
    pub fn peak_nodes(&self) -> usize {
        self.store.peak_nodes()
    }

    pub(super) fn bit_count(&self) -> usize {
        self.model.variables().len()
    }

    /// One BDD for each assignment of a phase, and for each conjunct of its constraints.
    fn parts(&mut self, rules: &[Rule], phase: Phase) -> Result<Vec<Bdd>> {
        let Model {
            script, symbols, ..
        } = self.model.clone();
        let everywhere = self.store.constant(true);
        let (mut parts, mut opened) = (Vec::new(), FxHashSet::default());
        for rule in rules.iter().filter(|rule| rule.phase == phase) {
            if let Some(Meaning::Bit(bit)) = rule.target.map(|target| symbols.list[target].meaning)
            {
                let var = if phase == Phase::Step {
                    Var::next(bit)
                } else {
                    Var::current(bit)
                };
                parts.push(
                    self.evaluate(&script, rule.term, &everywhere)?
                        .taken_by(&mut self.store, var)?,
                );
                continue;
            }
            let mut pending = script.tree.required(rule.term, true);
            while let Some((term, value)) = pending.pop() {
                if let Op::Symbol(number) = script.tree.term(term).op
                    && let Some(definition) = symbols.definition(number)
                {
                    if opened.insert((number, value)) {
                        pending.extend(script.tree.required(definition, value));
                    }
                } else {
                    parts.push(
                        self.evaluate(&script, term, &everywhere)?
                            .can_be(&mut self.store, value)?,
                    );
                }
            }
        }
        Ok(parts)
    }
}
