"""Positions, symbols and states: the arguments of `table`, `regular` and `automaton`."""

import collections
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _native
from ._arguments import Position, listed, ordered, text, warn


def _printed(value: object) -> str:
    """Booleans, NumPy's too, print as 0 and 1."""
    if isinstance(value, str):
        return value
    printed = str(value)
    return {"False": "0", "True": "1"}.get(printed, printed)


class Word:
    """A value stands for the symbol of a position that it equals, or else for the one that prints like it."""

    def __init__(self, lits: Iterable[Position]) -> None:
        self.positions: list[int | dict[str, int]] = []
        self.symbols: list[Mapping[Any, str]] = []
        """For each position, how each of its symbols prints."""
        boolean = {0: "0", 1: "1"}
        for position in ordered(lits, "lits"):
            if isinstance(position, int) or not isinstance(position, Mapping):
                self.positions.append(_native.literal(position, "lits"))
                self.symbols.append(boolean)
                continue
            symbols = {key: str(text(_printed(key), "lits")) for key in position}
            by_symbol = dict(zip(symbols.values(), _native.literals(position.values(), "lits")))
            if len(by_symbol) < len(position):
                raise ValueError(f"lits: two symbols of {position!r} print alike")
            self.positions.append(by_symbol)
            self.symbols.append(symbols)

    def readings(self) -> dict[Any, dict[str, None]]:
        """For each symbol, the ways in which the positions print it or what equals it."""
        readings: dict[Any, dict[str, None]] = {}
        for symbols in self.symbols:
            for key, printed in symbols.items():
                readings.setdefault(key, {})[printed] = None
        return readings


class Numbers(dict[Hashable, int]):
    """Numbers values as they first occur."""

    def __missing__(self, value: Hashable) -> int:
        self[value] = len(self)
        return self[value]


class Column(dict[Hashable, int]):
    """For each value in one column of a table, the number of its symbol."""

    def __init__(self, own: Mapping[Any, str], elsewhere: Mapping[Any, Iterable[str]], numbers: Numbers) -> None:
        self.own, self.elsewhere, self.numbers = own, elsewhere, numbers

    def __missing__(self, value: Hashable) -> int:
        symbol = None if value is None else self.own.get(value, text(_printed(value), "rows"))
        if symbol is not None and value not in self.own and symbol not in self.own.values():
            symbol = next(iter(self.elsewhere.get(value, [symbol])))
        self[value] = self.numbers[symbol]
        return self[value]


def _accepting(accepting: Any, states: Numbers) -> list[Hashable]:
    def is_state(value: Any) -> bool:
        try:
            return value in states
        except TypeError:
            return False

    if isinstance(accepting, Mapping):
        if not all(isinstance(value, bool) for value in accepting.values()):
            raise TypeError("accepting: a mapping must give True or False for each state")
        return [state for state, accepts in accepting.items() if accepts]
    if isinstance(accepting, str) and not is_state(accepting) and all(map(is_state, accepting)):
        warn(f"accepting: {accepting!r} is no state, so it is taken for the states {listed(accepting)}")
        return list(accepting)
    if isinstance(accepting, (str, bytes)) or (is_state(accepting) and not isinstance(accepting, Iterable)):
        return [accepting]
    if is_state(accepting):
        if all(map(is_state, accepting)):
            raise ValueError(f"accepting: {accepting!r} is a state and also holds states; put what you mean in a list")
        return [accepting]
    if not isinstance(accepting, Iterable):
        raise TypeError(f"accepting: {accepting!r} is neither a state nor iterable")
    return list(accepting)


def numbered_automaton(
    word: Word, transitions: Iterable[Any], start: Hashable, accepting: Any
) -> tuple[list[tuple[int, str, int]], int, list[int]]:
    """The transitions, the start and the accepting states, with numbers for states and text for symbols."""
    if isinstance(transitions, Mapping):
        raise TypeError("transitions: a mapping is ambiguous; list the triples (state, symbol, state)")
    states, readings = Numbers(), word.readings()
    known = {printed for spellings in readings.values() for printed in spellings}
    numbered: list[tuple[int, str, int]] = []
    uses: collections.Counter[int] = collections.Counter()
    for transition in ordered(transitions, "transitions", any_order=True):
        try:
            if isinstance(transition, (Mapping, set, frozenset)):
                raise TypeError
            source, read, target = transition
            ends, printed = (states[source], states[target]), _printed(read)
            symbols = dict(readings.get(read, {}))
        except (TypeError, ValueError):
            raise ValueError(f"transitions: {transition!r} is no triple (state, symbol, state)") from None
        if printed in known or not symbols:
            symbols[str(text(printed, "transitions"))] = None
        numbered += [(ends[0], symbol, ends[1]) for symbol in symbols]
        uses.update(set(ends))

    def number(state: Hashable, argument: str) -> int:
        try:
            return states[state]
        except TypeError as error:
            raise TypeError(f"{argument}: {error}") from None

    first = number(start, "start")
    last = [number(state, "accepting") for state in _accepting(accepting, states)]
    marked = {first, *last}
    for argument, numbers, fault in [
        ("start", [first] if first not in uses and (uses or first not in last) else [], "in no transition"),
        ("accepting", [state for state in last if state not in uses and state != first], "in no transition"),
        ("transitions", [state for state, count in uses.items() if count == 1 and state not in marked], "only once"),
    ]:
        if numbers:
            names = list(states)
            warn(f"{argument}: a state occurs {fault}: {listed(names[state] for state in numbers)}")
    return numbered, first, last
