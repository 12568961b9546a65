//! From a regular expression to an automaton over the symbols of a word.
//!
//! `regex-automata` gives a Thompson automaton over bytes. A state here is one of its states that
//! a whole symbol leads to. Nothing is determinised, so no pattern takes exponential room.

use itertools::Itertools;
use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use regex_syntax::ast::{self, Ast, ClassSetItem, Flag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bad;
use super::words::{Automaton, MAX_MOVES, number};
use crate::error::{Error, Result, quoted};

const MAX_BYTES: usize = 8 << 20;

fn too_large() -> Error {
    bad(
        "pattern",
        "its automaton is too large; shorten its counted repetitions",
    )
}

fn compile(pattern: &str) -> Result<NFA> {
    let syntax = regex_syntax::parse(pattern).map_err(|error| {
        let (fault, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
            _ => return bad("pattern", "it does not parse"),
        };
        let column = pattern[..span.start.offset].chars().count() + 1;
        bad("pattern", format_args!("{fault}, at character {column}"))
    })?;
    let is_anchor = |look| {
        matches!(
            look,
            regex_syntax::hir::Look::Start | regex_syntax::hir::Look::End
        )
    };
    if !syntax.properties().look_set().iter().all(is_anchor) {
        return Err(bad("pattern", "word and line boundaries are not supported"));
    }
    let config = thompson::Config::new()
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(MAX_BYTES));
    let compiled = NFA::compiler().configure(config).build_from_hir(&syntax);
    compiled.map_err(|_| too_large())
}

/// The ranges of characters that a pattern spells out, and whether it ignores case anywhere.
#[derive(Default)]
struct Spelt(Vec<(char, char)>, bool);

impl ast::Visitor for Spelt {
    type Output = Self;
    type Err = ();

    fn finish(self) -> Result<Self, ()> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        let folds = |flags: &ast::Flags| flags.flag_state(Flag::CaseInsensitive) == Some(true);
        match ast {
            Ast::Literal(literal) => self.0.push((literal.c, literal.c)),
            Ast::Flags(set) => self.1 |= folds(&set.flags),
            Ast::Group(group) => self.1 |= group.flags().is_some_and(folds),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        match item {
            ClassSetItem::Literal(literal) => self.0.push((literal.c, literal.c)),
            ClassSetItem::Range(range) => self.0.push((range.start.c, range.end.c)),
            _ => {}
        }
        Ok(())
    }
}

/// A warning that names what `pattern` spells out and no symbol matches, such as a stray blank.
pub(super) fn strangers(pattern: &str, symbols: &[&str]) -> Option<String> {
    let ast = ast::parse::Parser::new().parse(pattern).ok()?;
    let Spelt(ranges, ignores_case) = ast::visit(&ast, Spelt::default()).ok()?;
    let mut known = symbols.concat();
    if ignores_case {
        known = [known.to_lowercase(), known.to_uppercase(), known].concat();
    }
    let is_strange = |&(from, to): &(char, char)| !known.chars().any(|c| (from..=to).contains(&c));
    let shown = |(from, to)| quoted([from, to].iter().dedup().join("-"));
    let strangers = ranges.into_iter().unique().filter(is_strange);
    let some = strangers.take(10).map(shown).join(", ");
    (!some.is_empty() && !known.is_empty())
        .then(|| format!("pattern: no position has the symbol {some}"))
}

struct Walker {
    nfa: NFA,
    steps: usize,
}

impl Walker {
    /// The states that `from` reaches without reading, where these anchors hold.
    fn closure(&mut self, mut from: Vec<StateID>, anchors: &[Look]) -> Result<Vec<StateID>> {
        let (mut seen, mut reached) = (FxHashSet::default(), Vec::new());
        while let Some(id) = from.pop() {
            self.spend(1)?;
            match self.nfa.state(id) {
                _ if !seen.insert(id) => {}
                State::Union { alternates } => from.extend(alternates.iter()),
                State::BinaryUnion { alt1, alt2 } => from.extend([alt1, alt2]),
                State::Capture { next, .. } => from.push(*next),
                State::Look { look, next } => from.extend(anchors.contains(look).then_some(next)),
                _ => reached.push(id),
            }
        }
        Ok(reached)
    }

    /// The states that `from`, a closure, reaches by reading `symbol`.
    fn read(&mut self, from: &[StateID], symbol: &str) -> Result<Vec<StateID>> {
        let mut states = from.to_vec();
        for (at, byte) in symbol.bytes().enumerate() {
            if at > 0 {
                states = self.closure(states, &[])?;
            }
            self.spend(states.len())?;
            let next = |&id: &StateID| match self.nfa.state(id) {
                State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
                State::Sparse(transitions) => transitions.matches_byte(byte),
                State::Dense(transitions) => transitions.matches_byte(byte),
                _ => None,
            };
            states = states.iter().filter_map(next).collect();
        }
        states.sort_unstable();
        states.dedup();
        Ok(states)
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        (self.steps <= 2 * MAX_MOVES)
            .then_some(())
            .ok_or_else(too_large)
    }
}

/// The automaton of the words that match all of `pattern`. `symbols` are by letter.
pub(super) fn automaton(pattern: &str, symbols: &[&str]) -> Result<Automaton> {
    let nfa = compile(pattern)?;
    let mut states = vec![nfa.start_anchored()];
    let (mut walker, mut automaton) = (Walker { nfa, steps: 0 }, Automaton::default());
    // Only at the start does `^` hold, so no transition leads back to state 0.
    let mut numbers = FxHashMap::from_iter([(None, 0)]);
    while let Some(&id) = states.get(automaton.accepting.len()) {
        let anchors = &[Look::End, Look::Start][..1 + usize::from(automaton.accepting.is_empty())];
        let at_end = walker.closure(vec![id], anchors)?;
        let is_match = |&id: &StateID| matches!(walker.nfa.state(id), State::Match { .. });
        automaton.accepting.push(at_end.iter().any(is_match));

        let (before, mut transitions) = (walker.closure(vec![id], &anchors[1..])?, Vec::new());
        for (letter, symbol) in (0..).zip(symbols) {
            for target in walker.read(&before, symbol)? {
                transitions.push((letter, number(&mut numbers, Some(target))));
                states.resize(numbers.len(), target);
            }
        }
        automaton.transitions.push(transitions);
    }
    Ok(automaton)
}
