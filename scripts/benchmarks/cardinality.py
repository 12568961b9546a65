"""At most k of n: literals of `lean` beside PySAT's smallest consistent encoding, and of `auto` beside a counter's."""

import json
from typing import Any

from harness import geometric_mean, table

SIZES = [*range(3, 13), 15, 20, 30, 50, 100, 200, 300]
PYSAT = """
import json, sys
from pysat.card import CardEnc, EncType
def size(n, k):
    kinds = ["seqcounter", "sortnetwrk", "cardnetwrk", "totalizer"] + ["pairwise", "ladder", "bitwise"] * (k == 1)
    encoded = (CardEnc.atmost(range(1, n + 1), k, encoding=getattr(EncType, kind)) for kind in kinds)
    return min(sum(map(len, it.clauses)) for it in encoded)
print([size(n, k) for n, k in json.loads(sys.argv[1])])
"""


def literals(bench: Any, n: int, k: int, encoding: str) -> int:
    path = bench.work / "count.opb"
    path.write_text(f"* #variable= {n} #constraint= 1\n" + " ".join(f"-1 x{var + 1}" for var in range(n)) + f" >= {-k} ;\n")
    stats = bench.stats(path, "--encoding", encoding)[1]
    if stats["domain_consistency"] != "whole":
        raise SystemExit(f"at most {k} of {n}: {encoding} is not domain consistent")
    return int(stats["literals"])


def run(bench: Any) -> None:
    cases = [(n, k) for n in SIZES for k in sorted({1, 2, 3, 5, n // 4, n // 2, 3 * n // 4, n - 3, n - 2}) if 0 < k < n - 1]
    theirs = json.loads(bench.run([bench.python, "-c", PYSAT, json.dumps(cases)]).stdout)
    ratios = {
        "`lean` over PySAT's smallest": [literals(bench, n, k, "lean") / size for (n, k), size in zip(cases, theirs, strict=True)],
        "`auto` over 10k(n−k) + n": [literals(bench, n, k, "auto") / (10 * k * (n - k) + n) for n, k in cases],
    }

    def row(name: str) -> list[object]:
        worst, (n, k) = max(zip(ratios[name], cases, strict=True))
        return [name, geometric_mean(ratios[name]), min(ratios[name]), worst, f"{k} of {n}"]

    table([f"Literals, in {len(cases)} cases", "Mean", "Best", "Worst", "Worst at"], map(row, ratios))
