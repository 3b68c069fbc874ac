"""What keeps a request from being served even on an empty network, in words."""

from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.plan import NO_ROUTE, OUT_OF_REACH
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.allowed import AllowedRoutes
from spectrum_planner.problem.lighting import Lighting
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed


class Obstacles:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self.allowed = scenario, AllowedRoutes(scenario)
        self._lighting = Lighting(scenario, self.allowed)

    def against(self, request: Request, reason: str | None) -> str:
        """A phrase on why an unserved request cannot be served, or nothing if there is no more to say."""
        if reason == NO_ROUTE:
            rule = self.allowed.why_none(request)
            return rule and f"no route with {rule}"
        if reason and self._scenario.bands and (apart := self._no_common_band(request)):
            return apart
        if reason == OUT_OF_REACH:
            shortfall = self._lighting.shortfall(request)
            return shortfall and shortfall + ", on the shortest route" * self._scenario.network.has_loops
        return ""

    def _no_common_band(self, request: Request) -> str:
        """If no route has a band that all its links and some mode support, name the links of the shortest."""
        scenario, router, trip = self._scenario, self.allowed.router, self.allowed.trip(request)
        open_to_modes = [self._lighting.open_slots[each] for each in self._lighting.usable(request)]
        for name, slots in scenario.spans:
            lacking = {at for at, link in enumerate(scenario.links) if link.bands and name not in link.bands}
            has_mode = request.max_gbps is None or any(each & slot_mask([slots]) for each in open_to_modes)
            if has_mode and router.shortest(trip._replace(barred=trip.barred | lacking), 1):
                return ""
        links = [scenario.links[link] for route in self.allowed.shortest(request, 1) for link in route]
        narrow = {link.bands: link.id for link in links if link.bands}
        if narrow and not set.intersection(*map(set, narrow)):
            return f"the links {listed(narrow.values())} share no band"
        return "its modes and its links share no band"
