"""Work out the links on which a reserved row lies."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from spectrum_planner.model.network import Network
from spectrum_planner.scenario.checks.links import no_link
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import listed, quoted

if TYPE_CHECKING:
    from networkx import DiGraph


class ReservedLinks:
    """Called with a row whose names are resolved, it gives the link numbers, or notes a fault on the row."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._ways: dict[tuple[str, str], list[list[str]]] = {}

    def __call__(self, row: Row) -> Sequence[int]:
        if "link" in row or "links" in row:
            return self._named(row)
        if "route" in row:
            return self._along(row, row["route"])
        if "source" in row and "target" in row:
            return self._only_way(row)
        if "source" in row or "target" in row:
            row.fault("target" if "source" in row else "source", "is empty. Give both ends, or neither.")
        return range(len(self._network.links))

    def _named(self, row: Row) -> list[int]:
        """The column `link` was read as a list too, since people put several there."""
        network, own = self._network, row.pop("link", ())
        column, names = "links" if "links" in row else "link", row.get("links", own)
        if len(own) == 1:
            row["link"] = own[0]
        elif own:
            row["links"] = names
        numbers = list(dict.fromkeys(network.link_number[name] for name in names))
        sites = {network.sites[site].name for number in numbers for site in network.ends[number]}
        stated = {row[end] for end in ("source", "target") if end in row} | set(row.get("route", ()))
        if not stated <= sites or not set(own) <= set(names):
            row.fault(column, f"{listed(names)} is not where the row's other columns say. Keep one of them.")
        return numbers

    def _along(self, row: Row, route: Sequence[str]) -> list[int]:
        links = []
        for one, other in pairwise(route):
            between = self._network.links_between(one, other)
            if not between:
                row.fault("target", no_link(one, other, self._network))
            elif len(between) > 1:
                ids = listed(self._network.links[link].id for link in between)
                remedy = "Name one in the column link" + ", with the others of its way" * (len(route) > 2)
                row.fault("link", f"several links join {quoted(one)} and {quoted(other)}: {ids}. {remedy}.")
            links += between
        return links

    def _only_way(self, row: Row) -> Sequence[int]:
        network, ends = self._network, (row["source"], row["target"])
        if network.is_line and not network.has_one_way:
            return range(*sorted(network.site_number[end] for end in ends))
        if ends not in self._ways:
            self._ways[ends] = self._two_ways(*ends)
        ways, named = self._ways[ends], f"{quoted(ends[0])} and {quoted(ends[1])}"
        if not ways:
            row.fault("target", f"nothing joins {named}. Correct the sites.")
            return []
        if len(ways) > 1 and len(ways[0]) > 2:
            row.fault("route", f"there are several ways between {named}. Give the route, as A|B|C.")
            return []
        if len(ways) > 1:
            row.warn(f"taken to lie on the direct link between {named}. Give a route if it goes another way.")
        return self._along(row, ways[0])

    def _two_ways(self, source: str, target: str) -> list[list[str]]:
        """The sites of the two ways with fewest hops. If one-way links leave none, one that runs against them."""
        import networkx as nx

        if nx.has_path(self._arcs, source, target):
            return list(islice(nx.shortest_simple_paths(self._arcs, source, target), 2))
        either_way = self._arcs.to_undirected(as_view=True)
        return [nx.shortest_path(either_way, source, target)] if self._network.joins(source, target) else []

    @cached_property
    def _arcs(self) -> "DiGraph":
        import networkx as nx

        names = list(self._network.site_number)
        return nx.DiGraph(
            {name: [names[site] for site, _ in ways] for name, ways in zip(names, self._network.leaving)}
        )
