import numpy as np
import pytest

import paper_tables
import refca
from refca import InputError
from refca.plots import Placed, figure_bytes, new_figure, plot
from tests.plots.drawn import arrows, caption, collisions, labels, legend, points

BITTERLING = paper_tables.load("bitterling")
CA = refca.ca(BITTERLING)
SKEW = refca.skew_ca(refca.quasi_symmetry(BITTERLING))


def turn(a, b):
    """Positive if b lies counter-clockwise of a."""
    return a[0] * b[1] - a[1] * b[0]


def rotations(ax):
    return [patch for patch in ax.patches if patch.get_gid() == "rotation"]


def test_the_points_are_the_coordinates_of_the_dimensions_asked_for():
    rows, cols = points(plot(CA, dims=(3, 1), scaling=("principal", "standard")))
    np.testing.assert_array_equal(rows, CA.row_coordinates()[:, [2, 0]])
    np.testing.assert_array_equal(cols, CA.col_coordinates("standard")[:, [2, 0]])
    (cols,) = points(plot(CA, points="columns", scaling="symbiplot"))
    np.testing.assert_array_equal(cols, CA.col_coordinates("symbiplot")[:, :2])


def test_the_axes_give_the_inertias_that_the_paper_prints():
    ax = plot(CA, title="Bitterling")
    assert ax.get_xlabel().startswith("Dimension 1 (inertia 0.698, ")
    assert ax.get_ylabel().startswith("Dimension 2 (inertia 0.63, ")
    assert ax.get_title() == "Bitterling"


@pytest.mark.parametrize("size", [(7, 6), (12, 4)])
def test_both_axes_have_one_scale_and_show_every_point(size):
    (ax,) = new_figure(size=size).axes
    assert plot(CA, ax=ax) is ax
    labels(ax)
    origin, unit = ax.transData.transform([(0, 0), (1, 1)])
    across, up = unit - origin
    assert across == pytest.approx(up, rel=1e-9)
    assert ax.viewLim.count_contains(np.vstack(points(ax))) == 24
    assert ax.figure.bbox.count_contains(ax.get_tightbbox().corners()) == 4


def test_rows_and_columns_differ_in_marker_as_well_as_in_colour():
    rows, cols = plot(CA).collections
    assert len(rows.get_paths()[0]) != len(cols.get_paths()[0])
    assert (rows.get_facecolor() != cols.get_facecolor()).any()


@pytest.mark.parametrize("dims", [(1, 2), (2, 1)])
def test_the_arrow_turns_the_way_of_the_flow(dims):
    cycle = [[0, 9, 1], [1, 0, 9], [9, 1, 0]]  # 0 → 1 → 2 → 0
    solution = refca.skew_ca(refca.symmetry(cycle))
    ax = plot(solution, dims=dims)
    (states,), (arrow,) = points(ax), rotations(ax)
    np.testing.assert_array_equal(
        states, solution.row_coordinates("symbiplot")[:, np.subtract(dims, 1)]
    )
    tail, *_, head = arrow._path_original.vertices
    for i in range(3):
        assert turn(states[i], states[(i + 1) % 3]) * turn(tail, head) > 0


@pytest.mark.parametrize(("dims", "count"), [((3, 4), 1), ((2, 3), 0), ((1, 3), 0), ((4, 1), 0)])
def test_only_a_plane_gets_an_arrow(dims, count):
    ax = plot(SKEW, dims=dims)
    assert len(rotations(ax)) == count
    assert ("not one plane" in caption(ax)) == (count == 0)


def test_a_symmetric_table_gets_no_arrow():
    ax = plot(refca.skew_ca(refca.symmetry([[1, 2, 3], [2, 1, 4], [3, 4, 1]])))
    assert not rotations(ax)
    assert "No asymmetry" in caption(ax)


def test_of_200_points_those_that_contribute_most_are_labelled():
    counts = np.random.default_rng(0).poisson(5, (170, 30))
    s = refca.ca(refca.Table(counts, [f"row {i}" for i in range(170)], range(30)))
    ax = plot(s, max_labels=30)
    inertia = np.vstack([s.row_contributions, s.col_contributions])[:, :2] @ s.eigenvalues[:2]
    chief = np.array(s.row_labels + s.col_labels)[np.argsort(-inertia)[:30]]
    assert {text.get_text() for text in labels(ax)} == set(chief)
    assert collisions(ax) == []
    assert "left out: 170 of 200" in caption(ax)
    assert labels(plot(s, max_labels=0)) == []


