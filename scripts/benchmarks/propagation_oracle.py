"""`propagation_oracle.py INPUT ENCODED` prints [implied, missed by INPUT, missed by ENCODED], and
then how many of 50 dives meet a conflict on each file.

Ten random literals of a random model are assumed, 30 times. MiniSat finds what they imply from
the original clauses, and propagates on both files. A dive gives every input variable that propagation
leaves open a random value, in random order. It meets a conflict only after a miss, and it reaches
the deep assignments that ten literals do not. No code of longedge takes part.
"""

import json
import random
import sys

from formulas import read_dimacs
from pysat.solvers import Minisat22

SAMPLES, CHOSEN, DIVES = 30, 10, 50


class Propagation:
    """MiniSat does not report what holds from the start, so every unit waits on one more assumption."""

    def __init__(self, var_count, clauses):
        self.start = var_count + 1
        self.solver = Minisat22(bootstrap_with=(clause + [-self.start] * (len(clause) == 1) for clause in clauses))

    def finds(self, assumptions):
        return set(self.solver.propagate([self.start, *assumptions])[1])


def implied(solver, assumptions, known):
    """The literals of all models with the assumptions. Those in `known` need no proof."""
    solver.solve(assumptions)
    candidates, found = set(solver.get_model()) - known, set(known)
    while candidates:
        solver.set_phases([-lit for lit in candidates])
        lit = candidates.pop()
        if solver.solve([*assumptions, -lit]):
            candidates.intersection_update(solver.get_model())
        else:
            found.add(lit)
    return found - set(assumptions)


def dive_fails(propagation: Propagation, var_count: int, rng: random.Random) -> bool:
    """MiniSat propagates from the start each time, so values are tried in batches.

    A batch ends early at a value that is false already, which is no conflict, or at one that leads to a conflict.
    """
    wishes = [rng.choice([var, -var]) for var in rng.sample(range(1, var_count + 1), var_count)]
    decisions: list[int] = []
    known = propagation.finds([])
    while wishes := [lit for lit in wishes if lit not in known and -lit not in known]:
        is_sound, trail = propagation.solver.propagate([propagation.start, *decisions, *wishes])
        if is_sound:
            return False
        reached = set(trail)
        taken = next((at for at, lit in enumerate(wishes) if lit not in reached), len(wishes))
        decisions += wishes[:taken]
        is_sound, trail = propagation.solver.propagate([propagation.start, *decisions])
        known = set(trail)
        # Values that the earlier ones leave open, and that did not go through, have led to a conflict.
        if not is_sound or -wishes[taken] not in known:
            return True
    return False


def main():
    var_count, clauses = read_dimacs(sys.argv[1])
    solver, rng = Minisat22(bootstrap_with=clauses), random.Random(0)
    original, encoded = Propagation(var_count, clauses), Propagation(*read_dimacs(sys.argv[2]))
    totals = [0, 0, 0]
    for _ in range(SAMPLES):
        solver.set_phases([rng.choice([var, -var]) for var in range(1, var_count + 1)])
        solver.solve()
        assumptions = rng.sample(solver.get_model(), CHOSEN)
        by_clauses = original.finds(assumptions) - {original.start}
        truth = implied(solver, assumptions, by_clauses)
        for at, missed in enumerate([truth, truth - by_clauses, truth - encoded.finds(assumptions)]):
            totals[at] += len(missed)
    for propagation in (original, encoded):
        totals.append(sum(dive_fails(propagation, var_count, random.Random(seed)) for seed in range(DIVES)))
    print(json.dumps(totals))


if __name__ == "__main__":
    main()
