"""Benchmarks that are timed as whole processes, from a file to the printed answer.

A program is the arguments to Python, to which the file's name is added.
"""

from inputs import flows, long_form, records, steps


def command(arguments):
    return ["-m", "refca", *arguments.split()]


def script(*lines):
    """A program around lines that read `file` and leave a `solution`."""
    start = ["import sys, pandas as pd, refca", "file = sys.argv[1]"]
    return ["-c", "\n".join([*start, *lines, "print(solution.summary())"])]


def mca_of(reading):
    return script(f"solution = refca.mca(pd.{reading}, n_dims=10)")


def square(call):
    return script("table = pd.read_csv(file, index_col=0)", f"solution = refca.{call}")


MCA = {"refca": command("mca"), "pandas": mca_of("read_csv(file)")}
WORKBOOK = {
    "refca": command("mca"),
    "pandas, openpyxl": mca_of("read_excel(file, engine='openpyxl')"),
    "pandas, calamine": mca_of("read_excel(file, engine='calamine')"),
}
FIVE_COLUMNS = {
    "refca": command("mca --variables q1:q5"),
    "pandas": mca_of("read_csv(file, usecols=range(5))"),
}
STEPS = {
    "refca": command("analyze --sequences --id id --time time --state state"),
    "pandas": script(
        "lines = pd.read_csv(file).sort_values(['id', 'time'])",
        "solution = refca.ca(pd.crosstab(lines.state, lines.groupby('id').state.shift(-1)))",
    ),
}
QUASI_CA = {
    "refca": command("analyze --exclude diagonal"),
    "pandas": square("quasi_ca(table, 'diagonal', n_dims=10)"),
}
QUASI_SYMMETRY = {
    "refca": command("analyze --model quasi-symmetry"),
    "pandas": square("skew_ca(refca.quasi_symmetry(table), n_dims=10)"),
}
LONG_FORM = {
    "refca": command("analyze --rows text --columns word --count count"),
    "pandas": script(
        "from scipy.sparse import coo_array",
        "lines = pd.read_csv(file)",
        "cells = lines.text.factorize()[0], lines.word.factorize()[0]",
        "solution = refca.ca(coo_array((lines['count'], cells)), n_dims=10)",
    ),
}
AS_JSON = {"refca": command("analyze --model quasi-symmetry --json")}

# The file's name: its lines, as a DataFrame.
FILES = {
    "records-50000.csv": lambda: records(50_000),
    "records-500000.csv": lambda: records(500_000),
    "records-10000.xlsx": lambda: records(10_000),
    "records-100000.xlsx": lambda: records(100_000),
    "wide.csv": lambda: records(100_001, 300),
    "steps-200000.csv": lambda: steps(200_000),
    "steps-2000000.csv": lambda: steps(2_000_000),
    "flows-630.csv": lambda: flows(630),
    "flows-2000.csv": lambda: flows(2000),
    "flows-5000.csv": lambda: flows(5000),
    "long.csv": lambda: long_form(10_000, 4000),
}
# name: (file, programs)
COMMANDS = {
    "mca, CSV of 50,000 × 20": ("records-50000.csv", MCA),
    "mca, CSV of 500,000 × 20": ("records-500000.csv", MCA),
    "mca, 5 columns of a CSV of 100,001 × 300": ("wide.csv", FIVE_COLUMNS),
    "mca, xlsx of 10,000 × 20": ("records-10000.xlsx", WORKBOOK),
    "mca, xlsx of 100,000 × 20": ("records-100000.xlsx", WORKBOOK),
    "analyze, 200,000 steps with id and time": ("steps-200000.csv", STEPS),
    "analyze, 2,000,000 steps with id and time": ("steps-2000000.csv", STEPS),
    "analyze, sparse long form of 10,000 × 4,000": ("long.csv", LONG_FORM),
    "analyze --exclude diagonal, 630 × 630": ("flows-630.csv", QUASI_CA),
    "analyze --exclude diagonal, 2000 × 2000": ("flows-2000.csv", QUASI_CA),
    "analyze --model quasi-symmetry, 630 × 630": ("flows-630.csv", QUASI_SYMMETRY),
    "analyze --model quasi-symmetry, 2000 × 2000": ("flows-2000.csv", QUASI_SYMMETRY),
    "analyze --model quasi-symmetry --json, 5000 × 5000": ("flows-5000.csv", AS_JSON),
    "import": (
        None,
        {"refca": ["-c", "import refca"], "scipy.linalg": ["-c", "import scipy.linalg"]},
    ),
}
