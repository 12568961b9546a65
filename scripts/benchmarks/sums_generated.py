"""Generated problems with sums, measured as the public ones are. No form was tuned on this seed."""

from typing import Any

from harness import HERE, install
from sums import compare

SEED = 7


def run(bench: Any) -> None:
    install(bench.python, "-m", "pip", "install", "-q", "highspy")
    folder = bench.work / "generated"
    folder.mkdir()
    install(bench.python, HERE / "sums_models.py", folder, SEED)
    verdicts = {path: "SAT" if path.name.endswith(".s.opb") else "UNSAT" for path in sorted(folder.iterdir())}
    compare(bench, verdicts, ["lean", "auto", "radix", "radix-groups"])
