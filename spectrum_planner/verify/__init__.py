"""The independent verifier: plain, and sharing no code with the algorithms."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import CONTIGUOUS, Assignment, Block, Plan
from spectrum_planner.model.rows import Link, Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import quoted


def check(scenario: Scenario, plan: Plan) -> list[str]:
    """Every fault of the plan, in words. An empty list means that it is valid."""
    if not isinstance(scenario, Scenario) or not isinstance(plan, Plan):
        raise InputError("Give a Scenario and then a Plan. Read them from files with load and load_plan.")
    requests = {request.id: request for request in scenario.requests}
    links = {link.id: link for link in scenario.links}
    faults = list(_listing_faults(requests, plan))
    total = []
    for given in plan.assignments:
        if request := requests.get(given.id):
            total.append(earned(scenario, request, given))
            found = _assignment_faults(scenario, plan, request, given, links)
            faults += [f"request {quoted(given.id)}: {fault}" for fault in found]
    faults += _clashes(scenario, plan)
    faults += _claim_faults(plan, math.fsum(total))
    return faults


def require_valid(scenario: Scenario, plan: Plan) -> None:
    """For whatever shows or exports a plan that it did not make."""
    if faults := check(scenario, plan):
        raise InputError(
            "The plan does not fit the scenario. Plan again, or mend what `check` names:", *faults[:5]
        )


def carried_gbps(scenario: Scenario, request: Request, given: Assignment) -> float:
    mode = next((mode for mode in scenario.modes if mode.name == given.transceiver_mode), None)
    if mode is None or request.max_gbps is None:
        return 0
    return min(request.max_gbps, sum(block.slots // mode.slots for block in given.blocks) * mode.gbps)


def earned(scenario: Scenario, request: Request, given: Assignment) -> float:
    if request.max_gbps is None:
        return request.profit * sum(block.slots for block in given.blocks)
    return request.profit * carried_gbps(scenario, request, given)


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9)


def _listing_faults(requests: dict[str, Request], plan: Plan) -> Iterator[str]:
    listed = Counter(given.id for given in plan.assignments)
    for name, times in listed.items():
        if name not in requests:
            yield f"request {quoted(name)}: the scenario has no such request"
        elif times > 1:
            yield f"request {quoted(name)}: listed {times} times or on several routes, which breaks continuity"
    for name in requests:
        if name not in listed:
            yield f"request {quoted(name)}: missing from the plan"


def _assignment_faults(
    scenario: Scenario, plan: Plan, request: Request, given: Assignment, links: dict[str, Link]
) -> Iterator[str]:
    width = sum(block.slots for block in given.blocks)
    if width != given.slots:
        yield f"its blocks hold {width} slots, reported as {given.slots}"
    if not _same(profit := earned(scenario, request, given), given.profit):
        yield f"its profit is {profit}, reported as {given.profit}"
    if not given.blocks:
        if request.required or plan.objective == "spectrum":
            yield "required but not served"
        return
    if plan.mode == CONTIGUOUS and len(given.blocks) > 1:
        yield f"{len(given.blocks)} blocks in a contiguous plan"
    yield from _route_faults(request, given, links)
    if request.max_slots is None:
        yield from _mode_faults(scenario, request, given, links)
    else:
        if not (request.min_slots or 1) <= width <= request.max_slots:
            yield f"a width of {width} slots, where {request.min_slots} to {request.max_slots} are allowed"
        yield from _step_faults(given, request.step)
    for block in given.blocks:
        yield from _grid_faults(scenario, block)


def _route_faults(request: Request, given: Assignment, links: dict[str, Link]) -> Iterator[str]:
    route = given.route
    if not route or (route[0], route[-1]) != (request.source, request.target):
        yield f"its route does not run from {quoted(request.source)} to {quoted(request.target)}"
    if len(set(route)) < len(route):
        yield "its route visits a site twice"
    if request.route and request.route != route:
        yield "its route is not the pinned one"
    joined = [{links[name].source, links[name].target} if name in links else None for name in given.links]
    if joined != [set(hop) for hop in pairwise(route)]:
        yield "its links do not follow its route, which breaks continuity"


def _mode_faults(
    scenario: Scenario, request: Request, given: Assignment, links: dict[str, Link]
) -> Iterator[str]:
    mode = next((mode for mode in scenario.modes if mode.name == given.transceiver_mode), None)
    if given.transceiver_mode is None:
        yield "it is in Gb/s, but has no transceiver_mode"
        return
    if mode is None or (request.modes and mode.name not in request.modes):
        yield f"it may not use the transceiver mode {quoted(given.transceiver_mode)}"
        return
    km = math.fsum(links[name].km or 0 for name in given.links if name in links)
    if km > mode.reach_km and not _same(km, mode.reach_km):
        yield f"its route of {km:g} km is beyond the {mode.reach_km:g} km reach of {quoted(mode.name)}"
    yield from _step_faults(given, mode.slots)
    gbps, least = carried_gbps(scenario, request, given), request.min_gbps or 0
    if gbps < least and not _same(gbps, least):
        yield f"it carries {gbps:g} Gb/s, under its minimum of {least:g}"
    if (given.slots // mode.slots - 1) * mode.gbps > (request.max_gbps or 0) * (1 + 1e-9):
        yield f"it has more carriers than its {request.max_gbps:g} Gb/s can use"
    if given.gbps is None or not _same(gbps, given.gbps):
        yield f"it carries {gbps:g} Gb/s, reported as {given.gbps}"


def _step_faults(given: Assignment, step: int) -> Iterator[str]:
    for block in given.blocks:
        if block.slots % step:
            yield f"a block of {block.slots} slots is not a whole number of carriers at a step of {step}"


def _grid_faults(scenario: Scenario, block: Block) -> Iterator[str]:
    name = f"the block of {block.slots} slots at slot {block.first_slot}"
    if block.slots < 1 or block.first_slot < 0 or block.first_slot + block.slots > scenario.slots:
        yield f"{name} is outside the band of {scenario.slots} slots"
        return
    centre = scenario.start_thz + (block.first_slot + block.slots / 2) * scenario.slot_ghz / 1000
    n, m = (centre - 193.1) / 0.00625, block.slots * scenario.slot_ghz / 12.5
    stated = [(block.n, n, 1e-4), (block.m, m, 1e-4), (block.center_thz, centre, 1e-5)]
    if any(said is not None and abs(said - true) > slack for said, true, slack in stated):
        yield f"{name} has N = {round(n, 4):g}, M = {m:g} and its centre at {centre:.5f} THz, not as stated"


def _clashes(scenario: Scenario, plan: Plan) -> list[str]:
    held: dict[str, list[tuple[int, int, bool, str]]] = defaultdict(list)
    for given in plan.assignments:
        name = f"request {quoted(given.id)}" if given.blocks else ""
        for block in given.blocks:
            entry = (block.first_slot, block.first_slot + block.slots, False, name)
            for link in given.links:
                held[link].append(entry)
    for hold in scenario.holds:
        name = "reserved spectrum" + (f" {quoted(hold.row.id)}" if hold.row.id else "")
        for number in hold.links:
            held[scenario.links[number].id].append(
                (hold.first_slot, hold.first_slot + hold.slots, True, name)
            )
    where: dict[str, list[str]] = defaultdict(list)
    for link, entries in held.items():
        for clash in _clashes_on_link(sorted(entries), scenario.guard_slots):
            where[clash].append(quoted(link))
    return [f"{clash} on link{'s' * (len(links) > 1)} {', '.join(links)}" for clash, links in where.items()]


def _clashes_on_link(entries: list[tuple[int, int, bool, str]], guard: int) -> Iterator[str]:
    near: list[tuple[int, int, bool, str]] = []
    for entry in entries:
        first, end, reserved, name = entry
        near = [earlier for earlier in near if earlier[1] + guard > first]
        for _, earlier_end, earlier_reserved, earlier_name in near:
            if reserved and earlier_reserved:
                continue
            if earlier_end > first:
                yield f"{earlier_name} and {name} overlap in slots {first} to {min(end, earlier_end) - 1}"
            else:
                yield f"{earlier_name} and {name} leave less than the guard of {guard} before slot {first}"
        near.append(entry)


def _claim_faults(plan: Plan, profit: float) -> Iterator[str]:
    if not _same(profit, plan.profit):
        yield f"the plan's profit is {profit}, reported as {plan.profit}"
    if plan.bound < profit and not _same(plan.bound, profit):
        yield f"the bound {plan.bound} is below the profit {profit}"
    elif plan.optimal and plan.objective == "profit" and not _same(plan.bound, plan.profit):
        yield f"the plan is called optimal, but its bound {plan.bound} is above its profit"
    if plan.slots_used is not None:
        ends = (block.first_slot + block.slots for given in plan.assignments for block in given.blocks)
        if (used := max(ends, default=0)) != plan.slots_used:
            yield f"the plan uses {used} slots, reported as {plan.slots_used}"
        if (plan.slots_bound or 0) > used:
            yield f"slots_bound {plan.slots_bound} is above the {used} slots used"
        if plan.optimal and plan.slots_bound != plan.slots_used:
            yield f"the plan is called optimal, but slots_bound is {plan.slots_bound}"
