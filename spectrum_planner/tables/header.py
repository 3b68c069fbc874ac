"""Find a sheet's header below any titles, and give each cell under it its heading."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.tables.cells import is_blank
from spectrum_planner.tables.columns import Schema
from spectrum_planner.tables.table import Sheet
from spectrum_planner.words import listed, quoted

HEADER_WITHIN = 50

Cells = Sequence[object]


def header_score(cells: Cells, schema: Schema) -> int:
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
    _check_nothing_above(sheet, top[:at], header, schema, faults)
    body = _data_rows(sheet, chain(top[at + 1 :], filled), header, faults)
    return number, header, list(islice(body, schema.most_rows + 1))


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
    sheet: Sheet, rows: Iterator[tuple[int, Cells]], header: Cells, faults: Faults
) -> Iterator[tuple[int, Cells]]:
    named = [at for at, heading in enumerate(header) if not is_blank(heading)]
    width = named[-1] + 1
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
            yield number, cells


def _is_remark(cells: Cells, delimiter: str) -> bool:
    """A line that starts with "# ". An id such as "#12" is data."""
    first = cells[0]
    if not (isinstance(first, str) and first.startswith("# ")):
        return False
    return all(map(is_blank, cells[1:])) or (bool(delimiter) and not first[2:3].isdigit())
