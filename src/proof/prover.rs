//! BDDs that a proof has shown to hold.
//!
//! A node n that tests x gets a variable, defined when first needed by up to four clauses: for each
//! literal l of x and the child c that it leads to, n ∧ l ⇒ c ("down") and l ∧ c ⇒ n ("up").
//! A fact is a BDD with the unit clause of its root.
//!
//! Invariant: the store collects garbage only in `release`, which deletes the definitions of the
//! nodes that go. So only operations on node ids may be used on it.

use super::{ClauseId, Log};
use crate::bdd::{Bdd, Diagram, NodeId, Store};
use crate::budget::Budget;
use crate::cnf::{Lit, Var};
use crate::error::{Limit, Result};

/// Few live definitions keep a DRAT checker's propagation short.
const MIN_NODES_TO_COLLECT: usize = 1 << 10;

/// A function that follows from the clauses. It must be given back to `release`.
#[must_use]
pub(crate) struct Fact {
    pub(super) bdd: Bdd,
    /// None for the constant true.
    pub(super) unit: Option<ClauseId>,
}

/// A clause of at most four literals.
#[derive(Clone, Copy)]
pub(super) struct Short {
    lits: [Lit; 4],
    len: u8,
}

impl Short {
    pub(super) fn of(lits: impl IntoIterator<Item = Option<Lit>>) -> Self {
        let mut short = Self {
            lits: [Lit::from_code(0); 4],
            len: 0,
        };
        for lit in lits.into_iter().flatten() {
            short.lits[usize::from(short.len)] = lit;
            short.len += 1;
        }
        short
    }

    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits[..usize::from(self.len)]
    }
}

/// A clause of the proof. None stands for one that is always true, and so was never written.
pub(super) type Known = Option<(Short, ClauseId)>;

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) lit: Lit,
    /// Both are indexed by the value of the node's variable.
    pub(super) down: [Known; 2],
    pub(super) up: [Known; 2],
}

pub(crate) struct Prover<'l, 'p> {
    pub(crate) log: &'l mut Log<'p>,
    pub(super) store: Store,
    /// By node id.
    definitions: Vec<Option<Definition>>,
    collect_at: usize,
}

impl<'l, 'p> Prover<'l, 'p> {
    pub(crate) fn new(
        log: &'l mut Log<'p>,
        order: impl IntoIterator<Item = Var>,
        budget: Budget,
    ) -> Self {
        Self {
            log,
            store: Store::within(order, budget),
            definitions: Vec::new(),
            collect_at: MIN_NODES_TO_COLLECT,
        }
    }

    /// For building the functions to prove. Their ids are valid until the next `release`.
    pub(crate) fn store(&mut self) -> &mut Store {
        &mut self.store
    }

    pub(crate) fn import(&mut self, diagram: &Diagram) -> Result<NodeId, Limit> {
        self.store.copy_in(diagram, false, Var::positive)
    }

    pub(crate) fn truth(&mut self) -> Fact {
        Fact {
            bdd: self.store.constant(true),
            unit: None,
        }
    }

    pub(crate) fn release(&mut self, fact: Fact) {
        if let (Some(unit), Some(lit)) = (fact.unit, self.lit(fact.bdd.id())) {
            self.log.delete(unit, &[lit]);
        }
        drop(fact);
        if self.store.len() >= self.collect_at {
            self.collect();
        }
    }

    /// Deletes all definitions. Every fact must have been released.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.collect();
        self.log.check()
    }

    fn collect(&mut self) {
        let relocation = self.store.collect_keeping([]);
        let mut ids = (0..).map(NodeId::from_index);
        self.definitions.retain(|definition| {
            let survives = ids.next().and_then(|id| relocation.get(id)).is_some();
            if let (false, Some(Definition { down, up, .. })) = (survives, definition) {
                down.iter()
                    .chain(up)
                    .flatten()
                    .for_each(|(clause, id)| self.log.delete(*id, clause.lits()));
            }
            survives
        });
        self.collect_at = (2 * self.store.len()).max(MIN_NODES_TO_COLLECT);
    }

    /// The variable of a node that has been defined. Sinks have none.
    #[inline]
    pub(super) fn lit(&self, id: NodeId) -> Option<Lit> {
        self.definition(id).map(|definition| definition.lit)
    }

    #[inline]
    pub(super) fn definition(&self, id: NodeId) -> Option<&Definition> {
        self.definitions.get(id.index())?.as_ref()
    }

    /// Defines the nodes of a function that are not defined yet, children first.
    pub(super) fn define(&mut self, root: NodeId) -> Result<(), Limit> {
        self.definitions.resize(self.store.len() + 2, None);
        let mut path = vec![root];
        while let Some(&id) = path.last() {
            let missing = |id: &NodeId| !id.is_sink() && self.definition(*id).is_none();
            let node = self.store.node(id);
            if !missing(&id) {
                path.pop();
            } else if let Some(child) = [node.low, node.high].into_iter().find(missing) {
                path.push(child);
            } else {
                self.definitions[id.index()] = Some(self.write_definition(id)?);
            }
        }
        Ok(())
    }

    fn write_definition(&mut self, id: NodeId) -> Result<Definition, Limit> {
        let node = self.store.node(id);
        let (lit, var) = (
            self.log.fresh_var()?.positive(),
            self.store.var_at(node.level),
        );
        let down = [false, true].map(|value| {
            let clause = Short::of([
                Some(!lit),
                Some(var.lit(!value)),
                self.lit(node.child(value)),
            ]);
            (node.child(value) != NodeId::TRUE)
                .then(|| (clause, self.log.add_redundant(clause.lits(), &[])))
        });
        // Every resolvent of an up clause with a down clause is a tautology.
        let cases: Vec<(ClauseId, &[ClauseId])> = down
            .iter()
            .flatten()
            .map(|&(_, id)| (id, &[][..]))
            .collect();
        let up = [false, true].map(|value| {
            let clause = Short::of([
                Some(lit),
                Some(var.lit(!value)),
                self.lit(node.child(value)).map(|child| !child),
            ]);
            (node.child(value) != NodeId::FALSE)
                .then(|| (clause, self.log.add_redundant(clause.lits(), &cases)))
        });
        Ok(Definition { lit, down, up })
    }
}
