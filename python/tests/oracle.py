"""The three guarantees, by enumeration and PySAT's solvers."""

import itertools
import random

from pysat.solvers import Minisat22


def assignments(variables):
    return map(frozenset, itertools.product(*([var, -var] for var in variables)))


def models(clauses, variables):
    """The models on `variables`, each as often as it extends to the variables that occur."""
    occurring = sorted({abs(lit) for clause in clauses for lit in clause} | set(variables))
    inner = {var: number for number, var in enumerate(occurring, 1)}
    renamed = [[inner[lit] if lit > 0 else -inner[-lit] for lit in clause] for clause in clauses]
    with Minisat22(bootstrap_with=[*renamed, *([var, -var] for var in inner.values())]) as solver:
        return sorted(
            sorted(var if inner[var] in model else -var for var in variables) for model in solver.enum_models()
        )


def assert_encodes(encoded, variables, holds):
    """`holds` takes the set of true literals."""
    expected = [values for values in assignments(variables) if holds(values)]
    assert models(encoded.clauses, variables) == sorted(map(sorted, expected))
    if not encoded.domain_consistent:
        return
    # MiniSat does not report what holds from the start, so every unit waits on one more assumption.
    start, rng = encoded.nv + 1, random.Random(len(expected))
    waiting = [clause + [-start] * (len(clause) < 2) for clause in encoded.clauses]
    with Minisat22(bootstrap_with=waiting) as solver:
        for _ in range(100):
            given = {rng.choice([var, -var]) for var in rng.sample(variables, rng.randint(0, len(variables)))}
            left = [values for values in expected if values >= given]
            is_consistent, found = solver.propagate([start, *given])
            assert is_consistent == bool(left), given
            if left:
                assert {lit for lit in found if abs(lit) in variables} | given == frozenset.intersection(*left), given
