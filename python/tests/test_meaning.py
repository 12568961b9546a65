"""Arguments that could be taken for something else, names, pools and pickles."""

import collections
import copy
import fractions
import multiprocessing
import operator
import pathlib
import pickle
import warnings

import pytest
from longedge import automaton, clauses, formula, linear, read, regular, table, xor
from oracle import models
from pysat.formula import CNF, IDPool

pytestmark = pytest.mark.filterwarnings("error")

NO_TWO_ONES = [("off", 0, "off"), ("off", 1, "on"), ("on", 0, "off")]


def models_of(constraint):
    return models(constraint.encode().clauses, constraint.vars)


@pytest.fixture
def file(tmp_path):
    def written(text, name="input"):
        (tmp_path / name).write_text(text)
        return read(tmp_path / name)

    return written


@pytest.fixture
def lamp(file):
    return file("features\n Lamp\n  optional\n   Dimmer\n   Timer\n")


def test_a_pool_moves_past_the_literals():
    pool = IDPool(start_from=12, occupied=[[20, 30], [495, 502], [505, 510]])
    encoded = linear([*range(1, 12), 500], at_most=6).encode(vpool=pool)
    assert list(encoded.added[:3]) == [503, 504, 511]
    assert pool.id() == encoded.nv + 1
    pool = IDPool()
    assert not clauses([[7]]).encode(vpool=pool).added
    assert pool.id() == 8


def test_a_formula_takes_the_numbers_of_a_model(lamp):
    rule = formula("!Timer")
    for both in [lamp & rule, rule & lamp, ~~rule & (lamp & clauses([[1]])), lamp & ~formula("Timer")]:
        assert models_of(both) == [[-3, -2, 1], [-3, 1, 2]]
        assert both.names == {"Lamp": 1, "Dimmer": 2, "Timer": 3}
    assert models_of(lamp & (rule & formula("Dimmer"))) == [[-3, 1, 2]]
    assert models_of(lamp.exists([2]) & rule) == [[-3, 1]]
    assert models_of(lamp.bind([7, 8, -9]) & rule) == [[-8, 7, 9], [7, 8, 9]]
    assert (lamp.bind([1, 2, 3]) & lamp.bind([4, 5, 6])).count() == 16
    assert (lamp & formula("!Timer", {"Timer": 1})).count() == 0


def test_formulas_meet_by_name():
    both = formula("a -> b") & formula("b -> c")
    assert (both.names, both.count()) == ({"a": 1, "b": 2, "c": 3}, 4)
    given = formula("a", {"a": -7}) & formula("b", {"b": 2}) & formula("c & (a <-> b)")
    assert models_of(given) == [[-7, 2, 8]]
    with pytest.warns(UserWarning, match="'a' has several literals"):
        formula("a", {"a": 1}) & formula("a", {"a": 2}) & formula("a")


def test_files_meet_by_name(file, lamp):
    assert models_of(lamp & file("c 1 Timer\nc 2 Dimmer\np cnf 2 2\n1 0\n-2 0\n")) == [[-2, 1, 3]]
    assert models_of(lamp & file("+1 x2 +1 ~x3 >= 2 ;\n")) == [[-3, 1, 2]]
    assert models_of(file("+1 x1 +1 x3 +1 ~x2 >= 2 ;\n") & formula("!x3")) == [[-3, -2, 1]]


def test_a_doubtful_match_gets_a_warning(file, lamp):
    with pytest.warns(UserWarning, match="'Timmer'"):
        assert (lamp & formula("!Timmer")).names["Timmer"] == 4
    with pytest.warns(UserWarning, match="no names"):
        file("p cnf 3 0\n") & formula("x3")
    with pytest.warns(UserWarning, match="by number") as caught:
        (lamp & clauses([[1]])) & formula("!Timer").implied_by(2)
    assert caught[0].filename == __file__


def test_a_rule_under_a_condition_is_not_matched_in_silence(lamp):
    with pytest.warns(UserWarning, match="'Timer'"):
        lamp & formula("!Timer").implied_by(2)


def test_mappings_have_their_natural_meaning():
    expected = models_of(linear([1, -2, 3], [5, 2, 4], at_most=6))
    weights = {3: 4, -2: 2, 1: 5}
    assert models_of(linear([1, -2, 3], weights | {9: 9}, at_most=6)) == expected
    assert models_of(linear(collections.Counter(weights), at_most=6)) == expected
    assert models_of(clauses([[1], [-2]]).bind({2: 5, 1: 6})) == [[-5, 6]]
    assert automaton([1, 2, 3], NO_TWO_ONES, "off", {"off": True, "on": False}).count() == 3


