"""Write measured results into a Markdown page, between two marks."""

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
    """A Markdown table, with its cells escaped."""
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(f"| {' | '.join(map(plain_text, line))} |" for line in lines)


def machine() -> str:
    """The versions and the processor, on which the last digits depend."""
    versions = f"numpy {np.__version__} and scipy {scipy.__version__}"
    return f"Python {platform.python_version()}, {versions} on {platform.machine()}"


def rewrite(
    usage: str, blocks: Callable[[], Iterable[str]], argv: Sequence[str] | None = None
) -> int:
    """Run a command that replaces the text between a page's marks, and return its exit status."""
    style = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=usage, formatter_class=style)
    parser.add_argument("page", type=Path, help="a Markdown file; a new one gets only the results")
    parser.add_argument("--summary", type=Path, help="a second file, for the first block only")
    args = parser.parse_args(argv)
    try:
        pages = {page: _around_marks(page) for page in (args.page, args.summary) if page}
        found = list(blocks())
        for page, (before, after) in pages.items():
            middle = found if page == args.page else found[:1]
            write_file(page, "\n\n".join([before + BEGIN, *middle, END + after]))
    except (InputError, OSError, UnicodeError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


def _around_marks(page: Path) -> tuple[str, str]:
    text = page.read_text(encoding="utf-8") if page.exists() else f"{BEGIN}\n{END}\n"
    before, _, rest = text.partition(BEGIN)
    _, found, after = rest.partition(END)
    if not found:
        raise InputError(f"{page} has no place for results; mark one with {BEGIN} and {END}")
    return before, after


def plain_text(value: object) -> str:
    """A value as one line of text that can neither open an HTML tag nor end a table cell."""
    return " ".join(str(value).split()).replace("|", "\\|").replace("<", "&lt;")
