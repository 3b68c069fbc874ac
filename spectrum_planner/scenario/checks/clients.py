"""Check the requests that are groomed: each has one rate, which some carrier can hold."""

from collections.abc import Sequence

from spectrum_planner.model.rows import Mode
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import amount

_OR_UNGROOMED = "or set its groom to no"


def check_clients(rows: Sequence[Row], modes: Sequence[Mode], by_default: bool) -> None:
    """The rows are in normal form. `by_default` is the setting `groom`."""
    for row in (each for each in rows if each.sound and each.get("groom", by_default)):
        rate = row.get("max_gbps")
        usable = [mode.gbps for mode in modes if mode.name in row.get("modes", (mode.name,))]
        if rate is None:
            row.fault("groom", f"a groomed request needs a rate, not a width. Give gbps, {_OR_UNGROOMED}.")
        elif row.get("min_gbps") != rate:
            row.fault("groom", f"a groomed request has one rate, not a range. Give gbps, {_OR_UNGROOMED}.")
        elif "grid_ghz" in row:
            what = "a groomed request has no laser of its own."
            row.fault("grid_ghz", f"{what} Give the grid in the modes table, {_OR_UNGROOMED}.")
        elif usable and rate > max(usable):
            row.fault(
                "gbps",
                f"a groomed request is never split, and {amount(rate)} Gb/s is more than the "
                f"{amount(max(usable))} of the largest mode that it may use. Divide it into smaller requests "
                f"with count, add a larger mode, {_OR_UNGROOMED} to give it carriers of its own.",
            )
