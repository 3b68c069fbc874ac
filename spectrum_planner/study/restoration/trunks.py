"""The failures of a groomed plan. Trunks are rerouted, and a client is back once all its trunks are.

No client changes its trunks. A trunk's new route keeps the rules of every client that it could bring back. A client's
worth is shared among its lost trunks, so what the trunks earn together is never less than what the clients do.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.findings.failures import SITE, failed_links
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import (
    ENDS_THERE,
    SWITCHES_THERE,
    Fate,
    Recovery,
    Restoration,
    size,
)
from spectrum_planner.findings.trunks import switching_sites
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import PROTECTION, end_to_end
from spectrum_planner.model.plan import Assignment, Trunk
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.most_carried import carries_most
from spectrum_planner.routing.allowed import Rerouted, as_protection
from spectrum_planner.routing.route_set import HOPS, KM, MS, RouteSet
from spectrum_planner.scenario.carriers import as_trunk
from spectrum_planner.scenario.scenario import with_parts
from spectrum_planner.study.restoration.scenarios import FailureScenarios, Outage
from spectrum_planner.verify.restating import with_clients_restated
from spectrum_planner.verify.restoration import restored_client_faults
from spectrum_planner.words import listed


class _Rider(NamedTuple):
    """A request that a lost carrier could help to bring back. An ungroomed one rides just its own."""

    request: Request
    given: Assignment
    lost: list[str]
    intact: list[str]


def _without_profit(trunk: Fate) -> Fate:
    """Its clients have that."""
    return trunk._replace(after=replace(trunk.after, profit=0))


class TrunkScenarios(FailureScenarios):
    def __init__(self, findings: Findings) -> None:
        if diverse := [request.id for request, given in findings.pairs if given.trunks and request.diverse]:
            raise InputError(
                f"--restore cannot keep groomed requests diverse while it reroutes their trunks: {listed(diverse, 5)}. "
                "Set their groom to no and plan again, or leave --restore out."
            )
        super().__init__(findings.carriers)
        self._findings, self._network = findings, findings.scenario.network
        self.carries_most = carries_most(findings.offered, "profit")
        self._empty = with_parts(self._empty, max_detour=None)  # It binds each rider's whole way instead.
        self._requests = {request.id: (request, given) for request, given in findings.pairs}
        self._failures = {(each.kind, each.name): each for each in findings.failures}
        self._links = failed_links(findings.scenario)
        self._riders, self._rules = cache(self._riders_in), cache(self._rules_of)

    def earns(self, name: str) -> Fraction:
        if load := self._findings.trunks.get(name):
            return sum((self.earns(each.id) for each in load.clients), Fraction(0))
        _, given = self._requests.get(name, (None, Assignment(id=name)))
        return super().earns(name) if given.blocks else max(Fraction(0), as_fraction(given.profit))

    def of_clients(self, recovery: Recovery) -> Recovery:
        """What the recovery of the carriers means for the requests."""
        failure = self._failures[key := (recovery.failure.kind, recovery.failure.name)]
        if (found := recovery.restoration) is None:
            return recovery._replace(failure=failure)
        outage = Outage(self._links.get(key, frozenset()), tuple(recovery.failure.lost))
        carriers = {fate.before.id: fate for fate in found.fates}
        back = self._back(failure.lost, carriers, outage)
        site = failure.name if failure.kind == SITE else None
        fates = [carriers.get(name) or self._fate(name, carriers, back, site) for name in failure.lost]
        profit = sum(
            (
                self.earns(each.after.id) if each.after.trunks else as_fraction(each.after.profit)
                for each in fates
            ),
            Fraction(0),
        )
        carried = sum((as_fraction(size(each.after)) for each in fates), Fraction(0))
        bound, carried_bound = self._bounds(found, outage)
        is_optimal = carried == carried_bound if self.carries_most else profit == bound
        restoration = Restoration(
            tuple(fates),
            as_number(profit),
            as_number(max(bound, profit)),
            is_optimal,
            as_number(carried_bound) if self.carries_most else None,
            tuple(_without_profit(fate) for name, fate in carriers.items() if name in self._findings.trunks),
        )
        return Recovery(failure, restoration)

    def _bounds(self, found: Restoration, outage: Outage) -> tuple[Fraction, Fraction]:
        """On the profit and on what is carried. The planner's do not hold where a limit was shared among trunks."""
        riders = {each.request.id: each for own in self._riders(outage).values() for each in own}
        profit = sum(map(self.earns, riders), Fraction(0))
        carried = sum((as_fraction(size(each.given)) for each in riders.values()), Fraction(0))
        if any(
            len(each.lost) > 1 and min(self._rules(name).limits) < math.inf for name, each in riders.items()
        ):
            return profit, carried
        return min(profit, as_fraction(found.bound)), min(carried, as_fraction(found.carried_bound or 0))

    def _back(self, lost: list[str], carriers: dict[str, Fate], outage: Outage) -> dict[str, Assignment]:
        """The lost clients whose trunks all work again, each with its new way, which has passed the verifier."""
        findings = self._findings
        trunks = {
            name: as_trunk(carriers[name].after, load.trunk)
            if name in carriers
            else self._in_use(name, outage)
            for name, load in findings.trunks.items()
        }
        clients = tuple(
            Assignment(id=name, trunks=chain)
            for name in lost
            if (chain := self._requests[name][1].trunks) and all(trunks[each].blocks for each in chain)
        )
        plan = replace(findings.plan, assignments=clients, trunks=tuple(trunks.values()))
        plan = with_clients_restated(findings.scenario, plan)
        failed = {findings.scenario.links[link].id for link in outage.links}
        if faults := restored_client_faults(findings.scenario, plan, failed):
            raise RuntimeError(
                f"Spectrum Planner made an invalid restoration. Please report this. {faults[:5]}"
            )
        return {each.id: replace(each, profit=as_number(self.earns(each.id))) for each in plan.assignments}

    def _fate(
        self, name: str, carriers: dict[str, Fate], back: dict[str, Assignment], site: str | None
    ) -> Fate:
        request, before = self._requests[name]
        if name in back:
            return Fate(before, back[name])
        if site in (request.source, request.target):
            return Fate(before, Assignment(id=name, reason=ENDS_THERE))
        if site in switching_sites(before, self._findings.trunks):
            return Fate(before, Assignment(id=name, reason=SWITCHES_THERE))
        down = [fate for fate in map(carriers.get, before.trunks) if fate and not fate.after.blocks]
        # Room is of no use while a trunk has no route.
        worst = min(down, key=lambda fate: bool(fate.blocked_by))
        blocked_by = dict.fromkeys(link for fate in down if worst.blocked_by for link in fate.blocked_by)
        return Fate(before, Assignment(id=name, reason=worst.after.reason), tuple(blocked_by))

    def _in_use(self, name: str, outage: Outage) -> Trunk:
        """A trunk that stays up, with just the route that carries its clients during the outage."""
        trunk = self._findings.trunks[name].trunk
        if outage.links.isdisjoint(self._route(trunk)):
            return trunk
        route, links = end_to_end(trunk.in_role(PROTECTION))
        return replace(trunk, route=route, links=links, lightpaths=())

    def _riders_in(self, outage: Outage) -> dict[str, list[_Rider]]:
        """For each lost carrier. A request with a carrier that ends at a site with no link left is beyond help."""
        riders: dict[str, list[_Rider]] = {name: [] for name in outage.lost}
        cut_off = {name for name in outage.lost if any(self._is_cut_off(self.served[name][0], outage))}
        for name, own in riders.items():
            load = self._findings.trunks.get(name)
            for given in load.clients if load else [self.served[name][1]]:
                if cut_off.isdisjoint(chain := given.trunks or (name,)):
                    lost = [each for each in chain if each in riders]
                    intact = [each for each in chain if each not in riders]
                    own.append(_Rider(*self._requests[given.id], lost, intact))
        return riders

    def _is_cut_off(self, carrier: Request, outage: Outage) -> Iterator[bool]:
        for site in self._allowed.ends(carrier):
            yield all(link in outage.links for _, link in self._network.neighbours[site])

    def _rate(self, name: str, outage: Outage) -> Fraction:
        shares = (
            (as_fraction(size(each.given)) if self.carries_most else self.earns(each.request.id))
            / len(each.lost)
            for each in self._riders(outage)[name]
        )
        return sum(shares, Fraction(0)) / as_fraction(size(self.served[name][1]))

    def _rerouted(self, name: str, outage: Outage, profit: int) -> Rerouted:
        rerouted, riders = super()._rerouted(name, outage, profit), self._riders(outage)[name]
        barred = rerouted.barred.union(*(self._rules(each.request.id).barred for each in riders))
        if any(self._rides_backwards(each.given, rerouted) for each in riders):
            barred |= {link for link, is_one_way in enumerate(self._network.one_way) if is_one_way}
        km, hops, ms = (
            min((self._most(each, name, kind, outage) for each in riders), default=math.inf)
            for kind in (KM, HOPS, MS)
        )
        return replace(
            rerouted,
            barred=barred,
            max_km=km if km < math.inf else None,
            max_hops=math.floor(hops) if hops < math.inf else None,
            max_ms=ms if ms < math.inf else None,
        )

    def _rides_backwards(self, given: Assignment, carrier: Request) -> bool:
        stops = [given.route[0], *switching_sites(given, self._findings.trunks)]
        return (carrier.id, carrier.target) in zip(given.trunks, stops)

    def _most(self, rider: _Rider, name: str, kind: int, outage: Outage) -> float:
        """The most km, hops or ms for one lost carrier. What the rider has to spare is shared among its lost ones."""
        if (limit := self._rules(rider.request.id).limits[kind]) == math.inf:
            return limit
        lost = {each: self._sum(self.served[each][1], kind) for each in rider.lost}
        intact = sum(self._sum(self._in_use(each, outage), kind) for each in rider.intact)
        return max(0.0, lost[name] + (limit - intact - sum(lost.values())) / len(lost))

    def _rules_of(self, name: str) -> RouteSet:
        """As for any request, its pins and its via do not hold after a failure."""
        return self._allowed.route_set(as_protection(self._requests[name][0]))

    def _sum(self, carrier: Assignment, kind: int) -> float:
        return self._allowed.finder.graph.sums_along(self._route(carrier))[kind]

    def _route(self, carrier: Assignment) -> list[int]:
        return [self._network.link_number[link] for link in carrier.links]