def test_one_accepting_state():
    assert automaton([1, 2, 3], NO_TWO_ONES, "off", "off").count() == 3
    for name in [{"off": 0, "on": 1}, {"off": ("a", 0), "on": ("a", 1)}, {"off": "10", "on": "1"}]:
        moves = [(name[source], symbol, name[target]) for source, symbol, target in NO_TWO_ONES]
        assert automaton([1, 2, 3], moves, name["off"], name["off"]).count() == 3


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("start: .*'Off'", lambda: automaton([1], NO_TWO_ONES, "Off", ["off"])),
        ("accepting: .*'of'", lambda: automaton([1], NO_TWO_ONES, "off", ["on", "of"])),
        ("accepting: .*'of'", lambda: automaton([1], NO_TWO_ONES, "off", "of")),
        ("transitions: .*'no'", lambda: automaton([1], [*NO_TWO_ONES, ("on", 1, "no")], "off", ["on"])),
        ("pattern: .*` `", lambda: regular([1, 2], "0* 1")),
        ("pattern: .*`2`", lambda: regular([1, 2], "(0|2)[12]")),
        ("pattern: .*`a-z`", lambda: regular([1, 2], "[a-z0-9]*")),
        ("lits: .*set", lambda: regular({1, 2}, "01")),
    ],
)
def test_what_occurs_nowhere_else_is_named(words, call):
    for _ in range(2):
        with pytest.warns(UserWarning, match=words):
            call()


def test_flags_of_a_pattern_cause_no_warning():
    assert regular([1, 2], "(?x) 0* 1 # one").count() == 1
    assert regular([{"D": 1, "N": 2}], "(?i)d").count() == 1


def test_equal_numbers_are_one_symbol_in_any_column():
    lits = [1, {0.5: 2, 1.0: 3}, {1: 4, "1.0": 5}]
    expected = [[-5, -3, 1, 2, 4], [-4, -2, -1, 3, 5]]
    assert models_of(table(lits, [(1, 0.5, 1), (0, 1.0, "1.0")])) == expected
    assert models_of(table(lits, [(1.0, fractions.Fraction(1, 2), True), ("0", 1, "1.0")])) == expected
    assert models_of(automaton([1, {0.5: 2, 1.0: 3}], [("s", 1, "s")], "s", ["s"])) == [[-2, 1, 3]]


def test_every_kind_pickles(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/arm.uvl").write_text("features\n Arm\n  or\n   Long\n   Bent\n")
    (tmp_path / "lamp.uvl").write_text("imports\n parts.arm as a\nfeatures\n Lamp\n  optional\n   a.Arm\n")
    lamp, mutable = read(tmp_path / "lamp.uvl"), [[1, -2], [], [3]]
    kinds = [
        ~clauses(mutable),
        xor(iter([1, 2])) ^ linear([1, 2, 3], [2**70, 1, 1], at_most=1),
        table([1, {"a": 2, "b": 3}], [(0, "a"), (1, None)]).implied_by(4),
        regular([1, 2, 3], "0*1*").reified(-4).exists([1]).bind([7, 8, 9]),
        automaton([1, 2], NO_TWO_ONES, "off", "on") | formula("a & b", {"a": 3, "b": -1}),
        lamp & formula("!a.Bent"),
    ]
    mutable.clear()
    for path in tmp_path.rglob("*.uvl"):
        path.unlink()
    for constraint in kinds:
        restored = pickle.loads(pickle.dumps(constraint))
        assert (models_of(restored), restored.names) == (models_of(constraint), constraint.names)
    assert (pickle.loads(pickle.dumps(lamp)) & formula("a.Long")).count() == 2
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        encodings = pool.map(operator.methodcaller("encode"), kinds)
    assert [each.clauses for each in encodings] == [each.encode().clauses for each in kinds]


def test_a_deep_or_shared_constraint_pickles():
    deep = xor([1, 2])
    for step in range(20_000):
        deep = deep & deep if step % 100 == 0 else ~~deep
    assert pickle.loads(pickle.dumps(deep)).count() == 2


def test_an_encoding_copies_with_its_clauses_as_they_are():
    encoded = xor([1, 2, 3, 4, 5]).encode(top_id=9)
    for other in [copy.deepcopy(encoded), pickle.loads(pickle.dumps(encoded))]:
        assert (other.clauses, other.nv, other.guarantees) == (encoded.clauses, encoded.nv, encoded.guarantees)
        assert other.check()
        other.clauses.append([1])
        assert not copy.copy(other).check()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        cnf = CNF(from_clauses=encoded)
    cnf.append([1])
    assert CNF(from_string=cnf.to_dimacs()).clauses == [*encoded.clauses, [1]]


def test_a_stored_pickle_opens():
    """It holds one call of each kind, and a file."""
    stored = pickle.loads((pathlib.Path(__file__).parent / "version-1.pickle").read_bytes())
    assert [each.count() for each in stored] == [3, 4, 4, 3, 3, 3, 6, 2, 2, 3, 2]
    assert (stored[-1] & formula("Dimmer")).count() == 1
