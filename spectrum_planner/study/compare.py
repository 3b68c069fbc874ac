"""The plans that `compare` sets side by side.

Two searches differ by chance as well as by their modes. So each side takes the other's plan where that is valid and
better, and the other's bound where that holds for it too.
"""

from dataclasses import replace

from spectrum_planner.errors import RequiredNotServed, warn
from spectrum_planner.findings.service import carried
from spectrum_planner.model.plan import CONTIGUOUS, NON_CONTIGUOUS, Plan, achieved
from spectrum_planner.planning.options import ALGORITHMS, Options
from spectrum_planner.planning.planner import Planner
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.checker import faults_after
from spectrum_planner.verify.earlier import Earlier

_GENERAL = ("auto", "search", "exact")  # Whoever names another algorithm wants to see that one's own plan.


def plan_keys(options: Options) -> tuple[str, ...]:
    """The names of the plans that are compared, which are also those of their files."""
    return ("fair", "profit") if options.objective == "fair" else (CONTIGUOUS, NON_CONTIGUOUS, "first-fit")


def compared_plans(scenario: Scenario, planner: Planner, options: Options) -> list[Plan]:
    """Make the plans to compare, in the order of `plan_keys`. Each gets the whole time limit.

    First fit is left out, with a warning, if it does not serve the required requests.
    """
    if options.objective == "fair":
        sides = [options, replace(options, objective="profit", algorithm="auto")]
    else:
        blocks = options.max_blocks if options.mode == NON_CONTIGUOUS else None
        sides = [_in_mode(options, CONTIGUOUS, 1), _in_mode(options, NON_CONTIGUOUS, blocks)]
    plans = list(map(planner.plan, sides))
    if options.objective != "fair":
        try:
            plans.append(planner.plan(replace(sides[0], algorithm="first-fit", max_moves=0)))
        except RequiredNotServed:
            warn("first fit does not serve all required requests, so it is left out of the comparison.")
    return exchanged(scenario, planner.earlier, sides, plans)


def exchanged(
    scenario: Scenario, earlier: Earlier | None, sides: list[Options], plans: list[Plan]
) -> list[Plan]:
    """The plans after each of the first two, which were made with `sides`, has taken the best of the others."""
    found, plans = dict(zip(plan_keys(sides[0]), plans)), list(plans)
    for at, side in enumerate(sides):
        for name, other in found.items() if side.algorithm in _GENERAL and side.objective != "fair" else ():
            if _merit(side, other) > _merit(side, plans[at]):
                taken = _taking(plans[at], other, name)
                plans[at] = plans[at] if faults_after(scenario, taken, earlier) else taken
    if plans[1].carries_most:
        return plans
    plans[1] = _limited(plans[1], plans[1])
    if sides[0].objective != "fair":
        # A limit on non-contiguous plans holds for contiguous ones, and one on those holds for first fit.
        plans[0] = _limited(plans[0], plans[1])
        plans[2:] = [_limited(baseline, plans[0]) for baseline in plans[2:]]
    return plans


def _in_mode(options: Options, mode: str, max_blocks: int | None) -> Options:
    """The options for a plan in this mode. An algorithm that cannot plan in it is replaced by auto."""
    suits = ALGORITHMS[options.algorithm][0] in (None, mode)
    return replace(
        options, mode=mode, max_blocks=max_blocks, algorithm=options.algorithm if suits else "auto"
    )


def _merit(side: Options, plan: Plan) -> tuple[float, ...]:
    """How good a plan is for this side's objective, and then how few moves and splits it needs. Larger is better."""
    splits = sum(len(place.blocks) - 1 for given in plan.assignments for place in given.places)
    ties = -len(plan.moves), -splits
    if side.objective != "profit":
        return -achieved(plan)[1], *ties
    return (carried(plan), -(plan.cost or 0), *ties) if plan.carries_most else (plan.profit, *ties)


def _taking(own: Plan, other: Plan, name: str) -> Plan:
    """The other plan's channels, under this one's mode, objective and bounds."""
    return replace(
        own,
        assignments=tuple(replace(given, fair_share=None, held_by=None) for given in other.assignments),
        trunks=other.trunks,
        moves=other.moves,
        upgrades=other.upgrades,
        algorithm=other.algorithm,
        profit=other.profit,
        cost=other.cost,
        slots_used=other.slots_used,
        notes=(f"The {name} plan of the comparison was better, and is valid here, so it was taken.",),
    )


def _limited(plan: Plan, wider: Plan) -> Plan:
    """The plan with the tighter of its own proved limit and that of a plan that had at least its choices."""
    if plan.objective == "spectrum":
        plan = replace(plan, slots_bound=max(plan.slots_bound or 0, wider.slots_bound or 0))
    elif plan.objective == "cost":
        plan = replace(plan, cost_bound=max(plan.cost_bound or 0, wider.cost_bound or 0))
    else:
        plan = replace(plan, bound=min(plan.bound, wider.bound))
    _, figure, limit = achieved(plan)
    return replace(plan, optimal=plan.optimal or figure == limit)
