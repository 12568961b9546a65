"""Inputs that are easy at every size. Each function gives a file's suffix and text for about n variables."""

import itertools
import random
from collections.abc import Callable, Iterable

Clause = list[int]
Source = tuple[str, str]


def cnf(clauses: Iterable[Clause], more: str = "") -> Source:
    listed = list(clauses)
    variables = max(abs(lit) for clause in listed for lit in clause)
    lines = (" ".join(map(str, [*clause, 0])) for clause in listed)
    return "cnf", "\n".join([f"p cnf {variables} {len(listed)}", *lines, more])


def implications(n: int) -> Source:
    """Each variable implies two of the fifty before it."""
    rng = random.Random(1)
    return cnf([-v, rng.randint(max(1, v - 50), v - 1)] for v in range(2, n + 1) for _ in range(2))


def two_sat(n: int) -> Source:
    """Random binary clauses, fewer than at the threshold."""
    rng = random.Random(1)
    return cnf([v * rng.choice((1, -1)) for v in rng.sample(range(1, n + 1), 2)] for _ in range(n * 8 // 10))


def equivalences(n: int) -> Source:
    return cnf(clause for v in range(1, n) for clause in ([-v, v + 1], [v, -v - 1]))


def one_clause(n: int) -> Source:
    return cnf([list(range(1, n + 1))])


def equal_blocks(n: int) -> Source:
    groups = (range(v, v + 4) for v in range(1, n, 4))
    return cnf(clause for a, b, c, d in groups for clause in ([a, b, c], [a, -b, d], [-c, -d, b], [-a, c, d]))


def distinct_blocks(n: int) -> Source:
    """Ten random clauses over each eight variables, with a planted model. Neighbours share a variable."""
    rng = random.Random(1)

    def clause(first: int) -> Clause:
        a, b, c = rng.sample(range(first, first + 8), 3)
        return [a, b * rng.choice((1, -1)), c * rng.choice((1, -1))]

    return cnf(clause(first) for first in range(1, n, 7) for _ in range(10))


def gate_tree(n: int) -> Source:
    """A balanced tree of AND and OR gates, with its output left open."""

    def gate(v: int) -> list[Clause]:
        out, a, b = (w if v.bit_length() % 2 else -w for w in (v, 2 * v, 2 * v + 1))
        return [[-out, a], [-out, b], [out, -a, -b]]

    return cnf(clause for v in range(1, n // 2) for clause in gate(v))


def one_hot_chain(n: int) -> Source:
    """Pairwise exactly-one groups of ten, in which a value of each rules out one of the next."""
    groups = [list(range(v, v + 10)) for v in range(1, n, 10)]
    pairs = ([-a, -b] for group in groups for a, b in itertools.combinations(group, 2))
    return cnf([*groups, *pairs, *([-a[0], -b[1]] for a, b in itertools.pairwise(groups))])


def sliding_clauses(n: int) -> Source:
    """No three variables in a row are all false."""
    return cnf([v, v + 1, v + 2] for v in range(1, n - 1))


def parity(n: int) -> Source:
    return "cnf", f"p cnf {n} 1\nx{' '.join(map(str, range(1, n + 1)))} 0\n"


def small_sums(n: int) -> Source:
    """Between two and four of each twelve variables. Neighbours share one."""
    sums = (" ".join(f"+1 x{v}" for v in range(first, first + 12)) for first in range(1, n, 11))
    return "opb", "".join(f"{terms} >= 2 ;\n{terms} <= 4 ;\n" for terms in sums)


def alternative(n: int) -> Source:
    """One optional feature with n alternatives."""
    return "uvl", "features\n R\n  optional\n   P\n    alternative\n" + "".join(f"     F{i}\n" for i in range(n))


def feature_tree(n: int) -> Source:
    """A tree of random groups with up to six children each."""
    rng, lines, names = random.Random(1), ["features"], itertools.count()

    def grow(size: int, depth: int) -> None:
        lines.append(f"{' ' * depth}F{next(names)}")
        if count := min(size - 1, rng.randint(2, 6)):
            lines.append(" " * (depth + 1) + rng.choice(["optional", "mandatory", "or", "alternative"]))
            for at in range(count):
                grow((size - 1 + at) // count, depth + 2)

    grow(n, 1)
    return "uvl", "\n".join(lines) + "\n"


FAMILIES: list[Callable[[int], Source]] = [
    implications,
    two_sat,
    equivalences,
    one_clause,
    equal_blocks,
    distinct_blocks,
    gate_tree,
    one_hot_chain,
    sliding_clauses,
    parity,
    small_sums,
    alternative,
    feature_tree,
]
