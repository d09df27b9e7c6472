"""A wrong edit to the shipped mathematics breaks a proof.

Each edit is made in the source of the real function, in memory. The theorem runs at its first size,
where it holds before the edit.
"""

import inspect
from dataclasses import replace
from functools import cache
from textwrap import dedent

import pytest

from refca.cli import main
from refca.core import formulas, methods
from refca.core.axes.residuals import Residuals
from refca.proofs import THEOREMS

EDITS = [  # function, right, wrong, theorem
    ("margins", "p.sum(axis=1), p.sum(axis=0)", "p.sum(axis=0), p.sum(axis=1)", "margin-weights"),
    ("independent", "cols / rows.sum()", "cols", "independence-margins"),
    ("quasi_independent", "beta), p)", "beta), 0)", "quasi-independence-margins"),
    ("matching_factors", "(modelled @ other)", "other.sum()", "same-fixed-point"),
    ("proportional_sweep", "modelled.T, alpha", "modelled.T, beta", "same-fixed-point"),
    ("completion_sweep", "r, independent(r)", "independent(r), r", "same-fixed-point"),
    ("completion_sweep", "r, independent(r)", "r, r", "same-fixed-point"),
    ("completed", "np.outer(alpha, beta)", "0", "completed-inertia"),
    ("modelled_margins", "np.where(modelled, p, 0)", "p", "quasi-independence-margins"),
    ("alpha_beta_weights", "beta / balance", "beta * balance", "alpha-beta-inertia"),
    ("alpha_beta_weights", "alpha * balance, beta / balance", "alpha, beta", "alpha-beta-inertia"),
    ("symmetric", "(tilt[:, None] / (", "(tilt / (", "symmetry-margins"),
    ("symmetry_residuals", "p * tilt - p.T", "p * tilt + p.T", "skew-residuals"),
    ("mean_margins", "(rows + cols) / 2", "rows", "paired-singular-values"),
    ("quarter_turn", "[y, -x]", "[-y, x]", "area-rule"),
    ("quarter_turn", "[y, -x]", "[y, x]", "area-rule"),
    ("chi_square", "residuals / expected", "residuals / observed", "ca-inertia"),
    ("scaled_residuals", "col_weights**0.5", "col_weights", "total-inertia"),
    ("scaled_residuals", "(p - q)", "(q - p)", "total-inertia"),
    ("standard_coordinates", "vectors / weights", "vectors * weights", "total-inertia"),
    ("scaled_coordinates", "**power", "**(2 * power)", "transition"),
    ("scaled_coordinates", "**power", "", "area-rule"),
    ("centroids", " / weights[:, None]", "", "transition"),
    (
        "reconstitution",
        "(col_weights[:, None] * y)",
        "(y / col_weights[:, None])",
        "reconstitution",
    ),
    ("squared_distances", "/ col_weights", "/ row_weights", "distances"),
    ("contributions", "standard**2", "standard", "total-inertia"),
    ("category_means", "(weights[:, None] * scores)", "scores", "correlation-ratios"),
    ("between_variance", "shares[:, None] * ", "", "correlation-ratios"),
    ("weighted", "formulas.margins(f / n)", "formulas.margins(f)", "margin-weights"),
    ("weighted", "modelled_margins(f / n, modelled)", "margins(f / n)", "margin-weights"),
    ("weighted", "m * modelled", "m", "margin-weights"),
    ("weighted", "alpha_beta_weights(alpha, beta)", "margins(f / n)", "alpha-beta-inertia"),
    ("weighted", "n * alpha", "alpha", "completed-inertia"),
    ("weighted", "r), r.sum(),", "r), n,", "completed-inertia"),
    ("weighted", "np.where(modelled, m, r)", "m", "completed-inertia"),
    ("p", " / self.total", "", "ca-inertia"),
    (
        "q",
        "self.row_weights[rows], self.col_weights",
        "self.col_weights, self.row_weights",
        "ca-inertia",
    ),
]
OWNERS = {"weighted": methods, "p": Residuals, "q": Residuals}


def edit(monkeypatch, name, right, wrong):
    owner = OWNERS.get(name, formulas)
    function = getattr(owner, name)
    source = dedent(inspect.getsource(function))
    assert source.count(right) == 1, f"{name} has changed; give it another wrong edit"
    edited = {}
    exec(source.replace(right, wrong), function.__globals__, edited)
    monkeypatch.setattr(owner, name, edited[name])


def failures(name):
    theorem = THEOREMS[name]
    first = replace(theorem, sizes=dict([next(iter(theorem.sizes.items()))]))
    return [check for check in first.checks() if not check.passed]


unedited_failures = cache(failures)


def test_every_formula_gets_a_wrong_edit():
    functions = inspect.getmembers(formulas, inspect.isfunction)
    assert {name for name, _ in functions} | set(OWNERS) == {name for name, *_ in EDITS}


@pytest.mark.parametrize(("name", "right", "wrong", "theorem"), EDITS)
def test_a_wrong_edit_breaks_a_proof(monkeypatch, name, right, wrong, theorem):
    assert unedited_failures(theorem) == []
    edit(monkeypatch, name, right, wrong)
    found = failures(theorem)
    if name in ("matching_factors", "proportional_sweep"):  # their fixed points are solved for
        assert any("the hypotheses" in check.claim for check in found)
    else:
        assert "refuted" in {check.verdict for check in found}


def test_the_command_then_exits_with_1_and_names_the_claim(monkeypatch, capsys):
    edit(monkeypatch, "quarter_turn", "[y, -x]", "[-y, x]")
    assert main(["prove", "independence-margins", "area-rule"]) == 1
    out = capsys.readouterr().out
    assert "proved  independence-margins" in out and "FAILED  area-rule" in out
    assert "! at 2×2, refuted: Σ x_i y_j" in out and "proved: Σ x_i y_j" not in out
    assert "1 of 2 theorems" in out
    assert main(["prove", "area-rule", "--json"]) == 1
    assert '"proved": false' in capsys.readouterr().out
