"""A request of a groomed plan, among that plan's carriers.

An unserved client stands there as a request for one new trunk from end to end. A remedy that is found among the
carriers is turned back into a groomed plan, and verified again as that.
"""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.findings.trunks import on_one_carrier, switching_cost, with_stated_ways
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import KEPT, NEW
from spectrum_planner.model.plan import NO_SPECTRUM, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.model.trunks import trunk_loads
from spectrum_planner.planning.finishing.money import income, outlay
from spectrum_planner.scenario.carriers import as_carriers, as_trunk, trunk_ids, with_requests
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import cost_of
from spectrum_planner.study.explain.claims import with_true_claims
from spectrum_planner.study.explain.occupancy import Occupancy
from spectrum_planner.study.explain.phrases import change_in_words, named, service_in_words
from spectrum_planner.study.explain.remedies.relax import RULES
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.verify.checker import faults_after
from spectrum_planner.verify.earlier import Earlier, earlier_of
from spectrum_planner.verify.restating import with_clients_restated
from spectrum_planner.words import quoted

Chains = Mapping[str, tuple[str, ...]]  # The ids of each served client's trunks.


class _ForANewTrunk(Situation):
    cannot_be_served = "No such trunk could be lit"  # A chain of trunks may still serve the client.


class _OnLargeModes(_ForANewTrunk):
    """The modes that are too small for a client are no rule of its own, so `relax` leaves its modes alone."""

    rules = tuple(rule for rule in RULES if rule != "modes")


class Groomed:
    """One request or trunk of a groomed plan. `situation` has it among the carriers."""

    def __init__(self, scenario: Scenario, plan: Plan, start: Plan | None, name: str) -> None:
        self.scenario, self.plan, self._start = scenario, with_stated_ways(scenario, plan), start
        self.earlier = earlier_of(scenario, start) if start else None
        self.requests = {each.id: each for each in scenario.requests}
        self.given = {each.id: each for each in self.plan.assignments}
        self.loads, self.name = trunk_loads(self.plan), name
        self.is_client = name in self.requests and scenario.is_client(self.requests[name])
        self.chains = {each.id: each.trunks for each in self.plan.assignments if each.trunks}
        self.situation = self._among_carriers()

    def is_live(self, name: str) -> bool:
        """Whether a client or a trunk was there before the plan."""
        if self.earlier:
            return name in self.earlier.clients or name in self.earlier.trunks
        return (self.given.get(name) or self.loads[name].trunk).change not in (None, NEW)

    def must_stay(self, client: str) -> bool:
        return self.requests[client].required or self.requests[client].locked or self.is_live(client)

    def remedy(self, found: Remedy, carriers: Scenario, chains: Chains, where: str) -> Remedy | None:
        """`found` has a plan of the `carriers`, and `where` says what the request then gets. None if it has faults."""
        scenario, earlier = found.scenario, self._starting_point(found)
        plan = self._plan_of(scenario, carriers, found.plan, chains, earlier)
        whole = replace(self.situation, scenario=self.scenario, plan=self.plan)
        note = f"The remedy {found.kind} was applied for {quoted(self.name)}. {found.action}"
        is_same_problem = scenario is self.scenario and found.kind != "split"
        plan = with_true_claims(whole, plan, is_same_problem, bool(self._start or not earlier), note)
        if faults_after(scenario, plan, earlier):
            return None
        view = self.situation
        before = self._plan_of(self.scenario, view.scenario, view.plan, self.chains, None)
        profit = as_number(as_fraction(plan.profit) - as_fraction(before.profit))
        money = change_in_words("The plan's profit", profit)
        if whole.carries_most:
            money = change_in_words("The plan's cost", (plan.cost or 0) - (before.cost or 0))
        own = next(each for each in plan.assignments if each.id == self.name)
        return replace(
            found,
            profit=profit,
            result=f"{quoted(self.name)} then gets {where}. {money}",
            assignment=replace(found.assignment, trunks=own.trunks) if found.assignment.blocks else own,
            plan=plan,
        )

    def _among_carriers(self) -> Situation:
        scenario, plan = as_carriers(self.scenario, self.plan)
        kind = Situation
        if self.is_client:
            client = on_one_carrier(self.scenario, self.requests[self.name])
            kind = _ForANewTrunk if client.modes == self.requests[self.name].modes else _OnLargeModes
            # The first request tells whether profits are stated, and a trunk's always is.
            scenario = with_requests(scenario, [client, *scenario.requests])
            plan = replace(plan, assignments=(Assignment(id=self.name, gbps=0), *plan.assignments))
        start, earlier = None, None
        if self._start and self.earlier:
            live = tuple(self.earlier.live.values())
            start = replace(
                self._start, assignments=live, trunks=(), moves=(), earlier_moves=self.earlier.plan.made
            )
            earlier = earlier_of(scenario, start)
        occupancy = _WithClients(scenario, plan, self)
        return kind(
            scenario, plan, start, earlier, occupancy, occupancy.requests[self.name], self._in_the_whole
        )

    def _in_the_whole(self, found: Remedy) -> Remedy | None:
        carriers, placed, action = found.scenario, found.plan, found.action
        lit = {each.id for each in placed.assignments if each.blocks}
        chains = {name: chain for name, chain in self.chains.items() if lit.issuperset(chain)}
        if given_up := [name for name in self.chains if name not in chains]:
            action = (
                f"Give up {named(found.ids)}, and so the client{'s' * (len(given_up) > 1)} {named(given_up)}."
            )
        if self.is_client:
            taken = {
                *self.requests,
                *self.loads,
                *placed.released,
                *(row.id or "" for row in self.scenario.reserved),
            }
            chains[self.name] = (trunk := next(trunk_ids(taken)),)
            asked = [replace(each, id=trunk) if each.id == self.name else each for each in carriers.requests]
            given = (replace(each, id=trunk) if each.id == self.name else each for each in placed.assignments)
            carriers, placed = with_requests(carriers, asked), replace(placed, assignments=tuple(given))
            action += f" Light the new trunk {quoted(trunk)}."
        where = service_in_words(self.scenario, self.requests[self.name], found.assignment)
        # The search knows only what each trunk earns, and for a client only trunks from end to end.
        is_proved = found.proved and not self.is_client and not (found.kind == "drop" and self.loads)
        found = replace(found, action=action, proved=is_proved, scenario=self._changed(found), plan=placed)
        return self.remedy(found, carriers, chains, where)

    def _changed(self, found: Remedy) -> Scenario:
        """The whole scenario, with what the remedy changed in that of the carriers."""
        if found.scenario is self.situation.scenario:
            return self.scenario
        now = {each.id: each for each in found.scenario.requests}
        rules = [*found.ids, *["grid_offset_ghz"] * ("grid_ghz" in found.ids)] * (found.kind == "relax")
        eased = replace(self.requests[self.name], **{rule: getattr(now[self.name], rule) for rule in rules})
        kept = (each for each in self.scenario.requests if each.id in now or self.scenario.is_client(each))
        requests = [eased if each.id == self.name else each for each in kept]
        with warnings.catch_warnings(action="ignore"):  # They were given when it was read.
            return self.scenario.replace(requests=requests, sites=found.scenario.sites)

    def _starting_point(self, found: Remedy) -> Earlier | None:
        """What is lit before the new plan: the earlier plan, or else, if something moves, the explained one."""
        if self._start:
            return (
                self.earlier if found.scenario is self.scenario else earlier_of(found.scenario, self._start)
            )
        if not found.moves:
            return None
        new = {each.id for each in found.plan.assignments if each.change == NEW}
        lit = tuple(each for each in self.plan.assignments if each.id not in new)
        return earlier_of(found.scenario, replace(self.plan, assignments=lit))

    def _plan_of(
        self, scenario: Scenario, carriers: Scenario, placed: Plan, chains: Chains, earlier: Earlier | None
    ) -> Plan:
        """A trunk that loses its last client is left out, unless it is live."""
        asked = {each.id: each for each in carriers.requests}
        given = {each.id: each for each in placed.assignments}
        rates = {mode.name: mode.gbps for mode in scenario.modes}
        kept = {name for name, load in self.loads.items() if self.is_live(name) or not load.clients}
        kept = kept.union(earlier.trunks if earlier else (), *chains.values())
        trunks = tuple(
            replace(as_trunk(each, asked[name]), gbps=rates[each.transceiver_mode or ""])
            for name, each in given.items()
            if name in kept and each.blocks
        )
        assignments = tuple(
            self._client(each.id, chains.get(each.id, ()), placed, earlier)
            if scenario.is_client(each)
            else given[each.id]
            for each in scenario.requests
        )
        plan = replace(placed, objective="profit", assignments=assignments, trunks=trunks)
        return _totalled(scenario, with_clients_restated(scenario, plan), asked)

    def _client(self, name: str, chain: tuple[str, ...], placed: Plan, earlier: Earlier | None) -> Assignment:
        if not chain:
            return Assignment(id=name, gbps=0, reason=self.given[name].reason or NO_SPECTRUM)
        is_live = name in earlier.clients if earlier else self.is_live(name)
        change = None if placed.max_moves is None else KEPT if is_live else NEW
        return Assignment(id=name, trunks=chain, change=change)


