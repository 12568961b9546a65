"""Reachability beside the same fixpoint in CUDD, both in the declared order."""

import math
import re
import subprocess

from harness import HERE, ROOT, table
from reach_models import flip, hanoi, life, philosophers

RUNS = 5
SAMPLES = ["flip2", "mutex", "flip80", "hanoi8"]
LARGER = [(flip, 400), (hanoi, 12), (hanoi, 14), (philosophers, 500), (life, 5)]


def run(bench):
    library = bench.c_program("reach_cudd.c", "-shared", "-fPIC")

    def in_longedge(model):
        """The count, the CPU seconds of the process, and an upper bound on those of its fixpoint."""
        command = [bench.longedge, "reach", model, "--order", "input"]
        whole = bench.run(command)
        log = subprocess.run([*command, "-v"], capture_output=True, text=True, check=True).stderr
        return int(whole.stdout), whole.cpu, min(whole.cpu, float(re.search(r"fixpoint took (\S+) s", log)[1]))

    def in_cudd(model):
        return tuple(map(float, bench.run([bench.python, "-B", HERE / "reach_cudd.py", library, model]).stdout.split()))

    def row(model):
        best = [map(min, zip(*(measure(model) for _ in range(RUNS)))) for measure in (in_longedge, in_cudd)]
        (count, whole, fixpoint), (its_count, its_whole, its_fixpoint) = best
        assert math.isclose(count, its_count, rel_tol=1e-9), f"{model.name}: {count} states, but {its_count} in CUDD"
        states = count if count < 10**9 else f"{count:.2e}"
        ms = [1000 * seconds for seconds in (fixpoint, its_fixpoint, whole, its_whole)]
        return [model.stem, states, *ms[:2], fixpoint / its_fixpoint, *ms[2:], whole / its_whole]

    models = [ROOT / "cnf_samples" / "systems" / f"{name}.smv" for name in SAMPLES]
    for make, size in LARGER:
        models.append(bench.work / f"{make.__name__}{size}.smv")
        models[-1].write_text(make(size))
    table(["Model", "States", "Fixpoint, ms", "In CUDD", "Ratio", "Whole job, ms", "In CUDD", "Ratio"], map(row, models))
