"""Read any table into rows of checked values, gathering every fault on the way."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from spectrum_planner.errors import Faults, warn
from spectrum_planner.tables.cells import CellError, Unreadable, is_blank, shown_mark
from spectrum_planner.tables.cells import number as parse_number
from spectrum_planner.tables.columns import Column, Schema, is_comment
from spectrum_planner.tables.header import split_header
from spectrum_planner.tables.table import Sheet, Table
from spectrum_planner.words import counted, listed, quoted, tidy

_BLANK = object()
_MOST_REMEMBERED = 20_000

RawRow = tuple[int, Iterable[tuple[object, object]]]


class Row(dict[str, Any]):
    """The filled cells of a row, by column. It is `sound` until a fault is found in it."""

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
        warn(f"{self._origin}, row {self.number}: {what}")

    def like(self, **changes: object) -> "Row":
        twin = Row(self._origin, self.number, self._faults)
        twin.update(self, **changes)
        twin.sound = self.sound
        return twin

    def has(self, column: str) -> bool:
        """Whether the cell was filled in, even with something that could not be read."""
        return column in self or column in self.unreadable


def read_rows(table: Table, schema: Schema, faults: Faults, foreign: Schema | None = None) -> list[Row]:
    """Match a table's headings to the schema, and parse every cell.

    Faults go to `faults`, and a row with one is returned too, but not as `sound`. A heading that
    belongs to the `foreign` schema is reported as being in the wrong place.
    """
    raw: Sequence[RawRow]
    if isinstance(table, Sheet):
        header_row, header, body = split_header(table, schema, faults)
        named = {at: heading for at, heading in enumerate(header) if not is_blank(heading)}
        _check_duplicates(table.origin, header_row, list(named.values()), schema, faults)
        _mention_unnamed(table.origin, len(header), set(named), body)
        raw = [(number, _Paired(header, cells)) for number, cells in body]
        headings = dict.fromkeys(named.values(), header_row)
    else:
        raw, headings = _records(table.origin, table.rows[: schema.most_rows + 1], faults)
    if len(raw) > schema.most_rows:
        raise schema.too_many(table.origin)
    columns, absent = _match_columns(table, headings, schema, foreign, faults)
    columns = _without_notes(table.origin, raw, columns)
    mark = _decimal_mark(raw, columns, table.delimiter if isinstance(table, Sheet) else "")
    needed = [column.name for column in schema.columns if column.needed and column.name not in absent]
    readers = {heading: _ColumnReader(column, mark) for heading, column in columns.items()}
    rows = []
    for number, cells in raw:
        row = Row(table.origin, number, faults)
        row.unreadable, row.sound = absent, not absent
        _parse_cells(row, cells, readers)
        for name in needed:
            if name not in row and not row.has(name):
                row.fault(name, "is empty. Fill it in, or remove the row.")
        rows.append(row)
    for column in (
        each for each in columns.values() if each.if_empty is not None and isinstance(table, Sheet)
    ):
        empty = [row.number for row in rows if not row.has(column.name)]
        if 0 < len(empty) < len(rows):
            others = f", here and in {counted(len(empty) - 1, 'further row')}" * (len(empty) > 1)
            warn(
                f"{table.origin}, row {empty[0]}, {column.name}: is empty, and is taken as {column.if_empty}{others}."
            )
    return rows


class _Paired:
    """A row's cells with their headings, without copying either."""

    __slots__ = ("cells", "header")

    def __init__(self, header: Sequence[object], cells: Sequence[object]) -> None:
        self.header, self.cells = header, cells

    def __iter__(self) -> Iterator[tuple[object, object]]:
        return zip(self.header, self.cells)


def _records(
    origin: str, records: Sequence[object], faults: Faults
) -> tuple[list[RawRow], dict[object, int]]:
    raw: list[RawRow] = []
    headings: dict[object, int] = {}
    for number, record in enumerate(records, start=1):
        if not isinstance(record, dict | Mapping):
            faults.add(
                origin, f"{quoted(record)} is not a row. Write its columns as keys with values.", number
            )
        elif not all(map(is_blank, record.values())):
            raw.append((number, record.items()))
            if not record.keys() <= headings.keys():
                headings |= {heading: number for heading in record if heading not in headings}
    return raw, headings


def _check_duplicates(origin: str, row: int, header: list[object], schema: Schema, faults: Faults) -> None:
    seen: dict[str, object] = {}
    before = len(faults)
    for heading in header:
        if column := schema.find(heading):
            if column.name in seen:
                what = f"{quoted(seen[column.name])} and {quoted(heading)} are the same column. Remove one."
                faults.add(origin, what, row, column.name)
            seen[column.name] = heading
    if len(faults) > before:
        faults.raise_if_any()


def _mention_unnamed(
    origin: str, width: int, named: set[int], body: list[tuple[int, Sequence[object]]]
) -> None:
    for at in range(width):
        if at not in named and any(at < len(cells) and not is_blank(cells[at]) for _, cells in body):
            warn(f"{origin}: column {at + 1} has no heading and is not used.")


