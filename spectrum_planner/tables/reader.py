"""Read any table into rows of checked values, gathering every fault on the way."""

from collections.abc import Sequence
from typing import Any

from spectrum_planner.errors import Faults, warn
from spectrum_planner.tables.columns import Schema
from spectrum_planner.tables.headings.ends import with_ends
from spectrum_planner.tables.headings.matching import Matching
from spectrum_planner.tables.layout.typed import Reading, by_column
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Joined, Sheet, Table
from spectrum_planner.tables.values.cells import CellError
from spectrum_planner.words import counted, quoted


class Row(dict[str, Any]):
    """The filled cells of a row, by column. It is `sound` until a fault is found in it.

    This is the edge of the file: each value has the type that its column's parser gives.
    """

    __slots__ = ("_faults", "_origin", "number", "sound", "unreadable")

    def __init__(self, origin: str, number: int, faults: Faults) -> None:
        self._origin, self._faults = origin, faults
        self.number = number
        self.sound = True
        self.unreadable: tuple[str, ...] = ()

    def fault(self, column: str | None, what: str) -> None:
        self.sound = False
        self._faults.add(self._origin, what, self.number, column)

    def warn(self, what: str) -> None:
        warn(what, self._origin, self.number)

    def like(self, **changes: object) -> "Row":
        twin = Row(self._origin, self.number, self._faults)
        twin.update(self, **changes)
        twin.sound = self.sound
        return twin

    def has(self, column: str) -> bool:
        """Whether the cell was filled in, even with something that could not be read."""
        return column in self or column in self.unreadable


def read_rows(
    table: Table,
    schema: Schema,
    faults: Faults,
    foreign: Schema | None = None,
    renames: Renames | None = None,
) -> list[Row]:
    """Match a table's headings to the schema, and parse every cell.

    Faults go to `faults`, and a row with one is returned too, but not as `sound`. If a column is missing, that
    is the one fault, and no row is returned. A heading of the `foreign` schema is reported as misplaced.
    """
    renames = renames or Renames()
    if isinstance(table, Joined):
        return [row for part in table.parts for row in read_rows(part, schema, faults, foreign, renames)]
    numbers, typed = by_column(table, schema, faults, renames)
    matching = Matching(table, with_ends(typed, schema, renames), schema, faults, renames, foreign)
    if any(name in group for name in matching.absent for group in schema.needs):
        return []
    rows = [Row(table.origin, number, faults) for number in numbers]
    for row in rows if matching.absent else ():
        row.unreadable, row.sound = tuple(matching.absent), False
    for reading in matching.readings:
        _fill_in(rows, reading)
        if reading.filled and (doubt := reading.match.doubt_of_unit):
            warn(doubt, table.origin, column=reading.typed.label)
    for name in (column.name for column in schema.columns if column.needed):
        for row in (row for row in rows if name not in row and not row.has(name)):
            row.fault(name, "is empty. Fill it in, or remove the row.")
    for column in (each.column for each in matching.readings if each.column.if_empty is not None):
        empty = [row.number for row in rows if not row.has(column.name)] if isinstance(table, Sheet) else []
        if 0 < len(empty) < len(rows):
            others = f", here and in {counted(len(empty) - 1, 'further row')}" * (len(empty) > 1)
            warn(f"is empty, and is taken as {column.if_empty}{others}.", table.origin, empty[0], column.name)
    return rows


def _fill_in(rows: Sequence[Row], reading: Reading) -> None:
    name, has_errors = reading.column.name, bool(reading.errors)
    for row, value in zip(rows, reading.values):
        if value is None:
            continue
        if has_errors and isinstance(value, CellError):
            row.unreadable += (name,)
            row.fault(name, str(value))
        elif name not in row:
            row[name] = value
        elif reading.column.joins:
            row[name] += value
        else:
            row.fault(name, f"is given twice, also as {quoted(reading.typed.heading)}. Remove one.")
