"""Industrial and OPB files that get no guarantee: how soon `encode` gives up, and what that does to Kissat."""

import pathlib
import statistics
from typing import Any

from harness import Bench, geometric_mean, table

SEEDS, LIMIT = 3, 60


def run(bench: Bench) -> None:
    encoded = bench.work / "encoded.cnf"

    def kissat(file: pathlib.Path, verdict: str) -> float:
        runs = [bench.run([bench.kissat, "-q", "-n", f"--seed={seed}", file], LIMIT) for seed in range(SEEDS)]
        assert all(run.timed_out or run.status == {"SAT": 10, "UNSAT": 20}[verdict] for run in runs), file
        return statistics.fmean(run.cpu for run in runs)

    def row(path: str) -> list[Any] | None:
        file, verdict = bench.data / path, bench.manifest[path]["verdict"]
        now, stats = bench.stats("encode", file, stdout=encoded)
        if stats["whole"]:
            return None
        times = [kissat(each, verdict) if file.suffix == ".cnf" else None for each in (file, encoded)]
        return [file.name[:24], now.wall, *times]

    paths = [path for path in bench.manifest if path.startswith(("industrial/", "opb/"))]
    header = ["File", "`encode`, s", "Kissat on the input, s", "On the output, s"]
    rows = table(header, filter(None, map(row, paths)))
    solving = geometric_mean(row[3] / row[2] for row in rows if row[2])
    print(f"In the geometric mean, Kissat takes {solving:.2f} of its time on the input.\n")
