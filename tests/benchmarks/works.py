"""The benchmark's inputs, and each contender's way through them.

A contender takes its input, imports what it needs, and returns the function to be timed. That
function returns the numbers whose correct digits are counted.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

DIMS = 5


def noisy_table(n_rows, n_cols):
    """Three weak dimensions in Poisson noise, so that the 4th and 5th lie in a dense spectrum."""
    rng = np.random.default_rng(1)
    rows, cols = rng.normal(size=(n_rows, 3)), rng.normal(size=(3, n_cols))
    return rng.poisson(5 * np.exp(rows * [0.2, 0.15, 0.1] @ cols)).astype(float)


def records(kind):
    """200,000 records of 20 variables of 6 levels, which share two latent traits."""
    import pandas as pd

    rng = np.random.default_rng(2)
    traits, columns = rng.normal(size=(200_000, 2)), {}
    for k in range(20):
        score = traits @ rng.normal(scale=0.4, size=2) + rng.normal(size=len(traits))
        codes = np.digitize(score, [-1.2, -0.5, 0, 0.5, 1.2])
        columns[f"v{k}"] = np.array(list("abcdef"))[codes]
    return pd.DataFrame(columns).astype(kind)


def sparse_table():
    """100,000 × 20,000 with 2 million entries, in three loose topics."""
    from scipy.sparse import csr_array

    rng = np.random.default_rng(3)
    rows = np.repeat(np.arange(100_000), 20)
    cols = rng.integers(20_000, size=len(rows))
    cols = np.where(rng.random(len(rows)) < 0.4, (cols - cols % 3 + rows % 3) % 20_000, cols)
    return csr_array((rng.integers(1, 4, len(rows)).astype(float), (rows, cols)))


def spells(count):
    """Histories of 6 spells in 10 states over [0, 100]."""
    rng = np.random.default_rng(4)
    cuts = np.sort(rng.uniform(0, 100, (count, 5)), axis=1)
    times = np.column_stack([np.zeros(count), cuts, np.full(count, 100)])
    states = (rng.integers(10, size=(count, 1)) + rng.integers(3, size=(count, 6)).cumsum(1)) % 10
    return np.arange(count).repeat(6), times[:, :-1].ravel(), times[:, 1:].ravel(), states.ravel()


def refca_ca(table):
    import refca

    def run():
        solution = refca.ca(table, n_dims=DIMS)
        solution.row_coordinates(), solution.col_coordinates()
        return solution.singular_values

    return run


def prince_ca(table):
    import pandas as pd
    import prince

    frame = pd.DataFrame(table)
    return lambda: np.sqrt(prince.CA(n_components=DIMS).fit(frame).eigenvalues_)


def full_svd(table):
    def run():
        p = table / table.sum()
        q = np.outer(p.sum(axis=1), p.sum(axis=0))
        return np.linalg.svd((p - q) / np.sqrt(q), full_matrices=False)[1][:DIMS]

    return run


def scipy_svds(table):
    """PROPACK on the uncentred table, whose first dimension is the trivial one."""
    from scipy.sparse.linalg import svds

    def run():
        scaled = table / np.sqrt(table.sum(axis=1))[:, None] / np.sqrt(table.sum(axis=0))
        values = svds(scaled.tocsr(), DIMS + 1, solver="propack", maxiter=1000, random_state=0)[1]
        return np.sort(values)[-2::-1]

    return run


def refca_mca(frame):
    import refca

    def run():
        solution = refca.mca(frame, n_dims=DIMS)
        solution.row_coordinates()
        return solution.singular_values

    return run


def prince_mca(frame):
    import prince

    def run():
        model = prince.MCA(n_components=DIMS).fit(frame)
        model.row_coordinates(frame)
        return np.sqrt(model.eigenvalues_)

    return run


def full_svd_mca(frame):
    import pandas as pd

    return lambda: full_svd(pd.get_dummies(frame).to_numpy(float))()


def refca_qha(lines):
    import refca

    def run():
        histories = refca.Histories.from_spells(*lines)
        return refca.qha(histories, periods=50, n_dims=DIMS).singular_values

    return run


def refca_fit(model):
    def contender(table):
        import refca

        def run():
            if model == "quasi_independence":
                fit = refca.quasi_independence(table, "diagonal")
            else:
                fit = refca.quasi_symmetry(table)
            return [fit.chi2, fit.g2, fit.df]

        return run

    return contender


# loglin stops on the largest error in a margin; refca's margins are right to about 1e-14 of that.
# It does not count df for these models, so that is given to it here, free.
LOGLIN = """
args <- commandArgs(TRUE); n <- as.integer(args[2])
f <- matrix(readBin(args[1], "double", n * n), n, byrow = TRUE)
fit <- function() {
  eps <- 1e-14 * max(rowSums(f))
  if (args[3] == "quasi_independence") {
    start <- 1 - diag(n)
    m <- loglin(f * start, list(1, 2), start, fit = TRUE, eps = eps, iter = 1000, print = FALSE)
    df <- (n - 1)^2 - n; copies <- 1
  } else {
    start <- array(1, c(n, n, 2))
    m <- loglin(array(c(f, t(f)), dim(start)), list(1:2, c(1, 3), 2:3), start, fit = TRUE,
                eps = eps, iter = 1000, print = FALSE)
    df <- (n - 1) * (n - 2) / 2; copies <- 2
  }
  list(fit = m$fit, g2 = m$lrt / copies, df = df)
}
seconds <- min(replicate(3, system.time(fit())[["elapsed"]]))
m <- fit(); e <- m$fit[seq_along(f)]
cat(sprintf("[%.4f, [%.17g, %.17g, %d]]", seconds, sum(((f - e)^2 / e)[e > 0]), m$g2, m$df))
"""


def r_loglin(model):
    """Timed inside R, so that starting R and reading the table do not count."""

    def contender(table):
        with tempfile.TemporaryDirectory() as folder:
            data, script = Path(folder, "table"), Path(folder, "loglin.R")
            table.tofile(data)
            script.write_text(LOGLIN)
            command = ["Rscript", script, data, str(len(table)), model]
            return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    return contender


def _ca(*shape):
    return lambda: noisy_table(*shape), {
        "refca": refca_ca,
        "prince": prince_ca,
        "full SVD": full_svd,
    }


def _mca(kind):
    return lambda: records(kind), {
        "refca": refca_mca,
        "prince": prince_mca,
        "full SVD": full_svd_mca,
    }


def _fit(model, size):
    return lambda: noisy_table(size, size), {"refca": refca_fit(model), "R loglin": r_loglin(model)}


# name: (input, contenders). Digits are counted against the last contender.
WORKS = {
    "MCA 200,000 × 20, categorical columns": _mca("category"),
    "MCA 200,000 × 20, text columns": _mca(str),
    "CA 20,000 × 500": _ca(20_000, 500),
    "CA 2000 × 2000": _ca(2000, 2000),
    "CA sparse 100,000 × 20,000": (sparse_table, {"refca": refca_ca, "PROPACK": scipy_svds}),
    "quasi-independence 1000 × 1000": _fit("quasi_independence", 1000),
    "quasi-symmetry 200 × 200": _fit("quasi_symmetry", 200),
    "QHA 10,000 histories": (lambda: spells(10_000), {"refca": refca_qha}),
    "QHA 100,000 histories": (lambda: spells(100_000), {"refca": refca_qha}),
}
