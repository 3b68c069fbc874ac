"""Where sites and links lie in a picture of the network, whatever draws it."""

import math
from collections import Counter

import networkx as nx
import numpy as np

from spectrum_planner.scenario.scenario import Scenario

_MOST_LAID_OUT = 400


def link_lines(scenario: Scenario, places: np.ndarray) -> list[np.ndarray]:
    """Each link's source, middle and target. Parallel links bow out to alternate sides."""
    lines, seen = [], Counter[frozenset[int]]()
    for ends in scenario.network.ends:
        (one, other), copy = places[sorted(ends)], seen[frozenset(ends)]
        bow = (copy + 1) // 2 * (-1) ** copy * 0.08 * (other - one)[::-1] * (1, -1)
        lines.append(np.array([places[ends[0]], (one + other) / 2 + bow, places[ends[1]]]))
        seen[frozenset(ends)] += 1
    return lines


def site_places(scenario: Scenario) -> np.ndarray:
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
