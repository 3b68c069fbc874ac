"""The plans that `compare` sets side by side."""

from dataclasses import replace

from spectrum_planner.errors import RequiredNotServed, warn
from spectrum_planner.model.plan import CONTIGUOUS, NON_CONTIGUOUS, Plan
from spectrum_planner.planning.options import ALGORITHMS, Options
from spectrum_planner.planning.planner import Planner


def plan_keys(options: Options) -> tuple[str, ...]:
    """The names of the plans that are compared, which are also those of their files."""
    return ("fair", "profit") if options.objective == "fair" else (CONTIGUOUS, NON_CONTIGUOUS, "first-fit")


def compared_plans(planner: Planner, options: Options) -> list[Plan]:
    """Make the plans to compare, in the order of `plan_keys`. Each gets the whole time limit.

    First fit is left out, with a warning, if it does not serve the required requests.
    """
    if options.objective == "fair":
        return [planner.plan(options), planner.plan(replace(options, objective="profit", algorithm="auto"))]
    blocks = options.max_blocks if options.mode == NON_CONTIGUOUS else None
    contiguous = _in_mode(options, CONTIGUOUS, 1)
    first, second = planner.plan(contiguous), planner.plan(_in_mode(options, NON_CONTIGUOUS, blocks))
    try:
        baseline = planner.plan(replace(contiguous, algorithm="first-fit", max_moves=0))
    except RequiredNotServed:
        warn("first fit does not serve all required requests, so it is left out of the comparison.")
        return [first, second]
    if options.objective == "profit" and first.bound < baseline.bound:
        # Both are contiguous, so the tighter bound holds for both.
        baseline = replace(baseline, bound=first.bound, optimal=baseline.profit == first.bound)
    return [first, second, baseline]


def _in_mode(options: Options, mode: str, max_blocks: int | None) -> Options:
    """The options for a plan in this mode. An algorithm that cannot plan in it is replaced by auto."""
    suits = ALGORITHMS[options.algorithm][0] in (None, mode)
    return replace(
        options, mode=mode, max_blocks=max_blocks, algorithm=options.algorithm if suits else "auto"
    )
