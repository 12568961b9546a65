//! Constraints on a word: tables, automata and regular expressions.
//!
//! Invariant: a shape has a variable of its own for each literal of each position, so it depends
//! on the symbols alone. No shape has more than `MAX_MOVES` moves.

use std::fmt::{Display, Write};
use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::constraint::SHAPES;
use super::memo::Key;
use super::{Constraint, bad, pattern};
use crate::cnf::{Lit, Var};
use crate::error::{Result, quoted};
use crate::problem::{Layer, Layered, Move, Problem};

/// The most cells of a table, and the most transitions that can be taken at all positions together.
pub(super) const MAX_MOVES: usize = 1 << 23;

/// One place of a word. Symbols are compared as they print, so `1`, `'1'` and `"1"` are one symbol.
#[derive(Clone, Debug)]
pub struct Position {
    /// `None` for a Boolean position, which has one literal.
    symbols: Option<Vec<String>>,
    lits: Vec<Lit>,
}

impl Position {
    /// The symbol whose literal holds. The constraint demands that exactly one does.
    pub fn one_hot(choices: impl IntoIterator<Item = (impl Display, Lit)>) -> Self {
        let choices = choices
            .into_iter()
            .map(|(symbol, lit)| (symbol.to_string(), lit));
        let (symbols, lits) = choices.unzip();
        Self {
            symbols: Some(symbols),
            lits,
        }
    }
}

impl From<Lit> for Position {
    /// The symbol 1 if the literal holds, and else 0.
    fn from(lit: Lit) -> Self {
        Self {
            symbols: None,
            lits: vec![lit],
        }
    }
}

/// Numbers things as they first occur.
pub(super) fn number<T: Hash + Eq>(numbers: &mut FxHashMap<T, u32>, thing: T) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(thing).or_insert(next)
}

/// The positions of a word. A letter is a symbol's number in the alphabet.
#[derive(Default)]
struct Word {
    alphabet: FxHashMap<String, u32>,
    /// For each position, its letters with their inner literals.
    positions: Vec<Vec<(u32, Lit)>>,
    /// The caller's literal for each inner variable.
    lits: Vec<Lit>,
}

/// An automaton over letters, which starts in state 0.
#[derive(Default, Hash)]
pub(super) struct Automaton {
    /// By state: the letter and the next state.
    pub(super) transitions: Vec<Vec<(u32, u32)>>,
    pub(super) accepting: Vec<bool>,
}

impl Word {
    fn new(positions: impl IntoIterator<Item: Into<Position>>) -> Result<Self> {
        let mut word = Self::default();
        for (at, position) in positions.into_iter().enumerate() {
            let Position { symbols, lits } = position.into();
            let inner = (word.lits.len()..).map(|index| Var::from_index(index).positive());
            let mut letter = |symbol: &str| match word.alphabet.get(symbol) {
                Some(&letter) => letter,
                None => number(&mut word.alphabet, symbol.to_owned()),
            };
            word.positions.push(match symbols {
                None => {
                    let var = Var::from_index(word.lits.len());
                    vec![(letter("0"), var.negative()), (letter("1"), var.positive())]
                }
                Some(symbols) if symbols.is_empty() => {
                    return Err(bad("lits", format_args!("position {at} has no symbol")));
                }
                Some(symbols) => {
                    if let Some(symbol) = symbols.iter().duplicates().next() {
                        let fault =
                            format_args!("position {at} has the symbol {} twice", quoted(symbol));
                        return Err(bad("lits", fault));
                    }
                    symbols
                        .iter()
                        .map(|symbol| letter(symbol))
                        .zip(inner)
                        .collect()
                }
            });
            word.lits.extend(lits);
        }
        Ok(word)
    }

    /// The symbols, by letter.
    fn symbols(&self) -> Vec<&str> {
        let entries = self.alphabet.iter().sorted_by_key(|&(_, letter)| letter);
        entries.map(|(symbol, _)| symbol.as_str()).collect()
    }

