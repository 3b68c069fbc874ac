"""What a plan may still claim once a remedy is applied to it."""

from dataclasses import replace
from fractions import Fraction

from spectrum_planner.model.decimals import as_number
from spectrum_planner.model.plan import ALL_ROUTES, NON_CONTIGUOUS, Plan
from spectrum_planner.planning.finishing.money import full_income
from spectrum_planner.study.explain.occupancy import block_limit
from spectrum_planner.study.explain.situation import Situation

_SAME_BOUND = "The bound is that of the plan before the remedy, and still holds."
_NO_BOUND = (
    "The earlier bound does not cover the remedy, so this one is just the income of all that is asked for."
)


def with_true_claims(
    situation: Situation, plan: Plan, same_problem: bool, same_start: bool, note: str
) -> Plan:
    """The explained plan's bound holds on if the remedy makes no further plan possible.

    `same_problem` says that the scenario and the limit on blocks are unchanged, and `same_start` that what is lit is.
    """
    before, requests = situation.plan, situation.scenario.requests
    if before.max_moves is None:
        # That bound covers every place of every request, but no move of a reserved channel.
        covers_the_moves = all(move.id in situation.occupancy.requests for move in plan.moves)
    else:
        covers_the_moves = same_start and plan.max_moves == before.max_moves
    holds = before.objective == "profit" and same_problem and covers_the_moves and plan.profit <= before.bound
    holds &= not situation.carries_most
    everything = sum((full_income(each) for each in requests), Fraction(0))
    notes = [note, _SAME_BOUND if holds else _NO_BOUND]
    if holds and before.mode == NON_CONTIGUOUS and (most := block_limit(before)):
        notes.append(f"The plan and its bound allow at most {most} blocks a request.")
    return replace(
        plan,
        algorithm="explain",
        bound=before.bound if holds else as_number(everything),
        bound_covers=str(before.bound_covers) if holds else ALL_ROUTES,
        optimal=holds and plan.profit == before.bound,
        seconds=0,
        notes=tuple(notes),
        slots_used=None,
        slots_bound=None,
        cost_bound=None,
        guarantee=None,
        certified=None,
    )
