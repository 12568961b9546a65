"""Other tools' encodings of well-known constraints, each with its constraint as a file of longedge."""

import dataclasses
import itertools
import random
from collections.abc import Callable, Iterable, Iterator

from pypblib import pblib
from pysat.card import CardEnc
from pysat.card import EncType as Card
from pysat.pb import EncType as Pb
from pysat.pb import PBEnc

Clauses = list[list[int]]
RELATIONS = {"atmost": "<=", "atleast": ">=", "equals": "="}
CARD = ["seqcounter", "totalizer", "sortnetwrk", "cardnetwrk", "mtotalizer", "kmtotalizer"]
ONE = ["pairwise", "bitwise", "ladder"]
PB = ["bdd", "seqcounter", "sortnetwrk", "binmerge", "adder"]
PBLIB_CARD = ["AMK_BDD", "AMK_CARD"]
PBLIB_ONE = ["AMO_NESTED", "AMO_BDD", "AMO_BIMANDER", "AMO_COMMANDER", "AMO_KPRODUCT", "AMO_BINARY", "AMO_PAIRWISE"]


@dataclasses.dataclass
class Case:
    encoder: str
    constraint: str
    inputs: int
    source: str
    """The constraint, as OPB or as a formula."""
    clauses: Clauses
    holds: Callable[[set[int]], bool]
    """Whether it holds when just these inputs are true."""
    wrong: Callable[[], Clauses] | None = None
    """The same encoding with a bound that is off by one."""


def from_pblib(name: str, relation: str, weights: list[int], bound: int) -> Clauses:
    config = pblib.PBConfig()
    (config.set_AMK_Encoder if name in PBLIB_CARD else config.set_AMO_Encoder)(getattr(pblib, name))
    terms = [pblib.WeightedLit(var, weight) for var, weight in enumerate(weights, 1)]
    bounds = {"atmost": (pblib.LEQ, bound), "atleast": (pblib.GEQ, bound), "equals": (pblib.BOTH, bound, bound)}[relation]
    clauses = pblib.VectorClauseDatabase(config)
    pblib.Pb2cnf(config).encode(pblib.PBConstraint(terms, *bounds), clauses, pblib.AuxVarManager(len(weights) + 1))
    return [list(clause) for clause in clauses.get_clauses()]


def encode(encoder: str, relation: str, weights: list[int], bound: int) -> Clauses:
    tool, name = encoder.split()
    lits = list(range(1, len(weights) + 1))
    if tool == "PBLib":
        return from_pblib(name, relation, weights, bound)
    if tool == "CardEnc":
        return list(getattr(CardEnc, relation)(lits, bound, encoding=getattr(Card, name)).clauses)
    return list(getattr(PBEnc, relation)(lits, weights, bound, encoding=getattr(Pb, name)).clauses)


def sum_case(encoder: str, relation: str, weights: list[int], bound: int) -> Case:
    terms = " ".join(f"+{weight} x{var}" for var, weight in enumerate(weights, 1))
    size = f"{bound} of {len(weights)}" if max(weights) == 1 else f"{len(weights)} weights"

    def holds(true: set[int]) -> bool:
        total = sum(weights[var - 1] for var in true)
        return {"atmost": total <= bound, "atleast": total >= bound, "equals": total == bound}[relation]

    is_fixed = encoder.split()[1] in ONE
    return Case(
        encoder,
        f"{relation} {size}",
        len(weights),
        f"* #variable= {len(weights)} #constraint= 1\n{terms} {RELATIONS[relation]} {bound} ;\n",
        encode(encoder, relation, weights, bound),
        holds,
        None if is_fixed else lambda: encode(encoder, relation, weights, bound + 1),
    )


def cardinality(count: int, bound: int, relations: Iterable[str] = RELATIONS) -> Iterator[Case]:
    card, own = (CARD + ONE, PBLIB_ONE) if bound == 1 else (CARD, PBLIB_CARD)
    for encoder, relation in itertools.product([f"CardEnc {name}" for name in card] + [f"PBLib {name}" for name in own], relations):
        # At least one is a clause, so its mirror image stands in for it.
        yield sum_case(encoder, relation, [1] * count, count - 1 if (relation, bound) == ("atleast", 1) else bound)


