"""One file an objective. Each is a function from a `Task` to an `Outcome`, listed in `OBJECTIVES`."""

from spectrum_planner.planning.objectives.fair.fair_hub import fair_from_hub
from spectrum_planner.planning.objectives.fair.fairest import fairest
from spectrum_planner.planning.objectives.least_cost import least_cost
from spectrum_planner.planning.objectives.least_spectrum import least_spectrum
from spectrum_planner.planning.options import Options
from spectrum_planner.planning.task import Objective
from spectrum_planner.planning.upgrades.net_profit import most_net_profit

OBJECTIVES: dict[str, Objective] = {
    "profit": most_net_profit,
    "spectrum": least_spectrum,
    "cost": least_cost,
    "fair": fairest,
    "fair-hub": fair_from_hub,
}


def objective_for(options: Options) -> Objective:
    """An algorithm with an aim of its own, such as fair-hub, has its own entry."""
    return OBJECTIVES.get(options.algorithm) or OBJECTIVES[options.objective]
