"""Usage: sums_models.py FOLDER SEED. Writes generated problems with sums as OPB, two of each family.

As in the public ones, the objective is held to its optimum, which HiGHS finds (`.s.opb`, satisfiable), and to
one better (`.u.opb`, unsatisfiable).
"""

import itertools
import pathlib
import random
import sys
from collections.abc import Callable

import highspy

Sum = dict[int, int]
"""The weight of each variable, counted from 0."""
Row = tuple[Sum, str, int]
Model = tuple[list[int], list[Row]]
"""The costs to minimise, and the constraints."""


def ones(variables: list[int] | range) -> Sum:
    return dict.fromkeys(variables, 1)


def auction(rng: random.Random) -> Model:
    """Bids on random bundles, each priced near the worth of its goods."""
    worths = [rng.randint(20, 100) for _ in range(50)]
    bids = [rng.sample(range(50), rng.randint(2, 7)) for _ in range(130)]
    prices = [int(sum(worths[good] for good in bid) * rng.uniform(0.8, 1.3)) for bid in bids]
    wanting = ([at for at, bid in enumerate(bids) if good in bid] for good in range(50))
    return [-price for price in prices], [(ones(some), "<=", 1) for some in wanting if len(some) > 1]


def choices(rng: random.Random) -> Model:
    """A multiple-choice knapsack with five dimensions."""
    classes = [range(at, at + 8) for at in range(0, 12 * 8, 8)]
    weights = [[rng.randint(1, 60) for _ in range(96)] for _ in range(5)]
    profits = [sum(column) // 5 + rng.randint(0, 30) for column in zip(*weights)]
    rows: list[Row] = [(dict(enumerate(row)), "<=", 12 * 28) for row in weights]
    return [-profit for profit in profits], rows + [(ones(items), "=", 1) for items in classes]


def knapsack(rng: random.Random) -> Model:
    """Five dimensions, with profits that follow the weights, after Chu and Beasley (1998)."""
    weights = [[rng.randint(1, 1000) for _ in range(26)] for _ in range(5)]
    profits = [sum(column) // 5 + rng.randint(0, 500) for column in zip(*weights)]
    return [-profit for profit in profits], [(dict(enumerate(row)), "<=", sum(row) // 2) for row in weights]


def cover(rng: random.Random) -> Model:
    """Weighted set cover."""
    return [rng.randint(10, 60) for _ in range(120)], [(ones(rng.sample(range(120), 7)), ">=", 1) for _ in range(80)]


def dominate(rng: random.Random) -> Model:
    """The smallest dominating set of a sparse graph: one cardinality constraint among clauses."""
    near = [{node} for node in range(75)]
    for _ in range(170):
        a, b = rng.sample(range(75), 2)
        near[a].add(b)
        near[b].add(a)
    return [1] * 75, [(ones(sorted(nodes)), ">=", 1) for nodes in near]


def independent(rng: random.Random) -> Model:
    """The heaviest independent set. Its groups are only cliques of binary clauses."""
    edges = [edge for edge in itertools.combinations(range(90), 2) if rng.random() < 0.2]
    return [-rng.randint(1, 50) for _ in range(90)], [(ones(list(edge)), "<=", 1) for edge in edges]


def assign(rng: random.Random) -> Model:
    """Generalised assignment of 30 jobs to 5 machines."""
    loads = [{job * 5 + machine: rng.randint(5, 25) for job in range(30)} for machine in range(5)]
    rows: list[Row] = [(load, "<=", sum(load.values()) * 4 // 25) for load in loads]
    return [rng.randint(10, 50) for _ in range(150)], rows + [(ones(range(at, at + 5)), "=", 1) for at in range(0, 150, 5)]


def locate(rng: random.Random) -> Model:
    """Facility location with capacities: sums under a condition. The last 7 variables open a site."""
    demands = [rng.randint(5, 35) for _ in range(18)]
    served = [{client * 7 + site: demand for client, demand in enumerate(demands)} for site in range(7)]
    rows: list[Row] = [(load | {126 + site: -rng.randint(80, 160)}, "<=", 0) for site, load in enumerate(served)]
    rows += [(ones(range(at, at + 7)), "=", 1) for at in range(0, 126, 7)]
    return [rng.randint(1, 100) for _ in range(126)] + [rng.randint(200, 400) for _ in range(7)], rows


def split(rng: random.Random) -> Model:
    """Two equations with a planted solution, on which the relaxation says next to nothing."""
    planted = [rng.random() < 0.5 for _ in range(22)]
    weights = [[rng.randint(1, 99) for _ in planted] for _ in range(2)]
    rows: list[Row] = [(dict(enumerate(row)), "=", sum(itertools.compress(row, planted))) for row in weights]
    return [rng.randint(1, 20) for _ in planted], rows


FAMILIES: list[Callable[[random.Random], Model]] = [auction, choices, knapsack, cover, dominate, independent, assign, locate, split]


def optimum(costs: list[int], rows: list[Row]) -> int:
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    chosen = [solver.addBinary(obj=cost) for cost in costs]
    for terms, relation, bound in rows:
        total = solver.qsum(weight * chosen[var] for var, weight in terms.items())
        solver.addConstr({"<=": total <= bound, ">=": total >= bound, "=": total == bound}[relation])
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit("a generated problem has no solution; try another seed")
    return round(float(solver.getObjectiveValue()))


def as_opb(var_count: int, rows: list[Row]) -> str:
    lines = [f"* #variable= {var_count} #constraint= {len(rows)}"]
    for terms, relation, bound in rows:
        sign = -1 if relation == "<=" else 1
        written = " ".join(f"{sign * weight:+} x{var + 1}" for var, weight in terms.items())
        lines.append(f"{written} {'=' if relation == '=' else '>='} {sign * bound} ;")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for family in FAMILIES:
        costs, rows = family(random.Random(int(sys.argv[2])))
        best = optimum(costs, rows)
        for verdict, bound in ("s", best), ("u", best - 1):
            text = as_opb(len(costs), [*rows, (dict(enumerate(costs)), "<=", bound)])
            (pathlib.Path(sys.argv[1]) / f"{family.__name__}-generated{sys.argv[2]}.{verdict}.opb").write_text(text)
