"""The widths that a request may take in a mode, and what they are worth in whole units."""

import math
from fractions import Fraction
from functools import cache
from operator import attrgetter

from spectrum_planner.model.decimals import as_fraction, common_divisor
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.problem.build.masks import closed_mask, folding_of, off_grid_mask
from spectrum_planner.problem.build.modes import ModeSelection
from spectrum_planner.problem.option import Lightpath, Option, block_mask
from spectrum_planner.problem.unlisted import Rate
from spectrum_planner.routing.allowed import AddedProtection
from spectrum_planner.routing.regenerators import Carriers
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.scenario.scenario import Scenario

_Sizing = tuple[int, int, int, int, int]
_sizing_of = attrgetter(
    "min_slots", "max_slots", "step", "min_gbps", "max_gbps", "profit", "equipped_routes", "grid_ghz"
)


class Valuation:
    """Value is income less cost. The objective cost counts no income, and spectrum and fair count no cost."""

    def __init__(self, scenario: Scenario, modes: ModeSelection, objective: str) -> None:
        self._scenario, folding = scenario, folding_of(scenario)
        self.counts_income, self.counts_cost = objective != "cost", objective in ("profit", "cost")
        # A carrier has a transceiver at both ends.
        carriers = [2 * as_fraction(mode.cost) for mode in scenario.modes]
        costs = [*carriers, *(as_fraction(each.cost) for each in scenario.upgrades)]
        # The profit that a value of 1 stands for.
        self.worth = _common_worth(scenario, costs * self.counts_cost, self.counts_income)
        self.carrier_costs = [self.value_of_cost(each) for each in carriers]
        self._folding, self._slots = folding, folding.slots
        self.closed = [closed_mask(scenario, folding, each) for each in modes.open_slots]
        self._sizings: dict[object, _Sizing | None] = {}
        self._unit = cache(lambda profit: as_fraction(profit) / self.worth * self.counts_income)

    def option(
        self, request: Request, lightpath: Lightpath, route_set: RouteSet | None = None, lit: int = 0
    ) -> Option | None:
        """The request on one lightpath, or None if no width fits the band. A live one is `lit` on so many slots.

        It pays for each route that has transceivers.
        The value is negative if even the fewest carriers cost more than they earn.
        """
        key = _sizing_of(request), lightpath.mode, lit
        if key not in self._sizings:
            self._sizings[key] = self._sizing(request, lightpath.mode, lit)
        if (sizing := self._sizings[key]) is None:
            return None
        links, closed, off_grid = self._spectrum(request, lightpath, sizing[2])
        return Option(0, (lightpath,), links, *sizing, route_set, closed, off_grid)

    def of_fixed_width(self, request: Request, lightpath: Lightpath, slots: int) -> Option:
        """One of a request's several lightpaths. It earns nothing by itself."""
        mode = self._mode(lightpath)
        step = mode.slots if mode else slots if request.grid_ghz and request.step == 1 else request.step
        links, closed, off_grid = self._spectrum(request, lightpath, step)
        width = slots // step * step
        return Option(0, (lightpath,), links, width, width, step, 0, 0, None, closed, off_grid)

    def fits_its_grid(self, request: Request, lightpath: Lightpath, option: Option) -> bool:
        """Whether the option's carriers can all be on their laser's grid, and in the band."""
        return option.most // option.step <= self._most_carriers(request, self._mode(lightpath), option.step)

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
        for rate in sorted(each for each in carried if each >= needed)[: None if self.counts_income else 1]:
            by_mode = (
                Carriers(number, count * slots, count * self.carrier_costs[number])
                for number, gbps, slots, most in sizes
                if (count := math.ceil(rate / gbps)) <= most
            )
            rates.append(Rate(rate, self.earned(request, rate), tuple(by_mode)))
        return tuple(rates)

    def value_of_cost(self, cost: Fraction) -> int:
        return int(cost / self.worth) * self.counts_cost

    def earned(self, request: Request, gbps: Fraction) -> int:
        return int(self._unit(request.profit) * gbps)

    def _mode(self, lightpath: Lightpath) -> Mode | None:
        return None if lightpath.mode is None else self._scenario.modes[lightpath.mode]

    def _sizing(self, request: Request, number: int | None, lit: int) -> _Sizing | None:
        """An option's `least`, `most`, `step`, `unit` and `cap`. It reads only the columns of `_sizing_of`."""
        mode = None if number is None else self._scenario.modes[number]
        least, most, step, unit, cap = self._sizes(request, mode)
        least = max(least, lit // step)
        most = min(most if self.counts_income else least, self._most_carriers(request, mode, step))
        most = max(most, lit // step)
        if least > most:
            return None
        cap = min(cap, most * unit)
        if cost := number is not None and self.carrier_costs[number] * request.equipped_routes:
            # A carrier that earns less than it costs is left out, be it a partly used last one or every one.
            most = least if unit < cost else most - (most > least and cap - (most - 1) * unit < cost)
            cap = min(cap, most * unit) - most * cost
            unit = unit - cost if least < most else -(-cap // most)
        return least * step, most * step, step, unit, cap

    def _sizes(self, request: Request, mode: Mode | None) -> _Sizing:
        """(fewest carriers, most carriers, slots of a carrier, value of a carrier, most value), before costs."""
        unit = self._unit(request.profit)
        if mode is None:
            step, value, most = request.step, unit.numerator, request.max_slots or 0
            if request.grid_ghz and step == 1:  # A laser's grid places the centre of one whole carrier.
                return 1, 1, most, value * most, value * most
            return -(-(request.min_slots or 1) // step), most // step, step, value * step, value * most
        wanted, needed, rate = map(as_fraction, (request.max_gbps, request.min_gbps or 0, mode.gbps))
        least, most = max(1, math.ceil(needed / rate)), math.ceil(wanted / rate)
        return least, most, mode.slots, int(unit * min(rate, wanted)), int(unit * wanted)

    def _most_carriers(self, request: Request, mode: Mode | None, step: int) -> int:
        tiles = all(self._scenario.grid.tiles(step, ghz) for ghz, _ in _grids(request, mode))
        return min(self._slots // step, self._slots if tiles else 1)

    def _spectrum(self, request: Request, lightpath: Lightpath, step: int) -> tuple[Route, int, int]:
        """An option's `links`, `closed` and `off_grid`."""
        scenario, route, grids = self._scenario, lightpath.route, _grids(request, self._mode(lightpath))
        closed = 0 if lightpath.mode is None else self.closed[lightpath.mode]
        if isinstance(request, AddedProtection) and request.blocks:
            own = block_mask(
                ((self._folding.folded(first), slots) for first, slots in request.blocks),
                scenario.guard_slots,
            )
            closed |= block_mask([(0, self._slots)], scenario.guard_slots) & ~own
        return (
            route[::-1] if isinstance(route, range) and route.step < 0 else route,
            closed,
            off_grid_mask(scenario.grid, scenario.spans, scenario.guard_slots, step, grids) if grids else 0,
        )


def _grids(request: Request, mode: Mode | None) -> tuple[tuple[float, float], ...]:
    """The spacing and the offset of each laser grid that a carrier must be on."""
    if not (request.grid_ghz or (mode and mode.grid_ghz)):
        return ()
    return tuple(
        (each.grid_ghz, each.grid_offset_ghz or 0) for each in (request, mode) if each and each.grid_ghz
    )


def _common_worth(scenario: Scenario, costs: list[Fraction], counts_income: bool) -> Fraction:
    """The largest profit of which every possible profit and cost is a whole multiple."""
    rates = [mode.gbps for mode in scenario.modes]
    kinds = {(request.profit, request.max_gbps) for request in scenario.requests if counts_income}
    atoms = {
        as_fraction(profit) * as_fraction(rate)
        for profit, most in kinds
        for rate in ([most, *rates] if most else [1])
    }
    return common_divisor(atoms.union(costs))
