"""`refca analyze`. The papers' values are printed ones, or from an independent recomputation."""

import io
import os
import re
import subprocess
import sys
from base64 import b64decode
from html import escape
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import paper_tables
from refca import Table
from refca.cli import _fit, _models, _output
from refca.cli import analyze as module
from refca.cli._reading import TableInput
from tests.cli.running import fixture_for, load, save, undocumented

command = fixture_for("analyze")

TWO = ",a,b a,30,10 b,10,30"
FOUR = ",a,b,c,d a,10,22,3,4 b,12,40,5,1 c,3,16,12,9 d,4,1,19,7"


def printed(text):
    """A number that rounds to this text."""
    return approx(float(text), abs=0.5 * 10 ** -len(text.partition(".")[2]))


def labelled(counts, labels):
    return [["", *labels], *([label, *row] for label, row in zip(labels, counts, strict=True))]


def svg_texts(image):
    return ["".join(x.itertext()) for x in ElementTree.fromstring(image).iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("line", "chi2", "df", "values"),
    [
        ("vote", "5353.331", 4, ""),
        ("vote --exclude diagonal", "2.5305", 1, ""),
        ("colour_confusion", "12782.299", 49, ".8709 .7899"),
        ("colour_confusion --exclude diagonal", "656.642", 41, ".4345 .3304"),
        ("colour_confusion --exclude diagonal --weights margins", "656.642", 41, ".1363 .1078"),
        ("paris_migration --exclude diagonal --weights modelled", "65542.43", 181, ".6580 .4673"),
        ("whorls", "399.696", 10, ".3162"),
        ("whorls --weights alpha-beta", "399.696", 10, ".3567"),
        ("age_at_marriage --weights margins", "244.72", 33, ".4080 .1743 .0889"),
        ("plewis_panel --model symmetry", "17.2444", 15, ".2171 .2171"),
        ("plewis_panel --free-margins health", "12.9321", 13, ".1647 .1647"),
        ("plewis_panel --free-margins Health,loneliness", "12.0588", 12, ""),
        ("plewis_panel --free-margins health --free-margins loneliness", "12.0588", 12, ""),
        ("bitterling", "16985.85", 121, ".8357 .7940 .5402"),
        ("bitterling --exclude diagonal", "4156.23", 109, ".68548 .43499"),
        ("bitterling --model quasi-symmetry", "275.15", 55, ".1717 .1717"),
        ("occupational_mobility --exclude diagonal --weights margins", "4785", 239, ".367"),
    ],
)
def test_the_papers_tables(analyze, line, chi2, df, values):
    result, values = analyze.json(line), values.split()
    assert (result["chi2"], result["df"]) == (printed(chi2), df)
    assert result["singular_values"][: len(values)] == list(map(printed, values))
    assert f"df = {df}," in analyze.text(line)


def test_a_corrected_table_says_so(analyze):
    assert "Cells corrected from our copy: 1;" in analyze.text("whorls")
    assert "corrected" not in analyze.text("bitterling")


def test_every_json_key_is_documented(analyze):
    assert undocumented(analyze.json("vote")) == set()


def test_two_by_two_in_closed_form(analyze):
    save("t.csv", TWO)
    result = analyze.json("t.csv")
    assert (result["version"], result["method"], result["n"], result["df"]) == (1, "ca", 80, 1)
    assert result["chi2"] == approx(20)
    assert result["g2"] == approx(120 * np.log(1.5) + 40 * np.log(0.5))
    assert result["p_value"] == approx(7.744216e-6)  # erfc(√10)
    assert result["row_labels"] == result["col_labels"] == ["a", "b"]
    for side in "row", "col":
        np.testing.assert_allclose(result[f"{side}_coordinates"], [[0.5], [-0.5]])
        np.testing.assert_allclose(result[f"{side}_contributions"], [[0.5], [0.5]])
    cell = {"row": "a", "col": "a", "count": 30, "expected": 20, "pearson_residual": 5**0.5}
    assert result["largest_residuals"][0] == approx(cell)
    assert result["warnings"] == []
    assert re.search(r"^b +0.5000 +-0.5000 +0.500 +1.000$", analyze.text("t.csv"), re.M)


