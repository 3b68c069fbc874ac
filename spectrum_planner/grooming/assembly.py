"""From placed trunks and the clients' chains to a plan of the whole scenario."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from spectrum_planner.grooming.problem.situation import Situation
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import KEPT, NEW
from spectrum_planner.model.plan import Assignment, Plan, Trunk
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import income, outlay
from spectrum_planner.scenario.carriers import as_trunk
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import cost_of, needed_by, places_of
from spectrum_planner.verify.earlier import Earlier

Chains = Mapping[str, tuple[str, ...]]  # The ids of each served client's trunks.


def groomed_plan(situation: Situation, carriers: Scenario, placed: Plan, chains: Chains) -> Plan:
    """The plan with its true totals, but with no bounds, and no reasons for the clients that are left out.

    `placed` is a plan of `carriers`. A new trunk that no client rides is left out, as is an upgrade that only it needs.
    """
    scenario, earlier = situation.scenario, situation.earlier
    asked = {each.id: each for each in carriers.requests}
    given = {each.id: each for each in placed.assignments}
    ridden = {name for chain in chains.values() for name in chain}.union(earlier.trunks)
    trunks = {name: as_trunk(given[name], asked[name]) for name in given if name in ridden}
    clients = _Clients(scenario, trunks, earlier, is_live=placed.max_moves is not None)
    cost = sum((outlay(scenario, asked[name], trunk.paths) for name, trunk in trunks.items()), Fraction(0))
    assignments, sizes, switched = [], Counter[tuple[float, float]](), Counter[float]()
    for request in scenario.requests:
        if scenario.is_client(request):
            own = clients.assignment(request, chains.get(request.id, ()))
            switched[own.gbps or 0] += len(own.trunks[1:])
        else:
            own = given.get(request.id) or Assignment(id=request.id, gbps=request.max_gbps and 0)
            cost += (spent := outlay(scenario, request, own.paths))
            own = replace(own, profit=as_number(income(request, own.gbps or own.slots) - spent))
        assignments.append(own)
        sizes[request.profit, own.gbps or own.slots] += 1
    cost += as_fraction(scenario.switch_cost) * sum(
        as_fraction(rate) * times for rate, times in switched.items()
    )
    earned = sum(as_fraction(profit) * as_fraction(size) * count for (profit, size), count in sizes.items())
    plan = replace(placed, assignments=tuple(assignments), trunks=tuple(trunks.values()))
    if plan.upgrades:
        needed = needed_by(scenario, places_of(plan))
        plan = replace(plan, upgrades=tuple(name for name in plan.upgrades if name in needed))
    cost += cost_of(scenario, plan.upgrades or ())
    return replace(
        plan, profit=as_number(earned - cost), cost=as_number(cost), released=earlier.plan.released
    )


class _Clients:
    def __init__(
        self, scenario: Scenario, trunks: Mapping[str, Trunk], earlier: Earlier, is_live: bool
    ) -> None:
        self._scenario, self._trunks, self._is_live = scenario, trunks, is_live
        self._kept = earlier.clients
        self._alike = cache(self._on_chain)

    def assignment(self, client: Request, chain: tuple[str, ...]) -> Assignment:
        if not chain:
            return Assignment(id=client.id, gbps=0)
        change = (KEPT if client.id in self._kept else NEW) if self._is_live else None
        return replace(
            self._alike(client.source, client.max_gbps, client.profit, chain), id=client.id, change=change
        )

    def _on_chain(self, source: str, gbps: float, profit: float, chain: tuple[str, ...]) -> Assignment:
        network = self._scenario.network
        route, links = way_of(source, [self._trunks[name] for name in chain])
        numbers = [network.link_number[name] for name in links]
        margin = as_fraction(profit) - as_fraction(self._scenario.switch_cost) * (len(chain) - 1)
        return Assignment(
            id="",
            route=route,
            links=links,
            profit=as_number(margin * as_fraction(gbps)),
            gbps=gbps,
            km=network.km_along(numbers),
            ms=network.ms_along(numbers),
            trunks=chain,
        )


def way_of(source: str, trunks: Sequence[Trunk]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The sites and links that a client passes on these trunks."""
    route, links = [source], list[str]()
    for trunk in trunks:
        step = 1 if trunk.route[0] == route[-1] else -1
        route += trunk.route[::step][1:]
        links += trunk.links[::step]
    return tuple(route), tuple(links)
