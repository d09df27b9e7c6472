"""Records for MCA."""

import numpy as np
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
        (
            "a,,c / x,y,z / x,k,z",
            {},
            "column 2 has no name; give it a name of its own, or give --ignore 2",
        ),
        ("a,b / x,y / x,y,z / x,k", {}, "line 3"),
        (WEIGHTED, {"id": "pet"}, "line 4, column 'pet' repeats 'cat' of line 2"),
        (WEIGHTED, {"weight": "kids"}, "line 3, column 'kids'"),
        (WEIGHTED, {"variables": "age"}, "no column 'age' for --variables"),
        ("x,y / x,k / p,q", {}, "--header or --no-header"),
    ],
)
def test_refusals(text, options, message):
    assert message in refusal(text, read_records, **options)


ANSWERS = " / ".join(["yes,2,car", "no,1,bus", "no,2,bus"] * 4)


@pytest.mark.parametrize(
    "more",
    [
        "Do you smoke?,How many rooms?,How do you travel?",
        "Smoker?,Rooms,Travel / " + ",".join(f'"{{""ImportId"":""{x}""}}"' for x in "abc"),
        "Response,Response,Response",
    ],
)
def test_a_surveys_further_header_lines_are_no_records(more):
    records, notes = read(f"a,b,c / {more} / {ANSWERS}", read_records)
    assert records == read(f"a,b,c / {ANSWERS}", read_records)[0]
    assert "under the header" in notes
    assert len(read(f"a,b,c / {more} / {ANSWERS}", read_records, header_lines=1)[0]["a"]) > 12


def test_an_odd_first_record_stays_unless_the_user_says_otherwise():
    text = f"a,b,c / maybe,7,tram / {ANSWERS}"
    assert len(read(text, read_records)[0]["a"]) == 13
    assert len(read(text, read_records, header_lines=2)[0]["a"]) == 12


def test_questions_that_are_called_after_an_answer():
    lines = ["tea,milk,jam,egg,ham,old,f,N", "no,no,no,no,no,young,m,S"] * 12
    text = " / ".join(["tea,milk,jam,egg,ham,age,sex,area", *lines])
    assert len(read(text, read_records)[0]["age"]) == 24


def test_supplementary_columns_and_several_ids():
    text = "house,nr,pet,car,sex / 1,1,cat,no,f / 1,2,dog,no,m / 2,1,cat,yes,"
    records = read_records(source(text), id="house,nr", supplementary="sex")
    assert (list(records), records.supplementary) == (["pet", "car"], {"sex": ["f", "m", None]})
    assert records.index.tolist() == ["1 1", "1 2", "2 1"]


def test_coded_columns_hold_the_same():
    records = read_records(source(WEIGHTED), variables="pet:kids", coded=True)
    assert {name: list(column) for name, column in records.items()} == EXPECTED
    assert refca.mca(records).eigenvalues.tolist() == refca.mca(EXPECTED).eigenvalues.tolist()


def test_the_options_of_a_question_name_its_columns():
    lines = [
        "Which pets?,,Age?,Town?",
        "Cat,Dog,Response,Response",
        *["Cat,,old,a", ",Dog,young,b"] * 5,
    ]
    records, _ = read(" / ".join(lines), read_records)
    assert (list(records)[:2], len(records["Age?"])) == (["Which pets? Cat", "Which pets? Dog"], 10)


def test_a_surveys_header_beside_a_column_that_was_filled_down():
    lines = ["Do you smoke?,How many rooms?,How do you travel?", *ANSWERS.split(" / ")]
    records, _ = read(" / ".join(["wave,a,b,c,", *(f"1,{line}," for line in lines)]), read_records)
    assert (list(records), len(records["a"])) == (["wave", "a", "b", "c"], 12)


def test_numeric_supplementary_columns():
    text = "pet;age / cat;31,5 / dog;-2 / cat; / dog;refused"
    options = {"supplementary_numeric": "age"}
    records = read(text, refca.read_records, na="refused", **options)[0]
    assert list(records) == ["pet"]
    np.testing.assert_equal(records.supplementary_numeric, {"age": [31.5, -2, np.nan, np.nan]})
    assert "line 5, column 'age' holds 'refused'" in refusal(text, refca.read_records, **options)


def test_a_numeric_column_has_one_value_for_each_subject():
    text = "id,time,state,age / b,0,in, / b,4,out,40 / a,0,in,7.5 / a,2,out,7.50 / c,0,in,"
    options = {"supplementary_numeric": "age", "until": 9}
    histories = read(text, refca.read_histories, **options)[0]
    ages = dict(zip(histories.ids, histories.supplementary_numeric["age"], strict=True))
    np.testing.assert_equal(ages, {"b": 40, "a": 7.5, "c": np.nan})
    assert "give all its lines the same value" in refusal(
        text.replace("7.50", "8"), refca.read_histories, **options
    )
