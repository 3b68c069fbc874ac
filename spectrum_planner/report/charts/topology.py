"""The network, with each link coloured by how full it is."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import PercentFormatter

from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.charts.bulk import Label, draw_labels, draw_shapes
from spectrum_planner.report.charts.palette import INK, ORANGE
from spectrum_planner.report.charts.sheet import MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.style import inches, label
from spectrum_planner.report.site_places import link_lines, site_places
from spectrum_planner.scenario.scenario import Scenario

_MOST_NAMED = 400


TOPOLOGY_KEY = "Each link is coloured by how much of its band is in use."


def fill_with_topology(sheet: Sheet, findings: Findings) -> Sheet:
    _draw_topology(sheet.axes(MARGIN, sheet.top - 0.1, WIDTH - 0.4, sheet.height - sheet.top - 0.1), findings)
    return sheet


def _draw_topology(axes: Axes, findings: Findings) -> None:
    network, places = findings.scenario.network, site_places(findings.scenario)
    span = float(np.ptp(places, axis=0).max()) or 1.0
    lines = link_lines(findings.scenario, places)
    links = LineCollection(
        lines,
        cmap=colormaps["viridis_r"].resampled(40),
        norm=Normalize(0, 1),
        linewidths=4 if len(lines) < 40 else 2.6,
    )
    links.set_array([use.full for use in findings.links])
    axes.add_collection(links)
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
    stops = {network.site_number[site] for _, given in findings.pairs for site in given.regenerators}
    if stops:
        look = {"s": 42, "marker": "D", "color": ORANGE, "edgecolors": INK, "linewidths": 0.8, "zorder": 3.5}
        axes.scatter(*places[sorted(stops)].T, **look, label="Regenerates in this plan")  # type: ignore[arg-type]
        axes.legend(loc="lower left")
    axes.update_datalim([places.min(axis=0) - 0.06 * span, places.max(axis=0) + 0.06 * span])
    axes.set_aspect("equal")
    axes.set_axis_off()
    bar = axes.figure.colorbar(links, ax=axes, shrink=0.6, fraction=0.025, format=PercentFormatter(1))
    if bar.solids:
        bar.solids.set(rasterized=False, edgecolor="face")
    bar.set_label("Share of the band in use")
    _name_sites(axes, findings.scenario, places)


def _mark_directions(axes: Axes, lines: list[np.ndarray], span: float) -> None:
    heads = []
    for source, middle, target in lines:
        ahead = (target - source) / (np.linalg.norm(target - source) or 1) * 0.012 * span
        aside = ahead[::-1] * (0.55, -0.55)
        heads.append([tuple(middle + ahead), tuple(middle - ahead + aside), tuple(middle - ahead - aside)])
    draw_shapes(axes, heads, facecolor=INK, edgecolor="white", linewidth=0.5, zorder=2.5)


def _name_sites(axes: Axes, scenario: Scenario, places: np.ndarray) -> None:
    """Each name goes above or below its site, or is left out if it would cover another."""
    axes.autoscale_view()
    axes.apply_aspect()
    size = 9 if len(places) < 30 else 6.5
    at_inches, height = axes.transData.transform(places) / axes.figure.dpi, 1.25 * size / 72
    taken: list[tuple[float, float, float]] = []
    labels, backings, per_inch = [], [], axes.figure.dpi / axes.transData.get_matrix()[0, 0]
    neighbours = scenario.network.neighbours
    for site in sorted(range(len(places)), key=lambda site: -len(neighbours[site]))[:_MOST_NAMED]:
        text, (x, y) = label(scenario.sites[site].name), at_inches[site]
        half = inches(text, size) / 2
        for way in (1, -1):
            if all(
                abs(x - x2) > half + half2 or abs(y + way * height - y2) > height for x2, y2, half2 in taken
            ):
                taken.append((x, y + way * height, half))
                labels.append(Label(places[site][0], places[site][1], text, size, way * height * 72))
                corners = [
                    (-half, -0.45 * height),
                    (half, -0.45 * height),
                    (half, 0.45 * height),
                    (-half, 0.45 * height),
                ]
                backings.append(places[site] + (np.array(corners) + np.array([0, way * height])) * per_inch)
                break
    draw_shapes(axes, backings, facecolor="white", alpha=0.75, linewidth=0, zorder=3.8, clip_on=False)
    draw_labels(axes, labels)
