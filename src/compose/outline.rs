//! A constraint without the caller's numbers: what is compiled, and what its encoding is kept under.
//!
//! Invariant: inner variables are numbered as they first occur, and are positive there. Constraints
//! that differ only in the numbers and signs of their variables thus have one key.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Constraint, Leaf, Node, Op};
use super::memo::Key;
use crate::cnf::{Cnf, Lit, Var};
use crate::compile::{self, Order};
use crate::error::{Error, Limit, Result};
use crate::problem::{Connective, Network, Operand, Problem, Term, image};

/// An operand with more factors than this is worth the compiler's search for an order.
const FEW_FACTORS: usize = 24;
/// The nodes for that search, unless the caller sets them.
const OPERAND_NODES: usize = 1 << 20;

/// Numbers variables as they first occur.
#[derive(Default)]
pub(super) struct Firsts {
    /// The literal that each inner variable stands for.
    pub(super) lits: Vec<Lit>,
    inner: FxHashMap<Var, Lit>,
}

impl Firsts {
    pub(super) fn inner(&mut self, lit: Lit) -> Lit {
        let positive = self.inner.entry(lit.var()).or_insert_with(|| {
            self.lits.push(lit);
            Var::from_index(self.lits.len() - 1).lit(lit.is_positive())
        });
        positive.negated_if(!lit.is_positive())
    }
}

impl Hash for Leaf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.key, &self.lits).hash(state);
    }
}

pub(super) struct Outline {
    pub(super) key: Key,
    /// The caller's literal for each inner variable. No two share a variable.
    pub(super) lits: Vec<Lit>,
    /// Operands first, and the whole last. Leaves have inner literals.
    terms: Vec<Term<Leaf>>,
}

fn address(constraint: &Constraint) -> *const Node {
    Arc::as_ptr(&constraint.0)
}

