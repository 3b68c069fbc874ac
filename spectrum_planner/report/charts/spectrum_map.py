"""The spectrum map: links across, slots up."""

import math
from collections import defaultdict
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import link_name
from spectrum_planner.findings.service import is_partial
from spectrum_planner.model.bands import Folding
from spectrum_planner.model.places import PROTECTION
from spectrum_planner.model.plan import AT_MINIMUM
from spectrum_planner.report.charts.bulk import Label, draw_labels, draw_shapes
from spectrum_planner.report.charts.palette import BLOCKS, FAINT, GREEN, INK, MUTED
from spectrum_planner.report.charts.style import Look, inches, label
from spectrum_planner.report.charts.upgrade_marks import draw_upgrades, upgrade_keys
from spectrum_planner.report.layout import Box, Layout
from spectrum_planner.scenario.scenario import Scenario

RESERVED_LOOK: Look = {
    "facecolor": "#f1f3f5",
    "edgecolor": MUTED,
    "hatch": "//////",
    "linewidth": 0.3,
}
_TIGHT_LEGEND: Look = {"fontsize": 7.5, "columnspacing": 1, "handlelength": 1.4, "handletextpad": 0.4}
_PROTECTION_LOOK: Look = {"edgecolor": "white", "hatch": "xxxxx", "linewidth": 0}
_SHARED_LOOK: Look = {"facecolor": "#4a5a70", "edgecolor": "white", "hatch": "xxxxx", "linewidth": 0}
_STOP_LOOK: Look = {
    "marker": "D",
    "markersize": 3.6,
    "color": INK,
    "mec": "white",
    "mew": 0.5,
    "ls": "",
}
_LABEL_SIZES = (9, 7.5, 6, 5)
_MOST_LABELS, _KEYS_A_ROW = 600, 7


def lane_names(scenario: Scenario, layout: Layout) -> list[str]:
    """The labels along a map: on a line the sites, which stand between the lanes, and otherwise the links."""
    if scenario.network.is_line:
        return [label(site.name) for site in scenario.sites]
    return [label(link_name(scenario.network, scenario.links[link].id), 34) for link in layout.lanes]


def lane_axis(axes: Axes, names: Sequence[str], lanes: range, between: bool) -> None:
    """Name as many lanes as there is room for, turning the names only if they would collide."""
    shown = range(lanes.start, lanes.stop + between)
    pitch = _size(axes)[0] / len(lanes)
    every = math.ceil(0.095 / pitch) if pitch >= 0.095 or not between else math.ceil(0.2 / pitch)
    size = 8 if pitch * every > 0.16 else 6
    collide = max(inches(names[at], size) for at in shown) > 0.95 * pitch * every
    turn = (_slant(names) if pitch * every > 0.3 else 90) * collide
    labels = [
        Label(at + 0.5 * (not between), 0, names[at], size, -7 if turn else -11) for at in shown[::every]
    ]
    draw_labels(axes, labels, axes.get_xaxis_transform(), 1 if turn else 0.5, turn)
    marks: Look = {"marker": TICKDOWN, "markersize": 3.5, "mew": 0.8, "color": MUTED, "ls": ""}
    places = [each.x for each in labels]
    axes.add_artist(
        Line2D(places, [0] * len(places), transform=axes.get_xaxis_transform(), clip_on=False, **marks)
    )
    axes.set_xticks([])
    axes.set_xlim(lanes.start, lanes.stop)


def _slant(names: Sequence[str]) -> int:
    """Long names stand steeper, so that the first does not run off the left of the page."""
    return 40 if max(inches(name, 8) for name in names) < 1.6 else 58


def room_for_names(names: Sequence[str], lanes: int, width: float) -> float:
    """The inches that `lane_axis` needs below an axis of this width."""
    pitch = width / lanes
    longest = max(inches(name, 8) for name in names)
    if longest <= 0.95 * pitch:
        return 0.3
    slanted = math.sin(math.radians(_slant(names))) + 0.04
    return 0.25 + longest * (slanted if pitch > 0.3 else 1 if pitch > 0.16 or pitch < 0.095 else 0.75)


def draw_map(
    axes: Axes, findings: Findings, layout: Layout, which: int, lanes: range, sides: str = "lr"
) -> None:
    """Draw plan number `which` of the layout. `sides` says which of the slot and THz scales to show."""
    scenario = findings.scenario
    boxes = clipped(layout.boxes[which], lanes)
    across, up = draw_frame(axes, scenario, layout, layout.reserved[which], lanes, sides)
    draw_upgrades(axes, clipped(layout.dark[which], lanes), clipped(layout.newly_lit[which], lanes))
    draw_boxes(axes, boxes, [layout.colours[box.request] for box in boxes])
    draw_shapes(axes, [box.corners for box in boxes if box.protects], facecolor="none", **_PROTECTION_LOOK)
    shared = clipped(layout.shared[which], lanes)
    draw_shapes(axes, [box.corners for box in shared], **_SHARED_LOOK)
    if stops := [stop for stop in layout.stops[which] if lanes.start <= stop.across <= lanes.stop]:
        axes.plot([stop.across for stop in stops], [stop.up for stop in stops], **_STOP_LOOK)
    short = [
        box
        for box in boxes
        if findings.plan.objective not in AT_MINIMUM and is_partial(scenario, *findings.pairs[box.request])
    ]
    draw_shapes(axes, [_notch(box, across, up) for box in short], facecolor=INK, linewidth=0)
    marked = {(stop.request, int(stop.across), stop.up) for stop in stops if not scenario.network.is_line}
    clear = [box for box in boxes if not _is_marked(box, marked)] if marked else boxes
    clear = _not_under(shared, clear)
    label_boxes(axes, [request.id for request in scenario.requests], clear, across, up)
    if findings.plan.slots_used is not None:
        _mark_freed(axes, findings, layout.folding)


