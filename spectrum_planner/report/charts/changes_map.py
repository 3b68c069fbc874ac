"""A live network before and after a plan, with kept, moved, new and released channels told apart."""

from matplotlib.patches import Patch

from spectrum_planner.findings.changes import RELEASED
from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.places import KEPT, MOVED, NEW
from spectrum_planner.report.charts.map_sheets import LEGEND_FOOT, map_axes
from spectrum_planner.report.charts.palette import INK, ORANGE
from spectrum_planner.report.charts.sheet import Sheet
from spectrum_planner.report.charts.spectrum_map import (
    RESERVED_LOOK,
    clipped,
    draw_boxes,
    draw_frame,
    label_boxes,
)
from spectrum_planner.report.charts.upgrade_marks import draw_upgrades, upgrade_keys
from spectrum_planner.report.layout import Layout, boxes_of, reserved_boxes

_LOOKS = {
    KEPT: ("#d5dbe1", "Kept"),
    MOVED: (ORANGE, "Moved, with its step"),
    NEW: ("#77aadd", "New, or widened"),
    RELEASED: ("#cc88bb", "Released"),
}


def fill_with_changes(sheet: Sheet, findings: Findings, layout: Layout, lanes: range) -> None:
    scenario, lane_of = findings.scenario, {link: lane for lane, link in enumerate(layout.lanes)}
    fixed = reserved_boxes(
        scenario, (each for each in scenario.holds if not each.row.movable), lane_of, layout.folding
    )
    panels = zip(map_axes(sheet, scenario, layout, lanes, 2), findings.changes, ("Before", "After"), "lr")
    for axes, channels, title, side in panels:
        across, up = draw_frame(axes, scenario, layout, fixed, lanes, side)
        dark, newly_lit = (clipped(each[0], lanes) for each in (layout.dark, layout.newly_lit))
        draw_upgrades(axes, *((dark, newly_lit) if title == "After" else (dark + newly_lit, [])))
        every = [
            box
            for at, each in enumerate(channels)
            for box in boxes_of(at, each.place, scenario, lane_of, layout.folding)
        ]
        boxes = clipped(every, lanes)
        draw_boxes(axes, boxes, [_LOOKS[channels[box.request].fate][0] for box in boxes])
        kept = {each.name for each in channels if each.fate == KEPT}
        named = [
            box
            for box in boxes
            if channels[box.request].name not in kept or channels[box.request].fate != NEW
        ]
        label_boxes(axes, [str(each.step or each.name) for each in channels], named, across, up)
        axes.set_title(title)
    fates = {each.fate for channels in findings.changes for each in channels}
    handles = [
        Patch(facecolor=colour, edgecolor=INK, linewidth=0.4, label=name)
        for fate, (colour, name) in _LOOKS.items()
        if fate in fates
    ]
    handles += [Patch(**RESERVED_LOOK, label="Reserved, not movable")] * bool(fixed)
    handles += upgrade_keys(bool(layout.dark[0] or layout.newly_lit[0]), bool(layout.newly_lit[0]))
    sheet.figure.legend(
        handles=handles, ncols=7, loc="lower center", bbox_to_anchor=(0.5, LEGEND_FOOT / sheet.height)
    )
