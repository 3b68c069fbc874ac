"""Dark and newly lit spectrum on a map, and dark and upgraded links in a picture of the network."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.charts.bulk import draw_shapes
from spectrum_planner.report.charts.palette import DARK, MUTED, NEWLY_LIT, PURPLE
from spectrum_planner.report.charts.style import Look, label
from spectrum_planner.report.layout import Box

DARK_LOOK: Look = {"facecolor": DARK, "linewidth": 0}
_OUTLINE: Look = {"edgecolor": PURPLE, "linewidth": 1.2}
_TAG: Look = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": PURPLE, "linewidth": 0.6}
_MOST_TAGS = 60


def draw_upgrades(axes: Axes, dark: Sequence[Box], newly_lit: Sequence[Box]) -> None:
    """The outline lies over the blocks, so that it shows also where they fill the new spectrum."""
    draw_shapes(axes, [box.corners for box in dark], **DARK_LOOK, zorder=0.8)
    shapes = [box.corners for box in newly_lit]
    draw_shapes(axes, shapes, facecolor=NEWLY_LIT, linewidth=0, zorder=0.8)
    draw_shapes(axes, shapes, facecolor="none", **_OUTLINE, zorder=3.2)


def upgrade_keys(has_dark: bool, has_newly_lit: bool) -> list[Patch]:
    return [
        *[Patch(facecolor=NEWLY_LIT, **_OUTLINE, label="Newly lit")] * has_newly_lit,
        *[Patch(**DARK_LOOK, label="Dark: not bought")] * has_dark,
    ]


def mark_links(axes: Axes, findings: Findings, lines: Sequence[np.ndarray], width: float) -> None:
    """A link with a purchase gets a border, and a tag that says what is bought. A dark link is a thin dotted line."""
    if dark := [line for line, use in zip(lines, findings.links) if use.is_dark]:
        look: Look = {"colors": MUTED, "linewidths": 0.6, "linestyles": ":", "zorder": 0.5}
        axes.add_collection(LineCollection(dark, **look, label="Dark: not bought"))
    tags: dict[int, dict[str, None]] = defaultdict(dict)
    for upgrade in findings.purchases.bought:
        for link in upgrade.links:
            tags[findings.scenario.network.link_number[link]][label(upgrade.band or "link", 8)] = None
    if not tags:
        return
    is_tagged, bought = len(tags) <= _MOST_TAGS, [lines[link] for link in tags]
    words = "Bought: the whole link, or the band that is named" if is_tagged else "Has a purchase"
    axes.add_collection(LineCollection(bought, colors=PURPLE, linewidths=width + 4, zorder=0.6, label=words))
    axes.add_collection(LineCollection(bought, colors="white", linewidths=width + 1.6, zorder=0.7))
    for number, names in tags.items() if is_tagged else ():
        size, (across, up) = 7 if len(tags) < 15 else 5.5, lines[number][1]
        axes.text(across, up, " + ".join(names), size=size, ha="center", va="center", bbox=_TAG, zorder=2.8)
