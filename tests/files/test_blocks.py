"""A file that is read in blocks gives what it gives when read whole: results, notes and errors."""

import csv
import io
import random

import numpy as np
import pytest

import refca
from refca.core.data.sequences import steps_of
from refca.files.formats import fast_csv, grid, limits
from refca.files.formats import text as text_files
from refca.files.layouts import loading
from refca.files.options import Options
from tests.files.reading import parts, read, refusal

WORDS = [
    "a",
    "b",
    "é",
    "New York",
    "x,y",
    'say "no"',
    "two\nlines",
    " pad ",
    "",
    "12345678",
    "123456789",
]
WORDS += ["long " * 40 + end for end in "pq"]


@pytest.fixture
def in_blocks(monkeypatch):
    """A function that calls a reader twice, on the whole file and on small blocks of it."""

    def outcome(text, reader, options):
        try:
            result, notes = read(text, reader, **options)
        except refca.InputError as error:
            return str(error)
        if isinstance(result, refca.Histories):
            return result.ids, result.states, result.state.tolist(), result.end.tolist(), notes
        return parts(result) if reader is refca.read_table else dict(result), sorted(notes.split())

    def both(text, reader=refca.read_table, **options):
        whole = outcome(text, reader, options)
        with monkeypatch.context() as patch:
            patch.setattr(grid, "PIECE", 501)
            patch.setattr(text_files, "SAMPLE", 500)
            patch.setattr(text_files, "BLOCK", 500)
            assert grid.open_grid(io.BytesIO(text), Options()).rest
            assert outcome(text, reader, options) == whole
        return whole

    return both


def saved(rows, encoding="utf-8", **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def records(size=600):
    rng = random.Random(size)
    return [["p", "q", "r"]] + [[rng.choice("abc") + x for x in "xyz"] for _ in range(size)]


@pytest.mark.parametrize("seed", range(24))
def test_records_of_any_text(seed, in_blocks):
    rng = random.Random(seed)
    words = ["a", "b", *rng.sample(WORDS, 4)]
    rows = [["p", "q", "r"]] + [["a", *rng.choices(words, k=2)] for _ in range(400)] + [["a"] * 3]
    for _ in range(seed % 3):
        rows.insert(rng.randrange(2, 400), rng.choice([[], [""] * 3, [" "] * 3]))
    text = saved(
        rows,
        rng.choice(["utf-8", "utf-8-sig", "utf-16"]),
        delimiter=rng.choice(",;\t"),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=rng.choice(["\r\n", "\r\r\n"]),
    )
    found, _ = in_blocks(text, refca.read_records, variables="r,q")
    assert found["q"] == [" ".join(row[1].split()) or None for row in rows[1:] if row[:1] == ["a"]]


def test_regular_text_takes_the_quick_way():
    cells, line, left = fast_csv.split_block(
        'a,"b,""c"""\n\n"d\ne", a\n,\na,"open\n', 10, ",", 2, [1, 0]
    )
    assert np.array(cells.texts)[cells.codes].tolist() == [['b,"c"', "a"], ["a", "d e"]]
    assert (cells.lines.tolist(), line, left) == ([11, 13], 15, 'a,"open\n')


def test_texts_of_one_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(fast_csv, "_HASH_BITS", 1)
    words = [f"{'x' * (k % 20)}{k % 7}" for k in range(300)]
    cells = fast_csv.split_block("".join(f"{word}\n" for word in words), 0, ",", 1, [0])[0]
    assert [cells.texts[k] for k in cells.codes[0]] == words


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"ax,by", "line 401 ('ax, by') has 2 cells"),
        (b"ax,by,cz,more", "line 401 ('ax, by, cz, more') has 4 cells"),
        (b"p,q,r", "line 401 repeats the header"),
        (b'ax,"by,cz', "line 401 has a quote that is not closed"),
        (b'ax,"by,cz\nax,by,cz\nax,by",cz', "line 401 has a quote that is not closed"),
        (b"ax,\xcc\xee\xf1\xea\xe2\xe0,cz", "line 401 does not look Western"),
        (b"ax,\0,cz", "neither text"),
    ],
)
def test_a_late_surprise_is_refused_by_its_line(line, message, in_blocks):
    lines = saved(records()).splitlines()
    lines[400] = line
    assert message in in_blocks(b"\n".join(lines), refca.read_records)


