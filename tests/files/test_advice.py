"""Advice must work: following a message that names an option leads to the right result.

The last test finds every such message in the source, and fails if one has no example here.
"""

import io
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.files.advice import ROOT, Example, follow, statement_at, statements

pytestmark = pytest.mark.filterwarnings("ignore::refca.RefcaWarning")  # they are read as notes


def workbook(**sheets):
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        for name, rows in sheets.items():
            pd.DataFrame(map(pd.Series, rows)).to_excel(
                book, sheet_name=name, header=False, index=False
            )
    return file.getvalue()


def counts(*rows, labels="xy", across="ab"):
    return list(labels), list(across), list(rows)


def moves(*rows):
    return counts(*rows, labels="ab")


def timed(times, states="aabba"):
    lines = (f"1;{time};{state}" for time, state in zip(times.split(), states, strict=False))
    return " / ".join(["id;time;state", *lines])


T = counts([11, 2], [3, 14])
CROSS = ",a,b / x,11,2 / y,3,14"
LONG = "r,c,n / x,a,11 / x,b,2 / y,a,3 / y,b,14"
ROLES = "--rows r --columns c"
ALL_ROLES = f"{ROLES} --count n"
ONES = counts([1, 1], [1, 1])
STEPS = "--id id --state state --time time"
ALL_STEPS, WITH_GAP = moves([1, 1], [1, 1]), moves([1, 1], [1, 0])
PETS = {"pet": ["cat", "dog", "cat"], "home": ["flat", "flat", "farm"]}
SPARSE = "r,c,n / Total,0,1" + "".join(f" / {k},{k},1" for k in range(20))
DIAGONAL = counts(*np.eye(20).tolist(), labels=map(str, range(20)), across=map(str, range(20)))
SPELLS = [("in", 0, 4), ("out", 4, 6)]


def pets(name, *values):
    return pd.DataFrame(PETS | {name: values}).to_csv(index=False)


def nested():
    pytest.importorskip("pyarrow")
    return pd.DataFrame(PETS | {"tags": [[1], [], [2]]}).to_parquet()


def relabelled(word, encoding):
    """A file with this word for a row label, and the table in it."""
    return CROSS.replace("x", word).replace(" / ", "\n").encode(encoding), ([word, "y"], *T[1:])


CYRILLIC, POLISH, WESTERN = (
    relabelled("Москва", "cp1251"),
    relabelled("Wałcz ć", "cp1250"),
    relabelled("café", "cp1252"),
)
CZECH, GREEK = relabelled("Třebíč", "cp1250"), relabelled("Ã©Ã©é", "cp1252")

FORMATS = [
    Example(CROSS, "--range top", {"--range A1:C3": T}),
    Example(WESTERN[0], "--encoding klingon", {"--encoding cp1252": WESTERN[1]}),
    Example(WESTERN[0], "--encoding utf-8", {"--encoding cp1252": WESTERN[1]}),
    Example(CYRILLIC[0], "", {"--encoding cp1251": CYRILLIC[1]}),
    Example(CZECH[0], "", {"--encoding cp1250": CZECH[1]}),
    Example(GREEK[0], "", {"--encoding cp1252": GREEK[1]}),
    Example(CROSS, "--sheet 1", {"without --sheet 1": T}),
    Example(
        workbook(
            Contents=[["", "Office"], ["Release 12"], [""], ["", "Contents"], ["", 1, "Pupils"]],
            Pupils=[["", "a", "b"], ["x", 11, 2], ["y", 3, 14]],
        ),
        "",
        {"--sheet Pupils": T},
    ),
    Example(
        ";a;b / x;1,100;2 / y;3;14",
        "",
        {"--decimal ,": counts([1.1, 2], [3, 14]), "--decimal .": counts([1100, 2], [3, 14])},
    ),
    Example(
        ";a;b / x;1,5;2 / y;3;14", "--decimal .", {"without --decimal .": counts([1.5, 2], [3, 14])}
    ),
    Example(
        "v;r;c;n / 1.1;x;a;1.100 / 1.1;x;b;2.000 / 1.1;y;a;3.000 / 1.1;y;b;1.400",
        ALL_ROLES,
        {"--decimal ,": counts([1100, 2000], [3000, 1400])},
    ),
]

