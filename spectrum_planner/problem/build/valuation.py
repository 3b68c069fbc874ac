"""The widths that a request may take in a mode, and what they are worth in whole units."""

import math
from fractions import Fraction
from functools import cache

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.problem.build.masks import closed_mask, folding_of, off_grid_mask
from spectrum_planner.problem.build.modes import Lighting
from spectrum_planner.problem.option import Lightpath, Option
from spectrum_planner.problem.unlisted import Carriers, Rate
from spectrum_planner.routing.route_set import RouteSet
from spectrum_planner.scenario.scenario import Scenario


class Tariff:
    """Value is profit less cost. The objective cost counts no profit, and spectrum and fair count no cost."""

    def __init__(self, scenario: Scenario, lighting: Lighting, objective: str) -> None:
        self._scenario, self._by_cost, folding = scenario, objective == "cost", folding_of(scenario)
        costs = [as_fraction(mode.cost) * (objective in ("profit", "cost")) for mode in scenario.modes]
        self.worth = _common_worth(scenario, costs, self._by_cost)
        self.fees = [int(2 * cost / self.worth) for cost in costs]  # For each carrier of a lightpath.
        self._slots, self._closed = (
            folding.slots,
            [closed_mask(scenario, folding, each) for each in lighting.open_slots],
        )
        self._unit = cache(lambda profit: as_fraction(profit) / self.worth * (not self._by_cost))

    def option(
        self, request: Request, lightpath: Lightpath, route_set: RouteSet | None = None, lit: int = 0
    ) -> Option | None:
        """The request on one lightpath, or None if no width fits the band. A live one is `lit` on so many slots.

        A protected request pays for two. The value is negative if even the fewest carriers cost more than they earn.
        """
        mode = None if lightpath.mode is None else self._scenario.modes[lightpath.mode]
        least, most, step, carrier, cap = self._sizes(request, mode)
        if request.grid_ghz and step == 1 and not mode:
            least, most, step, carrier = 1, 1, most, cap
        fitting = self._most_carriers(request, mode, step)
        least = max(least, lit // step)
        most = max(lit // step, min(least if self._by_cost else most, fitting))
        if least > most:
            return None
        cap = min(cap, most * carrier)
        if fee := lightpath.mode is not None and self.fees[lightpath.mode] * (1 + request.is_protected):
            most = least if carrier < fee else most - (most > least and cap - (most - 1) * carrier < fee)
            cap = min(cap, most * carrier) - most * fee
            carrier = carrier - fee if least < most else -(-cap // most)
        return self._on(request, lightpath, route_set, step, (least, most), carrier, cap)

    def leg(self, request: Request, lightpath: Lightpath, slots: int) -> Option:
        """A lightpath of a fixed width, which earns nothing by itself."""
        step = request.step if lightpath.mode is None else self._scenario.modes[lightpath.mode].slots
        step = slots if request.grid_ghz and step == 1 and lightpath.mode is None else step
        return self._on(request, lightpath, None, step, (slots // step, slots // step), 0, 0)

    def rates(self, request: Request, modes: list[int]) -> tuple[Rate, ...]:
        """Every rate that whole carriers of these modes can give a request in Gb/s, the lowest first."""
        wanted, needed = as_fraction(request.max_gbps), as_fraction(request.min_gbps or 0)
        offered = [(number, self._scenario.modes[number]) for number in modes]
        sizes = [
            (number, as_fraction(mode.gbps), mode.slots, self._most_carriers(request, mode, mode.slots))
            for number, mode in offered
        ]
        carried = {
            min(wanted, count * gbps)
            for _, gbps, _, most in sizes
            for count in range(1, 1 + min(most, math.ceil(wanted / gbps)))
        }
        rates = []
        for rate in sorted(each for each in carried if each >= needed)[: 1 if self._by_cost else None]:
            spans = (
                Carriers(number, count * slots, count * self.fees[number])
                for number, gbps, slots, most in sizes
                if (count := math.ceil(rate / gbps)) <= most
            )
            rates.append(Rate(rate, self.earned(request, rate), tuple(spans)))
        return tuple(rates)

    def earned(self, request: Request, size: Fraction) -> int:
        return int(self._unit(request.profit) * size)

    def _sizes(self, request: Request, mode: Mode | None) -> tuple[int, int, int, int, int]:
        """(fewest carriers, most carriers, slots of a carrier, value of a carrier, most value), before fees."""
        unit = self._unit(request.profit)
        if mode is None:
            step, value, most = request.step, unit.numerator, request.max_slots or 0
            return -(-(request.min_slots or 1) // step), most // step, step, value * step, value * most
        wanted, needed, rate = map(as_fraction, (request.max_gbps, request.min_gbps or 0, mode.gbps))
        least, most = max(1, math.ceil(needed / rate)), math.ceil(wanted / rate)
        return least, most, mode.slots, int(unit * min(rate, wanted)), int(unit * wanted)

    def _most_carriers(self, request: Request, mode: Mode | None, step: int) -> int:
        tiles = all(self._scenario.grid.tiles(step, each) for each in _grids(request, mode))
        return min(self._slots // step, self._slots if tiles else 1)

    def _on(
        self,
        request: Request,
        lightpath: Lightpath,
        route_set: RouteSet | None,
        step: int,
        carriers: tuple[int, int],
        unit: int,
        cap: int,
    ) -> Option:
        scenario, route = self._scenario, lightpath.route
        grids = _grids(request, None if lightpath.mode is None else scenario.modes[lightpath.mode])
        links = route[::-1] if isinstance(route, range) and route.step < 0 else route
        closed = 0 if lightpath.mode is None else self._closed[lightpath.mode]
        off_grid = (
            off_grid_mask(scenario.grid, scenario.spans, scenario.guard_slots, step, grids) if grids else 0
        )
        return Option(
            0,
            (lightpath,),
            links,
            carriers[0] * step,
            carriers[1] * step,
            step,
            unit,
            cap,
            route_set,
            closed,
            off_grid,
        )


def _grids(request: Request, mode: Mode | None) -> tuple[float, ...]:
    return tuple(filter(None, (request.grid_ghz, mode.grid_ghz if mode else None)))


def _common_worth(scenario: Scenario, costs: list[Fraction], by_cost: bool) -> Fraction:
    """The largest profit of which every possible profit and cost is a whole multiple."""
    rates = [mode.gbps for mode in scenario.modes]
    kinds = {(request.profit, request.max_gbps) for request in scenario.requests if not by_cost}
    atoms = {
        as_fraction(profit) * as_fraction(rate)
        for profit, most in kinds
        for rate in ([most, *rates] if most else [1])
    }
    atoms |= {2 * cost for cost in costs}
    scale = math.lcm(*(atom.denominator for atom in atoms))
    return Fraction(math.gcd(*(int(atom * scale) for atom in atoms)) or 1, scale)
