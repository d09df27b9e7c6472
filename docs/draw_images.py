"""Draw the pictures in docs/images again, by running the examples of the pages that show them.

In the repository's top folder, run `python -m docs.draw_images`, or add the names of some pages,
such as `maps.md`. A page that shows images/NAME.png must have an example that writes NAME.png.
"""

import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.test_docs import PAGES, ROOT, test_examples


def draw(page: Path) -> None:
    """Run the examples of a page in an empty folder, and keep the pictures that the page shows."""
    names = re.findall(r"images/([\w-]+\.png)", page.read_text(encoding="utf-8"))
    if not names:
        return
    with TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setattr("tests.test_docs.shows", lambda *_: True)  # the tests check what is printed
        test_examples(page, Path(folder), patch)
        for name in names:
            if not Path(name).exists():
                sys.exit(f"{page.name} shows images/{name}, but none of its examples writes {name}")
            print(shutil.copy(name, ROOT / "docs" / "images"))


if __name__ == "__main__":
    wanted = [Path(name).name for name in sys.argv[1:]]
    for page in PAGES:
        if page.name in wanted or not wanted:
            draw(page)
