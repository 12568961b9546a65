//! The three rules of inference: from clauses to a BDD, from two BDDs to a third, and from a BDD
//! to a clause. All else that is proved is put together from these.
//!
//! The first two recurse over the diagrams, and prove each subproblem by a split on its variable.
//! A conclusion that does not follow is the caller's mistake, and fails an assertion.

use rustc_hash::FxHashMap;

use super::prover::{Fact, Known, Prover, Short};
use super::tracer::Lemma;
use super::{ClauseId, Tracer};
use crate::bdd::NodeId;
use crate::cnf::{Lit, Var};
use crate::error::{Limit, Result};
use crate::stack::deeper;

/// A clause that may serve as a hint.
type Premise<'a> = Option<(&'a [Lit], ClauseId)>;

/// The proved clauses "a ∧ b ⇒ c" of one inference.
type Proved = FxHashMap<[NodeId; 3], ClauseId>;

impl Prover<'_, '_> {
    /// Proves `f`, given that propagation refutes each of its paths to false.
    pub(crate) fn establish(&mut self, f: NodeId, clauses: &mut Tracer) -> Result<Fact> {
        self.define(f)?;
        let unit = self
            .along_paths(f, &mut Vec::new(), clauses)?
            .map(|lemma| lemma.id);
        self.log.check()?;
        Ok(Fact {
            bdd: self.store.handle(f),
            unit,
        })
    }

    /// Proves `c`, which must follow from `a` and `b`, and releases these.
    pub(crate) fn infer(&mut self, a: Fact, b: Fact, c: NodeId) -> Result<Fact> {
        if a.bdd.id() == c || a.bdd.is_false() {
            self.release(b);
            return Ok(a);
        } else if b.bdd.id() == c || b.bdd.is_false() {
            self.release(a);
            return Ok(b);
        }
        let fact = self.conclude([&a, &b], c)?;
        self.release(a);
        self.release(b);
        Ok(fact)
    }

    /// Proves `a` ∧ `b`, and releases these.
    pub(crate) fn conjoin(&mut self, a: Fact, b: Fact) -> Result<Fact> {
        let both = self
            .store
            .choose(a.bdd.id(), b.bdd.id(), NodeId::FALSE, 0)?;
        self.infer(a, b, both)
    }

    /// Proves a clause, which must follow from `fact`.
    pub(crate) fn extract(&mut self, fact: &Fact, clause: &[Lit]) -> Result<ClauseId> {
        if let (true, Some(empty)) = (fact.bdd.is_false(), fact.unit) {
            return Ok(empty);
        }
        let mut id = self.store.chain(clause, true)?;
        let truth = self.truth();
        let chain = (id != fact.bdd.id())
            .then(|| self.conclude([fact, &truth], id))
            .transpose()?;
        let mut hints: Vec<ClauseId> = chain.as_ref().unwrap_or(fact).unit.into_iter().collect();
        while let Some(definition) = self.definition(id) {
            let node = self.store.node(id);
            let value = node.low == NodeId::TRUE;
            hints.extend(definition.down[usize::from(value)].map(|(_, id)| id));
            id = node.child(value);
        }
        let proved = self.log.add(clause, &hints);
        chain.into_iter().for_each(|chain| self.release(chain));
        Ok(proved)
    }

    fn conclude(&mut self, [a, b]: [&Fact; 2], c: NodeId) -> Result<Fact> {
        if c == NodeId::TRUE {
            return Ok(self.truth());
        }
        self.define(c)?;
        let mut proved = Proved::default();
        let implication = self.implication([a.bdd.id(), b.bdd.id(), c], &mut proved)?;
        let units = [a, b]
            .into_iter()
            .filter_map(|fact| fact.unit)
            .take(if a.bdd == b.bdd { 1 } else { 2 });
        let hints: Vec<ClauseId> = units.chain(implication.map(|(_, id)| id)).collect();
        let unit = self.log.add(self.lit(c).as_slice(), &hints);
        for (nodes, id) in proved {
            self.log.delete(id, self.statement(nodes).lits());
        }
        self.log.check()?;
        Ok(Fact {
            bdd: self.store.handle(c),
            unit: Some(unit),
        })
    }

    /// The clause "a ∧ b ⇒ c", without its constants.
    fn statement(&self, [a, b, c]: [NodeId; 3]) -> Short {
        Short::of([
            self.lit(a).map(|lit| !lit),
            self.lit(b).map(|lit| !lit),
            self.lit(c),
        ])
    }

