"""A request's route with what stands in the way, and below it where each remedy would put the request.

Every panel shows the plan as it is now. Each link is a lane, and the spectrum runs across.
"""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from spectrum_planner.findings.explanation import Explanation, Held, held_on, in_the_way
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.places import PROTECTION, LitPath
from spectrum_planner.model.plan import Plan
from spectrum_planner.report.charts.palette import BLOCKS, BLUE, FAINT, INK, MUTED
from spectrum_planner.report.charts.sheet import BODY_TOP, MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.spectrum_map import RESERVED_LOOK
from spectrum_planner.report.charts.style import PAGE, Look, inches, label
from spectrum_planner.report.charts.upgrade_marks import DARK_LOOK
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import printable, sentence

_IN_USE: Look = {"facecolor": "#cfd6dd", "edgecolor": MUTED, "linewidth": 0.3}
_IN_THE_WAY: Look = {"facecolor": BLOCKS[1], "edgecolor": INK, "linewidth": 0.5}
_ITS_OWN: Look = {"facecolor": BLOCKS[0], "edgecolor": INK, "linewidth": 0.5}
_WANTED: Look = {"facecolor": "none", "edgecolor": BLUE, "linewidth": 2}
_NO_BAND: Look = {"facecolor": FAINT, "linewidth": 0}
_LINE, _LANE, _TITLE, _SCALES, _LEGEND = 0.18, 0.24, 0.3, 0.83, 0.45  # Heights, in inches.
_FEWEST_SLOTS, _MOST_LANES = 96, 30


class _Panel(NamedTuple):
    title: str
    lines: list[str]
    lanes: list[tuple[str, LitPath]]  # Each link, with the request's lightpath on it.

    @property
    def height(self) -> float:
        return _TITLE + _LINE * len(self.lines) + (_LANE * len(self.lanes) + _SCALES if self.lanes else 0.2)


def explanation_sheet(scenario: Scenario, plan: Plan, found: Explanation) -> Sheet:
    panels = [
        _panel("Why" if found.reason else "Its route and mode", " ".join(found.sentences), found.lightpaths)
    ]
    panels += [_panel(sentence(each.kind), each.text, each.assignment.paths) for each in found.remedies]
    height = BODY_TOP + sum(panel.height for panel in panels) + _LEGEND
    kind = "Trunk" if any(trunk.id == found.id for trunk in plan.trunks) else "Request"
    sheet = Sheet((PAGE[0], height), f"{kind} {found.id}: {found.status}", scenario.name)
    held = held_on(scenario, plan, {name for panel in panels for name, _ in panel.lanes}, found.id)
    names = [[_lane_name(scenario, *lane) for lane in panel.lanes] for panel in panels]
    room, top = 0.15 + max((inches(name, 8) for own in names for name in own), default=0), sheet.top
    for panel, own_names in zip(panels, names):
        _write(sheet, top, panel)
        if panel.lanes:
            lanes_top = top + _TITLE + _LINE * len(panel.lines) + 0.33
            axes = sheet.axes(MARGIN + room, lanes_top, WIDTH - room, _LANE * len(panel.lanes))
            _draw_frame(axes, scenario, panel, own_names)
            for lane, (name, path) in enumerate(panel.lanes):
                _draw_lane(axes, scenario, found, lane, name, path, held[name])
            if found.reason:
                _outline_wanted(axes, panel)
        top += panel.height
    if held:
        _add_legend(sheet, found, [each for own in held.values() for each in own])
    return sheet


def _panel(title: str, text: str, paths: Sequence[LitPath]) -> _Panel:
    text = printable(text)
    letters = int(0.94 * len(text) * WIDTH / inches(text, 9))
    lanes = [(name, path) for path in paths for name in path.links]
    title += f" (the first {_MOST_LANES} of {len(lanes):,} links)" * (len(lanes) > _MOST_LANES)
    return _Panel(title, textwrap.wrap(text, letters, break_on_hyphens=False), lanes[:_MOST_LANES])


def _lane_name(scenario: Scenario, link: str, path: LitPath) -> str:
    return label(link_name(scenario.network, link), 30) + ", protection" * (path.role == PROTECTION)


def _write(sheet: Sheet, top: float, panel: _Panel) -> None:
    left = MARGIN / sheet.width
    sheet.figure.text(left, 1 - (top + 0.15) / sheet.height, panel.title, size=11, weight="bold")
    for at, line in enumerate(panel.lines):
        sheet.figure.text(left, 1 - (top + _TITLE + 0.1 + at * _LINE) / sheet.height, line, size=9)


