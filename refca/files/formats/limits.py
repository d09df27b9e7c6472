"""The sizes past which a file is refused, before the memory is spent."""

from refca.core.errors import InputError

MAX_BYTES = 2**30  # of what is held at once: a workbook unpacked, a file's distinct texts
MAX_CELLS = 30_000_000  # of a dense table, a sheet, aligned text, or all sequences together
MAX_LINES = 5_000_000  # of these, and of records
MAX_SPELLS = 10_000_000
MAX_USED = 100_000_000  # cells in the columns that are used, where a file has one record a line


def check_bytes(size: int, what: str) -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise InputError(
            f"{what} more than {MAX_BYTES // 2**20} MB, which is the limit",
            way_out="save only the columns that you need, as CSV",
            kind="too-large",
        )


def check_cells(cells: int, lines: int, name: str, most: tuple[int, int] | None = None) -> None:
    """Refuse more than the `most` cells or lines, by default `MAX_CELLS` and `MAX_LINES`."""
    most = most or (MAX_CELLS, MAX_LINES)
    if cells > most[0] or lines > most[1]:
        raise InputError(
            f"{name} is past the limit of {most[0]:,} cells or {most[1]:,} lines",
            way_out="use fewer columns, or save only the part that you need, as CSV",
            kind="too-large",
        )