    fn implication(&mut self, [a, b, c]: [NodeId; 3], proved: &mut Proved) -> Result<Known, Limit> {
        let (a, b) = if a == b {
            (NodeId::TRUE, b)
        } else {
            (a.min(b), a.max(b))
        };
        if a == NodeId::FALSE || b == NodeId::FALSE || c == NodeId::TRUE || a == c || b == c {
            return Ok(None);
        }
        let (nodes, statement) = ([a, b, c], self.statement([a, b, c]));
        if let Some(&id) = proved.get(&nodes) {
            return Ok(Some((statement, id)));
        }
        assert!(
            !nodes.iter().all(|id| id.is_sink()),
            "the conclusion does not follow"
        );
        self.store.step()?;
        let level = self
            .store
            .node(a)
            .level
            .min(self.store.node(b).level)
            .min(self.store.node(c).level);
        let mut cases = [[None; 4]; 2];
        for (value, case) in cases.iter_mut().enumerate() {
            let tested = nodes.map(|id| Some(id).filter(|&id| self.store.node(id).level == level));
            let children = [0, 1, 2]
                .map(|at| tested[at].map_or(nodes[at], |id| self.store.node(id).child(value == 1)));
            let below = deeper(|| self.implication(children, proved))?;
            let [a, b, c] = tested.map(|id| self.definition(id?));
            *case = [
                a.and_then(|a| a.down[value]),
                b.and_then(|b| b.down[value]),
                c.and_then(|c| c.up[value]),
                below,
            ];
        }
        let cases = cases.each_ref().map(|case| case.each_ref().map(premise));
        let id = self.by_cases(
            statement.lits(),
            self.store.var_at(level),
            [&cases[0], &cases[1]],
        );
        proved.insert(nodes, id);
        Ok(Some((statement, id)))
    }

    /// Proves "`path` ⇒ `id`", with only the part of the path that is needed. `path` is negated.
    fn along_paths(
        &mut self,
        id: NodeId,
        path: &mut Vec<Lit>,
        clauses: &mut Tracer,
    ) -> Result<Option<Lemma>, Limit> {
        self.store.step()?;
        let Some(&definition) = self.definition(id) else {
            return Ok((id == NodeId::FALSE).then(|| {
                clauses
                    .lemma(path, self.log)
                    .expect("propagation refutes every path to false")
            }));
        };
        let node = self.store.node(id);
        let var = self.store.var_at(node.level);
        let mut below = [None, None];
        for (value, lemma) in [false, true].into_iter().zip(&mut below) {
            path.push(var.lit(!value));
            *lemma = deeper(|| self.along_paths(node.child(value), path, clauses))?;
            path.pop();
        }
        let needed = |lit: &&Lit| below.iter().flatten().any(|lemma| lemma.lits.contains(lit));
        let lits: Vec<Lit> = path
            .iter()
            .filter(needed)
            .copied()
            .chain([definition.lit])
            .collect();
        let cases = [0, 1].map(|value| {
            [
                premise(&definition.up[value]),
                below[value]
                    .as_ref()
                    .map(|lemma| (&lemma.lits[..], lemma.id)),
            ]
        });
        let id = self.by_cases(&lits, var, [&cases[0], &cases[1]]);
        below
            .iter()
            .flatten()
            .for_each(|lemma| lemma.forget(self.log));
        Ok(Some(Lemma {
            lits,
            id,
            derived: true,
        }))
    }

    /// Proves `goal` from premises for each value of `var`, in one step if one case is immediate.
    fn by_cases(&mut self, goal: &[Lit], var: Var, [low, high]: [&[Premise]; 2]) -> ClauseId {
        let mut chain = Chain::default();
        if chain.refutes(goal, [high, low, high]) {
            return self.log.add(goal, &chain.hints);
        }
        let half: Vec<Lit> = goal.iter().copied().chain([var.negative()]).collect();
        assert!(
            chain.refutes(&half, [high]),
            "the high case does not follow"
        );
        let half_id = self.log.add(&half, &chain.hints);
        assert!(
            chain.refutes(goal, [&[Some((&half[..], half_id))], low]),
            "the low case does not follow"
        );
        let id = self.log.add(goal, &chain.hints);
        self.log.delete(half_id, &half);
        id
    }
}

/// Unit propagation over a handful of clauses.
#[derive(Default)]
struct Chain {
    false_lits: Vec<Lit>,
    hints: Vec<ClauseId>,
}

impl Chain {
    /// Whether the negation of `goal` meets a conflict in one pass over the premises.
    fn refutes<const N: usize>(&mut self, goal: &[Lit], premises: [&[Premise]; N]) -> bool {
        self.hints.clear();
        self.false_lits.clear();
        self.false_lits.reserve(goal.len() + 8);
        self.false_lits.extend_from_slice(goal);
        for &(lits, id) in premises.into_iter().flatten().flatten() {
            let mut open = lits.iter().filter(|lit| !self.false_lits.contains(lit));
            match (open.next(), open.next()) {
                (None, _) => {
                    self.hints.push(id);
                    return true;
                }
                (Some(&unit), None) if !self.false_lits.contains(&!unit) => {
                    self.hints.push(id);
                    self.false_lits.push(!unit);
                }
                _ => {}
            }
        }
        false
    }
}

fn premise(known: &Known) -> Premise<'_> {
    known.as_ref().map(|(clause, id)| (clause.lits(), *id))
}
