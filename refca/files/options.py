"""The options of one call to a reader. The docstrings of the readers describe them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

from refca.core.errors import InputError, check_choice, check_whole
from refca.core.messages import argument, option
from refca.files.messages import layout_error

Names: TypeAlias = str | int | Iterable[str | int]
Where: TypeAlias = str | Iterable[str] | Mapping[Any, Any]

CHOICES = {
    "empty": ("missing", "zero"),
    "totals": ("drop", "keep"),
    "duplicates": ("add", "keep"),
    "ties": ("order", "first", "last"),
    "decimal": (".", ","),
}
ORDERS = ("dmy", "mdy", "ymd")  # of day, month and year


@dataclass
class Options:
    """The options as the user gave them, after validation.

    `given` holds every argument that differs from its default, including those that name columns.
    """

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
    given: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, reader: Any, arguments: dict[str, Any]) -> "Options":
        """The options among the arguments with which `reader` was called."""
        given = {
            name: value
            for name, default in reader.__kwdefaults__.items()
            if (value := arguments[name]) is not None and (default is None or value != default)
        }
        shared = {x.name: arguments[x.name] for x in fields(cls) if x.name in arguments}
        return cls(**shared, given=given)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None and name != "skip":
                continue
            if name in ("header", "row_labels") and not isinstance(value, bool):  # pandas' header=0
                raise InputError(f"{name} is {value!r}; give True or False", option=name)
            if name in CHOICES:
                check_choice(value, name, CHOICES[name])
            if name == "dates" and "%" not in str(value):
                subject = f"{argument(name)}, if not a format such as %Y%m%d,"
                check_choice(value, subject, (*ORDERS, "none"))
            if name in ("header_lines", "label_columns", "skip"):
                check_whole(value, argument(name), least=int(name == "header_lines"))
        if self.header_lines:
            if self.header is False:
                self.refuse(option("header_lines"), "header")
            self.header = True

    def has(self, *names: str) -> bool:
        """Whether any of these options is given."""
        return not self.given.keys().isdisjoint(names)

    def refuse(self, layout: str, *names: str) -> None:
        """Refuse any of these options that is given, because it would have no effect."""
        for name in filter(self.has, names):
            value = self.given[name]
            given = option(name, value) if isinstance(value, bool) else option(name)
            raise layout_error(name, f"{given} does not apply to {layout}; leave it out")

    @property
    def missing(self) -> set[str]:
        """The texts that mark a missing value: the empty text, and those given in `na`."""
        marks = [self.na] if isinstance(self.na, str | int | float) else self.na
        return {"", *map(str, () if marks is None else marks)}
