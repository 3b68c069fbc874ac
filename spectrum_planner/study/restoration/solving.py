"""Plan the scenario of one failure. This is what a worker does."""

from typing import NamedTuple

from spectrum_planner.model.plan import Plan
from spectrum_planner.planning.options import Options
from spectrum_planner.planning.planner import Planner
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.restoration.blocking import blocking_links
from spectrum_planner.study.runners import announce_compiling


class Job(NamedTuple):
    scenario: Scenario
    options: Options


class Solved(NamedTuple):
    plan: Plan
    blocked_by: dict[str, tuple[str, ...]]


def solve_failure(job: Job) -> Solved:
    plan = Planner(job.scenario, announce_compiling, threads=1).plan(job.options)
    return Solved(plan, blocking_links(job.scenario, plan))
