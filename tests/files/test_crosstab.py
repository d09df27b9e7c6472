"""Labels, totals and cells without a count."""

import csv
import io
import random
import warnings

import pytest

import refca
from tests.files.reading import parts, read, refusal, source, table

COUNTS = [[68, 20, 15], [119, 84, 54], [26, 17, 14]]
HAIR, EYES, PLACES = ["Black", "Brown", "Red"], ["Brown", "Blue", "Hazel"], ["0", "1", "2"]

# A corner of R's HairEyeColor (Snee 1974), in the layouts that R and pandas write.
EXPORTS = {
    "write.table": '"Brown" "Blue" "Hazel" / "Black" 68 20 15 / "Brown" 119 84 54 / "Red" 26 17 14',
    "unquoted": "Brown Blue Hazel / Black 68 20 15 / Brown 119 84 54 / Red 26 17 14",
    "csv": '"","Brown","Blue","Hazel" / "Black",68,20,15 / "Brown",119,84,54 / "Red",26,17,14',
    "addmargins": """\
       Eye
Hair    Brown Blue Hazel Sum
  Black    68   20    15 103
  Brown   119   84    54 257
  Red      26   17    14  57
  Sum     213  121    83 417""",
    "ftable": """\
      Eye Brown Blue Hazel
Hair
Black        68   20    15
Brown       119   84    54
Red          26   17    14""",
    "crosstab": "Hair,Brown,Blue,Hazel,All / Black,68,20,15,103 / Brown,119,84,54,257 / "
    "Red,26,17,14,57 / All,213,121,83,417",
    "to_string": """\
Eye    Brown  Blue  Hazel
Hair
Black     68    20     15
Brown    119    84     54
Red       26    17     14""",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports_need_no_option(name):
    assert table(EXPORTS[name]) == (HAIR, EYES, COUNTS)


def with_labels(corner, top, side):
    lines = [[label, *row] for label, row in zip(side, COUNTS, strict=True)] if side else COUNTS
    header = [([corner] if side else []) + top] if top else []
    return "\n".join(",".join(map(str, line)) for line in header + lines)


@pytest.mark.parametrize(
    ("corner", "top", "side"),
    [
        ("", [], []),
        ("", EYES, []),
        ("", [], HAIR),
        ("", [], ["Working class", "Middle class", "Upper class"]),
        ("", ["Working class", "Middle class", "Upper class"], []),
        ("", ["1990", "2000", "2010"], HAIR),
        ("hair", ["1990", "2000", "2010"], HAIR),
        ("hair", ["2020", "2010", "2015"], HAIR),
        ("jaar", EYES, ["1990", "2000", "2010"]),
        ("age group", EYES, ["18", "25", "40"]),
        ("", ["1", "2", "3"], ["1", "2", "3"]),
        ("", ["10", "20", "50"], ["5", "6", "9"]),
        ("kids", ["0", "1", "2+"], ["0", "1", "2+"]),
        ("", ["NA", "None", "nan"], ["None", "NA", "-"]),
        ("", ["<script>", "=SUM(A1)", "$x$"], ["#1", "*b", "c:"]),
    ],
)
def test_labels_are_found(corner, top, side):
    assert table(with_labels(corner, top, side)) == (side or PLACES, top or PLACES, COUNTS)


@pytest.mark.parametrize(
    ("corner", "top", "side", "flag", "options"),
    [
        ("hair", ["10", "20", "50"], HAIR, "--header", {"header": True}),
        ("dose", EYES, ["5", "10", "20"], "--row-labels", {"row_labels": True}),
        ("", [], ["Old age", "Youth", "Other"], "--no-header", {"header": False}),
        ("", ["1990", "2000", "2010"], [], "--header", {"header": True, "row_labels": False}),
        ("", [], ["1990", "2000", "2010"], "--row-labels", {"header": False, "row_labels": True}),
    ],
)
def test_numbers_that_may_be_labels_need_an_option(corner, top, side, flag, options):
    text = with_labels(corner, top, side)
    assert flag in refusal(text)
    assert table(text, **options) == (side or PLACES, top or PLACES, COUNTS)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (with_labels("", ["1", "2", "3"], []), "as counts; .* header=True and row_labels=True"),
        (with_labels("hair", ["1", "2", "3"], HAIR), "read as labels; .* header=False"),
        (with_labels("site", EYES, ["1", "2", "3"]), "read as labels; .* row_labels=False"),
        (",x,y / a,1,2 / b,3,4 / Total North,9,2 / c,5,6", "'Total North' is not the sum"),
        (with_labels("", [], HAIR), "first row .* is read as counts"),
        ("Moves between regions,1982\n\n3,4\n1,5", "title, give skip=1"),
    ],
)
def test_a_likely_reading_comes_with_a_warning(text, warning):
    with pytest.warns(refca.RefcaWarning, match=warning):
        refca.read_table(source(text))


