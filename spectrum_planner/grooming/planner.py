"""Plan a scenario that has clients. Like clients share trunks from end to end, the largest first."""

from collections import defaultdict
from dataclasses import fields, replace

from spectrum_planner.errors import InputError, held_back
from spectrum_planner.grooming.assembly import groomed_plan
from spectrum_planner.model.plan import NO_SPECTRUM, Plan
from spectrum_planner.model.rows import Request, TrunkRequest
from spectrum_planner.planning.options import Options
from spectrum_planner.planning.planner import Planner
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.scenario.carriers import request_of, trunk_ids, with_requests
from spectrum_planner.verify.checker import faults_after


class GroomingPlanner(Planner):
    def plan(self, options: Options) -> Plan:
        scenario, earlier = self._scenario, self.earlier
        if options.objective not in ("profit", "cost"):
            raise InputError(
                f"objective: {options.objective} does not groom. Use the objective profit or cost."
            )
        chains, modes = dict(earlier.clients if earlier else {}), {mode.name: mode for mode in scenario.modes}
        requests = [each for each in scenario.requests if not scenario.is_client(each)]
        requests += [
            request_of(each, modes[each.transceiver_mode or ""])
            for each in (earlier.trunks.values() if earlier else ())
        ]
        requests += self._new_trunks(chains)
        carriers, start = with_requests(scenario, requests), None
        if earlier:
            lit = tuple(earlier.live.values())
            start = Plan(
                scenario="",
                mode=options.mode,
                objective="profit",
                algorithm="",
                profit=0,
                bound=0,
                optimal=False,
                seconds=0,
                assignments=lit,
                earlier_moves=earlier.plan.made,
                upgrades=earlier.plan.upgrades,
            )
        with held_back():
            placed = Planner(carriers, self._progress, self._threads, start, self._clock).plan(options)
        lost = {given.id for given in placed.assignments if not given.blocks}
        chains = {name: chain for name, chain in chains.items() if lost.isdisjoint(chain)}
        plan = groomed_plan(scenario, carriers, placed, chains, earlier)
        plan = replace(
            plan,
            assignments=tuple(
                each if each.is_served else replace(each, reason=each.reason or NO_SPECTRUM)
                for each in plan.assignments
            ),
            bound=sum(each.profit * (each.max_gbps or each.max_slots or 0) for each in scenario.requests),
            cost_bound=0 if options.objective == "cost" else None,
            optimal=False,
            notes=(),
            carries_most=None,
        )
        if faults := faults_after(scenario, plan, earlier):
            raise RuntimeError(f"Spectrum Planner made an invalid plan. Please report this. {faults[:5]}")
        return plan

    def _new_trunks(self, chains: dict[str, tuple[str, ...]]) -> list[Request]:
        scenario, alike, trunks = self._scenario, defaultdict(list), list[Request]()
        context = BuildContext(scenario)
        taken = {each.id for each in (*scenario.requests, *scenario.reserved)}
        ids = trunk_ids(taken.union(each.id for each in (self.earlier.plan.served if self.earlier else ())))
        for each in (
            each for each in scenario.requests if scenario.is_client(each) and each.id not in chains
        ):
            alike[
                replace(each, id=each.id * bool(each.diverse), min_gbps=None, max_gbps=None, groom=None)
            ].append(each)
        for rules, clients in alike.items():
            route_set = context.allowed.route_set(rules)
            usable = context.modes.usable(rules)
            reaching = [at for at in usable if context.finder.shortest(context.modes.narrowed(route_set, at))]
            room: dict[str, float] = {}
            for client in sorted(clients, key=lambda each: -each.max_gbps):
                name = next((name for name in room if room[name] >= client.max_gbps), None)
                if name is None:
                    large = [
                        [scenario.modes[at] for at in each if scenario.modes[at].gbps >= client.max_gbps]
                        for each in (reaching, usable)
                    ]
                    mode = max(large[0] or large[1], key=lambda each: each.gbps)
                    room[name := next(ids)] = mode.gbps
                    parts = {field.name: getattr(rules, field.name) for field in fields(Request)}
                    parts |= {"id": name, "min_gbps": mode.gbps, "max_gbps": mode.gbps, "modes": (mode.name,)}
                    trunks.append(TrunkRequest(**parts))
                room[name] -= client.max_gbps
                chains[client.id] = (name,)
        return trunks
