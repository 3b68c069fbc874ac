"""What can fail, and so what two disjoint routes may not share: links, shared risks and perhaps sites."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce
from operator import or_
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


class Exposure(NamedTuple):
    """The failures that hit a working route, and so call on its shared protection."""

    risks: "SharedRisks"
    failures: int  # A bit for each, as in `SharedRisks.failures`. With all the route's sites.
    counted: int  # Links and risks, and sites too if its request is disjoint by node.
    ends: int

    @property
    def is_by_node(self) -> bool:
        return bool(self.counted & self.ends)

    @property
    def calls(self) -> int:
        """Two working routes that have one of these in common are never disjoint."""
        return self.failures & self.counted & ~self.ends

    def counted_with(self, other: "Exposure") -> int:
        return (self.counted | other.counted) & ~(self.ends & other.ends)

    def meets(self, other: "Exposure") -> bool:
        """Whether the two working routes are not disjoint, by the rule for a diverse group."""
        common = self.failures & other.failures
        return bool(common and common & self.counted_with(other))

    def on(self, route: Route) -> "Exposure":
        """That of another working route of the same request."""
        return self._replace(failures=reduce(or_, map(self.risks.failures_of.__getitem__, route), 0))


def each_failure(failures: int) -> Iterator[int]:
    """The numbers of the failures in a set."""
    while failures:
        yield (failures & -failures).bit_length() - 1
        failures &= failures - 1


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

    def exposure(self, route: Route, own: Disjointness) -> Exposure:
        """`own` is how the two routes of its request keep apart."""
        ends = sum(1 << len(self.links) + len(self.risks) + site for site in own.common_ends)
        return Exposure(self, 0, self.counted(Disjointness(own.by_node)), ends).on(route)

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
