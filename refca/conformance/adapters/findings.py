"""What lies behind each failure on the scoreboard.

tests/conformance/findings/ shows most of those in the CA packages again, without refca.
"""

import re
from typing import NamedTuple


class Finding(NamedTuple):
    """One kind of failure, and a pattern for its lines "case quantity: message (cause codes)".

    The quantity is "error" where the whole case stopped.
    """

    package: str
    pattern: str
    text: str


UNEXPLAINED = "**Not looked into.** The fault may be refca's or the adapter's."
_DROPPED = "dimensions that are not null"
FINDINGS = [
    Finding(
        "prince",
        r"^\S+ benzecri_shares",
        "**Benzécri's shares are of the kept axes.** With `n_components=1` the share is 100%.",
    ),
    Finding(
        "prince",
        r"^\w+-\d+x\d+-m?ca (?!error)",
        "**A randomized SVD.** The default engine is scikit-learn's `randomized_svd` with 10 "
        "iterations, which does not separate singular values that lie close together.",
    ),
    Finding(
        "prince",
        r"^(nearly-(independent|rank-deficient)-\d|tied-12)-ca (row|col)_(coordinates|squared)",
        "**A shifted axis, where λ is tiny.** Points are projected from profiles that are not "
        "centred, so rounding in the axis moves all of them by one amount, and their cos² with "
        "them. With each axis centred afterwards, the coordinates pass.",
    ),
    Finding(
        "scikit-bio",
        r"^(nearly-independent-\d|independent|tied-12)-ca error: AssertionError",
        "**An assertion on the rank.** Its tolerance is relative to the first singular value. "
        "Where that is small (1.2e-4 in the mildest case), the rounding left in the trivial "
        "dimension counts as one dimension too many, and `ca` stops.",
    ),
    Finding(
        "mca",
        r"^\S+ supplementary_\w+_coordinates",
        "**Supplementary points are mirrored.** With `benzecri=False`, `fs_r_sup` and `fs_c_sup` "
        "put a copy of an active point at minus that point.",
    ),
    Finding(
        "mca",
        rf"{_DROPPED}|^(noise|band)-\w+-ca (row|col)_squared",
        "**Small dimensions are dropped.** An eigenvalue below `TOL`, 1e-4, counts as null, and "
        "cos² is taken over the other axes. This is a design choice.",
    ),
    Finding(
        "fanalysis",
        r"^(huge|tiny)-counts-ca ",
        "**Counts near 1e160 or 1e-160.** The product of two margins leaves the range of a double.",
    ),
    Finding(
        "fanalysis",
        r"^(large|int64|nearly|graded|tied-12)\S*-ca ",
        "**Integers overflow.** The product of two margins is taken in int64. Past 9.2e18 the SVD "
        "stops, or the numbers are wrong with no warning. The same counts pass as floats.",
    ),
    Finding(
        "saiph",
        r"^\S+ inertia_shares",
        "**Shares are of the kept axes,** wherever `nf` is small enough for the randomized SVD.",
    ),
    Finding(
        "saiph",
        r"^\S+ (singular_values|\w+_coordinates)",
        "**A randomized SVD.** It is used when `nf` is below 0.8 of the table's shorter side, with "
        "two iterations and no spare dimensions. The axes may be wrong in their first digit.",
    ),
    Finding(
        "scientisttools",
        r"^two-by-two-ca g2",
        "**G² of a 2 × 2 table has Yates's correction,** and χ² beside it has none.",
    ),
    Finding(
        "scientisttools",
        r"^independent-ca error: IndexError",
        "**It stops on exact independence,** where no axis is left.",
    ),
    Finding(
        "scientisttools",
        r"^tiny-counts-ca error: .*all frequencies are zero",
        "**A total below 1 is taken for 0,** and the table is refused.",
    ),
    Finding(
        "scientisttools",
        r"^huge-counts-ca error: .*sum of the observed",
        "**Counts near 1e160.** scipy's `chi2_contingency`, which `statsCA` calls, overflows.",
    ),
    Finding(
        "scientisttools",
        r"^\S+-specific-mca\S* greenacre",
        "**Greenacre's figures with passive categories.** `statsMCA` applies the closed form of an "
        "ordinary MCA. refca asks for the subset analysis that ca and prince give, so this may be "
        "called a difference of definition.",
    ),
    Finding(
        "scientisttools",
        _DROPPED,
        "**Small dimensions are dropped.** An eigenvalue below `tol`, 1e-7, of the first counts as "
        "null. This is a design choice.",
    ),
    Finding(
        "statsmodels",
        r"\bhalf\b|^empty-(row|column)-independence ",
        "**Zeros become 0.5.** That is the default, `shift_zeros=True`. Without it, an empty line "
        "gives a χ² of NaN.",
    ),
    Finding(
        "statsmodels",
        r"^two-by-two-independence p_value",
        "**A tiny p is 0.** `test_nominal_association` takes it as 1 − cdf.",
    ),
    Finding(
        "ca",
        r"^\S+-mca\S* row_(distances|inertias)",
        "**`mjca`'s `rowdist` and `rowinertia` are not weighted.** Its help calls them chi-square "
        "distances and inertias, but the squared residuals are not divided by the masses. This "
        "fails every MCA case.",
    ),
    Finding(
        "ca",
        r"^\S+-specific-mca\S* supplementary_category\w+: .*subscript out of bounds",
        "**`mjca` stops if it is given both `subsetcat` and `supcol`.**",
    ),
    Finding(
        "ca",
        r"^\S+ supplementary_category_(coordinates|squared_cosines)",
        '**Supplementary categories are scaled by λ once more,** under `lambda = "indicator"`. In '
        "`colpcoord` and `colcor` a copy of an active variable misses that variable. `colcoord` "
        "is right.",
    ),
    Finding(
        "ca",
        r"^\S+-specific-mca\S* (singular_values|total_inertia|inertia_shares)",
        '**A subset gets the inertias of the whole analysis,** under `lambda = "indicator"`. Its '
        "coordinates are those of the subset.",
    ),
    Finding(
        "ca",
        r"^(few-records|repeated-variable|copies)-mca row_squared_cosines",
        "**`rowcor` is too small where an MCA has null dimensions.** It divides by a sum over "
        "J − Q axes, and the null ones among them take in a part of the trivial axis.",
    ),
    Finding(
        "ca",
        r"^full-factorial\S+ greenacre\w+: .*non-conformable",
        "**The default `mjca` stops where fewer than two eigenvalues pass 1/Q.**",
    ),
    Finding(
        "ca",
        r"^\S+-subset-ca supplementary_\w+_distances",
        "**Supplementary distances in a subset.** The profile is made to sum to 1 over the subset, "
        "and the masses are not, so a copy of an active row gets another distance than that row.",
    ),
    Finding(
        "FactoMineR",
        r"^\S+(-subset-ca|-specific-mca\S*|-passive) supplementary_row_",
        "**With `excl`, a supplementary copy of a row misses the row,** in `CA` and in `MCA`, and "
        "its cos² is NaN or 0.",
    ),
    Finding(
        "FactoMineR",
        r"^\S+ burt\w+: .*replacement has length zero",
        '**`method = "Burt"` with `excl` may stop.** It does when no Burt inertia reaches 1/Q.',
    ),
    Finding(
        "ade4",
        rf"{_DROPPED}|^nearly-rank-deficient-2-ca total_inertia",
        "**Small dimensions are dropped.** An eigenvalue below 1e-7 of the first counts as null, "
        "as the help of `as.dudi` says; `dudi.coa` has no argument for it. This is a design "
        "choice.",
    ),
    Finding(
        "vegan",
        rf"{_DROPPED}|^band-400x400-ca inertia_shares",
        "**Small dimensions are dropped.** An eigenvalue below √ε, 1.5e-8, counts as null, and so "
        "a nearly independent table has no axis. Shares are of the other eigenvalues. The limit is "
        "fixed in `ordResid`. This is a design choice.",
    ),
    Finding(
        "MASS",
        r"^\S+-mca-1 error: 'dimnames' applied to non-array",
        "**`mca` stops with `nf = 1`.**",
    ),
    Finding(
        "loglin",
        r"\bstopped\b",
        "**The fit stops early.** By default it ends when the margins are within 0.1, or after 20 "
        "sweeps. On or near the boundary, proportional fitting is so slow that 100,000 sweeps do "
        "not suffice either.",
    ),
    Finding(
        "loglin",
        r"^empty-(row|column)-independence chi2: is nan",
        "**χ² is NaN with an empty line,** whose cells give 0 / 0. G² and the fit are right.",
    ),
    Finding(
        "gnm",
        r"^\S+ (chi2|g2|expected): (at .* )?is \d",
        "**The fit stops early.** It ends when the deviance changes by less than 1e-6 of itself, "
        "which often leaves 6 or 7 digits of χ². "
        "Fitted zeros stay a little above 0, and beside huge counts the small cells hardly move "
        "the deviance, so a few cases fail at 1e-12 too.",
    ),
]


def finding(package: str, line: str) -> str:
    """What is known of a failure."""
    known = (x.text for x in FINDINGS if x.package == package and re.search(x.pattern, line))
    return next(known, UNEXPLAINED)
