"""A whole scenario as one workbook: a sheet for each table, and a two-column sheet of settings."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from spectrum_planner.errors import InputError, warn
from spectrum_planner.formats.spreadsheet import workbook_bytes
from spectrum_planner.formats.table_file import is_empty, sheet_named
from spectrum_planner.formats.workbooks import Workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.settings import saved_settings
from spectrum_planner.tables.cells import Unreadable, is_blank
from spectrum_planner.tables.columns import Column, Schema, heading_key, is_comment
from spectrum_planner.tables.table import Sheet
from spectrum_planner.words import join_names, listed, quoted

_SETTINGS_SHEET = Schema("sheets", [Column("settings", lambda cell, mark: cell)], most_rows=1)
_HEADINGS = {
    "key",
    "keys",
    "setting",
    "settings",
    "parameter",
    "option",
    "site",
    "sites",
    "line",
    "node",
    "name",
}


def workbook_entries(book: Workbook) -> Iterator[tuple[str, object]]:
    """The keys and values that the same scenario would have in TOML."""
    for name in book.names:
        if sheet_named([name], "settings"):
            yield from _settings(book.sheet(name))
        elif sheet_named([name], "line"):
            yield "line", _line(book.sheet(name))
        elif not is_comment(name) and _SETTINGS_SHEET.near_miss(name):
            raise InputError(f'{book.origin}, sheet {name}: no such sheet. Did you mean "settings"?')
        elif table := next((table for table in schemas.TABLES if sheet_named([name], table)), None):
            if not is_empty(sheet := book.sheet(name)) or table == "requests":
                yield table, sheet
        elif heading_key(name) not in ("notes", "readme") and not is_empty(sheet := book.sheet(name)):
            yield name, sheet


def _filled_rows(sheet: Sheet) -> Iterator[tuple[int, list[object]]]:
    for number, cells in sheet.rows:
        if filled := [cell for cell in cells if not is_blank(cell)]:
            yield number, filled


def _without_spacers(sheet: Sheet) -> Iterator[tuple[int, list[object]]]:
    """The rows, without empty columns and the cells that a merged one covers."""
    rows = list(sheet.rows)
    filled = {at for _, cells in rows for at, cell in enumerate(cells) if not is_blank(cell)}
    for number, cells in rows:
        covered = {at for span in sheet.looks.merged_across.get(number, ()) for at in span[1:]}
        yield number, [cell for at, cell in enumerate(cells) if at in filled and at not in covered]


def _warn_of_unused(where: str, key: object, values: Sequence[object]) -> None:
    """Text further right is a note, but a number there may have been meant as a setting."""
    if isinstance(key, Unreadable):
        warn(f"{where}: the row is not used, since its key {key}")
    elif schemas.KEYS.find(key) and heading_key(key) != "line":
        for before, cell in pairwise(values):
            if re.fullmatch(r"[\d.,]+", str(cell).strip()) and (
                is_blank(values[0]) or schemas.KEYS.find(before)
            ):
                warn(
                    f"{where}: {quoted(str(cell).removesuffix('.0'))} is not used. "
                    "Put each key in its own row, with its value just beside it."
                )


def _settings(sheet: Sheet) -> Iterator[tuple[str, object]]:
    used, strays = [], []
    for number, cells in _without_spacers(sheet):
        at = next((at for at, cell in enumerate(cells) if not is_blank(cell)), len(cells))
        key, values = (cells[at:] or [""])[0], [*cells[at + 1 :], ""]
        _warn_of_unused(f"{sheet.origin}, row {number}", key, values)
        if isinstance(key, Unreadable):
            continue
        if is_blank(values[0]):
            strays += [(number, key)] * (
                not is_blank(key) and not schemas.KEYS.find(key) and not is_comment(key)
            )
            continue
        if not schemas.KEYS.find(key) and schemas.KEYS.find(values[0]):
            key, values = values[0], [key]
        if any(
            heading_key(a) in ("value", "values") and heading_key(b) in _HEADINGS
            for a, b in permutations((key, values[0]))
        ):
            continue
        if schemas.KEYS.find(key) and schemas.KEYS.find(values[0]) and heading_key(key) != "line":
            raise InputError(
                f"{sheet.origin}, row {number}: {quoted(values[0])} is a key, not a value. "
                "Put each key in its own row, with its value beside it."
            )
        across = heading_key(key) == "line" and "|" not in str(values[0])
        yield str(key), [value for value in values if not is_blank(value)] if across else values[0]
        used.append(number)
    sheet.warn_of_hidden(used)
    # Among other settings, a lone text is a title.
    if lost := [
        (number, cell) for number, cell in strays if not used or not re.search(r"[^\W\d]", str(cell))
    ]:
        shown = listed(str(cell).removesuffix(".0") for _, cell in lost)
        warn(
            f"{sheet.origin}, row {lost[0][0]}: {shown}: no key stands beside it, so it is not used. "
            "Put each key, such as slots, in the column before its value."
        )


def _line(sheet: Sheet) -> list[object]:
    rows = [cells for _, cells in _filled_rows(sheet)]
    sheet.warn_of_hidden(number for number, _ in _filled_rows(sheet))
    names = rows[0] if len(rows) == 1 else [cells[0] for cells in rows]
    return names[1:] if names and heading_key(names[0]) in _HEADINGS else names


def scenario_workbook(scenario: Scenario, notes: Sequence[str] = ()) -> bytes:
    document = scenario.to_dict()
    sheets = {
        "settings": (
            ["key", "value"],
            [[key, document[key]] for key in ("format", *saved_settings(scenario))],
        )
    }
    if not any(site.latitude is not None for site in scenario.sites) and _sites_follow_from_links(scenario):
        del document["sites"]
    for name in schemas.TABLES:
        if name in document:
            sheets[name] = table_cells(document[name], schemas.TABLES[name].schema)
    if notes:
        sheets["notes"] = (["What each sheet holds"], [[note] for note in notes])
    return workbook_bytes(sheets)


def _sites_follow_from_links(scenario: Scenario) -> bool:
    """Whether the links alone give the same sites. A sheet of them would then only go stale."""
    return scenario.replace(links=scenario.links, requests=[], reserved=[]).sites == scenario.sites


def table_cells(records: list[Document], schema: Schema) -> tuple[list[str], list[list[object]]]:
    """Records as a header and rows. An optional column that no record fills is left out."""
    used = {key for record in records for key in record}
    header = [column.name for column in schema.columns if column.needed or column.name in used]
    usual = {column.name: column.if_empty for column in schema.columns}
    values = ([record.get(name, usual.get(name)) for name in header] for record in records)
    return header, [[join_names(cell) if isinstance(cell, list) else cell for cell in row] for row in values]
