"""The other packages are optional, except where REFCA_REQUIRE_PEERS is 1."""

import os

import pytest

import refca
from refca.conformance import adapters


def peer(name, tuned=False):
    try:
        return adapters.find(name, tuned=tuned)
    except refca.InputError as missing:
        stop = pytest.fail if os.environ.get("REFCA_REQUIRE_PEERS") == "1" else pytest.skip
        stop(str(missing))
