"""Constraints, and the operations on them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn, SupportsIndex

from . import _native
from ._arguments import integer, items, node_budget, text
from ._encoded import Encoded, VariablePool


class Constraint:
    """A Boolean function of your variables. It never changes.

    `&`, `|`, `^` and `~` combine constraints. In a notebook, one shows as a picture of its BDD.
    """

    __slots__ = ("_inner", "_names")

    def __init__(self, inner: _native.Constraint, names: dict[str, int] | None = None) -> None:
        """Use the module's functions, such as `clauses` and `regular`."""
        if not isinstance(inner, _native.Constraint):
            raise TypeError("a Constraint is made by a function such as longedge.clauses")
        self._inner, self._names = inner, names

    @property
    def vars(self) -> list[int]:
        """The variables that it was stated over, ascending."""
        return self._inner.vars()

    @property
    def names(self) -> dict[str, int]:
        """The literal of each name, if it comes straight from `formula` or `read`."""
        return dict(self._names or {})

    def __and__(self, other: Constraint) -> Constraint:
        return Constraint(self._inner & other._inner) if isinstance(other, Constraint) else NotImplemented

    def __or__(self, other: Constraint) -> Constraint:
        return Constraint(self._inner | other._inner) if isinstance(other, Constraint) else NotImplemented

    def __xor__(self, other: Constraint) -> Constraint:
        return Constraint(self._inner ^ other._inner) if isinstance(other, Constraint) else NotImplemented

    def __invert__(self) -> Constraint:
        return Constraint(~self._inner)

    def __bool__(self) -> NoReturn:
        raise TypeError("a Constraint has no truth value; combine constraints with &, | and ~")

    def __copy__(self) -> Constraint:
        return self

    def __deepcopy__(self, memo: object) -> Constraint:
        return self

    def implied_by(self, lit: SupportsIndex) -> Constraint:
        """The constraint must hold when `lit` does."""
        return Constraint(self._inner.implied_by(lit))

    def reified(self, lit: SupportsIndex) -> Constraint:
        """`lit` holds exactly when the constraint does."""
        return Constraint(self._inner.reified(lit))

    def bind(self, lits: Iterable[SupportsIndex]) -> Constraint:
        """The same function of other literals: one for each of `vars`, in that order."""
        return Constraint(self._inner.bind(lits, "lits"))

    def exists(self, vars: Iterable[SupportsIndex], *, max_nodes: int | None = None) -> Constraint:
        """Some values of these variables make the constraint hold. They are no variables of the result.

        The projection is computed at once, and raises `BudgetError` if it does not fit.
        """
        return Constraint(self._inner.exists(vars, node_budget(max_nodes)))

    def count(self, *, max_nodes: int | None = None) -> int:
        """The number of assignments of `vars` under which it holds. Raises `BudgetError` if that is too hard."""
        return self._inner.count(node_budget(max_nodes))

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
            vpool: Hands out the added variables, as PySAT's `IDPool` does.
            top_id: The highest variable in use, which the added ones follow. Without this or `vpool`, they follow
                the constraint's own.
            encoding: "auto", which is the default, "compact", "plain", "complete" or "tseitin".
            whole: Try for longer, and raise `BudgetError` rather than give up domain consistency.
            order: The first variables of the BDD's order.
            max_nodes: The most BDD nodes to hold at once.
        """
        if vpool is not None and top_id is not None:
            raise ValueError("top_id: give either this or vpool")
        template = self._inner.encode(
            None if encoding is None else text(encoding, "encoding"),
            bool(whole),
            None if order is None else list(items(order, "order")),
            node_budget(max_nodes),
        )
        if vpool is not None:
            return Encoded._from_pool(template, vpool)
        return Encoded._after(template, template.highest_var if top_id is None else integer(top_id, "top_id"))

    def __repr__(self) -> str:
        return f"<longedge.Constraint of {len(self.vars)} variables>"

    def _repr_svg_(self) -> str | None:
        return self._inner.svg()
