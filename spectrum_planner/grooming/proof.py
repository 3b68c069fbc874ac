"""A limit on every plan of a groomed scenario.

Take the new trunks out of a plan, and what is left is a plan for the ungroomed requests. Take those out instead, and
what is left is a design for the clients. So the best of the one and the best of the other, with what is live, add up
to a limit. One of the two pays for the upgrades, and the other has them free.

All amounts here are *net costs*: the cost less any income. They are exact fractions.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from spectrum_planner.algorithms.loading.model.site_limit import site_limit
from spectrum_planner.algorithms.loading.model.solving import MOST_LINKS, exact_limit, is_small, relaxed_limit
from spectrum_planner.algorithms.loading.problem import Design, Loading, VirtualLink
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.errors import RequiredNotServed, held_back
from spectrum_planner.grooming.fitting import Fitter
from spectrum_planner.grooming.placing import PlanCarriers
from spectrum_planner.grooming.problem.every_link import for_each_pair, on_every_route
from spectrum_planner.grooming.problem.situation import carried
from spectrum_planner.grooming.problem.statement import Statement
from spectrum_planner.model.decimals import as_fraction, common_divisor
from spectrum_planner.model.plan import CANDIDATE_ROUTES, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import full_income, outlay
from spectrum_planner.planning.options import SEARCHING
from spectrum_planner.scenario.carriers import with_requests
from spectrum_planner.scenario.movable import holding
from spectrum_planner.scenario.upgrades import owning

_NOTHING = Fraction(0)


class Proof(NamedTuple):
    net_cost: Fraction | None  # No plan has less. None if it is proved that there is no plan.
    clients_loss: float = 0  # The part of it that a search for trunks could reach at best.
    # Where carrying comes first, the limit on that. `net_cost` then covers the plans that carry as much.
    most_carried: Fraction = _NOTHING
    on_candidates: bool = False


class _Ungroomed(NamedTuple):
    net_cost: Fraction
    carried: Fraction  # By the plan from which the limit comes.
    most_carried: Fraction
    on_candidates: bool = False


class Prover:
    """The exact model of a small scenario may also find a better design, which the fitter is given."""

    def __init__(self, statement: Statement, fitter: Fitter, plan_carriers: PlanCarriers) -> None:
        self._statement, self._situation, self._kinds = statement, statement.situation, statement.kinds
        self._fitter, self._plan_carriers = fitter, plan_carriers
        best = fitter.best
        self._counts_slots = fitter.is_crowded or best is None or bool(self._situation.open_spectrum.upgrades)
        self._clients_pay = not self._situation.ungroomed or (best is not None and _trunks_take_more(best))
        self._links = cache(self._every_link)

    def prove(self, budget: Budget) -> Proof:
        situation, kinds = self._situation, self._kinds
        budget.report("Bounding")
        live = [situation.requests[name] for name in situation.earlier.clients]
        new_rate, live_rate = (sum(map(_size, each), _NOTHING) for each in (kinds.members, live))
        ungroomed = self._ungroomed(budget.share(0.3))
        net_cost = self._live_cost() - sum(map(self._income, (*live, *kinds.members)), _NOTHING)
        most_left_out, most = math.inf, _NOTHING
        if situation.carries_most and self._fitter.best:
            new_most = new_rate - self._least_left_out(budget.share(0.4))
            most, has = live_rate + new_most + ungroomed.most_carried, carried(self._fitter.best) - live_rate
            most_left_out = float((new_rate - has + ungroomed.most_carried) / kinds.unit)
            # A plan that carries as much may carry less of the ungroomed.
            if has - new_most < ungroomed.carried:
                ungroomed = ungroomed._replace(net_cost=-ungroomed.most_carried)
        net_cost += ungroomed.net_cost
        reached = situation.net_cost(self._fitter.best) - net_cost if self._fitter.best else None
        loss = self._least_loss(lambda loading: loading, self._step(), reached, budget, most_left_out)
        if loss is None:
            return Proof(None)
        left_out_income = most_left_out * float(kinds.unit) if situation.carries_most else 0
        return Proof(
            net_cost + loss, -math.inf if left_out_income else float(loss), most, ungroomed.on_candidates
        )

    def _least_left_out(self, budget: Budget) -> Fraction:
        """In Gb/s, at any cost."""
        assert self._fitter.best is not None
        served = {given.id for given in self._fitter.best.assignments if given.trunks}
        reached = sum((_size(each) for each in self._kinds.members if each.id not in served), _NOTHING)
        return self._least_loss(_at_no_cost, self._kinds.unit, reached, budget) or _NOTHING

    def _least_loss(
        self,
        priced: Callable[[Loading], Loading],
        step: Fraction,
        reached: Fraction | None,
        budget: Budget,
        most_left_out: float = math.inf,
    ) -> Fraction | None:
        """Every loss is a multiple of `step`. It need prove no more than is `reached`. None if there is no design."""
        maker, below = self._statement.maker, math.inf if reached is None else float(reached - step / 2)
        if not self._kinds.members or below < 0:
            return _NOTHING
        cheapest = VirtualLink(0, 0, True, tuple(maker.carrier(mode, 1) for mode in maker.modes))
        quick = priced(self._statement.for_bound([cheapest]))
        least = site_limit(quick, quick.links[-1].carriers)
        for is_exact in (False, True)[: 1 + (self._situation.options.algorithm in SEARCHING)]:
            if (
                least >= below
                or budget.over
                or (links := self._links(is_exact) or self._links(False)) is None
            ):
                break
            loading = priced(self._loading(links))
            if not is_exact:
                least = max(least, relaxed_limit(loading, budget, most_left_out))
            elif is_small(loading) or is_small(loading := priced(self._loading(self._links(False) or links))):
                limit, design = exact_limit(loading, budget.share(0.8), below, most_left_out)
                least = max(least, limit)
                self._try(design, budget)
        return None if least == math.inf else math.ceil(Fraction(least) / step - Fraction(1, 10**6)) * step

    def _try(self, design: Design | None, budget: Budget) -> None:
        if design and all(link.routes for link, _ in design.trunks) and self._kinds.keeps_every_rule(design):
            self._fitter.attempt(design, budget)

    def _every_link(self, on_routes: bool) -> list[VirtualLink] | None:
        maker = self._statement.maker
        return (
            on_every_route(maker, self._kinds, self._counts_slots)
            if on_routes
            else for_each_pair(maker, self._kinds, MOST_LINKS)
        )

    def _loading(self, links: list[VirtualLink]) -> Loading:
        loading, spectrum = self._statement.for_bound(links), self._situation.open_spectrum
        if not self._counts_slots:
            return loading
        costs = [each.cost * self._clients_pay for each in spectrum.upgrades]
        return replace(loading, fibres=self._statement.fibres(spectrum), upgrade_costs=costs)

    def _ungroomed(self, budget: Budget) -> _Ungroomed:
        """The planner's limit for them alone, among the live trunks if those cannot move."""
        situation, scenario = self._situation, self._situation.scenario
        asked = sum(map(_size, situation.ungroomed), _NOTHING)
        nothing_known = _Ungroomed(-sum(map(self._income, situation.ungroomed), _NOTHING), _NOTHING, asked)
        if not situation.ungroomed or budget.over:
            return nothing_known
        alone = with_requests(scenario, situation.ungroomed)
        if not situation.options.max_moves:
            alone = holding(alone, map(situation.unshared, situation.earlier.trunks.values()))
        if self._clients_pay:
            alone = owning(alone, [each.id for each in scenario.upgrades])
        try:
            with held_back():
                plan = self._plan_carriers(
                    alone,
                    situation.start(with_trunks=False),
                    replace(situation.options, is_brief=True),
                    budget,
                )
        except RequiredNotServed:
            return nothing_known
        if self._protects_others(plan):
            return nothing_known
        limit = as_fraction(plan.cost_bound or 0) if situation.for_cost else -as_fraction(plan.bound)
        has, is_on_candidates = carried(plan), plan.bound_covers == CANDIDATE_ROUTES
        is_most = plan.optimal and (plan.carries_most or not plan.cost)
        return _Ungroomed(
            limit, has if plan.carries_most else _NOTHING, has if is_most else asked, is_on_candidates
        )

    def _protects_others(self, alone: Plan) -> bool:
        """The planner's bound is for the plans that add the protection that its own does, which ours may not."""
        reasons = {given.id: given.reason for given in (self._fitter.best or alone).assignments}
        return any(
            reasons[given.id] != given.reason
            for given in alone.assignments
            if given.id in self._situation.earlier.live
        )

    def _live_cost(self) -> Fraction:
        situation, scenario = self._situation, self._situation.scenario
        costs = (
            outlay(scenario, each, situation.earlier.trunks[each.id].paths) for each in situation.live_trunks
        )
        changes = (
            _size(situation.requests[name]) * (len(chain) - 1)
            for name, chain in situation.earlier.clients.items()
        )
        return sum(costs, _NOTHING) + as_fraction(scenario.switch_cost) * sum(changes, _NOTHING)

    def _step(self) -> Fraction:
        scenario, examples = self._situation.scenario, self._kinds.examples
        return common_divisor(
            (
                *(2 * as_fraction(mode.cost) for mode in scenario.modes),
                *(as_fraction(each.cost) for each in scenario.upgrades),
                *(self._income(each) for each in examples if not each.required),
                self._statement.change_cost * any(self._statement.maker.switches),
            )
        )

    def _income(self, request: Request) -> Fraction:
        return _NOTHING if self._situation.for_cost else full_income(request)


def has_exact_model(statement: Statement) -> bool:
    """Whether the scenario is small enough for branch and bound."""
    if not statement.kinds.members:
        return True
    links = for_each_pair(statement.maker, statement.kinds, MOST_LINKS)
    return links is not None and is_small(statement.for_bound(links))


def _size(request: Request) -> Fraction:
    return as_fraction(request.max_gbps or request.max_slots or 0)


def _at_no_cost(loading: Loading) -> Loading:
    links = [
        link._replace(carriers=tuple(each._replace(cost=0) for each in link.carriers))
        for link in loading.links
    ]
    return replace(loading, links=links, change_cost=0, upgrade_costs=[0] * len(loading.upgrade_costs))


def _trunks_take_more(plan: Plan) -> bool:
    """Than the ungroomed requests do, of the spectrum."""
    trunks, others = (
        sum(path.slots * len(path.links) for given in each for path in given.paths)
        for each in (plan.trunks, plan.assignments)
    )
    return trunks >= others
