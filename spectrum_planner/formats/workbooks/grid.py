"""What the three kinds of workbook have in common."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.tables.table import Looks, Sheet
from spectrum_planner.tables.values.cells import Unreadable

ERROR_CELL = Unreadable("holds a spreadsheet error such as #N/A. Mend its formula.")
UNCOMPUTED_CELL = Unreadable("holds a formula with no saved value. Open the workbook and save it again.")


class Merged(NamedTuple):
    """A range of cells, counted from 0, with both ends included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Grid:
    """A sheet's cells from A1, and how it is shown."""

    rows: list[list[object]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)  # Counted from 0.
    hidden_columns: list[range] = field(default_factory=list)
    is_hidden: bool = False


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


class TooWide(InputError):
    """A sheet with more columns than any table may have. It is found before the sheet is loaded."""


def check_width(filled: int, row: int, origin: str) -> None:
    # A traffic matrix has a column of sites besides.
    if filled > limits.COLUMNS + 1:
        raise TooWide(
            f"{origin}, row {row}: over the limit of {limits.COLUMNS:,} columns. "
            "Remove the spare ones, or list a matrix's requests one in each row."
        )


def put(rows: list[list[object]], row: int, column: int, value: object) -> None:
    """Set one cell, and add empty rows and cells as needed to reach it."""
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value


def as_sheet(grid: Grid, origin: str) -> Sheet:
    """A value that is merged down several rows is copied into each. Across, that waits until the header is known."""
    rows = grid.rows
    across: dict[int, list[range]] = defaultdict(list)
    for top, bottom, left, right in grid.merged:
        if top < len(rows) and left < len(rows[top]):
            for row in range(top, min(bottom + 1, len(rows))):
                if any(cell != "" for cell in rows[row]):
                    put(rows, row, left, rows[top][left])
                    across[row + 1] += [range(left, min(right + 1, limits.COLUMNS))] * (right > left)
    hidden_rows = {row + 1 for span in grid.hidden_rows for row in span[: max(0, len(rows) - span.start)]}
    columns = {column for span in grid.hidden_columns for column in span[: limits.COLUMNS]}
    return Sheet(
        origin, list(enumerate(rows, start=1)), looks=Looks(across, hidden_rows, columns, grid.is_hidden)
    )
