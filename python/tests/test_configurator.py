"""The configurator, against enumeration."""

import pathlib
import pickle
import random

import longedge
import pytest
from oracle import models

BICYCLE = pathlib.Path(__file__).parents[2] / "cnf_samples" / "bicycle.uvl"


@pytest.mark.parametrize("seed", range(10))
def test_random_sessions_over_scattered_variables(seed):
    rng, variables = random.Random(seed), [3, 5, 8, 13, 21, 34]
    clauses = [[var * rng.choice([1, -1]) for var in rng.sample(variables, 3)] for _ in range(7)] + [variables]
    every, session, chosen = models(clauses, variables), longedge.clauses(clauses).configure(), set()
    for _ in range(30):
        lit = rng.choice(variables) * rng.choice([1, -1])
        if lit in chosen:
            assert session.retract(str(abs(lit)))
            chosen.remove(lit)
        elif change := (session.select if lit > 0 else session.deselect)(abs(lit)):
            chosen.add(lit)
        else:
            assert not any(chosen | {lit} <= set(model) for model in every)
            assert set(change.why.choices) <= {str(abs(each)) for each in chosen}
        left = [set(model) for model in every if chosen <= set(model)]
        implied, state = set.intersection(*left) - chosen, session.state()
        assert {*map(int, state.forced), *(-int(name) for name in state["excluded"])} == implied
        assert session.count() == len(left)
        assert set(map(int, session.complete())) in [{each for each in model if each > 0} for model in left]


def test_an_explanation_cites_the_file_and_the_rules_added_to_it():
    model = longedge.formula("suspension -> !steel_frame") & longedge.read(BICYCLE)
    session = pickle.loads(pickle.dumps(model)).configure()
    assert session.select("motor").excluded == ["steel_frame"]
    why = session.why("steel_frame")
    assert why.choices == ["motor"]
    assert {(each.line, each.text) for each in why.constraints} == {
        (1, "suspension -> !steel_frame"),
        (15, "motor => disc_brakes"),
        (23, "offroad & carbon_frame | motor & disc_brakes => suspension"),
    }
    assert session.why("city") is None
    assert "steel_frame" in session.retract(model.names["motor"]).freed


def test_faults():
    session = longedge.read(BICYCLE).configure()
    with pytest.raises(ValueError, match="^feature: .*nearest name is `motor`"):
        session.select("Motr")
    for feature in ["city", 12, -1]:
        with pytest.raises(ValueError, match="^feature:"):
            session.retract(feature)
    with pytest.raises(longedge.NoConfigurationError, match="line 1: a; line 3: !a") as caught:
        longedge.formula("a\nb\n!a").configure()
    assert pickle.loads(pickle.dumps(caught.value)).constraints == caught.value.constraints
