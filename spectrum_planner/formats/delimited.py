"""Text tables: CSV with any usual delimiter, and TSV."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.tables.columns import Schema
from spectrum_planner.tables.layout.header import HEADER_WITHIN, may_be_site
from spectrum_planner.tables.table import Sheet

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_LONGEST_LINE = 2**20


def delimited_sheet(text: str, origin: str, schema: Schema) -> Sheet:
    """Split text into rows, by the delimiter that a `sep=` line names or else that gives the best header."""
    if (declared := _SEP_LINE.match(text)) and declared[1] not in '" ':
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fitness(text, each, origin, schema))
    sheet = Sheet(origin, _rows(text, delimiter, origin), delimiter)
    # Counting is far quicker than parsing, so a huge table is refused at once.
    if '"' not in text and text.count("\n") > schema.most_rows + HEADER_WITHIN:
        filled = re.finditer(r"^[^\w\n]*\w", text, re.MULTILINE)
        if next(islice(filled, schema.most_rows + HEADER_WITHIN, None), None):
            raise schema.too_many(origin)
    return sheet


def _fitness(text: str, delimiter: str, origin: str, schema: Schema) -> tuple[int, int]:
    """The most columns that a row names, and if none does, the width that the first rows have in common."""
    best, widths = 0, Counter[int]()
    with suppress(InputError):
        for _, cells in islice(_rows(text, delimiter, origin), 4 * HEADER_WITHIN):
            # A route such as A|B|Z is no header, though A and Z can be headings.
            named = {
                column.name
                for cell in cells[: limits.COLUMNS]
                if (column := schema.find(cell)) and not may_be_site(cell)
            }
            best = max(best, len(named))
            widths[len(cells)] += any(cells)
            if len(cells) > limits.COLUMNS:
                break
    usual = [width for width, rows in widths.items() if 2 * rows > widths.total() or width > limits.COLUMNS]
    return best, 0 if best else max(usual, default=0)


def _rows(text: str, delimiter: str, origin: str) -> Iterator[tuple[int, list[str]]]:
    """Rows numbered as a spreadsheet would show them."""
    # Spaces after a closing quote are harmless, but strict parsing would refuse them.
    padding = re.compile(f'^((?:[^"]|"[^"]*")*?"[^"]*") +(?={re.escape(delimiter)}|$)')
    lines = (_unpadded(line, padding) for line in _lines(text, origin))
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1
        ):
            yield number, cells
    except csv.Error as error:
        if "field limit" in str(error):
            raise InputError(
                f"{origin}, row {number + 1}: a cell is over {csv.field_size_limit():,} characters long. "
                "Shorten it, or close its quote."
            ) from None
        raise InputError(
            f"{origin}, row {number + 1}: a quote is not closed where its cell ends, or the file is cut off. "
            'Close it, and write "" for a quote inside a value.'
        ) from None


def _unpadded(line: str, padding: re.Pattern[str]) -> str:
    while '" ' in line and len(line) < 5000 and (found := padding.match(line)):
        line = found[1] + line[found.end() :]
    return line


def _lines(text: str, origin: str) -> Iterator[str]:
    for number, line in enumerate(re.finditer(r"[^\n]+\n?|\n", text), start=1):
        if line.end() - line.start() > _LONGEST_LINE or number > 10 * limits.REQUESTS:
            raise InputError(
                f"{origin}, row {number}: too long for a table. Check that this is the right file."
            )
        yield line[0]
