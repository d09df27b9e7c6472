"""Size limits. A file that exceeds them is refused before it can exhaust the memory."""

from refca.core.errors import InputError

MAX_BYTES = 2**30  # held at one time, such as an unpacked workbook or a file's distinct texts
MAX_CELLS = 30_000_000  # in a dense table, a sheet, aligned text, or all sequences together
MAX_LINES = 5_000_000  # in any of those, and in a file of records
MAX_SPELLS = 10_000_000
MAX_USED = 100_000_000  # cells in the columns in use, in a file with one record per line


def check_bytes(size: int, what: str) -> None:
    """Refuse a size above `MAX_BYTES`. `what` is the start of the message."""
    if size > MAX_BYTES:
        raise InputError(
            f"{what} more than {MAX_BYTES // 2**20} MB, which is the limit",
            way_out="save only the columns that you need, as CSV",
            kind="too-large",
        )


def check_cells(cells: int, lines: int, name: str, most: tuple[int, int] | None = None) -> None:
    """Refuse too many cells or lines. `most` defaults to `MAX_CELLS` and `MAX_LINES`."""
    most = most or (MAX_CELLS, MAX_LINES)
    if cells > most[0] or lines > most[1]:
        raise InputError(
            f"{name} is past the limit of {most[0]:,} cells or {most[1]:,} lines",
            way_out="use fewer columns, or save only the part that you need, as CSV",
            kind="too-large",
        )
