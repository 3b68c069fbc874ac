"""Read protection, and the named groups: shared risks of links, and diverse groups of requests."""

from collections import defaultdict
from collections.abc import Sequence

from spectrum_planner import limits
from spectrum_planner.model.rows import PROTECTIONS
from spectrum_planner.tables import cells
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import name_key, quoted

_NO_GROUP = {"-", "none", "n/a", "na"}
_ANSWERS = {"yes", "no", "true", "false"}


def protection_kind(cell: object, mark: str) -> str:
    return cells.choice(*PROTECTIONS)(cell.replace(" ", "") if type(cell) is str else cell, mark)


def group_names(cell: object, mark: str) -> tuple[str, ...]:
    """Commas separate names too. Read as one name, such a list would silently tie nothing together."""
    names = tuple(name for name in cells.names(cell) if name_key(name) not in _NO_GROUP)
    if len(names) > limits.GROUPS_A_ROW:
        raise cells.CellError(f"has over {limits.GROUPS_A_ROW} names. Use fewer.")
    for name in names:
        if name_key(name) in _ANSWERS:
            raise cells.CellError(f"{quoted(name)} is no name of a group. Name the group, or empty the cell.")
    return tuple(part for name in names for part in _split(name))


def _split(name: str) -> list[str]:
    return [part.strip() for part in name.replace(";", ",").split(",") if part.strip()]


def unify_groups(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    """Spell each group as it was first spelt, and return its rows."""
    spelling: dict[str, str] = {}
    members = defaultdict(list)
    for row in rows:
        if names := row.pop(column, None):
            row[column] = tuple(dict.fromkeys(spelling.setdefault(name_key(name), name) for name in names))
            for name in row[column]:
                members[name].append(row)
    return members


def check_diverse(rows: Sequence[Row]) -> None:
    for name, members in unify_groups(rows, "diverse").items():
        if len(members) == 1:
            members[0].warn(f"no other request is in the diverse group {quoted(name)}, so it has no effect.")
        elif len(members) > limits.GROUP_MEMBERS:
            what = f"the group {quoted(name)} has over {limits.GROUP_MEMBERS} requests. Split it."
            members[limits.GROUP_MEMBERS].fault("diverse", what)
