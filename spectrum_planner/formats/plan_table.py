"""A plan as a table with a row for each block: assignments.csv and plan.xlsx, written and read back."""

import math
from dataclasses import replace

from spectrum_planner import limits
from spectrum_planner.earlier.reading import only_links
from spectrum_planner.errors import Faults
from spectrum_planner.formats.moves_table import moves_table
from spectrum_planner.formats.purchases_table import purchases_table
from spectrum_planner.formats.spreadsheet import as_written, csv_bytes, workbook_bytes
from spectrum_planner.formats.workbooks import Workbook
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.places import BLOCK_COLUMNS, CHANGES, ROLES, WORKING, Block, LitPath, end_to_end
from spectrum_planner.model.plan import CONTIGUOUS, LEFT_UNPROTECTED, MODES, Assignment, Plan, block_table
from spectrum_planner.model.rows import Request
from spectrum_planner.model.trunks import trunk_table
from spectrum_planner.scenario.checks.bands import check_edges
from spectrum_planner.scenario.checks.reserved import channel_width_ghz
from spectrum_planner.scenario.names import NetworkNames
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.schemas import ITU_CHANNEL, RESERVED, slot_column
from spectrum_planner.scenario.vocabulary import everyday, hints
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.renames import IN_TOML, Renames
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import cells
from spectrum_planner.tables.values.frequencies import centre_and_width, grid_frequency
from spectrum_planner.verify.restating import restated
from spectrum_planner.words import as_known, quoted

EDITED = "edited"
_WARNING = "warning"
_RECOMPUTED = ("profit", "gbps", "fair_share", "held_by", "source", "target")


def recomputed(cell: object, mark: str) -> bool:
    """Only that the cell is filled is kept, since its value is worked out afresh."""
    return True


ASSIGNMENTS = Schema(
    "assignments",
    [
        Column("id", cells.text, needed=True),
        *(RESERVED.by_name[name] for name in ("route", "links", "channel", "low_thz", "high_thz")),
        Column("first_slot", cells.whole(), numeric=True),
        slot_column("slots", least=0),
        Column("n", cells.whole(), numeric=True),
        Column("m", cells.whole(), numeric=True),
        Column("center_thz", grid_frequency, unit="thz"),
        Column("reason", cells.text),
        Column("transceiver_mode", cells.text),
        Column("mode", cells.choice(*MODES), added=True),
        *(Column(name, recomputed) for name in _RECOMPUTED),
        *(Column(name, recomputed, added=True) for name in ("km", "gsnr_db", "margin_db", "ms")),
        Column("change", cells.choice(*CHANGES), added=True),
        Column("role", cells.choice(*ROLES), added=True),
        Column("lightpath", cells.whole(1), numeric=True, added=True),
        Column("width_ghz", cells.decimal(1e-6), unit="ghz", numeric=True, added=True),
        Column("trunks", cells.names, added=True),
    ],
    most_rows=10 * limits.REQUESTS,
    everyday={
        name: (*RESERVED.by_name[name].synonyms, *words) if name in RESERVED.by_name else words
        for name, words in everyday.CHANNELS.items()
    },
    hints=hints.CHANNELS,
    variants=[ITU_CHANNEL],
)


def plan_csv(plan: Plan) -> bytes:
    return csv_bytes(*block_table(plan))


def plan_workbook(plan: Plan) -> bytes:
    summary = [[key, value] for key, value in plan.to_dict().items() if not isinstance(value, list)]
    notes = [["note", note] for note in plan.notes] + [[_WARNING, warning] for warning in plan.warnings]
    moves = {} if plan.max_moves is None else {"moves": moves_table(plan)}
    purchases = {} if plan.upgrades is None else {"purchases": purchases_table(plan)}
    released = [["released", name] for name in plan.released]
    trunks = {"trunks": trunk_table(plan)} if plan.trunks else {}
    tables = {"assignments": block_table(plan), **trunks, **moves, **purchases}
    return workbook_bytes(tables | {"summary": (["key", "value"], summary + notes + released)})


def saved_warnings(book: Workbook) -> tuple[str, ...]:
    rows = book.sheet("summary").rows if "summary" in book.names else ()
    return tuple(str(row[1]) for _, row in rows if len(row) > 1 and row[0] == _WARNING)


