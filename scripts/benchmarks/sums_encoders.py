"""`sums_encoders.py PEER FILE OUT` encodes an OPB file with a peer, and prints the CPU seconds that it took.

That is the time from the constraints to the written file, without starting Python, imports or reading.
"""

import functools
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import pindakaas
import rustsat
from counting_tools import pblib_clauses, read_opb
from formulas import write_dimacs

Terms = list[tuple[int, int]]
Constraints = list[tuple[Terms, str, int]]
Clauses = list[list[int]]


def upper_bounds(constraints: Constraints) -> Iterator[tuple[Terms, int]]:
    """Each bound as "the positive weights of the literals that hold add up to at most so much"."""
    for terms, relation, bound in constraints:
        for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[relation]:
            signed = [(sign * weight, var) for weight, var in terms if weight]
            shift = sum(-weight for weight, _ in signed if weight < 0)
            yield [(abs(weight), var if weight > 0 else -var) for weight, var in signed], sign * bound + shift


def stated_groups(constraints: Constraints) -> list[tuple[list[int], bool]]:
    """The variables of each at-most-one constraint, and whether one must hold."""
    groups = []
    for terms, relation, bound in constraints:
        if {weight for weight, _ in terms} == {bound} and (relation, bound) in [("=", 1), ("<=", 1), (">=", -1)]:
            groups.append(([var for _, var in terms], relation == "="))
    return groups


def by_pindakaas(encoder: Any, with_groups: bool, variables: int, constraints: Constraints) -> Clauses:
    """Pindakaas has no groups as such. Each becomes an integer, as a user would declare it."""
    cnf = pindakaas.CNF()
    lits = dict(enumerate(cnf.new_vars(variables), 1))
    groups = stated_groups(constraints) if with_groups else []

    def integer(weights: dict[int, int], members: list[int], is_exact: bool) -> Any:
        by_value: dict[int, list[Any]] = {}
        for var in members:
            by_value.setdefault(weights.pop(var), []).append(lits[var])
        if not is_exact:
            none = cnf.new_var()
            cnf.add_clause([none, *(lits[var] for var in members)])
            for var in members:
                cnf.add_clause([~none, ~lits[var]])
            by_value.setdefault(0, []).append(none)
        direct = []
        for _, same in sorted(by_value.items()):
            direct.append(same[0] if len(same) == 1 else cnf.new_var())
            if len(same) > 1:
                cnf.add_clause([~direct[-1], *same])
                for lit in same:
                    cnf.add_clause([~lit, direct[-1]])
        return cnf.int_var_from_direct_literals(sorted(by_value), direct)

    for terms, relation, bound in constraints:
        weights, parts = {var: weight for weight, var in terms if weight}, []
        is_count = {abs(weight) for weight in weights.values()} == {1}
        while groups and not is_count:
            members, is_exact = max(groups, key=lambda group: len(weights.keys() & group[0]))
            own = [var for var in members if var in weights]
            if len(own) < 2:
                break
            parts.append(integer(weights, own, is_exact and own == members))
        parts += [weight * lits[var] for var, weight in weights.items()]
        total = sum(parts[1:], parts[0] * 1)
        stated = total == bound if relation == "=" else total >= bound if relation == ">=" else total <= bound
        cnf.add_encoding(stated, None if is_count else encoder)
    return [[int(lit) for lit in clause] for clause in cnf.clauses()]


def by_rustsat(variables: int, constraints: Constraints) -> Clauses:
    """Its polynomial watchdog for weights, its totalizer for counts, and its ladder for at most one."""
    encodings: Any = rustsat.encodings
    added = rustsat.VarManager(variables)
    clauses: Clauses = []
    for terms, bound in upper_bounds(constraints):
        weighted = [(rustsat.Lit(lit), weight) for weight, lit in terms]
        lits, is_count = [lit for lit, _ in weighted], all(weight == 1 for weight, _ in terms)
        if is_count and bound == len(terms) - 1:
            clauses.append([-lit for _, lit in terms])
            continue
        if is_count and bound == 1:
            cnf, units = encodings.am1.Ladder(lits).encode(added), []
        else:
            encoder = encodings.card.Totalizer(lits) if is_count else encodings.pb.DynamicPolyWatchdog(weighted)
            cnf, units = encoder.encode_ub(bound, bound, added), encoder.enforce_ub(bound)
        clauses += [[lit.to_ipasir() for lit in clause] for clause in cnf] + [[lit.to_ipasir()] for lit in units]
    return clauses


PEERS: dict[str, Callable[[int, Constraints], Clauses]] = {
    "radix": functools.partial(by_pindakaas, pindakaas.Encoder.MIXED_RADIX, False),
    "radix-groups": functools.partial(by_pindakaas, pindakaas.Encoder.MIXED_RADIX, True),
    "watchdog-groups": functools.partial(by_pindakaas, pindakaas.Encoder.WATCHDOG, True),
    "pblib": lambda variables, constraints: pblib_clauses(variables, constraints, only_bdds=False)[1],
    "rustsat": by_rustsat,
}


def main(peer: str, path: str, out: str) -> None:
    variables, constraints = read_opb(path)
    started = time.process_time()
    try:
        clauses = PEERS[peer](variables, constraints)
    except pindakaas.Unsatisfiable:
        clauses = [[1], [-1]]
    write_dimacs(out, max(variables, *(abs(lit) for clause in clauses for lit in clause)), clauses)
    print(time.process_time() - started)


if __name__ == "__main__":
    main(*sys.argv[1:])
