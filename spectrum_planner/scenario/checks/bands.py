"""Check the bands of a scenario, and the links and modes that name them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from spectrum_planner import limits
from spectrum_planner.errors import Faults
from spectrum_planner.model.bands import Span
from spectrum_planner.model.grid import WIDTH_STEP_GHZ
from spectrum_planner.model.rows import Band
from spectrum_planner.model.settings import Settings
from spectrum_planner.scenario.checks.links import unique
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.values.frequencies import FromWavelength
from spectrum_planner.words import quoted


def read_bands(
    rows: list[Row], settings: Settings, origin: str, faults: Faults
) -> tuple[tuple[Band, ...], tuple[Span, ...], Settings]:
    """The bands in the table's order, their slots from the lowest up, and the settings with the grid they span."""
    for row in rows:
        check_edges(row)
    in_order = [row for row in unique(rows, "name", fold=True) if row.sound]
    rows = sorted(in_order, key=lambda row: row["low_thz"])
    if not rows:
        return (), (Span("", range(settings.slots)),), settings
    settings = _spanning(rows, settings, origin, faults)
    if settings.slot_ghz % WIDTH_STEP_GHZ == 0 and settings.grid.itu(0, 1)[0] is None:
        rows[0].warn(
            f"low_thz = {settings.start_thz:g} is off the ITU grid, so no block of any band has N and M. "
            "Make it 193.1 THz plus a multiple of 6.25 GHz."
        )
    ranges = [settings.grid.within(row["low_thz"], row["high_thz"]) for row in rows]
    for at, (row, above) in enumerate(pairwise(rows)):
        if above["low_thz"] < row["high_thz"]:
            above.fault("low_thz", f"the band overlaps {quoted(row['name'])}. Make them meet, or join them.")
        elif (end := ranges[at + 1].start - settings.guard_slots) < ranges[at].stop:
            row.warn(
                f"{quoted(above['name'])} is closer than the guard, so this band's top slots serve as one."
            )
            ranges[at] = range(ranges[at].start, end)
    for row, slots in zip(rows, ranges):
        if not slots and row.sound:
            row.fault("high_thz", f"the band holds no whole slot of {settings.slot_ghz:g} GHz. Widen it.")
    return (
        tuple(Band(**row) for row in in_order),
        tuple(Span(row["name"], each) for row, each in zip(rows, ranges)),
        settings,
    )


def _spanning(rows: Sequence[Row], settings: Settings, origin: str, faults: Faults) -> Settings:
    low, high = rows[0]["low_thz"], max(row["high_thz"] for row in rows)
    grid = {"start_thz": low, "slots": math.floor((high - low) * 1000 / settings.slot_ghz + 1e-6)}
    if grid["slots"] > limits.SLOTS:
        what = f"they span {grid['slots']:,} slots, over the limit of {limits.SLOTS:,}. Use wider slots."
        faults.add(origin, what, column="bands")
        grid["slots"] = limits.SLOTS
    for key, value in grid.items():
        if getattr(settings, key) not in (value, getattr(Settings, key)):
            faults.add(origin, f"the bands make it {value:g}. Remove it, or change the bands.", column=key)
    return replace(settings, **grid)


def check_edges(row: Row) -> None:
    if "low_thz" not in row or "high_thz" not in row:
        return
    if isinstance(row["low_thz"], FromWavelength):
        row["low_thz"], row["high_thz"] = sorted((row["low_thz"], row["high_thz"]))
    if row["high_thz"] <= row["low_thz"]:
        row.fault("high_thz", f"{row['high_thz']:g} is not above low_thz = {row['low_thz']:g}. Correct one.")


def drop_bands(rows: Sequence[Row]) -> None:
    """Links or modes may name bands, though the scenario has no table of them."""
    if naming := [row for row in rows if row.pop("bands", None)]:
        naming[0].warn("the column bands is not used, since the scenario has no table of bands.")


def warn_of_links_without_bands(rows: Sequence[Row]) -> None:
    """Someone who marks the links that have the L band may well think that the others lack it."""
    unmarked = [row for row in rows if not row.has("bands")]
    for row in unmarked if len(unmarked) < len(rows) else ():
        row.warn(
            "bands is empty here but filled on other links, so this link has every band. If not, list its bands."
        )
