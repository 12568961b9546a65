"""The BDD store alone: the file's variable order, one thread, and one balanced conjunction for all."""

import re

from formulas import queens, read_dimacs, write_dimacs
from harness import HERE, ROOT, install, table

LIMIT, RUNS = 120, 5


def run(bench):
    bench.debian("libbdd-dev")
    buddy, oxidd = bench.c_program("conjoin_buddy.c", "-lbdd"), bench.crate("oxidd-cli")
    install("cargo", "build", "--release", "--locked", "--example", "conjoin", "--target-dir", bench.target, cwd=ROOT)
    axtls = read_dimacs(bench.data / "feature-models" / "axTLS.kconfig.dimacs")

    def best(command, **options):
        return min((bench.run(command, LIMIT, **options) for _ in range(RUNS)), key=lambda run: run.wall)

    conjoin = bench.target / "release" / "examples" / "conjoin"
    idle = best([conjoin, write_dimacs(bench.work / "idle.cnf", 1, [[1]])]).megabytes

    def row(name, formula):
        file = write_dimacs(bench.work / "store.cnf", *formula)
        ours = best([conjoin, file])
        count, nodes, peak = map(int, ours.stdout.split())
        command = best([bench.longedge, "count", "--order", "input", "--threads", "1", file])
        assert int(command.stdout) == count

        # The peers cannot size their tables well by themselves, so they are told what is needed.
        room = max(2 * peak, 1 << 16)
        in_buddy = best([buddy, room], stdin=file)
        assert in_buddy.timed_out or in_buddy.stdout.split() == [str(count), str(nodes)]
        sizes = ["--inner-node-capacity", 4 * room, "--apply-cache-capacity", room // 8]
        in_oxidd = best([oxidd, "--threads", "1", "--count-models", *sizes, file])
        assert in_oxidd.timed_out or re.search(rf"\b{count}\b", in_oxidd.stdout)
        in_cudd = best([bench.python, "-B", HERE / "conjoin_cudd.py", file])
        in_cudd.wall = in_cudd.wall if in_cudd.timed_out else float(in_cudd.stdout)

        peers = [in_oxidd, in_cudd, in_buddy]
        shown = [f"over {LIMIT} s" if run.timed_out else f"{run.wall:.2f} s, {run.megabytes:,.0f} MB" for run in [ours, *peers, command]]
        return [name, nodes, *shown[:4], ours.wall / min(run.wall for run in peers), (ours.megabytes - idle) * 2**20 / peak, shown[4]]

    header = ["Formula", "Nodes", "longedge", "OxiDD", "CUDD", "BuDDy", "Time / fastest peer", "Bytes per node held", "`count --order input`"]
    table(header, (row(*case) for case in [("11 queens", queens(11)), ("12 queens", queens(12)), ("axTLS.kconfig", axtls)]))