def test_a_title_with_a_comma_is_no_header():
    text = "Moves between regions, 1982\n\nregion,1,2\n1,23,28\n2,50,39"
    assert table(text) == (["1", "2"], ["1", "2"], [[23, 28], [50, 39]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b / x 1,5 2,5 / y 3,5 4,5", (["x", "y"], ["a", "b"], [[1.5, 2.5], [3.5, 4.5]])),
        ("a      b / x 1 2 / y 3 4", (["x", "y"], ["a", "b"], [[1, 2], [3, 4]])),
        ("       a  b / x  1 200  2 / y      3  4", (["x", "y"], ["a", "b"], [[1200, 2], [3, 4]])),
        (
            "     [,1] [,2] / [1,]   68   20 / [2,]  119   84",
            (["[1,]", "[2,]"], ["[,1]", "[,2]"], [[68, 20], [119, 84]]),
        ),
        (
            "           a  b / New York 112 20 / Ohio      19 84",
            (["New York", "Ohio"], ["a", "b"], [[112, 20], [19, 84]]),
        ),
        (
            "         Class 1  Class 2 / Class 1                19 / Class 2       13",
            (["Class 1", "Class 2"], ["Class 1", "Class 2"], [[None, 19], [13, None]]),
        ),
    ],
)
def test_space_aligned(text, expected):
    assert table(text) == expected


@pytest.mark.parametrize("mark", ["", "-", "–", "NA", "n/a", "NaN", ".", "#N/A"])
def test_a_cell_without_a_count_is_not_zero(mark):
    expected = [[None, 2, 3], [4, None, 0], [7, 8, None]]
    text = ",a,b,c / a,?,2,3 / b,4,?,0 / c,7,8,?".replace("?", mark)
    with pytest.warns(refca.RefcaWarning, match="3 cells have no count and are excluded, not read"):
        assert parts(refca.read_table(source(text)))[2] == expected
    assert table("?,2,3 / 4,?,0 / 7,8,?".replace("?", mark))[2] == expected


def test_marks_of_ones_own():
    text = ",a,b / x,X,999 / y,3,4"
    assert "--na" in refusal(text)
    assert table(text, na=["X", 999])[2] == [[None, None], [3, 4]]


@pytest.mark.parametrize(
    ("text", "gone"),
    [
        (",a,b,Total / x,10,20,30 / y,5,7,12", "column 'Total'"),
        (",Gesamt,a,b / x,30,10,20 / y,12,5,7", "column 'Gesamt'"),
        (",a,b / x,10,20 / y,5,7 / N,15,27", "row 'N'"),
        (",a,b,Total / x,10,20,31 / y,5,7,12", "column 'Total'"),  # of rounded cells
        (",a,b,Total / x,10,20,30 / y,5,7,12 / Total,15,27,", "row 'Total' and column 'Total'"),
        (",a,b,razem / x,10,20,30 / y,5,7,12 / razem,15,27,42", "row 'razem' and column 'razem'"),
        (",a,b, / x,10,20,30 / y,5,7,12 / ,15,27,42", "row '' and column ''"),
    ],
)
def test_totals_are_dropped_and_mentioned(text, gone):
    result, notes = read(text)
    assert parts(result) == (["x", "y"], ["a", "b"], [[10, 20], [5, 7]])
    assert f"Dropped as totals: {gone}" in notes


def test_one_line_of_totals_is_known_by_its_sums_alone():
    assert table(with_labels("", EYES, HAIR) + "\nrazem,213,121,83") == (HAIR, EYES, COUNTS)


@pytest.mark.parametrize("power", ["e-160", "e-10", "e-3", "e160"])
def test_totals_are_judged_at_the_scale_of_the_table(power):
    text = ",a,b,c / a,3?,1?,2? / b,1?,4?,7? / c,5?,1?,1?".replace("?", power)
    result, notes = read(text)
    assert (result.shape, notes) == ((3, 3), "")
    assert table(text + " / Total,9?,6?,10?".replace("?", power)) == parts(result)


def test_totals_beside_cells_without_a_count():
    text = ",a,b,c,All / a,-,20,30,50 / b,4,-,6,10 / c,7,8,-,15"
    assert table(text)[1] == ["a", "b", "c"]


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c / x,1,2,3 / y,2,2,4",
        "10,20,30 / 20,40,60 / 30,60,90",
        ",n,m,p / n,-,46,53 / m,38,-,46 / p,33,38,-",
    ],
)
def test_a_sum_that_may_be_chance_is_kept_and_mentioned(text):
    result, notes = read(text)
    assert result.shape[1] == 3
    assert "--totals drop" in notes
    assert read(text, totals="drop")[0].counts.size < result.counts.size


