"""The tables that the papers analyse, each with its source and its corrections.

A table is the file `data/NAME.csv`, with NA in the impossible cells; `data/tables.toml` holds all
that is known about it. "Our copy" is the machine-read scan of a paper that the cells came from.
"""

from paper_tables.catalogue import Correction, PaperTable, former_counts, load, names

__all__ = ["Correction", "PaperTable", "former_counts", "load", "names"]
