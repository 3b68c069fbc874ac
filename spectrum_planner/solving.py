"""The way in to planning: the planner that suits a scenario, and `solve`."""

from spectrum_planner.algorithms.runtime.budget import Clock, Progress
from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import Plan
from spectrum_planner.planning.options import checked_options
from spectrum_planner.planning.planner import Planner
from spectrum_planner.scenario.carriers import is_groomed
from spectrum_planner.scenario.scenario import Scenario


def solve(
    scenario: Scenario,
    *,
    mode: str | None = None,
    objective: str | None = None,
    algorithm: str = "auto",
    epsilon: float = 0.1,
    seed: int = 0,
    time_limit: float | None = None,
    max_blocks: int | None = None,
    start: Plan | None = None,
    max_moves: int = 0,
) -> Plan:
    """A verified plan with a proved bound. The arguments are those of the `plan` command.

    The mode is contiguous and the objective profit, unless the algorithm implies otherwise. Without
    `time_limit` the same seed gives the same plan. Ctrl-C returns the best plan so far. Raises
    InputError for bad arguments, and RequiredNotServed if the required requests are not all served.

    The requests that the earlier plan `start` serves are live, and up to `max_moves` channels may be moved.
    """
    if not isinstance(scenario, Scenario):
        raise InputError("solve needs a Scenario. Read one with load(path), or build one with Scenario(...).")
    options = checked_options(
        mode, objective, algorithm, epsilon, seed, time_limit, max_blocks, max_moves, start
    )
    with planner_for(scenario, start=start) as planner:
        return planner.plan(options)


def planner_for(
    scenario: Scenario,
    progress: Progress | None = None,
    threads: int | None = None,
    start: Plan | None = None,
    clock: Clock | None = None,
) -> Planner:
    """`Planner` itself knows nothing of clients, so a scenario that has any gets the layer above it."""
    if not is_groomed(scenario, start if isinstance(start, Plan) else None):
        return Planner(scenario, progress, threads, start, clock)
    from spectrum_planner.grooming.planner import GroomingPlanner

    return GroomingPlanner(scenario, progress, threads, start, clock)
