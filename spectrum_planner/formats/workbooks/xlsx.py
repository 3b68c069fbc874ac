"""Excel workbooks, through calamine.

Calamine reads an error or an uncomputed formula as an empty cell, which would silently become a
default, and it allocates the whole rectangle up to the farthest cell. So the XML is surveyed first, by
a real parser: programs write the same sheet with other prefixes, quotes and attributes.
"""

import io
import zipfile
from functools import cache
from xml.etree import ElementTree
from xml.parsers import expat

from python_calamine import CalamineWorkbook

from spectrum_planner.formats.workbooks.grid import (
    ERROR_CELL,
    UNCOMPUTED_CELL,
    Grid,
    Merged,
    check_extent,
    check_width,
    put,
)

_TRUE = ("1", "true")


class XlsxBook:
    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._calamine = CalamineWorkbook.from_filelike(io.BytesIO(data))
        index = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {each.attrib["Id"]: each.attrib["Target"] for each in relations}
        self._members, self._states = {}, {}
        for sheet in index.iterfind("{*}sheets/{*}sheet"):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            self._members[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
            self._states[sheet.attrib["name"]] = sheet.get("state", "visible")
        self.names = list(self._members)
        # Libraries that cannot compute save 0 for every formula, and ask Excel to compute on opening.
        self._zero_is_placeholder = any(
            each.get("fullCalcOnLoad") in _TRUE for each in index.iterfind("{*}calcPr")
        )

    def read(self, name: str, origin: str) -> Grid:
        scan = _SheetScan(self._archive.read(self._members[name]), origin, self._zero_is_placeholder)
        grid, sheet = scan.grid, self._calamine.get_sheet_by_name(name)
        grid.rows = [list(row) for row in sheet.to_python(skip_empty_area=False)]
        grid.is_hidden = self._states[name] != "visible"
        for (row, column), why in scan.unreadable.items():
            put(grid.rows, row, column, why)
        return grid


class _SheetScan:
    """One pass over a sheet for all but its values. A row or cell that states no place follows the one before."""

    def __init__(self, xml: bytes, origin: str, zero_is_placeholder: bool) -> None:
        self.grid, self._origin, self._zero_is_placeholder = Grid(), origin, zero_is_placeholder
        self.unreadable: dict[tuple[int, int], object] = {}
        self._row = self._column = self._last_row = self._last_column = -1
        self._filled_columns = 0  # Those of the row in hand that reach further than any before.
        self._kind = "n"
        self._saved: str | None = None  # The value of the formula in hand.
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _unprefixed(tag)
        if tag == "c":
            self._kind = attributes.get("t", "n")
            self._row, self._column = (
                _place(attributes["r"]) if "r" in attributes else (self._row, self._column + 1)
            )
            if self._kind == "e":
                self._reach()
                self.unreadable[self._row, self._column] = ERROR_CELL
        elif tag in ("v", "is"):
            self._saved = "" if tag == "v" else "inline"
            if self._row > self._last_row or self._column > self._last_column:
                self._reach()
                self._filled_columns += 1
                check_width(self._filled_columns, self._row + 1, self._origin)
        elif tag == "f" and self._kind != "e":
            self._reach()
            self._saved, self._parser.EndElementHandler = None, self._end_in_formula
            self._parser.CharacterDataHandler = self._text_in_formula
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            self._filled_columns = 0
            if attributes.get("hidden") in _TRUE:
                self.grid.hidden_rows.append(range(self._row, self._row + 1))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self.grid.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            (top, left), (bottom, right) = map(_place, attributes["ref"].split(":"))
            self.grid.merged.append(Merged(top, bottom, left, right))
        elif tag == "extLst":  # Its rules have formulas too, which belong to no cell.
            self._kind = "e"

    def _text_in_formula(self, text: str) -> None:
        if self._saved is not None:
            self._saved += text.strip()

    def _end_in_formula(self, tag: str) -> None:
        if _unprefixed(tag) == "c":
            self._parser.EndElementHandler = self._parser.CharacterDataHandler = None
            is_missing = self._saved is None or (not self._saved and self._kind != "str")
            if is_missing or (self._saved == "0" and self._zero_is_placeholder):
                self.unreadable[self._row, self._column] = UNCOMPUTED_CELL

    def _reach(self) -> None:
        self._last_row = max(self._last_row, self._row)
        self._last_column = max(self._last_column, self._column)
        check_extent(self._last_row + 1, self._last_column + 1, self._origin)


@cache
def _unprefixed(tag: str) -> str:
    return tag.rpartition(":")[2]


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a cell such as B7, counted from 0."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_number(letters)


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.replace("$", "").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
