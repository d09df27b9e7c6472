"""Exported cases, answered from their CSV files and saved as spreadsheets save them."""

import csv
import errno
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from refca import InputError
from refca.conformance import load
from refca.conformance.editions import EDITIONS
from refca.conformance.grading.quantities import point_labels
from refca.conformance.outcomes import examine
from refca.conformance.running.export import export
from refca.conformance.running.results import Results
from refca.output import to_json
from tests.conformance import package, textbook

CASES = {case.id: case for case in load()}


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def filled(folder, case, answer=None):
    """The case's template, as rows with the answer put in."""
    export([case], folder)
    answer = answer or case.answer()
    rows = rows_of(folder / case.id / "answer.csv")
    for row in rows:
        if (values := answer.get(row[0])) is not None and "scaling" not in row[0]:
            labels = point_labels(row[0], case.question())
            values = np.atleast_1d(values[labels.index(row[1])] if labels else values)
            row[2:] = ["" if np.isnan(x) else x for x in values[: len(row) - 2].tolist()]
    return rows


def save(path, rows, delimiter=",", decimal=".", encoding="utf-8"):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        return book.save(path)
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [x if isinstance(x, str) else f"{x:.15G}".replace(".", decimal) for x in row]
            for row in rows
        )


def graded(folder, case, digits=8):
    return examine(Results(folder), case, digits)


@pytest.mark.parametrize("case", load(["edge"])[::4] + load(["papers"])[::6], ids=lambda x: x.id)
def test_the_template_has_a_place_for_every_quantity(case, tmp_path):
    rows = filled(tmp_path, case)
    assert graded(tmp_path, case).status == "unsupported"
    save(tmp_path / case.id / "answer.csv", rows)
    found = graded(tmp_path, case)
    assert (found.status, found.omitted) == ("pass", ()), found.message


def test_the_csv_files_hold_the_whole_question(tmp_path):
    case = CASES["holes-quasi-ca-margins"]
    export([case], tmp_path)
    counts, exclude, settings = (
        pd.read_csv(tmp_path / case.id / f"{name}.csv", index_col=0)
        for name in ("counts", "exclude", "settings")
    )
    question = dict(settings["value"], counts=counts.to_numpy(), exclude=exclude.to_numpy() == 1)
    answer = textbook.solve(question | {"n_dims": int(question["n_dims"])})
    (tmp_path / case.id / "answer.json").write_text(to_json(answer), encoding="utf-8-sig")
    assert graded(tmp_path, case).status == "pass"


@pytest.mark.parametrize("name", ["colour-confusion-ca", "age-at-marriage-quasi-independence"])
@pytest.mark.parametrize(
    ("file", "style"),
    [
        ("answer.csv", {"encoding": "utf-8-sig"}),
        ("answer.csv", {"delimiter": ";", "decimal": ",", "encoding": "cp1252"}),
        ("answer.csv", {"decimal": ","}),
        ("Answer.TXT", {"delimiter": "\t", "encoding": "utf-16"}),
        ("answer.xlsx", {}),
    ],
)
def test_a_sheet_is_read_however_it_was_saved(name, file, style, tmp_path):
    case = CASES[name]
    head, *rows = filled(tmp_path, case)
    if file != "answer.csv":
        (tmp_path / name / "answer.csv").unlink()
    save(tmp_path / name / file, [["My results"], [], head, *rows[::-1], ["", ""]], **style)
    found = graded(tmp_path, case)
    assert (found.status, found.omitted) == ("pass", ()), found.message


def test_labels_that_became_dates_go_by_place(tmp_path):
    case = CASES["age-at-marriage-quasi-independence"]
    rows = filled(tmp_path, case)
    rows[-2][1] = rows[0][3] = "Jan-21"
    save(tmp_path / case.id / "answer.csv", rows)
    assert graded(tmp_path, case).status == "pass"


def test_three_decimals_after_a_comma_are_no_thousand(tmp_path):
    case = CASES["two-by-two-ca"]
    rows = filled(tmp_path, case, {"chi2": 74.195})
    save(tmp_path / case.id / "answer.csv", rows, ";", ",")
    assert graded(tmp_path, case, digits=4).status == "pass"
    assert [cause.code for cause in graded(tmp_path, case).causes] == ["rounded"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("chi2,,74.2", "chi2 is 74.2, should be 74.195"),
        ("p_value,,<.001", "line 2, column 3 holds '<.001', which is not a number"),
        ("chi2,,#DIV/0!", "not a number"),
        ("chi2,74.2,", "line 2, column 2 is for a label"),
        ("chi,,74.2", "'chi', which is not a quantity"),
        ("row_coordinates,r1,0.951219512195122\nrow_coordinates,r2,", "'r2', dimension 1 is nan"),
        ("scaling,,other\nchi2,,1", "choose one of"),
    ],
)
def test_a_wrong_sheet_fails_its_case(line, said, tmp_path):
    case = CASES["two-by-two-ca"]
    export([case], tmp_path)
    (tmp_path / case.id / "answer.csv").write_text(f"quantity,label,dimension 1\n{line}\n")
    found = graded(tmp_path, case)
    assert found.status == "fail" and said in found.message


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("answer.json", "{", "is not JSON"),
        ("answer.json", "[" * 10**5, "is not JSON"),
        ("answer.json", "9" * 5000, "is not JSON"),
        ("answer.csv", "quantity,label\ndf,,1", "keep one"),
        ("answer.csv", "1,2", "lacks its first line"),
        ("answer.ods", "", "save it as answer.csv or answer.xlsx"),
        ("case.json", '{"format": 1, "counts": [[1, 2], [3, 4]]}', "no longer the one"),
        ("case.json", "[]", "is damaged"),
    ],
    ids=lambda x: x[:20],
)
def test_a_wrong_file_fails_its_case(file, text, said, tmp_path):
    case = CASES["two-by-two-ca"]
    export([case], tmp_path)
    (tmp_path / case.id / "answer.json").write_text(json.dumps({"singular_values": [39 / 41]}))
    assert graded(tmp_path, case).status == "pass"
    (tmp_path / case.id / file).write_text(text)
    found = graded(tmp_path, case)
    assert found.status == "fail" and said in found.message


