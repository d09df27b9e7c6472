"""A paper table with one wrong cell."""

from dataclasses import replace

import paper_tables


def change_cell(monkeypatch, name, row, col, by):
    table = paper_tables.load(name)
    counts = table.counts.copy()
    counts[row, col] += by
    monkeypatch.setattr(paper_tables, "load", lambda _: replace(table, counts=counts))
