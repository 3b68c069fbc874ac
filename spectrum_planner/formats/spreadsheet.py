"""Write CSV and workbooks in which users' text can never run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from spectrum_planner.errors import InputError
from spectrum_planner.tables.table import Sheet

# Text that already looks defused gets another apostrophe, so that reading back is exact.
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")
_LONGEST_CELL = 32_767


def defuse(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_LIKE.match(cell) else cell


def restore(text: str) -> str:
    """Undo `defuse`."""
    return text[1:] if text.startswith("'") and _FORMULA_LIKE.match(text) else text


def as_written(sheet: Sheet) -> Sheet:
    """A table that we wrote, with its text restored and no row taken for a remark."""
    if not sheet.delimiter:
        return sheet
    restored = ((number, [restore(str(cell)) for cell in row]) for number, row in sheet.rows)
    return replace(sheet, rows=restored, has_remarks=False)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows([defuse(cell) for cell in row] for row in rows)
    # Without a byte-order mark Excel reads anything beyond ASCII in the local code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def workbook_bytes(sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[object]]]]) -> bytes:
    """An xlsx file with a sheet for each name, from its header and rows."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        for name, (header, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, header, heading)
            sheet.freeze_panes(1, 0)
            for row, cells in enumerate(rows, start=1):
                for column, cell in enumerate(cells):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    if cell not in (None, "") and write(row, column, cell):
                        raise InputError(
                            f"sheet {name}, row {row + 1}, {header[column]}: Excel holds neither this many rows "
                            f"nor over {_LONGEST_CELL:,} characters in a cell. Use the CSV or JSON file."
                        )
            for column, title in enumerate(header):
                widest = max(len(str(cells[column] or "")) for cells in [header, *rows[:200]])
                sheet.set_column(column, column, min(max(widest, len(title)) + 2, 45))
    return buffer.getvalue()
