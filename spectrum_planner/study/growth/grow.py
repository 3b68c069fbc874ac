"""The study as a whole: check what is asked, lay out the periods, and look ahead."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.findings.growth import Growth
from spectrum_planner.formats.output import check_writable
from spectrum_planner.model.plan import Plan
from spectrum_planner.planning.live.notices import warn_of_changes
from spectrum_planner.planning.options import Options
from spectrum_planner.report.growth.files import file_names
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.growth.look_ahead import LookAhead
from spectrum_planner.study.growth.period_planner import PeriodPlanner
from spectrum_planner.study.growth.saved_plans import SavedPlans
from spectrum_planner.study.growth.timeline import scenarios_by_period
from spectrum_planner.study.runners import announce_compiling
from spectrum_planner.verify.earlier import earlier_of

_MOST_GROWTH = 5


class Outlook(NamedTuple):
    """How far the study looks, how the traffic grows, and what time does to a cost."""

    periods: int | None = None
    growth: float = 0
    discount: float = 0


def grow(
    scenario: Scenario,
    outlook: Outlook,
    options: Options,
    start: Plan | None = None,
    out: Path | None = None,
    report: Callable[[str, float], None] = lambda stage, done: None,
) -> Growth:
    """With `out`, each plan is saved as it is made, and a later call reuses those that still apply.

    The `options` have the objective cost. Their time limit is for the whole study.
    """
    _check(outlook)
    earlier = earlier_of(scenario, start) if start else None
    live = {*earlier.plan.lightpaths, *earlier.clients} if earlier else ()
    scenarios = scenarios_by_period(scenario, outlook.periods, outlook.growth, options.seed, live)
    if out:
        check_writable([out / name for name in file_names(scenarios)], scenario.files)
    if start:
        warn_of_changes(earlier_of(next(iter(scenarios.values())), start))
    saved = SavedPlans(out)

    def tell(stage: str, done: float) -> None:
        report(stage + f" ({saved.reused:,} reused)" * bool(saved.reused), done)

    planner = PeriodPlanner(options, saved, announce_compiling)
    look_ahead = LookAhead(scenarios, start, outlook.discount, planner, tell)
    period_by_period = look_ahead.period_by_period()
    best = look_ahead.best(period_by_period)
    bound = look_ahead.bound if best.carries_all else None
    is_same_effort = options.time_limit is None and not look_ahead.is_brief
    return Growth(scenario, best, period_by_period, bound, outlook.discount, outlook.growth, is_same_effort)


def _check(outlook: Outlook) -> None:
    if outlook.periods is not None and not 1 <= outlook.periods <= limits.PERIODS:
        raise InputError(
            f"periods: {outlook.periods} will not do. Give how many there are, from 1 to {limits.PERIODS}."
        )
    for name, value, most in (("growth", outlook.growth, _MOST_GROWTH), ("discount", outlook.discount, 1)):
        if not 0 <= value <= most:
            raise InputError(
                f"{name}: {value:g} will not do. Use a number from 0 to {most}, such as 0.1 for 10%."
            )
