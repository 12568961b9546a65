"""Each constructor and operation has the models that it should."""

import gzip
import itertools
import random
import re
from xml.etree import ElementTree

import longedge
import pytest
from oracle import assert_encodes, models
from pysat.card import CardEnc
from pysat.formula import CNF, IDPool
from pysat.solvers import Solver

VARIABLES = [2, 3, 5, 8, 9, 12]
ENCODINGS = ["auto", "compact", "plain", "complete", "tseitin"]
DAYS = [{"D": 3 * day + 1, "N": 3 * day + 2, "O": 3 * day + 3} for day in range(4)]


def random_lits(rng, count):
    return [rng.choice(VARIABLES) * rng.choice([1, -1]) for _ in range(count)]


def random_constraint(rng, depth):
    lits = random_lits(rng, rng.randint(1, 6))
    if depth > 0:
        (a, f), (b, g), lit = random_constraint(rng, depth - 1), random_constraint(rng, 0), lits[0]
        return rng.choice(
            [
                (a & b, lambda v: f(v) and g(v)),
                (a | b, lambda v: f(v) or g(v)),
                (a ^ b, lambda v: f(v) != g(v)),
                (~a, lambda v: not f(v)),
                (a.implied_by(lit), lambda v: lit not in v or f(v)),
                (a.reified(lit), lambda v: (lit in v) == f(v)),
                (a.exists([abs(lit)]), lambda v: f(v - {lit} | {-lit}) or f(v - {-lit} | {lit})),
            ]
        )

    def word(values):
        return "".join(str(int(lit in values)) for lit in lits)

    clauses = [random_lits(rng, 3) for _ in range(5)]
    weights, low, high = [rng.randint(-4, 9) for _ in lits], rng.randint(-3, 6), rng.randint(5, 15)
    rows = [[rng.choice([0, 1, None]) for _ in lits] for _ in range(4)]
    row_pattern = "|".join("".join("." if cell is None else str(cell) for cell in row) for row in rows)
    pattern = rng.choice(["0*1{2}0*", "(01|1)*0?", ".*10.", "[^1]+1?|1{2,4}", "(0|1(01*0)*1)*"])
    thirds = [(rest, bit, (2 * rest + bit) % 3) for rest in range(3) for bit in range(2)]
    return rng.choice(
        [
            (longedge.clauses(clauses), lambda v: all(v.intersection(clause) for clause in clauses)),
            (longedge.xor(lits), lambda v: word(v).count("1") % 2 == 1),
            (
                longedge.linear(lits, weights, low, high),
                lambda v: low <= sum(weight for weight, lit in zip(weights, lits, strict=True) if lit in v) <= high,
            ),
            (longedge.table(lits, rows), lambda v: bool(re.fullmatch(row_pattern, word(v)))),
            (longedge.regular(lits, pattern), lambda v: bool(re.fullmatch(pattern, word(v)))),
            (longedge.automaton(lits, thirds, 0, [1]), lambda v: int(word(v), 2) % 3 == 1),
        ]
    )


@pytest.mark.parametrize("seed", range(150))
def test_random_constraints_keep_the_guarantees(seed):
    constraint, holds = random_constraint(random.Random(seed), seed % 3)
    encoding = ENCODINGS[seed % len(ENCODINGS)]
    encoded = constraint.encode(top_id=20, encoding=encoding)
    assert ("domain_consistency" in encoded.guarantees) == (encoding != "tseitin")
    assert list(encoded.added) == list(range(21, encoded.nv + 1))
    assert_encodes(encoded, VARIABLES, holds)
    assert constraint.count() == len(models(encoded.clauses, constraint.vars))
    assert set(encoded.check().claims.values()) <= {"proved", "not claimed"}


@pytest.mark.parametrize(
    "pattern", ["[DN]{2,3}O+", "(D|NO)*", "O*(D+N*|N+)O*", "^.?[^O]N.*$", "(?i)d.*", r"\w*O", "X", ""]
)
@pytest.mark.filterwarnings("ignore:pattern")
def test_one_hot_positions_match_as_in_python(pattern):
    def holds(values):
        chosen = [[symbol for symbol, lit in day.items() if lit in values] for day in DAYS]
        return all(len(one) == 1 for one in chosen) and re.fullmatch(pattern, "".join(one[0] for one in chosen))

    assert_encodes(longedge.regular(DAYS, pattern).encode(), list(range(1, 13)), holds)


def test_a_table_an_automaton_and_a_pattern_agree():
    rows = [row for row in itertools.product("DNO", repeat=4) if "ND" not in "".join(row)]
    moves = [(was, shift, shift == "N") for was in [False, True] for shift in "DNO" if (was, shift) != (True, "D")]
    table = longedge.table(DAYS, rows)
    assert table.count() == len(rows)
    assert (table ^ longedge.automaton(DAYS, moves, False, [False, True])).count() == 0
    assert (table ^ longedge.regular(DAYS, "([DO]|N+O)*N*")).count() == 0


