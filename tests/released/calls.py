"""The Python calls and the commands whose results are compared with those of the last release.

Only names of that release may be used here, since it must be able to run them too.
"""

import itertools
import random

import numpy as np
import pandas as pd
import scipy.sparse

import paper_tables
import refca

PETS = (
    ",cat,dog,fish,bird\ntown,40,22,18,7\nsuburb,30,41,9,12\nvillage,21,48,5,19\nabroad,12,3,9,2\n"
)
ADAPTERS = """
import numpy as np

def right(case, correction=0):
    if case["method"] == "independence":
        f = np.array(case["counts"], float)
        m = np.outer(f.sum(1), f.sum(0)) / f.sum()
        return {"chi2": ((abs(f - m) - correction) ** 2 / m).sum()}

def yates(case):
    return right(case, 0.5)

def crashes(case):
    raise ValueError

def declines(case):
    return None
"""


def files():
    """The text of each input file, by name."""
    draw = random.Random(0).random  # Python promises that this stream never changes

    def pick(choices):
        return choices[int(draw() * len(choices))]

    records = [
        f"p{k},{pick('abc')},{pick('uv')},{pick(['x', 'y', 'z', 'x', ''])},{pick('mf')},{k % 3 + 1}"
        for k in range(20)
    ]
    sequences = ["".join(pick("ABCD") for _ in range(24)) for _ in range(6)]
    steps = [f"s{k},{t},{x}" for k, line in enumerate(sequences) for t, x in enumerate(line)]
    spells = []
    for k in range(8):
        change, sex = 1 + int(draw() * 8), pick("mf")
        spells += [f"i{k},0,{change},{pick('ab')},{sex}", f"i{k},{change},10,{pick('cd')},{sex}"]
    cells = itertools.product("gp", "ny", repeat=2)
    panel = [f"{','.join(cell)},{int(draw() * 60) + 1}" for cell in cells]
    lines = {
        "records.csv": ["id,a,b,c,sex,w", *records],
        "strings.txt": sequences,
        "wide.csv": [",".join(line) for line in sequences],
        "steps.csv": ["id,time,state", *steps],
        "spells.csv": ["id,start,end,state,sex", *spells],
        "panel.csv": ["health1,lonely1,health2,lonely2,n", *panel],
    }
    return {name: "\n".join(text) + "\n" for name, text in lines.items()} | {
        "pets.csv": PETS,
        "pets.tsv": PETS.replace(",", "\t"),
        "pets-from-r.txt": PETS.replace(",", " ").lstrip(),
        "bare.csv": "20,5,1\n4,18,6\n2,7,25\n",
        "totals.csv": ",a,b,c,Total\nx,20,5,11,36\ny,4,18,6,28\nz,2,7,25,34\nTotal,26,30,42,98\n",
        "wrong-total.csv": ",a,b,Total\nx,20,5,25\ny,4,18,30\nz,2,7,9\n",
        "moves.csv": "Table 2\n\n;A;B;C;D\nA;-;1 204,5;37;8\nB;980;-;52;31\n"
        "C;41;66;-;9\nD;5;9;70;-\n",
        "holes.csv": ",a,b,c,d\nw,,5,9,4\nx,8,NA,3,12\ny,2,7,11,\nz,6,14,1,5\n",
        "empty-row.csv": ",a,b,c\nx,20,5,1\ny,0,0,0\nz,2,7,25\nw,9,3,4\n",
        "reordered.csv": ",c,a,b\na,1,20,5\nb,6,4,18\nc,25,2,7\n",
        "waves.csv": ",Lab 1970,Con 1970,Lib 1970\nLab 1964,90,8,5\nCon 1964,4,80,9\n"
        "Lib 1964,7,12,20\n",
        "levels.csv": "job2,,no,no,yes,yes\nhome2,,own,rent,own,rent\njob1,home1,,,,\n"
        "no,own,40,3,9,1\nno,rent,2,51,1,12\nyes,own,7,1,88,4\nyes,rent,1,10,6,60\n",
        "long.csv": "from,to,n\na,x,9\na,y,2\nb,x,4\nb,y,7\nb,z,5\nc,z,8\nc,x,1\na,x,3\n",
        "events.csv": "id,time,state\ni,0,a\ni,2,b\ni,6,b\nj,0,b\nj,3,c\nj,6,c\n"
        "k,0,a\nk,5,c\nk,6,c\n",
        "jobs.csv": "id,start,end,state\nann,2020-01,2020-06,school\nann,2020-07,,work\n"
        "bob,2020-01,2020-12,school\ncy,2020-01,2020-02,school\ncy,2020-03,2020-12,work\n",
        "negative.csv": ",a,b\nx,3,-1\ny,2,5\n",
        "ambiguous.csv": ";a;b\nx;1,200;5\ny;7;9\n",
        "repeated.csv": ",a,b\nx,3,1\nx,2,5\ny,4,4\n",
        "ragged.csv": ",a,b\nx,3,1\ny,2,5,7,9\n",
        "blank.csv": "",
        "adapters.py": ADAPTERS,
        "known.txt": "vote-independence chi2\n",
    }


