"""The pages about a live network: before and after, and the procedure."""

from collections.abc import Iterator
from functools import partial

from spectrum_planner.findings.changes import RELEASED, Channel
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.places import Move, Place, block_on
from spectrum_planner.report.change_words import change_counts
from spectrum_planner.report.charts.changes_map import fill_with_changes
from spectrum_planner.report.charts.map_sheets import lanes_note, paged_lanes
from spectrum_planner.report.charts.sheet import Sheet
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.pdf.blocks import Block, chart, section, table_section
from spectrum_planner.report.summary import frequency
from spectrum_planner.scenario.scenario import Scenario


def live_pages(findings: Findings, layout: Layout) -> Iterator[Block]:
    for lanes in paged_lanes(len(layout.lanes), 45):
        fill_with_changes(sheet := Sheet(), findings, layout, lanes)
        yield section(
            "Before and after" + lanes_note(lanes, len(layout.lanes)), " ".join(change_counts(findings)[:2])
        )
        yield chart(sheet)
    scenario, released = findings.scenario, [each for each in findings.changes[0] if each.fate == RELEASED]
    subtitle = "These lightpaths are no longer asked for, or are planned anew. Clear them first."
    header = ["Trunk or request" if findings.is_groomed else "Request", "At", "Links"]
    yield from table_section("Released", subtitle, header, "lll", released, partial(_released, scenario))
    subtitle = "Clear what is released, make these moves in order, and then light what is new."
    header = ["Step", "Channel", "From", "To", "How", "Links"]
    steps = list(enumerate(findings.plan.moves, start=1))
    yield from table_section("The moves", subtitle, header, "rlllll", steps, partial(_cells, scenario))


def _released(scenario: Scenario, channel: Channel) -> list[str]:
    return [channel.name, _where(scenario.grid, channel.place), _links(scenario, channel.place)]


def _cells(scenario: Scenario, numbered: tuple[int, Move]) -> list[str]:
    step, move = numbered
    how = "Make, then break" if move.make_before_break else "Break first: they overlap"
    links = _links(scenario, move.new)
    return [
        f"{step}",
        move.id,
        _where(scenario.grid, move.old),
        _where(scenario.grid, move.new),
        how,
        links if move.old.links == move.new.links else f"New route: {links}",
    ]


def _links(scenario: Scenario, place: Place) -> str:
    """A released channel may have been on a link that is gone."""
    network = scenario.network
    return ", ".join(
        link_name(network, link) if link in network.link_number else link for link in place.links
    )


def _where(grid: Grid, place: Place) -> str:
    """Worked out from the slots, which may be all that an earlier plan gave."""
    blocks = (block_on(grid, each.first_slot, each.slots) for each in place.blocks)
    return "; ".join(
        f"{frequency(block.center_thz or 0)} THz, "
        + (f"{block.slots} slots" if block.n is None else f"N = {block.n}, M = {block.m}")
        for block in blocks
    )
