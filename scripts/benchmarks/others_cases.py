"""`others_cases.py FOLDER` writes the files of `others`, and prints what oracles say of them as JSON.

The oracles are MiniSat and the constraints' arithmetic. No code of longedge takes part.
"""

import itertools
import json
import pathlib
import random
import sys
import time
from collections.abc import Iterator
from typing import Any

from others_encoders import Case, Clauses, cardinality, circuits, weighted
from propagation_oracle import Propagation
from pysat.solvers import Minisat22

MUTANTS, PROBES = 3, 20
NUMBERS = itertools.count()


def write(case: Case, clauses: Clauses) -> dict[str, Any]:
    source = pathlib.Path(sys.argv[1]) / f"{next(NUMBERS)}.in"
    encoded, top = source.with_suffix(".cnf"), max(case.inputs, *map(abs, itertools.chain(*clauses)))
    source.write_text(case.source)
    encoded.write_text(f"p cnf {top} {len(clauses)}\n" + "".join(f"{' '.join(map(str, clause))} 0\n" for clause in clauses))
    return {"encoder": case.encoder, "constraint": case.constraint, "files": [str(source), str(encoded)]}


def enumerate_misses(case: Case) -> dict[str, Any]:
    """The partial assignments under which a conflict is missed, and those under which anything is."""
    started, inputs, missed = time.process_time(), range(1, case.inputs + 1), [0, 0]
    propagation = Propagation(max(case.inputs, *map(abs, itertools.chain(*case.clauses))), case.clauses)

    def visit(values: list[int], var: int, models: list[frozenset[int]]) -> None:
        if var in inputs:
            visit(values, var + 1, models)
            for lit in (var, -var):
                visit([*values, lit], var + 1, [model for model in models if lit in model])
            return
        is_sound, derived = propagation.solver.propagate([propagation.start, *values])
        missed[0] += is_sound and not models
        missed[1] += is_sound and not (models and frozenset.intersection(*models) <= set(derived))

    rows = itertools.product(*((var, -var) for var in inputs))
    visit([], 1, [frozenset(row) for row in rows if case.holds({lit for lit in row if lit > 0})])
    return {"missed": missed, "of": 3**case.inputs, "seconds": time.process_time() - started}


def is_broken(case: Case, clauses: Clauses, suspects: Clauses, rng: random.Random) -> bool:
    """By brute force on few inputs. On more, from models of either encoding that make a suspect clause false."""
    inputs, mutant = range(1, case.inputs + 1), Minisat22(bootstrap_with=clauses)

    def probes() -> Iterator[list[int]]:
        for solver, suspect, _ in itertools.product([mutant, Minisat22(bootstrap_with=case.clauses)], suspects, range(PROBES)):
            bias = rng.random()
            solver.set_phases([var if rng.random() < bias else -var for var in inputs])
            solver.conf_budget(1000)
            if solver.solve_limited([-lit for lit in suspect]):
                true = set(solver.get_model())
                yield [var if var in true else -var for var in inputs]

    rows = itertools.product(*((var, -var) for var in inputs)) if case.inputs <= 10 else probes()
    return any(mutant.solve(row) != case.holds({lit for lit in row if lit > 0}) for row in rows)


def mutants(case: Case, count: int, rng: random.Random) -> Iterator[dict[str, Any]]:
    if case.wrong:
        yield write(case, case.wrong()) | {"change": "Wrong bound", "broken": True}
    for change in ["Clause dropped", "Literal negated"] * count:
        at = rng.randrange(len(case.clauses))
        old = case.clauses[at]
        flipped = rng.choice(old)
        new = [[-lit if lit == flipped else lit for lit in old]] if change == "Literal negated" else []
        clauses = case.clauses[:at] + new + case.clauses[at + 1 :]
        yield write(case, clauses) | {"change": change, "broken": is_broken(case, clauses, [old, *new], rng)}


def main() -> None:
    rng = random.Random(0)
    small = [*cardinality(8, 1), *cardinality(8, 3), *weighted(8, 1), *circuits(2)]
    groups = {
        "1 of 100": cardinality(100, 1),
        "5 of 20": cardinality(20, 5),
        "10 of 100": cardinality(100, 10),
        "50 of 100": cardinality(100, 50),
        "12 weights": weighted(12, 1),
        "25 weights": weighted(25, 1),
        "64-bit circuits": circuits(64),
        "at most 3 of 500": cardinality(500, 3, ["atmost"]),
        "at most 20 of 500": cardinality(500, 20, ["atmost"]),
    }
    larger = [*cardinality(30, 6, ["atmost"]), *weighted(16, 2), *circuits(64)]
    found = {
        "small": [write(case, case.clauses) | enumerate_misses(case) for case in small],
        "large": {name: [write(case, case.clauses) for case in cases] for name, cases in groups.items()},
        "mutants": [it for cases, count in [(small, MUTANTS), (larger, 1)] for case in cases for it in mutants(case, count, rng)],
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main()