@pytest.mark.parametrize(
    ("table", "null", "label"),
    [
        ([[3, 1], [1, 3], [2, 2]], [1], "no dimension 2"),
        ([[3, 1, 2], [1, 3, 2], [2, 2, 2]], [1], "no inertia"),
        ([[1, 2, 3], [2, 4, 6], [3, 6, 9]], [0, 1], "no inertia"),
    ],
)
def test_a_missing_or_null_dimension_is_flat_even_in_standard_scaling(table, null, label):
    ax = plot(refca.ca(table), scaling="standard")
    assert not np.vstack(points(ax))[:, null].any()
    assert label in ax.get_ylabel()
    assert len(labels(ax)) == 3 + len(table[0])
    assert collisions(ax) == []


def test_200000_records_are_an_unlabelled_cloud_in_a_small_file():
    codes = np.random.default_rng(0).integers(0, 3, (200_000, 3))
    solution = refca.mca(codes, n_dims=2)
    ax = plot(solution)
    assert [len(series) for series in points(ax)] == [200_000, 3, 3, 3]
    assert len(figure_bytes(ax.figure, "svg")) < 300_000
    assert {text.get_text() for text in ax.texts if not text.get_gid()} == set(solution.col_labels)


def test_the_periods_of_a_state_share_its_marker():
    rows = [list("aab"), list("abb"), list("acc"), list("abc")]
    solution = refca.qha(refca.Histories.from_sequences(rows), periods=3)
    ax = plot(solution)
    assert legend(ax) == ["Subjects", "a", "b", "c"]
    np.testing.assert_array_equal(points(ax)[3], solution.curves()[1:, 2, :2])
    *_, path = (line.get_xydata() for line in ax.lines if line.get_gid() == "path")
    np.testing.assert_array_equal(path, points(ax)[3])
    assert {text.get_text(): text.get_position() for text in labels(ax)}["c"] == tuple(path[-1])


def test_many_variables_with_the_same_categories_are_marked_by_category():
    answers = np.random.default_rng(0).choice(["no", "yes"], (40, 13))
    solution = refca.mca(answers)
    ax = plot(solution)
    assert legend(ax) == ["Records", "no", "yes"]
    np.testing.assert_array_equal(points(ax)[2], solution.col_coordinates()[1::2, :2])
    assert legend(plot(solution, color="variable")) == ["Records", *solution.variables]


def test_each_variable_has_its_own_look_and_clear_categories_stand_alone():
    values = {
        "drink": ["tea", "coffee", "Other"],
        "father": ["farmer", "clerk"],
        "son": ["Farmer", "pilot"],
        "age": ["18-24", "65+"],
        "sex": ["F", "M"],
        **{f"q{k}": ["yes", "no"] for k in range(13)},
    }
    random = np.random.default_rng(0)
    ax = plot(refca.mca({name: random.choice(xs, 60) for name, xs in values.items()}))
    assert legend(ax) == ["Records", *values]
    looks = {(*x.get_facecolor()[0], x.get_paths()[0].vertices.tobytes()) for x in ax.collections}
    assert len(looks) == 19
    expected = "tea coffee drink=Other father=farmer clerk son=Farmer pilot age=65+ sex=F q3=no"
    assert set(expected.split()) < {text.get_text() for text in ax.texts}


def test_rows_are_coloured_by_group_from_a_list_a_dict_or_a_series():
    pandas = pytest.importorskip("pandas")
    kinds = ["fight"] * 4 + ["court"] * 7 + [None]
    by_label = dict(zip(CA.row_labels[::-1], kinds[::-1], strict=True))
    for color in kinds, by_label, pandas.Series(by_label, name="kind"):
        ax = plot(CA, color=color)
        assert legend(ax) == ["court", "fight", "(missing)", "Columns"]
        np.testing.assert_array_equal(points(ax)[1], CA.row_coordinates()[:4, :2])
        assert len({tuple(x.get_facecolor()[0]) for x in ax.collections}) == 4
    assert ax.get_legend().get_title().get_text() == "kind"


