"""Records for MCA."""

import pytest

import refca
from refca import read_records
from tests.files.reading import read, refusal, source

EXPECTED = {"pet": ["cat", "None", "cat"], "kids": ["1", None, "2"]}
WEIGHTED = "who,pet,kids,w / ann,cat,1,2 / bob,None,,0.5 / cy,cat,2,1"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("pet,kids / cat,1 / None, / cat,2", {}),
        ("pet;kids / cat;1 / None;NA / cat;2", {"na": "NA"}),
        (",pet,kids / 0,cat,1.0 / 1,None, / 2,cat,2.0", {}),
        ('"pet" "kids" / "1" "cat" 1 / "2" "None" NA / "3" "cat" 2', {"na": "NA"}),
        (
            "Pets, 2020 survey, wave 1 /  / pet,kids / cat,1 / None, / cat,2 /  / Source: us",
            {"skip": 1},
        ),
        ("Pets of the street /  / pet,kids / cat,1 / None, / cat,2 /  / Source: us", {}),
        ("pet,kids,notes / cat,1, / None,, / cat,2,", {}),
        (WEIGHTED, {"variables": "pet:kids"}),
        (WEIGHTED, {"ignore": ["who", 4]}),
        (WEIGHTED, {"id": "who", "weight": "w"}),
    ],
)
def test_layouts(text, options):
    assert read(text, read_records, **options)[0] == EXPECTED


@pytest.mark.parametrize("header", ["Age:,Sex:", "What is your age?,Are you happy at work? / "])
def test_questions_are_a_header_and_no_title(header):
    records = read_records(source(f"{header} / x,y / x,k / p,y"))
    assert list(records) == header.removesuffix(" / ").split(",")


def test_without_a_header():
    records, notes = read("1,2 / 2,2 / 1,1", read_records)
    assert records == {"1": ["1", "2", "1"], "2": ["2", "2", "1"]}
    assert "--header" in notes


def test_mca_gets_the_labels_and_the_weights():
    solution = refca.mca(read_records(source(WEIGHTED), id="who", weight="w"))
    assert solution.row_labels == ("ann", "bob", "cy")
    assert solution.row_weights == pytest.approx([2 / 3.5, 0.5 / 3.5, 1 / 3.5])


def test_weights_that_are_read_as_a_variable():
    with pytest.warns(refca.RefcaWarning, match='give weight="Freq"'):
        read_records(source("a,b,Freq / x,y,2 / x,z,2"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,a / x,y / x,z", {}, "duplicate name 'a'"),
        ("a,,c / x,y,z / x,k,z", {}, "column 2 has no name; give it its own, or --ignore 2"),
        ("a,b / x,y / x,y,z / x,k", {}, "line 3"),
        (WEIGHTED, {"id": "pet"}, "line 4, column 'pet' repeats 'cat' of line 2"),
        (WEIGHTED, {"weight": "kids"}, "line 3, column 'kids'"),
        (WEIGHTED, {"variables": "age"}, "no column 'age' for --variables"),
        ("x,y / x,k / p,q", {}, "--header or --no-header"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, read_records, **options)
