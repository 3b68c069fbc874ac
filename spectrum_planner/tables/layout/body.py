"""The rows of data below a header, without the remarks and totals among them."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice

from spectrum_planner.errors import Faults, warn
from spectrum_planner.tables.columns import Column, Schema, heading_key
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values.cells import CellError, is_blank, shown_mark
from spectrum_planner.tables.values.cells import number as parse_number
from spectrum_planner.words import quoted

_TOTAL = re.compile(
    r"(grand|sub)?(totals?|sum)|total(general|général|geral)|totale(complessivo)?|(eind)?totaal"
    r"|(gesamt)?summe|gesamt(ergebnis)?|suma(końcowa)?|razem|итого|общийитог|合計|総計|总计|合计|총합계"
)
_PHRASE = re.compile(r"\S+( +\S+){2,}|.*:.*|\*.*", re.DOTALL)

Cells = Sequence[object]
Numbered = tuple[int, Cells]


def is_total(label: object) -> bool:
    """Whether a label is a spreadsheet's word for a total, in one of several languages."""
    return bool(_TOTAL.fullmatch(heading_key(label)))


def is_number(cell: object) -> bool:
    return not math.isnan(_number_or_nan(cell))


def data_rows(
    sheet: Sheet,
    below: Iterable[Numbered],
    header: Cells,
    columns: Mapping[int, Column],
    schema: Schema,
    faults: Faults,
) -> list[Numbered]:
    """Raises InputError if there are too many. `columns` has the column of each known heading, by its place."""
    rows = list(islice(_whole_rows(sheet, below, header, columns, schema, faults), schema.most_rows + 1))
    if len(rows) > schema.most_rows:
        raise schema.too_many(sheet.origin)
    # A request may well be called Total, so a row of totals must also lack a site, or add a column up.
    ends = [at for at, column in columns.items() if column.names_site and column.needed]
    lacking = (row for end in ends for row in rows if end >= len(row[1]) or row[1][end] in ("", None))
    skipped = {number for number, cells in lacking if _totals(cells, _is_subtotal)}
    if rows and _adds_up(_totals(rows[-1][1], is_total), rows[:-1]):
        skipped.add(rows[-1][0])
    for number in skipped:
        warn("this row of totals is skipped.", sheet.origin, number)
    return [row for row in rows if row[0] not in skipped] if skipped else rows


def _is_subtotal(label: object) -> bool:
    """A pivot table labels its groups as in "Oslo Total"."""
    words = str(label).split()
    return any(map(is_total, (label, words[0], words[-1])))


def _totals(cells: Cells, is_label: Callable[[object], bool]) -> dict[int, float]:
    """The figures of a row, by place, if it holds nothing else but such a label."""
    filled = [(at, cell) for at, cell in enumerate(cells) if not is_blank(cell)]
    if not filled or not is_label(filled[0][1]):
        return {}
    totals = {at: _number_or_nan(cell) for at, cell in filled[1:]}
    return {} if any(map(math.isnan, totals.values())) else totals


def _adds_up(totals: Mapping[int, float], rows: Sequence[Numbered]) -> bool:
    above = {at: [_number_or_nan(cells[at]) for _, cells in rows if at < len(cells)] for at in totals}
    sums = {at: sum(each for each in figures if not math.isnan(each)) for at, figures in above.items()}
    return any(math.isclose(totals[at], sums[at]) for at in totals)


def _number_or_nan(cell: object) -> float:
    try:
        return parse_number(cell, shown_mark(str(cell)) or ".")
    except CellError:
        return math.nan


def _whole_rows(
    sheet: Sheet,
    rows: Iterable[Numbered],
    header: Cells,
    columns: Mapping[int, Column],
    schema: Schema,
    faults: Faults,
) -> Iterator[Numbered]:
    width = max(at for at, heading in enumerate(header) if not is_blank(heading)) + 1
    for number, cells in rows:
        if sheet.has_remarks and _is_remark(cells, sheet.delimiter):
            if len(cells) >= width and not all(map(is_blank, cells[1:])):
                warn('it starts with "# ", so it is skipped as a remark.', sheet.origin, number)
        elif len(cells) - cells.count("") == 1 and (text := _caption(sheet, number, cells, columns, schema)):
            warn(
                f"{quoted(text)} stands alone, so it is taken for a remark and is not used.",
                sheet.origin,
                number,
            )
        elif sheet.delimiter and len(cells) < width:
            what = f"the row is cut off after {len(cells)} of {width} cells. Complete it, or remove it."
            faults.add(sheet.origin, what, number, str(header[len(cells)]).strip())
        elif (
            sheet.delimiter
            and len(cells) > width
            and (spare := [c for c in cells[width:] if not is_blank(c)])
        ):
            what = (
                f"{quoted(spare[0])} lies beyond the last heading. "
                f"Add a heading, or put quotes around a value that contains {sheet.delimiter!r}."
            )
            faults.add(sheet.origin, what, number, f"column {width + 1}")
        elif number in sheet.looks.merged_across:
            yield number, _with_merges(sheet, number, cells, columns)
        else:
            yield number, cells


def _caption(sheet: Sheet, number: int, cells: Cells, columns: Mapping[int, Column], schema: Schema) -> str:
    """The text of a row that is a footnote or the title of a section. A lone name is rather an unfinished row."""
    at, text = next((at, cell) for at, cell in enumerate(cells) if cell != "")
    column = columns.get(at)
    may_be_whole = not schema.needs or (len(schema.needs) == 1 and column and column.name in schema.needs[0])
    if (
        type(text) is not str
        or may_be_whole
        or not sheet.has_remarks
        or (sheet.delimiter and re.search("[,;\t]", text))
    ):
        return ""
    is_phrase = _PHRASE.fullmatch(text) or (" " in text.strip() and not (column and column.names_site))
    return text if is_phrase or column is None or sheet.looks.merged_across.get(number) else ""


def _with_merges(sheet: Sheet, number: int, cells: Cells, columns: Mapping[int, Column]) -> Cells:
    """The row with what its merged cells fill."""
    if (unmerged := sheet.unmerged(number, cells)) is cells:
        return cells
    filled = [*cells, *[""] * (len(unmerged) - len(cells))]
    for span in sheet.looks.merged_across[number]:
        first = columns.get(span.start)
        for at, column in ((at, columns[at]) for at in span[1:] if at in columns):
            if first and _are_least_and_most(first.name, column.name):
                filled[at] = unmerged[at]
            elif not is_blank(unmerged[at]):
                what = "it is merged with the cell before it, and is taken as empty. Unmerge it to give it a value."
                warn(what, sheet.origin, number, column.name)
    return filled


def _are_least_and_most(one: str, other: str) -> bool:
    """Only these can mean the same value. Any other merge across is more likely for looks."""
    return {one[:4], other[:4]} == {"min_", "max_"} and one[4:] == other[4:]


def _is_remark(cells: Cells, delimiter: str) -> bool:
    """A line that starts with "# ". An id such as "#12" is data."""
    first = cells[0]
    if not (isinstance(first, str) and first.startswith("# ")):
        return False
    return all(map(is_blank, cells[1:])) or (bool(delimiter) and not first[2:3].isdigit())
