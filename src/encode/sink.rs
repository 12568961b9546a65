//! Where encoders put their clauses, and what each added variable stands for.

use rustc_hash::FxHashSet;

use super::Trace;
use super::edge::Edge;
use crate::bdd::{Diagram, NodeId, NodeName, Role};
use crate::certificate::{Paths, Reason, truth};
use crate::cnf::{Circuit, Cnf, Gate, Lit, Var, normalize};
use crate::plan::Draft;

pub(super) struct Sink {
    pub(super) cnf: Cnf,
    /// One for each added variable.
    pub(super) roles: Vec<Role>,
    pub(super) trace: Option<Trace>,
    /// With a trace: what stands for the places of the current diagram.
    pub(super) paths: Option<Paths>,
    /// The names of the current diagram's nodes, by id.
    names: Vec<NodeName>,
    nodes: u32,
    pub(super) diagram_count: usize,
    clause: Vec<Lit>,
    short_clauses: FxHashSet<[Lit; 2]>,
}

impl Sink {
    pub(super) fn new(cnf: Cnf) -> Self {
        Self {
            cnf,
            roles: Vec::new(),
            trace: None,
            paths: None,
            names: Vec::new(),
            nodes: 0,
            diagram_count: 0,
            clause: Vec::new(),
            short_clauses: FxHashSet::default(),
        }
    }

    /// Names the nodes of the diagram that is encoded next.
    pub(super) fn begin(&mut self, diagram: &Diagram) {
        self.paths = self.trace.is_some().then(|| {
            let mut terms = vec![[truth(); 3]; diagram.id_count()];
            terms[NodeId::FALSE.index()][0] = !truth();
            Paths {
                terms,
                ..Paths::default()
            }
        });
        self.diagram_count += 1;
        self.short_clauses = FxHashSet::default();
        self.names = vec![NodeName::Sink(false); diagram.id_count()];
        self.names[NodeId::TRUE.index()] = NodeName::Sink(true);
        for id in diagram.top_down() {
            self.nodes += 1;
            self.names[id.index()] = NodeName::Inner(self.nodes);
        }
    }

    /// Notes the clauses from `start` on as the path encoding of the current diagram.
    pub(super) fn end(&mut self, diagram: &Diagram, start: usize) {
        if let (Some(trace), Some(paths)) = (&mut self.trace, self.paths.take()) {
            trace.paths(start..self.cnf.clause_count(), diagram.into(), paths);
        }
    }

    /// Adds the encoding of `diagram` that was made to measure it.
    pub(super) fn paste(&mut self, diagram: &Diagram, draft: Draft) {
        let Draft { cnf, roles, paths } = draft;
        let (start, first) = (self.cnf.clause_count(), self.cnf.var_count());
        let inputs = cnf.var_count() - roles.len();
        let rename = shifted(inputs, first - inputs);
        self.cnf.append(&cnf.renamed(first + roles.len(), rename));
        (self.roles).extend(roles.into_iter().map(|role| role.after(self.nodes)));
        self.nodes += diagram.node_count() as u32;
        self.diagram_count += 1;
        self.paths = paths.map(|mut paths| {
            let groups = (paths.groups.iter_mut())
                .flat_map(|(own, members)| members.iter_mut().chain([own]));
            let others = paths
                .terms
                .iter_mut()
                .flatten()
                .chain(paths.jumps.iter_mut().flatten());
            groups.chain(others).for_each(|lit| *lit = rename(*lit));
            paths
        });
        self.end(diagram, start);
    }

    /// Notes the clauses from `start` on as a block that is domain consistent.
    pub(super) fn explain(&mut self, start: usize, reason: impl FnOnce() -> Reason) {
        if let Some(trace) = &mut self.trace {
            trace.block(start..self.cnf.clause_count(), reason());
        }
    }

    /// Notes that the clauses define an added variable as a gate.
    pub(super) fn defines(&mut self, output: Lit, gate: impl FnOnce() -> Gate) {
        if let Some(trace) = &mut self.trace {
            trace.gates.push((output, gate()));
        }
    }

    /// Adds the gates of a circuit whose inputs are all the variables so far.
    pub(super) fn circuit(&mut self, circuit: Circuit) {
        let folded = |lit| {
            circuit
                .value(lit)
                .map_or(lit, |value| truth().negated_if(!value))
        };
        for var in Var::first(circuit.var_count()) {
            if let Some(gate) = circuit.gate(var) {
                self.roles.push(Role::Gate);
                self.defines(var.positive(), || gate.map(folded));
            }
        }
        self.cnf.append(&circuit.into_cnf());
    }

