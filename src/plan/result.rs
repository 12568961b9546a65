//! What is to be written for a problem.
//!
//! Invariant: the problem is the conjunction of everything in a plan. All but `unproved` form a
//! forest, in which neighbours share one variable and each member is domain consistent. So they are
//! domain consistent together: a value extends to its block, and from there block by block.

use std::mem::take;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Gates, LazyDraft, Request};
use crate::bdd::{Diagram, Faces};
use crate::certificate::MonotoneProof;
use crate::cnf::{Cnf, Lit, Var};
use crate::dnnf::{Dnnf, Rules};
use crate::error::Limit;
use crate::implied::Complete;
use crate::order::FixedOrder;
use crate::problem::{Inference, Subproblem};
use crate::sum::EncodedSum;

#[derive(Clone, Default)]
pub(crate) struct Plan {
    pub(crate) is_refuted: bool,
    pub(crate) units: Vec<Lit>,
    /// Variables that equal a literal, their representative.
    pub(crate) equivalences: Vec<(Var, Lit)>,
    /// Clauses that are blocks by themselves.
    pub(crate) clauses: Cnf,
    pub(crate) blocks: Vec<Block>,
    pub(crate) unproved: Vec<Unproved>,
    /// The order of all variables, where one was prescribed.
    pub(crate) order: Option<Vec<Var>>,
    /// How it follows from the problem, if that is wanted.
    pub(crate) inferences: Vec<Inference>,
}

#[derive(Clone)]
pub(crate) struct Block {
    pub(crate) source: Subproblem,
    pub(crate) body: Body,
    /// The literals that it takes. Those of a diagram are counted only when they are needed.
    pub(crate) size: OnceLock<usize>,
    pub(crate) draft: LazyDraft,
}

/// What a form has made of a block.
#[derive(Clone)]
pub(crate) enum Body {
    Diagram(Diagram),
    /// Blocks that the source fell into.
    Clauses(Vec<Complete>),
    /// Over the source's inner variables and added ones.
    Dnnf(Rules),
    /// Likewise, for the subformulas of a cut at monotone literals.
    Monotone(Rules<MonotoneProof>),
    Sum(EncodedSum),
    /// Only for counting. Over the source's inner variables, and some that those determine.
    Circuit(Arc<Dnnf>),
}

/// A block for which nothing domain consistent fits the budget.
#[derive(Clone)]
pub(crate) struct Unproved {
    pub(crate) source: Subproblem,
    pub(crate) limit: Limit,
    /// Its clauses, and some that they imply.
    pub(crate) clauses: Cnf,
    /// Its other constraints: the sums, and each of the rest in one of three ways.
    pub(crate) sums: Vec<EncodedSum>,
    pub(crate) faces: Vec<(Diagram, Faces)>,
    pub(crate) diagrams: Vec<(Diagram, LazyDraft)>,
    pub(crate) gates: Vec<Gates>,
    /// The source's restrictions that are not domain consistent by themselves, by index.
    pub(crate) inconsistent: Vec<usize>,
}

impl Block {
    pub(super) fn new(source: &Subproblem, body: Body, size: usize) -> Self {
        Self {
            source: source.clone(),
            body,
            size: size.into(),
            draft: LazyDraft::new(),
        }
    }

    pub(super) fn of_diagram(source: &Subproblem, diagram: Diagram) -> Self {
        Self {
            source: source.clone(),
            body: Body::Diagram(diagram),
            size: OnceLock::new(),
            draft: LazyDraft::new(),
        }
    }

    pub(crate) fn diagram(&self) -> Option<&Diagram> {
        match &self.body {
            Body::Diagram(diagram) => Some(diagram),
            _ => None,
        }
    }

    /// The variables of its body: those of a diagram root first, and otherwise the source's.
    pub(crate) fn vars(&self) -> &[Var] {
        self.diagram().map_or(&self.source.vars, Diagram::order)
    }

    fn renamed(&self, rename: &impl Fn(Var) -> Var) -> Self {
        let body = match self.body.clone() {
            Body::Diagram(diagram) => Body::Diagram(diagram.renamed(rename)),
            Body::Clauses(mut blocks) => {
                for block in &mut blocks {
                    block.clauses.vars = block.clauses.vars.renamed(rename);
                }
                Body::Clauses(blocks)
            }
            inner @ (Body::Dnnf(_) | Body::Monotone(_) | Body::Circuit(_) | Body::Sum(_)) => inner,
        };
        Self {
            source: renamed(&self.source, rename),
            body,
            size: self.size.clone(),
            draft: LazyDraft::new(),
        }
    }
}

impl Unproved {
    /// A block for which nothing is to be written yet.
    pub(super) fn unwritten(source: Subproblem, limit: Limit) -> Self {
        Self {
            source,
            limit,
            clauses: Cnf::default(),
            diagrams: Vec::new(),
            gates: Vec::new(),
            sums: Vec::new(),
            faces: Vec::new(),
            inconsistent: Vec::new(),
        }
    }

    /// The literals that it takes.
    fn size(&self, request: &Request) -> usize {
        let faces = self.faces.iter().map(|(_, faces)| &faces.cnf);
        let clauses = self
            .sums
            .iter()
            .map(|sum| &sum.cnf)
            .chain(faces)
            .chain([&self.clauses]);
        let gates = self.gates.iter().map(Gates::size);
        (clauses
            .map(Cnf::literal_count)
            .chain(
                self.diagrams
                    .iter()
                    .map(|(diagram, draft)| request.size_of(diagram, draft)),
            )
            .chain(gates))
        .sum()
    }
}

