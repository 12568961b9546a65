"""Reading, writing and making formulas for the benchmarks."""

import itertools


def read_dimacs(path):
    """The number of variables and the clauses of a well-formed file."""
    var_count, clauses, clause = 0, [], []
    with open(path, errors="replace") as file:
        for words in map(str.split, file):
            if words[:1] == ["%"]:
                break
            if words[:1] == ["p"]:
                var_count = int(words[2])
            elif words and not words[0].startswith("c"):
                for lit in map(int, words):
                    if lit:
                        clause.append(lit)
                    else:
                        clauses.append(clause)
                        clause = []
    return var_count, clauses


def write_dimacs(path, var_count, clauses):
    with open(path, "w") as file:
        file.write(f"p cnf {var_count} {len(clauses)}\n")
        file.writelines(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return path


def queens(n):
    """Row by row: the row has a queen, and each of its squares attacks no later one."""
    clauses = []
    for row in range(n):
        clauses.append([row * n + column + 1 for column in range(n)])
        for a, b in itertools.product(range(row * n, row * n + n), range(n * n)):
            down, across = b // n - a // n, abs(b % n - a % n)
            if a < b and (down == 0 or across in (0, down)):
                clauses.append([-a - 1, -b - 1])
    return n * n, clauses
