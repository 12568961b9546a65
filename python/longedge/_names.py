"""The names of a constraint's variables, and how those of two constraints are matched.

Numbers that the caller gave never change. Those that a formula or a file gave may, so that equal names meet.
"""

from __future__ import annotations

import enum
import re
from collections.abc import Callable, Iterable

from ._arguments import listed, warn

_AMBIGUOUS = 0


class Numbering(enum.IntEnum):
    """Who chose the numbers. Of two constraints, the later kind keeps them."""

    FORMULA = 0
    FILE = 1
    CALLER = 2


class Names:
    """A literal for each name. A union is worked out only when it is needed, so that joining takes constant time."""

    __slots__ = ("_lits", "_parts", "has_file", "is_automatic", "numbering", "spells_numbers")

    def __init__(self, lits: dict[str, int], numbering: Numbering, spells_numbers: bool = False) -> None:
        self._lits = lits
        self._parts: tuple[Names, ...] = ()
        self.numbering = numbering
        self.is_automatic = numbering != Numbering.CALLER
        """Whether some name has a number that the caller did not give it."""
        self.has_file = numbering == Numbering.FILE
        self.spells_numbers = spells_numbers
        """Whether `x7` means variable 7, as in OPB."""

    def _all(self) -> dict[str, int]:
        if self._parts:
            merged: dict[str, int] = {}
            pending, seen = [self], set()
            while pending:
                part = pending.pop()
                if id(part) not in seen:
                    seen.add(id(part))
                    pending += reversed(part._parts)
                    for name, lit in part._lits.items():
                        if merged.setdefault(name, lit) != lit:
                            merged[name] = _AMBIGUOUS
            self._lits, self._parts = merged, ()
        return self._lits

    def lits(self) -> dict[str, int]:
        """A name that stands for several literals is left out."""
        return {name: lit for name, lit in self._all().items() if lit != _AMBIGUOUS}

    def _with(self, lits: dict[str, int], parts: tuple[Names, ...] = ()) -> Names:
        names = Names(lits, self.numbering, self.spells_numbers)
        names._parts, names.is_automatic, names.has_file = parts, self.is_automatic, self.has_file
        return names

    def _and(self, other: Names, lits: dict[str, int] | None = None) -> Names:
        names = self._with({}, (self, other)) if lits is None else self._with(lits)
        names.numbering = max(self.numbering, other.numbering)
        names.is_automatic |= other.is_automatic
        names.has_file |= other.has_file
        names.spells_numbers |= other.spells_numbers
        return names

    def pinned(self) -> Names:
        """For a constraint that now also has variables which the caller gave by number."""
        if self.numbering == Numbering.CALLER:
            return self
        names = self._with(self._lits, self._parts)
        names.numbering = Numbering.CALLER
        return names

    def bound(self, lits: dict[int, int]) -> Names:
        """For a constraint in which the caller has given each variable a literal."""
        named = {name: lits[lit] if lit > 0 else -lits[-lit] for name, lit in self.lits().items()}
        names = Names(named, Numbering.CALLER)
        names.has_file = self.has_file
        return names

    def without(self, hidden: Iterable[int]) -> Names:
        gone = set(hidden)
        return self._with({name: lit for name, lit in self._all().items() if abs(lit) not in gone})

    def __getstate__(self) -> tuple[dict[str, int], int, bool, bool, bool]:
        return self._all(), int(self.numbering), self.is_automatic, self.has_file, self.spells_numbers

    def __setstate__(self, state: tuple[dict[str, int], int, bool, bool, bool]) -> None:
        self._lits, numbering, self.is_automatic, self.has_file, self.spells_numbers = state
        self._parts, self.numbering = (), Numbering(numbering)

    def _clash(self, other: Names) -> str | None:
        """A name of `other` that has another literal here, or whose variable has another name."""
        ours = self._all()
        taken = {abs(lit) for lit in ours.values()}
        for name, lit in other.lits().items():
            if ours[name] != lit if name in ours else abs(lit) in taken:
                return name
        return None

    def _spelt(self, names: Iterable[str]) -> dict[str, int]:
        numbered = {name: int(name[1:]) for name in names if re.fullmatch("x[1-9][0-9]{0,7}", name)}
        if not (numbered and self.spells_numbers):
            return {}
        taken = set(self._all().values())
        return {name: var for name, var in numbered.items() if var not in taken and name not in self._lits}

    def meet(self, other: Names, top: Callable[[], int]) -> tuple[Names, dict[int, int]]:
        """The names of a combination, and the literal that each variable of `other` moves to.

        `other` must not be of a later kind. `top` gives the highest variable of this side.
        """
        if other.numbering != Numbering.FORMULA and not (self.is_automatic and other.is_automatic):
            return self._and(other), {}
        ours, theirs = self._all(), other._all()
        spelt = self._spelt(theirs) if other.numbering == Numbering.FORMULA else {}
        if not (ours or spelt):
            if theirs and other.numbering == Numbering.FORMULA and self.has_file:
                warn(f"the file has no names, so {listed(theirs)} are matched by number; give the formula `names`")
            return self._and(other), {}
        if other.numbering != Numbering.FORMULA or not (self.is_automatic or self.has_file):
            clash = self._clash(other)
            if clash is None:
                return self._and(other), {}
            if other.numbering == Numbering.CALLER or (other.has_file and not self.has_file):
                clash = other._clash(self) if other.has_file else clash
                warn(f"you gave numbers too, so the sides are matched by number, against the name {clash!r}")
                return self._and(other), {}
        if ambiguous := [name for name in theirs if ours.get(name) == _AMBIGUOUS]:
            warn(f"{listed(ambiguous)} has several literals on one side, so the sides are matched by number")
            return self._and(other), {}
        unknown = [name for name in theirs if name not in ours and name not in spelt]
        if unknown and self.has_file:
            warn(f"names that the file lacks become new variables: {listed(unknown)}")
        new = spelt
        if unknown:
            last = max([top(), *spelt.values()])
            new = spelt | {name: var for var, name in enumerate(unknown, last + 1)}
        lits = ours | new if new else ours
        return self._and(other, lits), {var: lits[name] for name, var in theirs.items() if lits[name] != var}
