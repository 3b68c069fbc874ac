"""The upgrades that a plan owns: purchases.csv, or the sheet "purchases", written and read back."""

from dataclasses import replace
from pathlib import Path

from spectrum_planner import limits
from spectrum_planner.errors import Faults, warn
from spectrum_planner.formats.spreadsheet import as_written, csv_bytes
from spectrum_planner.formats.table_file import open_table, sheet_if_workbook
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import cost_of, needed_by, places_of
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import read_rows
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import cells
from spectrum_planner.words import as_known, listed

PURCHASES_FILE = "purchases.csv"
_NOW, _EARLIER = "now", "earlier"
PURCHASES = Schema(
    "purchases",
    [Column("id", cells.text, needed=True), Column("bought", cells.choice(_NOW, _EARLIER))],
    most_rows=limits.UPGRADES,
)


def purchases_table(plan: Plan) -> tuple[list[str], list[list[object]]]:
    owned = ((_NOW, plan.upgrades or ()), (_EARLIER, plan.earlier_upgrades))
    return ["id", "bought"], [[name, when] for when, names in owned for name in names]


def purchases_csv(plan: Plan) -> bytes:
    return csv_bytes(*purchases_table(plan))


def with_purchases_beside(plan: Plan, path: Path, data: bytes, scenario: Scenario) -> Plan:
    """A plan that was read from a table, with the purchases in its workbook or in the purchases.csv beside it."""
    if not scenario.upgrades:
        return plan
    if sheet := sheet_if_workbook(data, str(path), "purchases"):
        bought, earlier = _purchases(sheet, scenario)
    elif path.with_name(PURCHASES_FILE).is_file():
        bought, earlier = _purchases(open_table(path.with_name(PURCHASES_FILE), PURCHASES), scenario)
    else:
        bought, earlier = needed_by(scenario, places_of(plan)), ()
        if bought:
            warn(f"{path}: there is no {PURCHASES_FILE} beside it, so it is taken to buy {listed(bought)}.")
    profit = as_number(as_fraction(plan.profit) - cost_of(scenario, bought))
    return replace(plan, upgrades=bought, earlier_upgrades=earlier, profit=profit)


def _purchases(sheet: Sheet, scenario: Scenario) -> tuple[tuple[str, ...], ...]:
    """What is bought now, and what was bought earlier."""
    faults, ids = Faults(), {each.id for each in scenario.upgrades}
    rows = read_rows(as_written(sheet), PURCHASES, faults)
    faults.raise_if_any()
    return tuple(
        tuple(as_known(row["id"], ids) for row in rows if row.get("bought", _NOW) == when)
        for when in (_NOW, _EARLIER)
    )
