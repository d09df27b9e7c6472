"""Supplementary points, and the analyses that keep only a part of S.

The sources define these; what is proved is that a copy of an active point lands on that point.
"""

from functools import partial

import refca
from refca.core.arrays import Mask
from refca.core.methods import WEIGHTINGS
from refca.proofs.mca_and_qha import LEVELS, all_records, with_scores
from refca.proofs.replacements import from_cols, from_rows, records, replacing, table
from refca.proofs.symbols import positive
from refca.proofs.tables import PATTERNS, any_complete_table, quasi_independence_estimate, shapes
from refca.proofs.theorem import Claims, Equal, FalseClaim, Positive, theorem

(TIMES,) = positive("t", 1)  # a copy may be larger or smaller


@theorem("de Leeuw & van der Heijden, eq. (13)", PATTERNS)
def supplementary_lines(modelled: Mask) -> Claims:
    """Under every weighting of quasi-CA, a supplementary copy of a row or column, with the same
    cells excluded, has the point and the squared cosine of the original.

    Given any table, positive α and β at which the derivatives of its likelihood are 0, any multiple
    of a row or column, and any u = Sv / λ or v = S'u / λ, which holds for singular vectors.
    """
    f, alpha, beta = quasi_independence_estimate(modelled)
    yield Positive(f)
    for weights in WEIGHTINGS:
        with replacing((alpha / f.sum(), beta), from_cols):
            s = refca.quasi_ca(table(f), ~modelled, weights=weights)  # type: ignore[arg-type]
        copy, exclude = table(TIMES * f[:1]), ~modelled[:1]
        found = s.supplementary_rows(copy, exclude=exclude)
        yield Equal(f"{weights}: a row's point", found, s.row_coordinates()[:1])
        found = s.supplementary_row_squared_cosines(copy, exclude=exclude)
        yield Equal(f"{weights}: its squared cosine", found, s.row_squared_cosines[:1])
        with replacing((alpha / f.sum(), beta), from_rows):
            s = refca.quasi_ca(table(f), ~modelled, weights=weights)  # type: ignore[arg-type]
        copy, exclude = table(TIMES * f[:, -1:]), ~modelled[:, -1:]
        found = s.supplementary_cols(copy, "standard", exclude=exclude)
        yield Equal(f"{weights}: a column's point", found, s.col_coordinates("standard")[-1:])
    found = s.supplementary_col_squared_cosines(copy, exclude=exclude)
    yield Equal("its squared cosine", found, s.col_squared_cosines[-1:])
    found = s.supplementary_col_squared_cosines(copy, exclude=[])
    yield FalseClaim("the same with no cell excluded", found, s.col_squared_cosines[-1:])


@theorem("de Leeuw & van der Heijden, eq. (9), on a part of S", shapes((3, 3), (3, 4)))
def subsets(rows: int, cols: int) -> Claims:
    """Subset CA decomposes a part of the S of CA, so that the inertias of the parts add up. In
    both, a supplementary copy of a row has its point and its squared cosine.

    Given any table with positive margins, and any u = Sv / λ.
    """
    f = any_complete_table(rows, cols)
    yield Positive(f)
    with replacing(svd=from_cols) as recorded:
        whole, s = refca.ca(table(f)), recorded.s
        part = refca.subset_ca(table(f), range(1, rows), [0, 2])
        yield Equal("S is that part", recorded.s, s[1:][:, [0, 2]])
        others = (
            refca.subset_ca(table(f), [0]),
            refca.subset_ca(table(f), range(1, rows), [1, *range(3, cols)]),
        )
        alone = refca.ca(table(f[1:][:, [0, 2]]))
    total = sum(x.total_inertia for x in (part, *others))
    yield Equal("the inertias add up", total, whole.total_inertia)
    copy = table(TIMES * f[-1:])
    for name, x in ("CA", whole), ("subset CA", part):
        yield Equal(f"{name}: the point", x.supplementary_rows(copy), x.row_coordinates()[-1:])
        cosines = x.supplementary_row_squared_cosines(copy)
        yield Equal(f"{name}: the squared cosine", cosines, x.row_squared_cosines[-1:])
    yield FalseClaim("it is the CA of the part alone", part.total_inertia, alone.total_inertia)


@theorem("Saporta, eq. (4) and (6), on a part of S", LEVELS)
def specific_mca(*levels: int) -> Claims:
    """Specific MCA decomposes the S of MCA without the passive columns, and its η² count those
    too. In both, a new record that is a copy has the point of the old one.

    Given any positive counts of the records, and any u = Sv / λ, or any centred scores.
    """
    codes, _, w = all_records(*levels)
    yield Positive(w)
    mca = partial(refca.mca, records(codes, w))
    with replacing(svd=from_cols) as recorded:
        whole, s = mca(), recorded.s
        part = mca(passive=[(0, 0)])
    yield Equal("S is that part", recorded.s, s[:, 1:])
    for name, x in ("MCA", whole), ("specific MCA", part):
        yield Equal(f"{name}: the point of a copy", x.project(codes), x.row_coordinates())
    yield FalseClaim("the inertia is the same", part.total_inertia, whole.total_inertia)
    with replacing(svd=with_scores(w)[1]):
        ratios = mca(passive=[(0, 0)]).correlation_ratios, mca().correlation_ratios
    yield Equal("the same scores have the same η²", *ratios)


@theorem("Saporta, eq. (6) and (9)", LEVELS)
def supplementary_categories(*levels: int) -> Claims:
    """A supplementary copy of a variable has its points, squared cosines and η². The square of a
    v-test is n - 1 times the squared cosine.

    Given any positive counts of n > 1 records, and any centred scores of them.
    """
    codes, _, w = all_records(*levels)
    yield Positive(w)
    with replacing(svd=with_scores(w)[1]):
        solution = refca.mca(records(codes, w))
    found, n = solution.supplementary_categories(codes), w.sum()
    yield Equal("the points", found.coordinates, solution.col_coordinates())
    yield Equal("the squared cosines", found.squared_cosines, solution.col_squared_cosines)
    yield Equal("η²", found.correlation_ratios, solution.correlation_ratios)
    yield Equal("the sizes", found.sizes, n * len(levels) * solution.col_weights)
    yield Equal("v² = (n - 1) cos²", found.v_tests**2, (n - 1) * found.squared_cosines)
    yield FalseClaim("v² = n cos²", found.v_tests**2, n * found.squared_cosines)
