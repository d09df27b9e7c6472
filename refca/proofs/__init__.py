"""The papers' identities, proved by running `refca.core` on symbols: the command `refca prove`.

At small sizes a theorem makes the user's call and reads the result; `replacements` lists what is
replaced in it. `every_size` runs `formulas` and `recipes` on tables of any size. No theorem speaks
of rounding, or of whether an iteration converges.
"""

from refca.proofs import (
    asymmetry,
    fits,
    geometry,
    inertia,
    mca_and_qha,
    of_reference,
    supplementary,
)
from refca.proofs.theorem import Theorem

THEOREMS = {
    item.name: item
    for module in (of_reference, fits, inertia, geometry, asymmetry, mca_and_qha, supplementary)
    for item in vars(module).values()
    if isinstance(item, Theorem)
}

__all__: list[str] = []
