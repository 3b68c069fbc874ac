"""The leaves of point-to-multipoint hubs, and the table that lists them."""

from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.errors import Faults
from spectrum_planner.scenario.checks.links import unique
from spectrum_planner.scenario.schemas import slot_column
from spectrum_planner.scenario.vocabulary import everyday
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import read_rows
from spectrum_planner.tables.table import Table
from spectrum_planner.tables.values import cells
from spectrum_planner.words import name_key, quoted

LEAVES = Schema(
    "leaves",
    [
        Column("id", cells.text, ("leaf", "leaf id"), unique=True),
        Column("hubs", cells.names, ("hub", "reachable hubs")),
        slot_column("max_slots", "max", "maximum", "maximum slots", "cap"),
    ],
    most_rows=limits.REQUESTS,
    everyday=everyday.LEAVES,
)


class Leaf(NamedTuple):
    id: str
    hubs: tuple[str, ...]
    max_slots: int | None = None


def read_leaves(table: Table) -> list[Leaf]:
    """Check a table of leaves, or raise InputError with all its faults.

    Hub names match in any case or spacing, and are shown as first written.
    """
    faults = Faults()
    rows = read_rows(table, LEAVES, faults)
    declared: dict[str, str] = {}
    for position, row in enumerate(rows, start=1):
        row.setdefault("id", str(position))
        if not row.get("hubs") and "hubs" not in row.unreadable:
            row.fault("hubs", f"leaf {quoted(row['id'])} reaches no hub. List its hubs, separated by |.")
        row["hubs"] = tuple(
            dict.fromkeys(declared.setdefault(name_key(hub), hub) for hub in row.get("hubs", ()))
        )
    for row in rows:
        for hub in row["hubs"]:
            parts = hub.replace(";", ",").split(",")
            if len(parts) > 1 and any(name_key(part) in declared for part in parts):
                row.fault("hubs", f"{quoted(hub)} looks like several hubs. Separate them by |.")
            elif len(parts) > 1 and hub == declared.get(name_key(hub)) and len(row["hubs"]) == 1:
                row.warn(f"{quoted(hub)} is taken as one hub. If it is several, separate them by |.")
    unique(rows, "id")
    faults.raise_if_any()
    return [Leaf(**row) for row in rows]
