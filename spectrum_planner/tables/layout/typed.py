"""A table column by column, as it was typed, and the reading of one such column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.tables.columns import Match, Schema
from spectrum_planner.tables.layout.header import split_header
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Records, Sheet
from spectrum_planner.tables.values.cells import CellError, NearMiss, PastLimit, is_blank, shown_mark
from spectrum_planner.words import quoted, tidy

_REPEATING = (str, int, float)  # Not bool, which equals 1.


@dataclass(frozen=True, eq=False)
class Typed:
    """A heading, the row in which it stands, and the cell of each row of data."""

    heading: object
    row: int
    cells: Sequence[object]

    @property
    def label(self) -> str:
        return " ".join(tidy(str(self.heading)).split())

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))


class Columns(NamedTuple):
    numbers: Sequence[int]  # Of the rows of data.
    typed: list[Typed]


class Reading:
    """A typed column read as one of ours. Each of `values` is a value, None or a CellError."""

    def __init__(self, typed: Typed, match: Match, mark: str) -> None:
        self.typed, self.match, self.column = typed, match, match.column
        self.errors: list[CellError] = []  # One for each distinct cell.
        # Sites and sizes repeat from row to row, so each distinct cell is read once.
        distinct = dict.fromkeys(cell for cell in typed.cells if type(cell) in _REPEATING)
        seen = {cell: self._read(cell, mark) for cell in distinct}
        self.values = [
            seen[cell] if type(cell) in _REPEATING else None if cell is None else self._read(cell, mark)
            for cell in typed.cells
        ]

    def _read(self, cell: object, mark: str) -> object:
        try:
            return self.match.read(cell, mark)
        except CellError as error:
            self.errors.append(error.with_traceback(None))
            return error

    @cached_property
    def filled(self) -> list[object]:
        return [value for value in self.values if value is not None]

    @property
    def why_not_ours(self) -> str:
        """Why the column is someone's own notes, or nothing if it is ours: half its filled cells can be read."""
        if not self.errors or any(isinstance(error, PastLimit) for error in self.errors):
            return ""
        misfits = [
            each for each in self.filled if isinstance(each, CellError) and not isinstance(each, NearMiss)
        ]
        return str(misfits[0]) if 2 * len(misfits) > len(self.filled) else ""

    @property
    def repeated(self) -> object:
        """A value that stands in several rows, if there is one."""
        seen = set()
        for value in self.filled:
            if value in seen:
                return value
            seen.add(value)
        return None


def by_column(table: Sheet | Records, schema: Schema, faults: Faults, renames: Renames) -> Columns:
    if isinstance(table, Records):
        return _of_records(table, schema, faults)
    header_row, header, body = split_header(table, schema, faults, renames)
    down = list(zip_longest(*(cells for _, cells in body)))
    down += [(None,) * len(body)] * (len(header) - len(down))
    typed = [Typed(heading, header_row, cells) for heading, cells in zip_longest(header, down)]
    for at, each in enumerate(typed, start=1):
        if is_blank(each.heading) and not each.is_empty:
            warn(f"column {at} has no heading and is not used.", table.origin)
    return Columns([number for number, _ in body], [each for each in typed if not is_blank(each.heading)])


def _of_records(table: Records, schema: Schema, faults: Faults) -> Columns:
    if len(table.rows) > schema.most_rows:
        raise schema.too_many(table.origin)
    records: dict[int, Mapping[object, object]] = {}
    first_rows: dict[object, int] = {}
    for number, record in enumerate(table.rows, start=1):
        if not isinstance(record, dict | Mapping):
            what = f"{quoted(record)} is not a row. Write its columns as keys with values."
            faults.add(table.origin, what, number)
        elif not all(map(is_blank, record.values())):
            records[number] = record
            if not record.keys() <= first_rows.keys():
                first_rows |= {heading: number for heading in record if heading not in first_rows}
            if len(first_rows) > limits.COLUMNS:
                raise InputError(
                    f"{table.origin}, row {number}: over {limits.COLUMNS:,} columns. Remove the spare ones."
                )
    return Columns(
        list(records),
        [
            Typed(key, row, [record.get(key) for record in records.values()])
            for key, row in first_rows.items()
        ],
    )


def decimal_mark(surer: Iterable[Typed], others: Iterable[Typed], delimiter: str) -> str:
    """What 1,234 and 1.234 mean here: judged by the other numbers, else by the delimiter. "" if neither tells."""
    marked: set[str] = set()
    for columns in (surer, others):
        texts = {cell for each in columns for cell in each.cells if type(cell) is str}
        marked |= {cell for cell in texts if "." in cell or "," in cell}
        if shown := {shown_mark(cell.rstrip("kmsGHTbpz/ ")) for cell in marked} - {""}:
            return shown.pop() if len(shown) == 1 else ""
    usual, other = (",", ".") if delimiter == ";" else (".", ",")
    return "" if any(other in cell for cell in marked if cell.lstrip("$€£¥₹+- ")[:1].isdigit()) else usual
