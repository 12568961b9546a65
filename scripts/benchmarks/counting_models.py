"""`count` on the feature models, beside Ganak and d4. The peers' times leave out starting Python and reading."""

import json
import pathlib
from typing import Any

from formulas import read_dimacs, write_dimacs
from harness import Bench, geometric_mean, install, table
from models import files

LIMIT = 10
PEER = """
import json, resource, sys, time
sys.set_int_max_str_digits(0)
{prepare}
started = time.process_time()
resource.setrlimit(resource.RLIMIT_CPU, [round(started) + {limit}] * 2)
count = {count}
print(json.dumps([str(count), time.process_time() - started]))
"""
GANAK = """
import pyganak
header, *lines = open(sys.argv[1])
counter = pyganak.Counter()
counter.new_vars(int(header.split()[2]))
counter.add_clauses([[int(word) for word in line.split()[:-1]] for line in lines])
"""
PEERS = [
    PEER.format(prepare=GANAK, limit=LIMIT, count="counter.count()"),
    PEER.format(prepare="import py_d4\nsolver = py_d4.Solver(sys.argv[1])", limit=LIMIT, count="solver.count().getIntResult()"),
]


def measure(bench: Bench, file: pathlib.Path) -> list[Any]:
    """The model's name, whether it has the guarantee, and the three times."""
    ours = bench.run(["prlimit", f"--cpu={LIMIT}", bench.longedge, "count", "--threads", 1, file])
    results = [(ours.stdout.strip(), ours.cpu) if ours.status == 0 else None]
    plain = write_dimacs(bench.work / "plain.cnf", *read_dimacs(file))
    for peer in PEERS:
        theirs = bench.run([bench.python, "-c", peer, plain])
        results.append(json.loads(theirs.stdout.splitlines()[-1]) if theirs.status == 0 else None)
    if len({result[0] for result in results if result}) > 1:
        raise SystemExit(f"{file.name}: the counts differ: {results}")
    is_whole = bench.stats("encode", file, stdout=bench.work / "encoded.cnf")[1]["whole"]
    return [file.stem, "yes" if is_whole else "no", *(result and result[1] for result in results)]


def compare_on_models(bench: Bench) -> None:
    install(bench.python, "-m", "pip", "install", "-q", "d4solver")
    print(f"A dash is no count within {LIMIT} s.\n")
    rows = table(["Model", "Guarantee", "longedge, s", "Ganak, s", "d4, s"], (measure(bench, file) for file in files(bench)))
    whole = [row for row in rows if row[1] == "yes"]
    ours, ganak, d4 = (sum(row[at] is not None for row in whole) for at in (2, 3, 4))
    print(f"Of the {len(whole)} models with the guarantee, longedge counts {ours}, Ganak {ganak} and d4 {d4}.", end=" ")
    ratios = [row[2] / min(filter(None, row[3:])) for row in rows if row[2] and any(row[3:])]
    print(f"On the {len(ratios)} that it and a peer count, its time over the quicker peer's is {geometric_mean(ratios):.2f}", end=" ")
    print(f"in the geometric mean, and {max(ratios):.2f} at worst.\n")
