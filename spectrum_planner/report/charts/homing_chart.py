"""A homing as a chart: the sorted shares beside the ideal, and each hub's slots."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from spectrum_planner.model.documents import Document
from spectrum_planner.report.charts.palette import BLOCKS, INK
from spectrum_planner.report.charts.sheet import BODY_TOP, MARGIN, Sheet
from spectrum_planner.report.charts.small_charts import draw_sorted_shares
from spectrum_planner.report.charts.style import chart_style, figure_bytes, inches, label

_WIDTH, _HEIGHT = 4.9, 4.0
_MOST_NAMES = 30


def homing_png(title: str, homing: Document) -> bytes:
    leaves = homing["assignments"]
    with chart_style([title, *(leaf[key] for leaf in leaves for key in ("id", "hub"))]):
        sheet = Sheet(
            (11.69, 6.2), title, f"Each hub has {homing['capacity']:,} slots. {homing['guarantee']}"
        )
        series = {"Share": "share", "Fractional ideal": "fractional_share"}
        shares = {name: [leaf[key] for leaf in leaves] for name, key in series.items()}
        draw_sorted_shares(sheet.axes(MARGIN + 0.5, BODY_TOP + 0.2, 3.7, _HEIGHT), shares, "Leaves")
        _draw_hubs(sheet.axes(MARGIN + 5.5, BODY_TOP + 0.2, _WIDTH, _HEIGHT), leaves, homing["capacity"])
        return figure_bytes(sheet.figure, "png")


def _draw_hubs(axes: Axes, leaves: Sequence[Document], capacity: int) -> None:
    rows = {hub: row for row, hub in enumerate(sorted({leaf["hub"] for leaf in leaves}))}
    placed = sorted(
        (leaf for leaf in leaves if leaf["slots"]), key=lambda leaf: (leaf["hub"], leaf["first_slot"])
    )
    boxes = []
    for leaf in placed:
        left, right, row = leaf["first_slot"], leaf["first_slot"] + leaf["slots"], rows[leaf["hub"]]
        boxes.append([(left, row - 0.4), (right, row - 0.4), (right, row + 0.4), (left, row + 0.4)])
        text, room = label(leaf["id"], 16), (leaf["slots"] / capacity * _WIDTH, 0.8 * _HEIGHT / len(rows))
        if min(room) > 0.12 and inches(text, 7) < max(room):
            turn = 0 if inches(text, 7) < room[0] else 90
            axes.text((left + right) / 2, row, text, fontsize=7, ha="center", va="center", rotation=turn)
    outline = 0.4 if len(boxes) < 500 else 0
    axes.add_collection(PolyCollection(boxes, facecolors=BLOCKS, edgecolors=INK, linewidths=outline))
    named = list(rows)[:: math.ceil(len(rows) / _MOST_NAMES) or 1]
    axes.set_yticks([rows[hub] for hub in named], [label(hub, 16) for hub in named])
    axes.set(
        title="Slots of each hub", xlabel="Slot", xlim=(0, capacity), ylim=(max(len(rows), 1) - 0.5, -0.5)
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