def names():
    """The names that `CALLS` use. The files must exist."""
    pets = refca.read_table("pets.csv")
    records = refca.read_records("records.csv", id="id", variables="a,b,c")
    return {
        **{name: getattr(refca, name) for name in refca.__all__},
        **{name: paper_tables.load(name) for name in paper_tables.names()},
        "np": np,
        "pd": pd,
        "sparse": scipy.sparse,
        "pets": pets,
        "frame": pd.read_csv("pets.csv", index_col=0),
        "records": records,
        "survey": pd.read_csv("records.csv", index_col=0),
        "sequences": [list(line) for line in files()["strings.txt"].split()],
        "histories": refca.read_histories("spells.csv", ignore="sex"),
    }


SQUARE = ["vote", "bitterling", "colour_confusion", "occupational_mobility", "plewis_panel"]
WEIGHTINGS = ["completed", "margins", "modelled", "alpha-beta"]

CALLS = [
    *(f"ca({name}, n_dims=2).singular_values" for name in paper_tables.names()),
    *(f"quasi_independence({name}, 'diagonal').chi2" for name in SQUARE),
    *(f"quasi_symmetry({name}).g2" for name in SQUARE),
    *(f"skew_ca(quasi_symmetry({name}), n_dims=2).row_coordinates()" for name in SQUARE),
    *(f"quasi_ca(pets, [(0, 0), (2, 1)], weights={x!r}, n_dims=2)" for x in WEIGHTINGS),
    *(f"ca(pets).row_coordinates({x!r})" for x in ["standard", "symbiplot"]),
    *(f"mca(records, n_dims=2).col_coordinates({x!r})" for x in ["burt", "adjusted"]),
    "ca(pets)",
    "ca(frame, n_dims=1)",
    "ca(pd.read_csv('totals.csv', index_col=0))",
    "ca(sparse.csr_array(pets.counts), n_dims=2)",
    "ca([[3, 0, 1], [0, 0, 0], [1, 5, 2], [4, 4, 9]])",
    "ca(pets.counts * 1e12).singular_values",
    "ca(pets).supplementary_rows([[5, 1, 7, 2]])",
    "ca(pets).supplementary_col_squared_cosines([[5], [1], [7], [2]])",
    "ca(pets).reconstitute(1)",
    "ca(pets).row_distances()",
    "ca(pets).col_centroids()",
    "subset_ca(pets, cols=['cat', 'dog', 'bird'], n_dims=2)",
    "generalized_ca(pets, np.full((4, 4), pets.n / 16), [1, 2, 3, 4], [4, 3, 2, 2], n_dims=2)",
    "independence(pets)",
    "quasi_independence(pets, [('town', 'cat')])",
    "quasi_independence([[0, 4, 0], [3, 0, 0], [5, 2, 7]], 'diagonal')",
    "symmetry(vote)",
    "symmetry(plewis_panel, free_margins=list(plewis_panel.row_variables.values())).g2",
    "quasi_symmetry(vote)",
    "compare(symmetry(plewis_panel), quasi_symmetry(plewis_panel))",
    "skew_ca(symmetry(plewis_panel), n_dims=2)",
    "reconstitute(vote, 'diagonal')",
    "reconstitute(bitterling, 'diagonal').counts.diagonal()",
    "reconstitute(pets, [(0, 0)], order=1)",
    "next(iter(quasi_independence_iterates(vote, 'diagonal')))",
    "transitions(sequences)",
    "transitions(sequences, lag=2)",
    "transitions(sequences, repeats=False)",
    "markov_tests(sequences, replicates=19)",
    "bootstrap(ca(pets), replicates=49)",
    "mca(records, n_dims=2)",
    "mca(survey[['a', 'b']], n_dims=2, weights=survey.w).singular_values",
    "mca(survey[['a', 'b']], n_dims=2, weights=survey.w[::-1]).singular_values",
    "mca(records, n_dims=2, passive=[('a', 'c')]).col_coordinates()",
    "mca(records, n_dims=2).supplementary_categories(survey[['sex']])",
    "mca(survey[['a', 'b']], n_dims=2).project({'a': ['c'], 'b': ['u']})",
    "qha(histories, periods=2, n_dims=2)",
    "qha(histories, periods=[0, 3, 7, 10], n_dims=2).curves()",
    "qha(histories, periods='exact', n_dims=2).paper_eigenvalues",
    "qha(Histories.from_sequences(sequences), periods=3, n_dims=2).row_coordinates()",
    "read_table('moves.csv')",
    "read_table('levels.csv')",
    "read_table('long.csv')",
    "read_table('ambiguous.csv', decimal=',')",
    "read_table('totals.csv', totals='keep')",
    "Table(frame, ignore='bird')",
    "to_frames(ca(pets))['rows'].to_numpy()",
    "assert_matches({'singular_values': ca(pets).singular_values}, pets)",
    "assert_matches({'singular_values': ca(pets).eigenvalues}, pets)",
    "ca([[1, -2], [3, 4]])",
    "ca([[1, 2, 3]])",
    "ca(pets, n_dims=0)",
    "quasi_ca(pets, weights='none')",
    "symmetry([[1, 2, 3], [4, 5, 6]])",
    "compare(independence(vote), symmetry(vote))",
]

