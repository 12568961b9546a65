"""`shapes_encoders.py ENCODER KIND SEED OUT` writes a thousand sums as DIMACS.

It prints the CPU seconds of the first and of all, how many were compiled, and the clauses. Another sum is encoded
before, so that no time goes to loading code.
"""

import json
import sys
import time

import longedge
from formulas import write_dimacs
from pysat.card import CardEnc
from pysat.pb import PBEnc
from shapes_models import Sums, generate

Result = tuple[list[list[int]], int, bool]
"""The clauses, the highest variable, and whether an earlier result was reused."""


def by_longedge(sums: Sums, lits: list[int], top: int) -> Result:
    encoded = longedge.linear(lits, sums.weights, sums.bound if sums.is_exact else None, sums.bound).encode(top_id=top)
    return encoded.clauses, encoded.nv, encoded.reused


def by_pysat(sums: Sums, lits: list[int], top: int) -> Result:
    if max(sums.weights) > 1:
        encoded = PBEnc.atmost(lits, sums.weights, sums.bound, top_id=top)
    else:
        encoded = (CardEnc.equals if sums.is_exact else CardEnc.atmost)(lits, sums.bound, top_id=top)
    return encoded.clauses, max(top, encoded.nv), False


def main(name: str, kind: str, seed: str, out: str) -> None:
    encode, sums = {"longedge": by_longedge, "PySAT": by_pysat}[name], generate(kind, int(seed))
    encode(Sums(sums.weights[:5], sum(sums.weights[:2]), False, 5, []), [1, 2, 3, 4, 5], 5)
    clauses, top, compiled, first = [], sums.var_count, 0, 0.0
    started = time.process_time()
    for lits in sums.copies:
        added, top, is_reused = encode(sums, lits, top)
        clauses += added
        compiled += not is_reused
        first = first or time.process_time() - started
    print(json.dumps([first, time.process_time() - started, compiled, len(clauses)]))
    write_dimacs(out, top, clauses)


if __name__ == "__main__":
    main(*sys.argv[1:])
