"""The options that several layouts share. The docstrings of the readers describe them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from refca.core.errors import InputError, check_choice, check_whole
from refca.core.messages import argument, option
from refca.files.messages import refuse_unused

Names: TypeAlias = str | int | Iterable[str | int]
Where: TypeAlias = str | Iterable[str] | Mapping[Any, Any]

CHOICES = {
    "empty": ("missing", "zero"),
    "totals": ("drop", "keep"),
    "duplicates": ("add", "keep"),
    "ties": ("order", "first", "last"),
}


@dataclass
class Options:
    """The options as the user gave them, after validation."""

    header: bool | None = None
    row_labels: bool | None = None
    header_lines: int | None = None
    label_columns: int | None = None
    empty: str | None = None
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
    range: str | None = None
    where: Where | None = None

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> "Options":
        """Pick the options from the arguments of a reader."""
        return cls(**{x.name: arguments[x.name] for x in fields(cls) if x.name in arguments})

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None and name != "skip":
                continue
            if name in ("header", "row_labels") and not isinstance(value, bool):  # pandas' header=0
                raise InputError(f"{name} is {value!r}; give True or False", option=name)
            if name in CHOICES:
                check_choice(value, name, CHOICES[name])
            if name in ("header_lines", "label_columns", "skip"):
                check_whole(value, argument(name), least=int(name == "header_lines"))
        if self.header_lines:
            refuse_unused(option("header_lines"), header=False if self.header is False else None)
            self.header = True

    @property
    def missing(self) -> set[str]:
        """The texts that mark a missing value: the empty text, and those given in `na`."""
        marks = [self.na] if isinstance(self.na, str | int | float) else self.na
        return {"", *map(str, () if marks is None else marks)}
