"""Settings for the whole suite: no window opens, and property tests are seeded and quick."""

import os
import sys

import pytest
from hypothesis import settings

collect_ignore_glob = ["refca/conformance/adapters/for_*.py"]  # each imports an optional package

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests share the cores among themselves

settings.register_profile("refca", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("refca")


@pytest.fixture(autouse=True)
def close_figures():
    """Close the figures that a test made through pyplot, which would otherwise pile up."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
