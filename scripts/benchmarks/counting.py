"""Exact counts beside Ganak: projected, weighted and OPB, and the feature models beside d4 too. CPU seconds on one thread."""

import pathlib

from counting_tools import agree
from counting_models import compare_on_models
from harness import HERE, geometric_mean, install, table

LIMIT = 20


def limited(bench, *command):
    """The printed count and the CPU time, or two Nones."""
    run = bench.run(["prlimit", f"--cpu={LIMIT}", *command])
    lines = [line for line in run.stdout.splitlines() if line and not line.startswith("c ")]
    return (lines[-1], run.cpu) if run.status == 0 else (None, None)


def measure(bench, path):
    row = bench.manifest[path]
    ours, our_time = limited(bench, bench.longedge, "count", "--threads", 1, bench.data / path)
    theirs, their_time = limited(bench, bench.python, HERE / "counting_tools.py", "count", bench.data / path)
    weighted = "c-p-weight" in row["note"]
    known = None if weighted else row["projected_models"] or row["models"]
    if ours and not all(agree(ours, other) for other in [known, theirs] if other):
        raise SystemExit(f"{path}: longedge counts {ours}, Ganak {theirs}, the manifest {known}")
    kind = [word for word, holds in [("projected", row["projected_models"]), ("weighted", weighted)] if holds]
    ratio = our_time / their_time if ours and theirs else None
    return [pathlib.Path(path).stem, ", ".join(kind) or "plain", our_time, their_time, ratio]


def run(bench):
    compare_on_models(bench)
    install(bench.python, "-m", "pip", "install", "-q", "pypblib")
    rows = bench.manifest.items()
    paths = [path for path, row in rows if path.startswith("counting/") or path.startswith("opb/") and row["models"]]
    print(f"A dash is no count within {LIMIT} s. Ganak's times include starting Python, and PBLib for OPB.\n")
    measured = table(["File", "Count", "longedge, s", "Ganak, s", "Ratio"], (measure(bench, path) for path in paths))
    ours, theirs = (sum(row[column] is not None for row in measured) for column in (2, 3))
    mean = geometric_mean(row[4] for row in measured if row[4] and max(row[2:4]) >= 1)
    print(f"Of {len(paths)} files, longedge counts {ours} and Ganak {theirs}.", end=" ")
    print(f"Where both finish and either takes a second, the geometric mean of the ratio is {mean:.2f}.\n")
