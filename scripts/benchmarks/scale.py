"""Easy inputs at one size and at ten times that: `encode` with a certificate, which `check` then verifies."""

from collections.abc import Callable
from typing import Any

from harness import Bench, table
from scale_families import FAMILIES, Source

SMALL, FACTOR, MOST, LIMIT = 10_000, 10, 15, 300
MEASURES = ["Time", "Memory", "Literals", "Certificate", "Time of `check`"]
# A time is the least of so many runs. The sizes take turns, so that both meet the same machine.
RUNS = 3


def measure(bench: Bench, source: Source) -> list[float] | None:
    """The measures, or None if the guarantee is missing or not proved."""
    file, output, certificate = (bench.work / name for name in (f"input.{source[0]}", "output.cnf", "certificate"))
    file.write_text(source[1])
    encoded, stats = bench.stats("encode", "--threads", 1, file, "--certificate", certificate, stdout=output, timeout=LIMIT)
    if not stats or not stats["whole"]:
        return None
    checked = bench.run([bench.longedge, "check", file, output, "--certificate", certificate, "--require-proof"], LIMIT)
    if checked.status != 0:
        return None
    return [encoded.cpu, encoded.megabytes, stats["literals"], certificate.stat().st_size, checked.cpu]


def run(bench: Bench) -> None:
    def row(family: Callable[[int], Source]) -> list[Any]:
        sources = [family(SMALL), family(FACTOR * SMALL)]
        runs = [found for source in sources * RUNS if (found := measure(bench, source))]
        if len(runs) < len(sources) * RUNS:
            return [family.__name__, *[None] * (2 + len(MEASURES))]
        small, large = ([min(values) for values in zip(*runs[at::2])] for at in (0, 1))
        return [family.__name__, large[0], large[2], *(after / before for before, after in zip(small, large))]

    print(f"CPU seconds and literals at {FACTOR * SMALL:,} variables, and each measure there over that at {SMALL:,}.")
    print(f"Each is the least of {RUNS} runs.", end=" ")
    print("Dashes mean that the guarantee was lost, or not proved.\n")
    rows = table(["Family", "s", "Literals", *MEASURES], map(row, FAMILIES))
    missed = [row[0] for row in rows if row[1] is None or max(row[3:7]) > MOST]
    print(f"{len(rows) - len(missed)} of {len(rows)} families keep the guarantee within {MOST} times the first four measures.", end=" ")
    print(f"The others: {', '.join(missed)}.\n" if missed else "\n")
