"""The answers of the suite "scale", from a full SVD in double precision. They are not certified."""

from typing import Any

import numpy as np

from refca.conformance.suites.questions import Question


def record(question: Question) -> dict[str, Any]:
    """The answer to a question of CA or MCA, and how many of its digits are reliable.

    An error δ in the matrix moves a singular value by at most δ. It moves the axis by about δ
    divided by the gap to the nearest other singular value. δ is taken as ε √(rows + columns).
    """
    if question["method"] == "mca":
        pairs = zip(np.array(question["records"]).T, question["categories"], strict=True)
        table = np.hstack([column[:, None] == np.array(letters) for column, letters in pairs])
    else:
        table = np.array(question["counts"])
    p = table / table.sum()
    r, c = table.sum(axis=1) / table.sum(), table.sum(axis=0) / table.sum()
    s = (p - np.outer(r, c)) / np.sqrt(np.outer(r, c))
    u, values, vt = np.linalg.svd(s, full_matrices=False)
    count = min(len(r) - 1, len(c) - len(question.get("variables", [None])))
    k = int((values > 0.999 * values[question["n_dims"] - 1]).sum())

    delta, gap = np.finfo(float).eps * sum(s.shape) ** 0.5, -np.diff(values[: k + 1]).max()
    of_values, of_axes = np.log10(np.maximum([values[k - 1], gap], delta) / delta).round(1).tolist()
    answer = {
        "singular_values": values[:count],
        "total_inertia": (s**2).sum(),
        "inertia_shares": values[:k] ** 2 / (s**2).sum(),
    }
    attainable = dict.fromkeys(answer, of_values)
    for side, vectors, weights, axis in ("row", u[:, :k], r, 1), ("col", vt[:k].T, c, 0):
        points = {
            f"{side}_coordinates": vectors * values[:k] / np.sqrt(weights)[:, None],
            f"{side}_contributions": vectors**2,
            f"{side}_squared_cosines": (vectors * values[:k]) ** 2 / (s**2).sum(axis)[:, None],
        }
        answer |= points | {
            f"{side}_weights": weights,
            f"{side}_inertias": (s**2).sum(axis),
            f"{side}_distances": np.sqrt((s**2).sum(axis) / weights),
        }
        attainable |= dict.fromkeys(points, of_axes)
        attainable |= dict.fromkeys([f"{side}_inertias", f"{side}_distances"], of_values)
    return {"answer": answer, "attainable": attainable}
