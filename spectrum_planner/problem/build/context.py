"""What the options of all requests of one scenario are made with."""

from functools import cached_property

from spectrum_planner.model.rows import OPTICAL, Request
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.problem.build.modes import ModeSelection
from spectrum_planner.problem.build.valuation import Valuation
from spectrum_planner.routing.allowed import AddedProtection, AllowedRoutes
from spectrum_planner.routing.regenerators import Carriers, RegeneratorPlacement
from spectrum_planner.routing.route_set import Route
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

    def may_regenerate(self, request: Request) -> bool:
        is_optical = request.protection == OPTICAL or (
            isinstance(request, AddedProtection) and request.blocks
        )
        return bool(self.regenerator_sites and request.max_gbps) and not is_optical

    def may_have_several_lightpaths(self, request: Request) -> bool:
        return request.is_protected or self.may_regenerate(request)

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