def test_a_cardinality_has_the_models_of_pysats():
    lits = [1, -2, 3, 4, -5, 6, 7]
    theirs = CardEnc.equals(lits, 3)
    ours = longedge.linear(lits, at_least=3, at_most=3)
    assert set(map(tuple, models(theirs.clauses, ours.vars))) == set(
        map(tuple, models(ours.encode().clauses, ours.vars))
    )
    projected = longedge.clauses(CNF(from_clauses=theirs.clauses)).exists(range(8, theirs.nv + 1))
    assert (projected ^ ours).count() == 0


def test_numbers_of_any_size():
    assert longedge.linear([1, 2, 3], [2**80, 2**80 + 1, -1], at_least=2**80 + 1, at_most=2**81).count() == 2
    assert longedge.xor(range(1, 201)).count() == 2**199
    assert_encodes(longedge.clauses([[1, -2]]).encode(), [1, 2], lambda v: v != {-1, 2})
    assert longedge.xor([2**31 - 1, 5]).encode().nv == 2**31 - 1


def test_empty_constraints():
    always = [
        longedge.clauses([]),
        longedge.linear([], at_most=0),
        longedge.table([], [[]]),
        longedge.regular([], "0*"),
    ]
    never = [longedge.clauses([[]]), longedge.xor([]), longedge.table([], []), longedge.regular([], "0")]
    assert [(each.count(), each.encode().clauses) for each in always] == [(1, [])] * 4
    assert [(each.count(), each.encode().clauses) for each in never] == [(0, [[]])] * 4


def test_formulas_and_files_are_bound_to_the_callers_literals(tmp_path):
    text = "a -> (b ^ c)"
    bound = longedge.formula(text, {"a": 7, "b": -3, "c": 12})
    assert_encodes(bound.encode(), [3, 7, 12], lambda v: -7 in v or (-3 in v) != (12 in v))
    assert longedge.formula(text, ["c", "b", "a"]).names == {"a": 3, "b": 2, "c": 1}
    path = tmp_path / "input.cnf.gz"
    path.write_bytes(gzip.compress(b"c 1 rain\np cnf 3 2\n1 -2 0\nx2 3 0\n"))
    read = longedge.read(path)
    assert read.names == {"rain": 1}
    assert_encodes(read.bind([-9, 4, 6]).encode(), [4, 6, 9], lambda v: (-9 in v or -4 in v) and (4 in v) != (6 in v))


def test_a_pool_hands_out_the_added_variables():
    pool = IDPool(start_from=31, occupied=[[33, 40]])
    first, second = (longedge.xor(range(start, 31, 2)).encode(vpool=pool) for start in [1, 2])
    assert first.added and second.reused
    assert [*first.added, *second.added] == [var for var in range(31, pool.top + 1) if not 33 <= var <= 40]
    with Solver(bootstrap_with=first) as solver:
        solver.append_formula(second)
        assert solver.solve(range(1, 31))
        assert not solver.solve([-1, *range(2, 31)])


def test_a_thousand_constraints_of_one_shape_are_compiled_once():
    rng = random.Random(0)
    chosen = ([var * rng.choice([1, -1]) for var in rng.sample(range(1, 99), 7)] for _ in range(1000))
    assert sum(not longedge.linear(lits, range(11, 18), at_most=47).encode().reused for lits in chosen) == 1


def test_a_check_judges_the_clauses_as_they_are():
    encoded = longedge.xor([7, -4]).encode()
    assert encoded.check()
    encoded.clauses.append([-4])
    report = encoded.check()
    assert (bool(report), report.outcome, report.counterexample) == (False, "failed", [4, 7])
    assert report.claims["no_model_lost"] == "failed"
    assert "counterexample: 4 7 0" in str(report)


def test_past_the_budget_only_domain_consistency_is_lost():
    sums = longedge.linear(range(1, 9), [3, 5, 7, 11, 13, 17, 19, 23], 40, 50)
    encoded = sums.encode(max_nodes=2)
    assert encoded.guarantees == ("same_models", "same_count")
    assert models(encoded.clauses, sums.vars) == models(sums.encode().clauses, sums.vars)
    with pytest.raises(longedge.BudgetError):
        sums.encode(max_nodes=2, whole=True)


def test_a_notebook_gets_a_picture_with_the_callers_variables():
    def labels(constraint):
        return set(ElementTree.fromstring(constraint._repr_svg_()).itertext())

    assert labels(longedge.xor([7, -12])) >= {"x7", "x12"}
    assert labels(longedge.formula("rain -> wet")) >= {"rain", "wet"}
    assert longedge.linear(range(1, 401), at_most=200)._repr_svg_() is None
