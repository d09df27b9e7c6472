"""Run the calls and commands of `calls.py`, and keep their numbers, labels and exit statuses.

`python -m tests.released.results > tests/released/last_results.json` stores those of a release.
They are refca's own output, so they show that a result has changed, and not that it is right.
"""

import contextlib
import io
import json
import tempfile
import warnings
from pathlib import Path

import numpy as np

from refca import InputError, cli
from tests.released import calls

# What is read from a result of a Python call, if it has it. Methods are called without arguments.
ATTRIBUTES = """
    counts n row_labels col_labels chi2 g2 df p_value df_adjusted p_value_adjusted expected
    pearson_residuals singular_values total_inertia inertia_shares row_weights col_weights
    row_coordinates col_coordinates row_contributions col_squared_cosines correlation_ratios
    burt_inertias benzecri_shares greenacre_shares state_contributions period_contributions sizes
    coordinates squared_cosines v_tests dependence homogeneity stationarity order statistic
    row_covariances col_covariances threshold singular_value_intervals
""".split()  # noqa: SIM905


def results():
    """For each call and command, what it gave, by the path of its attribute or JSON key."""
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in calls.files().items():
            Path(name).write_text(text, encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):
            names = calls.names()
            for call in calls.CALLS:
                found[call] = _of_call(call, names)
        for command in calls.COMMANDS:
            status, printed = _run(command)
            values = _flat(json.loads(printed or "{}"), "")
            found[f"refca {command}"] = {"status": status, **dict(values)}
        for command in calls.STATUS_ONLY:
            found[f"refca {command}"] = {"status": _run(command)[0]}
    return found


def _of_call(call, names):
    try:
        return {"raises": None, **dict(_flat(eval(call, names), "value"))}
    except (InputError, AssertionError) as error:
        return {"raises": type(error).__name__}


def _run(command):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = cli.main([*command.split(), "--json"])
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue()


def _flat(value, path):
    """Pairs of a path and an array, as nested lists. Text is left out unless it is a label."""
    if path.endswith("labels"):
        yield path, list(value)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _flat(item, f"{path}.{key}".lstrip("."))
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        yield from _flat({key: [item.get(key) for item in value] for key in value[0]}, path)
    elif type(value).__module__.startswith("refca"):
        parts = {name: getattr(value, name) for name in ATTRIBUTES if hasattr(value, name)}
        yield from _flat({name: x() if callable(x) else x for name, x in parts.items()}, path)
    elif value is not None and not isinstance(value, str):
        with contextlib.suppress(ValueError, TypeError):  # it holds text
            numbers = np.array(value, dtype=float)
            if numbers.size:
                yield path, np.vectorize(_rounded, otypes=[object])(numbers).tolist()


def _rounded(number):
    if not np.isfinite(number):
        return None
    return int(number) if number == int(number) else float(f"{number:.11g}")


if __name__ == "__main__":
    lines = [json.dumps({call: x}, separators=(",", ":"))[1:-1] for call, x in results().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
