"""A plan as a table with a row for each block: assignments.csv and plan.xlsx, written and read back."""

import math
from dataclasses import replace

from spectrum_planner import limits
from spectrum_planner.earlier.reading import only_links
from spectrum_planner.errors import Faults
from spectrum_planner.formats.moves_table import moves_table
from spectrum_planner.formats.spreadsheet import as_written, csv_bytes, workbook_bytes
from spectrum_planner.model.places import BLOCK_COLUMNS, CHANGES, ROLES, WORKING, Block, LitPath, end_to_end
from spectrum_planner.model.plan import CONTIGUOUS, MODES, Assignment, Plan, block_table
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.bands import check_edges
from spectrum_planner.scenario.channels import centre_and_width
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.schemas import RESERVED, slot_column
from spectrum_planner.tables import cells
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import Sheet
from spectrum_planner.verify.restating import restated
from spectrum_planner.words import as_known

EDITED = "edited"
_RECOMPUTED = ("profit", "gbps", "fair_share", "held_by", "source", "target")


def _centre(cell: object, mark: str) -> float:
    """A grid need not lie where light does, so any other number is read as it stands."""
    try:
        return cells.frequency(cell, "," if "," in str(cell) else ".")
    except cells.CellError:
        return cells.number(str(cell).replace(",", "."), ".")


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
        Column("center_thz", _centre),
        *(column for column in RESERVED.columns if column.name in ("channel", "low_thz", "high_thz")),
        Column("reason", cells.text),
        Column("transceiver_mode", cells.text),
        Column("mode", cells.choice(*MODES)),
        *(Column(name, lambda cell, mark: None) for name in _RECOMPUTED),
        *(Column(name, lambda cell, mark: None, added=True) for name in ("km", "gsnr_db", "margin_db", "ms")),
        Column("change", cells.choice(*CHANGES), added=True),
        Column("role", cells.choice(*ROLES), added=True),
        Column("lightpath", cells.whole(1), numeric=True, added=True),
        Column("width_ghz", cells.decimal(1e-6), numeric=True, added=True),
    ],
    most_rows=10 * limits.REQUESTS,
)


def plan_csv(plan: Plan) -> bytes:
    return csv_bytes(*block_table(plan))


def plan_workbook(plan: Plan) -> bytes:
    summary = [[key, value] for key, value in plan.to_dict().items() if not isinstance(value, list)]
    notes = [["note", note] for note in plan.notes]
    moves = {} if plan.max_moves is None else {"moves": moves_table(plan)}
    released = [["released", name] for name in plan.released]
    return workbook_bytes(
        {"assignments": block_table(plan), **moves, "summary": (["key", "value"], summary + notes + released)}
    )


def plan_from_table(sheet: Sheet, scenario: Scenario) -> Plan:
    """Build a plan from a table of assignments, which may have been edited.

    Profits are worked out afresh, so an edit need not update them. A table proves no bound, so the plan
    gets the trivial one.
    """
    faults = Faults()
    rows = read_rows(as_written(sheet), ASSIGNMENTS, faults)
    requests = {request.id: request for request in scenario.requests}
    groups: dict[tuple[object, ...], list[Row]] = {}
    known = {"id": requests.keys(), "transceiver_mode": {mode.name for mode in scenario.modes}}
    for row in rows:
        row.update({key: as_known(row[key], names) for key, names in known.items() if key in row})
        _centre_edges(row)
        if "n" in row and "m" in row and not row.has("first_slot"):
            row["first_slot"], slots = scenario.grid.covering(row["n"], row["m"])
            row["slots"] = row.get("slots") or slots
        elif "center_thz" in row and "width_ghz" in row and not row.has("first_slot"):
            half = row["width_ghz"] / 2000
            row["first_slot"], slots = scenario.grid.touching(
                row["center_thz"] - half, row["center_thz"] + half
            )
            row["slots"] = row.get("slots") or slots
            del row["center_thz"]  # That of the slots is another, if the channel is off the grid.
        elif (
            not row.has("first_slot") and not row.get("slots") and any(map(row.has, ("n", "m", "center_thz")))
        ):
            row.fault(
                "first_slot", "is empty. Give first_slot and slots, or n and m; or empty all for no block."
            )
        if row.has("first_slot") != bool(row.get("slots") or "slots" in row.unreadable):
            empty = "slots" if row.has("first_slot") else "first_slot"
            row.fault(empty, "is empty. Give first_slot and slots for a block, or neither for no block.")
        groups.setdefault(
            tuple(map(row.get, ("id", "route", "links", "transceiver_mode", "role"))), []
        ).append(row)
    if rows and not faults and not any(row.has("slots") or row.has("reason") for row in rows):
        what = "no row says where its channel lies. Give first_slot and slots, n and m, or center_thz and width_ghz."
        faults.add(sheet.origin, what)
    faults.raise_if_any()
    # Rows with a role are lightpaths of one request. Without, a second route is a slip for `check` to name.
    by_request: dict[object, list[list[Row]]] = {}
    for key, group in groups.items():
        by_request.setdefault(key[0] if key[-1] and group[0].get("slots") else key, []).append(group)
    assignments = tuple(
        _assignment(own, scenario, requests.get(own[0][0]["id"])) for own in by_request.values()
    )
    profit = math.fsum(given.profit for given in assignments)
    stated = {row["mode"] for row in rows if "mode" in row}
    split = any(len(place.blocks) > 1 for given in assignments for place in given.places)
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


