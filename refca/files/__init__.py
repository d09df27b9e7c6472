"""Read tables, records and event histories from files, as people save them.

`formats` turns the start of a file into a grid of cells, and `layouts` finds out what the cells
mean. The rest of the file is then read once, block by block, and only in the columns in use.
`numbers` and `times` convert each distinct cell to a value.
"""

from refca.files.histories import read_histories
from refca.files.records import read_records
from refca.files.tables import read_table

__all__ = ["read_histories", "read_records", "read_table"]
