"""`simplify` followed by Kissat, beside Kissat alone. Times are CPU seconds, and every answer is checked."""

import statistics

from harness import geometric_mean, table
from simplify_tools import crafted_files, read_clauses, satisfies, shuffled, write_clauses

CRAFTED_LIMIT = 10
INDUSTRIAL_LIMIT = 300
SHUFFLES = 3
SEEDS = 3
STATUS = {"SAT": 10, "UNSAT": 20}


def run(bench):
    rows = table(["File", "Kissat", "simplify + Kissat", f"Worst of {SHUFFLES} shuffles"], crafted(bench))
    solved = [sum(row[column] is not None for row in rows) for column in (1, 2, 3)]
    print(f"Solved within {CRAFTED_LIMIT} s, of {len(rows)}: {solved[0]} alone, {solved[1]} simplified, {solved[2]} shuffled.\n")

    rows = table(["File", "Clauses", "After", "Kissat", "simplify", "Then Kissat", "Ratio"], industrial(bench))
    print(f"Geometric mean of the ratios, with times shifted by 1 s: {geometric_mean(row[-1] for row in rows):.2f}.\n")


def expected(bench, path):
    return STATUS[bench.manifest[str(path.relative_to(bench.data))]["verdict"]]


def kissat(bench, path, status, limit, seed=0):
    """Its time, or None past the limit. Its output stays in `answer`."""
    run = bench.run([bench.kissat, "-q", f"--seed={seed}", path], timeout=limit, stdout=bench.work / "answer")
    assert run.timed_out or run.status == status, f"{path}: Kissat exits with {run.status}"
    return None if run.timed_out else run.cpu


def simplify(bench, path):
    run, stats = bench.stats("simplify", path, "--witness", bench.work / "witness", "-o", bench.work / "simplified.cnf")
    assert run.status == 0, f"{path}: simplify exits with {run.status}"
    return run.cpu, stats


def solve_simplified(bench, clauses, status, limit, seed=0):
    seconds = kissat(bench, bench.work / "simplified.cnf", status, limit, seed)
    if seconds is not None:
        extended = bench.run([bench.longedge, "extend", bench.work / "witness", bench.work / "answer"])
        assert extended.status == status and (status == STATUS["UNSAT"] or satisfies(extended.stdout, clauses))
    return seconds


def pipeline(bench, path, status):
    before, _ = simplify(bench, path)
    after = solve_simplified(bench, read_clauses(path), status, CRAFTED_LIMIT)
    return before + after if after is not None and before + after <= CRAFTED_LIMIT else None


def crafted(bench):
    for path in crafted_files(bench.data):
        status, clauses = expected(bench, path), read_clauses(path)
        copies = (write_clauses(shuffled(clauses, seed), bench.work / "shuffled.cnf") for seed in range(SHUFFLES))
        times = [pipeline(bench, copy, status) for copy in copies]
        yield path.stem, kissat(bench, path, status, CRAFTED_LIMIT), pipeline(bench, path, status), None if None in times else max(times)


def industrial(bench):
    """Kissat's time varies much with its seed, so where the clauses differ, its times are means over several."""
    for path in sorted(bench.data.glob("industrial/*.cnf")):
        status, clauses = expected(bench, path), read_clauses(path)
        before, stats = simplify(bench, path)
        alone, after = [], []
        for seed in range(1 if stats["unchanged"] else SEEDS):
            alone.append(kissat(bench, path, status, INDUSTRIAL_LIMIT, seed) or INDUSTRIAL_LIMIT)
            # On the same clauses and seed, Kissat would only repeat its run.
            again = alone[-1] if stats["unchanged"] else solve_simplified(bench, clauses, status, INDUSTRIAL_LIMIT, seed)
            after.append(INDUSTRIAL_LIMIT if again is None else again)
        alone, after = statistics.mean(alone), statistics.mean(after)
        size = "unchanged" if stats["unchanged"] else stats["clauses"]
        yield path.stem[:24], len(clauses), size, alone, before, after, (1 + before + after) / (1 + alone)
