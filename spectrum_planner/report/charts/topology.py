"""The network, with each link coloured by how full it is."""

from contextlib import redirect_stdout
from typing import NamedTuple

import numpy as np
import textalloc
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import PercentFormatter

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.trunks import switching_sites
from spectrum_planner.report.charts.bulk import draw_shapes
from spectrum_planner.report.charts.palette import INK, MUTED, ORANGE
from spectrum_planner.report.charts.sheet import MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.style import label
from spectrum_planner.report.charts.upgrade_marks import mark_links
from spectrum_planner.report.site_places import link_lines, site_places
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import counted

_FURTHEST = 0.11  # Of a name from its site, as a share of the width.
_MOST_NAMED, _MOST_LINKS_AVOIDED = 250, 500
_SITE_PIXELS = 2  # What a name keeps clear of a site, beyond its margin.
_KEY_ROOM = 1.0  # Inches, for the colour bar.


class _Lettering(NamedTuple):
    size: float
    letters: int
    nearest: float  # Of a name to its site, as a share of the width.
    places_tried: int  # For each name. The time grows with these, the names and the links.


_FEW = _Lettering(9, 28, 0.009, 400)
_MANY = _Lettering(6.5, 22, 0.004, 400)
_CROWDED = _Lettering(5, 16, 0.003, 100)


TOPOLOGY_KEY = "Each link is coloured by how much of its band is in use."


def fill_with_topology(sheet: Sheet, findings: Findings) -> Sheet:
    top, height = sheet.top - 0.1, sheet.height - sheet.top - 0.3
    axes = sheet.axes(MARGIN, top, WIDTH - _KEY_ROOM, height)
    _draw_topology(axes, sheet.axes(MARGIN + WIDTH - 0.75, top + 0.2 * height, 0.15, 0.6 * height), findings)
    return sheet


def _draw_topology(axes: Axes, key: Axes, findings: Findings) -> None:
    network, places = findings.scenario.network, site_places(findings.scenario)
    span = float(np.ptp(places, axis=0).max()) or 1.0
    lines = link_lines(findings.scenario, places)
    lit = [at for at, use in enumerate(findings.links) if not use.is_dark]
    width = 4 if len(lines) < 40 else 2.6
    links = LineCollection(
        [lines[at] for at in lit],
        cmap=colormaps["viridis_r"].resampled(40),
        norm=Normalize(0, 1),
        linewidths=width,
    )
    links.set_array([findings.links[at].full for at in lit])
    axes.add_collection(links)
    mark_links(axes, findings, lines, width)
    axes.scatter(
        places[:, 0],
        places[:, 1],
        s=26 if len(places) < 100 else 8,
        color="white",
        edgecolors=INK,
        linewidths=0.8,
        zorder=3,
    )
    _mark_directions(axes, [line for line, one_way in zip(lines, network.one_way) if one_way], span)
    _mark_sites(axes, findings, places)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", bbox_to_anchor=(0, 0), borderaxespad=0, ncols=4)
    _frame(axes, places)
    axes.set_axis_off()
    bar = axes.figure.colorbar(links, cax=key, format=PercentFormatter(1))
    if bar.solids:
        bar.solids.set(rasterized=False, edgecolor="face")
    bar.set_label(f"Share of the {'lit spectrum' if findings.purchases.dark else 'band'} in use")
    _name_sites(axes, findings.scenario, places, [lines[at] for at in lit] or lines)


def _mark_sites(axes: Axes, findings: Findings, places: np.ndarray) -> None:
    switching = {site for _, given in findings.pairs for site in switching_sites(given, findings.trunks)}
    regenerating = {site for _, given in findings.carriers.pairs for site in given.regenerators}
    for words, sites, size, marker, colour in (
        ("Switches clients in this plan", switching, 62, "s", "white"),
        ("Regenerates in this plan", regenerating, 42, "D", ORANGE),
    ):
        if sites:
            across, up = places[sorted(findings.scenario.network.site_number[site] for site in sites)].T
            axes.scatter(
                across,
                up,
                size,
                colour,
                marker=marker,
                edgecolors=INK,
                linewidths=0.8,
                zorder=3.5,
                label=words,
            )


def _frame(axes: Axes, places: np.ndarray) -> None:
    """One scale for both directions, with the network in the middle and room for names all round it."""
    size = np.array(axes.bbox.size) / axes.figure.dpi
    low, high = places.min(axis=0), places.max(axis=0)
    per_inch = ((high - low) / (size - (1.4, 0.6))).max() or 1.0
    (left, bottom), (right, top) = ((low + high + way * size * per_inch) / 2 for way in (-1, 1))
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _mark_directions(axes: Axes, lines: list[np.ndarray], span: float) -> None:
    heads = []
    for source, middle, target in lines:
        ahead = (target - source) / (np.linalg.norm(target - source) or 1) * 0.012 * span
        aside = ahead[::-1] * (0.55, -0.55)
        heads.append([tuple(middle + ahead), tuple(middle - ahead + aside), tuple(middle - ahead - aside)])
    draw_shapes(axes, heads, facecolor=INK, edgecolor="white", linewidth=0.5, zorder=2.5)


def _name_sites(axes: Axes, scenario: Scenario, places: np.ndarray, lines: list[np.ndarray]) -> None:
    """A name covers no site, link or other name, and a thin line leads to its site.

    The sites whose neighbours are nearest choose first. A name that finds no room is left out, and a note says so.
    """
    neighbours, count = scenario.network.neighbours, len(places)
    order = sorted(range(count), key=lambda site: -len(neighbours[site]))[:_MOST_NAMED]
    order.sort(key=lambda site: np.sort(np.linalg.norm(places - places[site], axis=1))[:4].sum())
    size, letters, nearest, places_tried = _FEW if count < 30 else _MANY if count < 120 else _CROWDED
    # A link that does not bow is quicker to avoid as one piece.
    avoided = [
        line[::2] if np.allclose(line[1], line[::2].mean(axis=0)) else line
        for line in lines[:_MOST_LINKS_AVOIDED]
    ]
    with redirect_stdout(None):  # It prints a line if no name finds room.
        *_, texts, _ = textalloc.allocate(
            axes,
            places[order, 0],
            places[order, 1],
            [label(scenario.sites[site].name, letters) for site in order],
            x_scatter=places[:, 0],
            y_scatter=places[:, 1],
            scatter_sizes=list(np.full(count, _SITE_PIXELS)),
            text_scatter_sizes=list(np.full(len(order), _SITE_PIXELS)),
            x_lines=[line[:, 0] for line in avoided],
            y_lines=[line[:, 1] for line in avoided],
            textsize=size,
            textcolor=INK,
            margin=nearest / 2,
            min_distance=nearest,
            max_distance=_FURTHEST,
            nbr_candidates=places_tried,
            avoid_label_lines_overlap=True,
            draw_all=False,
            linecolor=MUTED,
            linewidth=0.4,
        )
    if unnamed := count - sum(text is not None for text in texts):
        note = f"There is no room to name {counted(unnamed, 'site')}. map.html names each."
        axes.text(1, -0.01, note, transform=axes.transAxes, ha="right", va="top", size=8, color=MUTED)
