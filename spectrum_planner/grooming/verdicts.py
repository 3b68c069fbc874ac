"""What a groomed plan says of itself: its bounds, why clients were left out, and why there may be no plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from spectrum_planner.errors import RequiredNotServed
from spectrum_planner.grooming.fitting import Fitter
from spectrum_planner.grooming.problem.situation import Situation, carried
from spectrum_planner.grooming.problem.statement import Statement
from spectrum_planner.grooming.proof import Proof
from spectrum_planner.model.decimals import as_number
from spectrum_planner.model.plan import (
    ALL_ROUTES,
    CANDIDATE_ROUTES,
    NO_DISJOINT_ROUTE,
    NO_ROUTE,
    NO_SPECTRUM,
    OUT_OF_REACH,
    UNPROFITABLE,
    Plan,
    scope,
    within_moves,
)
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import full_income
from spectrum_planner.planning.live.residual import displacement_notes
from spectrum_planner.planning.most_carried import carrying_note
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.problem.build.route_choice import RouteChoice
from spectrum_planner.routing.finder import NO_PAIR
from spectrum_planner.words import amount, listed

_OBSTACLES = {
    NO_ROUTE: "No route keeps the rules of",
    NO_DISJOINT_ROUTE: "No two disjoint routes join the ends of",
    OUT_OF_REACH: "No trunks within the reach of a mode were found for",
}


def with_claims(situation: Situation, plan: Plan, proof: Proof) -> Plan:
    assert proof.net_cost is not None, "There is a plan, so none can have been ruled out."
    covers = CANDIDATE_ROUTES if proof.on_candidates else ALL_ROUTES
    plan = replace(
        plan, objective=situation.options.objective, bound_covers=covers, guarantee=None, certified=None
    )
    plan, notes = replace(plan, carries_most=None, cost_bound=None), list(_live_notes(situation, plan))
    if situation.for_cost:
        sizes = (full_income(each) for each in situation.scenario.requests)
        plan = replace(plan, bound=as_number(sum(sizes, Fraction(0))), cost_bound=as_number(proof.net_cost))
        notes.insert(
            0, f"No plan carries every request for less than {amount(float(proof.net_cost))}{scope(plan)}."
        )
    else:
        plan = replace(
            plan, bound=as_number(-proof.net_cost), cost=plan.cost if situation.has_costs else None
        )
    if situation.carries_most:
        notes.insert(0, carrying_note(situation.scenario, plan, carried(plan), proof.most_carried))
        plan = replace(plan, carries_most=True)
    return replace(plan, optimal=is_optimal(situation, plan, proof), notes=tuple(notes))


def is_optimal(situation: Situation, plan: Plan, proof: Proof) -> bool:
    carries_enough = not situation.carries_most or carried(plan) == proof.most_carried
    return carries_enough and situation.net_cost(plan) == proof.net_cost


def with_reasons(statement: Statement, fitter: Fitter, plan: Plan) -> Plan:
    """Each request that is left out says why, if the planner has not."""
    lacking = {given.id for given in plan.assignments if not given.is_served and not given.reason}
    served = [statement.situation.requests[given.id] for given in plan.assignments if given.is_served]
    reasons = _reasons(statement, fitter, lacking, served)
    marked = (
        replace(given, reason=reasons[given.id]) if given.id in lacking else given
        for given in plan.assignments
    )
    return replace(plan, assignments=tuple(marked))


def no_plan(statement: Statement, fitter: Fitter, proof: Proof) -> RequiredNotServed:
    situation = statement.situation
    names = list(fitter.left_out or (fitter.refusal.requests if fitter.refusal else ()))
    required = [each for each in situation.scenario.requests if each.required or situation.for_cost]
    reasons = _reasons(statement, fitter, set(names), required) if fitter.left_out else {}
    is_proved = proof.net_cost is None or any(
        kind.required and not kind.has_route for kind in statement.kinds.for_bound
    )
    if is_proved:
        moves = within_moves(situation.options.max_moves if situation.has_start else None)
        message = f"Proved impossible{moves}: no trunks can carry all the required requests."
    else:
        message = "Not found: no plan that serves all required requests turned up, though one may exist."
    message += f" The closest attempt left out {listed(names)}." if names else ""
    for reason, obstacle in _OBSTACLES.items():
        if blamed := [name for name in names if reasons.get(name) == reason]:
            message += f" {obstacle} {listed(blamed, 5)}."
    message += " The objective cost makes every request required." * situation.for_cost
    return RequiredNotServed(message + " Try a longer time limit." * (not is_proved), is_proved, names)


def _reasons(
    statement: Statement, fitter: Fitter, names: set[str], others: Sequence[Request]
) -> dict[str, str]:
    """A diverse group is blamed only where the request and one of the `others` are proved to need the same thing.

    An ungroomed request is here only if no route that keeps it apart from the clients was found.
    """
    reasons, members = dict.fromkeys(names, NO_SPECTRUM), iter(statement.kinds.members)
    for example, kind, is_routable in zip(
        statement.kinds.examples, statement.kinds.for_bound, fitter.routable
    ):
        if alike := [name for _ in range(kind.number) if (name := next(members).id) in names]:
            reasons |= dict.fromkeys(alike, _reason(statement, example, is_routable, fitter.is_crowded))
    situation = statement.situation
    unexplained = (situation.requests[name] for name in names if reasons[name] == NO_SPECTRUM)
    if diverse := [each for each in unexplained if each.diverse]:
        obstacles, grouped = Obstacles(situation.scenario), [each for each in others if each.diverse]
        reasons |= {each.id: NO_DISJOINT_ROUTE for each in diverse if obstacles.in_group(each, grouped)}
    return reasons


def _reason(statement: Statement, client: Request, is_routable: bool, is_crowded: bool) -> str:
    situation = statement.situation
    context, may_lose = situation.context, situation.has_costs and situation.scenario.states_profit
    if is_routable:
        is_choice = may_lose and not (is_crowded or client.required or situation.for_cost)
        # One that would pay for a trunk of its own may have been kept out by its diverse group.
        dearest_trunk = 2 * max(mode.cost for mode in situation.scenario.modes)
        is_kept_apart = client.diverse and full_income(client) > dearest_trunk
        return UNPROFITABLE if is_choice and not is_kept_apart else NO_SPECTRUM
    if not (shortest := context.allowed.shortest(client)):
        return NO_ROUTE
    if client.is_protected and RouteChoice(context, client).shortest_pair == NO_PAIR:
        return NO_DISJOINT_ROUTE
    large = (
        mode
        for mode in context.modes.usable(client)
        if context.scenario.modes[mode].gbps >= (client.max_gbps or 0)
    )
    ends = context.allowed.ends(client)
    reaches = any(context.regenerators.reaches(*ends, tuple(shortest[0]), mode) for mode in large)
    if client.diverse and (reaches or any(statement.maker.switches)):
        return NO_SPECTRUM  # Its group may be all that is in the way.
    return NO_SPECTRUM if reaches and not client.is_protected else OUT_OF_REACH


def _live_notes(situation: Situation, plan: Plan) -> Iterator[str]:
    displaced = [given for given in plan.assignments if given.id in situation.earlier.displaced]
    yield from displacement_notes(displaced)
    ridden = {name for given in plan.assignments for name in given.trunks}
    if empty := [trunk.id for trunk in plan.trunks if trunk.id not in ridden]:
        yield f"These live trunks stay lit, but have no clients: {listed(empty, 200)}."
    yield from (note for note in plan.notes if note.startswith(("Protection is added", "Still unprotected")))
