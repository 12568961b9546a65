"""Checks of arguments. Each error opens with the argument's name. The extension module checks literals."""

import operator
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, SupportsIndex, TypeAlias, TypeVar

_T = TypeVar("_T")

Position: TypeAlias = SupportsIndex | Mapping[Any, SupportsIndex]
"""A literal, whose symbols are 0 and 1, or a mapping from symbols to literals of which exactly one holds."""


def items(values: Iterable[_T], argument: str) -> Iterator[_T]:
    try:
        return iter(values)
    except TypeError:
        raise TypeError(f"{argument}: {values!r} is not iterable") from None


def integer(value: SupportsIndex, argument: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{argument}: {value!r} is no integer") from None


def text(value: object, argument: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{argument}: {value!r} is no string")
    if not value.isascii() and any("\ud800" <= char <= "\udfff" for char in value):
        raise ValueError(f"{argument}: it has a lone surrogate")
    return value


def node_budget(max_nodes: int | None) -> int | None:
    if max_nodes is not None and integer(max_nodes, "max_nodes") < 0:
        raise ValueError(f"max_nodes: {max_nodes} is negative")
    return None if max_nodes is None else min(operator.index(max_nodes), sys.maxsize)


def symbol(value: object) -> str:
    """Symbols are compared as they print. Booleans, NumPy's too, print as 0 and 1."""
    if isinstance(value, str):
        return value
    printed = str(value)
    return {"False": "0", "True": "1"}.get(printed, printed)


def positions(lits: Iterable[Position]) -> list[SupportsIndex | dict[str, SupportsIndex]]:
    def choices(position: Mapping[Any, SupportsIndex]) -> dict[str, SupportsIndex]:
        by_symbol = {text(symbol(key), "lits"): lit for key, lit in position.items()}
        if len(by_symbol) < len(position):
            raise ValueError(f"lits: two symbols of {position!r} print alike")
        return by_symbol

    return [
        position if isinstance(position, int) or not isinstance(position, Mapping) else choices(position)
        for position in items(lits, "lits")
    ]


class Numbers(dict[Hashable, int]):
    """Numbers values as they first occur."""

    def __missing__(self, value: Hashable) -> int:
        self[value] = len(self)
        return self[value]

    def of(self, values: Iterable[Hashable], argument: str) -> list[int]:
        try:
            return list(map(self.__getitem__, values))
        except TypeError as error:
            raise TypeError(f"{argument}: {error}") from None
