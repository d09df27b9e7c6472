"""Benchmarks that are timed as calls, on an input that is in memory already.

A program takes its input, imports what it needs, and returns the function to be timed. That
function returns the numbers whose correct digits are counted.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from inputs import noisy_table, records, sparse_table, spells

DIMS = 5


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


def refca_skew(table):
    import refca

    fit = refca.symmetry(table)
    return lambda: refca.skew_ca(fit, n_dims=2 * DIMS).singular_values


def full_svd_skew(table):
    def run():
        p = table / table.sum()
        root = np.sqrt((p + p.T).sum(axis=1) / 2)
        return np.linalg.svd((p - p.T) / 2 / np.outer(root, root))[1][: 2 * DIMS]

    return run


def refca_bootstrap(method):
    import paper_tables
    import refca

    table = paper_tables.load("bitterling")
    if method == "quasi_ca":
        solution = refca.quasi_ca(table, "diagonal")
    else:
        solution = refca.skew_ca(refca.quasi_symmetry(table))
    return lambda: refca.bootstrap(solution, replicates=999).threshold


def refca_fit(model):
    def program(table):
        import refca

        def run():
            if model == "quasi_independence":
                fit = refca.quasi_independence(table, "diagonal")
            else:
                fit = refca.quasi_symmetry(table)
            return [fit.chi2, fit.g2, fit.df]

        return run

    return program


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
runs <- max(1, 1000 %/% n)  # R's clock counts milliseconds
timed <- function() sum(system.time(for (k in seq_len(runs)) m <<- fit())[1:2]) / runs
seconds <- min(replicate(3, timed()))
e <- m$fit[seq_along(f)]
cat(sprintf("[%.4f, [%.17g, %.17g, %d]]", seconds, sum(((f - e)^2 / e)[e > 0]), m$g2, m$df))
"""


def r_loglin(model):
    """Timed inside R, so that starting R and reading the table do not count."""

    def program(table):
        with tempfile.TemporaryDirectory() as folder:
            data, script = Path(folder, "table"), Path(folder, "loglin.R")
            table.tofile(data)
            script.write_text(LOGLIN)
            command = ["Rscript", script, data, str(len(table)), model]
            return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    return program


def _ca(*shape):
    return lambda: noisy_table(*shape), {
        "refca": refca_ca,
        "prince": prince_ca,
        "full SVD": full_svd,
    }


def _mca(kind):
    return lambda: records(200_000).astype(kind), {
        "refca": refca_mca,
        "prince": prince_mca,
        "full SVD": full_svd_mca,
    }


def _fit(model, size):
    return lambda: noisy_table(size, size), {"refca": refca_fit(model), "R loglin": r_loglin(model)}


def _sparse(*shape):
    return lambda: sparse_table(*shape), {"refca": refca_ca, "PROPACK": scipy_svds}


def _bootstrap(method):
    return lambda: method, {"refca": refca_bootstrap}


def _skew(size):
    return lambda: noisy_table(size, size), {"refca": refca_skew, "full SVD": full_svd_skew}


# name: (input, programs). Digits are counted against the last program.
CALLS = {
    "MCA 200,000 × 20, categorical columns": _mca("category"),
    "MCA 200,000 × 20, text columns": _mca(str),
    "CA 20,000 × 500": _ca(20_000, 500),
    "CA 2000 × 2000": _ca(2000, 2000),
    "CA sparse 10,000 × 2,000": _sparse(10_000, 2000),
    "CA sparse 100,000 × 20,000": _sparse(100_000, 20_000),
    "skew CA 1000 × 1000": _skew(1000),
    "skew CA 3143 × 3143": _skew(3143),
    "quasi-independence 630 × 630": _fit("quasi_independence", 630),
    "quasi-independence 2000 × 2000": _fit("quasi_independence", 2000),
    "quasi-symmetry 200 × 200": _fit("quasi_symmetry", 200),
    "quasi-symmetry 2000 × 2000": _fit("quasi_symmetry", 2000),
    "bootstrap of quasi-CA, 12 × 12, 999 times": _bootstrap("quasi_ca"),
    "bootstrap of skew CA, 12 × 12, 999 times": _bootstrap("skew_ca"),
    "QHA 10,000 histories": (lambda: spells(10_000), {"refca": refca_qha}),
    "QHA 100,000 histories": (lambda: spells(100_000), {"refca": refca_qha}),
}
