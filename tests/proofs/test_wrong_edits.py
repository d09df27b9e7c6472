"""A wrong edit to the shipped mathematics breaks a proof.

Each edit is made in the source of the real function, in memory. The theorem runs at its first size,
or for every size, where it holds before the edit.
"""

import ast
import inspect
from dataclasses import replace
from functools import cache, reduce
from pathlib import Path
from textwrap import dedent

import pytest

import refca
from refca import reference
from refca.cli import main
from refca.core import formulas, recipes
from refca.proofs import THEOREMS, workers

FORMULAS = [  # function, right, wrong, theorem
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
    ("scaled_residuals", "col_weights**0.5", "col_weights", "ca-inertia"),
    ("scaled_residuals", "(p - q)", "(q - p)", "ca-inertia"),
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
    ("squared_distances", "profiles - row", "profiles + row", "distances"),
    ("contributions", "standard**2", "standard", "total-inertia"),
    ("category_means", "weighted @ scores", "membership.T @ scores", "supplementary-categories"),
    ("between_variance", "shares[:, None] * ", "", "correlation-ratios"),
    ("squared_lengths", "/ col_weights", "* col_weights", "subsets"),
    ("category_distances", "others / shares", "1 / shares", "supplementary-categories"),
    ("standard_errors", "/ (n - 1)", "/ n", "supplementary-categories"),
    ("adjusted_values", "eigenvalues - 1) / (p - 1)", "eigenvalues - 1) / p", "adjusted-inertias"),
    ("adjusted_burt", "- identity", "", "adjusted-inertias"),
    ("adjusted_total", "p * (p - 1)", "p**2", "adjusted-inertias"),
]
RECIPES = [
    ("ca", "cols / n", "cols * 0 + 1 / (cols * 0 + 1).sum()", "ca-inertia"),
    ("ca", "None, n,", "None, 2 * n,", "ca-inertia"),
    ("quasi_ca", "formulas.margins(f / n)", "formulas.margins(f)", "margin-weights"),
    ("quasi_ca", "f, m, n, *formulas.margins", "m, f, n, *formulas.margins", "margin-weights"),
    ("quasi_ca", "f, m, n, *formulas.alpha", "m, f, n, *formulas.alpha", "alpha-beta-inertia"),
    ("quasi_ca", "modelled_margins(f / n, modelled)", "margins(f / n)", "margin-weights"),
    ("quasi_ca", "m * modelled", "m", "margin-weights"),
    ("quasi_ca", "alpha_beta_weights(alpha, beta)", "margins(f / n)", "alpha-beta-inertia"),
    ("quasi_ca", "n * alpha", "alpha", "completed-inertia"),
    ("quasi_ca", "r), r.sum(),", "r), n,", "completed-inertia"),
    ("quasi_ca", "np.where(modelled, m, r)", "m", "completed-inertia"),
    ("skew_ca", "formulas.mean_margins(f / n)", "f.sum(axis=1) / n", "paired-singular-values"),
    ("skew_ca", "Recipe(f, m,", "Recipe(m, f,", "paired-singular-values"),
    ("generalized_ca", "cols / unit", "cols", "generalized-by-ordinary"),
    ("generalized_ca", "Recipe(f, m,", "Recipe(m, f,", "generalized-by-ordinary"),
    ("mca", "case_weights[:, None]", "case_weights[:, None] ** 2", "correlation-ratios"),
    ("subset", "], fitted, total,", "], fitted, observed[rows][:, cols].sum(),", "subsets"),
]
SOLUTION, FIT, MCA = "axes.solution.Solution", "models.fit.Fit", "mca.MCASolution"
PATH = [  # from the user's call to what the user reads
    ("methods.ca", "recipes.ca(counts)", "recipes.ca(counts + 1)", "ca-inertia"),
    ("methods.quasi_ca", "(fit, weights)", "(fit, 'completed')", "alpha-beta-inertia"),
    ("methods.quasi_ca", "(fit, weights)", "(fit, 'margins')", "completed-inertia"),
    ("methods.quasi_residuals", "ca(f, m,", "ca(m, f,", "margin-weights"),
    ("methods.skew_residuals", "=fit.residuals", "=-fit.residuals", "paired-singular-values"),
    ("methods.generalized_ca", "r, c, unit", "r, c, 1", "generalized-by-ordinary"),
    ("models.independence.fit_quasi_independence", "table.n * alpha", "alpha", "statistics"),
    ("models.symmetry.fit_symmetry", "(counts, tilt)", "(counts, 1 / tilt)", "symmetry-margins"),
    ("models.symmetry.symmetry", "_design(free_margins,", "_design([],", "symmetry-margins"),
    (f"{FIT}.chi2", "chi_square(f, m)", "chi_square(m, f)", "ca-inertia"),
    ("methods.ca", "min(s.shape) - 1", "min(s.shape)", "ca-inertia"),
    (f"{FIT}.p_value", "self.chi2", "self.chi2 / 2", "statistics"),
    ("models.fit._deviance", "2 * np.maximum", "np.maximum", "statistics"),
    (f"{FIT}.residuals", "counts - self.expected", "counts + self.expected", "statistics"),
    (f"{FIT}.pearson_residuals", "(self.expected)", "(self.table.counts)", "statistics"),
    ("axes.residuals.Residuals.p", " / self.total", "", "ca-inertia"),
    ("axes.residuals.Residuals.inertia", ".sum())", ".sum() / 2)", "total-inertia"),
    ("axes.solution.make_solution", "s.inertia if", "s.inertia / 2 if", "total-inertia"),
    (f"{SOLUTION}.eigenvalues", "**2", "", "total-inertia"),
    (f"{SOLUTION}.inertia_shares", "(self.eigenvalues", "(self.singular_values", "total-inertia"),
    (f"{SOLUTION}._scaled", "POWERS[scaling]", "1 - POWERS[scaling]", "transition"),
    (f"{SOLUTION}._scaled", "POWERS[scaling]", "POWERS[scaling] > 0 and 1 or 0", "reconstitution"),
    (f"{SOLUTION}.col_contributions", "col_weights", "col_weights**2", "total-inertia"),
    (f"{SOLUTION}._squared_cosines", "* self.eigenvalues", "", "total-inertia"),
    (f"{SOLUTION}.reconstitute", "s.total * ", "", "reconstitution"),
    (f"{SOLUTION}._cosines_of", "points**2", "points", "subsets"),
    ("axes.supplementary.Placement.profiles", '== "margins"', '== ""', "supplementary-lines"),
    (f"{MCA}.burt_inertias", "**2", "", "adjusted-inertias"),
    (f"{MCA}.project", " - self.col_weights @ standard", "", "specific-mca"),
    (f"{MCA}.correlation_ratios", "[place]", "", "specific-mca"),
    (
        "qha.QHASolution.paper_eigenvalues",
        "self.eigenvalues",
        "self.singular_values",
        "exact-periods",
    ),
]
EDITS = [
    *((f"formulas.{name}", *rest) for name, *rest in FORMULAS),
    *((f"recipes.{name}", *rest) for name, *rest in RECIPES),
    *PATH,
]
FOR_EVERY_SIZE = [
    ("formulas.quasi_independent", "beta), p)", "beta), 0)", "quasi-independence-margins"),
    ("formulas.symmetric", "(tilt[:, None] / (", "(tilt / (2 * ", "skew-residuals"),
    ("formulas.alpha_beta_weights", "beta / balance", "beta * balance", "alpha-beta-inertia"),
    ("recipes.quasi_ca", "n * alpha", "alpha", "completed-inertia"),
    ("formulas.standard_coordinates", "vectors / weights", "vectors * weights", "total-inertia"),
]
REFERENCE = [
    ("independence", "/ f.sum()", "/ f.trace()", "margins"),
    ("quasi_independence_factors", "modelled.T @ a", "modelled.T @ (a + 1)", "margins"),
    ("quasi_independence_factors", "return cols / (modelled.T @ a)", "return b", "margins"),
    ("quasi_independence_factors", "(f * modelled).sum(axis=1)", "f.sum(axis=1)", "margins"),
    ("quasi_independence", "b), f)", "b), 0)", "margins"),
    ("quasi_independence_by_completion", "f, independence(table)", "f, 2 * table", "margins"),
    ("symmetry", "* t[:, None] / (", "* t / (", "skew-residuals"),
    ("symmetry", "(f + f.T) *", "2 * f *", "skew-residuals"),
    ("symmetry", "(f * off_diagonal).sum(axis=1)", "f.sum(axis=0)", "skew-residuals"),
    ("quasi_symmetry", "[np.arange(len(f))]", "[]", "skew-residuals"),
    ("quasi_symmetry", "np.arange(len(f))", "np.arange(len(f)) // 2", "skew-residuals"),
    ("quasi_symmetry", "return symmetry(f,", "return symmetry(f.T,", "skew-residuals"),
    ("chi_square", "/ m[m > 0]", "/ f[m > 0]", "inertia"),
    ("quasi_ca", "alpha * balance, beta / balance", "alpha, beta", "inertia"),
    ("quasi_ca", "r, c = p.sum(axis=1), p.sum(axis=0)", "c, r = p.sum(1), p.sum(0)", "inertia"),
    ("quasi_ca", "(p * modelled).sum(axis=1)", "p.sum(axis=1)", "inertia"),
    ("quasi_ca", "generalized_ca(p, q,", "generalized_ca(q, p,", "inertia"),
    ("quasi_ca", "p, np.outer(alpha, beta)))", "p, 0))", "inertia"),
    ("ca", "min(p.shape) - 1", "min(p.shape)", "inertia"),
    ("_weighted_residuals", '"row") ** 0.5', '"row")', "coordinates"),
    ("Solution.__init__", "u**2, v**2", "u**2, v", "coordinates"),
    ("Solution.__init__", "u / r[:, None] ** 0.5", "u / r[:, None]", "coordinates"),
    ("skew_ca", "(x, value, y), (y, value, -x)", "(y, value, -x), (x, value, y)", "area-rule"),
    ("skew_ca", "(y, value, -x)", "(y, value, x)", "area-rule"),
]


