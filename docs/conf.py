"""Sphinx settings. In the repository's top folder, run `sphinx-build -W -c docs . build/html`.

The pages are plain Markdown, so that they can be read without Sphinx. The README is the front page,
and the list under its heading "Documentation" becomes the table of contents.
"""

import re
import shutil
from pathlib import Path

from pygments.lexers import TextLexer

import refca

project, release = "refca", refca.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.viewcode", "numpydoc"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/*.rst"]

html_theme = "furo"
html_theme_options = {"light_css_variables": {"code-font-size": "70%"}}  # fits 100 columns
html_show_copyright = False
highlight_language = "none"
smartquotes = False  # it would turn --exclude into a dash, and U' into a closing quote

myst_enable_extensions = ["html_image"]
myst_heading_anchors = 4

default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"
numpydoc_show_class_members = False
# Each docstring must describe every parameter. A class of results describes its attributes instead.
numpydoc_validation_checks = {"GL06", "GL07", "GL08", "SS01", "PR01", "PR02", "PR07"}
numpydoc_validation_overrides = {"PR01": [r"Attributes\n *-+\n"]}


def add_navigation(app, page, source):
    """Give the README its table of contents, and link the API page to the docstrings."""
    if page == "README":
        section = source[0].partition("\n## Documentation\n")[2].partition("\n## ")[0]
        for caption, text in re.findall(r"^### (.*)\n((?:(?!### ).*\n)*)", section, re.M):
            links = re.findall(r"^\| \[(.*?)\]\((.*?)\)", text, re.M)
            entries = "".join(f"{title} <{path}>\n" for title, path in links)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"
    if page == "docs/api":
        names = "|".join(refca.__all__)
        source[0] = re.sub(rf"`({names})`", r"{py:obj}`~refca.\1`", source[0])
        source[0] += "\n```{toctree}\n:hidden:\n\ndocstrings\n```\n"


def hide_constructor(app, what, name, item, *_):
    """Show no signature for a class that users get as a result, and do not construct."""
    if what == "class" and "Parameters" not in (item.__doc__ or ""):
        return "", None
    return None


def add_index_page(app, error):
    if not error:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", add_navigation)
    app.connect("autodoc-process-signature", hide_constructor, priority=400)
    app.connect("build-finished", add_index_page)
