"""Search for trunks, have them placed, and try again where they find no room. The best valid plan is kept.

The first search takes no notice of the band. Once a trunk is left out, the band is *crowded*: the search then gets
more routes, and counts the slots on each link. Slots may still not line up along a route, so each further trunk that is
left out takes its width off the count of its fullest link.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from operator import le, sub

from spectrum_planner.algorithms.loading.problem import Carrier, Design, Fibre, Loading, VirtualLink
from spectrum_planner.algorithms.loading.search.designer import Designer
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.errors import RequiredNotServed
from spectrum_planner.grooming.assembly import groomed_plan
from spectrum_planner.grooming.placing import Placed, Placer, PlanCarriers
from spectrum_planner.grooming.problem.statement import Statement
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.carriers import as_trunk
from spectrum_planner.scenario.movable import holding
from spectrum_planner.scenario.upgrades import as_built, cost_of

_ROUNDS, _ROUNDS_WITHOUT_A_PLAN = 4, 12
_FEW_LACKING = 20  # So few required requests may yet fit by chance.
_UPGRADES_TRIED = 3  # To do without.
_REPAIR_SHARE = 0.15  # Of a search's effort.
_GRACE_SECONDS = 0.2
_FEW_TRUNKS, _MANY_TRUNKS, _MANY_CLIENTS = 14, 100, 8_000
_FAR_FROM_FITTING = 0.45  # The share of a design's slots that its links lack.


class Fitter:
    def __init__(self, statement: Statement, plan_carriers: PlanCarriers) -> None:
        self._statement, self._situation = statement, statement.situation
        self._placer, self._options = Placer(statement, plan_carriers), statement.situation.options
        self.best: Plan | None = None
        self.warnings: Sequence[str] = ()  # The planner's, for the best plan.
        # While there is no plan: the fewest required requests that an attempt lacked, or the planner's refusal.
        self.left_out: Sequence[str] = ()
        self.refusal: RequiredNotServed | None = None
        self.routable = [False] * len(statement.kinds.examples)
        self._fibres: list[Fibre] = []  # Once the band is crowded.
        self._unusable = [0] * len(self._situation.scenario.links)  # Free slots that have not lined up.
        self._searches, self._placing_seconds, self._repair_visits = 0, 0.0, 0.0

    @property
    def is_crowded(self) -> bool:
        return bool(self._fibres)

    def improve(self, budget: Budget, visits: float, enough: float = -math.inf) -> None:
        """Search with this effort, or until the loss is `enough`. With no plan yet, it goes on past the deadline."""
        clients = len(self._statement.kinds.members)
        if not self._searches and clients > _MANY_TRUNKS:
            self._look_ahead(budget)
        rounds = _ROUNDS if clients < _MANY_CLIENTS else _ROUNDS // 2
        lacking: list[int] = []  # Before each round, the fewest required requests that were left out.
        for attempt in range(_ROUNDS_WITHOUT_A_PLAN):
            lacking.append(len(self.left_out))
            has_stalled = attempt > rounds and lacking[-1] >= lacking[-1 - rounds] > _FEW_LACKING
            if has_stalled or (self.best and (budget.over or attempt >= rounds)):
                break
            this_round, effort = (budget.share(0.7), visits / 2) if self.is_crowded else (budget, visits)
            loading = self._statement.for_search(self._statement.candidates.links, self._fibres)
            if self.attempt(self._search(loading, this_round, effort, enough), this_round):
                break

    def do_without_upgrades(self, budget: Budget, visits: float) -> None:
        """The search does not know what spectrum costs. So try it without all the upgrades, and without the dearest."""
        statement, scenario, tried = self._statement, self._situation.open_spectrum, set[frozenset[str]]()
        while self.best and self.best.upgrades and len(tried) < _UPGRADES_TRIED and not budget.over:
            dearest_first = sorted(self.best.upgrades, key=lambda name: -cost_of(scenario, [name]))
            fewer = (frozenset(dearest_first) - {name} for name in dearest_first)
            if (owned := next((each for each in (frozenset(), *fewer) if each not in tried), None)) is None:
                break
            tried.add(owned)
            fibres, this_round = self._free_fibres(self.best, owned), budget.share(0.4)
            self._add_detours(fibres, self._slots_used(self.best))
            loading = statement.for_search(statement.links_within(as_built(scenario, owned)), fibres)
            self.attempt(self._search(loading, this_round, visits / 3), this_round, learns=False)

    def attempt(self, design: Design, budget: Budget, learns: bool = True) -> bool:
        """Place a design, and keep its plan if that is the best so far. Returns False if a trunk found no room."""
        began, has_many = budget.clock.now(), len(design.trunks) > _MANY_TRUNKS
        options = replace(self._options, is_brief=self._options.is_brief or self.is_crowded or has_many)
        if (
            options.algorithm == "auto"
            and self._situation.open_spectrum.upgrades
            and len(design.trunks) > _FEW_TRUNKS
        ):
            # CP-SAT would take most of the run to bound a purchase, and its bound holds only for this design.
            options = replace(options, algorithm="search")
        budget = budget if self.best else budget.at_least(_GRACE_SECONDS)
        try:
            placed = self._placer.place(design, options, budget, has_many and not self.is_crowded)
        except RequiredNotServed as refusal:
            self.refusal = refusal
            return True
        self._placing_seconds = budget.clock.now() - began
        lit = {given.id for given in placed.plan.assignments if given.blocks}
        failed = [at for at, name in enumerate(placed.ids) if name and name not in lit]
        chains = [tuple(placed.ids[each] for each in chain) for chain in design.chains]
        self._keep(placed, self._repaired(placed, chains, budget) if failed else chains)
        if failed and learns:
            self._learn(design, failed, placed.plan)
        elif learns and self.is_crowded:  # The counts may have been lowered too far.
            self._unusable = [slots // 2 for slots in self._unusable]
            self._fibres = self._counted(placed.plan)
        return not failed

    def _look_ahead(self, budget: Budget) -> None:
        """If a greedy design is large and far from fitting, the band is crowded from the start."""
        statement, spectrum = self._statement, self._situation.open_spectrum
        greedy = Designer(statement.for_search(statement.candidates.links), budget).anneal(0, budget)
        wanted = self._slots_wanted(greedy.trunks)
        fibres = statement.fibres(as_built(spectrum, [each.id for each in spectrum.upgrades]))
        lacking = sum(max(0, slots - fibre.slots) for slots, fibre in zip(wanted, fibres))
        if len(greedy.trunks) > _MANY_TRUNKS and lacking > _FAR_FROM_FITTING * sum(wanted):
            self._fibres = fibres
            self._add_detours(fibres, wanted)

    def _search(self, loading: Loading, budget: Budget, visits: float, enough: float = -math.inf) -> Design:
        if not loading.clients:
            return Design([], [])
        self._searches += 1
        left = budget.left if budget.timed else 0
        for_placing = min(left / 2, max(left / 25, 1.5 * self._placing_seconds))
        budget = replace(budget, seed=budget.seed + self._searches, deadline=budget.deadline - for_placing)
        designer = Designer(loading, budget)
        design = designer.anneal(visits, budget, enough)
        self.routable = [one or other for one, other in zip(self.routable, designer.routable)]
        self._repair_visits = _REPAIR_SHARE * designer.visited
        return design

    def _repaired(
        self, placed: Placed, chains: Sequence[tuple[str, ...]], budget: Budget
    ) -> list[tuple[str, ...]]:
        """The best use of the trunks that found room."""
        statement, asked = self._statement, {each.id: each for each in placed.carriers.requests}
        new = set(placed.ids).difference(self._situation.earlier.trunks)
        trunks = (
            as_trunk(each, asked[each.id])
            for each in placed.plan.assignments
            if each.id in new and each.blocks
        )
        loading = statement.for_search(statement.maker.of_trunks(trunks))
        numbers = {link.trunk: at for at, link in enumerate(loading.links)}
        start = [
            [numbers[name] for name in chain] if numbers.keys() >= set(chain) else [] for chain in chains
        ]
        design = Designer(loading, budget, start).anneal(self._repair_visits, budget.share(0.3))
        return [tuple(design.trunks[each][0].trunk for each in chain) for chain in design.chains]

    def _keep(self, placed: Placed, chains: Sequence[tuple[str, ...]]) -> None:
        situation = self._situation
        by_id = {client.id: chain for client, chain in zip(self._statement.kinds.members, chains) if chain}
        plan = groomed_plan(situation, placed.carriers, placed.plan, {**situation.earlier.clients, **by_id})
        lacking = [
            request.id
            for request, given in zip(situation.scenario.requests, plan.assignments)
            if not given.is_served and (request.required or situation.for_cost)
        ]
        if lacking:
            self.left_out = min(self.left_out or lacking, lacking, key=len)
        elif self.best is None or situation.merit(plan) > situation.merit(self.best):
            self.best, self.warnings = plan, placed.warnings

    def _learn(self, design: Design, failed: Sequence[int], placed: Plan) -> None:
        """Count the slots from now on, and fewer where a trunk was left out although the count allowed it."""
        wanted, used = self._slots_wanted(design.trunks), self._slots_used(placed)
        free = self._free_slots(placed)
        if self.is_crowded or all(map(le, wanted, free)):
            left = list(wanted)
            for link, carrier in (design.trunks[at] for at in failed):
                fibres = (fibre for route in link.routes for fibre in route)
                fullest = min(fibres, key=lambda each: free[each] - max(used[each], left[each]))
                left[fullest] -= carrier.slots
                self._unusable[fullest] = max(self._unusable[fullest], free[fullest] - left[fullest])
        self._fibres = self._counted(placed)
        self._add_detours(self._fibres, wanted)

    def _counted(self, placed: Plan) -> list[Fibre]:
        """The search reads only their slots."""
        counts = map(sub, self._free_slots(placed), self._unusable)
        return [Fibre(0, 0, True, max(0, slots)) for slots in counts]

    def _free_slots(self, placed: Plan) -> list[int]:
        """Until there is a plan, the search may count on every upgrade."""
        return [fibre.slots for fibre in self._free_fibres(placed, placed.owned if self.best else None)]

    def _slots_wanted(self, trunks: Sequence[tuple[VirtualLink, Carrier]]) -> list[int]:
        """By the new trunks of a design, on each link."""
        wanted = [0] * len(self._unusable)
        for link, carrier in trunks:
            for fibre in (fibre for route in link.routes for fibre in route if not link.trunk):
                wanted[fibre] += carrier.slots
        return wanted

    def _free_fibres(self, plan: Plan, owned: frozenset[str] | None) -> list[Fibre]:
        """What the plan's ungroomed requests and the live trunks leave, with these upgrades or with all."""
        situation = self._situation
        spectrum = situation.open_spectrum
        others = (
            each
            for each in (*plan.assignments, *plan.trunks)
            if each.id in situation.requests or each.id in situation.earlier.trunks
        )
        owned = frozenset(each.id for each in spectrum.upgrades) if owned is None else owned
        return self._statement.fibres(holding(as_built(spectrum, owned), map(situation.unshared, others)))

    def _slots_used(self, plan: Plan) -> list[int]:
        """By the new trunks of a plan, on each link."""
        situation, network = self._situation, self._situation.scenario.network
        used = [0] * len(network.links)
        for given in (*plan.assignments, *plan.trunks):
            if given.id not in situation.requests and given.id not in situation.earlier.trunks:
                for path in given.paths:
                    for name in path.links:
                        used[network.link_number[name]] += path.slots + situation.scenario.guard_slots
        return used

    def _add_detours(self, fibres: Sequence[Fibre], wanted: Sequence[int]) -> None:
        prices = [1 + 4 * min(3, want / (fibre.slots + 1)) ** 4 for fibre, want in zip(fibres, wanted)]
        self._statement.candidates.add_detours(prices)
