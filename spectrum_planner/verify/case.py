"""What a rule is given to look at."""

import math
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.model.places import LitPath
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Link, Request, TrunkRequest
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import quoted


class Case:
    """A plan, and the scenario that it must fit with its rows by name."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario, self.plan = scenario, plan
        self.requests = {request.id: request for request in scenario.requests}
        self.links = {link.id: link for link in scenario.links}
        self.modes = {mode.name: mode for mode in scenario.modes}
        self.upgrades = {upgrade.id: upgrade for upgrade in scenario.upgrades}
        self.trunks = {trunk.id: trunk for trunk in plan.trunks}
        self.switching = {site.name for site in scenario.sites if site.switch}
        self.regenerating = {site.name for site in scenario.sites if site.regenerate}
        self.has_km = all(link.km is not None for link in scenario.links)
        self.shortest: dict[object, dict[str, float]] = {}  # The rule on detours remembers its searches here.

    def named(self, name: str) -> str:
        """A request or a trunk, as a fault names it."""
        return f"{'trunk' if isinstance(self.requests.get(name), TrunkRequest) else 'request'} {quoted(name)}"

    def known_links(self, names: tuple[str, ...]) -> list[Link]:
        """Unknown names are left out; the rule on routes reports them."""
        return [self.links[name] for name in names if name in self.links]

    def km(self, names: tuple[str, ...]) -> float:
        return math.fsum(link.km or 0 for link in self.known_links(names))

    def ms(self, names: tuple[str, ...]) -> float:
        """The one-way delay. Light takes 4.9 µs a km, unless a link states its own."""
        links = self.known_links(names)
        return math.fsum((link.km or 0) * 4.9 / 1000 if link.ms is None else link.ms for link in links)

    def is_one_way(self, link: Link) -> bool:
        return self.scenario.one_way if link.one_way is None else link.one_way

    @cached_property
    def ways_out(self) -> dict[str, list[tuple[str, Link]]]:
        """For each site, the sites that one link leads to, with that link."""
        ways: dict[str, list[tuple[str, Link]]] = {site.name: [] for site in self.scenario.sites}
        for link in self.scenario.links:
            ways[link.source].append((link.target, link))
            if not self.is_one_way(link):
                ways[link.target].append((link.source, link))
        return ways


class Served(NamedTuple):
    """A request and what the plan gave it, which may be nothing."""

    case: Case
    request: Request
    given: Assignment


class Lit(NamedTuple):
    """One lightpath of a request."""

    case: Case
    request: Request
    given: LitPath


def exceeds(value: float, limit: float) -> bool:
    return value > limit and not same(value, limit)


def same(one: float, other: float) -> bool:
    """Equal but for floating-point error."""
    return math.isclose(one, other, rel_tol=1e-9)