def test_models_side_by_side(analyze):
    result = analyze.json("plewis_panel")
    models = {model["model"]: (model["g2"], model["df"]) for model in result["models"]}
    assert models["symmetry"] == (printed("19.3856"), 15)
    assert models["symmetry, free health"] == (printed("14.2016"), 13)
    assert models["symmetry, free health + loneliness"] == (printed("13.2890"), 12)
    assert models["quasi-symmetry"] == (printed("12.1298"), 10)
    test = {"restricted": "symmetry", "general": "quasi-symmetry", "df": 5}
    test |= {"g2": printed("7.256"), "p_value": printed(".202")}
    assert test | {"df_adjusted": 5, "p_value_adjusted": printed(".202")} in result["tests"]
    assert analyze.json("age_at_marriage")["tests"] == []
    assert "Models" not in analyze.text("age_at_marriage")


def test_a_model_that_cannot_be_fitted_is_a_note(analyze):
    save("t.csv", ",a,b,c a,10,0,0 b,0,9,0 c,0,0,8")
    result = analyze.json("t.csv")
    assert result["chi2"] == approx(2 * 27)
    assert "Not fitted: quasi-independence off the diagonal" in " ".join(result["notes"])


def test_a_panel_in_long_form_frees_a_variable_by_any_of_its_names(analyze):
    source = paper_tables.load("plewis_panel")
    states = list(zip(*source.row_variables.values(), strict=True))
    cells = zip(product(states, states), np.ravel(source), strict=True)
    head = ["health1", "lonely1", "health2", "lonely2", "n"]
    save("t.csv", [head, *([*a, *b, n] for (a, b), n in cells)])
    line = "t.csv --rows health1,lonely1 --columns health2,lonely2 --count n --free-margins"
    for name in "health", "health1", "HEALTH2":
        result = analyze.json(f"{line} {name}")
        assert (result["g2"], result["free_margins"]) == (printed("14.2016"), ["health"])
    assert "Free margins: health\n" in analyze.text(f"{line} health")


def test_sequences_from_standard_input(analyze, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("a a b c a\nc c b a b\n"))
    result = analyze.json("- --sequences")
    assert result["table"]["counts"] == [[1, 2, 0], [1, 0, 1], [1, 1, 1]]


def test_the_advice_leads_to_the_papers_analysis(analyze):
    line = "occupational_mobility --weights margins"
    for _ in "diagonal", "one cell":
        line += " " + analyze.json(line)["warnings"][-1].partition(", add ")[2].rstrip(".")
    result = analyze.json(line)
    assert (result["chi2"], result["df"]) == (printed("2058"), 238)
    assert result["singular_values"][:3] == list(map(printed, [".248", ".083", ".078"]))
    assert not any("dominates" in warning for warning in result["warnings"])
    assert result["models"][-1]["chi2"] == result["chi2"]


@pytest.mark.parametrize("row", ["-1", "Paris, centre", "12:30", "it's $x", "a, b: c"])
def test_the_advice_can_be_pasted_whatever_the_label(analyze, row, monkeypatch):
    monkeypatch.setenv("PROMPT", "$P$G")  # on Windows, quote for cmd.exe: shlex can read that
    counts = np.full((4, 4), 20)
    counts[0, 1] = 90
    save("t.csv", labelled(counts, [row, "x", "y", "z"]))
    (warning,) = analyze.json("t.csv")["warnings"]
    assert warning.startswith("One cell dominates")
    assert f"\n{row}{' /' if ',' in row else ','} x " in analyze.text("t.csv")
    result = analyze.json(f"t.csv {warning.partition(', add ')[2]}")
    assert (result["chi2"], result["df"]) == (approx(0, abs=1e-20), 8)


def test_a_dominant_pair_in_a_skew_analysis(analyze):
    counts = np.full((4, 4), 20)
    counts[0, 1] = 90
    save("t.csv", labelled(counts, "abcd"))
    (warning,) = analyze.json("t.csv --model symmetry")["warnings"]
    assert "'a' and 'b' hold 100%" in warning and warning.endswith("--exclude a,b")
    result = analyze.json("t.csv --model symmetry --exclude a,b")
    assert (result["chi2"], result["df"], result["n"]) == (0, 5, 300)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (",x,y a,3,1 b,1,3", "4 of 4 are below 5 (the least is 2)"),
        (",a,b,c a,0,30,20 b,25,0,35 c,45,15,0", "The diagonal is all zeros"),
        (",x,y,z a,30,20,0 b,25,40,0 c,0,0,70", "separate blocks"),
    ],
)
def test_warnings(analyze, table, warning):
    save("t.csv", table)
    assert re.search(f"^Warning: .*{re.escape(warning)}", analyze.text("t.csv"), re.M)


