"""The definitions of the fixed cases. Each suite is a module whose `entries()` lists its cases."""

import importlib

from refca.conformance.suites import listed
from refca.conformance.suites.questions import Entry


def entries(suite: str) -> list[Entry]:
    """The cases of a suite."""
    if suite == "classic":  # it holds only data, so it needs no module
        return list(listed.entries("classic.toml"))
    return list(importlib.import_module(f"{__name__}.{suite}").entries())
