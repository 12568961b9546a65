//! If-then-else graphs (Bryant, "Notes on Validated Model Counting", 2022).
//!
//! A graph is *variable-partitioned* when no node's condition shares a variable with its
//! branches. Condition and branch are then independent, so one pass gives the probability that
//! the function holds, and from it counts and fingerprints. Free and ordered BDDs are special
//! cases, and so are SDDs.
//!
//! Invariant: a gate refers only to earlier gates.

mod evaluate;
mod field;
mod partition;

use std::any::Any;
use std::borrow::Cow;

pub(crate) use evaluate::Arithmetic;
pub(crate) use field::Residue;
use itertools::{Either, Itertools};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bdd::{Bdd, Diagram, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;
use crate::problem::{Constraint, Edge, Graph, Problem};

/// A gate's place in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GateId(usize);

#[derive(Clone, Debug, Hash)]
pub(crate) enum Gate {
    Constant(bool),
    Literal(Lit),
    /// Condition, then, else.
    Ite([GateId; 3]),
    /// An SDD node: pairs of condition and branch, of whose conditions exactly one holds.
    ///
    /// As a function this is k − 1 nested ITEs. It is a gate of its own because those are not
    /// variable-partitioned: the later conditions, in the else branch, share the first one's
    /// variables.
    Cases(Box<[[GateId; 2]]>),
}

impl Gate {
    fn inputs(&self) -> &[GateId] {
        match self {
            Self::Constant(_) | Self::Literal(_) => &[],
            Self::Ite(inputs) => inputs,
            Self::Cases(cases) => cases.as_flattened(),
        }
    }

    /// Each condition with a branch whose variables it must not share.
    fn guarded(&self) -> impl Iterator<Item = [GateId; 2]> + '_ {
        match *self {
            Self::Ite([condition, yes, no]) => {
                Either::Left([[condition, yes], [condition, no]].into_iter())
            }
            Self::Cases(ref cases) => Either::Right(cases.iter().copied()),
            _ => Either::Right([].iter().copied()),
        }
    }
}

/// Gates that are being collected.
#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Gates(Vec<Gate>);

impl Gates {
    pub(crate) fn add(&mut self, gate: Gate) -> GateId {
        self.0.push(gate);
        GateId(self.0.len() - 1)
    }

    fn add_variables(&mut self, vars: &[Var]) -> FxHashMap<Var, GateId> {
        vars.iter()
            .map(|&var| (var, self.add(Gate::Literal(var.positive()))))
            .collect()
    }

    /// The graph of the gates that `root` reaches. `order` lists at least their variables, in an
    /// order that suits a BDD. `partitioned` is the caller's finding.
    pub(crate) fn into_graph(self, root: GateId, order: Vec<Var>, partitioned: bool) -> IteGraph {
        let reached = self.reached_from(root);
        let mut kept = Self::default();
        let mut moved = vec![root; reached.len()];
        for (index, gate) in self
            .0
            .into_iter()
            .enumerate()
            .filter(|&(index, _)| reached[index])
        {
            moved[index] = kept.add(match gate {
                Gate::Ite(inputs) => Gate::Ite(inputs.map(|input| moved[input.0])),
                Gate::Cases(cases) => Gate::Cases(
                    cases
                        .iter()
                        .map(|case| case.map(|input| moved[input.0]))
                        .collect(),
                ),
                leaf => leaf,
            });
        }
        let used: FxHashSet<Var> = kept.variables().collect();
        IteGraph {
            gates: kept,
            order: order.into_iter().filter(|var| used.contains(var)).collect(),
            partitioned,
        }
    }

    fn reached_from(&self, root: GateId) -> Vec<bool> {
        let mut reached = vec![false; self.0.len()];
        reached[root.0] = true;
        for (index, gate) in self.0.iter().enumerate().rev() {
            if reached[index] {
                gate.inputs()
                    .iter()
                    .for_each(|input| reached[input.0] = true);
            }
        }
        reached
    }

    /// The variables of the literal gates, with repeats.
    fn variables(&self) -> impl Iterator<Item = Var> + '_ {
        self.0.iter().filter_map(|gate| {
            if let Gate::Literal(lit) = gate {
                Some(lit.var())
            } else {
                None
            }
        })
    }
}

/// A function as gates. The last gate is the root, and reaches all others.
#[derive(Clone, Debug, Hash)]
pub(crate) struct IteGraph {
    gates: Gates,
    order: Vec<Var>,
    partitioned: bool,
}

