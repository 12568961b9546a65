"""`check` on other tools' encodings: how soon it decides them, what they miss, and whether it passes broken ones."""

import json
import statistics
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from harness import HERE, Bench, Run, install, table

SECONDS = 15
GRADED = ["atmost 1 of 100", "atmost 5 of 20", "atmost 12 weights", "equals 12 weights", "64-bit adder", "64-bit comparator"]
Case = dict[str, Any]


def check(bench: Bench, case: Case, *options: str) -> tuple[Run, dict[str, Any]]:
    stats = bench.work / "stats.json"
    stats.unlink(missing_ok=True)
    run = bench.run([bench.longedge, "check", *case["files"], "-q", "--stats", stats, *options], SECONDS)
    return run, json.loads(stats.read_text()) if stats.exists() else {}


def is_decided(stats: dict[str, Any]) -> bool:
    return bool(stats) and set(stats["claims"].values()) <= {"proved", "failed", "not claimed"}


def agreement(bench: Bench, cases: list[Case]) -> None:
    seconds = 0.0
    for case in cases:
        run, stats = check(bench, case)
        grades = [stats["propagation"][step] for step in ("conflicts", "literals")]
        shares = [Fraction(int(grade["missed"]), int(grade["assignments"])) for grade in grades]
        assert shares == [Fraction(missed, case["of"]) for missed in case["missed"]], case
        assert stats["claims"]["no_model_gained"] == stats["claims"]["no_model_lost"] == "proved", case
        seconds += run.cpu
    enumerating = sum(case["seconds"] for case in cases)
    print(f"On {len(cases)} encodings of up to 8 inputs, both shares equal those from enumeration.")
    print(f"Enumeration takes {enumerating:.1f} s, and `check` {seconds:.1f} s.\n")


def reach(bench: Bench, groups: dict[str, list[Case]]) -> Iterator[list[Any]]:
    for name, cases in groups.items():
        for case in cases:
            case["run"], case["stats"] = check(bench, case)
            assert "failed" not in [case["stats"].get("claims", {}).get(it) for it in ("no_model_gained", "no_model_lost")], case
        decided = [case for case in cases if is_decided(case["stats"])]
        slowest = max(cases, key=lambda case: case["run"].cpu)
        yield [
            name,
            len(cases),
            len(decided),
            *(sum(case["run"].cpu <= seconds for case in decided) for seconds in (10, 1)),
            sum(bool(case["stats"]["propagation"]["literals"]["exact"]) for case in decided),
            statistics.median(case["run"].cpu for case in cases),
            slowest["run"].cpu,
            f"{slowest['encoder']}, {slowest['constraint']}",
            round(max(case["run"].megabytes for case in cases)),
        ]


def grades(case: Case) -> list[str]:
    def cell(grade: dict[str, Any]) -> str:
        if grade["verdict"] != "failed":
            return "all" if grade["verdict"] == "proved" else grade["verdict"]
        return f"misses {100 * grade['share']:.3g}%" + ("" if grade["exact"] else " of a sample")

    count = {"proved": "kept", "failed": "lost"}.get(case["stats"]["claims"]["one_extension"], "open")
    return [case["encoder"], case["constraint"], count, *(cell(case["stats"]["propagation"][it]) for it in ("conflicts", "literals"))]


def mutants(bench: Bench, cases: list[Case]) -> Iterator[list[Any]]:
    for change in dict.fromkeys(case["change"] for case in cases):
        own = [case for case in cases if case["change"] == change]
        outcomes = [(case["broken"], check(bench, case, "--no-count", "--no-consistency")[1].get("outcome")) for case in own]
        assert (True, "passed") not in outcomes, change
        yield [change, len(own), sum(case["broken"] for case in own), *(outcomes.count((True, it)) for it in ("failed", "passed"))]


def run(bench: Bench) -> None:
    install(bench.python, "-m", "pip", "install", "-q", "pypblib")
    cases = json.loads(bench.run([bench.python, "-B", HERE / "others_cases.py", bench.work]).stdout)
    agreement(bench, cases["small"])
    header = ["Constraints", "Encodings", "Decided", "In 10 s", "In 1 s", "Exact share", "Median s", "Longest s", "Of", "Most MB"]
    table(header, reach(bench, cases["large"]))
    graded = (case for name in GRADED for group in cases["large"].values() for case in group if case["constraint"] == name)
    table(["Encoding", "Constraint", "Count", "Conflicts", "Literals"], (grades(case) for case in graded if case["stats"]))
    table(["Change", "Mutants", "Broken, says the oracle", "Of those failed", "Passed"], mutants(bench, cases["mutants"]))
