"""Conjoins the clauses of a DIMACS file as a balanced tree in CUDD: `conjoin_cudd.py FILE`.

It prints the seconds that this took, without Python's start.
"""

import functools
import operator
import sys
import time

import dd.cudd

from formulas import read_dimacs

var_count, clauses = read_dimacs(sys.argv[1])
manager = dd.cudd.BDD(memory_estimate=8 << 30)
manager.configure(reordering=False)
started = time.perf_counter()
manager.declare(*(f"x{var}" for var in range(1, var_count + 1)))


def conjoin(clauses):
    if len(clauses) > 1:
        return conjoin(clauses[: len(clauses) // 2]) & conjoin(clauses[len(clauses) // 2 :])
    literals = (manager.var(f"x{lit}") if lit > 0 else ~manager.var(f"x{-lit}") for lit in clauses[0])
    return functools.reduce(operator.or_, literals, manager.false)


result = conjoin(clauses)
print(time.perf_counter() - started)
del result
