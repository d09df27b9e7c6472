"""The options that more than one layout has. The readers' docstrings say what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from refca.core.errors import InputError, check_choice, check_whole
from refca.core.messages import argument, option
from refca.files.messages import either, refuse_unused

Names: TypeAlias = str | int | Iterable[str | int]

CHOICES = {
    "empty": ("missing", "zero"),
    "totals": ("drop", "keep"),
    "duplicates": ("add", "keep"),
    "ties": ("order", "first", "last"),
}


@dataclass
class Options:
    """As the user gave them, but checked."""

    header: bool | None = None
    row_labels: bool | None = None
    header_lines: int | None = None
    label_columns: int | None = None
    empty: str = "missing"
    totals: str | None = None
    duplicates: str | None = None
    ties: str | None = None
    na: Names | None = None
    dates: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    skip: int = 0

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> "Options":
        """Those of a reader's arguments that are such options."""
        return cls(**{x.name: arguments[x.name] for x in fields(cls) if x.name in arguments})

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None and name not in ("empty", "skip"):
                continue
            if name in ("header", "row_labels") and not isinstance(value, bool):  # pandas' header=0
                raise InputError(f"{name} is {value!r}; give {either(name)}", option=name)
            if name in CHOICES:
                check_choice(value, name, CHOICES[name])
            if name in ("header_lines", "label_columns", "skip"):
                check_whole(value, argument(name), least=int(name == "header_lines"))
        if self.header_lines:
            refuse_unused(option("header_lines"), header=False if self.header is False else None)
            self.header = True

    @property
    def missing(self) -> set[str]:
        """The empty cell, and the texts that the user adds to it."""
        marks = [self.na] if isinstance(self.na, str | int | float) else self.na
        return {"", *map(str, () if marks is None else marks)}
