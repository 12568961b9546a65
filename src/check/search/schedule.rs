//! Chooses the steps of the kernel's symbolic propagation.
//!
//! Most encodings derive literals along a graph without cycles, up from the inputs and back down.
//! There each literal is derived once, after its premises. Literals that depend on each other are
//! swept forwards and backwards.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::structure::Structure;
use crate::check::kernel::table::FALSE;
use crate::check::kernel::{Proof, Propagation};
use crate::cnf::{Cnf, Lists, Lit};

/// A sweep settles this many neighbouring literals before it moves on by half as many.
pub(super) const WINDOW: usize = 32;

/// So many take 128 MB.
const MAX_EDGES: u64 = 1 << 23;

pub(super) struct Schedule {
    /// The input literals that a clause can derive.
    pub(super) goals: Vec<Lit>,
    /// The literals of added variables that follow from earlier ones, away from the inputs.
    pub(super) upward: Vec<Lit>,
    /// The literals of added variables that lead to the goals, in strongly connected components.
    /// Premises come first.
    components: Vec<Vec<Lit>>,
    /// For each of those, the literals that no later one and no goal needs.
    last_uses: Vec<Vec<Lit>>,
}

impl Schedule {
    /// Making one takes time in the squares of the clauses' lengths, and for added variables room too.
    pub(super) fn is_affordable(cnf: &Cnf, inputs: usize, steps: u64) -> bool {
        let squares = |first: usize| {
            let length =
                |clause: &[Lit]| clause.iter().filter(|it| it.var().index() >= first).count();
            cnf.clauses()
                .map(|clause| (length(clause) as u64).pow(2))
                .sum::<u64>()
        };
        squares(0) / 4 <= steps && squares(inputs) <= MAX_EDGES.max(16 * cnf.literal_count() as u64)
    }

    /// Propagation starts from the input literals that are `seen`.
    pub(super) fn new(cnf: &Cnf, structure: &Structure, seen: &[Lit]) -> Self {
        let (upward, forward) = forward(cnf, structure, seen);
        let mut this = Self {
            goals: Vec::new(),
            upward,
            components: Vec::new(),
            last_uses: Vec::new(),
        };
        this.connect(cnf, structure, seen);
        // An equality has clauses for both of its bounds, and one side of it needs those of one.
        let is_tangled = |lits: &Vec<Lit>| !lits.iter().map(|lit| lit.var()).all_unique();
        if seen.len() < 2 * structure.inputs && this.components.iter().any(is_tangled) {
            this.connect(&forward, structure, seen);
        }
        this
    }

    fn connect(&mut self, cnf: &Cnf, structure: &Structure, seen: &[Lit]) {
        let occurrences = cnf.clauses_by_lit();
        let is_derivable = derivable(cnf, seen, &occurrences);
        let ways = |lit: Lit| {
            let clauses = occurrences[lit.code()].iter();
            let others = clauses
                .map(move |&at| cnf.clause(at as usize).iter().filter(move |&&it| it != lit));
            let premises = others.map(|others| others.map(|&other| !other));
            premises.filter(|premises| premises.clone().all(|it| is_derivable[it.code()]))
        };
        let inputs = (0..2 * structure.inputs).map(Lit::from_code);
        self.goals = inputs.filter(|&lit| ways(lit).next().is_some()).collect();

        let is_added = |lit: &Lit| lit.var().index() >= structure.inputs;
        let premises = |lit: Lit| ways(lit).flatten().filter(is_added);
        let (mut stack, mut is_used) = (self.goals.clone(), vec![false; is_derivable.len()]);
        while let Some(lit) = stack.pop() {
            stack.extend(
                premises(lit).filter(|it| !std::mem::replace(&mut is_used[it.code()], true)),
            );
        }
        let both = structure.lits.iter().flat_map(|&lit| [lit, !lit]);
        let lits = self.upward.iter().copied().chain(both.clone().rev());
        let lits = lits
            .filter(|lit| is_used[lit.code()])
            .unique()
            .collect_vec();
        self.components = strong_components(&lits, premises);
        let mut places = vec![0; is_used.len()];
        (both.zip(0..)).for_each(|(lit, place)| places[lit.code()] = place);
        (self.components.iter_mut()).for_each(|it| it.sort_by_key(|lit| places[lit.code()]));

        let mut is_needed_later = vec![false; is_used.len()];
        let goals = self.goals.iter().flat_map(|&goal| premises(goal));
        goals.for_each(|lit| is_needed_later[lit.code()] = true);
        let last_uses = self.components.iter().rev().map(|lits| {
            // A literal's negation tells which inputs it is about.
            let uses = lits.iter().flat_map(|&lit| premises(lit).chain([!lit]));
            Vec::from_iter(
                uses.filter(|it| !std::mem::replace(&mut is_needed_later[it.code()], true)),
            )
        });
        self.last_uses = last_uses.collect();
        self.last_uses.reverse();
    }

