"""Check the rows of the reserved table, and work out the links and slots that each one holds."""

import math
from collections.abc import Container, Sequence
from itertools import pairwise

from spectrum_planner.model.grid import WIDTH_STEP_GHZ, Grid
from spectrum_planner.model.network import Network
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.rows import Hold, Reserved
from spectrum_planner.scenario.checks.bands import check_edges
from spectrum_planner.scenario.checks.links import check_ends
from spectrum_planner.scenario.checks.reserved_links import ReservedLinks
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.values.frequencies import FromLabel, centre_and_width
from spectrum_planner.words import quoted


def read_reserved(
    rows: list[Row], network: Network, grid: Grid, request_ids: Container[str], guard: int
) -> tuple[Hold, ...]:
    holds: list[tuple[Row, Hold]] = []
    links_of = ReservedLinks(network)
    _drop_own_labels(rows, grid)
    for row in rows:
        _spell_out_route(row, network)
        check_ends(row, network)
        links = links_of(row) if row.sound else ()
        _spell_out_range(row)
        span = _span(row, grid)
        if row.sound and span:
            holds.append((row, Hold(Reserved(**row), links, *span)))
    _check_movable(holds, request_ids, guard)
    return tuple(hold for _, hold in holds)


def _drop_own_labels(rows: Sequence[Row], grid: Grid) -> None:
    """C1, C2 and so on are the user's own labels if none matches its row's frequency, and some leave the band."""
    both = [row for row in rows if "channel" in row and "center_thz" in row]
    named = [centre_and_width(row["channel"])[0] for row in both]
    if any(math.isclose(thz, row["center_thz"], abs_tol=0.01) for thz, row in zip(named, both)):
        return
    if outside := [row for thz, row in zip(named, both) if not grid.thz(0) <= thz <= grid.thz(grid.slots)]:
        name = quoted(outside[0]["channel"])
        outside[0].warn(f"channel is not used, since names such as {name} do not match the frequencies.")
        for row in rows:
            row.pop("channel", None)
    elif all(isinstance(row["center_thz"], FromLabel) for row in both) and any(
        not grid.thz(0) <= row["center_thz"] <= grid.thz(grid.slots) for row in both
    ):
        both[0].warn("center_thz is not used, since its labels do not match the channels.")
        for row in both:
            del row["center_thz"]


def _check_movable(holds: Sequence[tuple[Row, Hold]], request_ids: Container[str], guard: int) -> None:
    """A move names its channel by id, and can be made only if the channel has its slots to itself."""
    movable = {hold.row.id for _, hold in holds if hold.row.movable}
    first: dict[str | None, tuple[Row, Hold]] = {}
    for row, hold in holds if movable else ():
        earlier, its = first.setdefault(hold.row.id, (row, hold))
        if hold.row.movable and not hold.row.id:
            row.fault("id", "is empty. A movable channel needs one, by which its move is named.")
        elif hold.row.movable and hold.row.id in request_ids:
            row.fault("id", f"{quoted(hold.row.id)} is also a request. Give the movable channel another id.")
        elif (
            hold.row.id
            and hold.row.id in movable
            and (*its[2:], its.row.movable) != (*hold[2:], hold.row.movable)
        ):
            row.fault(
                "id",
                f"{quoted(hold.row.id)} is also in row {earlier.number}. Make a movable channel's id unique.",
            )
    for one, other in overlapping([hold[1:] for _, hold in holds], guard) if movable else ():
        (row, hold), (earlier, its) = holds[max(one, other)], holds[min(one, other)]
        if row.sound and (hold.row.movable or its.row.movable):
            names = [quoted(each.row.id) if each.row.id else "the range" for each in (hold, its)]
            what = f"{names[0]} overlaps {names[1]} of row {earlier.number}{', or its guard' * bool(guard)}."
            row.fault(None, f"{what} Correct one, or make neither movable.")


def _spell_out_route(row: Row, network: Network) -> None:
    """Turn the sites between the ends into a route, unless the row says in another way where it lies."""
    if not (via := row.pop("via", None)) or any(map(row.has, ("route", "link", "links"))):
        return
    ends = row.get("source", ""), row.get("target", "")
    route = (ends[0], *(site for site in via if site not in ends), ends[1])
    if all(ends) and all(network.links_between(*hop) for hop in pairwise(route)):
        row["route"] = route
    elif row.sound:
        row.warn("via is not used, since it does not list every site from the source to the target.")


