"""OpenDocument spreadsheets.

These are streamed here because libraries either read an error as an empty cell or expand a repeat
count before anything can check its size.
"""

import zipfile
from xml.etree import ElementTree

from spectrum_planner import limits
from spectrum_planner.formats.workbooks.grid import (
    ERROR_CELL,
    UNCOMPUTED_CELL,
    Grid,
    Merged,
    check_extent,
    put,
)
from spectrum_planner.tables.values.cells import Unreadable

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text", "style")
)
_DATE_CELL = Unreadable("is a date or time. Format the cell as text and type it again.")


class OdsBook:
    def __init__(self, archive: zipfile.ZipFile, origin: str) -> None:
        self._grids: dict[str, Grid] = {}
        grid, row, column, hiding_styles = Grid(), 0, 0, set()
        with archive.open("content.xml") as content:
            for _, element in ElementTree.iterparse(content):
                if element.tag == f"{_TABLE}table-row":
                    row += _add_row(grid, row, element, origin)
                    element.clear()
                elif element.tag == f"{_TABLE}table-column":
                    first, column = column, column + _count(element, "number-columns-repeated")
                    grid.hidden_columns += [range(first, column)] * _is_hidden(element)
                elif (
                    element.tag == f"{_STYLE}style"
                    and element.find(f"*[@{_TABLE}display='false']") is not None
                ):
                    hiding_styles.add(element.get(f"{_STYLE}name"))
                elif element.tag == f"{_TABLE}table":
                    grid.is_hidden = element.get(f"{_TABLE}style-name") in hiding_styles
                    self._grids[element.get(f"{_TABLE}name", "")] = grid
                    grid, row, column = Grid(), 0, 0
        self.names = list(self._grids)

    def read(self, name: str, origin: str) -> Grid:
        return self._grids[name]


def _add_row(grid: Grid, row: int, element: ElementTree.Element, origin: str) -> int:
    """Return the number of rows that the element stands for."""
    copies, column = _count(element, "number-rows-repeated"), 0
    for cell in element:
        across = _count(cell, "number-columns-repeated")
        if (value := _value(cell)) != "":
            # A row costs as much memory as several cells.
            check_extent(row + copies, max(column + across, 10), origin)
            for down in range(copies):
                for right in range(across):
                    put(grid.rows, row + down, column + right, value)
            high, wide = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if high * wide > 1:
                grid.merged += [
                    Merged(top, top + high - 1, column, column + wide - 1) for top in range(row, row + copies)
                ]
        column += across
    grid.hidden_rows += [range(row, row + copies)] * _is_hidden(element)
    return copies


def _is_hidden(element: ElementTree.Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _count(element: ElementTree.Element, attribute: str) -> int:
    return int(element.get(f"{_TABLE}{attribute}", 1))


def _value(cell: ElementTree.Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if any(key.endswith("}value-type") and value == "error" for key, value in cell.items()):
        return ERROR_CELL
    if kind in ("float", "currency", "percentage"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").lower() == "true"
    if kind in ("date", "time"):
        return _DATE_CELL
    paragraphs = cell.findall(f"{_TEXT}p")
    if kind is None and not paragraphs and f"{_TABLE}formula" in cell.attrib:
        return UNCOMPUTED_CELL
    return "\n".join(map(_text, paragraphs)) or cell.get(f"{_OFFICE}string-value", "")


def _text(element: ElementTree.Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), limits.NAME_LENGTH)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\t" if element.tag.endswith("tab") else "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