def test_the_groups_of_records_skip_those_that_were_dropped():
    records = {"a": [None, *"xxxyyyy"], "b": list("uuuvuvvv")}
    with pytest.warns(refca.RefcaWarning):
        solution = refca.mca(records, missing="drop")
    ax = plot(solution, color=list("zffmfmmm"))
    assert legend(ax) == ["f", "m", "Categories"]
    np.testing.assert_array_equal(points(ax)[0], solution.row_coordinates()[[0, 1, 3], :2])


def test_in_the_contribution_biplot_a_squared_coordinate_is_a_contribution():
    ax = plot(CA, scaling="contribution")
    rows, cols = points(ax)
    np.testing.assert_array_equal(rows, CA.row_coordinates()[:, :2])
    np.testing.assert_allclose(cols**2, CA.col_contributions[:, :2])
    np.testing.assert_array_equal(arrows(ax), np.stack([0 * cols, cols], axis=1))
    assert "Arrows: the 5 of 12" in caption(plot(CA, scaling="contribution", max_labels=5))


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_an_arrow_goes_from_the_expected_to_the_observed_centroid(side):
    s = refca.quasi_ca(BITTERLING, "diagonal", weights="margins")
    observed = np.asarray(BITTERLING)
    expected = np.where(np.eye(12), observed, s.fit.expected)
    other = s.col_coordinates("standard")[:, :2]
    if side == "columns":
        observed, expected, other = observed.T, expected.T, s.row_coordinates("standard")[:, :2]
    ax = plot(s, arrows=side)
    centroids = [x @ other / x.sum(axis=1, keepdims=True) for x in (expected, observed)]
    np.testing.assert_allclose(arrows(ax), np.stack(centroids, axis=1), atol=1e-10)
    np.testing.assert_array_equal(points(ax)[side == "rows"], other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dims": (1, 1)}, "two different"),
        ({"dims": 1}, "two different"),
        ({"dims": (0, 1)}, "1 or more"),
        ({"dims": (1, 12)}, "no dimension 12 to draw; the solution has 11"),
        ({"points": "cols"}, "'columns'"),
        ({"scaling": "symmetric"}, "'symbiplot'"),
        ({"max_labels": -1}, "max_labels"),
        ({"scaling": "burt"}, "choose one of"),
        ({"color": "red"}, "give the group of each row"),
        ({"color": "variable"}, "for an MCA"),
        ({"color": 3}, "one group for each row"),
        ({"color": ["a", "b"]}, "2 values, but the map has 12 rows"),
        ({"color": {"JK": "a"}}, "no entry named 'TU'"),
        ({"color": ["a"] * 12, "points": "columns"}, "hides the coloured rows"),
        ({"arrows": True}, "choose one of 'rows', 'columns'"),
        ({"arrows": "rows", "scaling": "standard"}, "fixed scaling"),
        ({"arrows": "rows", "points": "columns"}, "hides the arrows"),
        ({"arrows": "rows", "supplementary_rows": [[1] * 12]}, "centroid arrows"),
        ({"scaling": "contribution", "supplementary_cols": [[1]] * 12}, "no contribution coord"),
        ({"regions": True}, "bootstrap"),
        ({"supplementary": {"a": [1] * 12}}, "only MCA and QHA"),
        ({"supplementary_rows": Placed(["a"], [[1, 2]])}, "in 11 dimensions"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_drawn(options, message):
    (ax,) = new_figure().axes
    with pytest.raises(InputError, match=message):
        plot(CA, ax=ax, **options)
    assert not ax.has_data()


def test_a_fit_is_not_a_solution():
    with pytest.raises(InputError, match="not a Fit"):
        plot(CA.fit)


def hollow(ax):
    return [np.asarray(c.get_offsets()) for c in ax.collections if not len(c.get_facecolor())]


def ellipses(ax):
    return [patch for patch in ax.patches if patch.get_gid().startswith("region")]


@pytest.mark.parametrize("scaling", [("principal", "standard"), ("standard", "symbiplot")])
def test_a_supplementary_copy_of_a_row_or_column_is_drawn_hollow_on_it(scaling):
    counts = np.asarray(BITTERLING)
    row = refca.Table(2 * counts[[3]], ["twice"], CA.col_labels)
    ax = plot(CA, scaling=scaling, supplementary_rows=row, supplementary_cols=counts[:, 4:6])
    (rows, cols, *_), (new_rows, new_cols) = points(ax), hollow(ax)
    np.testing.assert_allclose(new_rows, rows[[3]])
    np.testing.assert_allclose(new_cols, cols[4:6])
    assert {"twice", "0", "1"} < {text.get_text() for text in labels(ax)}
    assert "Hollow" in caption(ax) and "Hollow" not in caption(plot(CA))


def test_points_that_are_placed_already():
    placed = Placed(["again"], SKEW.row_coordinates()[[2]])
    ax = plot(SKEW, supplementary_rows=placed)
    np.testing.assert_allclose(hollow(ax)[0], points(ax)[0][[2]])


@pytest.mark.parametrize(
    ("scaling", "place", "label"),
    [("principal", 0.75**0.5, "(inertia 0.75"), ("burt", 0.75, "Burt"), ("adjusted", 0.5, "0.25")],
)
def test_mca_in_each_scale_with_a_supplementary_copy_of_a_variable(scaling, place, label):
    records = {"a": list("xxxxyyyy"), "b": list("uuuvuvvv")}  # the eigenvalues are 3/4 and 1/4
    ax = plot(refca.mca(records), scaling=scaling, supplementary={"again": records["a"]})
    np.testing.assert_allclose(abs(points(ax)[1][:, 0]), place)
    np.testing.assert_allclose(hollow(ax)[0], points(ax)[1], atol=1e-12)
    assert label in ax.get_xlabel()


def test_an_ellipse_is_the_edge_of_its_region():
    regions = refca.bootstrap(CA, dims=(3, 1), scaling="standard", replicates=20)
    ax = plot(CA, dims=(3, 1), regions=regions)
    centres = np.vstack([CA.row_coordinates("standard"), CA.col_coordinates("standard")])[:, [2, 0]]
    covariances = np.vstack([regions.row_covariances, regions.col_covariances])
    assert len(ellipses(ax)) == 24
    for shape in ellipses(ax):
        k = np.linalg.norm(centres - shape.center, axis=1).argmin()
        edge = shape.get_patch_transform().transform([(1, 0), (0, 1), (0.6, 0.8)]) - centres[k]
        distances = np.einsum("ij,jk,ik->i", edge, np.linalg.inv(covariances[k]), edge)
        np.testing.assert_allclose(distances, regions.threshold)
    few = plot(CA, dims=(3, 1), regions=regions, max_labels=5)
    assert {tuple(x.center) for x in ellipses(few)} == {x.get_position() for x in labels(few)}
    assert "drawn for 5 of 24" in caption(few)
    for solution, options in (CA, {}), (CA, {"dims": (3, 1), "scaling": "principal"}), (SKEW, {}):
        with pytest.raises(InputError, match="the regions are"):
            plot(solution, regions=regions, **options)


def test_long_questions_get_labels_that_differ_and_show_the_answer():
    question = "How satisfied are you with the {} in your area?".format
    answers = np.random.default_rng(0).choice(["Very satisfied", "Not at all satisfied"], (2, 30))
    ax = plot(refca.mca({question("schools"): answers[0], question("police"): answers[1]}))
    shown = {text.get_text() for text in labels(ax)}
    assert shown == {f"…{x}…={y}" for x in ("schools", "police") for y in set(answers[0])}
    assert legend(ax)[1:] == ["…schools…", "…police…"]


def test_the_labels_of_supplementary_rows_come_from_any_frame():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"name": ["new"], **{x: [3] for x in CA.col_labels[::-1]}})
    assert labels(plot(CA, supplementary_rows=frame))[0].get_text() == "new"


def test_with_one_dimension_an_ellipse_is_as_long_as_its_interval():
    solution = refca.ca([[60, 20], [20, 60], [30, 30]])
    regions = refca.bootstrap(solution, replicates=20)
    ax = plot(solution, regions=regions, points="rows")
    lengths = 2 * np.sqrt(regions.threshold * regions.row_covariances[:, 0, 0])
    assert sorted(x.width for x in ellipses(ax)) == pytest.approx(sorted(lengths))
    assert all(x.angle % 180 == 0 for x in ellipses(ax)) and "only their length" in caption(ax)