def test_a_cell_without_a_count_is_excluded(analyze):
    save("full.csv", FOUR)
    save("t.csv", FOUR.replace("22", "NA"))
    result, excluded = analyze.json("t.csv"), analyze.json("full.csv --exclude a,b")
    assert (result["method"], result["df"]) == ("quasi_ca", 8)
    assert result["table"]["counts"][0][1] is None
    assert result["singular_values"] == approx(excluded["singular_values"])
    assert "not read as zero" in " ".join(result["notes"])


def test_empty_lines_are_set_aside_and_labels_stay_aligned(analyze):
    save("t.csv", ",x,none,y a,30,0,10 nobody,0,0,0 b,10,0,30")
    result = analyze.json("t.csv")
    assert (result["row_labels"], result["col_labels"]) == (["a", "b"], ["x", "y"])
    assert result["singular_values"] == approx([0.5])
    assert any("'nobody'" in note and "'none'" in note for note in result["notes"])


def test_a_test_whose_df_is_no_difference_of_the_models_df_says_why(analyze):
    save("t.csv", ",a,b,c,d a,10,22,3,4 b,0,0,0,0 c,3,16,12,9 d,4,1,19,7")
    assert "do not have the difference of the two models' df" in analyze.text("t.csv")
    assert "A nested test" not in analyze.text("bitterling")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (",a,b,c a,10,20,50 b,20,40,100 c,50,100,250", ""),
        (",a,b,c a,10,2,3 b,2,40,6 c,3,6,12", "--model symmetry"),
        (TWO, "--exclude diagonal --weights margins"),
    ],
)
def test_a_model_that_fits_exactly(analyze, table, options):
    save("t.csv", table)
    result = analyze.json(f"t.csv {options} --plot map.svg")
    assert (result["chi2"], result["total_inertia"], result["p_value"]) == (0, 0, 1)
    assert not np.any(result["inertia_shares"]) and not np.any(result["row_coordinates"])
    assert "There is no inertia" in result["notes"][-1]


def test_a_long_list_is_cut_to_the_points_that_contribute_most(analyze):
    save("t.csv", [["", "x", "y"], *([f"r{k}", 100 + k, 100] for k in range(200))])
    text = analyze.text("t.csv")
    assert "the 30 of 200 that contribute most" in text
    assert "\nr0 " in text and "\nr100 " not in text
    assert len(analyze.json("t.csv")["row_labels"]) == 200


def test_a_large_table_gets_less_and_is_told(analyze, monkeypatch):
    monkeypatch.setattr(module, "LARGE", 100)
    monkeypatch.setattr(_models, "MAX_STATES", 10)
    result = analyze.json("paris_migration")
    assert (len(result["singular_values"]), len(result["models"])) == (10, 1)
    assert "see --dims" in result["notes"][0] and "not fitted" in result["notes"][1]
    assert len(analyze.json("paris_migration --dims 99")["singular_values"]) == 14


def test_out_writes_everything_and_labels_stay_text(analyze):
    labels = ["<script>alert(1)</script>", "=SUM(A1)", "$x$", "é\x1b[2J"]
    file = "&b;.csv" if os.name == "nt" else "<b>.csv"  # Windows allows no < in a name
    save(file, labelled([[10, "", 3, 4], [2, 19, 7, 1], [6, 1, 18, 3], [1, 9, 2, 20]], labels))
    result = analyze.json(f"'{file}' --out new/out")
    assert result["row_labels"] == labels
    assert "\x1b" not in analyze.text(f"'{file}'")

    out = Path("new/out")
    plots = [f"{name}.{kind}" for name in ("map", "scree", "residuals") for kind in ("png", "svg")]
    sheets = "dimensions rows columns counts expected residuals pearson_residuals models tests"
    sheets += " row_profiles"
    names = {*plots, *(f"{name}.csv" for name in sheets.split()), "report.html"}
    assert set(map(Path, result["files"])) == set(out.iterdir()) == {out / name for name in names}

    head, *rows = load(out / "rows.csv")
    assert [row[0] for row in rows] == [labels[0], "'=SUM(A1)", "$x$", r"é\x1b[2J"]
    assert [float(row[head.index("dim 3")]) for row in rows] == [
        point[2] for point in result["row_coordinates"]
    ]
    cells = [cell for path in out.glob("*.csv") for row in load(path) for cell in row]
    assert not any(cell.startswith("=") for cell in cells)
    assert analyze.json("new/out/counts.csv")["chi2"] == result["chi2"]

    page = (out / "report.html").read_text("utf-8")
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;alert(1)" in page
    pictures = re.findall(r' src="data:image/svg\+xml;base64,([^"]*)', page)
    assert len(pictures) == page.count(" src=") == 3
    assert set(labels[:3]) <= set(svg_texts(b64decode(pictures[0])))


