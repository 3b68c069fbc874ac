"""Fair shares on the routes of the fairest binary flow from one hub."""

from dataclasses import replace

from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.objectives.fair.hub_routes import (
    hub_routes,
    on_hub_routes,
    with_bound_over_both,
)
from spectrum_planner.planning.objectives.fair.widths import fairest_on_routes
from spectrum_planner.planning.task import Task


def fair_from_hub(task: Task) -> Outcome:
    """Route from the hub, then share the slots fairly. Raises InputError if fair-hub does not apply."""
    hub = hub_routes(task.scenario)
    problem = on_hub_routes(task, hub)
    try:
        filled = fairest_on_routes(problem, task.budget)
    except NotFitted as failure:
        # What fails on the hub's routes may well succeed on others, so it proves nothing.
        left_out = failure.conflict.requests if failure.conflict else failure.left_out
        raise NotFitted(problem, None, left_out) from None
    limits = filled.fair_shares or {}
    shares = {each: (share, limits.get(each, (0, None))[1]) for each, share in hub.shares.items()}
    notes = (f"Routes and shares are the fairest binary routing from {hub.hub}.", *filled.notes)
    outcome = replace(filled, algorithm="fair-hub", notes=notes, fair_shares=shares, optimal=False)
    return with_bound_over_both(task, outcome)
