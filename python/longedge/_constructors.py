"""The kinds of constraint."""

import functools
import operator
import os
import pathlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, SupportsIndex, cast

from . import _arguments, _native
from ._arguments import Position, integer, listed, ordered, warn
from ._constraint import Constraint
from ._names import Names, Numbering
from ._recipe import Recipe, parse, read_files
from ._words import Column, Numbers, Word, numbered_automaton

_MAX_CELLS = 2**23


def clauses(clauses: Iterable[Iterable[SupportsIndex]]) -> Constraint:
    """Every clause has a literal that holds. Takes lists of literals, or a PySAT `CNF`.

    >>> clauses([[1, 2], [-1, 3]]).count()
    4
    """
    if getattr(clauses, "atmosts", None):
        raise ValueError("clauses: it has cardinality constraints; state those with linear()")
    return Constraint(Recipe("clauses", (_native.packed(clauses),)))


def xor(lits: Iterable[SupportsIndex]) -> Constraint:
    """An odd number of the literals holds.

    >>> xor([1, -2, 3]).count()
    4
    """
    return Constraint(Recipe("xor", (_native.literals(lits, "lits"),)))


def linear(
    lits: Iterable[Position] | Mapping[Any, SupportsIndex],
    weights: Iterable[SupportsIndex | Mapping[Any, SupportsIndex]] | Mapping[Any, SupportsIndex] | None = None,
    at_least: SupportsIndex | None = None,
    at_most: SupportsIndex | None = None,
) -> Constraint:
    """The weights of the literals that hold add up to at least `at_least`, and at most `at_most`.

    Weights are integers of any size and sign, and 1 by default. A mapping from literals to weights may be given as
    `weights`, or alone as `lits`.

    If a position is a mapping from symbols to literals, exactly one of those must hold. `weights` then maps symbols
    to weights, once for all positions or in a list for each. A plain literal among them has the symbols 0 and 1.

    >>> linear([1, 2, 3], at_least=1, at_most=1).count()
    3
    >>> linear([{"D": 1, "N": 2}, {"D": 3, "N": 4}], {"D": 8, "N": 10}, at_most=18).count()
    3
    """
    if not isinstance(lits, (Mapping, set, frozenset)):
        lits = list(ordered(lits, "lits"))
        if any(isinstance(position, Mapping) for position in lits):
            return _linear_over_positions(lits, weights, at_least, at_most)
    if isinstance(lits, Mapping) and weights is None:
        lits, weights = lits.keys(), lits
    if weights is not None and not isinstance(weights, Mapping):
        lits = ordered(lits, "lits")
    literals = _native.literals(cast(Iterable[SupportsIndex], lits), "lits")
    if isinstance(weights, Mapping):
        by_literal, weights = weights, []
        for lit in literals:
            try:
                weights.append(by_literal[lit])
            except KeyError:
                raise ValueError(f"weights: there is none for the literal {lit}") from None
    arguments = (
        literals,
        None if weights is None else [integer(cast(SupportsIndex, weight), "weights") for weight in ordered(weights, "weights")],
        None if at_least is None else integer(at_least, "at_least"),
        None if at_most is None else integer(at_most, "at_most"),
    )
    return Constraint(Recipe("linear", arguments))


def _linear_over_positions(
    positions: list[Any], weights: Any, at_least: SupportsIndex | None, at_most: SupportsIndex | None
) -> Constraint:
    if weights is None:
        raise TypeError("weights: positions with symbols need a weight for each symbol")
    tables = [weights] * len(positions) if isinstance(weights, Mapping) else list(ordered(weights, "weights"))
    if len(tables) != len(positions):
        raise ValueError(f"weights: there are {len(tables)}, for {len(positions)} positions")
    terms: list[tuple[SupportsIndex, SupportsIndex]] = []
    groups, used = [], set()
    for at, (position, own) in enumerate(zip(positions, tables)):
        if isinstance(position, Mapping):
            groups.append(linear(list(position.values()), at_least=1, at_most=1))
        else:
            lit = _native.literal(position, "lits")
            position, own = {0: -lit, 1: lit}, own if isinstance(own, Mapping) else {0: 0, 1: own}
        if not position:
            raise ValueError(f"lits: position {at} has no symbol")
        if not isinstance(own, Mapping):
            raise TypeError(f"weights: position {at} has symbols, so it needs a mapping from those to weights")
        for symbol, literal in position.items():
            try:
                terms.append((literal, own[symbol]))
            except KeyError:
                raise ValueError(f"weights: there is none for the symbol {symbol!r} of position {at}") from None
        used.update(position)
    if unused := {symbol: None for own in tables if isinstance(own, Mapping) for symbol in own if symbol not in used}:
        warn(f"weights: no position has the symbol {listed(unused)}")
    total = linear([lit for lit, _ in terms], [weight for _, weight in terms], at_least, at_most)
    return functools.reduce(operator.and_, groups, total)