def test_an_export_holds_no_answer_and_overwrites_none(tmp_path):
    case = CASES["two-by-two-ca"]
    export([case], tmp_path)
    texts = [path.read_text() for path in tmp_path.rglob("*.*")]
    assert len(texts) == 7 and not re.search(r"0\.95|74\.", "".join(texts))
    with pytest.raises(InputError, match="is in use"):
        export([case], tmp_path)


@pytest.mark.parametrize("manifest", [None, "[]", "{", '{"format": 1, "cases": [1]}'])
def test_a_folder_that_is_no_export_is_refused(manifest, tmp_path):
    if manifest:
        (tmp_path / "manifest.json").write_text(manifest)
    with pytest.raises(InputError, match=r"manifest\.json"):
        Results(tmp_path)


@pytest.mark.parametrize(
    "name", ["both-subset-ca", "counted-specific-mca", "weighted-histories-qha"]
)
def test_every_further_input_has_its_file(name, tmp_path):
    export([CASES[name]], tmp_path)
    question, found = CASES[name].question(), {x.stem for x in (tmp_path / name).glob("*.csv")}
    for key in found - {"answer", "settings", "spells"}:
        table = pd.read_csv(tmp_path / name / f"{key}.csv", index_col=0).to_numpy()
        assert (table.squeeze() == np.array(question[key])).all()
    settings = {row[0] for row in rows_of(tmp_path / name / "settings.csv")}
    assert {key for key in question if not key.endswith("labels")} - found - settings <= {
        "variables"
    }


def test_a_sheet_may_declare_the_scaling_of_one_side(tmp_path):
    case = CASES["broad-ca"]
    rows = filled(tmp_path, case, package.solve(case.question(), cols="standard"))
    save(tmp_path / case.id / "answer.csv", rows)
    assert [cause.code for cause in graded(tmp_path, case).causes] == ["scaling"]
    next(row for row in rows if row[0] == "col_scaling")[2] = "Standard"
    save(tmp_path / case.id / "answer.csv", rows)
    assert graded(tmp_path, case).status == "pass"


@pytest.mark.parametrize("existed", [False, True])
def test_a_full_disk_leaves_no_part_of_an_export(existed, tmp_path, monkeypatch):
    def write_bytes(path, content):
        if len(list(folder.iterdir())) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        path.touch()

    folder, cases = tmp_path / "work", load("edge")[:5]
    if existed:
        folder.mkdir()
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space left"):
        patch.setattr(Path, "write_bytes", write_bytes)
        export(cases, folder)
    assert list(tmp_path.rglob("*")) == [folder] * existed
    export(cases, folder)
    assert Results(folder).ids == {case.id for case in cases}


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_folder_records_its_edition(edition, tmp_path):
    export([x for x in load(edition=edition) if x.id == "vote-ca"], tmp_path)
    assert Results(tmp_path).edition == edition


@pytest.mark.parametrize(("quantity", "edition"), [("chi2", 1), ("row_contributions", 2)])
def test_a_folder_without_an_edition_gets_the_oldest_that_holds_it(quantity, edition, tmp_path):
    case = next(x for x in load(edition=1) if x.id == "vote-ca")
    export([case], tmp_path)
    (tmp_path / "manifest.json").write_text('{"format": 1, "cases": [{"id": "vote-ca"}]}')
    answer = {quantity: CASES[case.id].answer()[quantity]}
    (tmp_path / case.id / "answer.json").write_text(to_json(answer))
    assert Results(tmp_path).edition == edition


def test_a_folder_can_be_graded_in_an_older_edition(tmp_path):
    old = next(x for x in load(edition=1) if x.question() != CASES[x.id].question())
    export([CASES[old.id]], tmp_path)
    (tmp_path / old.id / "answer.json").write_text(to_json(old.answer()))
    assert graded(tmp_path, old).status == "pass"


@pytest.mark.parametrize(
    "case", [x for x in CASES.values() if x.method == "relabelled_ca"], ids=lambda x: x.id
)
def test_a_sorted_sheet_is_read_by_its_labels_if_they_are_numbers_or_booleans(case, tmp_path):
    export([case], tmp_path)
    head, *rows = rows_of(sheet := tmp_path / case.id / "answer.csv")
    rows = [row for row in rows if row[0] in ("row_coordinates", "col_coordinates")]
    points = [*case.answer()["row_coordinates"], *case.answer()["col_coordinates"]]
    rows = [row[:2] + x.tolist() for row, x in zip(rows, points, strict=True)]
    save(sheet, [head, *reversed(rows)])
    assert graded(tmp_path, case).status == "pass"
