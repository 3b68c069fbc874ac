"""What the three kinds of workbook have in common."""

from typing import NamedTuple, Protocol

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.tables.cells import Unreadable

ERROR_CELL = Unreadable("holds a spreadsheet error such as #N/A. Mend its formula.")
UNCOMPUTED_CELL = Unreadable("holds a formula with no saved value. Open the workbook and save it again.")


class Grid(NamedTuple):
    """A sheet's cells from A1, and its merged ranges as (top row, bottom row, left column)."""

    rows: list[list[object]]
    merged: list[tuple[int, int, int]]


class Book(Protocol):
    names: list[str]

    def read(self, name: str, origin: str) -> Grid: ...


def check_extent(rows: int, columns: int, origin: str) -> None:
    """Raise InputError if a sheet of this size is too large to load."""
    if rows * columns > limits.SHEET_CELLS:
        raise InputError(
            f"{origin}: its cells reach row {rows:,} and column {columns:,}, over the limit of "
            f"{limits.SHEET_CELLS:,} cells. Delete what lies outside the table."
        )


def put(rows: list[list[object]], row: int, column: int, value: object) -> None:
    """Set one cell, and add empty rows and cells as needed to reach it."""
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value


def numbered_rows(grid: Grid) -> list[tuple[int, list[object]]]:
    """A sheet's rows, numbered from 1. A value merged down several rows is copied into each."""
    rows = grid.rows
    for top, bottom, column in grid.merged:
        if top < len(rows) and column < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                if any(cell != "" for cell in rows[row]):
                    put(rows, row, column, rows[top][column])
    return list(enumerate(rows, start=1))
