"""OPB encodings beside those of MiniSat+ and PBLib: their sizes, and CPU seconds to encode and for CaDiCaL to solve."""

import pathlib

from counting_tools import opb_holds, read_opb, write_opb
from harness import HERE, install, table

LIMIT = 20
VERDICTS = {10: "SAT", 20: "UNSAT"}


def encoders(bench, source, cnf):
    """Each encoder's name and command, and whether it writes to standard output."""
    return [
        ("longedge", [bench.longedge, "encode", "--threads", 1, source], True),
        ("MiniSat+", ["minisat+", source, f"-cnf={cnf}"], False),
        ("PBLib BDD", [bench.python, HERE / "counting_tools.py", "pblib", source], True),
    ]


def measure(bench, path):
    variables, constraints = read_opb(bench.data / path)
    source, cnf = bench.work / "decision.opb", bench.work / "encoded.cnf"
    write_opb(source, variables, constraints)
    yield pathlib.Path(path).stem.removeprefix("normalized-")
    for name, command, to_stdout in encoders(bench, source, cnf):
        cnf.unlink(missing_ok=True)
        encoded = bench.run(command, LIMIT, stdout=cnf if to_stdout else None)
        if encoded.timed_out:
            yield from [None] * 3
            continue
        if not cnf.exists() and "UNSATISFIABLE" in encoded.stdout:
            cnf.write_text("p cnf 0 1\n0\n")
        with open(cnf) as file:
            sizes = next(line for line in file if line.startswith("p cnf")).split()[2:]
        solved = bench.run(["prlimit", f"--cpu={LIMIT}", "cadical", "-q", cnf])
        verdict = VERDICTS.get(solved.status)
        if verdict not in (None, bench.manifest[path]["verdict"]):
            raise SystemExit(f"{path}: {name} gives {verdict}")
        true_vars = {int(word) for word in solved.stdout.split() if word.isdigit()}
        if name.startswith("longedge") and verdict == "SAT" and not opb_holds(constraints, true_vars):
            raise SystemExit(f"{path}: the model of {name} breaks a constraint")
        yield from [int(sizes[1]), encoded.cpu, solved.cpu if verdict else None]


def run(bench):
    bench.debian("cadical", "minisat+")
    install(bench.python, "-m", "pip", "install", "-q", "pypblib")
    print(f"Objectives are removed. A dash is no verdict within {LIMIT} s. PBLib's times include starting Python.\n")
    rows = (list(measure(bench, path)) for path in bench.manifest if path.startswith("opb/"))
    table(["File", *(head for name in ["longedge", "MiniSat+", "PBLib"] for head in [f"{name}: clauses", "Encode", "Solve"])], rows)