OPTIONS = [
    Example(CROSS, "--header-lines 1 --no-header", {"without --no-header": T}),
    Example(
        "1,2 / 3,4",
        "--header-lines 1 --no-header --no-row-labels",
        {"without --header-lines 1": counts([1, 2], [3, 4], labels="01", across="01")},
    ),
    Example(CROSS, "--ties first", {"without --ties first": T}),
    Example("a,a,b,b,a / a,b,a", "--lag 2", {"--sequences": moves([1, 2], [1, 0])}),
    Example(timed("1 2 3 4 5"), "--id id --time time", {"--state state": ALL_STEPS}),
    Example(timed("1 2 3 5 6"), "--id id --state state --max-step 1", {"--time time": WITH_GAP}),
]

LONG_FORM = [
    Example(LONG, "--rows r --count n", {"--columns c": T}),
    Example(LONG, "", {"--rows c --columns r then --count n": (*T[1::-1], [[11, 3], [2, 14]])}),
    Example(LONG.replace("n", "movers"), ROLES, {"--count movers": T, "--ignore movers": ONES}),
    Example(LONG + " / y,b,0", ROLES, {"--count n": T, "--ignore n": counts([1, 1], [1, 2])}),
    Example(LONG.replace("14", "tba"), ALL_ROLES, {"--na tba": counts([11, 2], [3, None])}),
    Example(LONG.replace("14", ""), ALL_ROLES, {"--empty zero": counts([11, 2], [3, 0])}),
    Example(LONG.replace(" / x,b,2", ""), "", {"--empty missing": counts([11, None], [3, 14])}),
    Example(LONG + " / NA,a,5", ALL_ROLES, {"--na NA": T}),
    Example(LONG, f"{ALL_ROLES} --where r", {"without --where r": T}),
    Example(
        "sex,r,c,n / F,x,a,11 / F,x,b,2 / F,y,a,3 / F,y,b,14 / M,x,a,1 / M,y,b,1",
        "--where sex=F",
        {f"{ROLES} then --count n": T},
    ),
    Example(
        "sex,r,c,n / Total,x,a,11 / Total,y,b,14 / F,x,a,11 / F,y,b,14",
        f"{ALL_ROLES} --empty zero",
        {"--where 'sex!=Total'": counts([11, 0], [0, 14])},
    ),
    Example("a,b,c / p,q,r / p,s,r / " + LONG, ALL_ROLES, {"--skip 3": T}),
    Example(
        "r,c,k / 1,1,11 / 1,2,2 / 2,1,3 / 2,2,14",
        "",
        {
            f"{ROLES} --count k": counts([11, 2], [3, 14], labels="12", across="12"),
            "--no-row-labels": counts(
                [1, 1, 11], [1, 2, 2], [2, 1, 3], [2, 2, 14], labels="0123", across="rck"
            ),
        },
    ),
    Example(
        "id,r,c,n / "
        + "".join(f"{k % 2000},x,a,0 / " for k in range(2001))
        + LONG[8:].replace("x,", "0,x,").replace("y,", "0,y,"),
        "",
        {f"{ROLES} then --count n": T},
    ),
    Example(SPARSE, ALL_ROLES, {"--totals drop": DIAGONAL}, max_cells=300),
]

WIDE = ",a,b,c / x,11,2,35 / y,3,14,21 / z,27,8,6"
W = counts([11, 2, 35], [3, 14, 21], [27, 8, 6], labels="xyz", across="abc")
BARE = counts(*W[2], labels="012", across="012")
PLAIN = "11,2,35 / 3,14,21 / 27,8,6"
DOSES = "dose,a,b,c / 10,11,2,35 / 20,3,14,21 / 40,27,8,6"
RATE = ",a,b,c,rate / x,11,2,35,0.25 / y,3,14,21,0.5 / z,27,8,6,0.75"
TOTALS = WIDE + " / Total,41,24,62"
WITH_TOTALS = [*W[0], "Total"], W[1], [*W[2], [41, 24, 62]]
CODES = "r,c,d / " + " / ".join(f"{1 + k % 2},{1 + k // 2 % 2},{1 + k % 3}" for k in range(40))

