"""Check which requests must be kept apart: those of one `diverse` group, and the pairs of `diverse_from`."""

from collections.abc import Container, Sequence

from spectrum_planner import limits
from spectrum_planner.scenario.checks.groups import unify_groups
from spectrum_planner.scenario.names import Declared
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.values.cells import CellError
from spectrum_planner.words import quoted


def check_diverse(rows: Sequence[Row], declared: Container[str]) -> None:
    """A row counts as often as its `count`."""
    _pair_up(rows)
    ids = {row["id"] for row in rows} if any("diverse" in row for row in rows) else ()
    for name, members in unify_groups(rows, "diverse", declared).items():
        size = sum(row.get("count", 1) for row in members)
        if size == 1 and name in ids and name != members[0]["id"]:
            members[0].warn(
                f"the diverse group {quoted(name)} is not used, since no other request is in it. "
                "If the column names the request to keep apart from, call it diverse_from."
            )
        elif size == 1:
            members[0].warn(f"no other request is in the diverse group {quoted(name)}, so it has no effect.")
        elif size > limits.GROUP_MEMBERS:
            what = f"the group {quoted(name)} has over {limits.GROUP_MEMBERS} requests. Split it."
            members[-1].fault("diverse", what)


def _pair_up(rows: Sequence[Row]) -> None:
    """A request and each one that its `diverse_from` names become a diverse group of two."""
    if not (asking := [row for row in rows if "diverse_from" in row]):
        return
    by_id = {row["id"]: row for row in rows}
    ids, unknown = Declared("request", list(by_id)), []
    for row in asking:
        try:
            for name in ids(row.pop("diverse_from"), ".") or ():
                _pair(row, by_id[name])
        except CellError as error:
            unknown.append((row, str(error)))
    for row, what in unknown:
        if 2 * len(unknown) > len(asking):  # The column is rather someone's notes.
            row.warn(f"diverse_from is not used: {what}")
        else:
            row.fault("diverse_from", what)


def _pair(row: Row, other: Row) -> None:
    if other is row:
        row.fault("diverse_from", "it names the request itself. Name the one to keep apart from.")
    elif row.get("count", 1) > 1 or other.get("count", 1) > 1:
        row.fault("diverse_from", "one of the two has a count. Give each circuit a row of its own.")
    else:
        group = " and ".join(sorted((row["id"], other["id"])))
        for member in (row, other):
            member["diverse"] = (*member.get("diverse", ()), group)
