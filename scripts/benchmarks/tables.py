"""Small tables beside a two-level CNF from PyEDA's Espresso: sizes, missed literals, and a search for a trail."""

import json
import statistics
from typing import Any

from harness import HERE, geometric_mean, install, table

LIMIT = 5


def run(bench: Any) -> None:
    install(bench.python_with_longedge, "-m", "pip", "install", "-q", "pyeda")
    encoded = bench.run([bench.python_with_longedge, HERE / "tables_encoders.py", bench.work])
    if encoded.status != 0:
        raise SystemExit("an encoder fails")
    figures: dict[tuple[str, str], list[list[float]]] = {}
    trails: dict[tuple[str, str], list[Any]] = {}
    for name, encoder, own, path in map(json.loads, encoded.stdout.splitlines()):
        figures.setdefault((name, encoder), []).append(own)
        trails.setdefault((name, encoder), []).extend([bench.solve(path, LIMIT)[0]] if path else [])
    for name, _ in trails:
        for runs in zip(*(trails[name, encoder] for encoder in ["lean", "auto", "Espresso"]), strict=True):
            if len({solved.status for solved in runs if not solved.timed_out}) > 1:
                raise SystemExit(f"{name}: the verdicts differ")

    def row(key: tuple[str, str]) -> list[object]:
        means = [statistics.mean(column) for column in zip(*figures[key], strict=True)]
        return [*key, *means, geometric_mean(solved.cpu for solved in trails[key]) if trails[key] else None]

    print("Implied and missed literals are summed over all partial assignments that fit a row. Kissat searches for")
    print(f"a differential trail with each S-box, for up to {LIMIT} s. Random S-boxes have means.\n")
    header = ["Table", "Encoder", "Added variables", "Clauses", "Literals", "Encode, ms", "Implied", "Missed"]
    table([*header, "Kissat, s"], map(row, figures))
