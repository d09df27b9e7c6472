"""The suite "papers": every analysis in the papers, on the corrected tables of `paper_tables`.

The right answers are the certified values for these tables, not the values that the papers print.
"""

import math
from collections.abc import Iterator
from functools import partial

import paper_tables
from refca.conformance.suites.questions import Data, Entry, Question, records

PANEL = {
    "health": ["good", "good", "moderate", "moderate", "poor", "poor"],
    "loneliness": ["absent", "present"] * 3,
}


def entries() -> Iterator[Entry]:
    """The cases of the suite."""
    vote = _data("vote", "Votes of spouses; de Leeuw & van der Heijden, Table 1.")
    yield from _both_models(vote, n_dims=2)
    yield vote.ask("reconstitute", "0", exclude="diagonal", order=0)

    colour = _data("colour_confusion", "Confused colours; de Leeuw & van der Heijden, Table 4.")
    yield from _both_models(colour, n_dims=4)
    yield from colour.quasi_ca(exclude="diagonal", n_dims=3)
    yield colour.ask("reconstitute", "0", exclude="diagonal", order=0)

    paris = _data("paris_migration", "Moves near Paris; de Leeuw & van der Heijden, Table 5.")
    yield from _both_models(paris, n_dims=4)
    yield from paris.quasi_ca(["modelled"], exclude="diagonal", n_dims=4)

    whorls = _data("whorls", "Fingerprints, a triangle; de Leeuw & van der Heijden, Table 6.")
    yield whorls.ask("quasi_independence")
    yield from whorls.quasi_ca(["alpha-beta", "completed"], n_dims=4)
    inner = _data(
        "whorls", "The fingerprints without the row and column that fit exactly.", first=5
    )
    yield from inner.quasi_ca(["alpha-beta"], n_dims=4)

    age = _data("age_at_marriage", "Age at marriage; de Leeuw & van der Heijden, Table 7.")
    yield age.ask("quasi_independence")
    yield from age.quasi_ca(["margins"], n_dims=3)

    yield from _panel()
    yield from _bitterling()
    about = "Occupations, after van der Heijden (1985)"
    former = f"{about}, in the reading of edition 1, which has six wrong cells."
    yield from _mobility("occupational-mobility", former, former=True)
    yield from _mobility("corrected-mobility", f"{about}.", former=False)


def _panel() -> Iterator[Entry]:
    panel = _data("plewis_panel", "Health and loneliness; Groenen & van der Heijden, Table 1.")
    yield panel.ask("independence")
    yield panel.ask("ca", n_dims=5)
    for number, groupings in ("4", []), ("5", [PANEL["health"]]), ("6", list(PANEL.values())):
        yield panel.ask("symmetry", number, free_margins=groupings)
        yield panel.ask("skew_ca", number, model="symmetry", free_margins=groupings, n_dims=4)
    yield panel.ask("quasi_symmetry")
    yield panel.ask("skew_ca", "7", model="quasi_symmetry", n_dims=4)
    yield Data(
        "plewis-panel",
        "The panel's residuals from symmetry, as the difference of two tables.",
        lambda: _against_symmetry(_keys("plewis_panel")),
    ).ask("generalized_ca", n_dims=4)
    yield Data(
        "plewis-panel",
        "The panel as records of four variables, for Saporta's section 2, which has no data.",
        _panel_records,
    ).ask("mca", n_dims=3)


def _bitterling() -> Iterator[Entry]:
    fish = _data("bitterling", "Courtship; van der Heijden, de Vries & van Hooff, Table I.")
    yield from _both_models(fish, n_dims=5)
    yield from fish.quasi_ca(["completed"], exclude="diagonal", n_dims=5)
    yield fish.ask("reconstitute", "0", exclude="diagonal", order=0)
    yield fish.ask("symmetry")
    yield fish.ask("quasi_symmetry")
    yield fish.ask("skew_ca", model="quasi_symmetry", n_dims=4)


def _mobility(name: str, about: str, former: bool) -> Iterator[Entry]:
    keys = partial(_keys, "occupational_mobility", former=former)
    mobility = Data(name, about, keys)
    yield from _both_models(mobility, n_dims=3)
    yield from mobility.quasi_ca(["margins"], exclude="diagonal", n_dims=3)
    outlier = {"exclude": ["diagonal", (15, 16)]}
    yield mobility.ask("quasi_independence", "outlier", **outlier)
    yield mobility.ask("quasi_ca", "outlier", **outlier, weights="margins", n_dims=3)
    yield Data(f"{name}-15x15", f"{about} Without farming.", partial(keys, 15)).ask("ca", n_dims=3)


def _both_models(data: Data, n_dims: int) -> Iterator[Entry]:
    yield data.ask("independence")
    yield data.ask("ca", n_dims=n_dims)
    yield data.ask("quasi_independence", exclude="diagonal")


def _data(table: str, description: str, first: int | None = None) -> Data:
    name = table.replace("_", "-") + (f"-{first}x{first}" if first else "")
    return Data(name, description, lambda: _keys(table, first))


def _keys(name: str, first: int | None = None, former: bool = False) -> Question:
    table = paper_tables.load(name)
    rows = (paper_tables.former_counts(name) if former else table.counts)[:first, :first].tolist()
    return {
        "counts": [[None if math.isnan(x) else int(x) for x in row] for row in rows],
        "row_labels": table.row_labels[:first],
        "col_labels": table.col_labels[:first],
    }


def _against_symmetry(keys: Question) -> Question:
    f = keys["counts"]
    m = [[(x + f[j][i]) / 2 for j, x in enumerate(row)] for i, row in enumerate(f)]
    weights = [sum(row) for row in m]
    return keys | {"model_counts": m, "row_weights": weights, "col_weights": weights}


def _panel_records() -> Question:
    states = [health + loneliness for health in "abc" for loneliness in "ab"]
    return records(
        [
            before + after
            for before, row in zip(states, _keys("plewis_panel")["counts"], strict=True)
            for after, count in zip(states, row, strict=True)
            for _ in range(count)
        ]
    )
