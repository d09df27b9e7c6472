"""Find the header and the label columns of a cross-table in a file.

The guesses come from `refca.core.checks.labels`. Here they are combined with the user's options,
and become notes or errors.
"""

from refca.core.checks.cell_text import are_years, is_number, is_text
from refca.core.checks.labels import Guess, guess_edge, guess_without_text, label_depth, like_counts
from refca.core.checks.meanings import suggests
from refca.core.messages import WarningNote, option
from refca.files.formats.grid import Grid
from refca.files.layouts.levels import is_margin
from refca.files.messages import InfoNote, ambiguity_error, assumption, layout_error, quoted


def find_labels(
    grid: Grid, rows: list[list[str]], header: bool | None, left: int | None
) -> tuple[int, int]:
    """The number of rows (0 or 1) and of columns that hold labels, where these are not given."""
    labelled = grid.options.row_labels
    if len(rows) < 2 or len(rows[0]) < 2:
        raise layout_error(
            "delimiter",
            f"{grid.name} has a single {'row' if len(rows) < 2 else 'column'}, starting "
            f"{quoted(rows[0])}; a table needs two of each (see {option('delimiter')}, and for "
            f"states in order {option('sequences', True)})",
        )
    if left is None and labelled is not False:
        body = [row[: min(6, len(row) - 2)] for row in rows[1:] if not is_margin(row[0])]
        columns = [list(column) for column in zip(*body, strict=True)]
        left = label_depth(rows[0], columns, grid.options.missing) or None
    if left is not None and left > len(rows[0]) - 2:
        raise layout_error("label_columns", f"{grid.name} has no table after {left} label columns")
    if left is not None:
        rows, labelled = [row[max(left - 1, 0) :] for row in rows], left > 0
    # A label such as "Total" says nothing about whether the numbers next to it are labels.
    last = [-1 if suggests(edge, "total") else None for edge in (rows[-1][0], rows[0][-1])]
    inner = [row[:-1] if last[1] else row for row in rows[: last[0]]]
    top, labelled = _edges(grid, inner, header, labelled)
    ruled = any(getattr(note, "kind", "") == "ruled" for note in grid.notes)
    apart = grid.after_blank(1) and not grid.after_blank(2) and not ruled
    if top and rows[0][0] and apart and header is None:
        text = f"Line {grid.lines[0]} ({quoted(rows[0])}) is read as the header; if it is a title,"
        grid.notes.append(assumption("skip", f"{text} give {option('skip', grid.lines[0])}."))
    return int(top), left or int(labelled)


def warn_if_like_counts(
    grid: Grid, axis: int, name: str | None, levels: list[tuple[str, ...]], *others: list[str]
) -> None:
    """Warn if the innermost level of the row labels, or of the column labels, looks like counts.

    `others` are the labels of the other side, and a sample of the counts.
    """
    cells, depth = [label[-1] for label in levels], len(levels[0])
    if like_counts(name, cells, *others):
        switch, number = (("row_labels", "label_columns"), ("header", "header_lines"))[axis]
        depth = (grid.options.label_columns, grid.options.header_lines)[axis] or depth
        remedy = (number, depth - 1) if depth > 1 else (switch, False)
        subject = (f"Column {depth}", f"Row {depth} of the header")[axis]
        text = (
            f"{subject} is read as labels, but its numbers ({quoted(cells)}) look like the counts "
            f"next to it; if they are counts, give {option(*remedy)}."
        )
        grid.notes.append(WarningNote(text, "labels", remedy[0]))


def _edges(
    grid: Grid, rows: list[list[str]], header: bool | None, labels: bool | None
) -> tuple[bool, bool]:
    """Whether there is a header, and whether there are row labels."""
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    inner = [cell for row in rows[1:21] for cell in row[1:21]]
    if top and side and not _has_words([corner, *top]) and not _has_words([corner, *side]):
        if header is None and labels is None:
            subject = f"first row ({quoted(rows[0])}), like the first column ({quoted(side)}),"
            both = _settle(grid, guess_without_text(rows), subject, "header", "row_labels")
        else:  # labels on the one side suggest labels on the other, unless the corner is a number
            years = are_years(top if header is None else side)
            both = bool(header or labels) and (years or not is_number(corner))
        return both if header is None else header, both if labels is None else labels
    if header is None:
        counts = is_number(corner) and not any(map(is_text, top))  # as with 0, 1, 2+ down the side
        guess = Guess(False) if counts else guess_edge(corner, top, side, inner)
        header = _settle(grid, guess, f"first row ({quoted(rows[0])})", "header")
    if labels is None:
        subject = f"first column ({quoted([corner, *side])})"
        if header:
            guess = guess_edge(corner, side, top, inner)
        else:
            mostly_numbers = 2 * sum(map(is_number, [corner, *side])) > len(rows)
            mixed = mostly_numbers and any(map(is_text, [corner, *side]))
            guess = Guess(_has_words([corner, *side]), "unclear" if mixed else "clear")
        labels = _settle(grid, guess, subject, "row_labels")
    return header, labels


def _has_words(cells: list[str]) -> bool:
    """Whether there is text. "None" with "NA" is text: no file marks empty cells in two ways."""
    return any(map(is_text, cells)) or len({cell for cell in cells if cell.isalpha()}) > 1


def _settle(grid: Grid, guess: Guess, subject: str, *names: str) -> bool:
    """Follow a guess and say so, or ask for the options that settle it."""
    if guess.evidence == "unclear":
        raise ambiguity_error(names[0], f"{grid.name}: the {guess.message(subject, *names)}")
    if guess.evidence != "clear":
        note = assumption(names[0], f"The {guess.message(subject, *names)}.")
        grid.notes.append(note if guess.evidence == "weak" else InfoNote(note))
    return guess.labels
