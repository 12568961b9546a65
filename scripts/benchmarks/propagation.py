"""Implied literals that unit propagation misses, on each feature model and on its encoding."""

import json

from harness import HERE, table
from models import files


def run(bench):
    encoded = bench.work / "encoded.cnf"

    def row(file):
        whole = bench.stats("encode", file, stdout=encoded)[1]["whole"]
        counts = json.loads(bench.run([bench.python, "-B", HERE / "propagation_oracle.py", file, encoded]).stdout)
        assert not (whole and (counts[2] or counts[4])), file
        return [file.stem, *counts, whole]

    rows = table(["Model", "Implied", "Missed by the clauses", "Missed by the encoding", "Dives of 50 with a conflict: clauses", "Encoding", "Whole"], map(row, files(bench)))
    sums = (sum(row[at] for row in rows if row[-1]) for at in range(1, 6))
    print("Where the encoding is whole: {:,} implied, {:,} missed by the clauses, {:,} by the encoding; dives with a conflict: {:,} and {:,}.\n".format(*sums))
