"""What can fail, and so what two disjoint routes may not share: links, shared risks and perhaps sites."""

from collections import defaultdict
from typing import NamedTuple

from spectrum_planner.model.network import Network
from spectrum_planner.routing.route_set import Route
from spectrum_planner.words import quoted


class Hazard(NamedTuple):
    kind: str  # "site", "risk" or "link"
    name: str
    links: frozenset[int]  # Those that go down with it.

    def __str__(self) -> str:
        return f"the {self.kind} {quoted(self.name)}"


class Apart(NamedTuple):
    """How far apart two routes must be. `by_node`, they share no site but the `common_ends`."""

    by_node: bool = False
    common_ends: frozenset[int] = frozenset()


class Hazards:
    def __init__(self, network: Network) -> None:
        self.network, in_risk = network, defaultdict(set)
        for number, link in enumerate(network.links):
            for name in link.risks or ():
                in_risk[name].add(number)
        self.links = [
            Hazard("link", link.id, frozenset([number])) for number, link in enumerate(network.links)
        ]
        self.risks = {name: Hazard("risk", name, frozenset(links)) for name, links in in_risk.items()}
        self.sites = [
            Hazard("site", site.name, frozenset(link for _, link in around))
            for site, around in zip(network.sites, network.neighbours)
        ]

    def along(self, route: Route, apart: Apart) -> list[Hazard]:
        """The hazards of a route. Those that take several links down come first."""
        network = self.network
        sites = dict.fromkeys(site for link in route if apart.by_node for site in network.ends[link])
        risks = dict.fromkeys(name for link in route for name in network.links[link].risks or ())
        return [
            *(self.sites[site] for site in sites if site not in apart.common_ends),
            *(self.risks[name] for name in risks),
            *(self.links[link] for link in route),
        ]

    def barred_by(self, route: Route, apart: Apart) -> frozenset[int]:
        """The links that a route must avoid to be disjoint from this one."""
        if not apart.by_node and not self.risks:
            return frozenset(route)
        return frozenset().union(*(hazard.links for hazard in self.along(route, apart)))

    def shared(self, one: Route, other: Route, apart: Apart) -> Hazard | None:
        return next((hazard for hazard in self.along(one, apart) if not hazard.links.isdisjoint(other)), None)