def _match_columns(
    table: Table, headings: dict[object, int], schema: Schema, foreign: Schema | None, faults: Faults
) -> tuple[dict[object, Column], tuple[str, ...]]:
    """Return the column of each heading, and the columns whose absence has been reported."""
    columns = {heading: column for heading in headings if (column := schema.find(heading))}
    present = {column.name for column in columns.values()}
    absent, unused = [], []
    for heading, row in headings.items():
        label = tidy(str(heading))
        if unit := schema.foreign_unit(heading):
            wanted = columns[heading].unit or "a value for each slot"
            what = f"{quoted(unit)} is the wrong unit. Convert it to {wanted}."
            object_to(columns[heading], table.origin, what, row, label, faults)
            if columns[heading].added:
                del columns[heading]
        elif heading in columns or is_comment(heading) or isinstance(heading, Unreadable):
            continue
        elif foreign and (setting := foreign.find(heading)) and "_" in label:
            what = "this is a setting of the whole scenario. Move it above the tables."
            object_to(setting, table.origin, what, row, label, faults)
        elif (meant := schema.near_miss(heading)) and not (
            isinstance(table, Sheet) and meant.name in present
        ):
            what = (
                f"no such column. Did you mean {quoted(meant.name)}? If it is a note, start its name with #."
            )
            object_to(meant, table.origin, what, row, label, faults)
            absent += [] if meant.added else [meant.name]
        else:
            unused.append(label)
    for column in schema.columns:
        if headings and column.needed and column.name not in present and column.name not in absent:
            faults.add(table.origin, "this column is missing. Add it.", min(headings.values()), column.name)
            absent.append(column.name)
    if unused:
        warn(f"{table.origin}: columns not used for planning: {listed(unused)}.")
    return columns, tuple(absent)


def object_to(meant: Column, origin: str, what: str, row: int | None, label: str, faults: Faults) -> None:
    """Refuse a heading or key that looks like a mistake for `meant`, or only warn if an older file may hold it."""
    if meant.added:
        warn(f"{origin}: {quoted(label)} is not used: {what}")
    else:
        faults.add(origin, what, row, label)


def _without_notes(origin: str, raw: Sequence[RawRow], columns: dict[object, Column]) -> dict[object, Column]:
    """Leave out an added column that has filled cells, but none of its kind. It holds someone's own notes."""
    kept = dict(columns)
    for heading in (heading for heading, column in columns.items() if column.added):
        filled = [cell for _, cells in raw for its, cell in cells if its == heading and not is_blank(cell)]
        if filled and all(_misfit(columns[heading], cell) for cell in filled):
            why = _misfit(columns[heading], filled[0])
            warn(f"{origin}: the column {quoted(heading)} is taken for notes and is not used. {why}")
            del kept[heading]
    return kept


def _misfit(column: Column, cell: object) -> str:
    """Why a cell is not of its column's kind, or nothing if it is. A number out of range is still a number."""
    try:
        (parse_number if column.numeric else column.parse)(column.without_unit(cell), ".")
    except CellError as error:
        # A formula that failed was meant to give a value.
        return "" if isinstance(cell, Unreadable) or str(cell).startswith("#") else str(error)
    return ""


def _decimal_mark(raw: Sequence[RawRow], columns: dict[object, Column], delimiter: str) -> str:
    """What 1,234 and 1.234 mean here: judged by the other numbers, else by the delimiter."""
    numeric = {heading: column for heading, column in columns.items() if column.numeric}
    marked = {
        str(numeric[heading].without_unit(cell))
        for _, cells in raw
        for heading, cell in cells
        if type(cell) is str and heading in numeric and ("." in cell or "," in cell)
    }
    shown = set(map(shown_mark, marked)) - {""}
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    usual, other = (",", ".") if delimiter == ";" else (".", ",")
    return "" if any(other in cell for cell in marked) else usual


class _ColumnReader:
    """Parses the cells of one column. Sites and sizes repeat from row to row, so it remembers results."""

    def __init__(self, column: Column, mark: str) -> None:
        self.name, self._column, self._mark = column.name, column, mark
        self.seen: dict[object, object] = {}

    def read(self, cell: object) -> object:
        value = _BLANK if is_blank(cell) else self._column.parse(self._column.without_unit(cell), self._mark)
        if type(cell) in (str, int) and len(self.seen) < _MOST_REMEMBERED:
            self.seen[cell] = value
        return value


def _parse_cells(
    row: Row, cells: Iterable[tuple[object, object]], readers: dict[object, _ColumnReader]
) -> None:
    for heading, cell in cells:
        if (reader := readers.get(heading)) is None:
            continue
        try:
            value = (
                reader.seen[cell] if type(cell) in (str, int) and cell in reader.seen else reader.read(cell)
            )
            if value is not _BLANK:
                if reader.name in row:
                    raise CellError(f"is given twice, also as {quoted(heading)}. Remove one.")
                row[reader.name] = value
        except CellError as error:
            row.unreadable += (reader.name,)
            row.fault(reader.name, str(error))