def _totalled(scenario: Scenario, plan: Plan, carriers: Mapping[str, Request]) -> Plan:
    pairs = zip(scenario.requests, plan.assignments)
    earned = sum((income(request, given.gbps or given.slots) for request, given in pairs), Fraction(0))
    lit = (each for each in (*plan.assignments, *plan.trunks) if each.blocks)
    cost = sum((outlay(scenario, carriers[each.id], each.paths) for each in lit), Fraction(0))
    cost += as_fraction(switching_cost(scenario, plan.assignments)) + cost_of(scenario, plan.upgrades or ())
    return replace(plan, profit=as_number(earned - cost), cost=as_number(cost))


class _WithClients(Occupancy):
    """Clients hold no spectrum, but they keep others off their ways, and their trunks from being given up."""

    def __init__(self, scenario: Scenario, plan: Plan, groomed: Groomed) -> None:
        super().__init__(scenario, plan)
        self._groomed = groomed
        self._clients: Mapping[str, Request] = {name: groomed.requests[name] for name in groomed.chains}

    @property
    def pairs(self) -> list[tuple[Request, Assignment]]:
        return [*super().pairs, *((each, self._groomed.given[name]) for name, each in self._clients.items())]

    def diverse_from(self, request: Request) -> Iterator[tuple[str, frozenset[int]]]:
        yield from super().diverse_from(request)
        for name, client in self._clients.items() if request.diverse else ():
            if barred := self.barred_by(request, client, self.route(self._groomed.given[name].links)):
                yield name, barred

    def may_give_up(self, name: str) -> bool:
        if (load := self._groomed.loads.get(name)) is None:
            return super().may_give_up(name)
        return not (
            self._groomed.is_live(name) or any(self._groomed.must_stay(each.id) for each in load.clients)
        )