@pytest.mark.parametrize(("name", "start"), [("m.png", b"\x89PNG"), ("m.PDF", b"%PDF")])
def test_plot_formats(analyze, name, start):
    save("t.csv", TWO)
    assert analyze.text(f"t.csv --plot {name}").endswith(f"Wrote {name}\n")
    assert Path(name).read_bytes().startswith(start)


def test_plot_options(analyze):
    analyze.text("bitterling --plot m.svg --plot-dims 3 1 --plot-scaling standard --plot-labels 2")
    texts = svg_texts(Path("m.svg").read_bytes())
    assert "Dimension 3 (inertia 0.292, 12.0%)" in texts
    assert "Standard coordinates." in texts and any("left out: 22 of 24" in text for text in texts)
    assert {"FL", "fl"} <= set(texts) and "JK" not in texts


def test_letters_that_the_font_lacks_are_a_note(analyze):
    save("t.csv", TWO.replace("a", "東京"))
    assert "font lacks" in analyze.text("t.csv --plot m.png")


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_no_output_overwrites_the_input(analyze, link):
    if link is os.symlink and os.name == "nt":
        pytest.skip("a symbolic link needs special rights on Windows")
    save("t.svg", TWO)
    if link:
        link("t.svg", "other.svg")
    assert "is the input" in analyze.error(f"t.svg --plot {'other.svg' if link else 'x/../t.svg'}")


def test_nor_does_out_and_then_nothing_is_written(analyze, monkeypatch):
    save("counts.csv", TWO)
    with open("counts.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "counts.csv is the input" in analyze.error("- --out .")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("voet", "'vote'"),
        ("absent.csv", "absent.csv"),
        ("t.csv --exclude a,e", "names no cell"),
        ("t.csv --model symmetry --weights margins", "--weights is for quasi-CA"),
        ("t.csv --free-margins health", "--rows and --columns"),
        ("plewis_panel --free-margins age", "its variables are 'health', 'loneliness'"),
        ("plewis_panel --free-margins health --model quasi-symmetry", "--model symmetry"),
        ("age_at_marriage --exclude diagonal", "no diagonal"),
        ("age_at_marriage --model symmetry", "no diagonal"),
        ("two.csv --exclude diagonal", "--weights margins and --weights modelled still work"),
        ("t.csv --dims 0", "1 or more"),
        ("t.csv --plot m.jpg", ".png, .svg or .pdf"),
        ("t.csv --plot m.png --plot-dims 2 2", "two different"),
        ("t.csv --plot m.png --plot-dims 1 4", "the solution has 3"),
        ("t.csv --plot m.png --plot-dims 1 3 --dims 2", "needs --dims 3"),
        ("t.csv --plot t.csv/m.png", "cannot write"),
        ("t.csv --plot folder.png", "is a folder"),
        ("t.csv --out t.csv", "is not a folder"),
    ],
)
def test_refusals(analyze, line, message):
    save("t.csv", FOUR)
    save("two.csv", TWO)
    Path("folder.png").mkdir()
    assert message in analyze.error(line)


def test_an_ambiguous_cell_is_refused(analyze):
    save("t.csv", [["", "c", "b,c"], ["a", 1, 2], ["a,b", 3, 4]])
    assert "ROW:COLUMN" in analyze.error("t.csv --exclude a,b,c")
    result = analyze.json("t.csv --exclude a,b:c")
    assert result["table"]["modelled"] == [[True, True], [False, True]]