    /// The letter of a symbol that an argument has. `text` is room to print it in.
    fn letter(&self, symbol: impl Display, text: &mut String, argument: &str) -> Result<u32> {
        text.clear();
        _ = write!(text, "{symbol}");
        let unknown = || {
            bad(
                argument,
                format_args!("no position has the symbol {}", quoted(&text)),
            )
        };
        self.alphabet
            .get(text.as_str())
            .copied()
            .ok_or_else(unknown)
    }

    /// The place of each letter among those of one position.
    fn places(&self, at: usize) -> FxHashMap<u32, u32> {
        let letters = self.positions[at].iter().map(|&(letter, _)| letter);
        letters.zip(0..).collect()
    }

    fn layer(&self, at: usize, state_count: usize, moves: Vec<Move>) -> Layer {
        Layer {
            lits: self.positions[at].iter().map(|&(_, lit)| lit).collect(),
            state_count,
            moves,
        }
    }

    /// The tree of the rows' prefixes. The rows are sorted.
    fn prefix_tree(&self, rows: &[&[Option<u32>]]) -> Layered {
        let mut alive = rows.iter().map(|&row| (row, 0)).collect_vec();
        let (mut layers, mut state_count) = (Vec::new(), 1);
        for at in 0..self.positions.len() {
            let (places, mut moves) = (self.places(at), Vec::<Move>::new());
            alive.retain_mut(|(row, state)| {
                let symbol = match row[at].map(|letter| places.get(&letter)) {
                    Some(None) => return false,
                    place => place.flatten().copied(),
                };
                let (from, to) = (*state, moves.len() as u32);
                if moves
                    .last()
                    .is_none_or(|last| (last.from, last.symbol) != (from, symbol))
                {
                    moves.push(Move { from, symbol, to });
                }
                *state = moves.len() as u32 - 1;
                true
            });
            let next_count = moves.len();
            layers.push(self.layer(at, state_count, moves));
            state_count = next_count;
        }
        Layered {
            layers,
            accepting: vec![!alive.is_empty(); state_count],
            is_sequence: false,
        }
    }

    /// A copy of each state for each position at which it can be reached, and the number of moves.
    fn unroll(&self, automaton: &Automaton, argument: &str) -> Result<(Problem, usize)> {
        let (mut layers, mut states, mut size) = (Vec::new(), vec![0], 0);
        let mut numbers = vec![None; automaton.accepting.len()];
        for at in 0..self.positions.len() {
            let (places, mut moves, mut next) = (self.places(at), Vec::new(), Vec::new());
            for (from, &state) in (0..).zip(&states) {
                let transitions: &Vec<_> = &automaton.transitions[state as usize];
                size += transitions.len();
                if size > MAX_MOVES {
                    let fault = format_args!(
                        "its transitions at all positions together are more than {MAX_MOVES}"
                    );
                    return Err(bad(argument, fault));
                }
                for &(letter, target) in transitions {
                    let Some(&symbol) = places.get(&letter) else {
                        continue;
                    };
                    let to = *numbers[target as usize].get_or_insert_with(|| {
                        next.push(target);
                        next.len() as u32 - 1
                    });
                    moves.push(Move {
                        from,
                        symbol: Some(symbol),
                        to,
                    });
                }
            }
            layers.push(self.layer(at, states.len(), moves));
            next.iter()
                .for_each(|&state| numbers[state as usize] = None);
            states = next;
        }
        let accepting = states
            .iter()
            .map(|&state| automaton.accepting[state as usize])
            .collect();
        let layered = Layered {
            layers,
            accepting,
            is_sequence: true,
        };
        let shape = Problem::of_constraint(self.lits.len(), layered);
        Ok((shape, size + self.lits.len()))
    }
}

