"""`refca mca`, against closed forms.

Two variables whose table has the singular value s have the eigenvalues (1 ± s) / 2. Here s is 1/2.
"""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.cli.running import fixture_for, load, save, undocumented

command = fixture_for("mca")

RECORDS = "pet,home " + "cat,flat " * 3 + "cat,house dog,flat " + "dog,house " * 3


def test_two_variables(mca):
    save("r.csv", RECORDS)
    result = mca.json("r.csv")
    assert (result["method"], result["variables"]) == ("mca", ["pet", "home"])
    assert result["col_labels"] == ["pet=cat", "pet=dog", "home=flat", "home=house"]
    assert result["eigenvalues"] == approx([3 / 4, 1 / 4])
    assert result["burt_inertias"] == approx([9 / 16, 1 / 16])
    assert result["benzecri_inertias"] == result["greenacre_inertias"] == approx([1 / 4, 0])
    assert result["benzecri_shares"] == approx([1, 0]) == result["greenacre_shares"]
    np.testing.assert_allclose(result["correlation_ratios"], [[3 / 4, 1 / 4]] * 2)
    assert np.abs(result["row_coordinates"])[:, 0] == approx([1, 1, 1, 0, 0, 1, 1, 1])
    assert undocumented(result) == set()
    text = mca.text("r.csv")
    assert "8 records, 2 variables, 4 categories" in text
    assert re.search(r"^home +0.7500 +0.2500$", text, re.M)


def test_weights_ids_and_integer_codes(mca):
    save("r.csv", "who,a,b,w,other A,1,1,3,x B,1,20,1,y C,7,1,1,x D,7,20,3,x")
    result = mca.json("r.csv --id who --weight w --ignore other --dims 1")
    assert (result["eigenvalues"], result["row_labels"]) == (approx([3 / 4]), list("ABCD"))
    assert result["categories"] == [["1", "7"], ["1", "20"]]


def test_missing_values(mca):
    save("r.csv", RECORDS + "cat,")
    result = mca.json("r.csv")
    assert result["categories"][1] == ["flat", "house", "(missing)"]
    assert result["total_inertia"] == approx((5 - 2) / 2)
    assert any("(missing)" in note for note in result["notes"])
    result = mca.json("r.csv --missing drop")
    assert result["eigenvalues"] == approx([3 / 4, 1 / 4])
    assert "Left out records with a missing value: '9'." in result["notes"]
    message = mca.error("r.csv --missing error")
    assert "record '9' has no value for 'home'" in message and "--missing" in message


def test_a_burt_table_that_is_left_out_is_noted(mca, monkeypatch):
    monkeypatch.setattr("refca.core.axes.mca_solution.MAX_BURT_SIZE", 1)
    save("r.csv", RECORDS)
    assert "The Burt table is left out" in mca.text("r.csv --out out")
    assert not Path("out/burt.csv").exists()


def test_an_identifier_is_refused_by_name(mca):
    save(
        "r.csv", [["ticket", "a", "b"], *([f"t{k}", "xy"[k % 2], "uvw"[k % 3]] for k in range(12))]
    )
    message = mca.error("r.csv")
    assert all(word in message for word in ("'ticket'", "--id", "--ignore", "--max-categories"))
    assert mca.json("r.csv --max-categories 12")["total_inertia"] == approx((17 - 3) / 3)


def test_of_many_variables_those_that_contribute_most_are_printed(mca):
    cells = np.random.default_rng(0).choice(["no", "yes"], (300, 35))
    cells[:, -5:] = cells[:, -1:]
    save("r.csv", [[f"q{k}" for k in range(35)], *cells])
    text = mca.text("r.csv")
    ratios = text.partition("Squared correlation ratios; the 30 of 35 that contribute most")[2]
    assert set(re.findall(r"^q(\d+) ", ratios, re.M)[:5]) == {"30", "31", "32", "33", "34"}
    assert "Records:" not in text and text.endswith("give every point.\n")


def test_out(mca):
    save("r.csv", RECORDS.replace("pet", "@pet").replace("dog", "<i>dog"))
    mca.text("r.csv --out out")
    sheets = {"dimensions", "other_inertias", "correlation_ratios", "rows", "columns", "burt"}
    assert {path.stem for path in Path("out").glob("*.csv")} == sheets
    assert len(load("out/rows.csv")) == 1 + 8
    assert load("out/burt.csv")[2] == ["'@pet=cat", "0.0", "4.0", "3.0", "1.0"]
    assert load("out/correlation_ratios.csv")[1][0] == "'@pet"
    page = Path("out/report.html").read_text("utf-8")
    assert page.count("<img") == 2 and "<i>" not in page and "@pet=&lt;i&gt;dog" in page