def draw_frame(
    axes: Axes, scenario: Scenario, layout: Layout, reserved: Sequence[Box], lanes: range, sides: str
) -> tuple[float, float]:
    """Draw a map's scales and reserved spectrum, and return the inches of a lane and of a slot."""
    axes.set_ylim(0, layout.folding.slots)
    lane_axis(axes, lane_names(scenario, layout), lanes, scenario.network.is_line)
    draw_shapes(axes, [box.corners for box in clipped(reserved, lanes)], **RESERVED_LOOK)
    if len(scenario.spans) > 1:
        _band_axes(axes, scenario, layout.folding, sides)
    else:
        _spectrum_axes(axes, scenario, sides)
    width, height = _size(axes)
    return width / len(lanes), height / layout.folding.slots


def draw_boxes(axes: Axes, boxes: Sequence[Box], colours: Sequence[str]) -> None:
    outline = 0.4 if len(boxes) < 500 else 0.15
    for colour in dict.fromkeys(colours):
        shapes = [box.corners for box, its in zip(boxes, colours) if its == colour]
        draw_shapes(axes, shapes, facecolor=colour, edgecolor=INK, linewidth=outline)


def _not_under(shared: Sequence[Box], boxes: Sequence[Box]) -> list[Box]:
    """The boxes that no shared slot covers any of."""
    rows: dict[int, int] = defaultdict(int)
    for box in shared:
        for lane in range(box.left, box.right):
            rows[lane] |= (1 << box.top) - (1 << box.bottom)

    def is_covered(box: Box) -> bool:
        return any(rows[lane] & (1 << box.top) - (1 << box.bottom) for lane in range(box.left, box.right))

    return [box for box in boxes if not (box.protects and is_covered(box))]


def _is_marked(box: Box, marked: set[tuple[int, int, float]]) -> bool:
    """Whether a regenerator's mark lies where this box's label would."""
    middle = (box.left + box.right) / 2
    return any(
        (box.request, int(lane), (box.bottom + box.top) / 2) in marked for lane in (middle - 0.5, middle)
    )


def map_legend(figure: Figure, findings: Findings, layout: Layout, bottom: float) -> None:
    handles: list[Artist] = [
        Patch(facecolor=BLOCKS[0], edgecolor=INK, linewidth=0.4, label=f"A {findings.carrier_noun}'s block")
    ]
    if findings.plan.objective == "spectrum":
        handles.append(Patch(facecolor=GREEN, alpha=0.18, label=f"Freed against {findings.baseline_name}"))
    elif findings.plan.objective != "cost" and findings.carrier_noun != "trunk":
        handles.append(
            Line2D(
                [],
                [],
                marker=[(1, 1), (-1, 1), (1, -1), (1, 1)],
                color=INK,
                linestyle="",
                markeredgewidth=0,
                label="Got less than it asked",
            )
        )
    several = [given for _, given in findings.carriers.pairs if given.lightpaths]
    if any(given.in_role(PROTECTION) for given in several):
        handles.append(Patch(facecolor=BLOCKS[0], **_PROTECTION_LOOK, label="Protection lightpath"))
    if any(several for *_, several in findings.sharing.slots_by_link()):
        handles.append(Patch(**_SHARED_LOOK, label="Shared by several"))
    if any(given.regenerators for given in several):
        handles.append(Line2D([], [], **_STOP_LOOK, label="Ends at a regenerator"))
    lacks_band = any(link.bands for link in findings.scenario.links)
    if findings.scenario.reserved or lacks_band:
        handles.append(
            Patch(**RESERVED_LOOK, label="Reserved, or not in the link's bands" if lacks_band else "Reserved")
        )
    handles += upgrade_keys(any(layout.dark), any(layout.newly_lit))
    free = "Free, or guard" if findings.scenario.guard_slots else "Free"
    handles.append(Patch(facecolor="white", edgecolor=MUTED, linewidth=0.5, label=free))
    figure.legend(
        handles=handles,
        ncols=len(handles) if len(handles) <= _KEYS_A_ROW else math.ceil(len(handles) / 2),
        loc="lower center",
        bbox_to_anchor=(0.5, bottom),
        **(_TIGHT_LEGEND if len(handles) > 5 else {}),
    )


