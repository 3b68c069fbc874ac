"""What the options of all requests of one scenario are made with."""

from functools import cached_property

from spectrum_planner.model.rows import OPTICAL, SHARED, Request
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.problem.build.modes import ModeSelection
from spectrum_planner.problem.build.valuation import Valuation
from spectrum_planner.routing.allowed import AddedProtection, AllowedRoutes, Rerouted
from spectrum_planner.routing.regenerators import Carriers, RegeneratorPlacement
from spectrum_planner.routing.route_set import HOPS, Route, RouteSet
from spectrum_planner.scenario.scenario import Scenario


class BuildContext:
    def __init__(self, scenario: Scenario, objective: str = "profit") -> None:
        self.scenario, self.grid, self._objective = scenario, scenario.grid, objective
        self.allowed = AllowedRoutes(scenario)
        self.finder = self.allowed.finder
        self.modes = ModeSelection(scenario, self.allowed)
        self.regenerator_sites = tuple(at for at, site in enumerate(scenario.sites) if site.regenerate)

    @cached_property
    def valuation(self) -> Valuation:
        return Valuation(self.scenario, self.modes, self._objective)

    @cached_property
    def regenerators(self) -> RegeneratorPlacement:
        guard = self.scenario.guard_slots
        return RegeneratorPlacement(
            self.finder, self.modes.within_reach, self._has_room, self.regenerator_sites, guard
        )

    def regenerators_of(self, request: Request) -> RegeneratorPlacement:
        """A request that is rerouted after a failure has only its own."""
        if not isinstance(request, Rerouted):
            return self.regenerators

        def within_reach(source: int, target: int, mode: int | None) -> RouteSet:
            routes = self.modes.within_reach(source, target, mode)
            return routes if (source, target, mode) in request.equipped else routes.limited(HOPS, 0)

        sites, guard = self._own_regenerators(request), self.scenario.guard_slots
        return RegeneratorPlacement(self.finder, within_reach, self._has_room, sites, guard)

    def may_regenerate(self, request: Request) -> bool:
        """Under optical or shared protection it may not: both its routes need one mode from end to end."""
        if isinstance(request, Rerouted):
            return bool(self._own_regenerators(request))
        needs_one_mode = request.protection in (OPTICAL, SHARED) or (
            isinstance(request, AddedProtection) and (request.blocks or request.backs_up)
        )
        return bool(self.regenerator_sites and request.max_gbps) and not needs_one_mode

    def may_have_several_lightpaths(self, request: Request) -> bool:
        return request.is_protected or self.may_regenerate(request)

    def _own_regenerators(self, request: Rerouted) -> list[int]:
        return sorted({first for first, _, _ in request.equipped} - {self.allowed.ends(request)[0]})

    @cached_property
    def _reserved(self) -> list[int]:
        """With a bit set just beyond the band."""
        folding = folding_of(self.scenario)
        return reserved_masks(self.scenario, folding, 1 << folding.slots + self.scenario.guard_slots)

    def _has_room(self, route: Route, carriers: Carriers) -> bool:
        taken = self.valuation.closed[carriers.mode]
        for link in route:
            taken |= self._reserved[link]
        return "0" * (carriers.slots + self.scenario.guard_slots) in f"{taken:b}"
