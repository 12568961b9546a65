//! A model as BDDs: its states, its initial states and its transition relation.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::explicit::set_of;
use super::listed::Listed;
use super::model::{Body, Model};
use super::order::starting_order;
use super::relation::Relation;
use super::reorder::FIRST_REORDERING;
use super::smv::flatten::Rule;
use super::smv::parse::Phase;
use crate::bdd::{Bdd, Store};
use crate::cnf::Var;
use crate::compile::{Options, Order};
use crate::error::{Limit, Result};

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
    pub(super) relation: Arc<Relation>,
    /// The edges of a large Kripke structure. They are used in place of `relation`, which is then unbuilt.
    pub(super) listed: Option<Listed>,
    /// The reachable states, once they are known.
    pub(super) reachable: Option<Bdd>,
    /// The relation, simplified by being right only from the reachable states, once that was needed.
    pub(super) from_reachable: Option<Arc<Relation>>,
    /// Whether the work at hand asks about reachable states alone.
    pub(super) is_confined: bool,
    /// The `FAIRNESS` constraints, over the state and the inputs.
    pub(super) justice: Vec<Bdd>,
    /// The set whose states without a successor were asked for last, and those.
    pub(super) stuck: Option<(Bdd, Bdd)>,
    /// The set whose fair states were asked for last, and those.
    pub(super) fair: Option<(Bdd, Bdd)>,
    /// For each bit of a variable with codes to spare, now or next, that its code is one in use.
    pub(super) typing: FxHashMap<Var, Bdd>,
    /// The number of nodes at which to improve the order, if that is allowed.
    pub(super) reorder_at: Option<usize>,
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "System({} variables)", self.bit_count())
    }
}

impl System {
    /// Builds the BDDs of a model. In a given order, variable i is the i-th of [`Model::variables`].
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
            relation: Arc::default(),
            listed: None,
            reachable: None,
            justice: Vec::new(),
            stuck: None,
            from_reachable: None,
            is_confined: false,
            fair: None,
            typing: FxHashMap::default(),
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
            Body::Symbolic(rules) => system.obey(rules)?,
        };
        system.relation = Relation::new(&mut system, steps)?.into();
        Ok(system)
    }

    /// The most nodes that it has held at once, garbage included.
    pub fn peak_nodes(&self) -> usize {
        self.store.peak_nodes()
    }

    pub(super) fn bit_count(&self) -> usize {
        self.model.variables().len()
    }

    pub(super) fn inputs(&self) -> Vec<Var> {
        let bits = self.bit_count()..self.model.width();
        bits.map(Var::current).collect()
    }

    /// Sets the states, the initial states and the fairness constraints, and returns the parts of the relation.
    fn obey(&mut self, rules: &[Rule]) -> Result<Vec<Bdd>> {
        let flat = Arc::clone(&self.model.flat);
        let [mut always, mut steps] = self.codes_in_use()?;
        let mut initial = Vec::new();
        let roots = rules.iter().map(|rule| rule.term).collect_vec();
        for (rule, parts) in rules.iter().zip(self.conjuncts(&flat, &roots)?) {
            match rule.phase {
                Phase::Always => always.extend(parts),
                Phase::Initial => initial.extend(parts),
                Phase::Step => steps.extend(parts),
                Phase::Often => {
                    let constraint = self.conjunction(parts)?;
                    self.justice.push(constraint);
                }
            }
        }
        self.states = self.conjunction(always)?;
        initial.push(self.states.clone());
        self.initial = self.conjunction(initial)?;
        Ok(steps)
    }

    /// The states of a Kripke structure where one of its symbols holds.
    pub(super) fn labelled(&mut self, label: usize) -> Result<Bdd, Limit> {
        let Body::Explicit(kripke) = &*self.model.body else {
            unreachable!("only a Kripke structure has labels")
        };
        let states = kripke.labels[label].iter().copied();
        set_of(&mut self.store, kripke.bit_count(), states)
    }
}
