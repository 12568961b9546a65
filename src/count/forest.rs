//! Counts through the forest of a plan, from the leaves to the roots.
//!
//! Each member but a root hangs from one variable, and has a subtotal for both of its values: the
//! weight of the models of all that lies below. To a member, the subtotals of those that hang from
//! its variables are just further weights. So each block is counted by itself, by one pass.
//!
//! Invariant: a member that has its subtotals has them for the present weights, and so do all below.

use std::cmp::Reverse;

use itertools::Itertools;
use num_bigint::BigInt;

use super::integer::Integer;
use super::weighted::{self, Pair};
use crate::budget::Budget;
use crate::cnf::{Lists, Lit, Numbering, Var};
use crate::error::Limit;
use crate::plan::{Body, Plan};

pub(super) struct Forest {
    /// The variables of all members. Those below are in its inner numbers.
    pub(super) vars: Numbering,
    weights: Vec<Pair>,
    /// Parents before their children.
    members: Vec<Member>,
    /// By variable: the member that it is counted in, and the members that hang from it.
    owners: Vec<usize>,
    children: Lists<usize>,
}

struct Member {
    function: Function,
    vars: Vec<Var>,
    parent: Option<Var>,
    /// A root has its one total for false.
    subtotals: Option<Pair>,
}

enum Function {
    /// The sign of each literal.
    Clause(Vec<bool>),
    /// Whether the two variables are equal, or else opposite.
    Equivalence(bool),
    Block(Body),
}

impl Forest {
    /// The plan is not refuted, and each of its blocks is a diagram or a circuit.
    pub(super) fn new(plan: Plan, weight: impl Fn(Lit) -> Integer) -> Self {
        let mut members = members_of(plan);
        let vars = Numbering::of(members.iter().flat_map(|member| &member.vars).copied());
        for var in members.iter_mut().flat_map(|member| &mut member.vars) {
            *var = vars.inner_var(*var).expect("it is numbered");
        }
        let members = rooted(members, vars.len());
        let mut owners = vec![0; vars.len()];
        for (at, member) in members.iter().enumerate() {
            let own = member
                .vars
                .iter()
                .filter(|&&var| Some(var) != member.parent);
            own.for_each(|var| owners[var.index()] = at);
        }
        let hanging = members.iter().enumerate();
        let hanging = hanging.filter_map(|(at, member)| Some((member.parent?.index(), at)));
        let weights = vars
            .iter()
            .map(|var| [false, true].map(|value| weight(var.lit(value))));
        Self {
            weights: weights.collect(),
            children: Lists::new(vars.len(), hanging),
            vars,
            members,
            owners,
        }
    }

    /// `lit` is in inner numbers.
    pub(super) fn set_weight(&mut self, lit: Lit, weight: Integer) {
        self.weights[lit.var().index()][usize::from(lit.is_positive())] = weight;
        let mut above = Some(lit.var());
        while let Some(var) = above {
            let member = &mut self.members[self.owners[var.index()]];
            above = member.subtotals.take().and(member.parent);
        }
    }

    /// The sum of the weights of the models over `vars`. If the subtotals are `kept`, the next total
    /// counts only the members on the way from a changed weight to its root. If not, there is none.
    pub(super) fn total(&mut self, is_kept: bool, budget: &Budget) -> Result<BigInt, Limit> {
        for at in (0..self.members.len()).rev() {
            if self.members[at].subtotals.is_some() {
                continue;
            }
            budget.check()?;
            self.members[at].subtotals = Some(self.subtotals(&self.members[at]));
            // Subtotals along a path take quadratic room.
            for var in self.members[at].vars.clone().iter().filter(|_| !is_kept) {
                for &child in self.children[var.index()]
                    .iter()
                    .filter(|_| self.owners[var.index()] == at)
                {
                    self.members[child].subtotals = None;
                }
            }
        }
        let roots = self.members.iter().filter(|member| member.parent.is_none());
        let total = Integer::product(roots.map(|root| root.subtotal(false)));
        Ok(total.as_big().into_owned())
    }