def _draw_frame(axes: Axes, scenario: Scenario, panel: _Panel, names: Sequence[str]) -> None:
    """Enough of the spectrum around the request's blocks to see the holes there, marked in slots and in THz."""
    blocks = [block for _, path in panel.lanes for block in path.blocks]
    low, high = min(block.first_slot for block in blocks), max(block.end for block in blocks)
    width = min(scenario.slots, max(_FEWEST_SLOTS, high - low + 16))
    first = max(0, min((low + high - width) // 2, scenario.slots - width))
    axes.set(xlim=(first, first + width), ylim=(len(names), 0))
    axes.set_yticks([lane + 0.5 for lane in range(len(names))], names)
    axes.tick_params(axis="y", length=0)
    ticks = MaxNLocator(10, integer=True, steps=[1, 2, 4, 8]).tick_values(first, first + width)
    slots = [int(slot) for slot in ticks if first <= slot <= first + width]
    axes.set_xticks(slots, [f"{'slot ' * (slot == slots[0])}{slot}" for slot in slots])
    above = axes.secondary_xaxis("top")
    above.set_xticks(
        slots, [f"{scenario.grid.thz(slot):.8g}{' THz' * (slot == slots[0])}" for slot in slots], size=7
    )


def _draw_lane(
    axes: Axes,
    scenario: Scenario,
    found: Explanation,
    lane: int,
    link: str,
    path: LitPath,
    held: Sequence[Held],
) -> None:
    def box(first: int, slots: int, look: Look, margin: float = 0.1) -> None:
        axes.add_patch(Rectangle((first, lane + margin), slots, 1 - 2 * margin, **look))

    low, high = axes.get_xlim()
    slot_inches = axes.bbox.width / axes.figure.dpi / (high - low)
    for gap in _outside_its_bands(scenario, link):
        box(gap.start, len(gap), _NO_BAND, 0)
    met = in_the_way(held, path, found.id, scenario.guard_slots)
    for each in (each for each in held if each.first_slot < high and low < each.first_slot + each.slots):
        look = RESERVED_LOOK if each.is_reserved else _ITS_OWN if each.id == found.id else _IN_USE
        look = DARK_LOOK if each.is_dark else look
        box(each.first_slot, each.slots, _IN_THE_WAY if each in met else look)
        left = max(low, each.first_slot)
        right = min(high, each.first_slot + each.slots)
        name = label(each.id, 20)
        sizes = [size for size in (7, 5) if inches(name, size) < (right - left) * slot_inches - 0.04]
        if sizes and (each in met or not each.is_reserved):
            # A name in the way covers the outline that may cross it.
            behind = _IN_THE_WAY | {"linewidth": 0, "pad": 0.5} if each in met else None
            axes.text(
                (left + right) / 2, lane + 0.53, name, size=sizes[0], ha="center", va="center", bbox=behind
            )


def _outline_wanted(axes: Axes, panel: _Panel) -> None:
    for path, lanes in groupby(enumerate(panel.lanes), key=lambda lane: lane[1][1]):
        first, *others = (at for at, _ in lanes)
        for block in path.blocks:
            axes.add_patch(
                Rectangle((block.first_slot, first), block.slots, 1 + len(others), clip_on=False, **_WANTED)
            )


def _outside_its_bands(scenario: Scenario, link: str) -> Iterator[range]:
    end = 0
    for band in scenario.slots_of(scenario.links[scenario.network.link_number[link]].bands):
        yield range(end, band.start)
        end = band.stop
    yield range(end, scenario.slots)


def _add_legend(sheet: Sheet, found: Explanation, held: Sequence[Held]) -> None:
    looks = [("Where the request would go", _WANTED), ("In the way", _IN_THE_WAY)] * bool(found.reason)
    looks += [("The request now", _ITS_OWN)] * any(each.id == found.id for each in held)
    looks += [("In use", _IN_USE), *[("Reserved", RESERVED_LOOK)] * any(each.is_reserved for each in held)]
    looks += [("Dark", DARK_LOOK)] * any(each.is_dark for each in held)
    looks += [("Free", _IN_USE | {"facecolor": "white"})]
    handles = [Patch(**look, label=words) for words, look in looks]
    sheet.figure.legend(
        handles=handles, ncols=len(handles), loc="lower center", bbox_to_anchor=(0.5, 0.15 / sheet.height)
    )
