"""One BDD for each feature model, beside CUDD with sifting and OxiDD, 10 s each."""

from formulas import read_dimacs, write_dimacs
from harness import HERE, geometric_mean, table

LIMIT = 10


def run(bench):
    oxidd, encoded, dump = bench.crate("oxidd-cli"), bench.work / "encoded.cnf", bench.work / "cudd.dddmp"

    def row(path):
        file = bench.data / path
        ours, stats = bench.stats("compile", file, timeout=LIMIT, stdout=encoded)
        if stats:
            count = bench.run([bench.longedge, "count", file]).stdout.strip()
            assert bench.manifest[path]["models"] in ("", count), path
        plain = write_dimacs(bench.work / "plain.cnf", *read_dimacs(file))
        cudd = bench.run([bench.python, "-B", HERE / "conjoin_cudd.py", plain, dump], LIMIT + 1)
        cudd_seconds = float(cudd.stdout) if cudd.status == 0 and float(cudd.stdout) <= LIMIT else None
        # Reading CUDD's dump gives its size without complement edges, like ours.
        cudd_nodes = cudd_seconds and bench.stats("compile", dump, stdout=encoded)[1]["nodes"]
        other = bench.run([oxidd, "--inner-node-capacity", 1 << 27, "--apply-cache-capacity", 1 << 22, plain], LIMIT)
        seconds = [run.wall if run.status == 0 else None for run in (ours, other)]
        return [file.stem, seconds[0], round(ours.megabytes) if stats else None, stats.get("nodes"), cudd_seconds, cudd_nodes, seconds[1]]

    paths = [path for path in bench.manifest if path.startswith("feature-models/")]
    rows = table(["Model", "longedge s", "MB", "Nodes", "CUDD s", "CUDD nodes", "OxiDD s"], map(row, paths))
    done = [sum(row[column] is not None for row in rows) for column in (1, 4, 6)]
    print(f"Of {len(rows)}, longedge compiles {done[0]}, CUDD {done[1]} and OxiDD {done[2]}.")
    both = [row for row in rows if row[1] and row[4]]
    time, size = (geometric_mean(row[ours] / row[cudd] for row in both) for ours, cudd in [(1, 4), (3, 5)])
    print(f"Where CUDD finishes, the geometric mean ratio to it is {time:.2f} in time and {size:.2f} in nodes.\n")