def _size(axes: Axes) -> tuple[float, float]:
    return axes.bbox.width / axes.figure.dpi, axes.bbox.height / axes.figure.dpi


def clipped(boxes: Sequence[Box], lanes: range) -> list[Box]:
    inside = (box for box in boxes if box.left < lanes.stop and box.right > lanes.start)
    return [box._replace(left=max(box.left, lanes.start), right=min(box.right, lanes.stop)) for box in inside]


def _notch(box: Box, across: float, up: float) -> list[tuple[float, float]]:
    side = min(0.1, 0.5 * (box.right - box.left) * across, (box.top - box.bottom) * up)
    return [(box.right, box.top), (box.right - side / across, box.top), (box.right, box.top - side / up)]


def label_boxes(axes: Axes, names: Sequence[str], boxes: Sequence[Box], across: float, up: float) -> None:
    labels: list[Label] = []
    wide_enough = (box for box in boxes if (box.right - box.left) * across > 0.06)
    for box in sorted(wide_enough, key=lambda box: box.bottom - box.top):
        width, height = (box.right - box.left) * across, (box.top - box.bottom) * up
        if height * 72 < _LABEL_SIZES[-1] * 1.02 or len(labels) == _MOST_LABELS:
            break
        text = label(names[box.request], 30)
        fitting = (
            size for size in _LABEL_SIZES if size * 1.02 <= height * 72 and inches(text, size) < width - 0.04
        )
        if size := next(fitting, None):
            labels.append(Label((box.left + box.right) / 2, (box.bottom + box.top) / 2, text, size))
    draw_labels(axes, labels)


def _spectrum_axes(axes: Axes, scenario: Scenario, sides: str) -> None:
    grid = scenario.grid
    if grid.slots % 8 == 0:
        axes.set_yticks(range(0, grid.slots + 1, grid.slots // 8))
    else:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if "l" in sides:
        axes.set_ylabel(f"Slot ({grid.slot_ghz:g} GHz each)")
    else:
        axes.tick_params(labelleft=False)
    if "r" in sides:
        per_slot = grid.slot_ghz / 1000
        scales = (
            lambda slot: grid.start_thz + slot * per_slot,
            lambda thz: (thz - grid.start_thz) / per_slot,
        )
        axes.secondary_yaxis("right", functions=scales).set_ylabel("Frequency (THz)")


def _band_axes(axes: Axes, scenario: Scenario, folding: Folding, sides: str) -> None:
    """Scales that jump from band to band, with a grey seam where a gap is cut out."""
    ticks: dict[int, int] = {}
    for (name, slots), start in zip(scenario.spans, folding.starts):
        parts = max(1, min(len(slots), round(8 * len(slots) / folding.slots)))
        ticks |= {
            start + at: slots.start + at for at in (len(slots) * part // parts for part in range(parts + 1))
        }
        if start:
            below = max(each for each in ticks if each < start)
            axes.axhspan(below, start, color=FAINT, linewidth=0, zorder=3)
        if "r" in sides:
            where: Look = {
                "xycoords": ("axes fraction", "data"),
                "xytext": (40, 0),
                "textcoords": "offset points",
            }
            text = f"{label(name, 14)} (THz)"
            axes.annotate(
                text, (1, start + len(slots) / 2), **where, rotation=90, va="center", annotation_clip=False
            )
    axes.set_yticks(list(ticks), list(map(str, ticks.values())))
    axes.tick_params(labelleft="l" in sides)
    axes.set_ylabel(f"Slot ({scenario.slot_ghz:g} GHz each)" * ("l" in sides))
    scales = [axes.get_yticklabels()] * ("l" in sides)
    if "r" in sides:
        right = axes.secondary_yaxis("right")
        right.set_ticks(list(ticks), [f"{scenario.grid.thz(each):.2f}" for each in ticks.values()])
        scales.append(right.get_yticklabels())
    for labels in scales:  # The two labels at a seam move apart.
        for upper, lower, row in zip(labels[1:], labels, list(ticks)[1:]):
            if row in folding.starts:
                upper.set_verticalalignment("baseline")
                lower.set_verticalalignment("top")


def _mark_freed(axes: Axes, findings: Findings, folding: Folding) -> None:
    used, baseline = (
        folding.folded_end(each or 0) for each in (findings.plan.slots_used, findings.baseline_slots)
    )
    axes.axhline(used, color=INK, linewidth=0.8)
    if baseline and baseline > used:
        axes.axhspan(used, baseline, color=GREEN, alpha=0.18, linewidth=0, zorder=0)
        axes.axhline(baseline, color=GREEN, linewidth=0.8, linestyle="--")
    if (baseline or used) < 0.95 * folding.slots and _size(axes)[0] > 5:
        where = (axes.get_xlim()[0], max(baseline or used, used))
        axes.annotate(findings.spectrum_saving(), where, xytext=(6, 4), textcoords="offset points")
