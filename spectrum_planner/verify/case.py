"""What a rule is given to look at."""

import math
from typing import NamedTuple

from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Link, Request
from spectrum_planner.scenario.scenario import Scenario


class Case:
    """A plan, and the scenario that it must fit with its rows by name."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario, self.plan = scenario, plan
        self.requests = {request.id: request for request in scenario.requests}
        self.links = {link.id: link for link in scenario.links}
        self.modes = {mode.name: mode for mode in scenario.modes}

    def known_links(self, names: tuple[str, ...]) -> list[Link]:
        """Unknown names are left out; the rule on routes reports them."""
        return [self.links[name] for name in names if name in self.links]


class Served(NamedTuple):
    """A request and what the plan gave it, which may be nothing."""

    case: Case
    request: Request
    given: Assignment


def same(one: float, other: float) -> bool:
    """Equal but for floating-point error."""
    return math.isclose(one, other, rel_tol=1e-9)
