"""Constraints, and the operations on them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, SupportsIndex

from . import _native
from ._arguments import integer, listed, node_budget, ordered, text
from ._configurator import Configurator
from ._encoded import Encoded, VariablePool
from ._names import Names, Numbering
from ._recipe import VERSION, Recipe, Step
from ._report import Report, report


class Constraint:
    """A Boolean function of your variables. It never changes.

    `&`, `|`, `^` and `~` combine constraints. Variables that a formula or a file has numbered are then matched by
    name. In a notebook, a constraint shows as a picture of its BDD.
    """

    __slots__ = ("_inner", "_names", "_recipe", "_top")

    def __init__(self, recipe: Recipe, names: Names | None = None) -> None:
        """Use the module's functions, such as `clauses` and `regular`."""
        if not isinstance(recipe, Recipe):
            raise TypeError("a Constraint is made by a function such as longedge.clauses")
        self._inner, self._recipe, self._names = recipe.made, recipe, names
        self._top: int | None = None

    @property
    def vars(self) -> list[int]:
        """The variables that it was stated over, ascending."""
        return self._inner.vars()

    @property
    def names(self) -> dict[str, int]:
        """The literal of each name that `formula` or `read` has given it."""
        return {} if self._names is None else self._names.lits()

    def _highest_var(self) -> int:
        if self._top is None:
            self._top = max(self.vars, default=0)
        return self._top

    def _join(self, call: str, other: Constraint) -> Constraint:
        if self._names is None or other._names is None:
            names = self._names or other._names
            return Constraint(Recipe(call, (), (self._recipe, other._recipe)), names and names.pinned())
        if self._names.numbering >= other._names.numbering:
            names, moves = self._names.meet(other._names, self._highest_var)
            left, right = self, other._moved(moves)
        else:
            names, moves = other._names.meet(self._names, other._highest_var)
            left, right = self._moved(moves), other
        joined = Constraint(Recipe(call, (), (left._recipe, right._recipe)), names)
        if left._top is not None:
            joined._top = max(left._top, right._highest_var())
        return joined

    def _moved(self, moves: dict[int, int]) -> Constraint:
        if not moves:
            return self
        lits = [moves.get(var, var) for var in self.vars]
        if len(set(map(abs, lits))) < len(lits) and self._names and self._names.numbering == Numbering.FILE:
            raise ValueError("names: matching by name would merge two variables of the file; use bind")
        return Constraint(Recipe("bind", (lits,), (self._recipe,)))

    def __and__(self, other: Constraint) -> Constraint:
        return self._join("and", other) if isinstance(other, Constraint) else NotImplemented

    def __or__(self, other: Constraint) -> Constraint:
        return self._join("or", other) if isinstance(other, Constraint) else NotImplemented

    def __xor__(self, other: Constraint) -> Constraint:
        return self._join("differ", other) if isinstance(other, Constraint) else NotImplemented

    def __invert__(self) -> Constraint:
        return Constraint(Recipe("not", (), (self._recipe,)), self._names)

    def __bool__(self) -> NoReturn:
        raise TypeError("a Constraint has no truth value; combine constraints with &, | and ~")

    def __copy__(self) -> Constraint:
        return self

    def __deepcopy__(self, memo: object) -> Constraint:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (VERSION, self._recipe.steps(), self._names)

    def _conditional(self, call: str, lit: SupportsIndex) -> Constraint:
        recipe = Recipe(call, (_native.literal(lit, "lit"),), (self._recipe,))
        return Constraint(recipe, self._names and self._names.pinned())

    def implied_by(self, lit: SupportsIndex) -> Constraint:
        """The constraint must hold when `lit` does."""
        return self._conditional("implied_by", lit)

    def reified(self, lit: SupportsIndex) -> Constraint:
        """`lit` holds exactly when the constraint does."""
        return self._conditional("reified", lit)

    def bind(self, lits: Iterable[SupportsIndex] | Mapping[Any, SupportsIndex]) -> Constraint:
        """The same function of other literals: one for each of `vars`, in that order or by a mapping from them."""
        if isinstance(lits, Mapping):
            variables = self.vars
            if odd := lits.keys() ^ variables:
                raise ValueError(f"lits: the keys must be exactly the variables, unlike {listed(odd)}")
            lits = [lits[var] for var in variables]
        literals = _native.literals(ordered(lits, "lits"), "lits")
        recipe = Recipe("bind", (literals,), (self._recipe,))
        return Constraint(recipe, self._names and self._names.bound(dict(zip(self.vars, literals))))

    def exists(self, vars: Iterable[SupportsIndex], *, max_nodes: int | None = None) -> Constraint:
        """Some values of these variables make the constraint hold. They are no variables of the result.

        The projection is computed at once, and raises `BudgetError` if it does not fit.
        """
        hidden = _native.literals(vars, "vars")
        recipe = Recipe("exists", (hidden, node_budget(max_nodes)), (self._recipe,))
        return Constraint(recipe, self._names and self._names.without(hidden))

    def count(self, *, max_nodes: int | None = None) -> int:
        """The number of assignments of `vars` under which it holds. Raises `BudgetError` if that is too hard."""
        return self._inner.count(node_budget(max_nodes))

    def check(
        self,
        clauses: Iterable[Iterable[SupportsIndex]],
        *,
        count: bool = True,
        consistency: bool = True,
        require_proof: bool = False,
        samples: int | None = None,
        seed: int = 0,
        max_steps: int | None = None,
    ) -> Report:
        """Judges lists of literals, or a PySAT `CNF`, as an encoding. Their variables beside `vars` count as added.

        Args:
            count: Ask that each model extends in only one way, which most encodings do not promise.
            consistency: Ask that unit propagation finds every conflict and every implied literal.
            require_proof: Take a claim that is only sampled as undecided.
            samples: The most assignments to sample, where no proof is found.
            seed: The seed of the samples.
            max_steps: The budget of each proof.
        """
        if getattr(clauses, "atmosts", None):
            raise ValueError("clauses: it has cardinality constraints, which are no clauses")
        for name, value in {"samples": samples, "seed": seed, "max_steps": max_steps}.items():
            if value is not None and not 0 <= integer(value, name) < 2**64:
                raise ValueError(f"{name}: {value} is negative or too large")
        asked = bool(count), bool(consistency), bool(require_proof), samples, seed, max_steps
        advice = "only the count fails; with count=False, a model may extend in several ways\n"
        return report(self._inner.check(clauses, asked), advice)

    def configure(self, *, max_nodes: int | None = None) -> Configurator:
        """A session in which each of `vars` is a feature. Raises `NoConfigurationError` if there is no model."""
        return Configurator(self._inner, node_budget(max_nodes))

    def encode(
        self,
        *,
        vpool: VariablePool | None = None,
        top_id: int | None = None,
        encoding: str | None = None,
        whole: bool = False,
        order: Iterable[SupportsIndex] | None = None,
        max_nodes: int | None = None,
    ) -> Encoded:
        """Clauses for the constraint. Constraints that differ only in their literals are compiled once.

        Args:
            vpool: Hands out the added variables, as PySAT's `IDPool` does. It first moves past the constraint's own.
            top_id: The highest variable in use, which the added ones follow. Without this or `vpool`, they follow
                the constraint's own.
            encoding: "auto", which is the default, "compact", "plain", "complete", "tseitin" or "lean".
            whole: Try for longer, and raise `BudgetError` rather than give up domain consistency.
            order: The first variables of the BDD's order.
            max_nodes: The most BDD nodes to hold at once.
        """
        if vpool is not None and top_id is not None:
            raise ValueError("top_id: give either this or vpool")
        options = (
            None if encoding is None else text(encoding, "encoding"),
            bool(whole),
            None if order is None else _native.literals(ordered(order, "order"), "order"),
            node_budget(max_nodes),
        )
        template, request = self._inner.encode(*options), (self, options)
        if vpool is not None:
            return Encoded._from_pool(template, request, vpool)
        top = template.highest_var if top_id is None else integer(top_id, "top_id")
        return Encoded._after(template, request, top)

    def __repr__(self) -> str:
        return f"<longedge.Constraint of {len(self.vars)} variables>"

    def _repr_svg_(self) -> str | None:
        return self._inner.svg()


def _restore(version: int, steps: list[Step], names: Names | None) -> Constraint:
    return Constraint(Recipe.follow(version, steps), names)
