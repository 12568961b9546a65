//! Conflict analysis: the first-UIP clause (Zhang et al., 2001), without the literals that follow
//! from its others (Sörensson and Biere, 2009).
//!
//! Invariant: between calls no variable is marked. A result follows from the conflict and the
//! propagator's clauses by unit propagation.

use super::{Lit, Propagator, Var};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// In the clause, resolved away, or known to follow from the clause's literals.
    Seen,
    /// Known not to follow from them.
    Needed,
}

#[derive(Clone, Default)]
pub(crate) struct Analyzer {
    marks: Vec<Mark>,
    /// The marked variables, those of the resolution first.
    marked: Vec<Var>,
    resolved: Vec<Var>,
    stack: Vec<(Var, usize)>,
}

impl Analyzer {
    /// The clause to learn from one that is false and has a literal of the current level. Its
    /// first literal is its only one of that level, and its second has the next highest level.
    ///
    /// `scope` is the decision of level 1, if its consequences have no reasons. It then stands in
    /// for all of them.
    pub(crate) fn learn(
        &mut self,
        state: &Propagator,
        conflict: &[Lit],
        scope: Option<Lit>,
    ) -> Vec<Lit> {
        self.marks.resize(state.var_count(), Mark::None);
        let floor = usize::from(scope.is_some());
        let (mut learnt, mut pending, mut in_scope) = (vec![conflict[0]], 0, false);
        let (mut clause, mut trail) = (conflict, state.trail().iter().rev());
        loop {
            for &lit in clause {
                let (var, level) = (lit.var(), state.level_of(lit.var()));
                if level <= floor {
                    in_scope |= level > 0;
                } else if self.marks[var.index()] == Mark::None {
                    self.mark(var, Mark::Seen);
                    if level == state.level() {
                        pending += 1
                    } else {
                        learnt.push(lit)
                    }
                }
            }
            let next = trail.find(|lit| self.marks[lit.var().index()] == Mark::Seen);
            let last = *next.expect("the conflict has a literal of the current level");
            pending -= 1;
            match state.reason(last.var()) {
                Some(reason) if pending > 0 => clause = state.clause(reason),
                _ => {
                    learnt[0] = !last;
                    break;
                }
            }
        }
        self.resolved.clone_from(&self.marked);
        // A clause that is free of the scope must not come to depend on it.
        let (first, ignored) = (learnt[0], if in_scope { floor } else { 0 });
        let levels = learnt
            .iter()
            .fold(0, |bits, lit| bits | level_bit(state, lit.var()));
        learnt.retain(|&lit| lit == first || !self.follows(state, lit.var(), ignored, levels));
        learnt.extend(scope.filter(|_| in_scope).map(|scope| !scope));
        if let Some(second) = (1..learnt.len()).max_by_key(|&at| state.level_of(learnt[at].var())) {
            learnt.swap(1, second);
        }
        for var in self.marked.drain(..) {
            self.marks[var.index()] = Mark::None;
        }
        learnt
    }

    /// The variables that took part in the latest conflict.
    pub(crate) fn resolved(&self) -> &[Var] {
        &self.resolved
    }

    fn mark(&mut self, var: Var, mark: Mark) {
        if std::mem::replace(&mut self.marks[var.index()], mark) == Mark::None {
            self.marked.push(var);
        }
    }

    /// Whether the reasons of `start` lead back only to seen variables, or to the `ignored` levels.
    fn follows(&mut self, state: &Propagator, start: Var, ignored: usize, levels: u64) -> bool {
        self.stack.clear();
        self.stack.push((start, 0));
        while let Some((var, at)) = self.stack.pop() {
            let Some(reason) = state.reason(var) else {
                return self.give_up();
            };
            let Some(next) = state.clause(reason).get(at).map(|lit| lit.var()) else {
                self.mark(var, Mark::Seen);
                continue;
            };
            self.stack.push((var, at + 1));
            match self.marks[next.index()] {
                _ if next == var || state.level_of(next) <= ignored => {}
                Mark::Seen => {}
                Mark::None if levels & level_bit(state, next) != 0 => self.stack.push((next, 0)),
                _ => return self.give_up(),
            }
        }
        true
    }

    fn give_up(&mut self) -> bool {
        while self.stack.len() > 1 {
            let (var, _) = self.stack.pop().expect("the stack is not empty");
            self.mark(var, Mark::Needed);
        }
        false
    }
}

fn level_bit(state: &Propagator, var: Var) -> u64 {
    1 << (state.level_of(var) % 64)
}
