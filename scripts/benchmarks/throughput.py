"""`encode` without flags: on every public CNF, and on large generated ones. Parsing beside flussab-cnf."""

import os
import random

from formulas import write_dimacs
from harness import ROOT, install, table

FOLDERS = ("counting", "crafted", "dialects", "feature-models", "industrial", "satlib")


def generate(path, megabytes, reach):
    """Random clauses of three literals, whose variables lie within `reach` of each other."""
    rng, count = random.Random(megabytes), megabytes * 42_000
    var_count = count // 4
    reach = min(reach, var_count)

    def clause():
        start = rng.randint(1, var_count - reach + 1)
        return [rng.choice([var, -var]) for var in rng.sample(range(start, start + reach), 3)]

    planted = (lits for lits in iter(clause, None) if any(lit % 3 == 0 if lit > 0 else lit % 3 for lit in lits))
    return write_dimacs(path, var_count, [next(planted) for _ in range(count)])


def run(bench):
    def folder_row(folder):
        paths = [path for path, row in bench.manifest.items() if path.startswith(folder + "/") and row["verdict"] != "REFUSE"]
        runs = [(*bench.stats("encode", bench.data / path, stdout=os.devnull), path) for path in paths]
        slowest, _, path = max(runs, key=lambda run: run[0].wall)
        whole = sum(stats["whole"] for _, stats, _ in runs)
        return [folder, len(paths), whole, slowest.wall, f"`{os.path.basename(path)}`", round(max(run[0].megabytes for run in runs))]

    table(["Folder", "Files", "Whole", "Slowest, s", "Which is", "Peak MB"], map(folder_row, FOLDERS))

    parse = ["cargo", "bench", "-q", "--locked", "--manifest-path", ROOT / "Cargo.toml", "--bench", "parse", "--target-dir", bench.target]
    install(*parse, "--no-run")

    def generated_row(kind, reach, megabytes):
        file = generate(bench.work / "large.cnf", megabytes, reach)
        size = file.stat().st_size / 1e6
        encoding, _ = bench.stats("encode", file, stdout=os.devnull)
        ours, theirs = map(float, bench.run([*parse, "--", file]).stdout.split())
        return [kind, round(size), encoding.wall, round(encoding.megabytes), round(size / ours), round(size / theirs), ours / theirs]

    cases = [(kind, reach, megabytes) for kind, reach in [("random", 1 << 30), ("local", 30)] for megabytes in (10, 100)]
    table(["Clauses", "MB", "`encode` s", "Peak MB", "Parse MB/s", "flussab-cnf MB/s", "Parse time ratio"], (generated_row(*case) for case in cases))
