"""The mathematics: fit a model, choose weights, decompose the weighted residuals.

Read `formulas` first, then `independence`, `symmetry` and `methods`. The public names are those
that `refca` exports. Parts of scipy are imported where they are used, to keep the import quick.
"""
