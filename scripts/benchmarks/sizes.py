"""The size of each encoding, on published BDDs in their own order."""

import os

from harness import table

DUMPS = [
    "dddmp-feature-models/berkeleydb.dimacs-ce.dddmp",
    "dddmp-feature-models/busybox_1.18.0.dimacs-ce.dddmp",
    "dddmp-feature-models/embtoolkit.dimacs-ce.dddmp",
    "dddmp-feature-models/financialservices01.dimacs-ce.dddmp",
    "dddmp-feature-models/automotive02_v4.dimacs-ce.dddmp",
    "dddmp-v3/LargeAutomotive.dddmp",
    "dddmp-oxidd/embtoolkit.dddmp",
]


def run(bench):
    def row(path):
        def stats(encoding):
            return bench.stats("encode", "--encoding", encoding, bench.data / "dumps" / path, stdout=os.devnull)[1]

        compact = stats("compact")
        others = [stats(encoding).get("literals") for encoding in ("auto", "tseitin", "plain", "complete")]
        return [f"`{path}`", compact["nodes"], compact["clauses"], compact["literals"], *others]

    table(["Dump", "Nodes", "`compact` clauses", "`compact` literals", "`auto` literals", "`tseitin` literals", "`plain` literals", "`complete` literals"], map(row, DUMPS))