def test_totals_that_do_not_add_up():
    text = ",none,partial,total / p,10,20,7 / q,40,50,2"
    assert "has 7 where the other columns add up to 30" in refusal(text)
    assert table(text, totals="keep")[1] == ["none", "partial", "total"]
    assert table(text, totals="drop")[1] == ["none", "partial"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b / x,1,2 / x,3,4", "line 2: duplicate row label 'x'"),
        (",a,a / x,1,2 / y,3,4", "duplicate column label 'a'"),
        (",a,b / x,1,2 / ,3,7", "line 3: this row has no label"),
        (",a,b / x,1,2 / y,3", "line 3 ('y, 3') has 2 cells, but line 1 has 3"),
        (",a,b / x,1,200,2 / y,3,400,4", "put quotes around"),
        (",a,b / x,1,-2 / y,3,4", "line 2, column 3 holds '-2'"),
        (",a,b / x,1,1e999 / y,3,4", "line 2, column 3"),
        (",a,b / x,1,<5 / y,3,4", "line 2, column 3 holds '<5', which is not a number"),
        (",a,b / x,12,88% / y,30,70%", "holds '88%', which is not a number"),
        (",a,b / x,1,2 / y,3,4 /  / ,c,d / p,5,6", "line 5"),
        ("5,6 / 1,2,9 / 7,4,5", "line 1 is one cell short"),
        ("Moves,by year / x,1990,2000 / a,1,2 / b,3,4", "--skip 1 or --header"),
        ("a,5,6x,7 / b,1,9,2 / c,4,4,4", "first row ('a, 5, 6x, 7') could be labels or counts"),
        ("5,6x,7 / 1,9,2 / 4,4,4", "first row ('5, 6x, 7') could be labels or counts"),
        ("5,6,7 / 1x,9,2 / 4,4,4", "first column ('5, 1x, 4') could be labels or counts"),
        ("a,b,c / 5,6,7 / 1x,9,2 / 4,4,4", "--row-labels or --no-row-labels"),
        (",50,9,12 / 4,1,2,3 / 70,4,5,7 / 9,1,1,1", "could be labels or counts"),
        ("a,b,c", "single row"),
        ("sex,a,b,hair / m,1,2,red / f,3,4,red", "cross-table --ignore hair"),
    ],
)
def test_refusals(text, message):
    assert message in refusal(text)


def test_the_diagonal_is_found_by_label():
    shuffled = refca.read_table(source(",C,a,B / a,3,9,2 / b,6,4,9 / c,9,7,8"))
    plain = [[9, 2, 3], [4, 9, 6], [7, 8, 9]]
    for model in (refca.symmetry, lambda t: refca.quasi_independence(t, "diagonal")):
        assert model(shuffled).chi2 == pytest.approx(model(plain).chi2)


LABELS = [
    ["north", "south", "east", "west", "coast"],
    ["New York", "Los Angeles", "Ohio", "Rio de Janeiro", "St. Louis"],
    ["0-4", "5-9", "10-14", "15-19", "20+"],
    ["1990", "1995", "2000", "2005", "2010"],
    ["0", "1", "2", "3", "4+"],
    ["None", "NA", "Some", "Many", "Few"],
    ["Class 1", "Class 2", "Class 3", "Class 4", "Class 5"],
    ["Agrees with it strongly.", "Does not agree at all", "Other: none", "<5 yrs", "(missing)"],
]


def written(lines, style):
    if style in (str.ljust, str.rjust):
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(style, line, widths)) for line in lines)
    text = io.StringIO()
    csv.writer(text, delimiter=style).writerows(lines)
    return text.getvalue()


def test_random_labelled_tables_come_back():
    rng = random.Random(0)
    for _ in range(600):
        side, top = (rng.choice(LABELS)[: rng.randint(3, 5)] for _ in range(2))
        counts = [[rng.randint(0, rng.choice([9, 5000])) for _ in top] for _ in side]
        mark = rng.choice([None, "", "-", "NA"])
        for k in range(3 if mark is not None else 0):
            counts[k][k] = None
        lines = [[rng.choice(["", "origin"]), *top]] + [
            [label, *(mark if x is None else str(x) for x in row)]
            for label, row in zip(side, counts, strict=True)
        ]
        text = written(lines, rng.choice([",", ";", "\t", str.ljust, str.rjust]))
        text = rng.choice(["{}", "Moves by region, 1982\n\n{}\n\nSource: census"]).format(text)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", refca.RefcaWarning)
            assert parts(refca.read_table(io.StringIO(text))) == (side, top, counts), text


def test_a_short_header_warns_only_where_split_thousands_could_explain_it():
    with pytest.warns(refca.RefcaWarning, match="If instead a number such as 1,200 was split"):
        refca.read_table(source("x,a,b / r,1,200,5 / s,7,2,300"))
    for text in "x,a,b / r,1,200,5 / s,7,2,30", "x;a;b / r;1;200;5 / s;7;2;300":
        assert refca.read_table(source(text)).col_labels == ("x", "a", "b")
