"""`check --certificate` against `encode` on every public file, and on inputs ten times as large."""

import copy
import os
import pathlib
import random
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from harness import geometric_mean, table

SECONDS = 120
SLOWEST = 12
JOBS = min(2, os.cpu_count() or 1)


class Timing(NamedTuple):
    """Seconds of CPU time, and bytes."""

    name: str
    encode: float
    certify: float
    check: float
    encoding: int
    certificate: int
    outcome: str


def measure(bench: Any, path: pathlib.Path, name: str, *options: str) -> Timing | None:
    """None for a file that `encode` refuses. Any other failure is an outcome."""
    encoded, certificate = bench.work / "encoded.cnf", bench.work / "certificate"
    common = [path, "--threads", "1", *options]
    plain, _ = bench.stats("encode", *common, stdout=os.devnull, timeout=SECONDS)
    if plain.status in (1, 2):
        return None
    certified, _ = bench.stats("encode", *common, "--certificate", certificate, stdout=encoded, timeout=SECONDS)
    if certified.status != 0:
        return Timing(name, plain.cpu, certified.cpu, SECONDS, 0, 0, "no certificate")
    checked, stats = bench.stats("check", *common, encoded, "--certificate", certificate, "--require-proof", timeout=SECONDS)
    outcome = "proved" if checked.status == 0 else stats.get("outcome", "timeout")
    return Timing(name, plain.cpu, certified.cpu, checked.cpu, encoded.stat().st_size, certificate.stat().st_size, outcome)


def public_files(bench: Any) -> list[Timing]:
    root = bench.data.parent
    paths = sorted(path for folder in (bench.data, root / "models") for path in folder.rglob("*") if path.is_file())

    def in_own_folder(path: pathlib.Path) -> Timing | None:
        with tempfile.TemporaryDirectory(dir=bench.work) as folder:
            own, name = copy.copy(bench), str(path.relative_to(root))
            own.work = pathlib.Path(folder)
            # A dump with several roots is refused until one is chosen.
            return measure(own, path, name) or measure(own, path, name, "--root", "0")

    with ThreadPoolExecutor(JOBS) as pool:
        timings = pool.map(in_own_folder, (path for path in paths if path.suffix not in (".tsv", ".vtree", ".smv")))
        return [timing for timing in timings if timing]


def run_of_implications(size: int) -> str:
    return f"p cnf {size} {size - 1}\n" + "".join(f"-1 {var} 0\n" for var in range(2, size + 1))


def band(size: int) -> str:
    rng = random.Random(0)
    clauses = (
        f"{var} -{var + rng.randint(1, 3)} {rng.choice([-1, 1]) * (var + rng.randint(4, 6))} 0\n" for var in range(1, size - 5)
    )
    return f"p cnf {size} {size - 6}\n" + "".join(clauses)


def at_most_ten(size: int) -> str:
    return f"* #variable= {size} #constraint= 1\n" + "".join(f"-1 x{var} " for var in range(1, size + 1)) + ">= -10 ;\n"


def growth(bench: Any, name: str, family: Callable[[int], str], size: int, options: tuple[str, ...]) -> list[object]:
    def at(size: int) -> Timing:
        path = bench.work / "input"
        path.write_text(family(size))
        timing = measure(bench, path, name, "--whole", *options)
        assert timing and timing.outcome == "proved", timing
        return timing

    small, large = at(size), at(10 * size)
    ratios = [large.encoding / small.encoding, large.certificate / small.certificate, large.check / small.check]
    return [name, size, *ratios, large.check]


def run(bench: Any) -> None:
    timings = public_files(bench)

    def summary(name: str, some: list[Timing]) -> list[object]:
        return [
            name,
            len(some),
            sum(timing.outcome == "proved" for timing in some),
            geometric_mean(timing.check / timing.encode for timing in some),
            geometric_mean(timing.certify / timing.encode for timing in some),
            max(timing.check for timing in some),
        ]

    table(
        ["Files", "Number", "Proved", "`check` / `encode`", "`encode --certificate` / `encode`", "Longest `check` s"],
        [summary("All", timings), summary("`encode` over 0.1 s", [timing for timing in timings if timing.encode > 0.1])],
    )
    worst = sorted(timings, key=lambda timing: (timing.outcome == "proved", -timing.check))[:SLOWEST]
    table(
        ["File", "`encode` s", "With certificate s", "`check` s", "Encoding MB", "Certificate MB", "Outcome"],
        ([f"`{t.name}`", t.encode, t.certify, t.check, t.encoding / 1e6, t.certificate / 1e6, t.outcome] for t in worst),
    )
    diagram = ("--encoding", "compact", "--order", "input")
    families: list[tuple[str, Callable[[int], str], int, tuple[str, ...]]] = [
        ("One unbranched run, `compact`", run_of_implications, 50_000, diagram),
        ("A band of clauses, `compact`", band, 5_000, diagram),
        ("At most 10, `compact`", at_most_ten, 4_000, diagram),
        ("A band of clauses, `auto`", band, 1_000, ()),
    ]
    table(
        ["Input", "Variables", "Encoding at 10x", "Certificate at 10x", "`check` at 10x", "`check` s at 10x"],
        (growth(bench, *family) for family in families),
    )
