"""`regular_encoders.py ENCODER SHAPE SEED OUT` writes an instance as DIMACS, and prints its encoding's CPU seconds.

That is the time from the instance to a list of clauses, without imports. A process encodes only one instance, so
longedge remembers nothing from another. ENCODER is "cpmpy", "order", or the name of an encoding of longedge.
"""

import functools
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import longedge
from formulas import write_dimacs
from regular_models import SHIFTS, Nonogram, Roster, generate, line_automaton, line_pattern, rules

Clauses = list[list[int]]


def constraints(instance: Nonogram | Roster) -> Iterator[longedge.Constraint]:
    if isinstance(instance, Nonogram):
        yield from (longedge.regular(cells, line_pattern(clue)) for cells, clue in instance.lines)
        return
    people, var, automaton = range(instance.people), instance.var, rules()
    for person in people:
        days = [{shift: var(person, day, shift) for shift in range(len(SHIFTS))} for day in range(instance.days)]
        yield longedge.automaton(days, *automaton)
    for (day, shift), count in instance.demand.items():
        yield longedge.linear([var(person, day, shift) for person in people], at_least=count, at_most=count)


def by_longedge(encoding: str, instance: Nonogram | Roster) -> Clauses:
    top = instance.var_count
    clauses = [[-instance.var(*request)] for request in instance.unwanted] if isinstance(instance, Roster) else []
    for constraint in constraints(instance):
        encoded = constraint.encode(top_id=top, encoding=encoding)
        clauses += encoded.clauses
        top = encoded.nv
    return clauses


def by_order(instance: Nonogram | Roster) -> Clauses:
    """The order encoding of where each run starts. `late[run][n]` says that it is at least n cells right of its
    leftmost place, and is None where that is constant: true for the first n, and false for the last."""
    assert isinstance(instance, Nonogram)
    top, clauses = instance.var_count, []

    def add(cell: int | None, at_least: int | None, below: int | None) -> None:
        clauses.append([lit for lit in (cell, at_least and -at_least, below) if lit])

    for cells, clue in instance.lines:
        slack = len(cells) - sum(clue) - len(clue) + 1
        late = [[None, *range(top + run * slack + 1, top + (run + 1) * slack + 1), None] for run in range(len(clue))]
        top += len(clue) * slack
        first = 0
        for run, length in enumerate(clue):
            own = late[run]
            for n in range(1, slack + 1):
                if n > 1:
                    add(None, own[n], own[n - 1])
                if run > 0:
                    add(None, late[run - 1][n], own[n])
            for n in range(slack + length):
                add(cells[first + n], own[max(n - length + 1, 0)], own[min(n, slack) + 1])
            # The cell n places right of the gap's leftmost is empty if it lies between the two runs.
            for n in range(run == 0, slack + 1):
                add(-cells[first + n - 1], own[n], late[run - 1][n + 1] if run else None)
            first += length + 1
        for n in range(slack):
            if clue:
                add(-cells[first + n - 1], None, late[-1][n + 1])
        clauses += [[-cell] for cell in cells if not clue]
    return clauses


class Recorder(Clauses):
    """Stands in for the PySAT solver that CPMpy posts to."""

    add_clause = Clauses.append
    append_formula = Clauses.extend

    def supports_atmost(self) -> bool:
        return False


def by_cpmpy(cp: Any, instance: Nonogram | Roster) -> Clauses:
    solver = cp.SolverLookup.get("pysat")
    solver.pysat_solver = clauses = Recorder()
    # CPMpy numbers variables as it meets them. The instance's own come first, so that a model can be checked.
    own = cp.boolvar(shape=instance.var_count)
    solver.solver_vars(own)
    if isinstance(instance, Nonogram):
        for cells, clue in instance.lines:
            solver += cp.Regular([own[var - 1] for var in cells], *line_automaton(clue))
        return clauses
    shifts, automaton = cp.intvar(0, len(SHIFTS) - 1, shape=(instance.people, instance.days)), rules()
    solver += [cp.Regular(row, *automaton) for row in shifts]
    solver += [cp.Count(shifts[:, day], shift) == count for (day, shift), count in instance.demand.items()]
    solver += [shifts[person, day] != shift for person, day, shift in instance.unwanted]
    for person, row in enumerate(shifts):
        for day, cell in enumerate(row):
            solver += [own[instance.var(person, day, shift) - 1] == (cell == shift) for shift in range(len(SHIFTS))]
    return clauses


def encoder(name: str) -> Callable[[Nonogram | Roster], Clauses]:
    if name == "cpmpy":
        import cpmpy

        cpmpy.SolverLookup.get("pysat")
        return functools.partial(by_cpmpy, cpmpy)
    return by_order if name == "order" else functools.partial(by_longedge, name)


def main(name: str, shape: str, seed: str, out: str) -> None:
    encode, instance = encoder(name), generate(shape, int(seed))
    started = time.process_time()
    clauses = encode(instance)
    print(time.process_time() - started)
    write_dimacs(out, max(abs(lit) for clause in clauses for lit in clause), clauses)


if __name__ == "__main__":
    main(*sys.argv[1:])
