"""The papers' identities, proved with sympy by the command `refca prove`.

A theorem calls public functions on a small table of symbols and reads the result. `of_reference`
does so for `refca.reference`. The other modules do so for the engine, in which `replacements` lists
what is replaced. `every_size` runs the engine's equations on tables of any size. No theorem says
anything about rounding, or about whether an iteration converges.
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
