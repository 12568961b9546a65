"""Checks of arguments. Each error opens with the argument's name. The extension module checks literals."""

import itertools
import operator
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, SupportsIndex, TypeAlias, TypeVar

_T = TypeVar("_T")

Position: TypeAlias = SupportsIndex | Mapping[Any, SupportsIndex]
"""A literal, whose symbols are 0 and 1, or a mapping from symbols to literals of which exactly one holds."""


def ordered(values: Iterable[_T], argument: str, *, any_order: bool = False) -> Iterator[_T]:
    """The items of a collection. A mapping or a string would be iterable too, but as something else."""
    if not isinstance(values, (list, tuple, range)):
        if isinstance(values, (Mapping, str, bytes)):
            raise TypeError(f"{argument}: a {type(values).__name__} stands where a list belongs")
        if isinstance(values, (set, frozenset)) and len(values) > 1 and not any_order:
            warn(f"{argument}: the order matters, and a set has none; give a list")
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


def listed(values: Iterable[object], most: int = 10) -> str:
    shown = [repr(value) for value in itertools.islice(values, most + 1)]
    return ", ".join(shown[:most]) + (" and more" if len(shown) > most else "")


def warn(message: str) -> None:
    """The warning points at the caller of the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
