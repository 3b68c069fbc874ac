"""The sheets that are no tables: the settings, with a key and its value in each row, the line, and `rename`."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from spectrum_planner.errors import InputError, warn
from spectrum_planner.scenario import schemas
from spectrum_planner.tables.columns import EVERYDAY, heading_key, is_comment
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import units
from spectrum_planner.tables.values.cells import Unreadable, is_blank
from spectrum_planner.words import listed, quoted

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


def renames_of(sheet: Sheet, is_all_pairs: bool) -> Iterator[object]:
    """A pasted line, a value beside the key, or a pair of cells. The sheet `rename` needs no key."""
    for at, (_, (first, *others)) in enumerate(_filled_rows(sheet)):
        if _is_pasted_rename(first):
            yield ",".join(map(str, (first, *others)))
        elif heading_key(first) == "rename" and others:
            yield others[0] if "=" in str(others[0]) or not others[1:] else {others[0]: others[1]}
        elif is_all_pairs and others and (at or _may_be_ours(others[0])):
            yield {first: others[0]}


def _is_pasted_rename(cell: object) -> bool:
    return bool(re.match(r"(?i)\s*rename\s*=", str(cell)))


def _may_be_ours(name: object) -> bool:
    """If it is not, the first row is a header."""
    return any(
        schema.find(name) for schema in (schemas.KEYS, *(kind.schema for kind in schemas.TABLES.values()))
    )


def holds_settings(sheet: Sheet, renames: Renames) -> bool:
    """Whether a sheet that is not named "settings" has one of ours, other than a name, beside a value."""
    keys = (renames.ours(cells[0], "settings") or cells[0] for _, cells in _filled_rows(sheet) if cells[1:])
    ours = {*schemas.SETTING_NAMES, *(column.name for column in schemas.SETTINGS_IN_HZ)} - {"name"}
    return any((column := schemas.KEYS.find(key)) and column.name in ours for key in keys)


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


def _is_key(cell: object) -> bool:
    """An everyday word such as "Project" may well be a value."""
    return any(match.rank < EVERYDAY for match in schemas.KEYS.matches(cell))


def settings_of(sheet: Sheet, renames: Renames) -> Iterator[tuple[str, object]]:
    used, strays = [], []
    for number, cells in _without_spacers(sheet):
        at = next((at for at, cell in enumerate(cells) if not is_blank(cell)), len(cells))
        key, values = (cells[at:] or [""])[0], [*cells[at + 1 :], ""]
        if _is_pasted_rename(key) or heading_key(key) == "rename" or renames.is_note(key, "settings"):
            continue
        key = renames.ours(key, "settings") or key
        _warn_of_unused(f"{sheet.origin}, row {number}", key, values)
        if isinstance(key, Unreadable):
            continue
        if is_blank(values[0]):
            strays += [(number, key)] * (
                not is_blank(key) and not schemas.KEYS.find(key) and not is_comment(key)
            )
            continue
        if not schemas.KEYS.find(key) and _is_key(values[0]):
            key, values = values[0], [key, ""]
        if any(
            heading_key(a) in ("value", "values") and heading_key(b) in _HEADINGS
            for a, b in permutations((key, values[0]))
        ):
            continue
        if _is_key(key) and _is_key(values[0]) and heading_key(key) != "line":
            raise InputError(
                f"{sheet.origin}, row {number}: {quoted(values[0])} is a key, not a value. "
                "Put each key in its own row, with its value beside it."
            )
        if units.is_unit(str(values[1])) and schemas.KEYS.find(f"{key} ({values[1]})"):
            key = f"{key} ({values[1]})"
        across = (
            heading_key(key) == "line" and "|" not in str(values[0]) and not all(map(is_blank, values[1:]))
        )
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


def line_of(sheet: Sheet) -> list[object]:
    rows = [cells for _, cells in _filled_rows(sheet)]
    sheet.warn_of_hidden(number for number, _ in _filled_rows(sheet))
    names = rows[0] if len(rows) == 1 else [cells[0] for cells in rows]
    return names[1:] if names and heading_key(names[0]) in _HEADINGS else names
