"""The papers' identities, proved by running the formulas of `refca.core` on symbols.

Each theorem holds for every table of the sizes that it lists, and says nothing of other sizes, of
rounding, or of whether an iteration converges. The interface is the command `refca prove`.
"""

from refca.proofs import asymmetry, fits, geometry, inertia, multiple
from refca.proofs.theorem import Theorem

THEOREMS = {
    item.name: item
    for module in (fits, inertia, geometry, asymmetry, multiple)
    for item in vars(module).values()
    if isinstance(item, Theorem)
}

__all__: list[str] = []
