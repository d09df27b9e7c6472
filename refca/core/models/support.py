"""Find the cells that a maximum likelihood fit makes exactly 0, from the graph of the table.

A fit has the observed margins, so it differs from the table by adding and subtracting counts in
turn around cycles of cells. It is positive in every cell in which some table with those margins is
positive. So a zero count gets a positive fit only if it lies on a cycle along which no other zero
would have to decrease. For the remaining zeros, the estimate is on the boundary of the parameter
space. An iteration would approach 0 there very slowly, so these cells are found in advance.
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
    """Give each row and each column the number of its block.

    Rows and columns are in one block if a cycle links them whose cells may rise and fall in turn.
    If the two masks are equal, these are the separate blocks of that pattern of cells.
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
    """The df of quasi-independence on these cells: cells - (rows + columns - blocks)."""
    count = len(np.unique(np.concatenate(blocks(cells, cells))))
    return int(cells.sum()) - (sum(cells.shape) - count)


def positive_cells(counts: Matrix, modelled: Mask) -> Mask:
    """The modelled cells that quasi-independence fits above 0."""
    row_block, col_block = blocks(modelled, modelled & (counts > 0))
    return modelled & (row_block[:, None] == col_block)


def positive_pairs(flows: Mask, design: Matrix) -> Mask:
    """The pairs of which a symmetry model fits both cells above 0.

    `flows` marks the positive cells, and `design` is that of the log tilts, log(a_i / b_i). If a
    flow from i to j lies on no cycle, and the tilts can favour it without opposing another flow,
    then the reverse cell is fitted as 0.
    """
    pairs = flows | flows.T
    component = components(flows)
    acyclic = flows & (component[:, None] != component)
    if acyclic.any() and not all_free(design):
        acyclic[acyclic] = _can_be_favoured(np.argwhere(acyclic), component, design)
    return pairs & ~(acyclic | acyclic.T)


def tilt_rank(pairs: Mask, design: Matrix) -> int:
    """The number of independent tilt parameters that these pairs of states identify."""
    component = components(pairs)
    first = np.unique(component, return_index=True)[1]
    if all_free(design):
        return len(design) - len(first)
    return int(np.linalg.matrix_rank(design - design[first[component]]))


def all_free(design: Matrix) -> bool:
    """Whether every state has a parameter to itself, as in quasi-symmetry."""
    return bool(design.any(axis=1, where=design.sum(axis=0) == 1).all())


def _can_be_favoured(cells: Indices, component: Indices, design: Matrix) -> Mask:
    """Find the flows whose origin can have a larger tilt than their destination.

    This is a linear program, which maximizes the number of such flows.
    """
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
    """Whether a few steps lead from node 0 to all others. This is a shortcut for dense tables."""
    reached = np.arange(len(out)) == 0
    for _ in range(3):
        there = (out & reached[:, None]).any(axis=0)
        reached |= (back & there[:, None]).any(axis=0)
        if reached.all():
            return True
    return False
