"""Implied literals that unit propagation misses, on each feature model and on its encoding."""

import json

from harness import HERE, table
from models import files


def run(bench):
    encoded = bench.work / "encoded.cnf"

    def row(file):
        whole = bench.stats("encode", file, stdout=encoded)[1]["whole"]
        counts = json.loads(bench.run([bench.python, "-B", HERE / "propagation_oracle.py", file, encoded]).stdout)
        assert not (whole and counts[2]), file
        return [file.stem, *counts, whole]

    rows = table(["Model", "Implied", "Missed by the clauses", "Missed by the encoding", "Whole"], map(row, files(bench)))
    sums = (sum(row[at] for row in rows if row[4]) for at in (1, 2, 3))
    print("Where the encoding is whole: {:,} implied, {:,} missed by the clauses, {:,} by the encoding.\n".format(*sums))
