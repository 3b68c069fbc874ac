"""What can fail, and so what two disjoint routes may not share: links, shared risks and perhaps sites."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.model.network import Network
from spectrum_planner.routing.route_set import Route
from spectrum_planner.words import quoted


class SharedRisk(NamedTuple):
    """A site, a link, or a duct or the like that several links share."""

    kind: str  # "site", "risk" or "link"
    name: str
    links: frozenset[int]  # Those that go down with it.

    def __str__(self) -> str:
        return f"the {self.kind} {quoted(self.name)}"


class Disjointness(NamedTuple):
    """How far apart two routes must be. `by_node`, they share no site but the `common_ends`."""

    by_node: bool = False
    common_ends: frozenset[int] = frozenset()


class SharedRisks:
    def __init__(self, network: Network) -> None:
        self.network, in_risk = network, defaultdict(set)
        for number, link in enumerate(network.links):
            for name in link.risks or ():
                in_risk[name].add(number)
        self.links = [
            SharedRisk("link", link.id, frozenset([number])) for number, link in enumerate(network.links)
        ]
        self.risks = {name: SharedRisk("risk", name, frozenset(links)) for name, links in in_risk.items()}
        self.sites = [
            SharedRisk("site", site.name, frozenset(link for _, link in around))
            for site, around in zip(network.sites, network.neighbours)
        ]

    @cached_property
    def failures(self) -> list[SharedRisk]:
        """Everything that can fail. A set of failures is an integer, with a bit for each in this order."""
        return [*self.links, *self.risks.values(), *self.sites]

    @cached_property
    def failures_of(self) -> list[int]:
        """For each link, the failures that take it down."""
        bits = [0] * len(self.links)
        for number, failure in enumerate(self.failures):
            for link in failure.links:
                bits[link] |= 1 << number
        return bits

    def counted(self, disjointness: Disjointness) -> int:
        """The failures that two disjoint routes may not have in common."""
        first_site = len(self.links) + len(self.risks)
        if not disjointness.by_node:
            return (1 << first_site) - 1
        return (
            (1 << len(self.failures)) - 1 - sum(1 << first_site + site for site in disjointness.common_ends)
        )

    def along(self, route: Route, disjointness: Disjointness) -> list[SharedRisk]:
        """What takes a route down if it fails. Those that take several links down come first."""
        network = self.network
        sites = dict.fromkeys(site for link in route if disjointness.by_node for site in network.ends[link])
        risks = dict.fromkeys(name for link in route for name in network.links[link].risks or ())
        return [
            *(self.sites[site] for site in sites if site not in disjointness.common_ends),
            *(self.risks[name] for name in risks),
            *(self.links[link] for link in route),
        ]

    def barred_by(self, route: Route, disjointness: Disjointness) -> frozenset[int]:
        """The links that a route must avoid to be disjoint from this one."""
        if not disjointness.by_node and not self.risks:
            return frozenset(route)
        return frozenset().union(*(risk.links for risk in self.along(route, disjointness)))

    def shared(self, one: Route, other: Route, disjointness: Disjointness) -> SharedRisk | None:
        return next(
            (risk for risk in self.along(one, disjointness) if not risk.links.isdisjoint(other)), None
        )