COMMANDS = [
    "analyze vote",
    *(f"analyze vote --exclude diagonal --weights {x} --dims 1" for x in WEIGHTINGS),
    "analyze plewis_panel --free-margins health --dims 2",
    "analyze pets.csv --supplementary-rows abroad --supplementary-cols bird",
    "analyze pets.csv --subset-cols cat:fish --dims 1",
    "analyze pets.csv --ignore bird --regions --replicates 49 --seed 3",
    "analyze pets.csv --exclude town,cat --ignore-rows abroad --dims 1",
    "analyze pets.tsv --ignore bird --dims 1",
    "analyze pets-from-r.txt --ignore bird --dims 1",
    "analyze bare.csv --dims 1",
    "analyze totals.csv --ignore c --dims 1",
    "analyze moves.csv --dims 1",
    "analyze holes.csv --ignore-rows z --dims 1",
    "analyze holes.csv --empty zero --ignore-rows z --dims 1",
    "analyze empty-row.csv --ignore c --dims 1",
    "analyze reordered.csv --model symmetry",
    "analyze waves.csv --exclude diagonal --dims 1",
    "analyze levels.csv --model quasi-symmetry --dims 2",
    "analyze long.csv --dims 1",
    "analyze records.csv --rows a --columns b --count w",
    "analyze panel.csv --rows health1,lonely1 --columns health2,lonely2 --count n --dims 1",
    "analyze strings.txt --sequences --delimiter none --replicates 99 --dims 1",
    "analyze wide.csv --sequences --no-header --no-repeats --no-markov-tests --dims 1",
    "analyze steps.csv --id id --state state --time time --lag 2 --no-markov-tests --dims 1",
    "analyze ambiguous.csv --decimal .",
    *(
        f"analyze {name}.csv"
        for name in ["wrong-total", "negative", "ambiguous", "repeated", "ragged", "blank", "none"]
    ),
    "analyze vote --no-such-option",
    "mca records.csv --id id --weight w --supplementary sex --dims 2",
    "mca records.csv --id id --variables a,b,c --passive c= --dims 1",
    "mca records.csv --id id --variables a,d",
    "qha spells.csv --supplementary sex --periods 2 --dims 2",
    "qha events.csv --periods 3 --dims 1",
    "qha jobs.csv --inclusive --until 2020-12 --periods 2 --dims 1",
    "qha wide.csv --no-header --periods 2 --dims 1",
    "cases show vote-independence",
    "cases show no-such-case",
]

# Of these only the exit status is compared, as their output holds lists that may grow.
STATUS_ONLY = [
    "cases export folder --case vote-ca",
    "cases export folder --case vote-ca --suite papers",
    "verify --results folder",
    "verify refca --case vote-*",
    "verify adapters:right --case vote-*",
    "verify adapters:yates --case vote-*",
    "verify adapters:yates --case vote-* --known-failures known.txt",
    "verify adapters:right --case vote-* --known-failures known.txt",
    "verify adapters:crashes --case vote-ca",
    "verify adapters:declines --case vote-ca",
    "verify adapters:absent",
    "prove independence-margins",
    "prove no-such-theorem",
    "reproduce no-such-paper",
]
