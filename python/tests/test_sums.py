import itertools

import longedge
import pytest
from pysat.solvers import Solver

DAYS = [{"D": day + 1, "N": day + 2, "O": day + 3} for day in range(0, 12, 3)]
HOURS = {"D": 8, "N": 10, "O": 0}


@pytest.mark.parametrize("encoding", ["auto", "lean"])
def test_positions_weigh_by_their_symbols(encoding):
    encoded = longedge.linear(DAYS, HOURS, at_least=16, at_most=26).encode(encoding=encoding)
    assert ("same_count" in encoded.guarantees) == (encoding == "auto")
    assert encoded.check().outcome == "passed"
    with Solver(bootstrap_with=encoded.clauses) as solver:
        for values in itertools.product([False, True], repeat=12):
            shifts = [[symbol for symbol, lit in day.items() if values[lit - 1]] for day in DAYS]
            fits = all(len(own) == 1 for own in shifts) and 16 <= sum(HOURS[own[0]] for own in shifts) <= 26
            assert solver.solve([var if value else -var for var, value in enumerate(values, 1)]) == fits


def test_each_position_may_have_its_own_weights():
    assert longedge.linear([{"a": 1, "b": 2}, 3], [{"a": 1, "b": 4}, 2], at_most=4).count() == 3


@pytest.mark.parametrize("weights", [None, {"D": 8, "N": 10}, [HOURS], [1, 2, 3, 4]])
def test_a_symbol_without_a_weight_is_an_error(weights):
    with pytest.raises((TypeError, ValueError), match="^weights"):
        longedge.linear(DAYS, weights, at_most=20)


def test_a_weight_for_no_symbol_is_named():
    with pytest.warns(UserWarning, match="'E'"):
        longedge.linear(DAYS, HOURS | {"E": 9}, at_most=20)