def plan_from_table(sheet: Sheet, scenario: Scenario) -> tuple[Plan, bool]:
    """Build a plan from a table of assignments, which may have been edited, and say whether it needs trunks.

    Profits are worked out afresh, so an edit need not update them. A table proves no bound, so the plan
    gets the trivial one.
    """
    faults, sheet = Faults(), as_written(sheet)
    sheet = replace(sheet, rows=(listed := list(sheet.rows)))
    # What the user has renamed in their own tables does not hold for one that we wrote.
    is_ours = bool(listed) and list(listed[0][1][:4]) == ["id", "route", "links", "first_slot"]
    renames = Renames({} if is_ours else scenario.rename, IN_TOML)
    with renames.suggesting(faults):
        carriers = rows_by_carrier(sheet, ASSIGNMENTS, scenario, faults, renames)
    requests = {request.id: request for request in scenario.requests}
    assignments = tuple(assignment_from(own, scenario, requests.get(own[0][0]["id"])) for own in carriers)
    # Another system's table may have a column of that name for something else, beside its channels.
    is_groomed = is_ours and "trunks" in listed[0][1]
    is_groomed |= any(given.trunks and not given.blocks for given in assignments)
    if is_groomed:
        assignments = tuple(
            replace(given, trunks=own[0][0].get("trunks", ())) for given, own in zip(assignments, carriers)
        )
    profit = math.fsum(given.profit for given in assignments)
    stated = {row["mode"] for own in carriers for rows in own for row in rows if "mode" in row}
    split = any(len(place.blocks) > 1 for given in assignments for place in given.places)
    mode = CONTIGUOUS if CONTIGUOUS in stated or not (stated or split) else MODES[1]
    everything = math.fsum(each.profit * (each.max_slots or each.max_gbps or 0) for each in scenario.requests)
    plan = Plan(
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
    return plan, is_groomed


def rows_by_carrier(
    sheet: Sheet, schema: Schema, scenario: Scenario, faults: Faults, renames: Renames
) -> list[list[list[Row]]]:
    """For each request or trunk, the rows of each of its lightpaths."""
    rows = _rows(sheet, schema, scenario, faults, renames)
    groups: dict[tuple[object, ...], list[Row]] = {}
    known = {
        "id": {each.id for each in scenario.requests},
        "transceiver_mode": {mode.name for mode in scenario.modes},
    }
    clients: set[str | None] = set()
    for row in rows:
        row.update({key: as_known(row[key], names) for key, names in known.items() if key in row})
        _locate(row, scenario.grid)
        if row.sound and row.has("first_slot") != bool(row.get("slots")):
            empty = "slots" if row.has("first_slot") else "first_slot"
            row.fault(empty, "is empty. Give first_slot and slots for a block, or neither for no block.")
        if "trunks" in row and not row.get("slots") and row.get("id") in clients:
            row.fault(
                "id", f"{quoted(row['id'])} has a row already. List all its trunks in one cell, with |."
            )
        clients.update([row.get("id")] * ("trunks" in row))
        groups.setdefault(
            tuple(map(row.get, ("id", "route", "links", "transceiver_mode", "role"))), []
        ).append(row)
    if (
        rows
        and not faults
        and not any(row.has(name) for name in ("slots", "reason", "trunks") for row in rows)
    ):
        what = "no row says where its channel lies. Give first_slot and slots, n and m, or center_thz and width_ghz."
        faults.add(sheet.origin, what)
        renames.is_needed = True
    faults.raise_if_any()
    # Rows with a role are lightpaths of one request. Without, a second route is a slip for `check` to name.
    carriers: dict[object, list[list[Row]]] = {}
    for key, group in groups.items():
        carriers.setdefault(key[0] if key[-1] and group[0].get("slots") else key, []).append(group)
    return list(carriers.values())


def _rows(sheet: Sheet, schema: Schema, scenario: Scenario, faults: Faults, renames: Renames) -> list[Row]:
    """An unknown name stays in a row, since an earlier plan may know sites and links that are gone."""
    names = NetworkNames(scenario.network)
    parsers = {"route": names.sites.as_typed, "links": names.links.as_typed}
    return read_rows(sheet, schema.with_parsers(parsers), faults, renames=renames)


def _locate(row: Row, grid: Grid) -> None:
    """Give a row its first slot and its slots, from N and M or from its frequencies in any spelling."""
    if row.has("first_slot"):
        return
    if "n" in row and "m" in row:
        row["first_slot"], slots = grid.covering(row["n"], row["m"])
        row["slots"] = row.get("slots") or slots
        return
    check_edges(row)
    centre, half = row.get("center_thz"), channel_width_ghz(row, grid) / 2000
    if "low_thz" in row and "high_thz" in row:
        centre, half = (row["low_thz"] + row["high_thz"]) / 2, (row["high_thz"] - row["low_thz"]) / 2
    elif "channel" in row:
        centre = centre_and_width(row["channel"])[0]
    if centre and half:
        row["first_slot"], row["slots"] = grid.touching(centre - half, centre + half)
        row.pop("center_thz", None)  # That of the slots is another, if the channel is off the grid.
        row.pop("m", None)
    elif centre:
        row.fault(
            "width_ghz", "is empty. Give the channel's width beside its centre, or empty both for no block."
        )
    elif not row.get("slots") and (row.has("n") or row.has("m")):
        row.fault("first_slot", "is empty. Give first_slot and slots, or n and m; or empty all for no block.")


def assignment_from(groups: list[list[Row]], scenario: Scenario, request: Request | None) -> Assignment:
    groups.sort(
        key=lambda rows: (rows[0].get("role", WORKING) != WORKING, rows[0].get("lightpath", math.inf))
    )
    paths, first = [_lightpath(rows, scenario, request) for rows in groups], groups[0][0]
    if not paths[0].blocks and "trunks" in first:
        return Assignment(id=first["id"], trunks=first["trunks"], change=first.get("change"))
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
        reason=LEFT_UNPROTECTED if first.get("reason") == LEFT_UNPROTECTED else None,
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
