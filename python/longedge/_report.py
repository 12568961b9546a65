"""The verdict on some clauses."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from ._native import _Grade, _Report


@dataclasses.dataclass(frozen=True)
class Grade:
    """How well unit propagation does at one task, over the partial assignments of the constraint's variables."""

    verdict: str = "not claimed"
    """One of "proved", "sampled", "not claimed", "undecided" and "failed"."""
    counterexample: list[int] | None = None
    """The shortest assignment that was found under which something is missed."""
    missed: int | None = None
    """Under how many of `assignments` something is missed. This and the rest are None unless it was measured."""
    assignments: int | None = None
    share: float | None = None
    """`missed` over `assignments`."""
    exact: bool | None = None
    """Whether all assignments were counted, and not only a sample."""


@dataclasses.dataclass(frozen=True)
class Report:
    """What a check found. It is true if the check passed, and prints as `longedge check` does."""

    outcome: Literal["passed", "failed", "undecided"]
    claims: dict[str, str]
    """For each claim: "proved", "sampled", "not claimed", "undecided" or "failed"."""
    counterexample: list[int] | None
    """Literals of the constraint's variables under which the first failure shows."""
    text: str = dataclasses.field(repr=False)
    conflicts: Grade = dataclasses.field(default=Grade(), repr=False)
    """Whether propagation ends in a conflict whenever no model is left."""
    literals: Grade = dataclasses.field(default=Grade(), repr=False)
    """Whether it also finds every implied literal."""

    def __bool__(self) -> bool:
        return self.outcome == "passed"

    def __str__(self) -> str:
        return self.text


def _grade(native: _Grade) -> Grade:
    verdict, counterexample, share = native
    return Grade(verdict, counterexample) if share is None else Grade(verdict, counterexample, *share)


def report(native: _Report, advice: str = "") -> Report:
    """`advice` is the line to add if only the count fails."""
    outcome, claims, counterexample, text, grades, fails_only_the_count = native
    if fails_only_the_count:
        text = text.removesuffix("failed\n") + advice + "failed\n"
    return Report(outcome, dict(claims), counterexample, text, *map(_grade, grades))
