"""A thousand sums of one shape over random literals, which a planted assignment satisfies."""

import dataclasses
import random

COPIES = 1000
OCCURRENCES = 2
"""Of each variable, on average."""
KINDS = ["at most 1 of 8", "at most 3 of 10", "exactly 4 of 8", "8 weights up to 20"]


@dataclasses.dataclass
class Sums:
    weights: list[int]
    bound: int
    is_exact: bool
    var_count: int
    copies: list[list[int]]
    """The literals of each."""

    def holds(self, values: list[bool]) -> bool:
        total = sum(weight for weight, value in zip(self.weights, values, strict=True) if value)
        return total == self.bound if self.is_exact else total <= self.bound

    def is_solved_by(self, true_vars: set[int]) -> bool:
        return all(self.holds([(abs(lit) in true_vars) == (lit > 0) for lit in lits]) for lits in self.copies)


def generate(kind: str, seed: int) -> Sums:
    rng = random.Random(seed)
    match kind.split():
        case [length, "weights", "up", "to", most]:
            weights = [rng.randint(1, int(most)) for _ in range(int(length))]
            bound = sum(weights) // 2
        case [*_, count, "of", length]:
            weights, bound = [1] * int(length), int(count)
    sums = Sums(weights, bound, kind.startswith("exactly"), COPIES * len(weights) // OCCURRENCES, [])
    planted = [rng.choice([var, -var]) for var in range(1, sums.var_count + 1)]
    share = bound / sum(weights)
    while len(sums.copies) < COPIES:
        values = [rng.random() < share for _ in weights]
        if sums.holds(values):
            chosen = zip(rng.sample(planted, len(weights)), values, strict=True)
            sums.copies.append([lit if value else -lit for lit, value in chosen])
    return sums