    /// Derives the literals in turn, and returns whether that is known to reach the fixpoint.
    /// `derived` is called on a literal that is in no cycle, with the steps that it took.
    pub(super) fn run(
        &self,
        propagation: &mut Propagation,
        mut derived: impl FnMut(&mut Propagation, Lit, u64) -> Proof,
    ) -> Proof<bool> {
        let mut is_final = true;
        let is_one_pass = self.components.iter().all(|lits| lits.len() <= WINDOW);
        for (lits, last_uses) in self.components.iter().zip(&self.last_uses) {
            let steps = propagation.0.table.steps_left;
            let mut settle = |lits: &[Lit]| settle(lits, |lit| propagation.derive(lit));
            if lits.len() <= WINDOW {
                settle(lits)?;
            } else {
                let starts = (0..lits.len()).step_by(WINDOW / 2);
                for start in starts.clone().chain(starts.rev()) {
                    is_final &= !settle(&lits[start..lits.len().min(start + WINDOW)])?;
                }
            }
            if let [lit] = lits[..]
                && is_one_pass
            {
                derived(propagation, lit, steps - propagation.0.table.steps_left)?;
            }
            // A table that the processor's cache can hold is several times as quick.
            for &lit in last_uses.iter().filter(|_| is_one_pass) {
                propagation.replace(lit, FALSE)?;
            }
        }
        Ok(is_final)
    }
}

/// Derives the literals until none grows, and returns whether any has.
pub(super) fn settle(lits: &[Lit], mut derive: impl FnMut(Lit) -> Proof<bool>) -> Proof<bool> {
    let (mut has_grown, mut turns) = (false, lits.iter().cycle());
    let mut left = lits.len();
    while left > 0
        && let Some(&lit) = turns.next()
    {
        if derive(lit)? {
            (has_grown, left) = (true, lits.len());
        }
        left -= 1;
    }
    Ok(has_grown)
}

/// The sets of literals that are premises of each other. Premises come first, and where that leaves
/// a choice, the order is mostly that of `lits`, which have all premises.
pub(super) fn strong_components<I: Iterator<Item = Lit>>(
    lits: &[Lit],
    premises: impl Fn(Lit) -> I,
) -> Vec<Vec<Lit>> {
    let mut graph = DiGraph::<Lit, ()>::default();
    let nodes = FxHashMap::from_iter(lits.iter().rev().map(|&lit| (lit, graph.add_node(lit))));
    for lit in lits {
        premises(*lit).for_each(|premise| _ = graph.add_edge(nodes[lit], nodes[&premise], ()));
    }
    let lits = |nodes: Vec<_>| {
        nodes
            .into_iter()
            .map(|node: NodeIndex| graph[node])
            .collect()
    };
    kosaraju_scc(&graph).into_iter().map(lits).collect()
}

/// The literals that can follow from those `seen` on the way up the structure, and the clauses for that.
fn forward(cnf: &Cnf, structure: &Structure, seen: &[Lit]) -> (Vec<Lit>, Cnf) {
    let mut places = vec![0; cnf.var_count()];
    (structure.lits.iter().zip(1..)).for_each(|(lit, place)| places[lit.var().index()] = place);
    let place = |lit: Lit| places[lit.var().index()];
    let last = |clause: &[Lit]| clause.iter().copied().max_by_key(|&lit| place(lit));
    let mut is_reached = vec![false; 2 * cnf.var_count()];
    seen.iter().for_each(|lit| is_reached[lit.code()] = true);
    let (mut upward, mut used) = (Vec::new(), Cnf::new(cnf.var_count()));
    let clauses = cnf
        .clauses()
        .filter_map(|clause| Some((last(clause)?, clause)));
    for (last, clause) in clauses.sorted_by_key(|it| place(it.0)) {
        if place(last) == 0 {
            used.add_clause(clause.iter().copied());
        } else if clause
            .iter()
            .all(|&lit| lit == last || is_reached[(!lit).code()])
        {
            used.add_clause(clause.iter().copied());
            upward.extend((!std::mem::replace(&mut is_reached[last.code()], true)).then_some(last));
        }
    }
    (upward, used)
}

/// By code: whether propagation would reach the literal if all that are `seen` held at once.
fn derivable(cnf: &Cnf, seen: &[Lit], occurrences: &Lists<u32>) -> Vec<bool> {
    let mut is_derivable = vec![false; 2 * cnf.var_count()];
    let mut open = Vec::from_iter(cnf.clauses().map(<[Lit]>::len));
    let mut queue = seen.to_vec();
    queue.extend(cnf.clauses().filter(|it| it.len() == 1).map(|unit| unit[0]));
    while let Some(lit) = queue.pop() {
        if std::mem::replace(&mut is_derivable[lit.code()], true) {
            continue;
        }
        for &at in &occurrences[(!lit).code()] {
            open[at as usize] -= 1;
            let clause = cnf.clause(at as usize).iter();
            match open[at as usize] {
                0 => queue.extend(clause),
                1 => queue.extend(clause.filter(|&&other| !is_derivable[(!other).code()])),
                _ => {}
            }
        }
    }
    is_derivable
}
