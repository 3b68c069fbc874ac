"""A failure as a scenario: the lost requests are its requests, and all that stays lit is reserved."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from fractions import Fraction
from typing import NamedTuple

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.reserved import reserved_channels
from spectrum_planner.findings.restoration import size
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import WORKING, end_to_end
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import UNPROTECTED, Hold, Request, Reserved
from spectrum_planner.planning.finishing.money import income, outlay
from spectrum_planner.planning.most_carried import carries_most
from spectrum_planner.routing.allowed import AllowedRoutes, Rerouted
from spectrum_planner.scenario.movable import holding
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import dark_holds, dark_links

_FAILED = Reserved(id="failed links")


class Outage(NamedTuple):
    """All that a restoration depends on. Two failures with one outage are solved once."""

    links: frozenset[int]
    lost: tuple[str, ...]


class FailureScenarios:
    def __init__(self, findings: Findings) -> None:
        self._whole = whole = findings.scenario
        self._allowed = AllowedRoutes(whole)
        self.served = {request.id: (request, given) for request, given in findings.pairs if given.blocks}
        self.carries_most = carries_most(findings.offered, "profit")
        # The transceivers are there already, so the planner need not pay for them.
        modes = tuple(replace(mode, cost=0) for mode in whole.modes)
        self._empty = with_parts(whole, modes=modes, requests=(), reserved=(), holds=(), gnpy={}, warnings=())
        self._holds = {name: holding(self._empty, [given]).holds for name, (_, given) in self.served.items()}
        self._reserved = reserved_channels(whole)
        self._dark_holds, self._dark_links = dark_holds(whole), dark_links(whole)

    def scenario(self, outage: Outage) -> Scenario:
        """The failed links are barred to the route finder, and wholly reserved, so that the verifier bars them too.

        They stay in the network, because `max_detour` is measured against the shortest route before the failure.
        """
        lost, scale = set(outage.lost), self.scale(outage)
        requests = tuple(
            self._rerouted(name, outage, int(self._rate(name, outage) * scale)) for name in outage.lost
        )
        holds = (
            Hold(_FAILED, sorted(outage.links), 0, self._whole.slots),
            *self._still_reserved(outage.links),
            *self._dark_holds,
            *(hold for name, own in self._holds.items() if name not in lost for hold in own),
        )
        regenerating = {site for name in outage.lost for site in self.served[name][1].regenerators}
        sites = tuple(replace(site, regenerate=site.name in regenerating) for site in self._whole.sites)
        return with_parts(self._empty, requests=requests, holds=holds, sites=sites)

    def scale(self, outage: Outage) -> int:
        """The scenario's profits are so many times the true ones, which makes them whole numbers."""
        return math.lcm(*(self._rate(name, outage).denominator for name in outage.lost))

    def earns(self, name: str) -> Fraction:
        """What a request earns in the plan, net of its transceivers. A loss counts as 0."""
        request, given = self.served[name]
        return max(Fraction(0), income(request, size(given)) - outlay(self._whole, request, given.paths))

    def is_barred_by_groups(self, name: str, outage: Outage) -> bool:
        """For a request that has no route: whether it would have one, but for its diverse groups."""
        request = replace(self._rerouted(name, outage, 0), barred=outage.links | self._dark_links)
        return bool(request.diverse and self._allowed.shortest(request))

    def _rate(self, name: str, outage: Outage) -> Fraction:
        """What it is worth to restore one Gb/s or slot of a request."""
        return (
            Fraction(1) if self.carries_most else self.earns(name) / as_fraction(size(self.served[name][1]))
        )

    def _rerouted(self, name: str, outage: Outage, profit: int) -> Rerouted:
        request, given = self.served[name]
        return replace(
            Rerouted(**{field.name: getattr(request, field.name) for field in fields(Request)}),
            route=None,
            links=None,
            via=None,
            protection=UNPROTECTED,
            required=False,
            profit=profit,
            max_slots=request.max_slots and given.slots,
            max_gbps=request.max_gbps and given.gbps,
            modes=tuple(dict.fromkeys(filter(None, (path.transceiver_mode for path in given.paths)))) or None,
            barred=outage.links.union(self._dark_links, *self._ruled_out_by_groups(request, outage.lost)),
            equipped=self._equipped(given),
        )

    def _equipped(self, given: Assignment) -> frozenset[tuple[int, int, int]]:
        """A lightpath may start where one started, and end where one ended, if both had its mode."""
        sites = self._whole.network.site_number
        return frozenset(
            (sites[one.route[0]], sites[other.route[-1]], number)
            for number, mode in enumerate(self._whole.modes)
            for one in given.paths
            for other in given.paths
            if one.transceiver_mode == other.transceiver_mode == mode.name and one.route[0] != other.route[-1]
        )

    def _ruled_out_by_groups(self, request: Request, lost: Sequence[str]) -> Iterator[frozenset[int]]:
        """The links that share a risk with each member of the request's diverse groups that stays up."""
        groups, numbers = set(request.diverse or ()), self._whole.network.link_number
        for other, given in self.served.values() if groups else ():
            if not groups.isdisjoint(other.diverse or ()) and other.id not in lost:
                route = [numbers[link] for link in end_to_end(given.in_role(WORKING))[1]]
                disjointness = self._allowed.disjointness(request, other)
                yield self._allowed.finder.shared_risks.barred_by(route, disjointness)

    def _still_reserved(self, failed: frozenset[int]) -> Iterator[Hold]:
        """Only a movable row is known to be a channel that can be switched off. Any other may be an unusable range."""
        for channel in self._reserved:
            if not channel.holds[0].row.movable or failed.isdisjoint(channel.links):
                yield from channel.holds
