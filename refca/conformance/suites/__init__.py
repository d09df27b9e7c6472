"""What the suites ask: one module a suite, whose `entries()` lists its cases."""

import importlib

from refca.conformance.suites.questions import Entry


def entries(suite: str) -> list[Entry]:
    """The cases of a suite."""
    return list(importlib.import_module(f"{__name__}.{suite}").entries())
