"""Cross two factors of R's data sets, as R saves them: python -m tests.files.r_data_sets

For each format, this counts the tables that equal R's own, and the files that draw a warning or
an error. A data set with a column named like frequencies should draw one, and is counted apart.
"""

import json
import re
import subprocess
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import pandas as pd

import refca


def read(path, factors):
    """The table as a frame, or None; and all alarms, except the note on incomplete records."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = refca.read_table(path, rows=factors[:1], columns=factors[1:])
        except refca.InputError as error:
            return None, [str(error)]
    alarms = [str(x.message) for x in caught if getattr(x.message, "kind", "") != "left-out"]
    return pd.DataFrame(table.counts, table.row_labels, table.col_labels), alarms


def main(folder):
    script, tally = Path(__file__).with_suffix(".R"), Counter()
    lines = subprocess.check_output(["Rscript", script, folder], encoding="utf-8").splitlines()
    for item in map(json.loads, lines):
        rows, cols = ([" ".join(x.split()) for x in item[side]] for side in ("rows", "cols"))
        expected = pd.DataFrame(item["counts"], rows, cols, float)
        counted = any(re.fullmatch("(?i)freq|count|n", name) for name in item["columns"])
        for path in sorted(Path(folder).glob(f"{item['name']}.???")):
            if not path.stat().st_size or path.stem != item["name"]:  # haven could not write it
                continue
            table, alarms = read(path, item["factors"])
            group = path.suffix, "with frequencies" if counted else "cases"
            tally[*group, "files"] += 1
            tally[*group, "with an alarm"] += bool(alarms)
            if table is not None:
                same = table.shape == expected.shape and table.reindex_like(expected).equals(
                    expected
                )
                tally[*group, "tables"] += 1
                tally[*group, "tables equal to R's"] += same
                tally[*group, "tables in R's order"] += table.equals(expected)
                alarms += ["the table differs from R's"] * (not same)
            if not counted and alarms:
                print(path.name, *alarms)
    for key, count in sorted(tally.items()):
        print(*key, count, sep="; ")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary)
