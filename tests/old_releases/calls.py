"""For each bug, the calls that its report made, and only the quantities that it concerns.

This file runs beside an old release, where refca is not installed.
"""


def fitted(case, name, data):
    """A fitted model, under the interface before 0.3 or under the later one."""
    import numpy
    import prince

    numpy.random.seed(0)  # for fbpca, the solver before 0.3
    kind = getattr(prince, name)
    if hasattr(kind, "fit"):
        return kind(n_components=case["n_dims"], random_state=0).fit(data)
    return kind(data, n_components=case["n_dims"])


def frame(rows, columns=None):
    import pandas

    return pandas.DataFrame(rows, columns=columns)


def records(case, key="records"):
    return frame(case[key], case["variables"])


def adjusted(case, correction, **settings):
    import prince

    model = prince.MCA(n_components=case["n_dims"], random_state=0, **settings)
    name = "correction" if hasattr(model, "correction") else correction  # 0.7 has benzecri=True
    setattr(model, name, correction)
    return model.fit(records(case))


def coordinates(case):
    table = frame(case["counts"])
    model = fitted(case, "CA", table)
    if hasattr(model, "fit"):
        return {"row_coordinates": model.row_coordinates(table)}
    return {"row_coordinates": model.row_principal_coordinates}


def total_inertia(case):
    model = fitted(case, "MCA", records(case))
    return {"total_inertia": model.total_inertia_ if hasattr(model, "fit") else model.total_inertia}


def eigenvalues(case):
    return {"eigenvalues": fitted(case, "MCA", records(case)).eigenvalues_}


def placed(case):
    model = fitted(case, "MCA", records(case))
    try:
        found = model.transform(records(case, "new_records"))
    except (ValueError, KeyError) as error:
        found = {"error": str(error)}
    return {
        "row_coordinates": model.transform(records(case)),
        "supplementary_row_coordinates": found,
    }


def benzecri_inertias(case):
    return {"benzecri_inertias": adjusted(case, "benzecri").eigenvalues_}


def greenacre_shares(case):
    passive = [f"{variable}__{category}" for variable, category in case.get("passive", [])]
    settings = {"one_hot_columns_to_drop": passive} if passive else {}
    model = adjusted(case, "greenacre", **settings)
    return {"greenacre_shares": model.percentage_of_variance_ / 100}


def mca_eigenvalues(case):
    import mca

    kind = getattr(mca, "MCA", None) or mca.mca
    try:
        found = kind(frame(case["counts"]), benzecri=False).L[: case["n_dims"]]
    except ValueError as error:
        found = {"error": str(error)}
    return {"eigenvalues": found}