    fn subtotals(&self, member: &Member) -> Pair {
        let below = |var: Var, value: bool| {
            let children = self.children[var.index()].iter();
            let subtotals = children.map(|&child| self.members[child].subtotal(value));
            &self.weights[var.index()][usize::from(value)] * &Integer::product(subtotals)
        };
        let weights = |&var: &Var| match member.parent == Some(var) {
            true => [Integer::ONE, Integer::ZERO],
            false => [false, true].map(|value| below(var, value)),
        };
        let mut weights = member.vars.iter().map(weights).collect_vec();
        let if_false = member.function.weigh(&weights);
        match member
            .vars
            .iter()
            .position(|&var| Some(var) == member.parent)
        {
            Some(parent) => weights[parent].reverse(),
            None => return [if_false, Integer::ZERO],
        }
        [if_false, member.function.weigh(&weights)]
    }
}

impl Member {
    fn subtotal(&self, value: bool) -> Integer {
        self.subtotals.as_ref().expect("children come first")[usize::from(value)].clone()
    }
}

impl Function {
    /// `weights` has those of each variable of the member.
    fn weigh(&self, weights: &[Pair]) -> Integer {
        match self {
            Self::Clause(signs) => weighted::of_clause(signs, weights),
            &Self::Equivalence(is_equal) => {
                let both = |value: bool| {
                    &weights[0][usize::from(value)] * &weights[1][usize::from(value == is_equal)]
                };
                &both(false) + &both(true)
            }
            Self::Block(Body::Diagram(diagram)) => weighted::of_diagram(diagram, weights),
            Self::Block(Body::Circuit(circuit)) => weighted::of_circuit(circuit, weights),
            Self::Block(_) => unreachable!("no other form was asked for"),
        }
    }
}

fn members_of(plan: Plan) -> Vec<Member> {
    let member = |function, vars| Member {
        function,
        vars,
        parent: None,
        subtotals: None,
    };
    let blocks = plan.blocks.into_iter().map(|block| {
        let vars = block.vars().to_vec();
        member(Function::Block(block.body), vars)
    });
    let clauses = plan.clauses.clauses().chain(plan.units.chunks(1));
    let clauses = clauses.map(|lits| {
        let (signs, vars) = lits
            .iter()
            .map(|lit| (lit.is_positive(), lit.var()))
            .unzip();
        member(Function::Clause(signs), vars)
    });
    let equivalences = (plan.equivalences.iter()).map(|&(var, lit)| {
        member(
            Function::Equivalence(lit.is_positive()),
            vec![var, lit.var()],
        )
    });
    blocks.chain(clauses).chain(equivalences).collect()
}

/// The members with their parents, breadth first. Each tree has its largest member for a root,
/// since a root takes one pass where the others take two.
fn rooted(members: Vec<Member>, var_count: usize) -> Vec<Member> {
    let occurrences = members.iter().enumerate();
    let occurrences =
        occurrences.flat_map(|(at, member)| member.vars.iter().map(move |var| (var.index(), at)));
    let members_with = Lists::new(var_count, occurrences);
    let largest_first = (0..members.len()).sorted_by_key(|&at| Reverse(members[at].vars.len()));
    let mut waiting = members.into_iter().map(Some).collect_vec();
    let (mut rooted, mut next, mut is_reached) = (Vec::new(), 0, vec![false; var_count]);
    for root in largest_first {
        rooted.extend(waiting[root].take());
        while let Some(Member { vars, parent, .. }) = rooted.get(next) {
            next += 1;
            for var in vars
                .iter()
                .copied()
                .filter(|&var| Some(var) != *parent)
                .collect_vec()
            {
                let is_new = !std::mem::replace(&mut is_reached[var.index()], true);
                assert!(is_new, "the members of a plan form a forest");
                for &child in &members_with[var.index()] {
                    let parent = Some(var);
                    rooted.extend(
                        waiting[child]
                            .take()
                            .map(|child| Member { parent, ..child }),
                    );
                }
            }
        }
    }
    rooted
}
