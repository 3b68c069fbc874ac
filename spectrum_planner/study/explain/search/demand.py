"""What a request needs in order to carry more than it does: its routes, and its fewest slots in each mode."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.rows import OPTICAL, SHARED, Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.route_choice import RouteChoice, Routes
from spectrum_planner.problem.option import Blocks, Lightpath, Option
from spectrum_planner.routing.allowed import AddedProtection, as_protection, on_candidates
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.routing.shared_risks import Disjointness, Exposure


class Size(NamedTuple):
    """What one lightpath takes in one mode. `closed` and `off_grid` are those of an `Option`."""

    mode: int | None
    step: int
    slots: int
    closed: int = 0
    off_grid: int = 0

    @property
    def carriers(self) -> int:
        return self.slots // self.step


def size_of(option: Option, slots: int) -> Size:
    return Size(option.lightpaths[0].mode, option.step, slots, option.closed, option.off_grid)


@dataclass(frozen=True, eq=False)
class Demand:
    """A rate is in Gb/s or in slots, as the request is sized."""

    context: BuildContext
    request: Request
    max_blocks: int = 1
    above: Fraction = Fraction(0)  # It must get more than this rate.
    least_profit: Fraction | None = None
    regenerators: frozenset[int] = frozenset()  # The sites at which it may be regenerated.
    new_regenerators: frozenset[int] = frozenset()  # Those of them that each count as a blocker.
    listed: Sequence[Routes] | None = None  # The only routes that it may take. None means any that it allows.
    lit: Blocks = ()  # Carriers that must stay where they are.
    fixed_size: Size | None = None  # That of a live channel which only moves.

    @cached_property
    def sizes(self) -> list[Size]:
        """The smallest that will do in each mode, the most profitable first."""
        if self.fixed_size:
            return [self.fixed_size]
        modes = self.context.modes.usable(self.request) if self.request.max_gbps else [None]
        smallest = (next(self._sizes_in(mode), None) for mode in modes)
        return sorted(filter(None, smallest), key=lambda size: (-self.profit([size]), size.slots))

    @cached_property
    def route_sets(self) -> list[RouteSet]:
        """That of the working route, and then any for protection."""
        roles = [self.request, as_protection(self.request)][: 1 + self.request.is_protected]
        return list(map(self.context.allowed.route_set, roles))

    @property
    def disjointness(self) -> Disjointness:
        return self.context.allowed.disjointness(self.request, self.request)

    @property
    def is_optical(self) -> bool:
        return self.request.protection == OPTICAL

    @property
    def backs_up(self) -> Route:
        """The working route, if this is just the shared protection that a live request has gained."""
        return self.request.backs_up if isinstance(self.request, AddedProtection) else ()

    @property
    def is_shared(self) -> bool:
        return self.request.protection == SHARED or bool(self.backs_up)

    def called_by(self, working: Route) -> Exposure:
        return self.context.allowed.exposure(self.request, working)

    def rate(self, sizes: Iterable[Size]) -> Fraction:
        """What lightpaths of these sizes carry together, which is what the weakest does."""
        if self.request.max_gbps is None:
            return Fraction(min(size.slots for size in sizes))
        modes = self.context.scenario.modes
        rates = (size.carriers * as_fraction(modes[size.mode or 0].gbps) for size in sizes)
        return min(as_fraction(self.request.max_gbps), *rates)

    def profit(self, sizes: Sequence[Size]) -> Fraction:
        modes = self.context.scenario.modes
        paid = sizes[: self.request.equipped_routes] if self.is_shared else sizes
        costs = (size.carriers * as_fraction(modes[size.mode].cost) for size in paid if size.mode is not None)
        return as_fraction(self.request.profit) * self.rate(sizes) - 2 * sum(costs)

    def pays(self, sizes: Sequence[Size]) -> bool:
        return self.least_profit is None or self.profit(sizes) >= self.least_profit

    def one_size_up(self) -> "Demand":
        return replace(self, above=self.rate(self.sizes))

    def _sizes_in(self, mode: int | None) -> Iterator[Size]:
        lightpaths = 1 + (self.request.is_protected and not self.regenerators)  # That surely have this size.
        if option := self.context.valuation.option(self.request, Lightpath((), mode)):
            for slots in range(option.least, option.most + 1, option.step):
                size = size_of(option, slots)
                if self.rate([size]) > self.above and self.pays([size] * lightpaths):
                    yield size


def demand_of(context: BuildContext, request: Request, max_blocks: int) -> Demand:
    """A request that is planned anew, on the routes and with the regenerators that its scenario offers."""
    sites = context.regenerator_sites if context.may_regenerate(request) else ()
    listed = candidate_choices(context, request)
    return Demand(context, request, max_blocks, regenerators=frozenset(sites), listed=listed)


def candidate_choices(context: BuildContext, request: Request) -> list[Routes] | None:
    """The routes that the planner would choose from, or None if the routing does not narrow them."""
    if not on_candidates(context.scenario):
        return None
    candidates = context.allowed.shortest(request, context.scenario.k_routes)
    single: list[Routes] = [] if request.is_protected else [(tuple(route),) for route in candidates]
    if not candidates or not context.may_have_several_lightpaths(request):
        return single
    return list(dict.fromkeys([*single, *RouteChoice(context, request).around(candidates)]))