impl Constraint {
    /// The positions have the symbols of one of the rows, in which `None` is any symbol.
    ///
    /// A table has at most 2^23 cells.
    pub fn table(
        lits: impl IntoIterator<Item: Into<Position>>,
        rows: impl IntoIterator<Item: IntoIterator<Item = Option<impl Display>>>,
    ) -> Result<Self> {
        let word = Word::new(lits)?;
        let width = word.positions.len();
        let (mut cells, mut row_count, mut text) = (Vec::new(), 0, String::new());
        for row in rows {
            for cell in row {
                if cells.len() == MAX_MOVES {
                    return Err(bad(
                        "rows",
                        format_args!("there are more than {MAX_MOVES} cells"),
                    ));
                }
                cells.push(
                    cell.map(|symbol| word.letter(symbol, &mut text, "rows"))
                        .transpose()?,
                );
            }
            let length = cells.len() - row_count * width;
            if length != width {
                let fault =
                    format_args!("row {row_count} has {length} values, for {width} positions");
                return Err(bad("rows", fault));
            }
            row_count += 1;
        }
        let rows = (0..row_count).map(|row| &cells[row * width..][..width]);
        let layered = word.prefix_tree(&rows.sorted_unstable().collect_vec());
        let key = Key::of("table", &layered);
        Ok(Self::leaf(
            key,
            Problem::of_constraint(word.lits.len(), layered),
            word.lits,
        ))
    }

    /// The symbols lead from `start` to an accepting state. The automaton may be nondeterministic.
    ///
    /// Over all positions together, the states that can be reached have at most 2^23 transitions.
    pub fn automaton<State: Hash + Eq>(
        lits: impl IntoIterator<Item: Into<Position>>,
        transitions: impl IntoIterator<Item = (State, impl Display, State)>,
        start: State,
        accepting: impl IntoIterator<Item = State>,
    ) -> Result<Self> {
        let word = Word::new(lits)?;
        let (mut states, mut text) = (FxHashMap::from_iter([(start, 0)]), String::new());
        let mut automaton = Automaton::default();
        // The empty word has no alphabet, and takes no transition.
        for (from, symbol, to) in transitions.into_iter().filter(|_| !word.lits.is_empty()) {
            let letter = word.letter(symbol, &mut text, "transitions")?;
            let (from, to) = (number(&mut states, from), number(&mut states, to));
            automaton.transitions.resize(states.len(), Vec::new());
            automaton.transitions[from as usize].push((letter, to));
        }
        automaton.transitions.resize(states.len(), Vec::new());
        automaton.accepting = vec![false; states.len()];
        for state in accepting.into_iter().filter_map(|state| states.get(&state)) {
            automaton.accepting[*state as usize] = true;
        }
        let key = Key::of("automaton", (&word.positions, &automaton));
        let shape = SHAPES.get(key, || word.unroll(&automaton, "transitions"))?;
        Ok(Self::leaf(key, shape, word.lits))
    }

    /// The symbols, each one character, match the whole of `pattern`.
    ///
    /// The syntax is the `regex` crate's, without word and line boundaries. The limit is that of
    /// [`automaton`](Self::automaton), and 8 MB for the compiled pattern. A character
    /// of the pattern that no position has gets one of the [`warnings`](Self::warnings).
    pub fn regular(lits: impl IntoIterator<Item: Into<Position>>, pattern: &str) -> Result<Self> {
        let word = Word::new(lits)?;
        let symbols = word.symbols();
        if let Some(symbol) = symbols.iter().find(|symbol| symbol.chars().count() != 1) {
            let fault = format_args!(
                "a pattern needs symbols of one character, unlike {}",
                quoted(symbol)
            );
            return Err(bad("lits", fault));
        }
        let key = Key::of("regular", (&word.positions, &symbols, pattern));
        let unroll = || {
            let (mut shape, size) =
                word.unroll(&pattern::automaton(pattern, &symbols)?, "pattern")?;
            shape.warnings.extend(pattern::strangers(pattern, &symbols));
            Ok((shape, size))
        };
        Ok(Self::leaf(key, SHAPES.get(key, unroll)?, word.lits))
    }
}
