"""Which cells a maximum likelihood fit keeps positive, read from the table's graph.

A fit has the observed margins, so it differs from the table by a flow around cycles, and it is
positive wherever any table with those margins can be. A zero cell can therefore rise only if it
lies on a cycle along which no other zero has to fall. Zeros on no such cycle are the boundary:
iterations only creep towards them, so they are found here and fitted as exactly 0.
"""

import numpy as np

from refca.core.arrays import Indices, Mask, Matrix
from refca.core.errors import ConvergenceError


def components(arcs: Mask) -> Indices:
    """Number the strongly connected components of a directed graph."""
    if _reaches_all(arcs, arcs) and _reaches_all(arcs.T, arcs.T):
        return np.zeros(len(arcs), dtype=np.intp)
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    return connected_components(csr_array(arcs), connection="strong")[1]


def blocks(may_rise: Mask, may_fall: Mask) -> tuple[Indices, Indices]:
    """Number the block of each row and column: lines that share cycles of rising and falling cells.

    With one mask for both, these are the separate blocks of that pattern of cells.
    """
    n_rows, n_cols = may_fall.shape
    if may_fall.any(axis=0).all() and _reaches_all(may_fall, may_fall.T):
        return np.zeros(n_rows, dtype=np.intp), np.zeros(n_cols, dtype=np.intp)
    from scipy.sparse import block_array, csr_array
    from scipy.sparse.csgraph import connected_components

    graph = block_array([[None, csr_array(may_rise)], [csr_array(may_fall.T), None]])
    numbers = connected_components(graph, connection="strong")[1]
    return numbers[:n_rows], numbers[n_rows:]


def additive_df(cells: Mask) -> int:
    """Cells minus the rank of the row + column design, which is lines minus blocks."""
    count = len(np.unique(np.concatenate(blocks(cells, cells))))
    return int(cells.sum()) - (sum(cells.shape) - count)


def positive_cells(counts: Matrix, modelled: Mask) -> Mask:
    """The modelled cells that quasi-independence fits above 0."""
    row_block, col_block = blocks(modelled, modelled & (counts > 0))
    return modelled & (row_block[:, None] == col_block)


def positive_pairs(flows: Mask, design: Matrix) -> Mask:
    """The pairs of which a symmetry model fits both cells above 0.

    `flows` marks the positive cells, and `design` gives the log tilts of the states. A flow that
    is on no cycle is fitted as one-way if some tilts can favour it and go against no other flow.
    """
    pairs = flows | flows.T
    component = components(flows)
    acyclic = flows & (component[:, None] != component)
    if acyclic.any() and not all_free(design):
        acyclic[acyclic] = _can_be_favoured(np.argwhere(acyclic), component, design)
    return pairs & ~(acyclic | acyclic.T)


def tilt_rank(pairs: Mask, design: Matrix) -> int:
    """The number of independent tilt parameters that the pairs tell apart."""
    component = components(pairs)
    first = np.unique(component, return_index=True)[1]
    if all_free(design):
        return len(design) - len(first)
    return int(np.linalg.matrix_rank(design - design[first[component]]))


def all_free(design: Matrix) -> bool:
    """Whether every state has a parameter to itself, as in quasi-symmetry."""
    return bool(design.any(axis=1, where=design.sum(axis=0) == 1).all())


def _can_be_favoured(cells: Indices, component: Indices, design: Matrix) -> Mask:
    """A linear program: raise as many origins' tilts as possible above their destinations'."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array, eye_array, hstack

    first = np.unique(component, return_index=True)[1]
    arcs, which = np.unique(first[component[cells]], axis=0, return_inverse=True)
    z = csr_array(design)
    level = z - z[first[component]]  # tilts are equal along a cycle
    result = linprog(
        np.r_[np.zeros(design.shape[1]), -np.ones(len(arcs))],
        A_ub=hstack([z[arcs[:, 1]] - z[arcs[:, 0]], eye_array(len(arcs))]),
        b_ub=np.zeros(len(arcs)),
        A_eq=hstack([level, csr_array((len(design), len(arcs)))]),
        b_eq=np.zeros(len(design)),
        bounds=[(None, None)] * design.shape[1] + [(0, 1)] * len(arcs),
    )
    if not result.success:
        raise ConvergenceError(
            f"the fitted zeros were not found ({result.message})", way_out="merge states"
        )
    return (result.x[design.shape[1] :] > 0.5)[which.ravel()]


def _reaches_all(out: Mask, back: Mask) -> bool:
    """Whether a few steps out and back lead from node 0 to all: a quick yes for dense tables."""
    reached = np.arange(len(out)) == 0
    for _ in range(3):
        there = (out & reached[:, None]).any(axis=0)
        reached |= (back & there[:, None]).any(axis=0)
        if reached.all():
            return True
    return False
