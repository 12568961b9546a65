"""How a constraint was made, which is what a pickle holds.

A file goes into the recipe with its content, so a pickle needs nothing beside it.
"""

from __future__ import annotations

import functools
import os
import pathlib
import tempfile
from typing import Any, TypeAlias

from . import _native

Step: TypeAlias = tuple[str, tuple[Any, ...], tuple[int, ...]]
"""The name of a call, its arguments, and the earlier steps that are its operands."""

VERSION = 1

parse = functools.lru_cache(maxsize=1024)(_native.Constraint.formula)


class Recipe:
    """One call of the extension module. Its arguments are plain values that nothing else can change."""

    __slots__ = ("arguments", "call", "made", "operands")

    def __init__(
        self,
        call: str,
        arguments: tuple[Any, ...] = (),
        operands: tuple[Recipe, ...] = (),
        made: _native.Constraint | None = None,
    ) -> None:
        self.call, self.arguments, self.operands = call, arguments, operands
        self.made: _native.Constraint = made or _CALLS[call](*(operand.made for operand in operands), *arguments)

    def steps(self) -> list[Step]:
        """Operands come first, and one that is shared comes once."""
        steps: list[Step] = []
        places: dict[int, int] = {}
        pending = [self]
        while pending:
            recipe = pending[-1]
            if waiting := [operand for operand in recipe.operands if id(operand) not in places]:
                pending += waiting
            elif id(pending.pop()) not in places:
                places[id(recipe)] = len(steps)
                steps.append((recipe.call, recipe.arguments, tuple(places[id(each)] for each in recipe.operands)))
        return steps

    @staticmethod
    def follow(version: int, steps: list[Step]) -> Recipe:
        if version > VERSION:
            raise ValueError(f"this pickle has version {version}, which needs a later longedge")
        made: list[Recipe] = []
        for call, arguments, operands in steps:
            made.append(Recipe(call, arguments, tuple(made[place] for place in operands)))
        return made[-1]


def read_files(files: dict[str, bytes], format: str | None, root: str | None) -> _native.Source:
    """Reads the first of the files. The others lie beside it or below."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            if os.path.isabs(name) or os.pardir in pathlib.PurePath(name).parts:
                raise ValueError(f"path: {name!r} lies outside the folder of the input")
            path = pathlib.Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return _native.Constraint.read(os.path.join(folder, next(iter(files))), format, root)


_CALLS: dict[str, Any] = {
    "formula": lambda text: parse(text).constraint,
    "read": lambda *arguments: read_files(*arguments).constraint,
    "and": _native.Constraint.__and__,
    "or": _native.Constraint.__or__,
    "differ": _native.Constraint.__xor__,
    "not": _native.Constraint.__invert__,
} | {
    call: getattr(_native.Constraint, call)
    for call in ["clauses", "xor", "linear", "table", "regular", "automaton", "implied_by", "reified", "bind", "exists"]
}
