#!/usr/bin/env python3
"""A configurator that needs nothing but unit propagation.

Usage: configure.py ENCODED

ENCODED comes from `longedge encode --whole`. Each line of standard input is a choice: NAME selects
a feature, and !NAME deselects it. After each, the features that it settles are listed.
"""

import sys
from collections import defaultdict


class Configuration:
    """The clauses, and the literals that hold so far."""

    def __init__(self, path: str) -> None:
        self.names: dict[int, str] = {}
        self.clauses_with: defaultdict[int, list[list[int]]] = defaultdict(list)
        self.holding: set[int] = set()
        self.units: list[int] = []
        with open(path, encoding="utf-8") as lines:
            for line in lines:
                words = line.split(maxsplit=2)
                if words[0] == "c" and words[1].isdigit():
                    self.names[int(words[1])] = words[2].strip()
                elif words[0] not in ("c", "p"):
                    self.add_clause([int(word) for word in line.split()[:-1]])

    def add_clause(self, clause: list[int]) -> None:
        if not clause:
            sys.exit("the model has no valid configuration")
        if len(clause) == 1:
            self.units += clause
        for literal in clause:
            self.clauses_with[literal].append(clause)

    def propagate(self, literals: list[int]) -> set[int]:
        """Makes the literals hold, with all that they imply, and returns those that are new."""
        pending, new = list(literals), set()
        while pending:
            literal = pending.pop()
            if -literal in self.holding:
                sys.exit("the model has no valid configuration")
            if literal in self.holding:
                continue
            self.holding.add(literal)
            new.add(literal)
            for clause in self.clauses_with[-literal]:
                possible = [other for other in clause if -other not in self.holding]
                if len(possible) <= 1:
                    pending.append(possible[0] if possible else -literal)
        return new

    def report(self, literals: set[int]) -> None:
        for label, sign in ("forced", 1), ("ruled out", -1):
            names = [name for var, name in self.names.items() if sign * var in literals]
            print(f"  {label}: {', '.join(names) or '-'}", flush=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    configuration = Configuration(sys.argv[1])
    literals = {name: var for var, name in configuration.names.items()}
    literals |= {f"!{name}": -var for name, var in literals.items()}
    print("start")
    configuration.report(configuration.propagate(configuration.units))
    for choice in filter(None, map(str.strip, sys.stdin)):
        print(choice)
        if choice not in literals:
            print("  no such feature", flush=True)
        elif -literals[choice] in configuration.holding:
            print("  no longer possible", flush=True)
        else:
            # The encoding is domain consistent, so a choice that is still open meets no conflict.
            configuration.report(configuration.propagate([literals[choice]]) - {literals[choice]})


if __name__ == "__main__":
    main()
