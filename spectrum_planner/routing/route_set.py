"""What a route must keep to. Length, hops, noise and impairments are all sums along it, each with a limit."""

import math
from collections.abc import Sequence
from functools import cached_property
from operator import ge, le
from typing import NamedTuple

from spectrum_planner.model.network import Network
from spectrum_planner.model.optics import Optics
from spectrum_planner.routing.receiver import Receiver, link_sums

Route = Sequence[int]  # The network's link numbers, from source to target.
KM, HOPS = 0, 1  # The first two kinds of sum. `receiver` has the others.
_SLACK = 1 + 1e-12  # A sum that equals its limit must not fail by a rounding error.


class RouteSet(NamedTuple):
    """All the loop-free routes between two sites that stay within `limits` and use no `barred` link."""

    source: int
    target: int
    limits: tuple[float, ...] = (math.inf, math.inf)  # For each kind of sum.
    barred: frozenset[int] = frozenset()
    receiver: Receiver | None = None  # If penalties tie several sums together, so that limits are not enough.

    def limited(self, kind: int, most: float | None) -> "RouteSet":
        if most is None or most * _SLACK >= self.limits[kind]:
            return self
        return self._replace(limits=(*self.limits[:kind], most * _SLACK, *self.limits[kind + 1 :]))

    def allows(self, sums: Sequence[float]) -> bool:
        return all(map(le, sums, self.limits)) and (not self.receiver or self.receiver.accepts(sums))

    def covers(self, other: "RouteSet") -> bool:
        """Whether it surely has every route that another trip between the same sites has."""
        within = all(map(ge, self.limits, other.limits)) and self.barred <= other.barred
        return within and self.receiver in (None, other.receiver)


class RoutingGraph:
    """The network as routes see it: where each link leads, and what it adds to each sum."""

    def __init__(self, network: Network, optics: Optics | None = None) -> None:
        self.network = network
        self.sums: list[tuple[float, ...]] = [(link.km or 0.0, 1.0) for link in network.links]
        if optics and optics.signals:
            self.sums = [own + link_sums(optics, at, network.ends[at]) for at, own in enumerate(self.sums)]
        self.no_limits = (math.inf,) * len(self.sums[0])
        self.measure = KM if network.has_km else HOPS
        # Whole millimetres compare exactly; the extra 1 prefers fewer hops among equally long routes.
        self.lengths = [round(km * 1e6) * 16_384 * (self.measure == KM) + 1 for km, *_ in self.sums]
        self.leaving = network.leaving

    @cached_property
    def arriving(self) -> list[list[tuple[int, int]]]:
        """For each site, the (site, link) pairs that lead to it."""
        arriving: list[list[tuple[int, int]]] = [[] for _ in self.leaving]
        for site, onward in enumerate(self.leaving):
            for other, link in onward:
                arriving[other].append((site, link))
        return arriving

    def length(self, route: Route) -> int:
        """For comparing routes: by km and then by hops, or by hops alone if no link has km."""
        return sum(self.lengths[link] for link in route)

    def sums_along(self, route: Route) -> list[float]:
        return [math.fsum(each) for each in zip(*(self.sums[link] for link in route))] or [0.0] * len(
            self.no_limits
        )
