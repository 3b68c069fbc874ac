"""The network, with each link coloured by how full it is."""

import math
from collections import Counter

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import PercentFormatter

from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.charts.palette import INK
from spectrum_planner.report.charts.style import inches, label
from spectrum_planner.scenario.scenario import Scenario

_MOST_LAID_OUT = 400


def draw_topology(axes: Axes, findings: Findings) -> None:
    network, places = findings.scenario.network, _places(findings.scenario)
    span = float(np.ptp(places, axis=0).max()) or 1.0
    lines, seen = [], Counter[frozenset[int]]()
    for ends in network.ends:
        one, other = places[sorted(ends)]
        # Parallel links bow out to alternate sides.
        copy = seen[frozenset(ends)]
        bow = (copy + 1) // 2 * (-1) ** copy * 0.08 * (other - one)[::-1] * (1, -1)
        lines.append([one, (one + other) / 2 + bow, other])
        seen[frozenset(ends)] += 1
    links = LineCollection(
        lines, cmap="viridis_r", norm=Normalize(0, 1), linewidths=4 if len(lines) < 40 else 2.6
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
    axes.update_datalim([places.min(axis=0) - 0.06 * span, places.max(axis=0) + 0.06 * span])
    axes.set_aspect("equal")
    axes.set_axis_off()
    bar = axes.figure.colorbar(links, ax=axes, shrink=0.6, fraction=0.025, format=PercentFormatter(1))
    bar.set_label("Share of the band in use")
    _name_sites(axes, findings.scenario, places)


def _places(scenario: Scenario) -> np.ndarray:
    network = scenario.network
    known = {
        at: (site.longitude, site.latitude)
        for at, site in enumerate(scenario.sites)
        if site.latitude is not None
    }
    graph = nx.Graph(network.graph)
    if len(set(known.values())) > 1:
        latitude = float(np.mean([place[1] for place in known.values()]))
        squeeze = max(0.3, math.cos(math.radians(latitude))) if abs(latitude) < 90 else 1
        return _spread(
            graph, {at: np.array(place, dtype=float) * (squeeze, 1) for at, place in known.items()}
        )
    if network.shape == "ring":
        order = [site for site, _ in nx.find_cycle(graph)]
    elif len(graph) <= _MOST_LAID_OUT:
        return _by_distance(graph, scenario)
    else:
        order = list(nx.dfs_preorder_nodes(graph))
    circle = nx.circular_layout(order)
    return np.array([circle[site] * (1.4, 1) for site in range(len(order))])


def _spread(graph: nx.Graph, known: dict[int, np.ndarray]) -> np.ndarray:
    """A position for every site. One with no coordinates settles among its neighbours."""
    every = np.array(list(known.values()))
    jitter = np.random.default_rng(0).normal(0, 0.03 * np.ptp(every, axis=0).max(), (len(graph), 2))
    places = np.array([known.get(site, every.mean(axis=0) + 5 * jitter[site]) for site in range(len(graph))])
    for site in [site for site in graph if site not in known and graph[site]] * 20:
        places[site] = places[list(graph[site])].mean(axis=0) + jitter[site]
    return places


def _by_distance(graph: nx.Graph, scenario: Scenario) -> np.ndarray:
    """Place the sites so that distances on the page follow those along the links.

    This is stress majorisation. networkx has a layout of the kind, but it needs SciPy.
    """
    typical = float(np.median([link.km or 1 for link in scenario.links]))
    for link, ends in zip(scenario.links, scenario.network.ends):
        graph.edges[ends]["weight"] = 0.5 + (link.km or 1) / typical
    apart = nx.floyd_warshall_numpy(graph, nodelist=range(len(graph)))
    apart[np.isinf(apart)] = 1.2 * apart[np.isfinite(apart)].max()
    centred = apart**2 - (apart**2).mean(axis=0) - (apart**2).mean(axis=1)[:, None] + (apart**2).mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    places = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1])) + np.random.default_rng(0).normal(
        0, 0.05, (len(graph), 2)
    )
    weights = (1 - np.eye(len(graph)))[:, :, None] / (apart[:, :, None] ** 2 + 1e-9)
    for _ in range(80):
        offsets = places[:, None] - places
        wanted = places + offsets * apart[:, :, None] / (
            np.linalg.norm(offsets, axis=2, keepdims=True) + 1e-9
        )
        places = (places + (weights * wanted).sum(axis=1) / weights.sum(axis=1)) / 2
    return places


def _name_sites(axes: Axes, scenario: Scenario, places: np.ndarray) -> None:
    """Each name goes above or below its site, or is left out if it would cover another."""
    axes.autoscale_view()
    axes.apply_aspect()
    size = 9 if len(places) < 30 else 6.5
    at_inches, height = axes.transData.transform(places) / axes.figure.dpi, 1.25 * size / 72
    taken: list[tuple[float, float, float]] = []
    neighbours = scenario.network.neighbours
    for site in sorted(range(len(places)), key=lambda site: -len(neighbours[site]))[:_MOST_LAID_OUT]:
        text, (x, y) = label(scenario.sites[site].name), at_inches[site]
        half = inches(text, size) / 2
        for way in (1, -1):
            if all(
                abs(x - x2) > half + half2 or abs(y + way * height - y2) > height for x2, y2, half2 in taken
            ):
                taken.append((x, y + way * height, half))
                backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
                axes.annotate(
                    text,
                    places[site],
                    xytext=(0, way * height * 72),
                    textcoords="offset points",
                    fontsize=size,
                    ha="center",
                    va="center",
                    bbox=backing,
                )
                break
