"""Seeded scenarios. Each asks for well over what its links hold, and longer routes pay more."""

import math
import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations, pairwise
from operator import or_
from typing import Any

import networkx as nx

from spectrum_planner import Scenario

UNSEEN_SEED = 2026  # The search was fitted on other seeds.
Sizer = Callable[[random.Random], dict[str, int]]
_WIDTHS = (4, 6, 6, 8, 8, 8, 12, 12, 16, 24, 32)


def elastic(rng: random.Random) -> dict[str, int]:
    most = rng.choice(_WIDTHS)
    return {"min_slots": max(3, most // 2), "max_slots": most}


def fixed(rng: random.Random) -> dict[str, int]:
    return {"slots": rng.choice(_WIDTHS)}


def free(rng: random.Random) -> dict[str, int]:
    return {"max_slots": rng.choice(_WIDTHS)}


def wide(rng: random.Random) -> dict[str, int]:
    return {"max_slots": rng.choice((8, 16, 32, 48, 96, 144))}


def carriers(rng: random.Random) -> dict[str, int]:
    step = rng.choice((3, 4, 6))
    return {"min_slots": step, "max_slots": step * rng.randint(1, 5), "step": step}


def _span(rng: random.Random, links: int, mean_hops: float) -> tuple[int, int]:
    hops = min(links, 1 + int(rng.expovariate(1 / (mean_hops - 0.5))))
    start = rng.randint(0, links - hops)
    return start, start + hops


def _request(rng: random.Random, source: int, target: int, hops: int, size: Sizer) -> dict[str, Any]:
    profit = max(1, round(hops**0.9 * rng.uniform(6, 15)))
    return {"source": f"S{source}", "target": f"S{target}", "profit": profit, **size(rng)}


def line(
    seed: int, size: Sizer, links: int = 28, count: int = 240, mean_hops: float = 5, **settings: Any
) -> Scenario:
    rng = random.Random(seed)
    spans = [_span(rng, links, mean_hops) for _ in range(count)]
    requests = [_request(rng, start, end, end - start, size) for start, end in spans]
    return Scenario(line=[f"S{site}" for site in range(links + 1)], requests=requests, **settings)


def proper(seed: int, links: int = 28, count: int = 100) -> Scenario:
    rng = random.Random(seed)
    spans = [(max(0, at), min(links, at + 5)) for at in rng.choices(range(-3, links - 1), k=count)]
    requests = [_request(rng, start, end, end - start, wide) for start, end in spans]
    return Scenario(line=[f"S{site}" for site in range(links + 1)], requests=requests)


def brownfield(seed: int, links: int = 22) -> Scenario:
    rng, reserved = random.Random(seed), []
    for _ in range(2 * links):
        start, end = _span(rng, links, 4)
        where = {"source": f"S{start}", "target": f"S{end}"}
        reserved.append({**where, "first_slot": rng.randrange(376), "slots": rng.choice((3, 4, 6, 8))})
    return line(seed, carriers, links, count=200, mean_hops=4, guard_slots=1, reserved=reserved)


def geographic_graph(seed: int, sites: int, degree: float = 2.7) -> nx.Graph:
    """A tour of random points, with short chords added, like a long-haul backbone."""
    rng = random.Random(seed)
    points = [(rng.uniform(0, 4000), rng.uniform(0, 2200)) for _ in range(sites)]
    every_pair = nx.Graph()
    for one, other in combinations(range(sites), 2):
        every_pair.add_edge(one, other, km=round(1.2 * math.dist(points[one], points[other]), 1))
    graph = nx.minimum_spanning_tree(every_pair, weight="km")
    while graph.number_of_edges() < degree * sites / 2:
        site = min(graph, key=lambda site: (graph.degree(site), rng.random()))
        far = nx.single_source_dijkstra_path_length(graph, site, weight="km")
        spare = (other for other in graph if other != site and not graph.has_edge(site, other))
        other = max(spare, key=lambda other: far[other] / (1 + every_pair[site][other]["km"]) ** 2)
        graph.add_edge(site, other, **every_pair[site][other])
    return graph


def on_graph(seed: int, graph: nx.Graph, size: Sizer, count: int) -> Scenario:
    rng, hops = random.Random(seed), dict(nx.all_pairs_shortest_path_length(graph))
    pairs = [rng.sample(sorted(graph), 2) for _ in range(count)]
    requests = [_request(rng, one, other, hops[one][other], size) for one, other in pairs]
    return Scenario(links=nx.relabel_nodes(graph, lambda site: f"S{site}"), requests=requests)


def mesh(
    seed: int, sites: int = 70, count: int = 600, degree: float = 2.7, size: Sizer = carriers
) -> Scenario:
    return on_graph(seed, geographic_graph(seed, sites, degree), size, count)


def ring(seed: int) -> Scenario:
    return on_graph(seed, nx.cycle_graph(14), elastic, 170)


def long_line(seed: int, times: int = 1) -> Scenario:
    return line(seed, elastic, links=200 * times, count=2100 * times, mean_hops=8, slots=768)


def perfect_packing(seed: int, links: int = 120, count: int = 250, slots: int = 1024) -> Scenario:
    """Required requests that fill every slot of every link, stacked at random so that a packing exists."""
    rng, tops, requests = random.Random(seed), [0] * links, []
    while (level := min(tops)) < slots:
        start = end = tops.index(level)
        while end < links and tops[end] == level:
            end += 1
        end = min(end, start + 1 + int(rng.expovariate(1 / 12)))
        beside = [tops[link] - level for link in (start - 1, end) if 0 <= link < links and tops[link] > level]
        width = 1 + int(rng.expovariate(count / (links * slots) * 6))
        width = min(slots - level, rng.choice(beside) if beside and rng.random() < 0.6 else width)
        tops[start:end] = [level + width] * (end - start)
        requests.append({"source": f"S{start}", "target": f"S{end}", "slots": width, "required": True})
    rng.shuffle(requests)
    return Scenario(line=[f"S{site}" for site in range(links + 1)], requests=requests, slots=slots)


KINDS: dict[str, Callable[[int], Scenario]] = {
    "elastic": partial(line, size=elastic),
    "fixed": partial(line, size=fixed),
    "free": partial(line, size=free),
    "proper": proper,
    "brownfield": brownfield,
    "long": long_line,
    "ring": ring,
    "mesh": mesh,
}


def ragged(seed: int, graph: nx.Graph, channels: int, orders: int, slots: int = 384) -> Scenario:
    """New orders on pinned routes, in a band that years of first fit and cancellations have cut up.

    Five in six of the live channels are movable.
    """
    rng, graph = random.Random(seed), nx.relabel_nodes(graph, lambda site: f"S{site}")
    routes, sites = dict(nx.all_pairs_dijkstra_path(graph, weight="km")), sorted(graph)
    busy = dict.fromkeys(map(frozenset, graph.edges), 0)
    lit: list[dict[str, Any]] = []

    def flip(channel: dict[str, Any]) -> None:
        for hop in pairwise(channel["route"]):
            busy[frozenset(hop)] ^= (1 << channel["slots"]) - 1 << channel["first_slot"]

    for number in range(6 * channels):
        source, target = rng.sample(sites, 2)
        route, width = routes[source][target], rng.choice((3, 3, 4, 4, 4, 6, 6, 8, 12))
        taken = reduce(or_, (busy[frozenset(hop)] for hop in pairwise(route)))
        first = next((at for at in range(slots - width + 1) if not taken >> at & (1 << width) - 1), None)
        if first is not None:
            lit.append({"id": f"c{number}", "route": route, "first_slot": first, "slots": width})
            flip(lit[-1])
        if len(lit) > 1.25 * channels:
            flip(lit.pop(rng.randrange(len(lit))))
    reserved = [each | {"movable": rng.random() < 5 / 6} for each in rng.sample(lit, min(channels, len(lit)))]
    requests = []
    for source, target in (rng.sample(sites, 2) for _ in range(orders)):
        profit = max(1, round((len(routes[source][target]) - 1) ** 0.9 * rng.uniform(6, 15)))
        sizes = {"slots": rng.choice((4, 6, 8, 12)), "profit": profit}
        requests.append({"source": source, "target": target, "route": routes[source][target], **sizes})
    return Scenario(links=graph, reserved=reserved, requests=requests, slots=slots)


def unpinned(scenario: Scenario) -> Scenario:
    """The orders on any route, among channels that may not move."""
    requests = [replace(each, route=None) for each in scenario.requests]
    return scenario.replace(
        requests=requests, reserved=[replace(each, movable=False) for each in scenario.reserved]
    )


def protected_mesh(seed: int) -> Scenario:
    return with_protection(mesh(seed), 3)


def with_protection(plain: Scenario, one_in: int) -> Scenario:
    """One in so many requests has 1+1 protection, and pays twice as much."""
    requests = [
        replace(each, protection="1+1", profit=2 * each.profit) if at % one_in == 0 else each
        for at, each in enumerate(plain.requests)
    ]
    return plain.replace(requests=requests)


def with_upgrades(scenario: Scenario) -> Scenario:
    """Each link may gain the L band, a second fibre, and the L band on that. Their costs grow with its length."""
    links, upgrades = [], []
    for link in scenario.links:
        second, spans = replace(link, id=f"{link.id} 2"), math.ceil((link.km or 0) / 80)
        links += [link, second]
        upgrades += [
            {"id": f"L on {each.id}", "links": [each.id], "band": "L", "cost": 20 + 5 * spans}
            for each in (link, second)
        ]
        upgrades.append({"id": f"fibre {second.id}", "links": [second.id], "cost": 35 + 9 * spans})
    bands = [
        {"name": "C", "low_thz": 191.3, "high_thz": 196.1},
        {"name": "L", "low_thz": 186.0, "high_thz": 190.8},
    ]
    return scenario.replace(links=links, bands=bands, upgrades=upgrades)


def outgrown_mesh(seed: int, sites: int, count: int) -> Scenario:
    """More traffic than the C band holds."""
    return with_upgrades(mesh(seed, sites, count, 3, lambda rng: {"slots": rng.choice((3, 4, 4, 6, 8, 10))}))
