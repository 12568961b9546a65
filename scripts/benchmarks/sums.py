"""Public problems with sums: CPU seconds to encode, and for Kissat to solve, beside Pindakaas, PBLib and RustSAT."""

import copy
import csv
import functools
import pathlib
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from counting_tools import opb_holds, read_opb
from harness import HERE, geometric_mean, install, table

LIMIT, SEEDS, JOBS = 10, 3, 2
NAMES = {
    "lean": "longedge, `lean`",
    "auto": "longedge, `auto`",
    "radix": "Pindakaas, mixed radix",
    "radix-groups": "Pindakaas, mixed radix, groups declared",
    "watchdog-groups": "Pindakaas, watchdog, groups declared",
    "pblib": "PBLib",
    "rustsat": "RustSAT",
}
OURS = ["lean", "auto"]


class Timing(NamedTuple):
    encode: float
    megabytes: float
    solve: float | None
    """The median over the seeds, unless it is a miss."""

    @property
    def total(self) -> float:
        return 2 * LIMIT if self.solve is None else self.encode + self.solve


def measure(shared: Any, verdicts: dict[pathlib.Path, str], job: tuple[pathlib.Path, str]) -> Timing:
    (path, encoder), bench = job, copy.copy(shared)
    with tempfile.TemporaryDirectory(dir=shared.work) as work:
        bench.work = pathlib.Path(work)
        cnf, limited = bench.work / "sums.cnf", ["prlimit", f"--cpu={LIMIT}", "--core=0"]
        if encoder in OURS:
            encoded = bench.run([*limited, bench.longedge, path, "--encoding", encoder, "--threads", 1, "-o", cnf])
        else:
            encoded = bench.run([*limited, bench.python, HERE / "sums_encoders.py", encoder, path, cnf])
        if encoded.status != 0 and encoded.cpu < LIMIT - 1:
            raise SystemExit(f"{path.name}: {encoder} fails")
        seconds = encoded.cpu if encoder in OURS or encoded.status != 0 else float(encoded.stdout)
        times: list[float] = []
        for seed in range(SEEDS if encoded.status == 0 else 0):
            solved = bench.run([*limited, bench.kissat, "-q", f"--seed={seed}", cnf])
            verdict = {10: "SAT", 20: "UNSAT"}.get(solved.status)
            true_vars = {int(word) for word in solved.stdout.split() if word.isdigit()}
            if verdict not in (None, verdicts[path]) or (verdict == "SAT" and not opb_holds(read_opb(path)[1], true_vars)):
                raise SystemExit(f"{path.name}: {encoder} gives a wrong answer")
            if verdict is None and seed == 0:
                break
            times.append(solved.cpu if verdict else 2 * LIMIT)
    median = statistics.median(times or [2 * LIMIT])
    return Timing(seconds, encoded.megabytes, median if median < 2 * LIMIT else None)


def compare(bench: Any, verdicts: dict[pathlib.Path, str], encoders: list[str]) -> None:
    install(bench.python, "-m", "pip", "install", "-q", "pindakaas", "pypblib", "rustsat")
    print(f"{bench.kissat.name} has {LIMIT} s of CPU, and so has the encoder; {JOBS} jobs run at once. A time is the median of {SEEDS} seeds.")
    print(f"A miss with the first seed is a miss, and counts as {2 * LIMIT} s. Every verdict and model is verified.\n")
    jobs = [(path, encoder) for path in verdicts for encoder in encoders]
    with ThreadPoolExecutor(JOBS) as pool:
        timings = dict(zip(jobs, pool.map(functools.partial(measure, bench, verdicts), jobs), strict=True))

    def mean(encoder: str, paths: Any) -> float:
        return float(geometric_mean(timings[path, encoder].total for path in paths))

    def summary(encoder: str) -> list[object]:
        own = [timings[path, encoder] for path in verdicts]
        solving = geometric_mean(2 * LIMIT if it.solve is None else it.solve for it in own)
        times = [mean(encoder, verdicts), mean(encoder, verdicts) / mean("radix", verdicts), solving]
        worst = [max(it.encode for it in own), round(max(it.megabytes for it in own))]
        return [NAMES[encoder], sum(it.solve is not None for it in own), *times, *worst]

    header = [f"Solved, of {len(verdicts)}", "Both, s", "Over mixed radix", "Kissat, s", "Longest encoding, s", "Most MB"]
    table(["Encoder", *header], map(summary, encoders))

    families: dict[str, list[pathlib.Path]] = {}
    for path in verdicts:
        families.setdefault(path.name.split(".")[0].split("-")[0], []).append(path)

    def family(name: str) -> list[object]:
        means = {encoder: mean(encoder, families[name]) for encoder in encoders}
        best = min((encoder for encoder in encoders if encoder not in OURS), key=means.__getitem__)
        return [name, len(families[name]), means["lean"], means["auto"], NAMES[best], means[best], means["lean"] / means[best]]

    table(["Family", "Files", "`lean`, s", "`auto`, s", "Best peer", "Its s", "`lean` over it"], map(family, families))


def run(bench: Any) -> None:
    folder = bench.data.parent / "sums"
    with open(folder / "MANIFEST.tsv", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE) if row["path"].endswith(".opb")]
    compare(bench, {folder / row["path"]: row["verdict"] for row in rows}, list(NAMES))
