"""The benchmark's inputs. Each is seeded, and so the same in every process."""

import numpy as np


def noisy_table(n_rows, n_cols):
    """Three weak dimensions in Poisson noise, so that the 4th and 5th lie in a dense spectrum."""
    rng = np.random.default_rng(1)
    rows, cols = rng.normal(size=(n_rows, 3)), rng.normal(size=(3, n_cols))
    return rng.poisson(5 * np.exp(rows * [0.2, 0.15, 0.1] @ cols)).astype(float)


def records(count, variables=20):
    """Variables of 6 levels, which share two latent traits."""
    import pandas as pd

    rng = np.random.default_rng(2)
    traits, columns = rng.normal(size=(count, 2)), {}
    for k in range(1, variables + 1):
        score = traits @ rng.normal(scale=0.4, size=2) + rng.normal(size=len(traits))
        codes = np.digitize(score, [-1.2, -0.5, 0, 0.5, 1.2])
        columns[f"q{k}"] = pd.Categorical.from_codes(codes, list("abcdef"))
    return pd.DataFrame(columns)


def sparse_table(n_rows, n_cols):
    """20 entries a row, in three loose topics."""
    from scipy.sparse import coo_array

    rng = np.random.default_rng(3)
    rows = np.repeat(np.arange(n_rows), 20)
    cols = rng.integers(n_cols, size=len(rows))
    cols = np.where(rng.random(len(rows)) < 0.4, (cols - cols % 3 + rows % 3) % n_cols, cols)
    return coo_array((rng.integers(1, 4, len(rows)).astype(float), (rows, cols))).tocsr()


def spells(count):
    """Histories of 6 spells in 10 states over [0, 100]."""
    rng = np.random.default_rng(4)
    cuts = np.sort(rng.uniform(0, 100, (count, 5)), axis=1)
    times = np.column_stack([np.zeros(count), cuts, np.full(count, 100)])
    states = (rng.integers(10, size=(count, 1)) + rng.integers(3, size=(count, 6)).cumsum(1)) % 10
    return np.arange(count).repeat(6), times[:, :-1].ravel(), times[:, 1:].ravel(), states.ravel()


def steps(count):
    """One line a step, with id and time: 100 steps a subject, of a walk on a ring of 20 states."""
    import pandas as pd

    moves = np.random.default_rng(5).geometric(0.3, (count // 100, 100)) - 2
    states = np.array([f"state{k}" for k in range(20)])[moves.cumsum(axis=1).ravel() % 20]
    subjects, times = np.divmod(np.arange(count), 100)
    return pd.DataFrame({"id": subjects, "time": times, "state": states})


def flows(size):
    """A labelled square table, with the label of each row in its first column."""
    import pandas as pd

    labels = [f"s{k}" for k in range(size)]
    counts = noisy_table(size, size).astype(int)
    return pd.DataFrame(counts, labels, labels).reset_index(names="from")


def long_form(n_rows, n_cols):
    """`sparse_table`, with one line for each cell that is not empty."""
    import pandas as pd

    cells = sparse_table(n_rows, n_cols).tocoo()
    lines = pd.DataFrame({"text": cells.row, "word": cells.col, "count": cells.data.astype(int)})
    return lines.assign(text=lines.text.map("t{}".format), word=lines.word.map("w{}".format))
