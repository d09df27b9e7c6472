"""R, as a witness that shares no code with refca."""

import json
import shutil
import subprocess

import pytest

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")


def run_r(script, data):
    """What a script prints as JSON, given some JSON on its standard input."""
    done = subprocess.run(["Rscript", "-e", script], input=data, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def kinds(result):
    return [getattr(note, "kind", "") for note in result.notes]
