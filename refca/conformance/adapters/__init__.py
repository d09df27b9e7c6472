"""The adapters that come with refca. Each only calls its package and translates conventions."""

import importlib
import importlib.metadata
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import refca
from refca.core.errors import InputError, listed

# name: module of the adapter, and how it calls the package
_PYTHON = {
    "refca": ("engine", "defaults"),
    "reference": ("for_reference", "refca.reference, which has no settings"),
    "prince": ("for_prince", "CA and MCA; defaults, with random_state=0"),
    "scikit-bio": ("for_skbio", "ordination.ca with scaling 1 and 2; defaults"),
    "mca": ("for_mca", "MCA with benzecri=False, and True for the adjusted inertias; defaults"),
    "fanalysis": ("for_fanalysis", "CA and MCA; defaults"),
    "saiph": ("for_saiph", "fit and transform; defaults, with seed=0"),
    "scientisttools": ("for_scientisttools", "CA, MCA, statsCA and statsMCA; defaults"),
    "statsmodels": ("for_statsmodels", "Table and SquareTable; defaults"),
}
# name: R package, and how it is called
_R = {
    "ca": ("ca", "ca, and mjca with each lambda but JCA; defaults"),
    "FactoMineR": ("FactoMineR", "CA and MCA; defaults"),
    "ade4": ("ade4", "dudi.coa, dudi.acm, inertia.dudi, suprow and supcol; defaults"),
    "vegan": ("vegan", "cca, goodness, inertcomp and predict; defaults"),
    "MASS": ("MASS", "corresp, mca and predict; defaults"),
    "loglin": ("stats", "loglin; defaults"),
    "gnm": ("gnm", "gnm with family = poisson; defaults"),
}
NAMES = (*_PYTHON, *_R)
OWN = ("refca", "reference")
# Settings that avoid the failures of a package's defaults.
TUNED = {
    "prince": 'engine="scipy"',
    "mca": "TOL=1e-28",
    "saiph": "nf=None",
    "scientisttools": "tol=1e-28",
    "statsmodels": "shift_zeros=False",
    "loglin": "eps = 1e-14 * n, iter = 100000",
    "gnm": "tolerance = 1e-12",
}


@dataclass(frozen=True)
class Adapter:
    """An adapter that comes with refca.

    Attributes
    ----------
    name : str
        The name that `refca verify` takes.
    version : str
        The installed version of the package.
    settings : str
        Which functions of the package are called, and with which settings.
    function : callable or None
        For a Python package, the function that answers a question.
    command : tuple of str or None
        For an R package, the command that reads questions and writes answers as JSON lines.
    """

    name: str
    version: str
    settings: str
    function: Callable[[dict[str, Any]], dict[str, Any] | None] | None = None
    command: tuple[str, ...] | None = None


def find(name: str, *, tuned: bool = False) -> Adapter:
    """Find one of the adapters that come with refca.

    Parameters
    ----------
    name : str
        One of `NAMES`, such as "prince", "FactoMineR" or "reference".
    tuned : bool, optional
        Whether to call the package with the settings in `TUNED` instead of its defaults.

    Returns
    -------
    Adapter

    Raises
    ------
    InputError
        If there is no such adapter, or if its package is not installed.

    Examples
    --------
    >>> find("refca").settings
    'defaults'
    """
    if name not in (known := TUNED if tuned else NAMES):
        raise InputError(f"there is no adapter {name!r}; choose one of {listed(known, len(known))}")
    adapter = _in_python(name, tuned) if name in _PYTHON else _in_r(name, tuned)
    return replace(adapter, settings=TUNED[name]) if tuned else adapter


def _in_python(name: str, tuned: bool) -> Adapter:
    module, settings = _PYTHON[name]
    try:
        version = refca.__version__ if name in OWN else importlib.metadata.version(name)
        loaded = importlib.import_module(f"{__name__}.{module}")
    except ImportError as error:
        raise InputError(f"cannot load {name} ({error}); run: pip install {name}") from None
    return Adapter(name, version, settings, function=loaded.solve_tuned if tuned else loaded.solve)


def _in_r(name: str, tuned: bool) -> Adapter:
    package, settings = _R[name]
    rscript = shutil.which("Rscript")
    if rscript is None:
        raise InputError(f"{name} needs R, and Rscript is not on the path; install R (r-base-core)")
    versions = _r_versions(rscript)
    for needed in "jsonlite", package:
        if needed not in versions:
            raise InputError(
                f'{name} needs the R package {needed}; in R, run install.packages("{needed}")'
            )
    script = Path(__file__).with_name("r") / "serve.R"
    command = (rscript, str(script), name, *["tuned"] * tuned)
    return Adapter(name, versions[package], settings, command=command)


@cache
def _r_versions(rscript: str) -> dict[str, str]:
    """The versions of those R packages that are installed."""
    code = (
        "for (p in commandArgs(TRUE)) if (nzchar(system.file(package = p))) "
        'writeLines(paste(p, packageDescription(p, fields = "Version")))'
    )
    command = [rscript, "-e", code, "jsonlite", *(package for package, _ in _R.values())]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    except (OSError, subprocess.SubprocessError):
        raise InputError(f"{rscript} does not run; repair the installation of R") from None
    lines = (line.split() for line in done.stdout.splitlines())
    return {words[0]: words[1] for words in lines if len(words) == 2}