def test_progress_shows_on_a_terminal_and_spares_the_json():
    """The input is held back until the progress line is seen, so no clock is involved."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    line = [sys.executable, "-m", "refca", "analyze", "-", "--json"]
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=theirs
    ) as run:
        os.close(theirs)
        seen = b""
        while b"reading" not in seen:
            seen += os.read(ours, 100)
        out, _ = run.communicate(TWO.replace(" ", "\n").encode())
    os.close(ours)
    assert run.returncode == 0 and out.startswith(b"{") and b"\x1b" not in out


def test_a_doubt_is_a_warning_everywhere_and_per_cents_are_not_told_to_merge(analyze):
    save("t.csv", ",x,y,z a,0.5,0.25,0.25 b,0.1,0.3,0.6 c,0.2,0.7,0.1 d,0.3,0.3,0.4")
    result = analyze.json("t.csv --out out")
    (warning,) = result["warnings"]
    assert result["warning_kinds"] == ["per-cents"] and warning not in result["notes"]
    assert analyze.text("t.csv").endswith(f"\nWarning: {warning}\n")
    assert f'<p class="note">{escape(warning)}' in Path("out/report.html").read_text("utf-8")


def test_the_output_opens_with_what_was_read(analyze, monkeypatch):
    read = TableInput(None, (), Table([[30, 10], [10, 30]]), {}, lines=("Rows: \x1b",))
    monkeypatch.setattr(module, "load_table", lambda _: read)
    assert analyze.text("t.csv").splitlines()[1] == r"Rows: \x1b"
    assert analyze.json("t.csv")["read"] == ["Rows: \x1b"]


def test_the_cells_of_a_large_table_are_written_when_asked(analyze, monkeypatch):
    monkeypatch.setattr(_fit, "CSV_CELLS", 8)
    monkeypatch.setattr(_fit, "JSON_CELLS", 8)
    less = analyze.json("vote --out out")
    assert less["table"]["expected"] is None and not Path("out/counts.csv").exists()
    assert any("the CSV files and the JSON; --all-cells" in note for note in less["notes"])
    assert "--all-cells" not in analyze.text("vote")
    full = analyze.json("vote --out out --all-cells")
    assert full["table"].keys() == less["table"].keys() and full["table"]["counts"][0][0] == 1586
    assert len(load("out/counts.csv")) == 4


def test_files_of_an_earlier_run_are_named_and_left(analyze):
    Path("out").mkdir()
    save("out/states.csv", FOUR)
    save("out/mine.csv", FOUR)
    first = analyze.json("out/states.csv --regions --replicates 20 --out out")
    always = {"report", "map", "scree", "dimensions", "rows", "columns"}
    paths = map(Path, first["files"])
    assert all((x.stem in always) != bool(_output.OCCASIONAL.fullmatch(x.name)) for x in paths)
    assert "stale-files" not in first["warning_kinds"]
    warning = analyze.json("out/states.csv --out out")["warnings"][-1]
    assert "run: 'column_regions.csv', 'intervals.csv', 'row_regions.csv'. Remove" in warning
    assert len(list(Path("out").iterdir())) == len(first["files"]) + 2


def test_a_write_that_fails_leaves_the_whole_earlier_result(analyze):
    save("t.csv", TWO)
    Path("out").mkdir()
    Path("out/map.png").write_text("old")
    assert "cannot write" in analyze.error("t.csv --out out --plot t.csv/last.svg")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_utf8(analyze):
    save("caf\udce9.csv", TWO)
    assert analyze.text("caf\udce9.csv --out \udcff").startswith(
        r"Correspondence analysis: caf\udce9"
    )
    assert r"caf\udce9.csv" in Path("\udcff/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("rows", "cols", "options", "shown"),
    [
        ("young middle old", "tea,coffee,juice", "", False),
        ("Black Brown Red", "Brown,Blue,Hazel", "", False),
        ("Black Brown Red", "Brown,Blue,Hazel", "--exclude diagonal", True),
        ("young middle old", "tea,coffee,juice", "--pair position", True),
        ("young middle old", "tea,coffee,juice", "--model symmetry", True),
        ("Lab Con Lib", "Labour,Conservative,Liberal", "", True),
    ],
)
def test_a_table_that_is_square_by_chance_shows_no_square_models(
    analyze, rows, cols, options, shown
):
    counts = zip(rows.split(), ["90,12,17", "14,80,11", "20,15,70"], strict=True)
    Path("t.csv").write_text("\n".join([f",{cols}", *map(",".join, counts)]), "utf-8")
    text = analyze.text(f"t.csv {options}")
    assert ("Nested tests" in text) == shown
    assert shown or not re.search("pair|diagonal|symmetry", text)
    assert len(analyze.json(f"t.csv {options}")["models"]) > 1  # as programs expect


def test_labels_that_differ_in_case_get_one_short_line(analyze):
    lines = [line for line in analyze.text("bitterling").splitlines() if "'jk'" in line]
    assert "Labels are paired ignoring letter case, as in 'JK' and 'jk'." in lines
