"""Read a text as the commands do, and look at the result."""

import io
import math

import pytest

import refca
from refca.core.messages import WarningNote, for_command
from refca.files.messages import Shown


def source(text):
    """A file that holds these bytes, or this text with " / " for a line end."""
    return io.BytesIO(text if isinstance(text, bytes) else text.replace(" / ", "\n").encode())


def read(text, reader=refca.read_table, **options):
    """The result, and all the notes as one text."""
    with for_command() as notes:
        result = reader(source(text), **options)
    return result, " ".join(note for note in notes if not isinstance(note, Shown))


def refusal(text, reader=refca.read_table, **options):
    """The message, with options spelled as flags."""
    with pytest.raises(refca.InputError) as error:
        read(text, reader, **options)
    return str(error.value)


def parts(table):
    """Row labels, column labels and counts, with None where there is no count."""
    counts = [[None if math.isnan(x) else x for x in row] for row in table.counts.tolist()]
    return list(table.row_labels), list(table.col_labels), counts


def table(text, **options):
    """The parts of the table in this text."""
    return parts(read(text, **options)[0])


def kinds(text, reader=refca.read_table, **options):
    """The kind and the option of each warning."""
    with for_command() as notes:
        reader(source(text), **options)
    return [(note.kind, note.option) for note in notes if isinstance(note, WarningNote)]
