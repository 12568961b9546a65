"""Nonograms and shift rosters from Python: CPU seconds to encode their regular constraints, and for Kissat to solve."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from harness import HERE, geometric_mean, install, table
from regular_models import generate

SEEDS = range(10)
LIMIT = 3
NAMES = {"lean": "longedge, `lean`", "auto": "longedge, `auto`", "order": "Order encoding", "cpmpy": "CPMpy"}
# CPMpy takes many seconds to encode the larger instances.
FAMILIES = {
    "nonogram 12 50%": ["lean", "auto", "order", "cpmpy"],
    "nonogram 30 50%": ["lean", "auto", "order"],
    "nonogram 25 40%": ["lean", "auto", "order"],
    "roster 4 14": ["lean", "auto", "cpmpy"],
    "roster 12 28": ["lean", "auto"],
}


class Timing(NamedTuple):
    clauses: int
    encode: float
    solve: float
    is_solved: bool


def measure(bench: Any, encoder: str, shape: str, seed: int) -> Timing:
    cnf = bench.work / "regular.cnf"
    encoded = bench.run([bench.python_with_longedge, HERE / "regular_encoders.py", encoder, shape, seed, cnf])
    if encoded.status != 0:
        raise SystemExit(f"{shape}, seed {seed}: {encoder} fails")
    with open(cnf) as file:
        clauses = int(file.readline().split()[3])
    solved, true_vars = bench.solve(cnf, LIMIT)
    if not solved.timed_out and not (true_vars and generate(shape, seed).is_solved_by(true_vars)):
        raise SystemExit(f"{shape}, seed {seed}: {encoder} gives a wrong answer")
    return Timing(clauses, float(encoded.stdout), solved.cpu, not solved.timed_out)


def rows(bench: Any) -> Iterator[list[object]]:
    for shape, encoders in FAMILIES.items():
        by_seed = [[measure(bench, encoder, shape, seed) for encoder in encoders] for seed in SEEDS]
        ours = geometric_mean(first.encode + first.solve for first, *_ in by_seed)
        for encoder, timings in zip(encoders, zip(*by_seed, strict=True), strict=True):
            clauses, encode, solve, solved = zip(*timings, strict=True)
            total = geometric_mean(timing.encode + timing.solve for timing in timings)
            label = shape if encoder == encoders[0] else ""
            seconds = [geometric_mean(encode), geometric_mean(solve), total]
            yield [label, NAMES[encoder], round(geometric_mean(clauses)), sum(solved), *seconds, total / ours]


def run(bench: Any) -> None:
    install(bench.python_with_longedge, "-m", "pip", "install", "-q", "cpmpy", "pypblib", "python-sat[pb]")
    print(f"Geometric means over {len(SEEDS)} seeds. Kissat is stopped after {LIMIT} s, which then count as its time.")
    print("A nonogram has a side and a density, and a roster people and days. Every model is checked against the rules.\n")
    header = ["Instance", "Encoder", "Clauses", "Solved", "Encode, s", "Kissat, s", "Both, s", "Ratio to `lean`"]
    table(header, rows(bench))
