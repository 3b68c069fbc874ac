"""Find a sheet's header below any titles. It may take two rows, and be in words that we do not know."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.tables.columns import EVERYDAY, Schema, heading_key, stem_and_remark
from spectrum_planner.tables.layout.body import Cells, Numbered, data_rows, is_number
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import units
from spectrum_planner.tables.values.cells import Unreadable, is_blank
from spectrum_planner.words import listed, name_key

HEADER_WITHIN = 50
_LIKE_A_SITE = re.compile(r"(site|node|roadm|city|pop|station|location|end)?[abz12]")


class Header(NamedTuple):
    """The headings, and which of the sheet's first filled rows they take."""

    cells: Cells
    rows: range


def header_score(cells: Cells, schema: Schema) -> int:
    """How many of the schema's columns these cells name."""
    return len({column.name for cell in cells[: limits.COLUMNS] if (column := schema.find(cell))})


def may_be_site(heading: object) -> bool:
    """Whether a heading, such as "Node A", could as well be the name of a site."""
    return bool(_LIKE_A_SITE.fullmatch(heading_key(heading)))


def split_header(
    sheet: Sheet, schema: Schema, faults: Faults, renames: Renames
) -> tuple[int, Cells, list[Numbered]]:
    """Return the header's row number, its cells, and the rows of data."""
    filled = ((number, cells) for number, cells in sheet.rows if not all(map(is_blank, cells)))
    top = list(islice(filled, HEADER_WITHIN))
    wanted = listed(column.name for column in schema.columns)
    if not top:
        raise InputError(f"{sheet.origin}: it is empty. Give it a header row with columns among {wanted}.")
    if (found := find_header(top, schema, renames)) is None:
        raise InputError(
            f"{sheet.origin}, row {top[0][0]}: no header for {schema.name} was found. "
            f"Add a row that names the columns, among {wanted}."
        )
    number, header = top[found.rows.start][0], found.cells
    if len(header) > limits.COLUMNS:
        raise InputError(
            f"{sheet.origin}, row {number}: over {limits.COLUMNS:,} columns. Remove the spare ones."
        )
    for place, heading in enumerate(header, start=1):
        if isinstance(heading, Unreadable):
            warn(f"it is not used, since its heading {heading}", sheet.origin, number, f"column {place}")
    columns = {
        at: match[0].column for at, name in enumerate(header) if (match := renames.matches(name, schema))
    }
    for above, cells in top[: found.rows.start]:
        # A title is skipped, but a row that fills the table and holds a number is data out of place.
        under = [cells[at] for at in columns if at < len(cells) and not is_blank(cells[at])]
        if len(under) == len(columns) > 2 and any(map(is_number, under)):
            faults.add(sheet.origin, "this looks like data above the header. Move it below.", above)
    repeats = [top[at][1] for at in found.rows]
    below = (row for row in chain(top[found.rows.stop :], filled) if row[1] not in repeats)
    rows = data_rows(sheet, below, header, columns, schema, faults)
    sheet.warn_of_hidden((row for row, _ in rows), {at: header[at] for at in columns})
    return number, header, rows


def find_header(top: Sequence[Numbered], schema: Schema, renames: Renames) -> Header | None:
    """Of the first filled rows, the one that names most columns, or else the first as wide as the table."""
    singles = [Header(cells, range(at, at + 1)) for at, (_, cells) in enumerate(top)]
    scores = [
        (0, 0) if _is_data(top, at, schema, renames) else _score(top[at][1], schema, renames)
        for at in range(len(top))
    ]
    best, widest = scores.index(max(scores)), _first_as_wide_as_the_table(top)
    # One known word may be a title's, or stand in the data under headings that we do not know.
    if (
        scores[best][0] < 2
        and widest not in (None, best)
        and not (scores[best][0] and _is_as_wide(top, best))
    ):
        best = widest or 0
    if not scores[best][0] and (
        best != widest or _holds_data(top[best][1], renames) or _is_data(top, best, schema, renames)
    ):
        return None
    pairs = (_two_rows(top, at, schema, renames) for at in (best - 1, best) if 0 <= at < len(top) - 1)
    better = [each for each in pairs if each and _score(each.cells, schema, renames)[0] > scores[best][0]]
    header = max(better, key=lambda each: _score(each.cells, schema, renames), default=singles[best])
    return _with_units(header, top, schema)


