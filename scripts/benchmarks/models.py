"""`encode --whole` on the feature models, beside the first release and d4, 20 s each."""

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
        cells: list[Any] = [file.stem, literals]
        for binary in (bench.release, bench.longedge):
            done, stats = bench.stats("encode", "--whole", file, binary=binary, timeout=LIMIT, stdout=os.devnull)
            cells += [stats["literals"] / literals, done.wall] if stats else [None, None]
        plain, stats = bench.stats("encode", file, stdout=os.devnull)
        peaks.append(max(done.megabytes, plain.megabytes))
        piped.append(stats["whole"])
        d4 = bench.run([bench.python, "-c", D4, write_dimacs(bench.work / "plain.cnf", var_count, clauses)], LIMIT)
        seconds, edges = json.loads(d4.stdout.splitlines()[-1]) if d4.status == 0 else (None, None)
        return [*cells, edges and edges / literals, seconds]

    header = ["Model", "Literals", "Release: size", "s", "Now: size", "s", "d4: edges", "s"]
    rows = table(header, map(row, files(bench)))
    for name, at in [("The release", 2), ("longedge", 4), ("d4", 6)]:
        sizes = [row[at] for row in rows if row[at]]
        done = sum(row[at + 1] is not None for row in rows)
        print(f"{name}: {done} of {len(rows)}, size {geometric_mean(sizes):.2f}, at worst {max(sizes):.1f}.")
    for name, at in [("the release", 2), ("d4", 6)]:
        both = [row for row in rows if row[at] and row[4]]
        size, time = (geometric_mean(row[4 + step] / row[at + step] for row in both) for step in (0, 1))
        larger = sum(row[4] > row[at] for row in both)
        print(f"Against {name}, where both finish: size {size:.2f}, time {time:.2f}; larger on {larger}.")
    print(f"Whole without flags: {sum(piped)}. The most memory of a run that ended: {max(peaks):.0f} MB.\n")
