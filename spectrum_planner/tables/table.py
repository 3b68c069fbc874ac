"""A table as it arrived: rows of cells from a file, or records from a document or a program."""

import dataclasses
import sys
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

from spectrum_planner.errors import InputError, warn
from spectrum_planner.words import listed, quoted

if TYPE_CHECKING:
    from _typeshed import DataclassInstance
    from pandas import DataFrame


class Looks(NamedTuple):
    """How a workbook shows a sheet. Rows are given by their numbers, and columns are counted from 0."""

    merged_across: Mapping[int, Sequence[range]] = {}
    hidden_rows: Container[int] = ()
    hidden_columns: Container[int] = ()
    is_hidden: bool = False


@dataclass(frozen=True)
class Sheet:
    """Numbered rows of cells, with the header somewhere near the top. They can be read only once."""

    origin: str
    rows: Iterable[tuple[int, Sequence[object]]]
    delimiter: str = ""
    has_remarks: bool = True  # Whether a row that starts with "# " is a remark.
    looks: Looks = dataclasses.field(default_factory=Looks)
    # An older release would have passed it over, so none of its headings is certain.
    may_be_notes: bool = False

    def unmerged(self, number: int, cells: Sequence[object]) -> Sequence[object]:
        """A row of data in which each merged value fills all its columns. A row with no other value is a title."""
        spans = self.looks.merged_across.get(number)
        if not spans or sum(cell != "" for cell in cells) < 2:
            return cells
        filled = list(cells)
        for span in spans:
            filled += [""] * (span.stop - len(filled))
            filled[span.start : span.stop] = [filled[span.start]] * len(span)
        return filled

    def warn_of_hidden(self, rows: Iterable[int], headings: Mapping[int, object] | None = None) -> None:
        """Name those of these rows and columns that are used, though the user cannot see them."""
        if self.looks.is_hidden:
            warn(f"{self.origin}: this sheet is hidden, and is used. If it should not be, delete it.")
        if hidden := [str(number) for number in rows if number in self.looks.hidden_rows]:
            more = f" and {len(hidden) - 12:,} more" * (len(hidden) > 12)
            which = (
                f"row {hidden[0]} is hidden, and is"
                if len(hidden) == 1
                else f"rows {', '.join(hidden[:12])}{more} are hidden, and are"
            )
            warn(f"{self.origin}: {which} used. Delete what should not be planned.")
        if columns := [str(name) for at, name in (headings or {}).items() if at in self.looks.hidden_columns]:
            warn(f"{self.origin}: these columns are hidden, and are used: {listed(columns)}.")


@dataclass(frozen=True)
class Records:
    """Rows that each name their own columns."""

    origin: str
    rows: Sequence[object]
    is_unreadable: bool = False  # It stands for a file whose fault has been reported.


@dataclass(frozen=True)
class Joined:
    """Several sheets, whose rows make one table."""

    origin: str
    parts: Sequence[Sheet]

    @property
    def may_be_notes(self) -> bool:
        return all(part.may_be_notes for part in self.parts)


Table = Sheet | Records | Joined


def as_table(rows: object, origin: str) -> Table:
    """Accept a table, a DataFrame, or any list of dictionaries or model objects."""
    if isinstance(rows, Table):
        return rows
    if rows is None:
        return Records(origin, ())
    if (pandas := sys.modules.get("pandas")) and isinstance(rows, pandas.DataFrame):
        return _from_frame(rows, origin)
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise InputError(f"{origin}: {quoted(rows)} is not a table. Give a list of rows.")
    return Records(origin, [as_record(row) if _is_model_object(row) else row for row in rows])


def as_record(row: "DataclassInstance") -> dict[str, object]:
    """A model object as a dictionary of the fields that differ from their defaults."""
    values = ((field, getattr(row, field.name)) for field in dataclasses.fields(row))
    return {field.name: value for field, value in values if _differs(value, field.default)}


def _is_model_object(row: object) -> TypeGuard["DataclassInstance"]:
    return type(row) is not dict and dataclasses.is_dataclass(row)


def _differs(value: object, default: object) -> bool:
    return value is not None and not (type(value) is type(default) and value == default)


def _from_frame(frame: "DataFrame", origin: str) -> Sheet:
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    # In a DataFrame NaN is how an empty cell is spelt.
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(origin, [(0, list(frame.columns)), *enumerate(cells, start=1)])
