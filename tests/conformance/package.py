"""A CA package that offers all that users read, in numpy alone, with a switch for each bug.

It takes other routes than refca and the certifier do: signs and ties are drawn at random, η² comes
from the category points, and Greenacre's total from the cross-tables.
"""

from itertools import compress, permutations

import numpy as np

POWERS = {"standard": 0, "symbiplot": 0.5, "principal": 1}


def solve(case, *bugs, rows="principal", cols="principal", seed=0):
    if case["method"] not in ("ca", "subset_ca") and "records" not in case:
        return None
    with np.errstate(all="ignore"):
        fit = (Records if "records" in case else Table)(case, set(bugs), seed)
        return fit.answer(POWERS[rows], POWERS[cols]) | {"row_scaling": rows, "col_scaling": cols}


class Table:
    def __init__(self, case, bugs, seed):
        self.case, self.bugs, self.k = case, bugs, case["n_dims"]
        f, self.rows, self.cols = self.table()
        if "subset by itself" in bugs:
            f = f * np.outer(self.rows, self.cols)
        if "whole analysis" in bugs:
            self.rows, self.cols = self.rows | True, self.cols | True
        self.rows, self.cols = self.rows & (f.sum(1) > 0), self.cols & (f.sum(0) > 0)
        p, r, c = self.margins(f)
        self.r, self.c = r[self.rows], c[self.cols]
        self.s = (p[self.rows][:, self.cols] - self.expected(f, r, c)) / np.outer(
            self.r, self.c
        ) ** 0.5
        u, self.values, vt = np.linalg.svd(np.nan_to_num(self.s), full_matrices=False)
        v, draws = vt.T, np.random.default_rng(seed)
        for tie in np.split(np.arange(len(vt)), np.flatnonzero(-np.diff(self.values) > 1e-15) + 1):
            turn = np.linalg.qr(draws.normal(size=(len(tie), len(tie))))[0] * draws.choice([-1, 1])
            u[:, tie], v[:, tie] = u[:, tie] @ turn, v[:, tie] @ turn
        real = self.values > 1e-14
        self.x, self.y = u[:, real] / self.r[:, None] ** 0.5, v[:, real] / self.c[:, None] ** 0.5
        self.values = self.values[real]
        if "last axes" in bugs:
            self.x, self.y, self.values = (a[..., -self.k :] for a in (self.x, self.y, self.values))
        self.total = (
            (self.values[: self.k] ** 2).sum()
            if "total of kept axes" in bugs
            else (self.s**2).sum()
        )

    def table(self):
        f = np.array(self.case["counts"], dtype=float)
        rows = self.case.get("kept_rows", [True] * len(f))
        cols = self.case.get("kept_cols", [True] * len(f.T))
        return f, np.array(rows), np.array(cols)

    def margins(self, f):
        whole = np.array(self.case.get("counts", 0.0))
        if "int32 total" in self.bugs and whole.dtype == int and whole.max() < 2**31:
            n = whole.sum(dtype=np.int32)
        else:
            n = f.sum()
        return f / n, f.sum(1) / n, f.sum(0) / n

    def expected(self, f, r, c):
        whole = np.array(self.case.get("counts", 0.0))
        for bug, kind in ("int32 products", np.int32), ("int64 products", np.int64):
            if bug in self.bugs and whole.dtype == int:
                return np.outer(whole.sum(1, dtype=kind), whole.sum(0, dtype=kind)) / f.sum() ** 2
        return np.outer(r[self.rows], c[self.cols])

    def answer(self, row_power, col_power):
        k, values, bugs = self.k, self.values, self.bugs
        found = {"eigenvalues": values[:k] ** 2, "total_inertia": self.total}
        found["inertia_shares"] = self.shares("inertia", values**2, self.total)
        for side, x, w, s, power in [
            ("row", self.x, self.r, self.s, row_power),
            ("col", self.y, self.c, self.s.T, col_power),
        ]:
            inertias = (s**2).sum(1)
            found |= self.points(side, x * values, inertias / w, power)
            w = self.masses(side, w)
            found[f"{side}_weights"], found[f"{side}_inertias"] = w, inertias
            found[f"{side}_contributions"] = (x**2 * w[:, None])[:, :k]
        new_rows, new_cols = self.new_lines()
        for side, lines, kept, w, x, power in [
            ("row", new_rows, self.cols, self.c, self.y, row_power),
            ("col", new_cols, self.rows, self.r, self.x, col_power),
        ]:
            if lines is not None:
                totals = (lines[:, kept] if "profile of the subset" in bugs else lines).sum(1)
                h = lines[:, kept] / totals[:, None]
                f = (h if "uncentred" in bugs else h - w) @ x
                if "mean total" in bugs:
                    f = f * (totals / totals.mean())[:, None]
                found |= self.points(f"supplementary_{side}", f, ((h - w) ** 2 / w).sum(1), power)
        return found

    def masses(self, side, w):
        if "masses beside columns" in self.bugs:
            f = np.hstack([self.case["counts"], self.case["supplementary_cols"]])
            return f.sum(int(side == "row"))[: len(w)] / f.sum()
        return w

    def new_lines(self):
        rows, cols = (self.case.get(f"supplementary_{x}") for x in ("rows", "cols"))
        return rows and np.array(rows, dtype=float), cols and np.array(cols, dtype=float).T

    def points(self, name, f, squares, power):
        new, bugs = name.startswith("supplementary"), self.bugs
        if "cos² of kept axes" in bugs:
            squares = (f[:, : self.k] ** 2).sum(1)
        if new and "cos² of the span" in bugs:
            squares = (f**2).sum(1)
        power += new * ("new times λ" in bugs) - new * ("new over λ" in bugs)
        sign = -1 if new and "new mirrored" in bugs else 1
        return {
            f"{name}_coordinates": (sign * f * self.values ** (power - 1))[:, : self.k],
            f"{name}_squared_cosines": f[:, : self.k] ** 2 / squares[:, None],
            f"{name}_distances": squares**0.5,
        }

    def shares(self, name, inertias, total):
        kept = inertias[: self.k]
        return kept / (kept.sum() if f"{name} shares of kept axes" in self.bugs else total)


