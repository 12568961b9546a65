"""What the benchmarks and checks of simplify and solve share: DIMACS, shuffling and the LRAT checker."""

import itertools
import pathlib
import random
import subprocess

ROOT = pathlib.Path(__file__).resolve().parent.parent.parent


def read_clauses(path):
    lines = itertools.takewhile(lambda line: not line.startswith("%"), path.read_text(errors="replace").splitlines())
    numbers = (int(word) for line in lines if not line.startswith(("c", "p")) for word in line.split())
    return [list(clause) for is_clause, clause in itertools.groupby(numbers, bool) if is_clause]


def var_count(clauses):
    return max(abs(lit) for clause in clauses for lit in clause)


def write_clauses(clauses, path):
    body = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    path.write_text(f"p cnf {var_count(clauses)} {len(clauses)}\n{body}")
    return path


def shuffled(clauses, seed):
    """A random renaming, sign flip and reordering."""
    rng, count = random.Random(seed), var_count(clauses)
    names = [0] + [var * rng.choice((1, -1)) for var in rng.sample(range(1, count + 1), count)]
    renamed = [[names[lit] if lit > 0 else -names[-lit] for lit in rng.sample(clause, len(clause))] for clause in clauses]
    return rng.sample(renamed, len(renamed))


def satisfies(answer, clauses):
    true = {int(word) for line in answer.splitlines() if line.startswith("v ") for word in line.split()[1:]}
    return not any(-lit in true for lit in true - {0}) and all(true.intersection(clause) for clause in clauses)


def crafted_files(data):
    satlib = [path for family in ("dubois", "pret", "hole") for path in sorted(data.glob(f"satlib/{family}*.cnf"))]
    return sorted(data.glob("crafted/*.cnf")) + satlib


def lrat_checker(folder):
    """Builds the checker of the tests, which shares no code with the prover."""
    source = ROOT / "tests" / "solving" / "lrat_main.rs"
    subprocess.run(["rustc", "-O", "--edition", "2024", source, "-o", folder / "lrat"], check=True)
    return folder / "lrat"
