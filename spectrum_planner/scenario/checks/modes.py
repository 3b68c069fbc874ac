"""Check the rows of the modes table, and the width and the laser of any carrier."""

from collections import Counter
from functools import lru_cache

from spectrum_planner.model.grid import Grid
from spectrum_planner.model.rows import Mode
from spectrum_planner.scenario.checks.bands import check_edges
from spectrum_planner.scenario.checks.links import unique
from spectrum_planner.tables.reader import Row

# A finer grid is a laser's tuning step, and says nothing of a carrier's width.
_NARROWEST_FIXED_GRID_GHZ = 25


def named_modes(rows: list[Row]) -> list[Row]:
    """The rows that have a name. If the table has no names, each mode is named after its rate."""
    has_names, taken = any(row.has("name") for row in rows), Counter[str]()
    for row in (row for row in rows if not row.has("name")):
        if has_names:
            row.fault("name", "is empty. Fill it in, or remove the row.")
        elif "gbps" in row:
            taken[name := f"{row['gbps']:g}G"] += 1
            row["name"] = name if taken[name] == 1 else f"{name}-{taken[name]}"
    return unique(rows, "name", fold=True)


def read_modes(rows: list[Row], grid: Grid) -> tuple[Mode, ...]:
    for row in rows:
        check_edges(row)
        has_width = row.has("slots") or row.has("width_ghz")
        if not has_width and row.get("grid_ghz", 0) >= _NARROWEST_FIXED_GRID_GHZ:
            row["width_ghz"] = row["grid_ghz"]
            row.warn("the mode has no width, so a carrier is taken to fill one channel of its grid.")
        slots_from_width(row, grid)
        check_grid_offset(row)
        if not row.has("slots") and not row.has("width_ghz"):
            row.fault("slots", "is empty. Give the slots of a carrier, or its width_ghz.")
        elif "grid_ghz" in row and row.sound:
            check_tuning(row, row["slots"], grid, several=True)
        if not row.has("reach_km") and not row.has("min_gsnr_db"):
            row.fault("reach_km", "is empty. Give the mode's reach_km, or its min_gsnr_db.")
    return tuple(Mode(**row) for row in rows if row.sound)


def slots_from_width(row: Row, grid: Grid) -> None:
    """Turn a width in GHz into whole slots. Beside a width in slots, it is only a remark."""
    if (ghz := row.pop("width_ghz", None)) is None:
        return
    stated = row.get("slots", row.get("max_slots"))
    if stated is None:
        row["slots"] = grid.slots_for(ghz)
    elif stated != grid.slots_for(ghz):
        row.warn(
            f"width_ghz means {grid.slots_for(ghz)} slots, but it is not used, since the row gives its slots."
        )


def check_grid_offset(row: Row) -> None:
    if row.get("grid_offset_ghz") and not row.has("grid_ghz"):
        del row["grid_offset_ghz"]  # An older file may have such a column of its own.
        row.warn("grid_offset_ghz is not used, since it has no grid to shift. Give grid_ghz too.")
    elif row.get("grid_ghz") == 150 and not row.has("grid_offset_ghz"):
        row.warn(
            "the grid of 150 GHz is taken to have a channel at 193.1 THz, but CMIS pluggables sit 75 GHz off. "
            "Give grid_offset_ghz: 75 for those, or else 0."
        )


def check_tuning(row: Row, slots: int, grid: Grid, several: bool) -> None:
    carrier = f"a carrier of {slots} slots"
    if not _has_start(grid, slots, row["grid_ghz"], row.get("grid_offset_ghz", 0)):
        row.warn(f"{carrier} cannot be centred on the grid of {row['grid_ghz']:g} GHz. Make it a slot wider.")
    elif several and not grid.tiles(slots, row["grid_ghz"]):
        row.warn(f"{carrier} is no multiple of grid_ghz, so a request gets only one. Widen it to have more.")


@lru_cache(maxsize=256)
def _has_start(grid: Grid, slots: int, grid_ghz: float, offset_ghz: float) -> bool:
    return bool(grid.tunable_starts(slots, grid_ghz, offset_ghz))