CROSS_TABLES = [
    Example(WIDE, "--header-lines 3", {"without --header-lines 3": W}),
    Example(WIDE, "--ignore-rows x:z", {"without --ignore-rows x:z": W}),
    Example(
        "p,q,r,s / p,q,r,s / " + WIDE,
        "--ignore c",
        {"--skip 2": counts([11, 2], [3, 14], [27, 8], labels="xyz")},
    ),
    Example("Moves,by,town /  / x,11,2 / y,3,14", "", {"--skip 1": counts(*T[2], across="01")}),
    Example(
        "Moves,Town / k,2001,2002 / x,11,2 / y,3,14",
        "",
        {"--skip 1": counts(*T[2], across=["2001", "2002"])},
    ),
    Example(
        "7,9 / 40,11,2 / 15,3,14", "", {"--header": counts(*T[2], labels=["40", "15"], across="79")}
    ),
    Example(CROSS.replace(",", ":"), "", {"--delimiter :": T}),
    Example("state / a / a / b / b / a", "", {"--sequences": ALL_STEPS}),
    Example("p,q,r,s,t,u / " + CROSS, "--header-lines 1", {"--skip 1": T}),
    Example(
        WIDE.replace("6", "tba"),
        "",
        {
            "--na tba": (*W[:2], [*W[2][:2], [27, 8, None]]),
            "--ignore c": counts([11, 2], [3, 14], [27, 8], labels="xyz"),
            "--ignore-rows z": counts(*W[2][:2], across="abc"),
        },
    ),
    Example(",a,b,change / x,11,2,-9 / y,3,14,11", "", {"--ignore change": T}),
    Example("r,c,m,n / x,a,1,11 / x,b,5,2 / y,a,7,3 / y,b,2,14", "", {ALL_ROLES: T}),
    Example(
        WIDE.replace("z", "x"),
        "",
        {
            "--duplicates add": counts([38, 10, 41], [3, 14, 21], across="abc"),
            "--duplicates keep": (["x (1)", "y", "x (2)"], *W[1:]),
        },
    ),
    Example(
        "site,dose,a,b,c / x,900,11,2,35 / x,1500,3,14,21 / y,900,27,8,6",
        "",
        {"--label-columns 2": (["x 900", "x 1500", "y 900"], *W[1:])},
    ),
    Example(WIDE, "--label-columns 2", {"--label-columns 1": W}),
    Example(PLAIN, "--row-labels --no-header", {"--no-row-labels": BARE}),
    Example(
        PLAIN,
        "",
        {"--header --row-labels": counts([14, 21], [8, 6], labels=["3", "27"], across=["2", "35"])},
    ),
    Example(
        "1,2,3 / 2,14,21 / 3,8,6",
        "",
        {
            "--no-header --no-row-labels": counts(
                [1, 2, 3], [2, 14, 21], [3, 8, 6], labels="012", across="012"
            )
        },
    ),
    Example(DOSES, "", {"--row-labels": (["10", "20", "40"], *W[1:])}),
    Example(",a,b,remark / x,11,2,fine / y,3,14,late", "", {"--ignore remark": T}),
    Example(TOTALS, "", {"--totals keep": WITH_TOTALS}),
    Example(TOTALS.replace("41", "77"), "", {"--totals drop": W}),
    Example(",a,b / x,1,2 / y,3,1 / z,4,3", "", {"--totals drop": counts([1, 2], [3, 1])}),
    Example(WIDE + " / Total known,30,20,50", "", {"--ignore-rows 'Total known'": W}),
    Example(RATE, "", {"--ignore rate": W}, analysed=True),
    Example("11,2,35,0.25 / 3,14,21,0.5 / 27,8,6,0.75", "", {"--ignore 4": BARE}, analysed=True),
    Example(
        CODES,
        "--no-row-labels",
        {f"{ROLES}": counts([10, 10], [10, 10], labels="12", across="12")},
        analysed=True,
    ),
]

