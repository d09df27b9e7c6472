"""Reading tables, records and histories as people save them.

`grid` turns any file into cells, and `numbers` and `times` turn cells into values. The other
modules find the layout in those cells.
"""

from refca.files.histories import read_histories
from refca.files.records import read_records
from refca.files.tables import read_table

__all__ = ["read_histories", "read_records", "read_table"]
