"""Open any table file. Its content decides how, since files are often misnamed."""

from collections.abc import Collection, Iterable
from itertools import islice
from pathlib import Path

from spectrum_planner.errors import InputError
from spectrum_planner.formats.delimited import delimited_sheet
from spectrum_planner.formats.text import decode, read_bytes
from spectrum_planner.formats.workbooks import Workbook, is_workbook
from spectrum_planner.tables.columns import Schema, heading_key, is_comment
from spectrum_planner.tables.layout.header import HEADER_WITHIN, header_score
from spectrum_planner.tables.renames import table_of
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values.cells import is_blank
from spectrum_planner.words import listed


def open_table(path: Path, schema: Schema) -> Sheet:
    return table_from_bytes(read_bytes(path), str(path), schema)


def table_from_bytes(
    data: bytes, origin: str, schema: Schema, encoding: str | None = None, known: Collection[str] = ()
) -> Sheet:
    """The table in a text file or a workbook. A workbook's sheet is chosen by name, or else by its header.

    `encoding` and the `known` names help to decode text that is not UTF-8.
    """
    if not is_workbook(data):
        return delimited_sheet(decode(data, origin, encoding, known), origin, schema)
    return table_in_workbook(Workbook(data, origin), schema)


def table_in_workbook(book: Workbook, schema: Schema) -> Sheet:
    origin, wanted = book.origin, table_of(schema)
    if name := sheet_named(book.names, wanted):
        return book.sheet(name)
    sheets = {name: book.sheet(name) for name in book.names if not is_comment(name)}
    fitting = [name for name, sheet in sheets.items() if _fits(sheet, schema)]
    if len(fitting) > 1:
        raise InputError(f'{origin}: sheets {listed(fitting)} could each be the table. Name one "{wanted}".')
    filled = fitting or [name for name, sheet in sheets.items() if not is_empty(sheet)]
    return sheets[filled[0]] if filled else Sheet(origin, [])


def sheet_if_workbook(data: bytes, origin: str, wanted: str) -> Sheet | None:
    """The sheet of this name, if the file is a workbook that has one."""
    if not is_workbook(data):
        return None
    book = Workbook(data, origin)
    name = sheet_named(book.names, wanted)
    return book.sheet(name) if name else None


def sheet_named(names: Iterable[str], wanted: str) -> str | None:
    """The first of these names that means `wanted`, in any case and in the singular or plural."""
    spellings = (wanted, wanted.removesuffix("s"))
    return next((name for name in names if heading_key(name) in spellings and not is_comment(name)), None)


def is_empty(sheet: Sheet) -> bool:
    return all(is_blank(cell) for _, cells in sheet.rows for cell in cells)


def _fits(sheet: Sheet, schema: Schema) -> bool:
    return any(header_score(cells, schema) >= 2 for _, cells in islice(sheet.rows, HEADER_WITHIN))
