"""`encode --whole` on the feature models, beside d4, 20 s each."""

import json
import os
import pathlib
from typing import Any

from formulas import read_dimacs, write_dimacs
from harness import Bench, geometric_mean, install, table

LIMIT = 20
D4 = """
import json, sys, time, py_d4
started = time.perf_counter()
circuit = py_d4.Solver(sys.argv[1]).compile()
print(json.dumps([time.perf_counter() - started, circuit.getNbEdges()]))
"""


def files(bench: Bench) -> list[pathlib.Path]:
    folders = [bench.data / "feature-models", bench.data.parent / "models" / "dimacs"]
    return sorted((file for folder in folders for file in folder.iterdir()), key=lambda file: file.name.lower())


def run(bench: Bench) -> None:
    install(bench.python, "-m", "pip", "install", "-q", "d4solver")
    peaks, piped = [], []

    def row(file: pathlib.Path) -> list[Any]:
        var_count, clauses = read_dimacs(file)
        literals = sum(map(len, clauses))
        done, stats = bench.stats("encode", "--whole", file, timeout=LIMIT, stdout=os.devnull)
        ours = [stats["literals"] / literals, done.wall] if stats else [None, None]
        plain, stats = bench.stats("encode", file, stdout=os.devnull)
        peaks.append(max(done.megabytes, plain.megabytes))
        piped.append(stats["whole"])
        d4 = bench.run([bench.python, "-c", D4, write_dimacs(bench.work / "plain.cnf", var_count, clauses)], LIMIT)
        seconds, edges = json.loads(d4.stdout.splitlines()[-1]) if d4.status == 0 else (None, None)
        return [file.stem, literals, *ours, edges and edges / literals, seconds]

    header = ["Model", "Literals", "longedge: size", "s", "d4: edges", "s"]
    rows = table(header, map(row, files(bench)))
    for name, at in [("longedge", 2), ("d4", 4)]:
        sizes = [row[at] for row in rows if row[at]]
        done = sum(row[at + 1] is not None for row in rows)
        print(f"{name}: {done} of {len(rows)}, size {geometric_mean(sizes):.2f}, at worst {max(sizes):.1f}.")
    both = [row for row in rows if row[2] and row[4]]
    size, time = (geometric_mean(row[at] / row[at + 2] for row in both) for at in (2, 3))
    larger = sum(row[2] > row[4] for row in both)
    print(f"Against d4, where both finish: size {size:.2f}, time {time:.2f}; larger on {larger}.")
    print(f"Whole without flags: {sum(piped)}. The most memory of a run that ended: {max(peaks):.0f} MB.\n")
