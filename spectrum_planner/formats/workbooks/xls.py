"""Old Excel workbooks, through xlrd, which tells an error from an empty cell."""

import io

import xlrd

from spectrum_planner.formats.workbooks.grid import ERROR_CELL, Grid, Merged


class XlsBook:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
        self.names = self._book.sheet_names()

    def read(self, name: str, origin: str) -> Grid:
        sheet = self._book.sheet_by_name(name)
        rows = [[self._value(cell) for cell in row] for row in sheet.get_rows()]
        merged = [Merged(top, below - 1, left, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
        hidden_rows, hidden_columns = (
            [range(at, at + 1) for at, info in each.items() if info.hidden]
            for each in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        return Grid(rows, merged, hidden_rows, hidden_columns, bool(sheet.visibility))

    def _value(self, cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERROR_CELL
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
