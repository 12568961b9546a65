"""Seeded nonograms and shift rosters, each with a planted solution, and the tests of a solver's answer.

A cell of a nonogram, and each shift of each person and day, is a variable. They are numbered row by row from 1.
"""

import dataclasses
import itertools
import random
import re
from collections.abc import Iterable

Automaton = tuple[list[tuple[str, int, str]], str, list[str]]
"""The transitions, the start, and the accepting states."""

SHIFTS = "ODEN"
"""Off, day, evening and night. A shift's symbol in an automaton is its place here."""
WORK, REST, MOST_NIGHTS = range(3, 7), range(2, 4), 3
REQUESTS = 0.1
"""The share of a roster's days on which someone asks not to have one of the shifts."""


def runs(cells: Iterable[bool]) -> list[int]:
    return [len(list(run)) for filled, run in itertools.groupby(cells) if filled]


@dataclasses.dataclass
class Nonogram:
    lines: list[tuple[list[int], list[int]]]
    """For each row and column, its variables and its runs."""
    var_count: int

    def is_solved_by(self, true_vars: set[int]) -> bool:
        return all(runs(var in true_vars for var in cells) == clue for cells, clue in self.lines)


def nonogram(size: int, percent: int, seed: int) -> Nonogram:
    """The clues of a square in which each cell is filled with this probability."""
    rng = random.Random(seed)
    rows = [[row * size + column + 1 for column in range(size)] for row in range(size)]
    filled = {var for row in rows for var in row if 100 * rng.random() < percent}
    lines = rows + [list(column) for column in zip(*rows, strict=True)]
    return Nonogram([(cells, runs(var in filled for var in cells)) for cells in lines], size * size)


def line_pattern(clue: list[int]) -> str:
    return "0*" + "0+".join(f"1{{{run}}}" for run in clue) + "0*"


def line_automaton(clue: list[int]) -> Automaton:
    word = [int(symbol) for symbol in "0" + "0".join("1" * run for run in clue) + "0" * bool(clue)]
    steps = [(str(at), word[at + 1], str(at + 1)) for at in range(len(word) - 1)]
    loops = [(str(at), 0, str(at)) for at, symbol in enumerate(word) if symbol == 0]
    return steps + loops, "0", [str(at) for at in range(len(word))][-2:]


def rules() -> Automaton:
    """Stretches of work and of rest have a length in WORK and REST, but the last may be shorter. Within a stretch
    shifts only get later, and at most MOST_NIGHTS are nights. A state is the last shift, the days, and the nights."""
    start = (0, REST.start, 0)
    transitions, states = [], [start]
    for state in states:
        last, days, nights = state
        for shift in range(len(SHIFTS)):
            goes_on = (shift == 0) == (last == 0)
            lengths = WORK if last else REST
            fits = days + 1 in lengths or days < lengths.start if goes_on else days in lengths
            target = (shift, days + 1 if goes_on else 1, nights + 1 if SHIFTS[shift] == "N" else 0)
            if fits and target[2] <= MOST_NIGHTS and not 0 < shift < last:
                transitions.append((str(state), shift, str(target)))
                states.extend([target] * (target not in states))
    return transitions, str(start), [str(state) for state in states]


def keeps_the_rules(shifts: str) -> bool:
    """The rules once more, as a check of `rules`."""
    stretches = re.findall("O+|[DEN]+", "O" * REST.start + shifts)
    lengths = [(len(stretch), REST if "O" in stretch else WORK) for stretch in stretches]
    return (
        all(re.fullmatch(f"O+|D*E*N{{0,{MOST_NIGHTS}}}", stretch) for stretch in stretches)
        and all(length in allowed for length, allowed in lengths[:-1])
        and lengths[-1][0] < lengths[-1][1].stop
    )


@dataclasses.dataclass
class Roster:
    people: int
    days: int
    demand: dict[tuple[int, int], int]
    """For each day and working shift, exactly how many people have it."""
    unwanted: list[tuple[int, int, int]]
    """A person, a day, and a shift that they do not have then."""

    @property
    def var_count(self) -> int:
        return self.people * self.days * len(SHIFTS)

    def var(self, person: int, day: int, shift: int) -> int:
        return (person * self.days + day) * len(SHIFTS) + shift + 1

    def is_solved_by(self, true_vars: set[int]) -> bool:
        def shifts(person: int, day: int) -> str:
            return "".join(name for shift, name in enumerate(SHIFTS) if self.var(person, day, shift) in true_vars)

        rows = [[shifts(person, day) for day in range(self.days)] for person in range(self.people)]
        return (
            all(all(len(cell) == 1 for cell in row) and keeps_the_rules("".join(row)) for row in rows)
            and all(sum(row[day] == SHIFTS[shift] for row in rows) == n for (day, shift), n in self.demand.items())
            and all(rows[person][day] != SHIFTS[shift] for person, day, shift in self.unwanted)
        )


def roster(people: int, days: int, seed: int) -> Roster:
    """The demand is what random walks through the rules supply."""
    rng, (transitions, start, _) = random.Random(seed), rules()

    def walk() -> list[int]:
        state, shifts = start, []
        for _ in range(days):
            _, shift, state = rng.choice([step for step in transitions if step[0] == state])
            shifts.append(shift)
        return shifts

    rows, shifts = [walk() for _ in range(people)], range(len(SHIFTS))
    demand = {(day, shift): sum(row[day] == shift for row in rows) for day in range(days) for shift in shifts[1:]}
    unwanted = [
        (person, day, rng.choice([shift for shift in shifts if shift != rows[person][day]]))
        for person in range(people)
        for day in range(days)
        if rng.random() < REQUESTS
    ]
    return Roster(people, days, demand, unwanted)


def generate(shape: str, seed: int) -> Nonogram | Roster:
    """`shape` is as in "nonogram 30 50%" or "roster 12 28"."""
    match shape.split():
        case ["nonogram", size, percent]:
            return nonogram(int(size), int(percent.removesuffix("%")), seed)
        case ["roster", people, days]:
            return roster(int(people), int(days), seed)
    raise ValueError(f"no such shape: {shape}")