/// The operands of each node, with a chain of one connective as one node, unless a link is shared.
fn flattener<'a>(root: &'a Constraint) -> impl Fn(&'a Constraint) -> Vec<&'a Constraint> {
    let (mut uses, mut stack) = (FxHashMap::<_, usize>::default(), vec![root]);
    while let Some(constraint) = stack.pop() {
        for operand in &constraint.0.operands {
            let count = uses.entry(address(operand)).or_default();
            *count += 1;
            stack.extend((*count == 1).then_some(operand));
        }
    }
    move |constraint| {
        let (mut flat, mut stack) = (Vec::new(), constraint.0.operands.iter().rev().collect_vec());
        while let Some(operand) = stack.pop() {
            match (&constraint.0.op, &operand.0.op) {
                (Op::Join(a), Op::Join(b)) if a == b && uses[&address(operand)] == 1 => {
                    stack.extend(operand.0.operands.iter().rev());
                }
                _ => flat.push(operand),
            }
        }
        flat
    }
}

impl Outline {
    pub(super) fn of(root: &Constraint) -> Self {
        let operands_of = flattener(root);
        let (mut terms, mut firsts) = (Vec::new(), Firsts::default());
        let mut places: FxHashMap<_, usize> = FxHashMap::default();
        let mut stack: Vec<(_, Option<Vec<_>>)> = vec![(root, None)];
        while let Some((constraint, operands)) = stack.pop() {
            let Some(operands) = operands else {
                if !places.contains_key(&address(constraint)) {
                    let operands = operands_of(constraint);
                    stack.push((constraint, Some(operands.clone())));
                    stack.extend(operands.into_iter().rev().map(|operand| (operand, None)));
                }
                continue;
            };
            let operands = operands
                .iter()
                .map(|operand| places[&address(operand)])
                .collect_vec();
            places.insert(address(constraint), terms.len());
            terms.push(match &constraint.0.op {
                Op::Leaf(leaf) => Term::Leaf(Leaf {
                    key: leaf.key,
                    shape: Arc::clone(&leaf.shape),
                    lits: leaf.lits.iter().map(|&lit| firsts.inner(lit)).collect(),
                }),
                Op::Not => Term::Not(operands[0]),
                Op::Join(connective) => Term::Join(*connective, operands),
            });
        }
        Self {
            key: Key::of("outline", &terms),
            lits: firsts.lits,
            terms,
        }
    }

    pub(super) fn vars(&self) -> Vec<Var> {
        self.lits.iter().map(|lit| lit.var()).sorted().collect()
    }

    /// The constraint with each of the caller's literals replaced.
    pub(super) fn restated(&self, replace: impl Fn(Lit) -> Lit) -> Constraint {
        let mut made: Vec<Constraint> = Vec::new();
        for term in &self.terms {
            let op = match term {
                Term::Leaf(leaf) => Op::Leaf(Leaf {
                    lits: (leaf.lits.iter().map(|&lit| replace(image(&self.lits, lit)))).collect(),
                    ..leaf.clone()
                }),
                Term::Not(_) => Op::Not,
                Term::Join(connective, _) => Op::Join(*connective),
            };
            let operands = term.operands().iter().map(|&at| made[at].clone()).collect();
            made.push(Constraint(Arc::new(Node { op, operands })));
        }
        made.pop().expect("there is a last term")
    }

    /// The names that the leaves have for the caller's variables. The first one counts.
    pub(super) fn names(&self) -> BTreeMap<Var, String> {
        let mut names = BTreeMap::new();
        for term in &self.terms {
            let Term::Leaf(leaf) = term else { continue };
            for (var, name) in &leaf.shape.annotations.names {
                let lit = image(&self.lits, leaf.lits[var.index()]);
                if lit.is_positive() {
                    names.entry(lit.var()).or_insert_with(|| name.clone());
                }
            }
        }
        names
    }

    /// The options with their order in inner variables.
    pub(super) fn inner_options(&self, options: &compile::Options) -> compile::Options {
        let first = match &options.order {
            Some(Order::Given(first)) => &first[..],
            Some(Order::Input) => &[],
            _ => return options.clone(),
        };
        let outer = self.lits.iter().map(|lit| lit.var());
        let inner: FxHashMap<Var, Var> = outer.zip(Var::first(self.lits.len())).collect();
        let order = first.iter().copied().chain(self.vars()).unique();
        compile::Options {
            order: Some(Order::Given(
                order.filter_map(|var| inner.get(&var).copied()).collect(),
            )),
            ..options.clone()
        }
    }

    /// The problem over the inner variables. Conjunctions become its factors, also under a condition.
    pub(super) fn to_problem(&self, options: &compile::Options) -> Result<Problem> {
        let mut problem = Problem::from(Cnf::new(self.lits.len()));
        let (mut seen, mut operands) = (FxHashSet::default(), FxHashMap::default());
        let mut required = vec![(self.terms.len() - 1, true, None)];
        while let Some(requirement @ (at, value, condition)) = required.pop() {
            options.budget().check()?;
            if !seen.insert(requirement) {
                continue;
            }
            let factors = match (&self.terms[at], value) {
                (Term::Leaf(leaf), true) => leaf.shape.bound(&leaf.lits),
                (&Term::Not(operand), _) => {
                    required.push((operand, !value, condition));
                    continue;
                }
                (Term::Join(Connective::And, all), true)
                | (Term::Join(Connective::Or, all), false) => {
                    required.extend(all.iter().rev().map(|&operand| (operand, value, condition)));
                    continue;
                }
                (term, _) => match self.as_implication(term).filter(|_| condition.is_none()) {
                    Some((condition, operand)) => {
                        required.push((operand, true, Some(condition)));
                        continue;
                    }
                    None => {
                        let network = self.network(at, value, &mut operands, options)?;
                        Problem::of_constraint(self.lits.len(), network)
                    }
                },
            };
            let factors = condition.into_iter().fold(factors, Problem::implied_by);
            problem.cnf.append(&factors.cnf);
            problem.constraints.extend(factors.constraints);
            // An order suits only the diagram that it came with.
            if factors
                .own_order
                .as_ref()
                .is_some_and(|_| self.terms.len() == 1)
            {
                problem.own_order = factors.own_order;
            }
        }
        let shapes = self.terms.iter().filter_map(|term| match term {
            Term::Leaf(leaf) => Some(&leaf.shape),
            _ => None,
        });
        let projections = shapes.flat_map(|shape| &shape.projections);
        problem.projections = projections
            .unique_by(|it| Arc::as_ptr(it))
            .cloned()
            .collect();
        Ok(problem)
    }

    /// The condition and the consequence of "a literal, or something else".
    fn as_implication(&self, term: &Term<Leaf>) -> Option<(Lit, usize)> {
        let as_literal = |at: usize| match &self.terms[at] {
            Term::Leaf(Leaf { shape, lits, .. }) if shape.constraints.is_empty() => {
                let only = shape.cnf.clauses().exactly_one().ok()?;
                (only.len() == 1).then(|| image(lits, only[0]))
            }
            _ => None,
        };
        let (Term::Join(Connective::Or, _), &[a, b]) = (term, term.operands()) else {
            return None;
        };
        let either = |(lit, other)| Some((!as_literal(lit)?, other));
        [(a, b), (b, a)].into_iter().find_map(either)
    }

    /// "The term `root` has `value`". `operands` keeps the leaves that were prepared before.
    fn network(
        &self,
        root: usize,
        value: bool,
        operands: &mut FxHashMap<usize, Arc<Operand>>,
        options: &compile::Options,
    ) -> Result<Network> {
        let (mut reached, mut stack) = (FxHashSet::default(), vec![root]);
        while let Some(at) = stack.pop() {
            if reached.insert(at) {
                stack.extend(self.terms[at].operands());
            }
        }
        let reached = reached.into_iter().sorted().collect_vec();
        let place = |at: &usize| reached.partition_point(|other| other < at);
        let mut terms = Vec::new();
        for &at in &reached {
            terms.push(match &self.terms[at] {
                Term::Leaf(_) if operands.contains_key(&at) => Term::Leaf(operands[&at].clone()),
                Term::Leaf(leaf) => {
                    let made = operand(leaf.shape.bound(&leaf.lits), options)?;
                    operands.insert(at, Arc::clone(&made));
                    Term::Leaf(made)
                }
                Term::Not(operand) => Term::Not(place(operand)),
                Term::Join(connective, all) => {
                    Term::Join(*connective, all.iter().map(place).collect())
                }
            });
        }
        if !value {
            terms.push(Term::Not(terms.len() - 1));
        }
        Ok(Network(terms))
    }
}

/// A problem as an operand. One of many factors is compiled by itself first, since the compiler
/// cannot see the structure inside a network.
pub(super) fn operand(problem: Problem, options: &compile::Options) -> Result<Arc<Operand>> {
    let options = compile::Options {
        max_nodes: options.max_nodes.or(Some(OPERAND_NODES)),
        ..options.clone()
    };
    let is_large = problem.cnf.clause_count() + problem.constraints.len() > FEW_FACTORS;
    let diagram = match is_large.then(|| compile::diagram(&problem, &options)) {
        Some(Err(Error::Budget(limit))) if limit != Limit::Cancelled => None,
        diagram => diagram.transpose()?,
    };
    Ok(Arc::new(Operand { problem, diagram }))
}
