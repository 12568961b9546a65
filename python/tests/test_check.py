"""`Constraint.check` on other tools' clauses, against PySAT's own propagation."""

import itertools

import longedge
import pytest
from pysat.card import CardEnc, EncType
from pysat.formula import CNF, CNFPlus
from pysat.solvers import Minisat22


def test_a_totalizer_fails_only_the_count():
    constraint = longedge.linear(range(1, 21), at_most=5)
    encoded = CardEnc.atmost(range(1, 21), 5, encoding=EncType.totalizer)
    report = constraint.check(encoded)
    assert [claim for claim, verdict in report.claims.items() if verdict != "proved"] == ["one_extension"]
    assert "count=False" in str(report) and str(report).endswith("\nfailed\n")
    report = constraint.check(CNF(from_clauses=encoded.clauses), count=False, require_proof=True)
    assert report and (report.literals.share, report.conflicts.verdict) == (0, "proved")
    wrong = longedge.linear(range(1, 21), at_most=4).check(encoded, count=False)
    assert wrong.claims["no_model_gained"] == "failed" and sum(lit > 0 for lit in wrong.counterexample) == 5


def test_shares_and_counterexamples_are_in_the_callers_literals():
    lits = [90, -70, 50, 31, -32, 33, 10]
    clauses = CardEnc.atmost(lits, 3, top_id=2_000, encoding=EncType.kmtotalizer).clauses
    report = longedge.linear(lits, at_most=3).check(clauses, count=False)
    # MiniSat reports nothing of what units imply, so they wait for one more assumption.
    solver, counts = Minisat22(bootstrap_with=[[*clause, -1] for clause in clauses]), [0, 0]
    for signs in itertools.product([0, 1, -1], repeat=len(lits)):
        is_sound, derived = solver.propagate([1, *(sign * lit for sign, lit in zip(signs, lits) if sign)])
        implied = {-lit for sign, lit in zip(signs, lits) if not sign and signs.count(1) == 3}
        counts[0] += is_sound and signs.count(1) > 3
        counts[1] += is_sound and (signs.count(1) > 3 or not implied <= set(derived))
    assert [report.conflicts.missed, report.literals.missed] == counts and counts[1] > 0
    assert report.literals.exact and report.literals.assignments == 3**7
    assert len(report.counterexample) == 3 and set(report.counterexample) < set(lits)
    assert -int(str(report).split("misses the literal ")[1].split()[0]) in lits


def test_a_projection_is_proved_and_bad_arguments_are_named():
    constraint = longedge.clauses([[1, 3], [2, -3]]).exists([3])
    assert constraint.check([[1, 2]], require_proof=True) and not constraint.check([[1]])
    assert constraint.check([[1, 3], [2, -3]], count=False)
    bounded = CNFPlus()
    bounded.append([[1, 2], 1], is_atmost=True)
    for clauses, options, name in [(bounded, {}, "clauses"), ([[0]], {}, "clauses"), ([], {"max_steps": -1}, "max_steps")]:
        with pytest.raises(ValueError, match=f"^{name}"):
            constraint.check(clauses, **options)