@pytest.mark.parametrize(
    ("label", "written"),
    [
        ("\x1b]0;title\x07", r"\x1b]0;title\x07"),
        ("\x9b2J\x7f", r"\x9b2J\x7f"),
        ("a\u202eb", r"a\u202eb"),
        ("\u0645\u200c\u0631", "\u0645\u200c\u0631"),
    ],
)
def test_no_file_holds_a_terminal_escape(mca, label, written):
    save("r.csv", RECORDS.replace("dog", f"d{label}g").replace("home", f"h{label}e"))
    mca.text("r.csv --out out")
    assert f"pet=d{written}g" in load("out/burt.csv")[0]
    assert load("out/correlation_ratios.csv")[2][0] == f"h{written}e"
    for path in Path("out").iterdir():
        if path.suffix != ".png":
            assert not re.search("[\x07\x1b\x7f\x9b\u202e]", path.read_text("utf-8")), path


def test_with_weights_both_v_tests_are_shown_with_advice(mca):
    save("r.csv", "a,b,sex,w x,u,f,900 x,v,f,1100 y,u,m,1200 y,v,m,700 x,u,m,800 y,v,f,1000")
    text = mca.text("r.csv --supplementary sex --weight w")
    assert "v-test 1  v-test 2  effective v 1  effective v 2" in text
    assert "read the effective v-tests" in text
    assert "effective" not in mca.text("r.csv --supplementary sex --ignore w")


@pytest.mark.parametrize(
    ("records", "line", "message"),
    [
        (RECORDS, "--variables pet", "at least 2"),
        (RECORDS, "--ignore colour", "'colour'"),
        ("a,b x,y x,y", "", "single category"),
        (RECORDS, "--plot r.svg", "is the input"),
        (RECORDS, "--passive cat", "VARIABLE=CATEGORY"),
        (RECORDS, "--passive pet=cow", "has 'cat', 'dog'"),
        (RECORDS, "--passive *=cow", "no variable has"),
        (RECORDS, "--plot-scaling burt,big", "nor two of them"),
    ],
)
def test_refusals(mca, records, line, message):
    save("r.svg", records)
    assert message in mca.error(f"r.svg {line}")


def test_a_supplementary_copy_of_a_variable_lands_on_it(mca):
    lines = [f"{line},{line[:3]}" for line in RECORDS.split()[1:]]
    save("r.csv", " ".join(["pet,home,again", *lines, "cat,,dog"]))
    line = "r.csv --supplementary again --missing drop"
    result = mca.json(f"{line} --out out --plot-scaling standard,burt")
    found = result["supplementary_categories"]
    assert (found["labels"], found["sizes"]) == (["again=cat", "again=dog"], [4, 4])
    np.testing.assert_allclose(found["coordinates"], result["col_coordinates"][:2])
    np.testing.assert_allclose(np.square(found["v_tests"][0]), [7 * 3 / 4, 7 / 4])  # (n - 1) η²
    assert undocumented(result) == undocumented(found) == set()
    assert re.search(r"^again +0.7500 +0.2500$", mca.text(line), re.M)
    assert len(load("out/supplementary_categories.csv")) == 3
    drawn = Path("out/map.svg").read_text("utf-8")
    assert ">again=cat<" in drawn and "Rows in standard, columns in burt" in drawn


@pytest.mark.parametrize(
    ("passive", "left"),
    [
        ("a=b=x=y", ["c=x=y", "c=(missing)"]),
        ("*=x=y", ["c=(missing)"]),
        ("c=", ["a=b=x=y", "c=x=y"]),
    ],
)
def test_passive_categories(mca, passive, left):
    """A category of n_k records has the inertia (1 - n_k / n) / 2."""
    save("r.csv", "a=b,c p,q p,q p,x=y x=y,q x=y, x=y,x=y")
    result = mca.json(f"r.csv --header --passive '{passive}'")
    assert set(result["col_labels"]) == {"a=b=p", "c=q", *left}
    shares = {"a=b=p": 3 / 6, "a=b=x=y": 3 / 6, "c=q": 3 / 6, "c=x=y": 2 / 6, "c=(missing)": 1 / 6}
    assert result["total_inertia"] == approx(sum(1 - shares[x] for x in result["col_labels"]) / 2)


def test_a_measurement_is_correlated_or_gets_a_warning(mca):
    save("r.csv", "a,b,age " + " ".join(f"{k // 8},{k // 4 % 2 + k // 12},{k}" for k in range(16)))
    result = mca.json("r.csv --supplementary-numeric age --out out")
    found, scores = result["supplementary_numeric"], np.transpose(result["row_coordinates"])
    assert found["variables"] == ["age"] and result["variables"] == ["a", "b"]
    assert found["correlations"][0] == approx(np.corrcoef(range(16), scores)[0, 1:])
    _, (_, *written) = load("out/supplementary_numeric.csv")
    assert [list(map(float, written))] == found["correlations"]
    assert undocumented(result) == undocumented(found) == set()
    result = mca.json("r.csv --supplementary age")
    assert result["warning_kinds"] == ["measurement"]
    assert "--supplementary-numeric age" in result["warnings"][0]
