"""`tables_encoders.py FOLDER` encodes small tables with longedge and with Espresso, and prints a line of JSON for each.

Missed literals are counted under every partial assignment that fits a row, with MiniSat's propagation. For each
S-box and encoder, FOLDER gets a search for a differential trail.
"""

import functools
import itertools
import json
import pathlib
import random
import sys
import time
from collections.abc import Callable, Iterator

import longedge
from formulas import write_dimacs
from propagation_oracle import Propagation
from pyeda.boolalg import espresso
from pysat.card import CardEnc

Rows = set[tuple[int, ...]]
Clauses = list[list[int]]

SEEDS = range(10)
SBOXES = {"PRESENT": "C56B90AD3EF84712", "GIFT": "1A4C6F392DB7508E", "SKINNY": "C6901A2B385D4E7F"}
ROUNDS, MOST_ACTIVE = 5, 6


def bits(*numbers: tuple[int, int]) -> tuple[int, ...]:
    """Each number comes with its width."""
    return tuple(number >> at & 1 for number, width in numbers for at in range(width))


def differences(sbox: list[int]) -> Rows:
    """The pairs of an input and an output difference that can occur."""
    return {bits((x ^ y, 4), (sbox[x] ^ sbox[y], 4)) for x in range(16) for y in range(16)}


def tables() -> Iterator[tuple[str, Rows]]:
    for name, digits in SBOXES.items():
        yield f"{name} S-box", differences([int(digit, 16) for digit in digits])
    for seed in SEEDS:
        yield f"{len(SEEDS)} random S-boxes", differences(random.Random(seed).sample(range(16), 16))
    yield "Full adder", {(*row, *bits((sum(row), 2))) for row in itertools.product([0, 1], repeat=3)}
    yield "3×3 multiplier", {bits((a, 3), (b, 3), (a * b, 6)) for a in range(8) for b in range(8)}


def by_longedge(encoding: str, rows: Rows, width: int) -> Clauses:
    return longedge.table(range(1, width + 1), rows).encode(encoding=encoding).clauses


def by_espresso(rows: Rows, width: int) -> Clauses:
    """A minimised cover of the other rows, negated. In a cube, 1 is a negative literal, 2 a positive one, 3 none."""
    others = (row for row in itertools.product([0, 1], repeat=width) if row not in rows)
    espresso.set_config(single_expand=False, remove_essential=True, force_irredundant=True, unwrap_onset=True)
    cubes = {(tuple(value + 1 for value in row), (1,)) for row in others}
    cover = espresso.espresso(width, 1, cubes, intype=espresso.FTYPE)
    return sorted([var if code == 1 else -var for var, code in enumerate(cube, 1) if code < 3] for cube, _ in cover)


def implications(rows: Rows) -> dict[tuple[int, ...], set[int]]:
    """For each partial assignment that fits a row, the other literals of all rows that it fits."""
    implied: dict[tuple[int, ...], set[int]] = {}
    for row in rows:
        lits = [var if value else -var for var, value in enumerate(row, 1)]
        for size in range(len(lits) + 1):
            for given in itertools.combinations(lits, size):
                implied[given] = implied[given].intersection(lits) if given in implied else set(lits) - set(given)
    return implied


def trail(sbox: Clauses, var_count: int) -> tuple[int, Clauses]:
    """A difference other than 0 passes ROUNDS of PRESENT's network, with at most MOST_ACTIVE active S-boxes."""
    fresh = itertools.count(1)
    state = list(itertools.islice(fresh, 64))
    clauses, active = [state], []
    for _ in range(ROUNDS):
        outputs = []
        for at in range(0, 64, 4):
            own = [0, *state[at : at + 4], *itertools.islice(fresh, var_count - 4)]
            clauses += [[own[lit] if lit > 0 else -own[-lit] for lit in clause] for clause in sbox]
            active.append(next(fresh))
            clauses += [[-var, active[-1]] for var in own[1:5]]
            outputs += own[5:9]
        state = [outputs[4 * at % 63 if at < 63 else at] for at in range(64)]
    few = CardEnc.atmost(active, MOST_ACTIVE, top_id=active[-1])
    return few.nv, clauses + few.clauses


def main(folder: str) -> None:
    encoders: dict[str, Callable[[Rows, int], Clauses]] = {name: functools.partial(by_longedge, name) for name in ["lean", "auto"]}
    encoders["Espresso"] = by_espresso
    for number, (name, rows) in enumerate(tables()):
        width, implied = len(min(rows)), implications(rows)
        for encoder, encode in encoders.items():
            started = time.process_time()
            clauses = encode(rows, width)
            seconds = time.process_time() - started
            var_count = max(abs(lit) for clause in clauses for lit in clause)
            propagation = Propagation(var_count, clauses)
            missed = sum(len(lits - propagation.finds(given)) for given, lits in implied.items() if lits)
            figures = [var_count - width, len(clauses), sum(map(len, clauses)), 1000 * seconds]
            figures += [sum(map(len, implied.values())), missed]
            path = pathlib.Path(folder, f"{number}.{encoder}.cnf") if "S-box" in name else None
            if path:
                write_dimacs(path, *trail(clauses, var_count))
            print(json.dumps([name, encoder, figures, path and str(path)]))


if __name__ == "__main__":
    main(*sys.argv[1:])