fn renamed(clauses: &Subproblem, rename: &impl Fn(Var) -> Var) -> Subproblem {
    assert!(clauses.restrictions.is_empty(), "only clauses have twins");
    Subproblem {
        vars: clauses.vars.renamed(rename),
        cnf: clauses.cnf.clone(),
        restrictions: Vec::new(),
    }
}

impl Plan {
    pub(super) fn refuted() -> Self {
        Self {
            is_refuted: true,
            ..Self::default()
        }
    }

    pub(super) fn of(block: Block) -> Self {
        Self {
            blocks: vec![block],
            ..Self::default()
        }
    }

    pub(super) fn append(&mut self, other: Self) {
        self.is_refuted |= other.is_refuted;
        self.units.extend(other.units);
        self.equivalences.extend(other.equivalences);
        self.clauses.append(&other.clauses);
        self.blocks.extend(other.blocks);
        self.unproved.extend(other.unproved);
        self.inferences.extend(other.inferences);
    }

    /// The plan of a block of clauses, over other variables. `rename` must keep their order.
    pub(super) fn renamed(&self, rename: &impl Fn(Var) -> Var) -> Self {
        if self.is_refuted {
            return Self::refuted();
        }
        let lit = |lit: Lit| rename(lit.var()).lit(lit.is_positive());
        let lits = |lits: &[Lit]| lits.iter().copied().map(lit).collect();
        let unproved = |block: &Unproved| Unproved {
            clauses: block.clauses.clone().renamed(0, lit),
            ..Unproved::unwritten(renamed(&block.source, rename), block.limit)
        };
        let inference = |inference: &Inference| match inference {
            Inference::Clause(clause) => Inference::Clause(lits(clause)),
            _ => unreachable!("clauses give only clauses until the diagrams are noted"),
        };
        let equivalence = |&(var, representative)| (rename(var), lit(representative));
        Self {
            units: lits(&self.units),
            equivalences: self.equivalences.iter().map(equivalence).collect(),
            clauses: self.clauses.clone().renamed(0, lit),
            blocks: Vec::from_iter(self.blocks.iter().map(|block| block.renamed(rename))),
            unproved: self.unproved.iter().map(unproved).collect(),
            inferences: self.inferences.iter().map(inference).collect(),
            ..Self::default()
        }
    }

    /// What stopped the first block that is not proved, if that matters.
    pub(crate) fn limit(&self) -> Option<Limit> {
        self.unproved
            .first()
            .filter(|_| !self.is_refuted)
            .map(|block| block.limit)
    }

    /// Whether it has several members, which may each have a model but none together.
    pub(crate) fn may_clash(&self) -> bool {
        self.member_count() > 1
    }

    fn member_count(&self) -> usize {
        self.blocks.len() + self.clauses.clause_count() + self.units.len() + self.equivalences.len()
    }

    pub(super) fn only_diagram(&self) -> Option<&Diagram> {
        let first = self.blocks.first()?;
        first.diagram().filter(|_| self.member_count() == 1)
    }

    /// The literals that it takes.
    pub(super) fn size(&self, request: &Request) -> usize {
        let measure = |block: &Block| {
            block
                .diagram()
                .map_or(0, |diagram| request.size_of(diagram, &block.draft))
        };
        let unproved: usize = self.unproved.iter().map(|block| block.size(request)).sum();
        unproved + self.size_with(|block| *block.size.get_or_init(|| measure(block)))
    }

    /// A bound on `size` that takes no work: a diagram needs at least a literal for each node.
    pub(super) fn least_size(&self) -> usize {
        let nodes = |block: &Block| block.diagram().map_or(0, Diagram::node_count);
        self.size_with(|block| block.size.get().map_or_else(|| nodes(block), |&size| size))
    }

    fn size_with(&self, size_of: impl Fn(&Block) -> usize) -> usize {
        let rest = self.units.len() + 4 * self.equivalences.len() + self.clauses.literal_count();
        rest + self.blocks.iter().map(size_of).sum::<usize>()
    }

    /// Its variables, in the given order.
    pub(super) fn sorted_vars(&self, order: &FixedOrder) -> Vec<Var> {
        let blocks = self.blocks.iter().map(Block::vars);
        let unproved = self.unproved.iter().map(|block| &block.source.vars[..]);
        let equivalent = (self.equivalences.iter()).flat_map(|&(var, lit)| [var, lit.var()]);
        let vars = (blocks.chain(unproved).flatten().copied())
            .chain(self.units.iter().map(|unit| unit.var()))
            .chain(self.clauses.vars())
            .chain(equivalent);
        let sorted = vars.sorted_by_cached_key(|&var| order.key(var));
        sorted.dedup().collect()
    }

    /// Leaves no representative that was itself fixed or replaced later, and sorts the units.
    pub(super) fn resolve_equivalences(&mut self) {
        let value = |lit: &Lit| (lit.var(), lit.is_positive());
        let values: FxHashMap<Var, bool> = self.units.iter().map(value).collect();
        let mut replaced: FxHashMap<Var, Lit> = FxHashMap::default();
        // A representative is only ever replaced after the variables that it stands for.
        for (var, mut lit) in take(&mut self.equivalences).into_iter().rev() {
            if let Some(next) = replaced.get(&lit.var()) {
                lit = next.negated_if(!lit.is_positive());
            }
            replaced.insert(var, lit);
            match values.get(&lit.var()) {
                Some(&value) => self.units.push(var.lit(value == lit.is_positive())),
                None => self.equivalences.push((var, lit)),
            }
        }
        self.equivalences.reverse();
        self.units.sort_unstable();
        self.units.dedup();
    }
}
