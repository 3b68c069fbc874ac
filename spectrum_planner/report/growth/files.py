"""The files of `grow`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from spectrum_planner.errors import warn
from spectrum_planner.findings.growth import Growth, Period, as_checked
from spectrum_planner.formats.output import write_files
from spectrum_planner.formats.scenario_writer import json_bytes
from spectrum_planner.formats.spreadsheet import csv_bytes
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.documents import Document
from spectrum_planner.words import join_names, listed

FILES = ("growth.json", "orders.csv", "growth.png", "growth.pdf")
_ORDER_COLUMNS = ("period", "upgrade", "links", "band", "site", "mode", "count", "cost")


def file_names(numbers: Iterable[int]) -> list[str]:
    return [*FILES, *(f"period-{number}/{name}.json" for number in numbers for name in ("scenario", "plan"))]


def growth_document(growth: Growth) -> Document:
    plain, bound = growth.period_by_period, growth.bound
    runs_out, falls_short = growth.runs_out, growth.falls_short
    return {
        "scenario": growth.scenario.name,
        "cost": as_number(growth.schedule.cost),
        "spent": as_number(sum((each.cost for each in growth.schedule), Fraction(0))),
        "discount": growth.discount,
        "cost_bound": bound and as_number(bound.cost),
        "bound_covers": bound and bound.covers,
        "optimal": growth.is_optimal,
        "period_by_period": {
            "cost": as_number(plain.cost),
            "same_effort": growth.is_same_effort,
            "unserved": [len(each.unserved) for each in plain],
        },
        "runs_out": runs_out and {"period": runs_out.number, "links": growth.runs_out_on},
        "falls_short": falls_short and {"period": falls_short.number, "links": falls_short.short_links},
        "warnings": list(growth.scenario.warnings),
        "periods": [_period_document(each) for each in growth.schedule],
    }


def write_growth(growth: Growth, folder: Path) -> None:
    from spectrum_planner.report.drawing import growth_pictures

    files = {
        "growth.json": json_bytes(growth_document(growth)),
        "orders.csv": csv_bytes(_ORDER_COLUMNS, (row for each in growth.schedule for row in _orders(each))),
        **growth_pictures(growth),
    }
    for period in growth.schedule:
        scenario = as_checked(period.scenario, period.plan)
        files[f"period-{period.number}/scenario.json"] = json_bytes(scenario.to_dict())
        files[f"period-{period.number}/plan.json"] = json_bytes(period.plan.to_dict())
    write_files({folder / name: data for name, data in files.items()}, growth.scenario.files)
    found = sorted(path.parent.name for path in folder.glob("period-*/plan.json"))
    if others := [name for name in found if f"{name}/plan.json" not in files]:
        warn(f"{folder} also has {listed(others)} from an earlier run. They are not part of this schedule.")


def _period_document(period: Period) -> Document:
    return {
        "period": period.number,
        "profit": period.plan.profit,
        "cost": as_number(period.cost),
        "upgrades": list(period.plan.upgrades or ()),
        "unserved": [each.id for each in period.unserved],
        "requests": len(period.scenario.requests),
        "moves": len(period.plan.moves),
        "upgrade_cost": as_number(period.upgrade_cost),
        "transceivers": period.orders.total(),
        "transceiver_cost": as_number(period.transceiver_cost),
        "switching_cost": as_number(period.switching_cost),
        "discounted_cost": as_number(period.weight * period.cost),
    }


def _orders(period: Period) -> Iterator[tuple[object, ...]]:
    for each in period.upgrades:
        yield period.number, each.id, join_names(each.links), each.band, None, None, 1, each.cost
    costs = {mode.name: as_fraction(mode.cost) for mode in period.scenario.modes}
    for (site, mode), count in sorted(period.orders.items()):
        yield period.number, None, None, None, site, mode, count, as_number(count * costs[mode])
