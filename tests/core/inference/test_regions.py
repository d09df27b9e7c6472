"""Bootstrap regions: against closed forms, a loop over the public calls, and by their cover."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import orthogonal_procrustes
from scipy.sparse import csr_array

import paper_tables
import refca
from refca import bootstrap
from refca.core.inference import resampling
from tests.core.inference.witness import kinds
from tests.core.plain import VOTE, close, refused
from tests.simulations import cover

pytestmark = pytest.mark.filterwarnings("ignore::refca.RefcaWarning")

BITTERLING = np.nan_to_num(paper_tables.load("bitterling").counts)
TABLE = np.array([[60, 20, 25, 9], [20, 70, 20, 30], [10, 20, 90, 15], [12, 35, 8, 50]])
RECORDS, CHAINS = cover.answers()[:200], cover.chains([60])[:15]


def points(solution, scaling):
    rows, cols = solution.row_coordinates(scaling[0]), solution.col_coordinates(scaling[1])
    return np.vstack([rows[:, :2], cols[:, :2]])


def plainly(solution, redraw, scaling, replicates=20):
    """The covariances, from a function that analyses a new draw with the public calls."""
    rng, ours, errors = np.random.default_rng(0), points(solution, scaling), []
    roots = np.r_[solution.row_weights, solution.col_weights][:, None] ** 0.5
    for _ in range(replicates):
        theirs = redraw(rng)
        errors.append(theirs @ orthogonal_procrustes(theirs * roots, ours * roots)[0] - ours)
    return np.einsum("ria,rib->iab", errors, errors) / replicates


def covariances(solution, **options):
    regions = bootstrap(solution, **{"replicates": 20, **options})
    return np.vstack([regions.row_covariances, regions.col_covariances])


METHODS = {
    "ca": refca.ca,
    "subset": lambda f: refca.subset_ca(f, [0, 1, 3], [0, 2, 3]),
    "completed": cover.quasi,
    "margins": lambda f: refca.quasi_ca(f, [(0, 0), (1, 2)], weights="margins"),
    "alpha-beta": lambda f: refca.quasi_ca(f, "diagonal", weights="alpha-beta"),
    "skew": cover.skew,
}


@pytest.mark.parametrize("scaling", [("principal", "principal"), ("symbiplot", "standard")])
@pytest.mark.parametrize("name", METHODS)
def test_subjects_are_drawn_whole_and_each_draw_is_analysed_as_the_data_were(name, scaling):
    def analysed(x):
        return METHODS[name](refca.transitions(x, lag=1 + (name == "ca")))

    def redraw(rng):
        return points(analysed(CHAINS.repeat(rng.multinomial(15, [1 / 15] * 15), axis=0)), scaling)

    solution = analysed(CHAINS)
    close(covariances(solution, scaling=scaling), plainly(solution, redraw, scaling), 1e-7, 1e-11)


def test_counts_are_drawn_from_the_multinomial():
    def redraw(rng):
        f = rng.multinomial(TABLE.sum(), TABLE.ravel() / TABLE.sum()).reshape(4, 4)
        return points(refca.ca(f), ["principal"] * 2)

    close(covariances(refca.ca(TABLE)), plainly(refca.ca(TABLE), redraw, ["principal"] * 2), 1e-7)


@pytest.mark.parametrize("passive", [[], [(0, 1), (3, 1)]])
def test_every_record_is_projected_on_each_replicate_and_keeps_its_weight(passive):
    weights = np.random.default_rng(0).uniform(0.5, 2, 200)

    def redraw(rng):
        times = rng.multinomial(200, [1 / 200] * 200)
        new = refca.mca(RECORDS, weights=weights * times, passive=passive)
        return np.vstack([new.project(RECORDS), new.col_coordinates()])[:, :2]

    solution = refca.mca(RECORDS, weights=weights, passive=passive)
    close(covariances(solution), plainly(solution, redraw, ["principal"] * 2), 1e-7)


def test_weights_can_count_cases():
    patterns, times = np.unique(RECORDS[:, 1:5], axis=0, return_counts=True)
    short, long = refca.mca(patterns, weights=times), refca.mca(RECORDS[:, 1:5])
    assert "frequencies" in kinds(bootstrap(short, replicates=20))
    spread = [
        np.einsum("iaa->", bootstrap(x, unit=unit, replicates=299).col_covariances)
        for x, unit in ((short, "counts"), (long, None))
    ]
    assert spread[0] == pytest.approx(spread[1], rel=0.15)


def test_large_tables_take_sparse_routes_to_the_same_regions(monkeypatch):
    big = np.kron(TABLE, np.ones((100, 70))) * (np.random.default_rng(0).random((400, 280)) < 0.1)
    records = cover.answers().repeat(2, axis=0)
    makers = (
        lambda f: refca.ca(f(big), n_dims=2),
        lambda f: refca.subset_ca(f(big), range(250), n_dims=2),
        lambda f: refca.mca(records, n_dims=2),
    )
    sparse = [covariances(make(csr_array)) for make in makers]
    monkeypatch.setattr(resampling, "SMALL_CELLS", 10**9)
    for make, found in zip(makers, sparse, strict=True):
        close(found, covariances(make(np.asarray)), 1e-6, 1e-11)


def test_the_interval_of_a_two_by_two_table_is_that_of_phi():
    """With equal margins, the variance of φ is (1 - φ²) / n."""
    regions = bootstrap(refca.ca([[3000, 1000], [1000, 3000]]))
    half = 1.96 * (0.75 / 8000) ** 0.5
    close(regions.singular_value_intervals, [[0.5 - half, 0.5 + half], [0, 0]], atol=half / 10)
    assert regions.threshold == pytest.approx(stats.chi2.ppf(0.95, 1))
    assert "one-dimension" in kinds(regions)
    assert (regions.row_covariances > 0).tolist() == [[[True, False], [False, False]]] * 2


def test_the_threshold_is_chi_square_for_counts_and_hotelling_for_subjects():
    solution = refca.ca(refca.transitions(CHAINS))
    counts, subjects = (
        bootstrap(solution, level=0.9, replicates=20, unit=x) for x in ("counts", None)
    )
    assert (counts.unit, subjects.unit) == ("counts", "subjects")
    close(counts.threshold, stats.chi2.ppf(0.9, 2))
    close(subjects.threshold, 15 / 14 * 2 * 14 / 13 * stats.f.ppf(0.9, 2, 13))
    assert "resampling 15 subjects" in subjects.summary() and "pooled" in kinds(counts)


def test_the_order_of_dims_is_that_of_the_covariances():
    solution = cover.skew(BITTERLING)
    close(
        covariances(solution, dims=(4, 3)), covariances(solution, dims=(3, 4))[:, ::-1, ::-1], 1e-8
    )


def test_a_skew_plane_is_never_mirrored():
    """A weak cycle turns round in some replicates; a mirror would hide that."""
    solution = refca.skew_ca(refca.symmetry([[0, 62, 59], [59, 0, 62], [62, 59, 0]]))
    ours = points(solution, ["standard"] * 2)
    errors = np.einsum("iaa->", covariances(solution, scaling="standard", replicates=99))
    assert errors > (ours**2).sum() / 2


def test_the_sheets_give_each_ellipse_by_its_axes():
    regions = bootstrap(refca.ca(TABLE), replicates=20)
    sheet = regions.sheets()["column_regions"]
    for (long, short, angle), c in zip(sheet.values, regions.col_covariances, strict=True):
        ends = np.array([long, 1j * short]) * np.exp(1j * np.radians(angle))
        ends = np.array([ends.real, ends.imag])
        close(ends @ ends.T, regions.threshold * c)


def test_the_seed_determines_the_result_and_progress_is_told():
    solution, calls = refca.ca(TABLE), []
    first = covariances(solution, progress=lambda *call: calls.append(call))
    assert (first == covariances(solution)).all() and (first != covariances(solution, seed=1)).all()
    assert calls == [(done, 20) for done in range(1, 21)]


@pytest.mark.parametrize("method", [refca.ca, cover.quasi, cover.skew])
def test_replicates_that_lose_a_row_or_column_are_counted(method):
    table = np.pad(TABLE, (0, 1))
    table[4, 0] = table[1, 4] = 1
    regions = bootstrap(method(table), replicates=200)
    chance = np.exp(-2) if method is cover.skew else 1 - (1 - np.exp(-1)) ** 2
    assert regions.lost == pytest.approx(200 * chance, abs=20)
    assert {"lost-lines", "rare-points"} <= set(kinds(regions)) and "rows '4'" in regions.summary()
    assert np.isfinite(regions.row_covariances).all()


@pytest.mark.parametrize("form", [np.array, np.transpose])
def test_a_pure_row_or_column_gets_the_variance_of_two_more_counts(form):
    """The profile (0, 0, 40) is the same in every replicate, so C is just the added variance."""
    table = np.array([[0, 0, 40], [3e5, 1e5, 1e5], [1e5, 3e5, 2e5], [1e5, 1e5, 4e5]])
    solution, rows = refca.ca(form(table)), form is np.array
    regions = bootstrap(solution, replicates=20)
    x, y = (solution.row_coordinates, solution.col_coordinates)[:: 1 if rows else -1]
    moves, chances = (y("standard") - x()[0]) / 40, table.sum(axis=0) / table.sum()
    c = (regions.row_covariances if rows else regions.col_covariances)[0]
    close(c, 2 * moves.T * chances @ moves, rtol=0.02)
    assert "pure-points" in kinds(regions)
    assert f"of {'rows' if rows else 'columns'} '0' lie outside one cell" in regions.summary()
    standard = bootstrap(solution, replicates=20, scaling="standard")
    c_standard = (standard.row_covariances if rows else standard.col_covariances)[0]
    close(c_standard * np.outer(*[solution.singular_values] * 2), c, rtol=0.02)


def test_a_pure_row_has_about_the_region_of_a_nearly_pure_one():
    rest = [[300, 100, 100], [100, 300, 100], [100, 100, 300]]
    pure, nearly = (
        np.linalg.det(covariances(refca.ca([row, *rest]), replicates=199)[0]) ** 0.5
        for row in ([0, 0, 40], [1, 1, 38])
    )
    assert 1 / 3 < pure / nearly < 1


@pytest.mark.parametrize(
    ("name", "warnings"),
    [
        ("bitterling", []),
        ("vote", ["weak-dimension", "close-values", "pure-points"]),
        ("colour_confusion", ["close-values", "unstable-plane"]),
    ],
)
def test_weak_and_unstable_dimensions_give_a_warning(name, warnings):
    solution = cover.quasi(paper_tables.load(name))
    assert kinds(bootstrap(solution, replicates=99)) == ["unit", *warnings]


def test_replicates_that_cannot_be_fitted_are_counted():
    regions = bootstrap(cover.quasi([[9, 2, 1], [1, 9, 2], [2, 1, 9]]), replicates=99)
    assert 5 < regions.failed <= regions.lost
    assert f"{regions.failed} replicates could not be fitted" in regions.summary()


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("quasi-CA; the bitterling", False),
        ("skew CA; 13 subjects that differ", False),
        ("QHA; 200 subjects", False),
        ("CA; 7 subjects that differ", True),
        ("CA; 10 × 10, n = 80 (sparse)", True),
    ],
)
def test_regions_cover_the_true_points(name, warning):
    rng = np.random.default_rng(0)
    rows, cols, _, warned = cover.cover(*cover.DESIGNS[name](), samples=15, replicates=40, rng=rng)
    assert 0.85 < (rows + cols) / 2 < 1 and round(warned) == warning


def test_counts_of_subjects_that_differ_cover_far_too_little():
    design, rng = cover.DESIGNS["the same, resampling counts"](), np.random.default_rng(0)
    assert cover.cover(*design, samples=15, replicates=40, rng=rng)[0] < 0.75


def test_a_completed_table_is_not_taken_for_the_sum_of_its_subjects():
    completed = refca.reconstitute(refca.transitions(CHAINS), "diagonal")
    with refused("not whole counts"):
        bootstrap(refca.ca(completed))


@pytest.mark.parametrize(
    ("solution", "options", "message"),
    [
        (lambda: refca.ca(TABLE / TABLE.sum()), {}, "proportions…analyse the counts"),
        (lambda: refca.ca(TABLE / 2), {}, "the cells are not whole counts"),
        (lambda: refca.ca([[50, 30, 20], [10, 30, 60]]), {}, 'like proportions…unit="counts"'),
        (lambda: refca.ca(refca.transitions(CHAINS[0])), {}, 'subjects to resample: 1…"counts"'),
        (
            lambda: refca.ca(refca.transitions([list("abcac" * 9), *[["a", "b"]] * 7])),
            {},
            "8, so unequal that",
        ),
        (lambda: refca.mca(RECORDS[:5]), {}, "too few records to resample: 5; at least 6"),
        (lambda: refca.generalized_ca(TABLE, TABLE.T, [1] * 4, [1] * 4), {}, "pass the result of"),
        (lambda: refca.independence(TABLE), {}, "bootstrap takes a solution"),
        (lambda: refca.ca(np.full((3, 3), 7)), {}, "dimensions 1 and 2 are null"),
        (lambda: cover.skew(BITTERLING), {"dims": (2, 3)}, "the planes of a skew CA are"),
        (lambda: refca.ca(VOTE), {"dims": (1, 3)}, "no dimension 3 to draw; the solution has 2"),
        (lambda: refca.ca(VOTE), {"dims": 2}, "give two different dimensions"),
        (lambda: refca.ca(VOTE), {"level": 95}, "level is 95; give a number between 0 and 1"),
        (lambda: refca.ca(VOTE), {"replicates": 3}, "replicates is 3; give a whole number, 20"),
        (lambda: refca.ca(VOTE), {"scaling": "raw"}, "scaling is 'raw'; choose one of"),
        (lambda: refca.ca(VOTE), {"unit": "rows"}, "unit is 'rows'; choose one of 'counts'"),
    ],
)
def test_what_cannot_be_resampled_is_refused(solution, options, message):
    with refused(message):
        bootstrap(solution(), **options)
