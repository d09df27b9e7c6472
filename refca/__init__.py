"""Correspondence analysis of square, incomplete and longitudinal tables, as published."""

import importlib as _importlib
import typing as _typing

from refca.core.axes.groups import SupplementaryCategories
from refca.core.axes.solution import Solution
from refca.core.data.histories import Histories
from refca.core.data.sequences import transitions
from refca.core.data.table import Table
from refca.core.data.validation import SparseTable
from refca.core.errors import ConvergenceError, InputError, RefcaWarning
from refca.core.inference.markov import MarkovTests, PermutationTest, markov_tests
from refca.core.inference.regions import Regions, bootstrap
from refca.core.inference.simulated import SimulatedTest, simulated_p_value
from refca.core.mca import MCASolution, mca
from refca.core.methods import ca, generalized_ca, quasi_ca, skew_ca, subset_ca
from refca.core.models.compare import Comparison, compare
from refca.core.models.completion import reconstitute
from refca.core.models.fit import Fit
from refca.core.models.independence import (
    independence,
    quasi_independence,
    quasi_independence_iterates,
)
from refca.core.models.symmetry import quasi_symmetry, symmetry
from refca.core.qha import QHASolution, qha
from refca.frames import to_frames

if _typing.TYPE_CHECKING:
    from refca.conformance.assertion import assert_matches
    from refca.files import read_histories, read_records, read_table
    from refca.plots import plot, plot_curves, plot_residuals, plot_scree

__version__ = "0.2.0"

# Loaded on first use, so that `import refca` stays quick.
_LAZY = {
    "assert_matches": "refca.conformance.assertion",
    "plot": "refca.plots",
    "plot_curves": "refca.plots",
    "plot_residuals": "refca.plots",
    "plot_scree": "refca.plots",
    "read_histories": "refca.files",
    "read_records": "refca.files",
    "read_table": "refca.files",
}

__all__ = [
    "Comparison",
    "ConvergenceError",
    "Fit",
    "Histories",
    "InputError",
    "MCASolution",
    "MarkovTests",
    "PermutationTest",
    "QHASolution",
    "RefcaWarning",
    "Regions",
    "SimulatedTest",
    "Solution",
    "SparseTable",
    "SupplementaryCategories",
    "Table",
    "assert_matches",
    "bootstrap",
    "ca",
    "compare",
    "generalized_ca",
    "independence",
    "markov_tests",
    "mca",
    "plot",
    "plot_curves",
    "plot_residuals",
    "plot_scree",
    "qha",
    "quasi_ca",
    "quasi_independence",
    "quasi_independence_iterates",
    "quasi_symmetry",
    "read_histories",
    "read_records",
    "read_table",
    "reconstitute",
    "simulated_p_value",
    "skew_ca",
    "subset_ca",
    "symmetry",
    "to_frames",
    "transitions",
]


def __getattr__(name: str) -> _typing.Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'refca' has no attribute {name!r}")
    return getattr(_importlib.import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
