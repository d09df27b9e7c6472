"""The sizes past which a file is refused, before the memory is spent."""

from refca.core.errors import InputError

MAX_BYTES = 256 * 2**20  # of a file, and of a workbook once unpacked
MAX_CELLS = 30_000_000  # in a file, and in a table made from one
MAX_LINES = 5_000_000


def check_bytes(size: int, what: str) -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise InputError(
            f"{what} more than {MAX_BYTES // 2**20} MB, which is the limit; "
            "save only the columns that you need, as CSV"
        )


def check_cells(cells: int, lines: int, name: str) -> None:
    """Refuse more than `MAX_CELLS` or `MAX_LINES`."""
    if cells > MAX_CELLS or lines > MAX_LINES:
        raise InputError(
            f"{name} is past the limit of {MAX_CELLS:,} cells or {MAX_LINES:,} lines, empty ones "
            "included; save only the part that you need"
        )
