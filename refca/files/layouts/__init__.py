"""Find out what the cells of a grid mean, and build a table, records or event histories."""
