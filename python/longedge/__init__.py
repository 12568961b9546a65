"""Encodes constraints as clauses on which unit propagation finds every implied literal.

Literals are integers other than 0, as in PySAT. Build a `Constraint`, combine it with others, and encode it:

>>> import longedge
>>> row = longedge.regular(range(1, 11), "0*1{3}0+1{2}0*")
>>> light = longedge.linear([1, 2, 3], [2, 3, 4], at_most=4)
>>> (row & light).count()
6
>>> (row & light).encode(top_id=10).domain_consistent
True

A bad argument raises `ValueError` or `TypeError`, and the message opens with its name. Long calls release the
interpreter's lock, and stop on Ctrl-C.
"""

from ._configurator import Change, Citation, Configurator, Explanation, NoConfigurationError, State
from ._constraint import Constraint
from ._constructors import automaton, clauses, formula, linear, read, regular, table, xor
from ._encoded import Encoded, VariablePool
from ._native import BudgetError, __version__
from ._report import Grade, Report

__all__ = [
    "BudgetError",
    "Change",
    "Citation",
    "Configurator",
    "Constraint",
    "Encoded",
    "Explanation",
    "Grade",
    "NoConfigurationError",
    "Report",
    "State",
    "VariablePool",
    "__version__",
    "automaton",
    "clauses",
    "formula",
    "linear",
    "read",
    "regular",
    "table",
    "xor",
]