def _centre_edges(row: Row) -> None:
    """Spell a channel's name or edges out as its centre and width, unless the row has slots."""
    if row.has("first_slot") or row.has("n"):
        return
    if "low_thz" in row and "high_thz" in row:
        check_edges(row)
        row["center_thz"] = (row["low_thz"] + row["high_thz"]) / 2
        row["width_ghz"] = (row["high_thz"] - row["low_thz"]) * 1000
    elif "channel" in row:
        row["center_thz"], usual_ghz = centre_and_width(row["channel"])
        row.setdefault("width_ghz", usual_ghz)


def _assignment(groups: list[list[Row]], scenario: Scenario, request: Request | None) -> Assignment:
    groups.sort(
        key=lambda rows: (rows[0].get("role", WORKING) != WORKING, rows[0].get("lightpath", math.inf))
    )
    paths, first = [_lightpath(rows, scenario, request) for rows in groups], groups[0][0]
    if not paths[0].blocks:
        return Assignment(id=first["id"], reason=first.get("reason"))
    route, links = end_to_end([path for path in paths if path.role == paths[0].role])
    given = Assignment(
        id=first["id"],
        route=route,
        links=links,
        slots=paths[0].slots,
        blocks=paths[0].blocks,
        transceiver_mode=paths[0].transceiver_mode,
        change=first.get("change"),
        lightpaths=tuple(paths) if len(paths) > 1 or paths[0].role != WORKING else (),
    )
    if request is None:
        return given
    given = restated(scenario, request, given, "km" in first)
    return given if "ms" in first else _without_delays(given)


def _without_delays(given: Assignment) -> Assignment:
    """A table from before there were delays must open as the plan that it was saved from."""
    return replace(given, ms=None, lightpaths=tuple(replace(path, ms=None) for path in given.lightpaths))


def _lightpath(rows: list[Row], scenario: Scenario, request: Request | None) -> LitPath:
    first, network = rows[0], scenario.network
    route = tuple(network.find_site(name) or name for name in first.get("route", ()))
    numbers = [network.link_number.get(network.find_link(name) or "", -1) for name in first.get("links", ())]
    if not route and request and numbers and -1 not in numbers:
        route = _sites_along(numbers, request, scenario)
    if not route and request and network.is_line:
        start, end = network.site_number[request.source], network.site_number[request.target]
        way = 1 if start < end else -1
        route = tuple(network.sites[site].name for site in range(start, end + way, way))
    return LitPath(
        role=first.get("role", WORKING),
        route=route,
        links=tuple(network.find_link(name) or name for name in first.get("links", ()))
        or only_links(route, scenario),
        blocks=tuple(
            Block(**{key: row[key] for key in BLOCK_COLUMNS if key in row})
            for row in rows
            if row.get("slots")
        ),
        transceiver_mode=first.get("transceiver_mode"),
    )


def _sites_along(links: list[int], request: Request, scenario: Scenario) -> tuple[str, ...]:
    """The sites of a route that is given only by its links, from either end. Empty if they do not join up."""
    for end in (request.source, request.target):
        sites = [end]
        for link in (scenario.links[number] for number in links):
            if sites[-1] in (link.source, link.target):
                sites.append(link.target if sites[-1] == link.source else link.source)
        if len(sites) == len(links) + 1:
            return tuple(sites)
    return ()
