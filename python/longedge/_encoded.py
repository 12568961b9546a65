"""The clauses of a constraint, and the verdict on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from . import _native
from ._report import Report, report

if TYPE_CHECKING:
    from ._constraint import Constraint

Request: TypeAlias = "tuple[Constraint, tuple[Any, ...]]"
"""A constraint, and the options that it was encoded with."""

_MAX_VARIABLE = 2**31 - 1


class VariablePool(Protocol):
    """What `encode` needs of PySAT's `IDPool`."""

    top: int

    def id(self) -> int:
        """A variable that is not in use."""
        ...


class Encoded:
    """The result of `Constraint.encode`. It acts as the list of its clauses, so PySAT takes it as a formula."""

    __slots__ = ("_flags", "_request", "_template", "added", "clauses", "nv")

    clauses: list[list[int]]
    """The clauses."""
    added: Sequence[int]
    """The added variables."""
    nv: int
    """The highest variable in use: the `top_id` for the next constraint."""

    def __init__(self, template: _native.Template, request: Request, added: Sequence[int], top: int, argument: str) -> None:
        """Use `Constraint.encode`."""
        self._template: _native.Template | None = template
        self._request, self.added = request, added
        self._flags = template.is_domain_consistent, template.is_reused, template.keeps_count
        self.clauses = template.clauses(added, argument)
        self.nv = max(top, template.highest_var, max(added, default=0))

    @classmethod
    def _after(cls, template: _native.Template, request: Request, top: int) -> Encoded:
        if top < template.highest_var:
            raise ValueError(f"top_id: {top} collides with the variables in use, which go up to {template.highest_var}")
        if top + template.added_count > _MAX_VARIABLE:
            raise ValueError(f"top_id: after {top} there is no room for {template.added_count} variables")
        return cls(template, request, range(top + 1, top + 1 + template.added_count), top, "top_id")

    @classmethod
    def _from_pool(cls, template: _native.Template, request: Request, vpool: VariablePool) -> Encoded:
        if not (hasattr(vpool, "id") and hasattr(vpool, "top")):
            raise TypeError(f"vpool: {vpool!r} is no IDPool")
        # An IDPool forgets the occupied ranges that it has passed.
        top, occupied = vpool.top, getattr(vpool, "_occupied", [])
        ranges = list(occupied)
        try:
            if top < template.highest_var:
                vpool.top = template.highest_var
            return cls(template, request, [vpool.id() for _ in range(template.added_count)], top, "vpool")
        except BaseException:
            vpool.top, occupied[:] = top, ranges
            raise

    @property
    def domain_consistent(self) -> bool:
        """Whether unit propagation finds every implied literal of the constraint's variables."""
        return self._flags[0]

    @property
    def guarantees(self) -> tuple[str, ...]:
        """Those that hold of "same_models", "same_count" and "domain_consistency". The first always does."""
        holding = {"same_models": True, "same_count": all(self._flags[2:]), "domain_consistency": self.domain_consistent}
        return tuple(name for name, holds in holding.items() if holds)

    @property
    def reused(self) -> bool:
        """Whether an earlier constraint of the same shape saved compiling this one."""
        return self._flags[1]

    def check(self) -> Report:
        """Judges `clauses`, as they are now, against the constraint and `guarantees`."""
        if self._template is None:
            constraint, options = self._request
            self._template = constraint._inner.encode(*options)
        return report(self._template.check(self.clauses, self.added))

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self.clauses)

    def __len__(self) -> int:
        return len(self.clauses)

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, index: Any) -> Any:
        return self.clauses[index]

    def append(self, clause: list[int]) -> None:
        """Adds to `clauses`. A PySAT `CNF` that was made from this calls it."""
        self.clauses.append(clause)

    def extend(self, clauses: Iterable[list[int]]) -> None:
        """Adds to `clauses`."""
        self.clauses.extend(clauses)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__ if name != "_template"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._template = None
        for name, value in state.items():
            setattr(self, name, value)

    def __repr__(self) -> str:
        sizes = f"{len(self.clauses)} clauses, {len(self.added)} added variables"
        return f"<longedge.Encoded: {sizes}; {', '.join(self.guarantees)}>"
