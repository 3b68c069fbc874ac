"""The reserved spectrum as the engineer knows it: named channels, and ranges that lie on every link."""

from typing import NamedTuple

from spectrum_planner.model.rows import Hold
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import Dark


class ReservedChannel(NamedTuple):
    name: str  # Its id, or else its centre frequency.
    holds: list[Hold]
    is_everywhere: bool  # Its row names no link, so it is spectrum that is set aside, and carries nothing.

    @property
    def links(self) -> list[int]:
        return list(dict.fromkeys(link for hold in self.holds for link in hold.links))


def reserved_channels(scenario: Scenario) -> list[ReservedChannel]:
    """Rows with one id are one channel. Dark spectrum is none."""
    channels: dict[str | int, ReservedChannel] = {}
    for number, hold in enumerate(scenario.holds):
        if isinstance(row := hold.row, Dark):
            continue
        name = row.id or f"{scenario.grid.thz(hold.first_slot + hold.slots / 2)} THz"
        is_everywhere = not (row.link or row.links or row.route or row.source or row.movable)
        channels.setdefault(row.id or number, ReservedChannel(name, [], is_everywhere)).holds.append(hold)
    return list(channels.values())
