"""From a grid of cells to a table, to records or to event histories."""