def edit(monkeypatch, name, right, wrong, package=refca.core):
    """Change the code of the function itself, so that it is changed under every name."""
    *owners, last = name.split(".")
    item = vars(reduce(getattr, owners, package))[last]
    function = getattr(item, "fget", None) or getattr(item, "func", item)
    source = dedent(inspect.getsource(function))
    assert source.count(right) == 1, f"{name} has changed; give it another wrong edit"
    module = compile(source.replace(right, wrong), name, "exec")
    (code,) = (x for x in module.co_consts if inspect.iscode(x) and x.co_name == last)
    monkeypatch.setattr(function, "__code__", code)


def failures(name, every_size=False):
    theorem = THEOREMS[name]
    first = replace(theorem, sizes=dict([next(iter(theorem.sizes.items()))]), every_size=None)
    chosen = replace(theorem, sizes={}) if every_size else first
    return [check for check in chosen.checks() if not check.passed]


unedited_failures = cache(failures)


@pytest.mark.parametrize(("module", "edits"), [(formulas, FORMULAS), (recipes, RECIPES)])
def test_each_of_the_engines_equations_is_edited_and_is_used_outside_the_proofs(module, edits):
    functions = {name for name, _ in inspect.getmembers(module, inspect.isfunction)}
    functions -= {"NamedTuple"}
    assert functions == {name for name, *_ in edits}
    calls = [
        node.func
        for path in Path(module.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
    ]
    assert functions <= {getattr(call, "attr", None) or getattr(call, "id", "") for call in calls}


@pytest.mark.parametrize(("name", "right", "wrong", "theorem"), EDITS)
def test_a_wrong_edit_breaks_a_proof(monkeypatch, name, right, wrong, theorem):
    assert unedited_failures(theorem) == []
    edit(monkeypatch, name, right, wrong)
    found = failures(theorem)
    if theorem == "same-fixed-point" and "completion" not in name:  # these are solved for
        assert any("the hypotheses" in check.claim for check in found)
    else:  # a claim fails: it is not enough that the code stops
        assert {check.verdict for check in found if not check.twin} & {"refuted", "undecided"}


@pytest.mark.parametrize(("name", "right", "wrong", "theorem"), FOR_EVERY_SIZE)
def test_a_wrong_edit_breaks_a_proof_for_every_size(monkeypatch, name, right, wrong, theorem):
    assert unedited_failures(theorem, True) == []
    edit(monkeypatch, name, right, wrong)
    assert "refuted" in {check.verdict for check in failures(theorem, True)}


@pytest.mark.parametrize(("name", "right", "wrong", "theorem"), REFERENCE)
def test_a_wrong_edit_to_the_reference_breaks_a_proof(monkeypatch, name, right, wrong, theorem):
    theorem = THEOREMS[f"reference-{theorem}"]
    size = [*theorem.sizes][-1 if "skew" in theorem.name else 0]  # the smallest
    edit(monkeypatch, name, right, wrong, reference)
    checks = replace(theorem, sizes={size: theorem.sizes[size]}).checks()
    assert {check.verdict for check in checks if not check.twin} & {"refuted", "undecided"}


def test_the_command_then_exits_with_1_and_names_the_claim(monkeypatch, capsys):
    monkeypatch.setattr(workers, "MOST_WORKERS", 1)  # a spawned worker would not see the edit
    edit(monkeypatch, "formulas.quarter_turn", "[y, -x]", "[-y, x]")
    assert main(["prove", "independence-margins", "area-rule"]) == 1
    out = capsys.readouterr().out
    assert "proved  independence-margins" in out and "FAILED  area-rule" in out
    assert "! at 2×2, refuted: Σ x_i y_j" in out and "proved: Σ x_i y_j" not in out
    assert "1 of 2 theorems" in out
    assert main(["prove", "area-rule", "--json"]) == 1
    assert '"proved": false' in capsys.readouterr().out
