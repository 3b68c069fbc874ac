"""The smaller charts: link use, the worth of a slot, and sorted shares."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.plan import scope
from spectrum_planner.report.charts.bulk import draw_shapes
from spectrum_planner.report.charts.palette import BLUE, FAINT, GREEN, INK, MUTED, ORANGE, SERIES
from spectrum_planner.report.charts.style import label, tidy_axes
from spectrum_planner.report.summary import measure, no_scarcity
from spectrum_planner.words import amount, sentence


def _legend_above(axes: Axes) -> None:
    axes.legend(ncols=5, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.1)


def _stacked(axes: Axes, lanes: range, layers: Sequence[tuple[str, str, Sequence[float]]]) -> None:
    bottom = np.zeros(len(lanes))
    for name, colour, heights in layers:
        if any(heights):
            bars = [
                [(lane + 0.1, low), (lane + 0.9, low), (lane + 0.9, high), (lane + 0.1, high)]
                for lane, low, high in zip(lanes, bottom, bottom + heights)
            ]
            draw_shapes(axes, bars, facecolor=colour, linewidth=0, label=name)
            bottom = bottom + heights
    axes.set_xlim(lanes.start, lanes.stop)
    axes.set_ylim(0, max(bottom.max(), 1e-9) * 1.05 if bottom.any() else 1)
    axes.set_xticks([])
    tidy_axes(axes)
    if len(layers) > 1 and bottom.any():
        _legend_above(axes)


def draw_link_use(axes: Axes, findings: Findings, links: Sequence[int], lanes: range) -> None:
    uses = [findings.links[link] for link in links]
    layers = [
        ("Planned", BLUE, [use.planned for use in uses]),
        ("Reserved", MUTED, [use.reserved for use in uses]),
        ("Guards", "#aab4be", [use.guards for use in uses]),
        ("Free", FAINT, [use.free for use in uses]),
        ("Dark", INK, [use.dark for use in uses]),
    ]
    _stacked(axes, lanes, layers)
    axes.set(title="Use", ylabel="Slots")


def draw_fragmentation(axes: Axes, findings: Findings, links: Sequence[int], lanes: range) -> None:
    uses = [findings.links[link] for link in links]
    layers = [
        ("In the widest hole", GREEN, [use.widest_hole for use in uses]),
        ("In smaller holes", "#a6dbd5", [use.free - use.widest_hole for use in uses]),
    ]
    _stacked(axes, lanes, layers)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.set(title="Fragmentation of what is free", ylabel="Slots")


def draw_slot_prices(axes: Axes, findings: Findings, links: Sequence[int], lanes: range) -> None:
    _stacked(axes, lanes, [("", ORANGE, [findings.slot_prices[link] for link in links])])
    axes.set_title("What one more slot is worth")
    if any(findings.slot_prices):
        axes.set_title(
            "An estimate, from the linear program of the bound", loc="right", size=8, weight="normal"
        )
        axes.set_ylabel(sentence(measure(findings)[0]))
    else:
        axes.set_yticks([])
        axes.text(0.5, 0.5, no_scarcity(findings), transform=axes.transAxes, ha="center", color=MUTED)


def draw_sorted_shares(axes: Axes, series: Mapping[str, Sequence[float]], of: str = "Requests") -> None:
    for (name, shares), colour, dashes in zip(series.items(), SERIES, ("-", "--", ":")):
        if len(shares):
            axes.stairs(
                sorted(shares), baseline=None, label=name, color=colour, linewidth=1.8, linestyle=dashes
            )
    axes.set(xlabel=f"{of}, from the smallest share to the largest", ylabel="Slots", title="Sorted shares")
    axes.set_ylim(bottom=0)
    axes.margins(x=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    tidy_axes(axes)
    if any(map(len, series.values())):
        axes.legend(loc="upper left")


def draw_margins(axes: Axes, findings: Findings) -> None:
    """Each lightpath's margin, the thinnest first, in the colour of its mode."""
    margins = [path for _, path in findings.margins]
    common = [
        name for name, _ in Counter(given.transceiver_mode for given in margins).most_common(len(SERIES))
    ]
    for name, colour in (*zip(common, SERIES), (None, MUTED)):
        own = [
            (at, given.margin_db or 0)
            for at, given in enumerate(margins, start=1)
            if given.transceiver_mode == name or (name is None and given.transceiver_mode not in common)
        ]
        if own:
            size = 28 if len(margins) < 150 else 9
            axes.scatter(
                [at for at, _ in own],
                [margin for _, margin in own],
                s=size,
                color=colour,
                linewidths=0,
                clip_on=False,
                label=label(name or "Other modes", 48),
            )
    axes.set(xlabel="Lightpaths, from the thinnest margin", ylabel="Margin (dB)", xlim=(0, len(margins) + 1))
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    tidy_axes(axes)
    axes.legend(
        handles=list(axes.collections),
        labels=[str(each.get_label()) for each in axes.collections],
        loc="upper left",
    )


def draw_service(axes: Axes, findings: Findings) -> None:
    counts = {
        "Served in full": findings.full,
        "Served in part": findings.partial,
        "Not served": findings.unserved,
    }
    bars = axes.barh(list(counts), list(counts.values()), 0.7, color=[BLUE, "#88bfe0", FAINT])
    axes.bar_label(bars, [f"{count:,}" for count in counts.values()], padding=4)
    axes.set(xticks=[], frame_on=False, xlim=(0, max(*counts.values(), 1)), ylim=(2.5, -0.5))
    axes.tick_params(length=0, labelsize=9)


def draw_totals(axes: Axes, compared: Sequence[Findings], names: Sequence[str]) -> None:
    """What each plan of a comparison achieves."""
    plans = [findings.plan for findings in compared]
    title, totals = measure(compared[0])[0], [measure(findings)[1] for findings in compared]
    if plans[0].objective == "profit" and not compared[0].carries_most:
        axes.bar(names, [plan.bound for plan in plans], 0.65, color=FAINT)
        title += ", within its bound" + re.sub(" (?=on|with|if)", "\n", scope(plans[0]))
    bars = axes.bar(names, totals, 0.65, color=[BLUE, GREEN, MUTED][: len(names)])
    axes.bar_label(bars, list(map(amount, totals)), label_type="center", color="white", weight="bold")
    axes.set_title(sentence(title))
    axes.set_ylim(bottom=min(0, *totals))
    axes.yaxis.set_major_formatter(lambda value, _: amount(value))
    tidy_axes(axes)
