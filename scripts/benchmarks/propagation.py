"""Implied literals that unit propagation misses, on each feature model and on its encoding."""

import json

from harness import HERE, table


def run(bench):
    encoded = bench.work / "encoded.cnf"

    def row(file):
        if bench.run([bench.longedge, "encode", "--whole", file], 10, stdout=encoded).status != 0:
            return None
        return [file.stem, *json.loads(bench.run([bench.python, "-B", HERE / "propagation_oracle.py", file, encoded]).stdout)]

    files = [bench.data / path for path in bench.manifest if path.startswith("feature-models/")]
    rows = table(["Model", "Implied", "Missed by the clauses", "Missed by the encoding"], filter(None, map(row, files)))
    print("In all: {:,} implied, {:,} missed by the clauses, {:,} by the encoding.\n".format(*(sum(row[at] for row in rows) for at in (1, 2, 3))))
    assert not any(row[3] for row in rows)