def test_a_late_accent_in_a_code_page_and_a_stray_inch_mark(in_blocks):
    lines = saved(records()).splitlines()
    lines[300], lines[400] = b'ax,5" nail,cz', b"ax,caf\xe9,cz"
    found, notes = in_blocks(b"\n".join(lines), refca.read_records)
    assert (found["q"][299], found["q"][399], "cp1252" in notes) == ('5" nail', "café", True)


def test_a_late_cell_in_a_column_without_a_name(monkeypatch):
    monkeypatch.setattr(text_files, "SAMPLE", 500)
    rows = [[*row, ""] for row in records()]
    rows[-10][3] = "late"
    assert "line 592, column 4 is filled" in refusal(saved(rows), refca.read_records)


@pytest.mark.parametrize(
    "end", [b"", b"\nSource: us\n", b"Total,,\n", b"\nSource: us\n" + b",,\n" * 900]
)
def test_titles_and_notes_around_a_long_file(end, in_blocks):
    (_, _, counts), _ = in_blocks(b"Pets\n\n" + saved(records()) + end, rows="p", columns="r")
    assert np.sum(counts) == 600


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_cross_table(delimiter, in_blocks):
    counts = np.random.default_rng(0).integers(1, 99, (300, 4))
    rows = [[*"abcd", "Total"]] + [[f"r{k}", *row, sum(row)] for k, row in enumerate(counts)]
    assert in_blocks(saved(rows, delimiter=delimiter))[0][2] == counts.tolist()
    rows[200][2] = "1O"
    assert "line 201, column 3 holds '1O'" in in_blocks(saved(rows, delimiter=delimiter))


def test_steps_and_histories(in_blocks):
    rng = random.Random(0)
    rows = [[f"s{k % 40}", k // 40, rng.choice("abc")] for k in range(600)]
    text = saved([["id", "time", "state"], *rng.sample(rows, 600)])
    expected = refca.transitions([[row[2] for row in rows[k::40]] for k in range(40)])
    assert in_blocks(text, id="id", time="time", state="state")[0] == parts(expected)
    assert len(in_blocks(text, refca.read_histories)[0]) == 40
    wide = [["id", "t1", "t2", "t3"]] + [
        [k, *rng.choices("abc", k=rng.choice([3] * 99 + [2]))] for k in range(600)
    ]
    expected = refca.transitions([row[1:] for row in wide[1:]])
    assert in_blocks(saved(wide), sequences=True)[0] == parts(expected)
    assert steps_of(read(saved(wide), sequences=True)[0]).subjects[-1] == 599


def test_equal_lines_of_a_long_form_are_folded(monkeypatch):
    rows = [["p", "q", "n"]] + [["ab"[k % 2], "xyz"[k % 3], 2] for k in range(6000)]
    monkeypatch.setattr(loading, "FOLD", 100)
    monkeypatch.setattr(limits, "MAX_USED", 100)
    assert read(saved(rows))[0].counts.tolist() == [[2000] * 3] * 2
    assert read(saved(rows), rows="p", columns="q")[0].counts.tolist() == [[1000] * 3] * 2


def test_sequences_without_a_header_may_grow_longer_late(in_blocks):
    text = b"a,b\n" * 500 + b"b,b,b,a\n" + b"a,b\n" * 100 + b"\nSource: us"
    assert in_blocks(text, sequences=True)[0][2] == [[0, 600], [1, 2]]


def test_aligned_text_is_split_whole(monkeypatch):
    monkeypatch.setattr(text_files, "SAMPLE", 500)
    text = "        a   b\n" + "".join(f"r {k:<4} {k % 7:2}  {k % 11:2}\n" for k in range(400))
    assert parts(read(text)[0])[2] == [[k % 7, k % 11] for k in range(400)]


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_an_empty_line_is_a_gap_but_a_line_break_in_a_cell_is_not(delimiter, in_blocks):
    visit = [["a", "one line"], ["b", "two\nlines"], ["a", ""], ["b", "end"], []]
    text = saved([["state", "remark"], *visit * 100], delimiter=delimiter)
    assert in_blocks(text, state="state")[0][2] == [[0, 200], [100, 0]]


def test_an_empty_line_is_a_gap_in_a_single_column_of_any_length(in_blocks):
    text = b"a\nb\n" * 400 + b"\n" + b"a\nb\n" * 400
    assert in_blocks(text, sequences=True, header=False)[0][2] == [[0, 800], [798, 0]]


def test_a_range_counts_the_lines_of_every_block(in_blocks):
    text = saved([[f"r{k}", k, 1] for k in range(1, 601)], delimiter=" ")
    found, _ = in_blocks(text, range="A400:C402", header=False, delimiter="space")
    assert found[0] == ["r400", "r401", "r402"]
