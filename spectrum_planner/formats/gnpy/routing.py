"""The route that GNPy gives a service: the shortest that passes its hops in order."""

from collections.abc import Sequence
from itertools import islice, pairwise

import networkx as nx

from spectrum_planner.formats.gnpy.topology import Topology

_MOST_ROUTES = 300

Hop = tuple[str, str]  # ("site", name) or ("link", id)


class HopRouter:
    """Finds routes through given hops. Links are nodes too, so a hop can name one of several in parallel."""

    def __init__(self, topology: Topology) -> None:
        self._topology = topology
        self._graph = nx.DiGraph()
        self._graph.add_nodes_from(("site", site["name"]) for site in topology.sites)
        for link in topology.links:
            path = [("site", link["source"]), ("link", link["id"]), ("site", link["target"])]
            for way in (1,) if link.get("one_way") else (1, -1):
                nx.add_path(self._graph, path[::way], km=link["km"] + 1e-6)

    def hop(self, uid: str) -> Hop | None:
        """The site or link that a uid belongs to, or None. A workbook may give a city in place of a uid."""
        if link := self._topology.link_named(uid):
            return "link", link
        site = self._topology.site_of.get(uid, uid)
        return ("site", site) if site in self._topology.uids else None

    def route(
        self, source: str, target: str, hops: Sequence[Hop], avoided: Sequence[Hop] = ()
    ) -> tuple[list[str], list[str]] | None:
        """The sites and links of a route that passes the hops in order, or None if none is found."""
        stops = list(
            dict.fromkeys(
                [("site", source), *(hop for hop in hops if hop != ("site", target)), ("site", target)]
            )
        )
        graph = nx.restricted_view(self._graph, avoided, ()) if avoided else self._graph
        if set(stops) & set(avoided) or not all(nx.has_path(graph, *leg) for leg in pairwise(stops)):
            return None
        legs = (nx.shortest_path(graph, *leg, weight="km")[1:] for leg in pairwise(stops))
        path = [stops[0], *(node for leg in legs for node in leg)]
        if len(set(path)) < len(path):
            simple = islice(nx.shortest_simple_paths(graph, stops[0], stops[-1], weight="km"), _MOST_ROUTES)
            path = next((each for each in simple if [node for node in each if node in stops] == stops), [])
        return ([name for _, name in path[::2]], [name for _, name in path[1::2]]) if path else None
