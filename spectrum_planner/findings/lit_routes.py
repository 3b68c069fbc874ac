"""Where a request that lost out could go in the network as built, which the problem's own routes need not tell."""

from collections.abc import Sequence
from dataclasses import replace

from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.option import Option
from spectrum_planner.routing.allowed import candidate_routes, on_any_route
from spectrum_planner.scenario.carriers import with_requests
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import dark_bands


class LitRoutes:
    def __init__(self, built: Scenario) -> None:
        self._scenario, self._dark = built, dark_bands(built)

    def dark_on(self, option: Option) -> list[int]:
        """The option's links on which every band that it could use is dark."""
        return [
            link
            for lightpath in option.every_lightpath()
            for link in lightpath.route
            if self._is_dark(link, lightpath.mode)
        ]

    def first_lit(self, request: Request, options: Sequence[Option]) -> Option | None:
        """The first of these options that needs nothing dark. With free routing, a way round is tried too."""
        lit = next((each for each in options if not self.dark_on(each)), None)
        if lit or not on_any_route(self._scenario) or request.route or request.links:
            return lit
        mode, links = options[0].every_lightpath()[0].mode, self._scenario.links
        dark = (links[link].id for link in self._dark if self._is_dark(link, mode))
        alone = with_requests(self._scenario, [replace(request, avoid=(*(request.avoid or ()), *dark))])
        (around,) = build_problem(alone, 1, candidate_routes(alone), objective="spectrum").options
        return next((each for each in around if not self.dark_on(each)), None)

    def _is_dark(self, link: int, mode: int | None) -> bool:
        if link not in self._dark:
            return False
        scenario = self._scenario
        every = [span.name for span in scenario.spans]
        of_mode = every if mode is None else scenario.modes[mode].bands or every
        return self._dark[link].issuperset(set(scenario.links[link].bands or every).intersection(of_mode))