def _score(cells: Cells, schema: Schema, renames: Renames) -> tuple[int, int]:
    """The number of columns named, and of those that are named for sure."""
    found = [match[0] for cell in cells[: limits.COLUMNS] if (match := renames.matches(cell, schema))]
    return len({each.column.name for each in found}), sum(each.rank < EVERYDAY for each in found)


def _filled(cells: Cells) -> list[object]:
    return [cell for cell in cells[: limits.COLUMNS] if not is_blank(cell)]


def _holds_data(cells: Cells, renames: Renames) -> bool:
    return any(is_number(cell) or name_key(str(cell)) in renames.sites for cell in _filled(cells))


def _is_data(top: Sequence[Numbered], at: int, schema: Schema, renames: Renames) -> bool:
    """Whether the row's only seeming headings are the names of sites, such as A and B."""
    number, cells = top[at]
    seeming = [cell for cell in cells[: limits.COLUMNS] if renames.matches(cell, schema)]
    if not seeming or not all(may_be_site(cell) or name_key(str(cell)) in renames.sites for cell in seeming):
        return False
    follows_its_like = (
        at > 0 and top[at - 1][0] == number - 1 and len(_filled(top[at - 1][1])) >= len(_filled(cells))
    )
    recurs = any(cell in later for _, later in top[at + 1 :] if later != cells for cell in seeming)
    return follows_its_like or recurs or _holds_data(cells, renames)


def _usual_width(top: Sequence[Numbered]) -> int:
    widths = Counter(len(_filled(cells)) for _, cells in top)
    return max(widths, key=lambda width: (width * widths[width], width))


def _is_as_wide(top: Sequence[Numbered], at: int) -> bool:
    cells = _filled(top[at][1])
    return len(cells) >= _usual_width(top) and not any(map(is_number, cells))


def _first_as_wide_as_the_table(top: Sequence[Numbered]) -> int | None:
    width = _usual_width(top)
    return next((at for at, (_, cells) in enumerate(top) if len(_filled(cells)) >= width), None)


def _two_rows(top: Sequence[Numbered], at: int, schema: Schema, renames: Renames) -> Header | None:
    """The headings of a row of groups, such as "Slots", over a row of their parts, such as "min" and "max"."""
    (number, upper), (next_number, lower) = top[at], top[at + 1]
    if next_number != number + 1 or len(_filled(upper)) < 2 or _holds_data(lower, renames):
        return None
    headings: list[object] = []
    group: object = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = group if is_blank(above) else above
        if is_blank(below) or above == below:
            headings.append(above)
        else:
            both = (
                f"{group} {below}",
                f"{below} {group}",
                f"{group} ({below})" if _is_unit(below) else below,
            )
            headings.append(next((each for each in both if renames.matches(each, schema)), both[0]))
    return Header(headings, range(at, at + 2))


def _with_units(header: Header, top: Sequence[Numbered], schema: Schema) -> Header:
    """The header with the units from the row below it, if that holds nothing else."""
    below = top[header.rows.stop][1] if header.rows.stop < len(top) else ()
    pairs = list(zip_longest(header.cells, below, fillvalue=""))
    own = [unit for name, unit in pairs if not is_blank(unit) and unit != name and str(unit).strip() != "-"]
    are_dashes = any(str(unit).strip() == "-" for unit in below)
    are_units = all(_is_unit(unit) or _measures(unit, name, schema) for name, unit in pairs if unit in own)
    if not (own or are_dashes) or not are_units:
        return header
    headings = [_with_unit(name, str(unit).strip("()[] ")) if unit in own else name for name, unit in pairs]
    return Header(headings, range(header.rows.start, header.rows.stop + 1))


def _measures(unit: object, heading: object, schema: Schema) -> bool:
    """Whether this is a unit of the heading's column, as m is of a length."""
    return any(units.factor(str(unit), match.column.unit) for match in schema.matches(heading))


def _with_unit(heading: object, unit: str) -> object:
    is_said = heading_key(stem_and_remark(heading)[1]) == heading_key(unit) != ""
    return heading if is_said else f"{heading} ({unit})"


def _is_unit(cell: object) -> bool:
    """A lone letter is more likely a site than metres."""
    return isinstance(cell, str) and (
        bool(re.fullmatch(r"[(\[].*[)\]]|[$€£]", cell.strip())) or (len(cell) > 1 and units.is_unit(cell))
    )
