"""What stands in for the ways of a protected or regenerated request that nobody has listed."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from spectrum_planner.problem.option import Option
from spectrum_planner.routing.disjoint_pairs import Paths
from spectrum_planner.routing.route_set import RouteSet
from spectrum_planner.routing.shared_risks import Disjointness


class Carriers(NamedTuple):
    """What a lightpath takes to carry some rate in one mode."""

    mode: int
    slots: int
    cost: int  # For its transceivers, in units of value.


class Rate(NamedTuple):
    """A rate that a regenerated request may carry."""

    gbps: Fraction
    value: int  # Before fees.
    by_mode: tuple[Carriers, ...]


class UnlistedOptions(NamedTuple):
    """A protected or regenerated request whose ways are too many to list. Prices find more, and bound them all."""

    route_sets: tuple[RouteSet, ...]  # The working route's, and then any for protection.
    disjointness: Disjointness
    pairs: tuple[
        Option, ...
    ]  # The widths and values in each mode that might light a pair. They have no routes.
    rates: tuple[Rate, ...]  # Empty unless it may be regenerated,
    regenerator_sites: tuple[int, ...]  # at these sites.
    segment_routes: Callable[[int, int, int], RouteSet]  # From a site to a site, in a mode.
    at_prices: Callable[[Paths], list[Option]]  # Good options at these costs of a slot.
    merged: Callable[[Option], list[Option]]  # An option's like, with a regenerator fewer.

    @property
    def most(self) -> int:
        """No way is worth more."""
        lightpaths = len(self.route_sets) + 1
        chains = (
            rate.value - lightpaths * min(carriers.cost for carriers in rate.by_mode) for rate in self.rates
        )
        return max([0, *chains, *(option.cap for option in self.pairs)])

    def lifted(self, lift: int) -> "UnlistedOptions":
        """The quest with every way worth `lift` more. It offers none that is still worth less than nothing."""

        def kept(options: list[Option]) -> list[Option]:
            return [each for option in options for each in option.lifted(lift) if each.cap >= 0]

        return self._replace(
            pairs=tuple(each for option in self.pairs for each in option.lifted(lift)),
            rates=tuple(rate._replace(value=rate.value + lift) for rate in self.rates),
            at_prices=lambda paths: kept(self.at_prices(paths)),
            merged=lambda option: kept(self.merged(option)),
        )

    def for_nothing(self) -> "UnlistedOptions":
        """The quest of just fitting the request, at its least."""
        return self._replace(
            pairs=tuple(option.for_nothing() for option in self.pairs),
            rates=tuple(
                Rate(rate.gbps, 0, tuple(carriers._replace(cost=0) for carriers in rate.by_mode))
                for rate in self.rates[:1]
            ),
            at_prices=lambda paths: [option.for_nothing() for option in self.at_prices(paths)],
            merged=lambda option: [each.for_nothing() for each in self.merged(option)],
        )
