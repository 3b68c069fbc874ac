"""What goes down when one link, site or shared risk fails."""

import math
from collections import defaultdict
from typing import NamedTuple

from spectrum_planner.model.places import ROLES
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.scenario.scenario import Scenario

LINK, SITE, RISK = KINDS = ("link", "site", "risk")
_Cut = tuple[str, str]  # Its kind and its name.


class Failure(NamedTuple):
    kind: str
    name: str
    lost: list[str]  # The ids of the requests that go down.
    profit: float  # What those earn.
    ending: int  # Those of them that end at the failed site, which nothing could save.
    saved: int  # The requests that it hits, and that their other route carries.


def failures(scenario: Scenario, plan: Plan) -> list[Failure]:
    """One for each link, site and risk, the worst first. A request goes down if every route of it is hit."""
    risks = {link.id: link.risks or () for link in scenario.links}
    lost: dict[_Cut, list[Assignment]] = {(LINK, link.id): [] for link in scenario.links}
    lost |= {(SITE, site.name): [] for site in scenario.sites}
    lost |= {(RISK, name): [] for names in risks.values() for name in names}
    saved: dict[_Cut, int] = defaultdict(int)
    for given in (each for each in plan.assignments if each.blocks):
        routes = [
            {(SITE, site) for path in paths for site in path.route}
            | {(LINK, link) for path in paths for link in path.links}
            | {(RISK, name) for path in paths for link in path.links for name in risks[link]}
            for paths in filter(None, map(given.in_role, ROLES))
        ]
        for cut in set.union(*routes):
            if all(cut in route for route in routes):
                lost[cut].append(given)
            else:
                saved[cut] += 1
    found = [_failure(cut, down, saved[cut]) for cut, down in lost.items()]
    return sorted(found, key=lambda failure: (-failure.profit, -len(failure.lost)))


def _failure(cut: _Cut, down: list[Assignment], saved: int) -> Failure:
    profit = float(f"{math.fsum(given.profit for given in down):.15g}")
    ending = sum(cut[0] == SITE and cut[1] in (given.route[0], given.route[-1]) for given in down)
    return Failure(
        *cut, [given.id for given in down], int(profit) if profit.is_integer() else profit, ending, saved
    )
