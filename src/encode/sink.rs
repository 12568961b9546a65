//! Where encoders put their clauses, and what each added variable stands for.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::bdd::{Diagram, NodeId};
use crate::cnf::{Cnf, Lit, Var, normalize};

/// A node's name in a map file. Inner nodes count from 1, top down, through all diagrams.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeName {
    Sink(bool),
    Inner(u32),
}

impl fmt::Display for NodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sink(value) => write!(f, "{value}"),
            Self::Inner(number) => write!(f, "N{number}"),
        }
    }
}

/// What an added variable stands for. One that several nodes and edges share has the topmost's role.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Node {
        node: NodeName,
        var: Var,
        low: NodeName,
        high: NodeName,
    },
    Sink(NodeName),
    Edge {
        from: NodeName,
        lit: Lit,
        to: NodeName,
    },
    /// The path jumps all variables from `first` to `last` in the order.
    Jump {
        first: Var,
        last: Var,
    },
    /// A helper that is a function of the other variables.
    Gate,
}

/// How one diagram was encoded. `check` takes its lemmas from this, and proves each of them.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub(crate) diagram: Diagram,
    /// The clauses that the diagram was compiled from, if it was.
    pub(crate) source: Option<Cnf>,
    /// By node id, the literal that stands for the node, where the constant true does not.
    pub(crate) terms: Vec<Option<Lit>>,
}

/// A state of a `Sink` that it can go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) vars: usize,
    pub(super) clauses: usize,
    pub(super) literals: usize,
    roles: usize,
    traces: usize,
    nodes: u32,
}

pub(super) struct Sink {
    pub(super) cnf: Cnf,
    /// One for each added variable.
    pub(super) roles: Vec<Role>,
    /// One for each diagram, if they are wanted.
    pub(super) traces: Option<Vec<Trace>>,
    /// The names of the current diagram's nodes, by id.
    names: Vec<NodeName>,
    nodes: u32,
    clause: Vec<Lit>,
    short_clauses: FxHashSet<[Lit; 2]>,
}

impl Sink {
    pub(super) fn new(cnf: Cnf) -> Self {
        Self {
            cnf,
            roles: Vec::new(),
            traces: None,
            names: Vec::new(),
            nodes: 0,
            clause: Vec::new(),
            short_clauses: FxHashSet::default(),
        }
    }

    /// Names the nodes of the diagram that is encoded next.
    pub(super) fn begin(&mut self, diagram: &Diagram, source: Option<&Cnf>) {
        if let Some(traces) = &mut self.traces {
            traces.push(Trace {
                diagram: diagram.clone(),
                source: source.cloned(),
                terms: vec![None; diagram.id_count()],
            });
        }
        self.short_clauses = FxHashSet::default();
        self.names = vec![NodeName::Sink(false); diagram.id_count()];
        self.names[NodeId::TRUE.index()] = NodeName::Sink(true);
        for id in diagram.top_down() {
            self.nodes += 1;
            self.names[id.index()] = NodeName::Inner(self.nodes);
        }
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
        if let Some(trace) = self.traces.iter_mut().flatten().next_back() {
            trace.terms[id.index()] = Some(lit);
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

    pub(super) fn mark(&self) -> Mark {
        let (vars, clauses, literals) = (
            self.cnf.var_count(),
            self.cnf.clause_count(),
            self.cnf.literal_count(),
        );
        Mark {
            vars,
            clauses,
            literals,
            roles: self.roles.len(),
            traces: self.traces.as_ref().map_or(0, Vec::len),
            nodes: self.nodes,
        }
    }

    pub(super) fn go_back(&mut self, mark: Mark) {
        self.cnf.truncate(mark.vars, mark.clauses);
        self.roles.truncate(mark.roles);
        self.traces
            .iter_mut()
            .for_each(|traces| traces.truncate(mark.traces));
        self.short_clauses.clear();
        self.nodes = mark.nodes;
    }
}
