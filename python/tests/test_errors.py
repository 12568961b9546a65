"""A bad call raises an error that opens with the argument's name."""

import itertools

import longedge
import pytest
from longedge import automaton, clauses, formula, linear, read, regular, table, xor
from pysat.formula import CNFPlus, IDPool

PARITY = xor(range(1, 21))


def with_cardinality():
    cnf = CNFPlus()
    cnf.append([[1, 2, 3], 1], is_atmost=True)
    return cnf


@pytest.mark.parametrize(
    ("argument", "error", "call"),
    [
        ("clauses", ValueError, lambda: clauses([[1, 0]])),
        ("clauses", TypeError, lambda: clauses([1, 2])),
        ("clauses", ValueError, lambda: clauses(with_cardinality())),
        ("lits", ValueError, lambda: xor([0])),
        ("lits", ValueError, lambda: xor([-(2**31)])),
        ("lits", ValueError, lambda: xor([2**70])),
        ("lits", TypeError, lambda: xor([True])),
        ("lits", TypeError, lambda: xor([1.0])),
        ("lits", TypeError, lambda: xor(None)),
        ("weights", ValueError, lambda: linear([1, 2], [1], at_most=1)),
        ("weights", TypeError, lambda: linear([1], [0.5], at_most=1)),
        ("at_least", TypeError, lambda: linear([1], at_least="1")),
        ("at_most", TypeError, lambda: linear([1], at_most=1.5)),
        ("rows", ValueError, lambda: table([1, 2], [[0, 1], [1]])),
        ("rows", ValueError, lambda: table([1, 2], [[0, 2]])),
        ("rows", TypeError, lambda: table([1, 2], [0, 1])),
        ("rows", ValueError, lambda: table(range(1, 1001), itertools.repeat([0] * 1000))),
        ("lits", ValueError, lambda: table([{"a": 0}], [])),
        ("lits", ValueError, lambda: table([{}], [])),
        ("lits", ValueError, lambda: table([{1: 1, "1": 2}], [])),
        ("lits", ValueError, lambda: table([{"\ud800": 1}], [])),
        ("lits", ValueError, lambda: regular([{"day": 1}], "d")),
        ("pattern", ValueError, lambda: regular([1], "0(1")),
        ("pattern", ValueError, lambda: regular([1], r"(0)\1")),
        ("pattern", ValueError, lambda: regular([1], "(" * 10_000 + ")" * 10_000)),
        ("pattern", ValueError, lambda: regular([1], "((0{999}){999}){999}")),
        ("pattern", TypeError, lambda: regular([1], b"0")),
        ("transitions", ValueError, lambda: automaton([1], [(0, 1)], 0, [0])),
        ("transitions", ValueError, lambda: automaton([1], [(0, "x", 0)], 0, [0])),
        ("start", TypeError, lambda: automaton([1], [], [], [0])),
        ("accepting", TypeError, lambda: automaton([1], [], 0, None)),
        ("text", ValueError, lambda: formula("a &")),
        ("names", ValueError, lambda: formula("a & b", {"a": 1})),
        ("names", ValueError, lambda: formula("a", {"a": 0})),
        ("names", ValueError, lambda: formula("a", ["a", "a"])),
        ("path", TypeError, lambda: read(3)),
        ("format", ValueError, lambda: read(__file__, format="python")),
        ("lit", ValueError, lambda: PARITY.implied_by(0)),
        ("lit", TypeError, lambda: PARITY.reified(None)),
        ("lits", ValueError, lambda: PARITY.bind([1])),
        ("vars", ValueError, lambda: PARITY.exists([-1])),
        ("max_nodes", ValueError, lambda: PARITY.count(max_nodes=-1)),
        ("top_id", ValueError, lambda: PARITY.encode(top_id=19)),
        ("top_id", ValueError, lambda: PARITY.encode(top_id=2**31 - 2)),
        ("top_id", ValueError, lambda: PARITY.encode(top_id=20, vpool=IDPool())),
        ("vpool", ValueError, lambda: PARITY.encode(vpool=IDPool(start_from=2**31 - 2))),
        ("lits", TypeError, lambda: xor({1: 2})),
        ("lits", TypeError, lambda: xor(b"12")),
        ("lits", TypeError, lambda: regular({1: 2, 3: 4}, "0*")),
        ("lits", TypeError, lambda: linear({1: 2}, [3], at_most=1)),
        ("lits", ValueError, lambda: xor([1, 2]).bind({1: 5})),
        ("clauses", TypeError, lambda: clauses([{1: True, 2: False}])),
        ("weights", ValueError, lambda: linear([1, -2], {1: 5, 2: 5}, at_most=1)),
        ("rows", TypeError, lambda: table([1, 2], [{0: 1, 1: 1}])),
        ("rows", TypeError, lambda: table([1, 2], {(0, 1): False})),
        ("transitions", TypeError, lambda: automaton([1], {"a0a": {}}, "a", ["a"])),
        ("accepting", ValueError, lambda: automaton([1], [(0, 0, 1), (1, 0, (0, 1))], 0, (0, 1))),
        ("names", TypeError, lambda: formula("a & b", "a b")),
        ("vars", TypeError, lambda: PARITY.exists({1: False})),
        ("vpool", TypeError, lambda: PARITY.encode(vpool=20)),
        ("encoding", ValueError, lambda: PARITY.encode(encoding="best")),
        ("order", ValueError, lambda: PARITY.encode(order=[0])),
    ],
)
def test_the_argument_is_named(argument, error, call):
    with pytest.raises(error, match=f"^{argument}:"):
        call()


def test_an_error_leaves_the_pool_as_it_was():
    pool = IDPool(occupied=[[2, 3], [25, 2**31 - 1]])
    with pytest.raises(ValueError, match="^vpool:"):
        PARITY.encode(vpool=pool)
    assert [pool.id(), pool.id()] == [1, 4]


def test_files_that_cannot_be_read(tmp_path):
    path = tmp_path / "input.cnf"
    with pytest.raises(FileNotFoundError, match="input.cnf"):
        read(path)
    path.write_text("p cnf 2 1\n1 two 0\n")
    with pytest.raises(ValueError, match="input.cnf:2"):
        read(path)


def test_python_operators_that_would_drop_a_constraint():
    with pytest.raises(TypeError, match="no truth value"):
        _ = PARITY and PARITY
    with pytest.raises(TypeError):
        _ = PARITY & 1
    with pytest.raises(TypeError):
        longedge.Constraint([[1]])


def test_a_deep_constraint_needs_no_stack():
    deep = xor([1, 2])
    for _ in range(50_000):
        deep = ~deep
    assert deep.count() == 2
