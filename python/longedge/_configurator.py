"""Choosing features one by one. The answers have the names that `longedge configure` gives them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._arguments import text

Feature: TypeAlias = str | SupportsIndex
"""A feature's name, or its variable."""


class _Answer:
    def __getitem__(self, name: str) -> Any:
        """Like the command's JSON, an answer can be indexed by name."""
        return vars(self)[name]


@dataclasses.dataclass(frozen=True)
class Citation(_Answer):
    """A part of the model that an explanation needs."""

    file: str | None
    """The imported file that it is in, if it is not in the model's own."""
    line: int | None
    """A diagram has none, and nor has what was built in code."""
    text: str
    meaning: str | None
    """What a line of the feature tree demands in words, or a DIMACS clause with its names."""


@dataclasses.dataclass(frozen=True)
class Explanation(_Answer):
    """Chosen features, of which none can be left out, and the parts of the model that are needed with them."""

    choices: list[str]
    constraints: list[Citation]
    minimal: bool
    """Whether none of the constraints can be left out either. It is false only past the budget."""


@dataclasses.dataclass(frozen=True)
class Change(_Answer):
    """What a request has changed. It is false if the request was impossible, and `why` then explains."""

    ok: bool
    forced: list[str]
    excluded: list[str]
    freed: list[str]
    why: Explanation | None = None

    def __bool__(self) -> bool:
        return self.ok


@dataclasses.dataclass(frozen=True)
class State(_Answer):
    """Every feature, in one of five lists. The first two are the choices."""

    selected: list[str]
    deselected: list[str]
    forced: list[str]
    excluded: list[str]
    open: list[str]


class NoConfigurationError(ValueError):
    """The model has no configuration. `constraints` are those that clash."""

    def __init__(self, constraints: list[Citation]) -> None:
        super().__init__(constraints)
        self.constraints = constraints

    def __str__(self) -> str:
        cited = [f"line {each.line}: {each.text}" if each.line else each.text for each in self.constraints]
        return f"the model has no configuration, because of {'; '.join(cited[:20])}{' and more' * (len(cited) > 20)}"


class Configurator:
    """A model and the choices so far, which always leave a configuration. Every answer is exact.

    A feature is given by its name or its variable. An unknown one raises `ValueError` with the nearest name.
    """

    def __init__(self, constraint: _native.Constraint, max_nodes: int | None) -> None:
        """Use `Constraint.configure`."""
        started, clash = _native.Configurator.start(constraint, max_nodes)
        if started is None:
            raise NoConfigurationError([Citation(*cited) for cited in clash[1]] if clash else [])
        self._inner, self._labels = started
        self._by_var = {var: index for index, var in enumerate(constraint.vars())}
        self._by_label = {label: index for index, label in enumerate(self._labels)}

    def _index(self, feature: Feature) -> int:
        if isinstance(feature, str):
            if feature in self._by_label:
                return self._by_label[feature]
            if not feature.lstrip("#+").isdecimal():
                try:
                    return self._inner.find(text(feature, "feature"))
                except ValueError as error:
                    raise ValueError(f"feature: {error}") from None
            feature = int(feature.lstrip("#+"))
        var = _native.literal(feature, "feature")
        if var not in self._by_var:
            raise ValueError(f"feature: the model has no variable {var}")
        return self._by_var[var]

    def _named(self, indices: Iterable[int]) -> list[str]:
        return [self._labels[index] for index in indices]

    def _explained(self, why: _native._Why | None) -> Explanation | None:
        return why and Explanation(self._named(why[0]), [Citation(*cited) for cited in why[1]], why[2])

    def _choose(self, feature: Feature, value: bool) -> Change:
        forced, excluded, why = self._inner.choose(self._index(feature), value)
        return Change(why is None, self._named(forced), self._named(excluded), [], self._explained(why))

    def select(self, feature: Feature) -> Change:
        """Chooses to have a feature. If that is impossible, nothing changes."""
        return self._choose(feature, True)

    def deselect(self, feature: Feature) -> Change:
        """Chooses not to have a feature. If that is impossible, nothing changes."""
        return self._choose(feature, False)

    def retract(self, feature: Feature) -> Change:
        """Takes back any earlier choice. `freed` has the features that are open again."""
        index = self._index(feature)
        try:
            return Change(True, [], [], self._named(self._inner.retract(index)))
        except ValueError as error:
            raise ValueError(f"feature: {error}") from None

    def state(self) -> State:
        """Where each feature stands. Before any choice, the forced and excluded ones are the core and the dead."""
        return State(*map(self._named, self._inner.state()))

    def why(self, feature: Feature) -> Explanation | None:
        """Why a feature is forced or excluded, or `None` if it is open."""
        return self._explained(self._inner.why(self._index(feature)))

    def count(self) -> int:
        """The number of configurations that are left. Raises `BudgetError` if that is too hard."""
        return self._inner.count()

    def complete(self) -> list[str]:
        """The features of one configuration that fits the choices, from which none can be dropped."""
        return self._named(self._inner.complete())
