"""What stands for the options that are too many to list: of a protected or regenerated request, or one with via."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from spectrum_planner.problem.option import Option
from spectrum_planner.routing.finder import Pair, PricedRoutes
from spectrum_planner.routing.regenerators import Carriers, WithinReach
from spectrum_planner.routing.route_set import RouteSet
from spectrum_planner.routing.shared_risks import Disjointness


class Rate(NamedTuple):
    """A rate that a regenerated request may carry, and the carriers that it takes in each mode."""

    gbps: Fraction
    value: int  # Before the cost of transceivers.
    by_mode: tuple[Carriers, ...]


class UnlistedOptions(NamedTuple):
    """Enough to bound what any of the options could gain at given prices, and to generate the good ones."""

    route_sets: tuple[RouteSet, ...]  # The working route's, and then any for protection.
    within_reach: WithinReach
    disjointness: Disjointness = Disjointness()
    # The widths and values in each mode that might reach with no regenerator. They have no routes.
    unregenerated: tuple[Option, ...] = ()
    rates: tuple[Rate, ...] = ()  # Empty unless the request may be regenerated.
    regenerator_sites: tuple[int, ...] = ()
    # Good options at these prices of a slot.
    at_prices: Callable[[PricedRoutes], list[Option]] = lambda priced: []
    with_a_regenerator_fewer: Callable[[Option], list[Option]] = lambda option: []
    # Many options on different routes, for a request that is hard to place.
    varied: Callable[[], list[Option]] = list
    is_shared: bool = False  # Whether its protection is.
    # Those on a working and a protection route, if these keep the request's rules.
    on_pair: Callable[[Pair], list[Option]] = lambda pair: []

    @property
    def has_several_lightpaths(self) -> bool:
        return len(self.route_sets) > 1 or bool(self.rates)

    @property
    def cap(self) -> int:
        """No option is worth more."""
        lightpaths = len(self.route_sets) + 1  # The fewest, with one regenerator.
        chains = (rate.value - lightpaths * min(each.cost for each in rate.by_mode) for rate in self.rates)
        return max([0, *chains, *(option.cap for option in self.unregenerated)])

    def offset_by(self, offset: int) -> "UnlistedOptions":
        """With every option worth `offset` more. None is generated that is still worth less than nothing."""
        return self._generating(
            lambda options: [each for option in options for each in option.offset_by(offset) if each.cap >= 0]
        )._replace(
            unregenerated=tuple(each for option in self.unregenerated for each in option.offset_by(offset)),
            rates=tuple(rate._replace(value=rate.value + offset) for rate in self.rates),
        )

    def at_minimum(self) -> "UnlistedOptions":
        """With every option at its least width, and of no value."""
        return self._generating(_at_minimum)._replace(
            unregenerated=tuple(_at_minimum(self.unregenerated)),
            rates=tuple(
                Rate(rate.gbps, 0, tuple(each._replace(cost=0) for each in rate.by_mode))
                for rate in self.rates[:1]
            ),
        )

    def _generating(self, change: Callable[[list[Option]], list[Option]]) -> "UnlistedOptions":
        return self._replace(
            at_prices=lambda priced: change(self.at_prices(priced)),
            varied=lambda: change(self.varied()),
            on_pair=lambda pair: change(self.on_pair(pair)),
            with_a_regenerator_fewer=lambda option: change(self.with_a_regenerator_fewer(option)),
        )


def _at_minimum(options: Iterable[Option]) -> list[Option]:
    return [least for option in options if (least := option.at_minimum())]
