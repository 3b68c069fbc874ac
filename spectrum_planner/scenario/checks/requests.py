"""Check the rows of the requests table against each other, the network and the modes."""

from itertools import accumulate

from spectrum_planner import limits
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.checks.diverse import check_diverse
from spectrum_planner.scenario.checks.links import check_ends, unique
from spectrum_planner.scenario.checks.modes import check_grid_offset, check_tuning, slots_from_width
from spectrum_planner.scenario.checks.route_rules import check_route_rules
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import name_key

_SLOT_COLUMNS = ("slots", "min_slots", "max_slots")
_GBPS_COLUMNS = ("gbps", "min_gbps", "max_gbps")


def read_requests(rows: list[Row], network: Network, has_modes: bool, grid: Grid) -> tuple[Request, ...]:
    """The requests of the sound rows, in normal form. Faults are noted on the other rows."""
    if any("profit" in row for row in rows):
        for row in rows:
            row.setdefault("profit", 1)
    for position, row in enumerate(rows, start=1):
        # Titles and empty rows do not count, so that they cannot change an id.
        if "id" not in row:
            row["id"] = str(position)
        check_ends(row, network)
        check_route_rules(row, network)
        if "until" in row and row["until"] < row.get("period", 1):
            what = f"{row['until']} is before its period, {row['period']}."
            row.fault("until", f"{what} Give the last period in which it is wanted, or empty the cell.")
        if "grid_ghz" in row or "grid_offset_ghz" in row:
            check_grid_offset(row)
        if _is_in_gbps(row, has_modes):
            _check_gbps(row, has_modes)
        else:
            slots_from_width(row, grid)
            _check_slots(row)
            _check_laser(row, grid)
    check_diverse(rows, {name_key(name) for name in (*network.site_number, *network.link_number)})
    rows = _counted_out(rows)
    unique(rows, "id")
    return tuple(Request(**row) for row in rows if row.sound)


def _is_in_gbps(row: Row, has_modes: bool) -> bool:
    """A row may give a rate beside its width. Without modes only the width can be planned."""
    if row.keys().isdisjoint(_GBPS_COLUMNS) and not (row.unreadable and any(map(row.has, _GBPS_COLUMNS))):
        return False
    if has_modes or row.keys().isdisjoint(("slots", "max_slots", "width_ghz")):
        return True
    for column in _GBPS_COLUMNS:
        row.pop(column, None)
    row.warn("its rate is not used, since it has a width and the scenario has no modes.")
    return False


def _counted_out(rows: list[Row]) -> list[Row]:
    """A row with a count becomes that many, with the ids id#1, id#2 and so on."""
    if not any("count" in row for row in rows):
        return rows
    counts = [row.pop("count", 1) for row in rows]
    if over := next((row for row, total in zip(rows, accumulate(counts)) if total > limits.REQUESTS), None):
        over.fault(
            "count", f"this makes over {limits.REQUESTS:,} requests. Split the scenario into smaller parts."
        )
        return []
    # If the scenario is refused anyway, the user should not have to wait for a million copies.
    spelt_out, are_sound = [], all(row.sound for row in rows)
    for row, count in zip(rows, counts):
        if not count:
            row.warn("its count is 0, so it asks for nothing.")
        elif count == 1 or not are_sound:
            spelt_out.append(row)
        else:
            spelt_out += [row.like(id=f"{row['id']}#{each}") for each in range(1, count + 1)]
    return spelt_out


def _check_laser(row: Row, grid: Grid) -> None:
    """On a laser's grid, a request of one width and no step is one carrier."""
    if "grid_ghz" in row and row.sound:
        step, most = row.get("step", 1), row["max_slots"]
        if step == 1 and row["min_slots"] < most:
            row.fault("step", "is empty, and grid_ghz needs the width of a carrier. Give step, or one width.")
        else:
            check_tuning(row, most if step == 1 else step, grid, several=1 < step < most)


def _spell_out(row: Row, exact: str, least: str, most: str) -> bool:
    """Turn the shorthand into a minimum and a maximum. False if the row has no usable range."""
    if exact in row:
        value = row.pop(exact)
        for column in (least, most):
            if row.setdefault(column, value) != value:
                row.fault(column, f"{row[column]} contradicts {exact} = {value}. Keep one of them.")
                return False
    if most not in row:
        if not row.has(most) and not row.has(exact):
            row.fault(most, f"the request has no size. Fill in {most} or {exact}.")
        return False
    if row.get(least, 0) > row[most]:
        row.fault(least, f"{row[least]} is above {most} = {row[most]}. Lower it, or raise {most}.")
        return False
    return True


def _check_slots(row: Row) -> None:
    if row.get("modes"):
        row.fault("modes", "modes apply only to a request in Gb/s. Give gbps, or empty this cell.")
    if _spell_out(row, *_SLOT_COLUMNS):
        least, most, step = max(1, row.get("min_slots", 1)), row["max_slots"], row.get("step", 1)
        row["min_slots"] = least
        if most // step * step < least:
            row.fault("step", f"no multiple of {step} lies from {least} to {most} slots. Change one of them.")


def _check_gbps(row: Row, has_modes: bool) -> None:
    given = next(column for column in _GBPS_COLUMNS if row.has(column))
    for column in _SLOT_COLUMNS:
        if row.has(column):
            row.fault(column, f"the request also has {given}. Size it in slots or in Gb/s, not both.")
    if row.get("step", 1) != 1:
        row.fault("step", "in Gb/s the mode sets the width of a carrier. Empty this cell.")
    if not has_modes:
        what = "a request in Gb/s needs transceiver modes."
        row.fault(given, f"{what} Add a modes table, with the columns name, gbps, width_ghz and reach_km.")
    _spell_out(row, *_GBPS_COLUMNS)
    if row.pop("width_ghz", None):
        row.warn("width_ghz is not used, since in Gb/s the mode sets the width.")