impl IteGraph {
    /// The problem as a variable-partitioned graph, if it is one: an ITE graph, an SDD or a BDD.
    pub(crate) fn of(problem: &Problem) -> Option<Cow<'_, Self>> {
        let constraint = problem
            .constraints
            .iter()
            .exactly_one()
            .ok()
            .filter(|_| problem.cnf.clause_count() == 0)?;
        let constraint: &dyn Any = &**constraint;
        if let Some(graph) = constraint.downcast_ref::<Self>() {
            return graph.partitioned.then_some(Cow::Borrowed(graph));
        }
        let dump = constraint.downcast_ref().map(Self::of_dump);
        dump.or_else(|| constraint.downcast_ref().map(Self::of_diagram))
            .map(Cow::Owned)
    }

    fn of_dump(dump: &Graph) -> Self {
        let mut gates = Gates::default();
        // Each target, and its negation.
        let mut signed = vec![[true, false].map(|value| gates.add(Gate::Constant(value)))];
        let target = |signed: &[[GateId; 2]], edge: Edge| match edge.decision() {
            Some(index) => signed[index + 1][usize::from(edge != Edge::to_decision(index))],
            None => signed[0][usize::from(edge != Edge::TRUE)],
        };
        let tests = gates.add_variables(&dump.order);
        for decision in &dump.decisions {
            let test = tests[&decision.var];
            signed.push([false, true].map(|negate| {
                let [yes, no] = [decision.high, decision.low]
                    .map(|edge| target(&signed, edge.negated_if(negate)));
                gates.add(Gate::Ite([test, yes, no]))
            }));
        }
        gates.into_graph(target(&signed, dump.root), dump.order.clone(), true)
    }

    fn of_diagram(diagram: &Diagram) -> Self {
        let mut gates = Gates::default();
        let mut ids = [false, true]
            .map(|value| gates.add(Gate::Constant(value)))
            .to_vec();
        let tests = gates.add_variables(diagram.order());
        for (id, node) in diagram.inner() {
            let test = tests[&diagram.var(id)];
            ids.push(gates.add(Gate::Ite([
                test,
                ids[node.high.index()],
                ids[node.low.index()],
            ])));
        }
        gates.into_graph(ids[diagram.root().index()], diagram.order().to_vec(), true)
    }

    pub(crate) fn gate_count(&self) -> usize {
        self.gates.0.len()
    }

    /// The root's value, where `ite` is the only connective.
    fn fold_nested<C, T: Clone>(
        &self,
        context: &mut C,
        constant: impl Fn(&mut C, bool) -> T,
        literal: impl Fn(&mut C, Lit) -> Result<T, Limit>,
        ite: impl Fn(&mut C, &T, &T, &T) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        self.gates.fold(|gate, values| match *gate {
            Gate::Constant(value) => Ok(constant(context, value)),
            Gate::Literal(lit) => literal(context, lit),
            Gate::Ite([condition, yes, no]) => {
                ite(context, &values[condition], &values[yes], &values[no])
            }
            Gate::Cases(ref cases) => {
                let (&[_, last], others) =
                    cases.split_last().expect("the conditions cover every case");
                let nest = |no, &[condition, yes]: &[GateId; 2]| {
                    ite(context, &values[condition], &values[yes], &no)
                };
                others.iter().rev().try_fold(values[last].clone(), nest)
            }
        })
    }
}

impl Constraint for IteGraph {
    fn support(&self) -> Vec<Var> {
        self.order.clone()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        self.fold_nested(store, Store::constant, Store::literal, Store::ite)
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        self.fold_nested(
            circuit,
            Circuit::constant,
            |_, lit| Ok(lit),
            |circuit, &i, &t, &e| Ok(circuit.ite(i, t, e)),
        )
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        let mut holds: Vec<bool> = Vec::with_capacity(self.gates.0.len());
        for gate in &self.gates.0 {
            holds.push(match *gate {
                Gate::Constant(value) => value,
                Gate::Literal(lit) => lit.holds_under(values),
                Gate::Ite([condition, yes, no]) => {
                    holds[if holds[condition.0] { yes.0 } else { no.0 }]
                }
                Gate::Cases(ref cases) => cases
                    .iter()
                    .any(|case| case.iter().all(|input| holds[input.0])),
            });
        }
        holds.last() == Some(&true)
    }
}