SEQUENCES = [
    Example(
        "c / a / a / b / b / a / a / b",
        "--sequences",
        {"--no-header": counts([2, 2, 0], [1, 1, 0], [1, 0, 0], labels="abc", across="abc")},
    ),
    Example(
        "id,state / 1,a / 1,a / 1,b / 2,b / 2,a",
        "--state state",
        {"--id id": WITH_GAP, "--ignore id": ALL_STEPS},
    ),
    Example("who,state / 1,a / 1,a / 1,b / 2,b / 2,a", "--state state", {"--id who": WITH_GAP}),
    Example(
        timed("1 2 3 5 6"), "--id id --state state", {"--time time then --max-step 1": WITH_GAP}
    ),
    Example(timed("1 2 3 5 6"), STEPS, {"--max-step 1": WITH_GAP, "--max-step inf": ALL_STEPS}),
    Example(timed("2020-11 2020-12 2021-01 2021-03 2021-04"), STEPS, {"--max-step 1mo": WITH_GAP}),
    Example(timed("9:00 9:05 9:10 9:30 9:35"), STEPS, {"--max-step 5min": WITH_GAP}),
    Example(timed("2 4 6 8 10"), f"{STEPS} --max-step 1", {"--max-step 2": ALL_STEPS}),
    Example(
        timed("1 2 2 3 4"),
        STEPS,
        {
            "--ties order": ALL_STEPS,
            "--ties first": WITH_GAP,
            "--ties last": moves([0, 1], [1, 1]),
        },
    ),
    Example("aab / bba", "--sequences", {"--delimiter none": ALL_STEPS}),
    Example("a-a-b / b-b-a", "--sequences", {"--delimiter -": ALL_STEPS}),
    Example(
        "t,id,state,Status / 1,s,a,START / 2,s,a,STOP / 3,s,b,START / 4,s,b,STOP / 5,s,a,START",
        "--id id --state state --time t",
        {"--where 'Status!=STOP'": moves([0, 1], [1, 0])},
    ),
    Example(
        "id,t1,t2 / 1,a,a / 1,a,b / 2,b,b / 2,b,a",
        "--sequences",
        {"--steps t1,t2": ALL_STEPS, "--state t1 then --id id": moves([1, 0], [0, 1])},
    ),
    Example(
        "id,state / 1,a / 2,a / 3,b / 4,b / 5,a",
        "--sequences",
        {"--state state then --ignore id": ALL_STEPS},
    ),
    Example(
        "id,s / 1,a / 1,a / 1,b / 2,b / 2,a",
        "--id id",
        {"--state s": WITH_GAP},
    ),
    Example(
        "c,d / a,a / a,b / b,b / b,a",
        "--sequences",
        {
            "--no-header": counts(
                [1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0], labels="abcd", across="abcd"
            )
        },
    ),
    Example("a,t1,t2,b / a,a,b,b / b,a", "--sequences", {"--header": ALL_STEPS}),
    Example(
        "1,1,2 / 2,2,3 / 3,3,1",
        "--sequences --no-header",
        {"--id 1": counts([0, 1, 0], [0, 0, 1], [1, 0, 0], labels="123", across="123")},
    ),
    Example(
        "t1,t2,t3,sex / a,a,b,m / b,b,a,f",
        "--sequences",
        {"--steps t1:t3": ALL_STEPS},
    ),
    Example(
        "who,act / 1,a / 1,a / 1,b / 2,b / 2,a",
        "--sequences",
        {"--state act then --id who": WITH_GAP},
    ),
    Example("t1,t2,t3,best / a,a,b,a / b,b,a,b", "--sequences", {"--ignore best": ALL_STEPS}),
]

TIMES = [
    Example(timed("W1 W2 W3 W5 W6"), f"{STEPS} --max-step 1", {"--dates W%d": WITH_GAP}),
    Example(
        timed("2020-01-01 2020-02-01 2020-03-01 2020-13-01 2020-14-01"),
        f"{STEPS} --max-step 1",
        {"--dates %Y-%d-%m": WITH_GAP},
    ),
    Example(
        timed("20201230 20201231 20210101 20210103 20210104"),
        f"{STEPS} --max-step 1",
        {"--dates %Y%m%d": WITH_GAP, "--dates none": moves([1, 0], [1, 0])},
    ),
    Example(
        timed("201230 201231 210101 210103 210104"),
        f"{STEPS} --max-step 1",
        {"--dates %y%m%d": WITH_GAP, "--dates none": moves([1, 0], [1, 0])},
    ),
    Example(
        timed("1/2/24 2/2/24 3/2/24 5/2/24 6/2/24"),
        f"{STEPS} --max-step 1",
        {"--dates dmy": WITH_GAP, "--dates mdy": WITH_GAP},
    ),
    Example(
        timed("1/2/2024 2/2/2024 3/2/2024 5/2/2024 6/2/2024"),
        f"{STEPS} --max-step 1",
        {"--dates dmy": WITH_GAP, "--dates mdy": WITH_GAP},
    ),
]

