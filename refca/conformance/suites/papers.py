from collections.abc import Iterator

from refca.conformance.suites.questions import Entry


def entries() -> Iterator[Entry]:
    yield from ()