def _spell_out_range(row: Row) -> None:
    """Turn a last slot into a number of slots, and two edges in one cell into the two columns."""
    if isinstance(row.get("low_thz"), tuple):
        row["low_thz"], row["high_thz"] = row["low_thz"]
    if (last := row.pop("last_slot", None)) is None:
        return
    if "first_slot" not in row or row.has("slots"):
        if last + 1 != row.get("first_slot", -1) + row.get("slots", 0):
            row.warn("last_slot is not used, since the row gives its range in another way.")
    elif last < row["first_slot"]:
        row.unreadable += ("slots",)
        row.fault("last_slot", f"{last} is below first_slot = {row['first_slot']}. Correct one.")
    else:
        row["slots"] = last - row["first_slot"] + 1


def _span(row: Row, grid: Grid) -> tuple[int, int] | None:
    """The slots that a row holds. It may state them in several ways, which must then agree."""
    by_frequency = any(map(row.has, ("center_thz", "channel", "low_thz", "high_thz")))
    in_slots = row.has("first_slot") or row.has("n")
    pairs = [
        *[("n", "m")] * (row.has("n") or not by_frequency),
        ("low_thz", "high_thz"),
        *[("first_slot", "slots")] * (row.has("first_slot") or not by_frequency),
    ]
    for pair in pairs:
        if row.has(pair[0]) != row.has(pair[1]):
            row.fault(pair[row.has(pair[0])], f"is empty. Give both {pair[0]} and {pair[1]}.")
    if not by_frequency and not any(map(row.has, ("first_slot", "slots", "n", "m"))):
        row.fault(
            "first_slot",
            "the row reserves nothing. Give first_slot and slots, or n and m, or its frequencies.",
        )
    check_edges(row)
    if row.sound and not in_slots and not channel_width_ghz(row, grid):
        row.fault("width_ghz", "is empty. Give the channel's width beside its centre.")
    if not row.sound:
        return None
    stated = {"n": grid.covering(row["n"], row["m"])} if "n" in row else {}
    if "first_slot" in row and stated.setdefault(
        "first_slot", (row["first_slot"], row["slots"])
    ) != stated.get("n", stated["first_slot"]):
        row.fault(
            "n",
            f"n and m mean {stated['n'][1]} slots from slot {stated['n'][0]}, unlike first_slot. Keep one pair.",
        )
    for column, edges in _frequencies(row, grid).items():
        stated[column] = first, slots = grid.touching(*edges)
        if stated[column] != next(iter(stated.values())):
            what = f"it means {slots} slots from slot {first}, unlike {next(iter(stated))}."
            # An older file may have had the frequencies only as a remark, beside the slots that count.
            row.warn(f"{column}: {what} It is not used.") if in_slots else row.fault(
                column, f"{what} Keep one."
            )
        elif not in_slots and len(grid.within(*edges)) < slots and 0 <= first <= grid.slots - slots:
            row.warn(
                f"its range is off the grid, so it is widened to {grid.thz(first)} to {grid.thz(first + slots)} THz."
            )
    column, (first, slots) = next(iter(stated.items()))
    if row.sound and (first < 0 or first + slots > grid.slots):
        what = f"slots {first} to {first + slots - 1} leave the band, 0 to {grid.slots - 1}."
        if not in_slots:
            what = f"it leaves the band, {grid.thz(0)} to {grid.thz(grid.slots)} THz."
        row.fault(column, f"{what} Correct the range, or widen the band.")
    return first, slots


def _frequencies(row: Row, grid: Grid) -> dict[str, tuple[float, float]]:
    """The edges in THz that each of the row's columns of frequencies gives."""
    edges = {"low_thz": (row["low_thz"], row["high_thz"])} if "low_thz" in row else {}
    centres = {"center_thz": row["center_thz"]} if "center_thz" in row else {}
    if "channel" in row:
        centres["channel"] = centre_and_width(row["channel"])[0]
    half = channel_width_ghz(row, grid) / 2000
    return edges | {column: (centre - half, centre + half) for column, centre in centres.items() if half}


def channel_width_ghz(row: Row, grid: Grid) -> float:
    """The width that a row states in any way, or else the usual one of its channel's name. 0 if it has neither."""
    stated = row.get("width_ghz") or row.get("slots", 0) * grid.slot_ghz or row.get("m", 0) * WIDTH_STEP_GHZ
    if not stated and "low_thz" in row and "high_thz" in row:
        stated = (row["high_thz"] - row["low_thz"]) * 1000
    return stated or ("channel" in row and centre_and_width(row["channel"])[1]) or 0
