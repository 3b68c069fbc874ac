"""A plan as a table with a row for each block: assignments.csv and plan.xlsx, written and read back."""

import dataclasses
import math
from itertools import pairwise

from spectrum_planner import limits
from spectrum_planner.errors import Faults
from spectrum_planner.formats.spreadsheet import csv_bytes, restore, workbook_bytes
from spectrum_planner.model.plan import BLOCK_COLUMNS, CONTIGUOUS, MODES, Assignment, Block, Plan, block_table
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.schemas import slot_column
from spectrum_planner.tables import cells
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import Sheet
from spectrum_planner.verify.rules.profit import carried_gbps, earned
from spectrum_planner.verify.rules.signal import received

EDITED = "edited"
_RECOMPUTED = ("profit", "gbps", "fair_share", "held_by", "source", "target")

ASSIGNMENTS = Schema(
    "assignments",
    [
        Column("id", cells.text, needed=True),
        Column("route", cells.names),
        Column("links", cells.names),
        Column("first_slot", cells.whole(), numeric=True),
        slot_column("slots", least=0),
        Column("n", cells.whole(), numeric=True),
        Column("m", cells.whole(), numeric=True),
        Column("center_thz", lambda cell, mark: cells.number(str(cell).replace(",", "."), ".")),
        Column("reason", cells.text),
        Column("transceiver_mode", cells.text),
        Column("mode", cells.choice(*MODES)),
        *(Column(name, lambda cell, mark: None) for name in _RECOMPUTED),
        *(Column(name, lambda cell, mark: None, added=True) for name in ("km", "gsnr_db", "margin_db")),
    ],
    most_rows=10 * limits.REQUESTS,
)


def plan_csv(plan: Plan) -> bytes:
    return csv_bytes(*block_table(plan))


def plan_workbook(plan: Plan) -> bytes:
    summary = [[key, value] for key, value in plan.to_dict().items() if not isinstance(value, list)]
    notes = [["note", note] for note in plan.notes]
    return workbook_bytes({"assignments": block_table(plan), "summary": (["key", "value"], summary + notes)})


def plan_from_table(sheet: Sheet, scenario: Scenario) -> Plan:
    """Build a plan from a table of assignments, which may have been edited.

    Profits are worked out afresh, so an edit need not update them. A table proves no bound, so the plan
    gets the trivial one.
    """
    faults = Faults()
    if sheet.delimiter:
        restored = ((number, [restore(str(cell)) for cell in row]) for number, row in sheet.rows)
        sheet = dataclasses.replace(sheet, rows=restored, has_remarks=False)
    rows = read_rows(sheet, ASSIGNMENTS, faults)
    requests = {request.id: request for request in scenario.requests}
    groups: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        if "n" in row and "m" in row and not row.has("first_slot"):
            row["first_slot"], slots = scenario.grid.covering(row["n"], row["m"])
            row["slots"] = row.get("slots") or slots
        elif (
            not row.has("first_slot") and not row.get("slots") and any(map(row.has, ("n", "m", "center_thz")))
        ):
            row.fault(
                "first_slot", "is empty. Give first_slot and slots, or n and m; or empty all for no block."
            )
        if row.has("first_slot") != bool(row.get("slots") or "slots" in row.unreadable):
            empty = "slots" if row.has("first_slot") else "first_slot"
            row.fault(empty, "is empty. Give first_slot and slots for a block, or neither for no block.")
        groups.setdefault(tuple(map(row.get, ("id", "route", "links", "transceiver_mode"))), []).append(row)
    faults.raise_if_any()
    assignments = tuple(
        _assignment(group, scenario, requests.get(group[0]["id"])) for group in groups.values()
    )
    profit = math.fsum(given.profit for given in assignments)
    stated = {row["mode"] for row in rows if "mode" in row}
    split = any(len(given.blocks) > 1 for given in assignments)
    mode = CONTIGUOUS if CONTIGUOUS in stated or not (stated or split) else MODES[1]
    everything = math.fsum(each.profit * (each.max_slots or each.max_gbps or 0) for each in scenario.requests)
    return Plan(
        scenario=scenario.name,
        mode=mode,
        objective="profit",
        algorithm=EDITED,
        profit=profit,
        bound=max(profit, everything),
        optimal=False,
        seconds=0,
        assignments=assignments,
    )


def _assignment(rows: list[Row], scenario: Scenario, request: Request | None) -> Assignment:
    first, network = rows[0], scenario.network
    blocks = tuple(
        Block(**{key: row[key] for key in BLOCK_COLUMNS if key in row}) for row in rows if row.get("slots")
    )
    if not blocks or request is None:
        return Assignment(id=first["id"], reason=first.get("reason"))
    route = tuple(network.find_site(name) or name for name in first.get("route", ()))
    if not route and network.is_line:
        start, end = network.site_number[request.source], network.site_number[request.target]
        way = 1 if start < end else -1
        route = tuple(network.sites[site].name for site in range(start, end + way, way))
    given = Assignment(
        id=first["id"],
        route=route,
        links=tuple(network.find_link(name) or name for name in first.get("links", ()))
        or _only_links(route, scenario),
        slots=sum(block.slots for block in blocks),
        blocks=blocks,
        transceiver_mode=first.get("transceiver_mode"),
    )
    gbps = carried_gbps(scenario, request, given) if request.max_gbps else None
    known = [network.link_number[name] for name in given.links if name in network.link_number]
    km = network.km_along(known) if "km" in first else None
    given = dataclasses.replace(given, profit=earned(scenario, request, given), gbps=gbps, km=km)
    if signal := received(scenario, given):
        margin = None if signal.margin_db is None else round(signal.margin_db, 2)
        return dataclasses.replace(given, gsnr_db=round(signal.gsnr_db, 2), margin_db=margin)
    return given


def _only_links(route: tuple[str, ...], scenario: Scenario) -> tuple[str, ...]:
    """The links of a route, if its sites leave no doubt."""
    network = scenario.network
    if not all(name in network.site_number for name in route):
        return ()
    choices = [network.links_between(*hop) for hop in pairwise(route)]
    return tuple(network.links[links[0]].id for links in choices if len(links) == 1)
