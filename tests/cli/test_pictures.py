"""The options that shape the map, and what the pictures and the report may contain."""

import re
from base64 import b64decode
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib import pyplot

from tests.cli.running import fixture_for, save

analyze, mca, qha = map(fixture_for, ["analyze", "mca", "qha"])
RECORDS = "drink,place,sex " + "tea,home,f tea,work,f coffee,work,m tea,home,m coffee,home,m " * 2


def texts(path="m.svg", within="."):
    """The texts in an SVG file, or in its legend."""
    root = ElementTree.parse(path).find(within)
    return [text.text for text in root.findall(".//{*}text")]


def legend():
    return texts(within=".//*[@id='legend_1']")


@pytest.mark.parametrize("more", ["", "--supplementary sex"])
def test_records_are_coloured_by_an_active_or_a_supplementary_variable(mca, more):
    save("r.csv", RECORDS)
    mca.text(f"r.csv {more} --plot-color sex --plot m.svg")
    assert legend()[:4] == ["sex", "f", "m", "Categories"]
    assert "choose from 'drink', 'place', 'sex'" in mca.error(
        f"r.csv {more} --plot-color age --plot m.svg"
    )
    mca.text(f"r.csv {more} --plot-color variable --plot m.svg")
    assert legend()[:3] == ["Records", "drink", "place"]


def test_subjects_are_coloured_by_a_supplementary_variable(qha):
    save("h.csv", "id,sex,t1,t2,t3 1,f,a,a,b 2,m,a,b,b 3,f,a,c,c 4,m,b,b,c")
    line = "h.csv --id id --steps t1:t3 --plot-color sex --plot m.svg"
    assert "--supplementary" in qha.error(line)
    assert "no categorical variable 'variable'" in qha.error(line.replace("sex", "variable"))
    qha.text(f"{line} --supplementary sex")
    assert texts(within=".//*[@id='legend_2']")[:6] == ["sex", "f", "m", "a", "b", "c"]


def test_rows_are_coloured_by_a_variable_or_by_listed_groups(analyze):
    analyze.text("age_at_marriage --plot-color sex --plot m.svg")
    assert legend() == ["sex", "Female", "Male", "Columns"]
    analyze.text("bitterling --plot-color sexual=QU,LE --plot-color fight=JK:CHS --plot m.svg")
    assert sorted(legend()) == ["Columns", "Other rows", "fight", "sexual"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--plot-color kind", "GROUP=ROW,ROW"),
        ("--plot-color a=QU --plot-color b=QU,LE", "'QU' in two groups"),
        ("--plot-color a=XX", "no row 'XX' for --plot-color"),
        ("--plot-color a --plot-color b", "only one variable"),
        ("--plot-arrows rows --plot-scaling standard", "fixed scaling"),
    ],
)
def test_a_bad_option_is_refused(analyze, line, message):
    assert message in analyze.error(f"bitterling --plot m.svg {line}")


def test_arrows_and_the_contribution_biplot(analyze):
    analyze.text("colour_confusion --exclude diagonal --plot-arrows columns --plot m.svg")
    assert Path("m.svg").read_text("utf-8").count('id="arrow-') == 8
    analyze.text("colour_confusion --plot-scaling contribution --plot m.svg")
    assert "Rows in principal, columns in contribution coordinates." in texts()


@pytest.mark.parametrize("name", ["analyze", "mca", "qha"])
def test_no_terminal_escape_reaches_a_picture_or_the_report_and_no_window_opens(request, name):
    command = request.getfixturevalue(name)
    red, bell = "\x1b[31mred", "\x1b]0;x\x07\x9b"
    rows = [[red, bell, red], [red, red, bell], [bell, red, bell], [bell, bell, bell]]
    options = f"--supplementary 3 --plot-color 'c{red}'"
    if name == "analyze":
        rows = [[red, 9, 2], [bell, 3, 8], ["plain", 5, 5]]
        options = f"--plot-color '{bell}=plain'"
    save("in.csv", [[f"a{red}", f"b{bell}", f"c{red}"], *rows])
    command.text(f"in.csv {options} --out out")
    page = Path("out/report.html").read_text("utf-8")
    pictures = [b64decode(x).decode() for x in re.findall(r'svg\+xml;base64,([^"]*)', page)]
    assert r"\x1b[31mred" in page and r"\x1b[31mred" in pictures[0]
    assert not re.search("[\x07\x1b\x9b]", "".join([page, *pictures]))
    assert pyplot.get_fignums() == []
