"""The trunks of a groomed plan: trunks.csv, or the sheet "trunks", written and read back."""

import math
from dataclasses import replace
from pathlib import Path

from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.plan_table import ASSIGNMENTS, assignment_from, recomputed, rows_by_carrier
from spectrum_planner.formats.spreadsheet import as_written, csv_bytes
from spectrum_planner.formats.table_file import open_table, sheet_if_workbook
from spectrum_planner.model.plan import Plan, Trunk
from spectrum_planner.model.rows import BY_LINK, DISJOINTNESS, PROTECTIONS, UNPROTECTED, Request
from spectrum_planner.model.trunks import trunk_loads, trunk_table
from spectrum_planner.scenario.carriers import as_trunk
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import cells
from spectrum_planner.verify.restating import restated, with_clients_restated
from spectrum_planner.verify.rules.profit import spent_on_trunks
from spectrum_planner.words import join_names, listed

TRUNKS_FILE = "trunks.csv"
_NEEDED = ("id", "route", "transceiver_mode")
_OF_REQUESTS = ("reason", "mode", "profit", "fair_share", "held_by", "trunks")
TRUNKS = Schema(
    "trunks",
    [
        *(
            replace(column, needed=column.name in _NEEDED, added=False)
            for column in ASSIGNMENTS.columns
            if column.name not in _OF_REQUESTS
        ),
        Column("protection", cells.choice(*PROTECTIONS)),
        Column("disjoint", cells.choice(*DISJOINTNESS)),
        *(Column(name, recomputed) for name in ("load_gbps", "fill")),
        Column("clients", cells.text),
    ],
    most_rows=ASSIGNMENTS.most_rows,
    variants=ASSIGNMENTS.variants,
)


def trunks_csv(plan: Plan) -> bytes:
    return csv_bytes(*trunk_table(plan))


def with_trunks_beside(plan: Plan, path: Path, data: bytes, scenario: Scenario) -> Plan:
    """A groomed plan that was read from a table, with the trunks in its workbook or in the trunks.csv beside it."""
    sheet, faults = _sheet_beside(path, data), Faults()
    carriers = rows_by_carrier(as_written(sheet), TRUNKS, scenario, faults, Renames())
    trunks = tuple(_trunk(lightpaths, scenario) for lightpaths in carriers)
    plan = with_clients_restated(scenario, replace(plan, trunks=trunks))
    if differing := _with_other_clients(plan, [lightpaths[0][0] for lightpaths in carriers]):
        warn(
            f"{sheet.origin}: the clients of {listed(differing, 5)} are not those that the assignments give. "
            "The assignments count, so move a client by its cell there, under trunks."
        )
    earned = math.fsum(given.profit for given in plan.assignments)
    return replace(plan, profit=round(earned - spent_on_trunks(scenario, trunks), 9))


def _sheet_beside(path: Path, data: bytes) -> Sheet:
    if sheet := sheet_if_workbook(data, str(path), "trunks"):
        return sheet
    if not path.with_name(TRUNKS_FILE).is_file():
        raise InputError(
            f"{path}: its clients ride trunks, but there is no {TRUNKS_FILE} beside it. "
            "Put that in the same folder, or give plan.json."
        )
    return open_table(path.with_name(TRUNKS_FILE), TRUNKS)


def _trunk(lightpaths: list[list[Row]], scenario: Scenario) -> Trunk:
    given = assignment_from(lightpaths, scenario, None)
    first = lightpaths[0][0]
    request = Request(
        given.id,
        "",
        "",
        max_gbps=next((mode.gbps for mode in scenario.modes if mode.name == given.transceiver_mode), None),
        protection=first.get("protection", UNPROTECTED),
        disjoint=first.get("disjoint", BY_LINK),
    )
    return as_trunk(restated(scenario, request, given) if given.blocks else given, request)


def _with_other_clients(plan: Plan, rows: list[Row]) -> list[str]:
    """The trunks whose cell of clients is filled, and disagrees with the assignments."""
    loads = trunk_loads(plan)
    return [
        row["id"]
        for row in rows
        if "clients" in row
        and set(row["clients"].split("|"))
        != set(join_names(each.id for each in loads[row["id"]].clients).split("|"))
    ]
