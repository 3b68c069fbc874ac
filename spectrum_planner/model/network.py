"""Sites and the links between them."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from spectrum_planner.model.rows import Link, Site
from spectrum_planner.words import name_key

if TYPE_CHECKING:
    from networkx import MultiGraph

MS_PER_KM = 0.0049  # Light in standard fibre.


class Network:
    """Sites and links are numbered by position. A line lists both in order from one end."""

    def __init__(self, sites: Sequence[Site], links: Sequence[Link], one_way: bool = False) -> None:
        """`one_way` holds for the links that do not say."""
        along = _along_line(sites, links)
        self.is_line = along is not None
        self.sites, self.links = along or (tuple(sites), tuple(links))
        self.site_number = {site.name: number for number, site in enumerate(self.sites)}
        self.link_number = {link.id: number for number, link in enumerate(self.links)}
        self.ends = [(self.site_number[link.source], self.site_number[link.target]) for link in self.links]
        self.neighbours: list[list[tuple[int, int]]] = [[] for _ in self.sites]
        self.one_way = [one_way if link.one_way is None else link.one_way for link in self.links]
        self.has_one_way = any(self.one_way)
        for link, (one, other) in enumerate(self.ends):
            self.neighbours[one].append((other, link))
            self.neighbours[other].append((one, link))
        self._by_key = {name_key(site.name): site.name for site in self.sites}

    def find_site(self, name: str) -> str | None:
        """The declared name of a site, matched in any case or spacing. None if there is no such site."""
        return name if name in self.site_number else self._by_key.get(name_key(name))

    def find_link(self, name: str) -> str | None:
        return name if name in self.link_number else self._links_by_key.get(name_key(name))

    @cached_property
    def _links_by_key(self) -> dict[str, str]:
        return {name_key(link.id): link.id for link in self.links}

    def links_between(self, one: str, other: str) -> list[int]:
        """The links that lead from one site to the other."""
        far = self.site_number[other]
        return [link for site, link in self.leaving[self.site_number[one]] if site == far]

    @cached_property
    def leaving(self) -> list[list[tuple[int, int]]]:
        """For each site, the (neighbour, link) pairs by which a route may leave it."""
        return [
            [(other, link) for other, link in around if not self.one_way[link] or self.ends[link][0] == site]
            for site, around in enumerate(self.neighbours)
        ]

    def sites_along(self, source: str, links: Sequence[int]) -> tuple[str, ...]:
        """The names of the sites on a route that follows these links from `source`."""
        sites = [self.site_number[source]]
        for link in links:
            sites.append(sum(self.ends[link]) - sites[-1])
        return tuple(self.sites[site].name for site in sites)

    @cached_property
    def has_km(self) -> bool:
        return all(link.km is not None for link in self.links)

    def km_along(self, links: Sequence[int]) -> float | None:
        """A route's length to the millimetre, or None if some link of the network has none."""
        if not self.has_km:
            return None
        km = round(math.fsum(self.links[link].km or 0 for link in links), 6)
        return int(km) if km.is_integer() else km

    @cached_property
    def has_ms(self) -> bool:
        """Whether the delay of every link is known, from its `ms` or its `km`."""
        return all(link.ms is not None or link.km is not None for link in self.links)

    @cached_property
    def link_ms(self) -> list[float]:
        """The one-way delay of each link: its `ms`, or else the time that light takes for its km."""
        return [(link.km or 0) * MS_PER_KM if link.ms is None else link.ms for link in self.links]

    def ms_along(self, links: Sequence[int]) -> float | None:
        """A route's one-way delay to the nanosecond, or None if that of some link of the network is unknown."""
        return round(math.fsum(self.link_ms[link] for link in links), 6) if self.has_ms else None

    @cached_property
    def graph(self) -> "MultiGraph":
        """A networkx multigraph over site numbers, keyed by link number."""
        import networkx as nx

        graph = nx.MultiGraph()
        graph.add_nodes_from(range(len(self.sites)))
        graph.add_edges_from((one, other, link) for link, (one, other) in enumerate(self.ends))
        return graph

    def joins(self, one: str, other: str) -> bool:
        """Whether links join two sites, whatever their directions."""
        import networkx as nx

        return nx.has_path(self.graph, self.site_number[one], self.site_number[other])

    @cached_property
    def islands(self) -> int:
        """The number of parts that no link joins to each other."""
        import networkx as nx

        return nx.number_connected_components(self.graph)

    @property
    def has_loops(self) -> bool:
        return not self.is_line and len(self.links) > len(self.sites) - self.islands

    @property
    def shape(self) -> str:
        if self.is_line:
            return "line"
        all_pass_through = all(len(around) == 2 for around in self.neighbours)
        return "ring" if len(self.sites) > 2 and all_pass_through and self.islands == 1 else "mesh"


def _along_line(
    sites: Sequence[Site], links: Sequence[Link]
) -> tuple[tuple[Site, ...], tuple[Link, ...]] | None:
    at: dict[str, list[Link]] = {site.name: [] for site in sites}
    for link in links:
        at[link.source].append(link)
        at[link.target].append(link)
    ends = [name for name, around in at.items() if len(around) == 1]
    if len(ends) != 2 or len(links) != len(sites) - 1 or any(len(around) > 2 for around in at.values()):
        return None
    # Start where the links point from, so that the order of rows does not flip the map.
    names = [next((end for end in ends if at[end][0].source == end), ends[0])]
    walked: list[Link] = []
    while onward := [link for link in at[names[-1]] if not walked or link is not walked[-1]]:
        walked.append(onward[0])
        names.append(onward[0].target if onward[0].source == names[-1] else onward[0].source)
    if len(walked) < len(links):
        return None
    by_name = {site.name: site for site in sites}
    return tuple(by_name[name] for name in names), tuple(walked)
