"""Have the planner place a design's trunks, as requests beside the ungroomed ones and the live trunks."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

from spectrum_planner.algorithms.loading.problem import NO_LIMITS, Carrier, Clients, Design, VirtualLink
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.errors import RequiredNotServed, held_back
from spectrum_planner.grooming.problem.statement import Statement
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import BY_LINK, BY_NODE, UNPROTECTED, Request
from spectrum_planner.planning.options import Options
from spectrum_planner.routing.route_set import HOPS, KM, MS
from spectrum_planner.scenario.carriers import ids_of, trunk_ids, with_requests
from spectrum_planner.scenario.scenario import Scenario

PlanCarriers = Callable[[Scenario, Plan | None, Options, Budget], Plan]
"""Plans a scenario that has no clients, from an earlier plan if there is one."""


class Placed(NamedTuple):
    carriers: Scenario
    plan: Plan
    ids: Sequence[str]  # Of the design's trunks. One that no client rides has none.
    warnings: Sequence[str]


class _Rider(NamedTuple):
    client: Request
    kind: Clients
    chain: Sequence[VirtualLink]


class Placer:
    def __init__(self, statement: Statement, plan_carriers: PlanCarriers) -> None:
        self._statement, self._situation, self._plan_carriers = statement, statement.situation, plan_carriers
        scenario, earlier = self._situation.scenario, self._situation.earlier
        self._taken = ids_of(scenario).union(earlier.plan.released, (each.id for each in earlier.plan.served))

    def place(self, design: Design, options: Options, budget: Budget, is_rough: bool) -> Placed:
        """A trunk that finds no room is left out. Raises RequiredNotServed if a required ungroomed request is.

        The trunks of required clients are first tried as required. If that fails they are only worth much, and the
        planner is asked for the most profit, so that its plan shows which of them do not fit. With `is_rough`, first
        fit may show that.
        """
        riders, fresh, situation = self._riders(design), trunk_ids(self._taken), self._situation
        ids, trunks = [link.trunk for link, _ in design.trunks], []
        for at, (link, carrier) in enumerate(design.trunks):
            if riders[at] and not link.trunk:
                ids[at] = next(fresh)
                trunks.append(self._trunk_request(ids[at], link, carrier, riders[at]))
        others = [*self._ungroomed(), *(replace(each, profit=0) for each in situation.live_trunks)]
        if any(each.required for each in trunks):
            try:
                return self._run([*others, *trunks], ids, options, budget.share(0.6))
            except RequiredNotServed:
                trunks = self._as_optional(trunks, others)
            if situation.for_cost:
                others = [replace(each, required=True, profit=0) for each in others]
            options = replace(options, objective="profit", is_brief=True)
            if is_rough and not (situation.ungroomed or options.max_moves):
                options = replace(options, algorithm="first-fit")
        return self._run([*others, *trunks], ids, options, budget)

    def _run(
        self, requests: Sequence[Request], ids: Sequence[str], options: Options, budget: Budget
    ) -> Placed:
        carriers = with_requests(self._situation.scenario, requests)
        with held_back() as warned:
            plan = self._plan_carriers(carriers, self._situation.start(), options, budget)
        return Placed(carriers, plan, ids, warned.lines())

    def _riders(self, design: Design) -> Mapping[int, list[_Rider]]:
        kinds, riders = self._statement.kinds, defaultdict(list)
        each_kind = (kind for kind in kinds.for_bound for _ in range(kind.number))
        for client, kind, chain in zip(kinds.members, each_kind, design.chains):
            rider = _Rider(client, kind, [design.trunks[each][0] for each in chain])
            for trunk in chain:
                riders[trunk].append(rider)
        return riders

    def _ungroomed(self) -> Iterator[Request]:
        """Each states its profit, since the trunks do. One for which no anchor was found is left out."""
        pinned, weight = self._statement.kinds.anchors.pinned, self._statement.income_weight
        for request in self._situation.ungroomed:
            if (links := pinned.get(request.id, request.links)) != ():
                yield replace(request, profit=request.profit * weight, links=links)

    def _trunk_request(
        self, name: str, link: VirtualLink, carrier: Carrier, riders: Sequence[_Rider]
    ) -> Request:
        mode = self._situation.scenario.modes[carrier.mode]
        income = sum(each.kind.income / len(each.chain) for each in riders) * self._statement.income_weight
        # The design has weighed it up as a whole, so the planner must not find that one trunk does not pay.
        profit = _per_gbps(max(income, 1.1 * carrier.cost, 1e-3), mode.gbps)
        disjoint = BY_LINK if all(each.kind.may_change for each in riders) else BY_NODE
        request = replace(
            self._statement.maker.request((link.source, link.target), link.protection, disjoint),
            id=name,
            min_gbps=mode.gbps,
            max_gbps=mode.gbps,
            modes=(mode.name,),
            profit=profit,
            required=any(each.kind.required for each in riders),
        )
        return self._with_rules(request, link, riders)

    def _with_rules(self, request: Request, link: VirtualLink, riders: Sequence[_Rider]) -> Request:
        """The planner may give a trunk any routes on which its clients keep their rules.

        What a client's limits leave to spare is shared evenly among its trunks.
        """
        is_protected, is_pinned = link.protection != UNPROTECTED, False
        limits, avoid = [math.inf] * 3, dict[str, None]()
        network = self._situation.scenario.network
        if link.is_two_way and network.has_one_way:  # Its clients may ride it backwards.
            avoid = dict.fromkeys(each.id for each in compress(network.links, network.one_way))
        for client, kind, chain in riders:
            is_pinned |= bool(client.route or client.links or client.via or client.diverse)
            if is_protected and not client.is_protected:  # Its rules bind only the working route.
                is_pinned |= bool(client.avoid) or kind.limits != NO_LIMITS
                continue
            avoid |= dict.fromkeys(client.avoid or ())
            for measure in (KM, HOPS, MS) if kind.limits != NO_LIMITS else ():
                at = measure + 3 * is_protected
                spare = max(0.0, kind.limits[at] - sum(each.sums[at] for each in chain))
                limits[measure] = min(limits[measure], link.sums[at] + spare / len(chain))
        km, hops, ms = (None if each == math.inf else each for each in limits)
        working = tuple(self._situation.scenario.links[each].id for each in link.routes[0])
        return replace(
            request,
            links=working if is_pinned else None,
            avoid=tuple(avoid) or None,
            max_km=km,
            max_hops=None if hops is None else int(hops),
            max_ms=ms,
        )

    def _as_optional(self, trunks: Sequence[Request], others: Sequence[Request]) -> list[Request]:
        """Each required trunk is worth far more than any other request, and than all the upgrades."""
        rivals = trunks if self._situation.for_cost else (*trunks, *others)
        richest = max(each.profit * (each.max_gbps or each.max_slots or 0) for each in rivals)
        worth = 10 * richest + 2 * sum(each.cost for each in self._situation.scenario.upgrades)
        return [
            replace(each, required=False, profit=_per_gbps(worth, each.max_gbps or 1))
            if each.required
            else each
            for each in trunks
        ]


def _per_gbps(worth: float, gbps: float) -> float:
    """With few digits, since the planner counts in the largest unit that divides every profit."""
    return float(f"{worth / gbps:.3g}")
