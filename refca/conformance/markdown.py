"""Write measured results into a page of the manual, below its prose."""

import argparse
import platform
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import scipy

from refca.core.errors import InputError
from refca.output import write_file

BEGIN, END = "<!-- measured: begin -->", "<!-- measured: end -->"


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table, whose cells stay text."""
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(f"| {' | '.join(map(plain_text, line))} |" for line in lines)


def machine() -> str:
    """What the last digits depend on."""
    versions = f"numpy {np.__version__} and scipy {scipy.__version__}"
    return f"Python {platform.python_version()}, {versions} on {platform.machine()}"


def rewrite(
    usage: str, blocks: Callable[[], Iterable[str]], argv: Sequence[str] | None = None
) -> int:
    """The command that replaces the text between a page's two marks; returns its exit status."""
    style = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=usage, formatter_class=style)
    parser.add_argument("page", type=Path, help="a Markdown file; if new, it gets the results only")
    page = parser.parse_args(argv).page
    try:
        text = page.read_text(encoding="utf-8") if page.exists() else f"{BEGIN}\n{END}\n"
        before, _, rest = text.partition(BEGIN)
        _, found, after = rest.partition(END)
        if not found:
            raise InputError(f"{page} has no place for results; mark one with {BEGIN} and {END}")
        write_file(page, "\n\n".join([before + BEGIN, *blocks(), END + after]))
    except (InputError, OSError, UnicodeError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


def plain_text(value: object) -> str:
    """On one line, and neither a tag nor the end of a cell."""
    return " ".join(str(value).split()).replace("|", "\\|").replace("<", "&lt;")
