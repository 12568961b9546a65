"""The kinds of constraint."""

import functools
import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import SupportsIndex

from . import _arguments, _native
from ._arguments import Numbers, Position, integer, items, positions, symbol
from ._constraint import Constraint

_MAX_CELLS = 2**23


def clauses(clauses: Iterable[Iterable[SupportsIndex]]) -> Constraint:
    """Every clause has a literal that holds. Takes lists of literals, or a PySAT `CNF`.

    >>> clauses([[1, 2], [-1, 3]]).count()
    4
    """
    if getattr(clauses, "atmosts", None):
        raise ValueError("clauses: it has cardinality constraints; state those with linear()")
    return Constraint(_native.Constraint.clauses(clauses))


def xor(lits: Iterable[SupportsIndex]) -> Constraint:
    """An odd number of the literals holds.

    >>> xor([1, -2, 3]).count()
    4
    """
    return Constraint(_native.Constraint.xor(lits))


def linear(
    lits: Iterable[SupportsIndex],
    weights: Iterable[SupportsIndex] | None = None,
    at_least: SupportsIndex | None = None,
    at_most: SupportsIndex | None = None,
) -> Constraint:
    """The weights of the literals that hold add up to at least `at_least`, and at most `at_most`.

    Weights are integers of any size and sign, and 1 by default.

    >>> linear([1, 2, 3], at_least=1, at_most=1).count()
    3
    """
    return Constraint(
        _native.Constraint.linear(
            lits,
            None if weights is None else [integer(weight, "weights") for weight in items(weights, "weights")],
            None if at_least is None else integer(at_least, "at_least"),
            None if at_most is None else integer(at_most, "at_most"),
        )
    )


def table(lits: Iterable[Position], rows: Iterable[Iterable[Hashable]]) -> Constraint:
    """The positions have the symbols of one of the rows, in which `None` is any symbol.

    A position is a literal, whose symbols are 0 and 1, or a mapping from symbols to literals. The constraint demands
    that exactly one literal of each mapping holds. A table has at most 2**23 cells.

    >>> table([1, {"a": 2, "b": 3}], [(0, "a"), (1, None)]).count()
    3
    """
    numbers, numbered, cell_count = Numbers(), [], 0
    for row in items(rows, "rows"):
        numbered.append(numbers.of(row, "rows"))
        cell_count += len(numbered[-1])
        if cell_count > _MAX_CELLS:
            raise ValueError(f"rows: there are more than {_MAX_CELLS} cells")
    symbols = [None if value is None else _arguments.text(symbol(value), "rows") for value in numbers]
    return Constraint(_native.Constraint.table(positions(lits), symbols, numbered))


def regular(lits: Iterable[Position], pattern: str) -> Constraint:
    """The symbols, as a word, match the whole of a regular expression.

    Positions are as in `table`, and each symbol is one character. The syntax is that of Rust's `regex` crate: like
    Python's, without look-around, backreferences, and word or line boundaries.

    >>> regular([1, 2, 3, 4], "0*110*").count()
    3
    """
    return Constraint(_native.Constraint.regular(positions(lits), _arguments.text(pattern, "pattern")))


def automaton(
    lits: Iterable[Position],
    transitions: Iterable[tuple[Hashable, Hashable, Hashable]],
    start: Hashable,
    accepting: Iterable[Hashable],
) -> Constraint:
    """The symbols lead from `start` to one of the `accepting` states, by `(state, symbol, state)` transitions.

    Positions are as in `table`. States are any hashable values, and the automaton may be nondeterministic.

    >>> no_two_in_a_row = [("off", 0, "off"), ("off", 1, "on"), ("on", 0, "off")]
    >>> automaton([1, 2, 3], no_two_in_a_row, "off", ["off", "on"]).count()
    5
    """
    states, numbered = Numbers(), []
    for transition in items(transitions, "transitions"):
        try:
            source, read, target = transition
            numbered.append((states[source], symbol(read), states[target]))
        except (TypeError, ValueError):
            raise ValueError(f"transitions: {transition!r} is no triple (state, symbol, state)") from None
    _arguments.text("".join({read for _, read, _ in numbered}), "transitions")
    (first,), last = states.of([start], "start"), states.of(accepting, "accepting")
    return Constraint(_native.Constraint.automaton(positions(lits), numbered, first, last))


_parse = functools.lru_cache(maxsize=1024)(_native.Constraint.formula)


def formula(text: str, names: Mapping[str, SupportsIndex] | Iterable[str] | None = None) -> Constraint:
    """A formula in the language of `longedge -e`.

    `names` maps each name to its literal, or lists the names of the variables 1, 2 and so on. By default they are
    numbered as they first appear.

    >>> formula("a -> (b ^ c)", {"a": 7, "b": -3, "c": 12}).vars
    [3, 7, 12]
    """
    constraint, own, _ = _parse(_arguments.text(text, "text"))
    if names is None:
        return Constraint(constraint, dict(own))
    if not isinstance(names, Mapping):
        listed = [_arguments.text(name, "names") for name in items(names, "names")]
        names = {name: var for var, name in enumerate(listed, 1)}
        if len(names) < len(listed):
            raise ValueError("names: a name occurs twice")
    try:
        lits = {name: names[name] for name, _ in own}
    except KeyError as error:
        raise ValueError(f"names: there is no literal for {error}") from None
    bound = constraint.bind(lits.values(), "names")
    return Constraint(bound, {name: integer(lit, "names") for name, lit in lits.items()})


def read(path: str | os.PathLike[str], *, format: str | None = None, root: str | int | None = None) -> Constraint:
    """Any file that the command line reads, such as DIMACS, OPB, UVL or a BDD dump, perhaps compressed.

    Its variables keep their numbers, and `bind` gives them others. `format` overrides detection, and `root` chooses
    a function of a dump. Weights and a projection are left behind.
    """
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path: {path!r} is no path")
    chosen = None if format is None else _arguments.text(format, "format")
    constraint, names, tolerated = _native.Constraint.read(path, chosen, None if root is None else str(root))
    for warning in tolerated:
        warnings.warn(f"{os.fspath(path)}: {warning}", stacklevel=2)
    return Constraint(constraint, dict(names))
