"""Find a sheet's header below any titles, and give each cell under it its heading."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.tables.cells import CellError, Unreadable, is_blank, shown_mark
from spectrum_planner.tables.cells import number as parse_number
from spectrum_planner.tables.columns import Schema, heading_key
from spectrum_planner.tables.table import Sheet
from spectrum_planner.words import listed, quoted

HEADER_WITHIN = 50
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "итого", "合計"}

Cells = Sequence[object]


def header_score(cells: Cells, schema: Schema) -> int:
    """How many of the schema's columns these cells name. The row with the most is the header."""
    return len({column.name for cell in cells[: limits.COLUMNS] if (column := schema.find(cell))})


def split_header(sheet: Sheet, schema: Schema, faults: Faults) -> tuple[int, Cells, list[tuple[int, Cells]]]:
    """Return the header's row number, its cells, and the rows of data."""
    filled = ((number, cells) for number, cells in sheet.rows if not all(map(is_blank, cells)))
    top = list(islice(filled, HEADER_WITHIN))
    wanted = listed(column.name for column in schema.columns)
    if not top:
        raise InputError(f"{sheet.origin}: it is empty. Give it a header row with columns among {wanted}.")
    scores = [header_score(cells, schema) for _, cells in top]
    if not max(scores):
        raise InputError(
            f"{sheet.origin}, row {top[0][0]}: no header for {schema.name} was found. "
            f"Add a row that names the columns, among {wanted}."
        )
    at = scores.index(max(scores))
    number, header = top[at]
    if len(header) > limits.COLUMNS:
        raise InputError(
            f"{sheet.origin}, row {number}: over {limits.COLUMNS:,} columns. Remove the spare ones."
        )
    for column, heading in enumerate(header, start=1):
        if isinstance(heading, Unreadable):
            warn(
                f"{sheet.origin}, row {number}, column {column}: it is not used, since its heading {heading}"
            )
    _check_nothing_above(sheet, top[:at], header, schema, faults)
    body = _data_rows(sheet, chain(top[at + 1 :], filled), header, schema, faults)
    rows = list(islice(body, schema.most_rows + 1))
    if _ends_in_totals(rows):
        warn(f"{sheet.origin}, row {rows.pop()[0]}: this row of totals is skipped.")
    sheet.warn_of_hidden(
        (row for row, _ in rows), {at: name for at, name in enumerate(header) if schema.find(name)}
    )
    return number, header, rows


def _ends_in_totals(rows: list[tuple[int, Cells]]) -> bool:
    """Whether the last row is a spreadsheet's row of totals, and not data.

    A request may well be called Total, so the row must also hold only numbers, and add a column up.
    """
    filled = [(at, cell) for at, cell in enumerate(rows[-1][1]) if not is_blank(cell)] if rows else []
    if not filled or heading_key(filled[0][1]) not in _TOTALS:
        return False
    totals = {at: _number_or_nan(cell) for at, cell in filled[1:]}
    above = {at: [_number_or_nan(cells[at]) for _, cells in rows[:-1] if at < len(cells)] for at in totals}
    sums = (
        math.isclose(total, sum(each for each in above[at] if each == each)) for at, total in totals.items()
    )
    return not any(map(math.isnan, totals.values())) and any(sums)


def _number_or_nan(cell: object) -> float:
    try:
        return parse_number(cell, shown_mark(str(cell)) or ".")
    except CellError:
        return math.nan


def _check_nothing_above(
    sheet: Sheet, above: list[tuple[int, Cells]], header: Cells, schema: Schema, faults: Faults
) -> None:
    """A title is skipped, but a row that fills the table and holds a number is data out of place."""
    known = [at for at, heading in enumerate(header) if schema.find(heading)]
    for number, cells in above:
        under = [cells[at] for at in known if at < len(cells) and not is_blank(cells[at])]
        if len(under) == len(known) > 2 and any(str(cell).replace(".", "").isdigit() for cell in under):
            faults.add(sheet.origin, "this looks like data above the header. Move it below.", number)


def _data_rows(
    sheet: Sheet, rows: Iterator[tuple[int, Cells]], header: Cells, schema: Schema, faults: Faults
) -> Iterator[tuple[int, Cells]]:
    named = [at for at, heading in enumerate(header) if not is_blank(heading)]
    width, unfilled = named[-1] + 1, dict[str, int]()
    for number, cells in rows:
        if cells == header:
            continue
        if sheet.has_remarks and _is_remark(cells, sheet.delimiter):
            if len(cells) >= width and not all(map(is_blank, cells[1:])):
                warn(f'{sheet.origin}, row {number}: it starts with "# ", so it is skipped as a remark.')
        elif sheet.delimiter and len(cells) < width:
            what = f"the row is cut off after {len(cells)} of {width} cells. Complete it, or remove it."
            faults.add(sheet.origin, what, number, str(header[len(cells)]).strip())
        elif sheet.delimiter and (spare := [cell for cell in cells[width:] if not is_blank(cell)]):
            what = (
                f"{quoted(spare[0])} lies beyond the last heading. "
                f"Add a heading, or put quotes around a value that contains {sheet.delimiter!r}."
            )
            faults.add(sheet.origin, what, number, f"column {width + 1}")
        else:
            filled, left_empty = _with_merges(sheet, number, cells, header, schema)
            for name in left_empty:
                unfilled.setdefault(name, number)
            yield number, filled
    for name, number in unfilled.items():
        warn(
            f"{sheet.origin}, row {number}, {name}: it is merged with the cell before it, and is taken as empty. "
            "Unmerge it to give it a value."
        )


def _with_merges(
    sheet: Sheet, number: int, cells: Cells, header: Cells, schema: Schema
) -> tuple[Cells, list[str]]:
    """The row with what its merged cells fill, and the columns that they cover but leave empty."""
    if (unmerged := sheet.unmerged(number, cells)) is cells:
        return cells, []
    filled, left_empty = [*cells, *[""] * (len(unmerged) - len(cells))], []
    for span in sheet.looks.merged_across[number]:
        first, *others = [schema.find(name) for name in header[span.start : span.stop]] or [None]
        for at, column in enumerate(others, start=span.start + 1):
            if first and column and _are_least_and_most(first.name, column.name):
                filled[at] = unmerged[at]
            elif column and not is_blank(unmerged[at]):
                left_empty.append(column.name)
    return filled, left_empty


def _are_least_and_most(one: str, other: str) -> bool:
    """Only these can mean the same value. Any other merge across is more likely for looks."""
    return {one[:4], other[:4]} == {"min_", "max_"} and one[4:] == other[4:]


def _is_remark(cells: Cells, delimiter: str) -> bool:
    """A line that starts with "# ". An id such as "#12" is data."""
    first = cells[0]
    if not (isinstance(first, str) and first.startswith("# ")):
        return False
    return all(map(is_blank, cells[1:])) or (bool(delimiter) and not first[2:3].isdigit())
