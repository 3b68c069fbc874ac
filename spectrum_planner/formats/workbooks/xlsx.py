"""Excel workbooks, through calamine.

Calamine reads an error or an uncomputed formula as an empty cell, which would silently become a
default, and it allocates the whole rectangle up to the farthest cell. So the XML is scanned first.
"""

import io
import re
import zipfile
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from spectrum_planner.formats.workbooks.grid import ERROR_CELL, UNCOMPUTED_CELL, Grid, check_extent, put

_CELL = rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)["']"""
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>")
_ERROR = re.compile(rb"""<(?:\w+:)?c\s(?=[^>]*\bt=["']e["'])[^>]*?\br=["']([A-Z]+)(\d+)["']""")
_FORMULA = re.compile(_CELL + rb"([^>]*)>\s*<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*))?")


class XlsxBook:
    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._calamine = CalamineWorkbook.from_filelike(io.BytesIO(data))
        index = archive.read("xl/workbook.xml")
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {each.attrib["Id"]: each.attrib["Target"] for each in relations}
        self._members = {}
        for sheet in ElementTree.fromstring(index).iterfind("{*}sheets/{*}sheet"):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            self._members[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
        self.names = list(self._members)
        # Libraries that cannot compute save 0 for every formula, and ask Excel to compute on opening.
        self._zero_is_placeholder = b'fullCalcOnLoad="1"' in index

    def read(self, name: str, origin: str) -> Grid:
        xml = self._archive.read(self._members[name])
        last_row, columns = 0, set()
        for cell in _FILLED.finditer(xml):
            columns.add(cell[1])
            last_row = max(last_row, int(cell[2]))
        check_extent(last_row, 1 + max(map(_column_number, columns), default=0), origin)
        sheet = self._calamine.get_sheet_by_name(name)
        rows: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
        for letters, number in _ERROR.findall(xml):
            put(rows, int(number) - 1, _column_number(letters), ERROR_CELL)
        for letters, number, attributes, saved in _FORMULA.findall(xml) if b"<f" in xml else ():
            if (not saved and b'"str"' not in attributes) or (saved == b"0" and self._zero_is_placeholder):
                put(rows, int(number) - 1, _column_number(letters), UNCOMPUTED_CELL)
        return Grid(
            rows, [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
