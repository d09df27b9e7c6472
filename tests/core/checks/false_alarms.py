"""Count the warnings that real tables of counts raise: python -m tests.core.checks.false_alarms

The tables are those of the papers and of some R packages. Each is passed as a data frame and as a
CSV file, so that the search for labels and totals is tested too.
"""

import io
import json
import subprocess
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import paper_tables
from refca import InputError, read_table
from refca.core.data.records import coded_records
from refca.core.data.square import has_same_states
from refca.core.data.table import Table
from refca.core.data.validation import validated


def alarms(check, *args):
    """The kind and text of every warning or refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            check(*args)
        except InputError as error:
            return [(error.kind, str(error))]
    return [(w.message.kind, str(w.message)) for w in caught]


def shipped():
    script = Path(__file__).with_name("shipped.R")
    lines = subprocess.check_output(["Rscript", script], encoding="utf-8").splitlines()
    yield from map(json.loads, lines)
    for name in paper_tables.names():
        t = paper_tables.load(name)
        parts = {"counts": t.counts, "rows": t.row_labels, "cols": t.col_labels}
        yield {"name": name, "kind": "paper table", **parts}


def tries(item):
    """For each way in which the item is passed: its name, and the alarms."""
    if "counts" not in item:
        yield item["kind"], alarms(coded_records, item["columns"], None, "category", 1000)
        return
    frame = pd.DataFrame(
        np.array(item["counts"], float), item["rows"] or None, item["cols"] or None
    )
    text = frame.to_csv(float_format="%.15g")
    yield f"{item['kind']} as a frame", alarms(validated, frame)
    found = alarms(lambda: validated(read_table(io.StringIO(text))))
    yield f"{item['kind']} as CSV", [x for x in found if x[0] != "no-count"]
    if len(frame) == len(frame.columns) > 2 and set(frame.index) != set(frame.columns):
        same = has_same_states(Table(frame))
        yield "square with other labels on each side", [("same states", text[:80])] * same


def main():
    tried, raised = Counter(), Counter()
    for item in shipped():
        if item["kind"] == "version":
            print(item["name"], item["version"])
            continue
        for way, found in tries(item):
            tried[way] += 1
            raised[way] += bool(found)
            if way == "frequencies":  # here a warning is right
                found = [] if found else [("missed", "no warning about its frequencies")]
            for kind, text in found:
                print(f"{item['name']} ({way}): {kind}: {text!r}")
    for way, count in tried.items():
        print(f"{way}: {raised[way]} of {count}")


if __name__ == "__main__":
    main()