def weighted(count: int, seed: int) -> Iterator[Case]:
    """PySAT's `PBEnc` is PBLib."""
    rng = random.Random(seed)
    weights = [rng.randint(1, 60) for _ in range(count)]
    for name, relation in itertools.product(PB, RELATIONS):
        yield sum_case(f"PBEnc {name}", relation, weights, sum(weights) // 2)


class Gates:
    """Tseitin's clauses for gates. With `primes`, a full adder gets all its prime clauses."""

    def __init__(self, inputs: int) -> None:
        self.top = inputs
        self.clauses: Clauses = []

    def table(self, function: Callable[..., object], operands: list[int], output: int | None = None) -> int:
        """One clause for each prime implicant of the function and of its negation."""
        if output is None:
            output = self.top = self.top + 1
        found: list[set[int]] = []
        for cube in sorted(itertools.product([None, False, True], repeat=len(operands)), key=lambda cube: -cube.count(None)):
            values = {bool(function(*row)) for row in itertools.product(*([False, True] if it is None else [it] for it in cube))}
            clause = {-lit if value else lit for lit, value in zip(operands, cube) if value is not None}
            if len(values) == 1 and not any(other <= clause for other in found):
                found.append(clause)
                self.clauses.append([*sorted(clause), output if values.pop() else -output])
        return output


def number(true: set[int], first: int, bits: int) -> int:
    return sum(1 << bit for bit in range(bits) if first + bit in true)


def declared(bits: int, letters: str) -> str:
    return "vars " + ", ".join(f"{letter}{bit}" for letter in letters for bit in range(bits)) + "\n"


def adder(bits: int, style: str) -> Case:
    """s = a + b, modulo 2^bits. The inputs are numbered word by word, which is the worst order for a BDD."""
    gates, lines, carry, formula = Gates(3 * bits), [], 0, "0"
    for bit in range(bits):
        a, b, s = (word * bits + bit + 1 for word in range(3))
        lines.append(f"s{bit} <-> (a{bit} ^ b{bit} ^ {formula})")
        formula = f"(a{bit} & b{bit} | (a{bit} | b{bit}) & {formula})"
        if not carry:
            gates.table(lambda x, y: x ^ y, [a, b], s)
            carry = gates.table(lambda x, y: x and y, [a, b])
        elif style == "gates":
            half = gates.table(lambda x, y: x ^ y, [a, b])
            gates.table(lambda x, y: x ^ y, [half, carry], s)
            both = [gates.table(lambda x, y: x and y, pair) for pair in ([a, b], [half, carry])]
            carry = gates.table(lambda x, y: x or y, both)
        else:
            gates.table(lambda x, y, z: x ^ y ^ z, [a, b, carry], s)
            out = gates.table(lambda x, y, z: x + y + z > 1, [a, b, carry])
            if style == "primes":
                gates.clauses += [[-sign * s, -sign * out, sign * lit] for sign in (1, -1) for lit in (a, b, carry)]
            carry = out

    def holds(true: set[int]) -> bool:
        a, b, s = (number(true, word * bits + 1, bits) for word in range(3))
        return (a + b) % (1 << bits) == s

    return Case(f"Ripple-carry {style}", f"{bits}-bit adder", 3 * bits, declared(bits, "abs") + "\n".join(lines) + "\n", gates.clauses, holds)


def comparator(bits: int, style: str) -> Case:
    """a > b."""
    gates, formula = Gates(2 * bits), "(a0 & !b0)"
    greater = gates.table(lambda x, y: x and not y, [1, bits + 1])
    for bit in range(1, bits):
        a, b = bit + 1, bits + bit + 1
        formula = f"(a{bit} & !b{bit} | (a{bit} | !b{bit}) & {formula})"
        if style == "gates":
            differs = gates.table(lambda x, y: x ^ y, [a, b])
            both = [gates.table(lambda x, y: x and y, pair) for pair in ([differs, a], [-differs, greater])]
            greater = gates.table(lambda x, y: x or y, both)
        else:
            greater = gates.table(lambda x, y, z: x + y + z > 1, [a, -b, greater])
    source, clauses = declared(bits, "ab") + formula + "\n", [*gates.clauses, [greater]]
    return Case(f"Ripple-carry {style}", f"{bits}-bit comparator", 2 * bits, source, clauses, lambda true: number(true, 1, bits) > number(true, bits + 1, bits))


def circuits(bits: int) -> Iterator[Case]:
    yield from (adder(bits, style) for style in ["gates", "majority", "primes"])
    yield from (comparator(bits, style) for style in ["gates", "majority"])
