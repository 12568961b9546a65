"""Ganak and PBLib as programs, with readers that share nothing with longedge's.

Usage: counting_tools.py count FILE     Ganak's count; of an OPB file, through PBLib's encoding
       counting_tools.py plain FILE     the same, ignoring a projection and weights
"""

import fractions
import re
import sys


def read_opb(path):
    """The number of variables, and each constraint as (terms, relation, bound). Names end in their numbers."""
    with open(path) as file:
        text = "".join(line for line in file if not line.startswith("*"))
    constraints = []
    for statement in text.split(";"):
        if parts := re.fullmatch(r"([^:<>=]*)([<>]?=)\s*([+-]?\d+)\s*", statement):
            terms = re.findall(r"([+-]?\d+)[\s*]+[a-z](\d+)", parts[1])
            constraints.append(([(int(weight), int(var)) for weight, var in terms], parts[2], int(parts[3])))
    return max(int(var) for var in re.findall(r"[a-z](\d+)", text)), constraints


def opb_holds(constraints, true_vars):
    def holds(terms, relation, bound):
        total = sum(weight for weight, var in terms if var in true_vars)
        return {">=": total >= bound, "<=": total <= bound, "=": total == bound}[relation]

    return all(holds(*constraint) for constraint in constraints)


def pblib_clauses(variables, constraints, only_bdds=True):
    """PBLib is called through its own binding, since recent python-sat encodes with another library."""
    from pypblib import pblib

    config = pblib.PBConfig()
    if only_bdds:
        config.set_PB_Encoder(pblib.PB_BDD)
        config.set_AMK_Encoder(pblib.AMK_BDD)
        config.set_AMO_Encoder(pblib.AMO_BDD)
    encoder, database, added = pblib.Pb2cnf(config), pblib.VectorClauseDatabase(config), pblib.AuxVarManager(variables + 1)
    for terms, relation, bound in constraints:
        bounds = {">=": (pblib.GEQ, bound), "<=": (pblib.LEQ, bound), "=": (pblib.BOTH, bound, bound)}[relation]
        lits = [pblib.WeightedLit(var, weight) for weight, var in terms]
        encoder.encode(pblib.PBConstraint(lits, *bounds), database, added)
    clauses = database.get_clauses()
    return max([variables, *(abs(lit) for clause in clauses for lit in clause)]), clauses


def read_dimacs(path):
    """The number of variables, the clauses, the projection or None, and the weights."""
    variables, clauses, clause, shown, weights = 0, [], [], None, {}
    with open(path, errors="replace") as file:
        for words in filter(None, map(str.split, file)):
            if words[0] == "%":
                break
            elif words[0] == "p":
                variables = int(words[2])
            elif words[:2] == ["c", "ind"] or words[:3] == ["c", "p", "show"]:
                shown = (shown or set()) | {int(word) for word in words if word.isdigit()} - {0}
            elif words[:3] == ["c", "p", "weight"]:
                weights[int(words[3])] = fractions.Fraction(words[4])
            elif not words[0].startswith("c"):
                for lit in map(int, words):
                    clause.append(lit)
                    if lit == 0:
                        clauses.append(clause[:-1])
                        clause = []
    return variables, clauses, shown, weights


def ganak(path, plain=False):
    import pyganak

    if str(path).endswith(".opb"):
        inputs, constraints = read_opb(path)
        (variables, clauses), shown, weights = pblib_clauses(inputs, constraints), range(1, inputs + 1), {}
    else:
        variables, clauses, shown, weights = read_dimacs(path)
        shown, weights = (None, {}) if plain else (shown, weights)
    counter = pyganak.WeightedCounter() if weights else pyganak.Counter()
    counter.new_vars(variables)
    counter.add_clauses(clauses)
    if shown is not None:
        counter.set_sampling_set(sorted(shown))
    for lit, weight in weights.items():
        counter.set_lit_weight(lit, float(weight))
    return counter.count()


def agree(ours, theirs):
    """Whether two printed counts are the same. Ganak's weighted ones are floating point."""
    weighted, ours, theirs = "/" in ours, fractions.Fraction(ours), fractions.Fraction(theirs)
    return abs(ours - theirs) <= abs(ours) / 10**9 if weighted else ours == theirs


def main(command, path):
    print(ganak(path, plain=command == "plain"))


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    main(*sys.argv[1:])
