"""`longedge configure` on the feature models: one whole random configuration beside a backbone by CaDiCaL after each
choice, the slowest single request, and a count after a choice beside ddnnife. Wall seconds."""

import contextlib
import json
import pathlib
import random
import subprocess
import threading
import time
from collections.abc import Iterator
from typing import Any

from formulas import read_dimacs, write_dimacs
from harness import HERE, Bench, geometric_mean, install, table
from models import files

LARGE = 1000
BACKBONES = 5
WHYS = 100
RETRACTIONS = 10
COUNTS = 20
COMPILING_SECONDS = 10


class Session:
    def __init__(self, child: "subprocess.Popen[str]") -> None:
        assert child.stdin and child.stdout
        self.requests, self.answers, self.pid = child.stdin, child.stdout, child.pid

    def peak_megabytes(self) -> int:
        status = pathlib.Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) // 1024

    def ask(self, request: str) -> tuple[Any, float]:
        started = time.perf_counter()
        print(request, file=self.requests, flush=True)
        line = self.answers.readline()
        seconds, answer = time.perf_counter() - started, json.loads(line)
        if not answer["ok"]:
            raise SystemExit(f"{request}: {answer}")
        return answer, seconds


@contextlib.contextmanager
def session(bench: Bench, model: pathlib.Path) -> Iterator[Session]:
    command = [bench.longedge, "configure", "-q", "--json", model, "--stats", bench.work / "stats.json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        yield Session(child)


def request(lit: int) -> str:
    return f"{'select' if lit > 0 else 'deselect'} {abs(lit)}"


def settled(answer: Any) -> list[int]:
    return [*map(int, answer["forced"]), *(-int(name) for name in answer["excluded"])]


def peer(bench: Bench, task: str, model: pathlib.Path, questions: Any, timeout: float | None = None) -> Any:
    (bench.work / "questions.json").write_text(json.dumps(questions))
    command = [bench.python, HERE / "configure_peers.py", task, model]
    run = bench.run(command, timeout, stdin=bench.work / "questions.json")
    if run.status != 0 and not run.timed_out:
        raise SystemExit(f"the peer for {task} exits {run.status}")
    return None if run.timed_out else json.loads(run.stdout[run.stdout.index("\n{") :].splitlines()[1])


def count_ratio(bench: Bench, model: pathlib.Path, choices: list[int]) -> float | None:
    ours = []
    with session(bench, model) as user:
        user.ask("count")
        for lit in choices:
            user.ask(request(lit))
            ours.append(user.ask("count"))
    theirs = peer(bench, "counts", model, choices, COMPILING_SECONDS)
    if theirs and [answer["count"] for answer, _ in ours] != theirs["counts"]:
        raise SystemExit("ddnnife counts otherwise")
    return sum(seconds for _, seconds in ours) / theirs["seconds"] if theirs else None


def replay(bench: Bench, model: pathlib.Path, choices: list[int]) -> tuple[float, float]:
    """The seconds to start, and to answer all choices when they are sent at once."""
    script = "".join(f"{request(lit)}\n" for lit in choices)
    started = time.perf_counter()
    with session(bench, model) as user:
        user.ask("help")
        sender = threading.Thread(target=lambda: print(script, file=user.requests, flush=True))
        ready = time.perf_counter()
        sender.start()
        for _ in choices:
            user.answers.readline()
        done = time.perf_counter()
        sender.join()
    return ready - started, done - ready


def measure(bench: Bench, file: pathlib.Path) -> list[Any]:
    var_count, clauses = read_dimacs(file)
    model, rng = write_dimacs(bench.work / "model.cnf", var_count, clauses), random.Random(0)
    choices, slowest, marks = [], [], []
    with session(bench, model) as user:
        trail = settled(user.ask("state")[0])
        known = set(map(abs, trail))
        for var in rng.sample(range(1, var_count + 1), var_count):
            if var not in known:
                choices.append(var * rng.choice([1, -1]))
                answer, seconds = user.ask(request(choices[-1]))
                new = [choices[-1], *settled(answer)]
                marks.append((len(trail), len(trail) + len(new)))
                trail += new
                known.update(map(abs, new))
                slowest.append(seconds)
        implied = sorted(set(trail) - set(choices))
        why = max(user.ask(f"why {abs(lit)}")[1] for lit in rng.sample(implied, min(WHYS, len(implied))))
        retracted = rng.sample(choices, min(RETRACTIONS, len(choices)))
        retract = max(user.ask(f"retract {abs(lit)}")[1] for lit in retracted)
        megabytes = user.peak_megabytes()
    is_whole = json.loads((bench.work / "stats.json").read_text())["whole"]
    start, whole = replay(bench, model, choices)
    solver = None
    if var_count >= LARGE:
        sample = [marks[(2 * at + 1) * len(marks) // (2 * BACKBONES)] for at in range(BACKBONES)]
        theirs = peer(bench, "backbones", model, [trail[: before + 1] for before, _ in sample])
        if theirs["backbones"] != [sorted(trail[:after]) for _, after in sample]:
            raise SystemExit(f"{file.name}: CaDiCaL finds other implied features")
        solver = theirs["seconds"] / BACKBONES * len(choices)
    counting = count_ratio(bench, model, choices[:COUNTS]) if is_whole else None
    ratio = solver and f"{whole / solver:.2g}"
    milliseconds = [1000 * each for each in (max(slowest), why, retract)]
    name = file.stem + ("" if is_whole else " (not whole)")
    return [name, var_count, len(choices), start, whole, solver, ratio, *milliseconds, counting, megabytes]


def run(bench: Bench) -> None:
    install(bench.python, "-m", "pip", "install", "-q", "d4solver", "ddnnife")
    print(f"CaDiCaL's time is scaled up from a sample of {BACKBONES} evenly spaced choices.\n")
    header = ["Model", "Features", "Choices", "Start, s", "All choices, s", "CaDiCaL, s", "Ratio"]
    header += ["Slowest choice, ms", "why, ms", "retract, ms", "Count over ddnnife's", "MB"]
    rows = table(header, (measure(bench, file) for file in files(bench)))
    for kind, is_whole in [("whole", True), ("not whole", False)]:
        large = [row for row in rows if row[5] and row[0].endswith("(not whole)") != is_whole]
        ratios, with_start = [row[4] / row[5] for row in large], [(row[3] + row[4]) / row[5] for row in large]
        print(f"{len(large)} large models that are {kind}: {geometric_mean(ratios):.5f} of CaDiCaL's time,", end=" ")
        print(f"at worst {max(ratios, default=0):.5f}. With the start: {geometric_mean(with_start):.4f}.")
    print(f"The slowest choice takes {max(row[7] for row in rows):.1f} ms, why {max(row[8] for row in rows):.1f} ms,", end=" ")
    print(f"and retract {max(row[9] for row in rows):.1f} ms. The most memory is {max(row[11] for row in rows)} MB.")
    counts = [row[10] for row in rows if row[10]]
    print(f"A count after a choice takes {geometric_mean(counts):.2f} of ddnnife's time on {len(counts)} models,", end=" ")
    print(f"at worst {max(counts, default=0):.2f}.\n")
