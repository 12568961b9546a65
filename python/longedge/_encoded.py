"""The clauses of a constraint, and the verdict on them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Literal, Protocol

from . import _native

_MAX_VARIABLE = 2**31 - 1


class VariablePool(Protocol):
    """What `encode` needs of PySAT's `IDPool`."""

    top: int

    def id(self) -> int:
        """A variable that is not in use."""
        ...


@dataclasses.dataclass(frozen=True)
class Report:
    """What `Encoded.check` found. It is true if the check passed, and prints as `longedge check` does."""

    outcome: Literal["passed", "failed", "undecided"]
    claims: dict[str, str]
    """For each claim: "proved", "sampled", "not claimed", "undecided" or "failed"."""
    counterexample: list[int] | None
    """Literals of the constraint's variables under which the first failure shows."""
    text: str = dataclasses.field(repr=False)

    def __bool__(self) -> bool:
        return self.outcome == "passed"

    def __str__(self) -> str:
        return self.text


class Encoded:
    """The result of `Constraint.encode`. It iterates over its clauses, so PySAT takes it as a formula."""

    __slots__ = ("_template", "added", "clauses", "nv")

    clauses: list[list[int]]
    """The clauses."""
    added: Sequence[int]
    """The added variables."""
    nv: int
    """The highest variable in use: the `top_id` for the next constraint."""

    def __init__(self, template: _native.Template, added: Sequence[int], top: int, argument: str) -> None:
        """Use `Constraint.encode`."""
        self._template, self.added = template, added
        self.clauses = template.clauses(added, argument)
        self.nv = max(top, template.highest_var, max(added, default=0))

    @classmethod
    def _after(cls, template: _native.Template, top: int) -> Encoded:
        if top < template.highest_var:
            raise ValueError(f"top_id: {top} collides with the variables in use, which go up to {template.highest_var}")
        if top + template.added_count > _MAX_VARIABLE:
            raise ValueError(f"top_id: after {top} there is no room for {template.added_count} variables")
        return cls(template, range(top + 1, top + 1 + template.added_count), top, "top_id")

    @classmethod
    def _from_pool(cls, template: _native.Template, vpool: VariablePool) -> Encoded:
        if not (hasattr(vpool, "id") and hasattr(vpool, "top")):
            raise TypeError(f"vpool: {vpool!r} is no IDPool")
        top, fresh = vpool.top, vpool.id
        try:
            return cls(template, [fresh() for _ in range(template.added_count)], top, "vpool")
        except ValueError:
            vpool.top = top
            raise

    @property
    def domain_consistent(self) -> bool:
        """Whether unit propagation finds every implied literal of the constraint's variables."""
        return self._template.is_domain_consistent

    @property
    def guarantees(self) -> tuple[str, ...]:
        """Those that hold of "same_models", "same_count" and "domain_consistency". The first two always do."""
        return ("same_models", "same_count", "domain_consistency")[: 3 if self.domain_consistent else 2]

    @property
    def reused(self) -> bool:
        """Whether an earlier constraint of the same shape saved compiling this one."""
        return self._template.is_reused

    def check(self) -> Report:
        """Judges `clauses`, as they are now, against the constraint and `guarantees`."""
        outcome, claims, counterexample, text = self._template.check(self.clauses, self.added)
        return Report(outcome, dict(claims), counterexample, text)

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self.clauses)

    def __repr__(self) -> str:
        sizes = f"{len(self.clauses)} clauses, {len(self.added)} added variables"
        return f"<longedge.Encoded: {sizes}; {', '.join(self.guarantees)}>"
