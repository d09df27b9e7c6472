"""Reading tables, records and histories as people save them.

`grid` turns the start of any file into rows of cells, in which the layout is found. The rest is
read once, a block at a time, and only in the columns that are used. `numbers` and `times` turn
the distinct cells into values.
"""

from refca.files.histories import read_histories
from refca.files.records import read_records
from refca.files.tables import read_table

__all__ = ["read_histories", "read_records", "read_table"]