class Records(Table):
    def table(self):
        case, bugs = self.case, self.bugs
        self.w = np.array(case["case_weights"] or [1.0] * len(case["records"]))
        self.q, self.rule = len(case["variables"]), case.get("missing")
        if "unweighted" in bugs:
            self.w = np.ones(len(self.w))
        self.columns = [(k, x) for k, levels in enumerate(case["categories"]) for x in levels]
        used = self.w @ self.indicator(case["records"], self.columns) > 0
        self.columns = list(compress(self.columns, used))
        self.z = self.indicator(case["records"], self.columns)
        out = case.get("passive") or [
            [v, None] for v in case["variables"] if self.rule == "passive"
        ]
        kept = np.array([[case["variables"][k], x] not in out for k, x in self.columns])
        return self.z * self.w[:, None], np.ones(len(self.z), dtype=bool), kept

    @staticmethod
    def indicator(records, columns):
        return np.array([[record[k] == x for k, x in columns] for record in records], dtype=float)

    def new_lines(self):
        if not (records := self.case.get("new_records")):
            return None, None
        z = self.indicator(records, self.columns)
        if "new records coded alone" in self.bugs:
            z = z[:, z.any(0)]
        if "new records padded" in self.bugs:
            z = np.hstack([z[:, z.any(0)], z[:, ~z.any(0)]])
        return z, None

    def answer(self, row_power, col_power):
        found = super().answer(row_power, col_power)
        if self.rule == "skipped":
            return found
        owners = np.array([k for k, _ in self.columns])
        parts = self.q * self.c[:, None] * (self.y * self.values)[:, : self.k] ** 2
        found["correlation_ratios"] = [parts[owners[self.cols] == k].sum(0) for k in range(self.q)]
        if numbers := self.case.get("supplementary_numeric"):
            both = np.hstack([np.array(numbers)[self.rows], self.x[:, : self.k]])
            moments, count = np.cov(both.T, aweights=self.r), len(numbers[0])
            spread = np.sqrt(np.diag(np.atleast_2d(moments)))
            correlations = moments / np.outer(spread, spread)
            found["supplementary_numeric_correlations"] = correlations[:count, count:]
        return found | self.adjusted(owners) | self.categories(col_power)

    def adjusted(self, owners):
        q, z, squares, bugs = self.q, self.z, self.values**2, self.bugs
        p = len(owners) if "categories for variables" in bugs else q
        benzecri = (p / (p - 1) * np.maximum(squares - 1 / p, 0)) ** 2
        burt = z.T * self.w @ z / self.w.sum()
        share = np.diag(burt)
        chance = np.outer(share, share)
        cut = np.ix_(self.cols, self.cols)
        hollow = ((burt - np.diag(share)) / (q - 1) - chance / q) / chance**0.5
        greenacre = np.maximum(np.linalg.eigvalsh(hollow[cut])[::-1], 0) ** 2
        cells = (burt - chance) ** 2 / chance * np.outer(self.cols, self.cols)
        pairs = permutations(range(q), 2)
        total = np.mean([cells[np.ix_(owners == a, owners == b)].sum() for a, b in pairs])
        if "closed forms in a subset" in bugs:
            greenacre, total = (
                benzecri,
                q / (q - 1) * ((squares**2).sum() - (len(self.c) - q) / q**2),
            )
        if "Greenacre's total of kept axes" in bugs:
            total = q / (q - 1) * ((squares[: self.k] ** 2).sum() - (len(owners) - q) / q**2)
        if "Burt's total for Greenacre's" in bugs:
            total = (squares**2).sum()
        found = {}
        for name, x, whole in [
            ("burt", squares**2, (squares**2).sum()),
            ("benzecri", benzecri, benzecri.sum()),
            ("greenacre", greenacre, total),
        ]:
            found |= {
                f"{name}_inertias": x[: self.k],
                f"{name}_shares": self.shares(name, x, whole),
            }
        return found

    def categories(self, power):
        if not (records := self.case.get("supplementary_variables")):
            return {}
        columns = [(k, x) for k, xs in enumerate(self.case["supplementary_categories"]) for x in xs]
        w = np.ones(len(self.w)) if "categories unweighted" in self.bugs else self.w
        groups = self.indicator(records, columns).T * w
        n, sizes = w.sum(), groups.sum(1, keepdims=True)
        g = groups[:, self.rows] @ self.x / sizes
        owners, parts = np.array([k for k, _ in columns]), (sizes / n * g**2)[:, : self.k]
        spread = n if "v-tests with replacement" in self.bugs else n - sizes
        return self.points("supplementary_category", g, n / sizes[:, 0] - 1, power) | {
            "supplementary_category_v_tests": (g * (sizes * (n - 1) / spread) ** 0.5)[:, : self.k],
            "supplementary_correlation_ratios": [
                parts[owners == k].sum(0) for k in sorted(set(owners))
            ],
        }
