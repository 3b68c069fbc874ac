"""The reserved channels that may be retuned, and the scenario with its spectrum held otherwise."""

from collections.abc import Iterable

from spectrum_planner.model.places import Move, Place, block_on
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Hold, Reserved
from spectrum_planner.scenario.scenario import Scenario, with_parts


def movable_channels(scenario: Scenario) -> dict[str, Place]:
    """The place of each by its id. A channel may have a row for each of its links."""
    places: dict[str, Place] = {}
    for hold in scenario.holds:
        if hold.row.movable and (name := hold.row.id):
            links = (*(places[name].links if name in places else ()), *_link_ids(scenario, hold))
            places[name] = Place(links, (block_on(scenario.grid, hold.first_slot, hold.slots),))
    return places


def after_moves(scenario: Scenario, moves: Iterable[Move]) -> Scenario:
    """The scenario with its movable channels where these moves take them."""
    firsts = {move.id: move.new.blocks[0].first_slot for move in moves if move.new.blocks}
    if not firsts:
        return scenario
    holds = (
        hold._replace(first_slot=firsts[hold.row.id]) if hold.row.movable and hold.row.id in firsts else hold
        for hold in scenario.holds
    )
    return with_parts(scenario, holds=tuple(holds))


def holding(scenario: Scenario, served: Iterable[Assignment]) -> Scenario:
    """The scenario with the spectrum of these assignments reserved."""
    numbers = scenario.network.link_number
    held = (
        Hold(Reserved(id=given.id), [numbers[name] for name in place.links], block.first_slot, block.slots)
        for given in served
        for place in given.places
        for block in place.blocks
    )
    return with_parts(scenario, holds=(*scenario.holds, *held))


def _link_ids(scenario: Scenario, hold: Hold) -> list[str]:
    return [scenario.links[link].id for link in hold.links]
