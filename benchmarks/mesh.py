"""Plans on any route beside plans on the three and ten shortest, on meshes of several densities."""

from argparse import Namespace

from benchmarks.common import header, row, scenarios_in
from benchmarks.generate import UNSEEN_SEED, carriers, elastic, fixed, mesh
from spectrum_planner import Scenario, solve

# Sites, links at each site, requests, and their sizes.
_MESHES = ((70, 2.5, 600, carriers), (50, 3.2, 700, elastic), (40, 4.5, 1_200, fixed))


def run(arguments: Namespace) -> None:
    """In a folder, a scenario whose name starts with "spectrum" is planned for the least spectrum."""
    seconds = arguments.time_limit or 10
    if arguments.folder:
        found = scenarios_in(arguments.folder)
        packed = {name: each for name, each in found.items() if name.startswith("spectrum")}
        earning = {name: each for name, each in found.items() if name not in packed}
    else:
        earning = {
            f"{sites} sites, degree {degree}": mesh(UNSEEN_SEED, sites, count, degree, size)
            for sites, degree, count, size in _MESHES
        }
        packed = {name: each.replace(slots=4_096) for name, each in earning.items()}
    header("Profit", "Requests", "3 routes", "10 routes", "Any route", "Bound, any route", "Gap")
    for name, scenario in earning.items():
        *narrow, plan = (solve(each, time_limit=seconds) for each in _routings(scenario))
        figures = (
            f"{figure:,.0f}" for figure in (*(each.profit for each in narrow), plan.profit, plan.bound)
        )
        row(name, f"{len(scenario.requests):,}", *figures, f"{plan.gap:.2%}")
    print()
    header("Slots needed", "Requests", "3 routes", "10 routes", "Any route", "Bound, any route")
    for name, scenario in packed.items():
        plans = [solve(each, objective="spectrum", time_limit=seconds) for each in _routings(scenario)]
        row(name, f"{len(scenario.requests):,}", *(plan.slots_used for plan in plans), plans[-1].slots_bound)


def _routings(scenario: Scenario) -> list[Scenario]:
    return [scenario.replace(k_routes=3), scenario.replace(k_routes=10), scenario.replace(routing="any")]