def table(lits: Iterable[Position], rows: Iterable[Iterable[Hashable]]) -> Constraint:
    """The positions have the symbols of one of the rows, in which `None` is any symbol.

    A position is a literal, whose symbols are 0 and 1, or a mapping from symbols to literals. The constraint demands
    that exactly one literal of each mapping holds. A table has at most 2**23 cells.

    >>> table([1, {"a": 2, "b": 3}], [(0, "a"), (1, None)]).count()
    3
    """
    word, numbers = Word(lits), Numbers()
    readings = word.readings()
    columns = [Column(symbols, readings, numbers) for symbols in word.symbols]
    numbered: list[list[int]] = []
    for row in ordered(rows, "rows", any_order=True):
        cells = row if isinstance(row, (list, tuple, str)) else tuple(ordered(row, "rows"))
        if len(cells) != len(columns):
            raise ValueError(f"rows: row {len(numbered)} has {len(cells)} values, for {len(columns)} positions")
        try:
            numbered.append(list(map(operator.getitem, columns, cells)))
        except TypeError as error:
            raise TypeError(f"rows: {error}") from None
        if len(numbered) * len(columns) > _MAX_CELLS:
            raise ValueError(f"rows: there are more than {_MAX_CELLS} cells")
    return Constraint(Recipe("table", (word.positions, list(numbers), numbered)))


def regular(lits: Iterable[Position], pattern: str) -> Constraint:
    """The symbols, as a word, match the whole of a regular expression.

    Positions are as in `table`, and each symbol is one character. The syntax is that of Rust's `regex` crate: like
    Python's, without look-around, backreferences, and word or line boundaries. A character that no position has
    gets a warning.

    >>> regular([1, 2, 3, 4], "0*110*").count()
    3
    """
    recipe = Recipe("regular", (Word(lits).positions, str(_arguments.text(pattern, "pattern"))))
    for warning in recipe.made.warnings():
        warn(warning)
    return Constraint(recipe)


def automaton(
    lits: Iterable[Position],
    transitions: Iterable[tuple[Hashable, Hashable, Hashable]],
    start: Hashable,
    accepting: Iterable[Hashable] | Hashable,
) -> Constraint:
    """The symbols lead from `start` to one of the `accepting` states, by `(state, symbol, state)` transitions.

    Positions are as in `table`. States are any hashable values, and the automaton may be nondeterministic.
    `accepting` may be a single state. A state that occurs nowhere else gets a warning.

    >>> no_two_in_a_row = [("off", 0, "off"), ("off", 1, "on"), ("on", 0, "off")]
    >>> automaton([1, 2, 3], no_two_in_a_row, "off", ["off", "on"]).count()
    5
    """
    word = Word(lits)
    return Constraint(Recipe("automaton", (word.positions, *numbered_automaton(word, transitions, start, accepting))))


def formula(text: str, names: Mapping[str, SupportsIndex] | Iterable[str] | None = None) -> Constraint:
    """A formula in the language of `longedge -e`.

    `names` maps each name to its literal, or lists the names of the variables 1, 2 and so on. By default they are
    numbered as they first appear, and take the numbers of equal names when the formula is combined.

    >>> formula("a -> (b ^ c)", {"a": 7, "b": -3, "c": 12}).vars
    [3, 7, 12]
    """
    source = parse(_arguments.text(text, "text"))
    recipe, own = Recipe("formula", (str(text),), made=source.constraint), dict(source.names)
    for warning in source.warnings:
        warn(f"text: {warning}")
    if names is None:
        return Constraint(recipe, Names(own, Numbering.FORMULA))
    if isinstance(names, str):
        if names not in own and not set(names) <= own.keys():
            raise TypeError(f"names: {names!r} is one string; give a list of names")
        names = [names] if names in own else list(names)
    if not isinstance(names, Mapping):
        in_order = [_arguments.text(name, "names") for name in ordered(names, "names")]
        names = {name: var for var, name in enumerate(in_order, 1)}
        if len(names) < len(in_order):
            raise ValueError("names: a name occurs twice")
    try:
        lits = _native.literals([names[name] for name in own], "names")
    except KeyError as error:
        raise ValueError(f"names: there is no literal for {listed(error.args)}") from None
    return Constraint(Recipe("bind", (lits,), (recipe,)), Names(dict(zip(own, lits)), Numbering.CALLER))


def read(path: str | os.PathLike[str], *, format: str | None = None, root: str | int | None = None) -> Constraint:
    """Any file that the command line reads, such as DIMACS, OPB, UVL or a BDD dump, perhaps compressed.

    Its variables keep their numbers, and `bind` gives them others. `format` overrides detection, and `root` chooses
    a function of a dump. Weights and a projection are left behind.
    """
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path: {path!r} is no path")
    options = None if format is None else _arguments.text(format, "format"), None if root is None else str(root)
    file = pathlib.Path(path)
    if file.is_fifo() or file.is_char_device():
        files = {file.name: file.read_bytes()}
        source = read_files(files, *options)
    else:
        source = _native.Constraint.read(path, *options)
        paths = [file, *map(pathlib.Path, source.companions)]
        files = {os.path.relpath(each, file.parent): each.read_bytes() for each in paths}
    for warning in source.warnings:
        warn(f"{os.fspath(path)}: {warning}")
    names = Names(dict(source.names), Numbering.FILE, source.spells_numbers)
    return Constraint(Recipe("read", (files, *options), made=source.constraint), names)
