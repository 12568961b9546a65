"""CaDiCaL and ddnnife as programs. Each reads its questions as JSON, and times only the calls into its library.

Usage: configure_peers.py backbones FILE    for each list of literals, a longer one each time: all that they imply
       configure_peers.py counts FILE       for each prefix of a list of literals: the count under it
"""

import json
import pathlib
import sys
import time
from typing import Any

from formulas import read_dimacs


def backbones(path: str, questions: list[list[int]]) -> dict[str, Any]:
    """Each model rules out the candidates that are false in it, and the solver prefers to make them all false."""
    from pysat.solvers import Cadical195

    var_count, clauses = read_dimacs(path)
    solver, found, seconds = Cadical195(bootstrap_with=[*clauses, [var_count + 1]]), [], 0.0

    def solve(*assumptions: int) -> bool:
        nonlocal seconds
        started = time.perf_counter()
        verdict = solver.solve(assumptions)
        seconds += time.perf_counter() - started
        return bool(verdict)

    for known in questions:
        solver.append_formula([lit] for lit in known)
        solve()
        implied = set(known)
        candidates = set(solver.get_model()[:var_count]) - implied
        while candidates:
            solver.set_phases([-lit for lit in candidates])
            lit = candidates.pop()
            if solve(-lit):
                candidates.intersection_update(solver.get_model())
            else:
                implied.add(lit)
                solver.add_clause([lit])
        found.append(sorted(implied))
    return {"backbones": found, "seconds": seconds}


def counts(path: str, choices: list[int]) -> dict[str, Any]:
    """d4 compiles the circuit that ddnnife counts on."""
    from ddnnife import Ddnnf
    from py_d4 import Solver

    compiled = pathlib.Path(path).with_suffix(".nnf")
    compiled.write_text(Solver(path).compile().getNNFString())
    circuit = Ddnnf.from_file(str(compiled), read_dimacs(path)[0]).as_mut()
    started = time.perf_counter()
    found = [circuit.count(choices[: at + 1]) for at in range(len(choices))]
    return {"seconds": time.perf_counter() - started, "counts": list(map(str, found))}


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    task, path = sys.argv[1:]
    questions = json.load(sys.stdin)
    answers = backbones(path, questions) if task == "backbones" else counts(path, questions)
    print(f"\n{json.dumps(answers)}")
