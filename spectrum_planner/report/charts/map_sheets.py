"""Sheets of spectrum maps, for one plan or for several on one scale."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes

from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.charts.sheet import MARGIN, Sheet
from spectrum_planner.report.charts.spectrum_map import draw_map, lane_names, map_legend, room_for_names
from spectrum_planner.report.charts.style import PAGE
from spectrum_planner.report.comparison import plan_names
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.purchase_words import left_off_the_map
from spectrum_planner.report.summary import measure, subtitle_of
from spectrum_planner.scenario.scenario import Scenario, describe
from spectrum_planner.words import amount, sentence

_LANES_A_PAGE = 60
_MOST_PAGES = 12
_SCALE_ROOM = 0.6
LEGEND_FOOT = 0.08


def names_in(scenario: Scenario) -> Iterator[str]:
    """All of the user's text that a chart may show."""
    yield scenario.name
    yield from (site.name for site in scenario.sites)
    yield from (row.id for table in (scenario.links, scenario.requests, scenario.upgrades) for row in table)
    yield from (row.name for table in (scenario.modes, scenario.bands) for row in table)
    yield from (name for link in scenario.links for name in link.risks or ())
    yield from (row.id for row in scenario.reserved if row.id and row.movable)


def paged_lanes(count: int, most: int = _LANES_A_PAGE) -> list[range]:
    """Share the lanes evenly among pages. A page has up to `most`, unless that would take too many pages."""
    size = math.ceil(count / min(_MOST_PAGES, math.ceil(count / most)))
    return [range(first, min(first + size, count)) for first in range(0, count, size)]


def lanes_note(lanes: range, count: int) -> str:
    return f", links {lanes.start + 1} to {lanes.stop} of {count}" if len(lanes) < count else ""


def sheet_for(scenario: Scenario, layout: Layout, subtitle: str, maps: int) -> Sheet:
    """A sheet that grows with the network, so that so many maps of all of it fit side by side."""
    width = min(28.0, max(PAGE[0], 2.5 + maps * max(4.2, 0.11 * len(layout.lanes))))
    height = 6.0 if scenario.slots <= 64 else min(13.0, max(PAGE[1], width * 0.5))
    if left_off := left_off_the_map(scenario, layout.lanes):
        subtitle = f"{subtitle.removesuffix('.')}.{left_off}"
    return Sheet((width, height), scenario.name, sentence(subtitle))


def map_picture(compared: Sequence[Findings], layout: Layout) -> Sheet:
    scenario = compared[0].scenario
    subtitle = subtitle_of(compared[0]) if len(compared) == 1 else describe(scenario)
    sheet = sheet_for(scenario, layout, subtitle, len(compared))
    _fill_with_maps(sheet, compared, layout, range(len(layout.lanes)))
    return sheet


def map_axes(sheet: Sheet, scenario: Scenario, layout: Layout, lanes: range, count: int) -> list[Axes]:
    gap, top = 0.3, sheet.top + (0.25 if count > 1 else -0.1)
    width = (sheet.width - 2 * (MARGIN + _SCALE_ROOM) - gap * (count - 1)) / count
    height = sheet.height - top - room_for_names(lane_names(scenario, layout), len(lanes), width) - 0.4
    return [sheet.axes(MARGIN + _SCALE_ROOM + at * (width + gap), top, width, height) for at in range(count)]


def map_parts(compared: Sequence[Findings], layout: Layout) -> Iterator[tuple[str, Sheet]]:
    """The maps in parts that each fit a page of a report, with the words that say which links a part has."""
    count = len(layout.lanes)
    for lanes in paged_lanes(count, _LANES_A_PAGE if len(compared) == 1 else 90 // len(compared)):
        _fill_with_maps(sheet := Sheet(), compared, layout, lanes)
        yield lanes_note(lanes, count), sheet


def _fill_with_maps(sheet: Sheet, compared: Sequence[Findings], layout: Layout, lanes: range) -> None:
    panels = map_axes(sheet, compared[0].scenario, layout, lanes, len(compared))
    for at, (axes, findings) in enumerate(zip(panels, compared)):
        draw_map(
            axes, findings.carriers, layout, at, lanes, "l" * (at == 0) + "r" * (at == len(compared) - 1)
        )
        if len(compared) > 1:
            plan, name = findings.plan, plan_names([each.plan for each in compared])[at]
            axes.set_title(
                f"{name}: {amount(measure(findings)[1])}" + " slots" * (plan.slots_used is not None)
            )
    map_legend(sheet.figure, compared[0], layout, LEGEND_FOOT / sheet.height)
