"""`solve --proof` on the crafted refutations. Times are CPU seconds, and every LRAT proof is checked."""

from harness import table
from simplify_tools import crafted_files, lrat_checker, read_clauses, shuffled, write_clauses


def run(bench):
    checker = lrat_checker(bench.work)
    table(["File", "Solving", "Proof clauses", "MB", "Checking", "Proof clauses, shuffled"], rows(bench, checker))


def rows(bench, checker):
    for path in crafted_files(bench.data):
        if bench.manifest[str(path.relative_to(bench.data))]["verdict"] == "UNSAT":
            copy = write_clauses(shuffled(read_clauses(path), 0), bench.work / "shuffled.cnf")
            yield path.stem, *refute(bench, checker, path), refute(bench, checker, copy)[1]


def refute(bench, checker, path):
    proof = bench.work / "proof.lrat"
    solved = bench.run([bench.longedge, "solve", path, "--proof", proof], timeout=60)
    checked = bench.run([checker, path, proof])
    assert (solved.status, checked.status) == (20, 0), f"{path}: no refutation that checks"
    return solved.cpu, int(checked.stdout), proof.stat().st_size / 1e6, checked.cpu
