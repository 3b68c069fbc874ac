"""A table as it arrived: rows of cells from a file, or records from a document or a program."""

import dataclasses
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from spectrum_planner.errors import InputError
from spectrum_planner.words import quoted

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Sheet:
    """Numbered rows of cells, with the header somewhere near the top. They can be read only once."""

    origin: str
    rows: Iterable[tuple[int, Sequence[object]]]
    delimiter: str = ""
    has_remarks: bool = True  # Whether a row that starts with "# " is a remark.


@dataclass(frozen=True)
class Records:
    """Rows that each name their own columns."""

    origin: str
    rows: Sequence[object]


Table = Sheet | Records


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
    return Records(origin, [as_record(row) for row in rows])


def as_record(row: object) -> Any:
    """A model object as a dictionary of the fields that differ from their defaults."""
    if type(row) is dict or not dataclasses.is_dataclass(row):
        return row
    values = ((field, getattr(row, field.name)) for field in dataclasses.fields(row))
    return {field.name: value for field, value in values if _differs(value, field.default)}


def _differs(value: object, default: object) -> bool:
    return value is not None and not (type(value) is type(default) and value == default)


def _from_frame(frame: "DataFrame", origin: str) -> Sheet:
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    # In a DataFrame NaN is how an empty cell is spelt.
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(origin, [(0, list(frame.columns)), *enumerate(cells, start=1)])
