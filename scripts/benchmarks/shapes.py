"""A thousand small sums of one shape from Python, beside PySAT's CardEnc and PBEnc with their default encodings."""

import json
from collections.abc import Iterator
from typing import Any

from harness import HERE, geometric_mean, install, table
from shapes_models import COPIES, KINDS, generate

SEEDS = range(10)
LIMIT = 2
ENCODERS = ["longedge", "PySAT"]


def measure(bench: Any, encoder: str, kind: str, seed: int) -> list[float]:
    cnf = bench.work / "shapes.cnf"
    encoded = bench.run([bench.python_with_longedge, HERE / "shapes_encoders.py", encoder, kind, seed, cnf])
    first, seconds, compiled, clauses = json.loads(encoded.stdout)
    solved, true_vars = bench.solve(cnf, LIMIT)
    if not solved.timed_out and not (true_vars and generate(kind, seed).is_solved_by(true_vars)):
        raise SystemExit(f"{kind}, seed {seed}: {encoder} gives a wrong answer")
    return [compiled, clauses / COPIES, 1000 * first, 1000 * seconds / COPIES, solved.cpu]


def rows(bench: Any) -> Iterator[list[object]]:
    for kind in KINDS:
        by_seed = [[measure(bench, encoder, kind, seed) for encoder in ENCODERS] for seed in SEEDS]
        for encoder, results in zip(ENCODERS, zip(*by_seed, strict=True), strict=True):
            compiled, *figures = zip(*results, strict=True)
            yield [kind if encoder == ENCODERS[0] else "", encoder, max(compiled), *map(geometric_mean, figures)]


def run(bench: Any) -> None:
    install(bench.python_with_longedge, "-m", "pip", "install", "-q", "python-sat[pb]")
    print(f"{COPIES} constraints each. CPU time, in geometric means over {len(SEEDS)} seeds.")
    print(f"Kissat solves them together, and is stopped after {LIMIT} s.\n")
    table(["Constraint", "Encoder", "Compiled", "Clauses each", "First, ms", "Each, ms", "Kissat, s"], rows(bench))