RECORDS = [
    Example(
        LONG,
        "--variables r:n",
        {"--weight n": {"r": list("xxyy"), "c": list("abab")}},
        analysed=True,
    ),
    Example(
        LONG,
        "--variables r:n --max-categories 3",
        {"--max-categories 4 then --weight n": {"r": list("xxyy"), "c": list("abab")}},
        analysed=True,
    ),
    Example(pets("weight", 0.5, 1, 2), "", {"--weight weight": PETS}),
    Example(pets("", "u", "v", "u"), "", {"--ignore 3": PETS}),
    Example(pets("k", 1, 2, 2), "--id k", {"--id k,home": {"pet": PETS["pet"]}}),
    Example(
        "pet,home / pet,home2 / cat,flat",
        "",
        {"--header": {"pet": ["pet", "cat"], "home": ["home2", "flat"]}},
    ),
    Example(
        "cat,home / cat,flat / dog,farm",
        "",
        {"--no-header": {"1": ["cat", "cat", "dog"], "2": ["home", "flat", "farm"]}},
    ),
    Example(
        "cat,flat / cat,farm / dog,flat",
        "",
        {"--header": {"cat": ["cat", "dog"], "flat": ["farm", "flat"]}},
    ),
    Example(nested, "", {"--ignore tags": PETS}),
    Example(
        "a,b,c,d,p,q,r" + " / a,b,c,d,x,x,x" * 21,
        "--variables 7",
        {"--no-header": {"7": ["r"] + ["x"] * 21}},
    ),
    Example(
        "p,q / I do not know.,I do not care." + " / 1,1 / 2,2" * 4,
        "--variables p",
        {"--header-lines 1": {"p": ["I do not know."] + ["1", "2"] * 4}},
    ),
]

HISTORIES = [
    Example("id,start,end,state / p,0,4,in / p,4,,out", "", {"--until 6": SPELLS}),
    Example("id,start,end,state / p,0,3,in / p,4,5,out", "", {"--inclusive": SPELLS}),
    Example("id,start,end,job / p,0,4,in / p,4,6,out", "--start start", {"--state job": SPELLS}),
    Example(
        "id,t,start,end,state / p,0,0,4,in / p,4,4,6,out",
        "--time t --start start",
        {"without --time t": SPELLS},
    ),
    Example(
        "t1,t2,t3,weight / in,in,out,2",
        "",
        {
            advice: [("in", 0, 2), ("out", 2, 3)]
            for advice in ("--weight weight", "--ignore weight")
        },
    ),
]

EXAMPLES = [
    *FORMATS,
    *OPTIONS,
    *LONG_FORM,
    *CROSS_TABLES,
    *SEQUENCES,
    *TIMES,
    *(example._replace(command="records") for example in RECORDS),
    *(example._replace(command="histories") for example in HISTORIES),
]
CASES = [(k, advice) for k, example in enumerate(EXAMPLES) for advice in example.advice]


@cache
def followed(k, advice):
    return follow(EXAMPLES[k], advice)


@pytest.mark.parametrize(("k", "advice"), CASES)
def test_the_advice_leads_to_the_right_result(k, advice):
    result, warnings, _ = followed(k, advice)
    assert (result, warnings) == (EXAMPLES[k].advice[advice], [])


def test_every_message_that_names_an_option_has_an_example():
    covered = set().union(*(followed(*case)[2] for case in CASES))
    paths = [*ROOT.glob("files/**/*.py"), *ROOT.glob("core/checks/*.py")]
    every = {statement_at(path, first) for path in paths for first, _ in statements(path)}
    assert len(every) > 50 and sorted(every - covered) == []
