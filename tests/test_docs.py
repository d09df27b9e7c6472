"""The examples in the README and in docs/ run, and print what the page shows.

A page runs from top to bottom in an empty folder. A `python` block is executed, as a doctest if
it has prompts. In a `console` block each `$` line must exit with 0, or with N if it ends in
`# exit N`, and print the lines under it, where `...` stands for any others. Other blocks are not
run. A comment before a block changes how it is treated:

    <!-- file: NAME -->    save the block under that name
    <!-- from: PATH -->    the block quotes that file of the repository, with line numbers
    <!-- in: clone -->     run the commands in the repository
    <!-- needs: X -->      leave the block out without that module, or that `R:package`
"""

import doctest
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^((?:<!-- \w+: [^\n]* -->\n)*)```(\w*)\n(.*?)^```$", re.M | re.S)

pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def available(name):
    if name == "bash":  # on Windows it is missing, or belongs to a Linux subsystem
        return os.name != "nt"
    if not name.startswith("R:"):
        return importlib.util.find_spec(name) is not None
    command = ["Rscript", "-e", f"library({name[2:]})"]
    return shutil.which("Rscript") and not subprocess.run(command, capture_output=True).returncode


def run_python(code, names, page):
    if ">>>" not in code:
        exec(compile(code, str(page), "exec"), names)
        return
    test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
    runner, report = doctest.DocTestRunner(False, False, doctest.ELLIPSIS), []
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


def run_console(text, folder=None):
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        status = re.search(r"# exit (\d+)$", command)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}"
        assert shows(done.stdout, shown), f"{command}\n{done.stdout}\nThe page has:\n{shown}"


def shows(output, shown):
    lines = [line.rstrip() for line in shown.strip("\n").splitlines()]
    pattern = "".join(r"(?:.*\n)*?" if x.strip() == "..." else re.escape(x) + r"\n" for x in lines)
    return re.search(f"^{pattern}", re.sub(r" +$", "", output, flags=re.M) + "\n", re.M)


def quotes(path, text):
    lines = (ROOT / path).read_text(encoding="utf-8").splitlines()
    return all(lines[int(line[:3]) - 1] == line[5:] for line in text.splitlines())


@pages
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONUTF8", "1")
    names, lacking = {}, set()
    for comments, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        said = dict(re.findall(r"<!-- (\w+): (.*) -->", comments))
        needs = said.get("needs", "").replace(",", " ").split()
        needs += ["bash"] if language == "console" else []
        if absent := {name for name in needs if not available(name)}:
            lacking |= absent
        elif "file" in said:
            Path(said["file"]).parent.mkdir(parents=True, exist_ok=True)
            Path(said["file"]).write_text(text, encoding="utf-8")
        elif "from" in said:
            assert quotes(said["from"], text), f"{said['from']} no longer has:\n{text}"
        elif language == "python":
            run_python(text, names, page)
        elif language == "console":
            run_console(text, ROOT if "in" in said else None)
    if lacking:
        stop = pytest.fail if os.environ.get("REFCA_REQUIRE_PEERS") == "1" else pytest.skip
        stop(f"{page.name}: the examples that need {', '.join(sorted(lacking))} were left out")


@pages
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in titles]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    contents = readme.partition("\n## Documentation\n")[2]
    paths = [page.relative_to(ROOT).as_posix() for page in PAGES[1:]]
    assert [path for path in paths if f"]({path}) |" not in contents] == []


@pytest.mark.skipif(not available("bash"), reason="needs bash")
@pytest.mark.parametrize("example", ["$ false\n", "$ echo 12\n1\n", "$ seq 3\n1\n3\n"])
def test_a_wrong_example_is_noticed(example):
    with pytest.raises(AssertionError):
        run_console(example)


def test_a_wrong_quotation_is_noticed():
    assert quotes("pyproject.toml", "  1  [build-system]\n")
    assert not quotes("pyproject.toml", "  2  [build-system]\n")
