"""Count the doubts that tables of counts raise: python -m tests.core.data.false_alarms

The tables are those of the papers, and those that R's vcd, vcdExtra, ca and FactoMineR ship. Each
goes in as a DataFrame, so that the search for totals is tried too.
"""

import json
import subprocess
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import paper_tables
from refca import InputError
from refca.core.data.records import coded_records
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


def main():
    tried, raised = Counter(), Counter()
    for item in shipped():
        kind = item["kind"]
        if kind == "version":
            print(item["name"], item["version"])
            continue
        if "counts" in item:
            labels = (item[side] or None for side in ("rows", "cols"))
            found = alarms(validated, pd.DataFrame(np.array(item["counts"], float), *labels))
        else:
            found = alarms(coded_records, item["columns"], None, "category", 1000)
        tried[kind] += 1
        raised[kind] += bool(found)
        if kind == "frequencies":  # here a doubt is right
            found = [] if found else [("missed", "no doubt about its frequencies")]
        for what, text in found:
            print(f"{item['name']}: {what}: {text}")
    for kind, count in tried.items():
        print(f"{kind}: a doubt about {raised[kind]} of {count}")


if __name__ == "__main__":
    main()
