"""The BDD store alone: the file's variable order, one thread, and one balanced conjunction for all."""

import re

from formulas import queens, read_dimacs, write_dimacs
from harness import HERE, ROOT, install, table

LIMIT = 120


def run(bench):
    bench.debian("libbdd-dev")
    buddy, oxidd = bench.c_program("conjoin_buddy.c", "-lbdd"), bench.crate("oxidd-cli")
    install("cargo", "build", "--release", "--locked", "--example", "conjoin", "--target-dir", bench.target, cwd=ROOT)
    axtls = read_dimacs(bench.data / "feature-models" / "axTLS.kconfig.dimacs")

    def row(name, formula):
        file = write_dimacs(bench.work / "store.cnf", *formula)
        ours = bench.run([bench.target / "release" / "examples" / "conjoin", file], LIMIT)
        count, nodes, peak = map(int, ours.stdout.split())
        command = bench.run([bench.longedge, "count", "--order", "input", "--threads", "1", file], LIMIT)
        assert int(command.stdout) == count

        # The peers cannot size their tables well by themselves, so they are told what is needed.
        room = max(2 * peak, 1 << 16)
        in_buddy = bench.run([buddy, room], LIMIT, stdin=file)
        assert in_buddy.timed_out or in_buddy.stdout.split() == [str(count), str(nodes)]
        sizes = ["--inner-node-capacity", 4 * room, "--apply-cache-capacity", room // 8]
        in_oxidd = bench.run([oxidd, "--threads", "1", "--count-models", *sizes, file], LIMIT)
        assert in_oxidd.timed_out or re.search(rf"\b{count}\b", in_oxidd.stdout)
        in_cudd = bench.run([bench.python, "-B", HERE / "conjoin_cudd.py", file], LIMIT)
        in_cudd.wall = in_cudd.wall if in_cudd.timed_out else float(in_cudd.stdout)

        peers = [in_oxidd, in_cudd, in_buddy]
        shown = [f"over {LIMIT} s" if run.timed_out else f"{run.wall:.2f} s, {run.megabytes:,.0f} MB" for run in [ours, *peers, command]]
        return [name, nodes, *shown[:4], ours.wall / min(run.wall for run in peers), ours.megabytes * 2**20 / peak, shown[4]]

    header = ["Formula", "Nodes", "longedge", "OxiDD", "CUDD", "BuDDy", "Time / fastest peer", "Bytes per node held", "`count --order input`"]
    table(header, (row(*case) for case in [("11 queens", queens(11)), ("12 queens", queens(12)), ("axTLS.kconfig", axtls)]))