    /// Adds clauses whose own added variables follow the inputs, and returns their new names.
    pub(super) fn append(&mut self, cnf: &Cnf) -> impl Fn(Lit) -> Lit + use<> {
        let inputs = self.cnf.var_count() - self.roles.len();
        let rename = shifted(inputs, self.roles.len());
        (inputs..cnf.var_count()).for_each(|_| _ = self.fresh(Role::Gate));
        cnf.clauses()
            .for_each(|clause| self.cnf.add_clause(clause.iter().copied().map(rename)));
        rename
    }

    /// The inner nodes of all diagrams so far.
    pub(super) fn node_count(&self) -> usize {
        self.nodes as usize
    }

    pub(super) fn fresh(&mut self, role: Role) -> Lit {
        self.roles.push(role);
        self.cnf.fresh()
    }

    /// A variable for an inner node or a sink of the current diagram.
    pub(super) fn fresh_node(&mut self, diagram: &Diagram, id: NodeId) -> Lit {
        let [node, low, high] =
            [id, diagram.node(id).low, diagram.node(id).high].map(|id| self.names[id.index()]);
        let lit = self.fresh(if id.is_sink() {
            Role::Sink(node)
        } else {
            Role::Node {
                node,
                var: diagram.var(id),
                low,
                high,
            }
        });
        self.stands_for(lit, id);
        lit
    }

    /// Notes the literal of a node of the current diagram.
    pub(super) fn stands_for(&mut self, lit: Lit, id: NodeId) {
        if let Some(paths) = &mut self.paths {
            paths.terms[id.index()][0] = lit;
        }
    }

    /// Notes the literal of an edge.
    pub(super) fn stands_for_edge(&mut self, lit: Lit, edge: Edge) {
        if let Some(paths) = &mut self.paths {
            paths.terms[edge.from.index()][1 + usize::from(edge.lit.is_positive())] = lit;
        }
    }

    /// Notes a variable that stands for some long edges and earlier such variables.
    pub(super) fn stands_for_group(&mut self, lit: Lit, members: &[Lit]) {
        if let Some(paths) = &mut self.paths {
            paths.groups.push((lit, members.to_vec()));
        }
    }

    /// Notes what stands for the edges that jump the next level.
    pub(super) fn stand_for_jumps(&mut self, jumps: impl IntoIterator<Item = Lit>) {
        if let Some(paths) = &mut self.paths {
            paths.jumps.push(Vec::from_iter(jumps));
        }
    }

    /// Notes a variable that stands for some of the nodes and jumps of a level.
    pub(super) fn stands_for_sum(&mut self, lit: Lit, level: usize, members: &[Lit]) {
        if let Some(paths) = &mut self.paths {
            paths.sums.push((level, lit, members.to_vec()));
        }
    }

    /// A variable for the edge that leaves `from` when its variable has `value`.
    pub(super) fn fresh_edge(&mut self, diagram: &Diagram, from: NodeId, value: bool) -> Lit {
        let to = self.names[diagram.node(from).child(value).index()];
        self.fresh(Role::Edge {
            from: self.names[from.index()],
            lit: diagram.var(from).lit(value),
            to,
        })
    }

    /// A variable for all edges with the literal and the target of `edge`.
    pub(super) fn fresh_bundle(&mut self, edge: Edge) -> Lit {
        let (lit, to) = (edge.lit, self.names[edge.to.index()]);
        self.fresh(Role::Bundle { lit, to })
    }

    /// Adds a clause without its repeated literals, unless it is a tautology.
    pub(super) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(lits);
        if normalize(&mut self.clause) && !self.repeats_a_short_clause() {
            self.cnf.add_clause(self.clause.iter().copied());
        }
    }

    /// Where input literals stand for edges, several rules can give the same short clause.
    fn repeats_a_short_clause(&mut self) -> bool {
        let inputs = self.cnf.var_count() - self.roles.len();
        match self.clause[..] {
            [first, last] | [first @ last] if last.var().index() < inputs => {
                !self.short_clauses.insert([first, last])
            }
            _ => false,
        }
    }

    /// Adds the clause "all of `premises` ⇒ any of `conclusions`".
    pub(super) fn implies(
        &mut self,
        premises: impl IntoIterator<Item = Lit>,
        conclusions: impl IntoIterator<Item = Lit>,
    ) {
        self.clause(premises.into_iter().map(|lit| !lit).chain(conclusions));
    }
}

/// Moves the variables that follow the first `inputs` up by `shift`.
fn shifted(inputs: usize, shift: usize) -> impl Fn(Lit) -> Lit + Copy {
    move |lit| match lit.var().index() < inputs || lit.var() == truth().var() {
        true => lit,
        false => Var::from_index(lit.var().index() + shift).lit(lit.is_positive()),
    }
}
