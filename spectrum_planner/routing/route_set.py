"""The rules for a route. Length, hops, delay, noise and impairments are sums along it, and each may have a limit."""

import math
from collections.abc import Sequence
from operator import ge, le
from typing import NamedTuple

from spectrum_planner.routing.receiver import Receiver

Route = Sequence[int]  # The network's link numbers, from source to target.
KM, HOPS, MS = range(3)  # The first kinds of sum. `receiver` has the others.
_SLACK = 1 + 1e-12  # A sum that equals its limit must not fail by a rounding error.


class RouteSet(NamedTuple):
    """All the loop-free routes between two sites that stay within `limits` and use no `barred` link.

    They pass each of `via` in its order. The compiled searches ignore `via`.
    """

    source: int
    target: int
    limits: tuple[float, ...] = (math.inf,) * 3  # For each kind of sum.
    barred: frozenset[int] = frozenset()
    receiver: Receiver | None = None  # If penalties tie several sums together, so that limits are not enough.
    via: tuple[int, ...] = ()  # A site by its number, and a link by ~ its number.

    def limited(self, kind: int, most: float | None) -> "RouteSet":
        if most is None or most * _SLACK >= self.limits[kind]:
            return self
        return self._replace(limits=(*self.limits[:kind], most * _SLACK, *self.limits[kind + 1 :]))

    def without(self, links: frozenset[int]) -> "RouteSet":
        return self._replace(barred=self.barred | links)

    def reversed(self) -> "RouteSet":
        return self._replace(source=self.target, target=self.source, via=self.via[::-1])

    def passed_after(self, passed: int, link: int, site: int) -> int:
        """How many of `via` a route has passed after one more link to a site. −1 if it meets one out of turn."""
        for step in (~link, site):
            if step in self.via:
                if self.via.index(step) != passed:
                    return -1
                passed += 1
        return passed

    def allows(self, sums: Sequence[float]) -> bool:
        """Whether a route with these sums keeps the limits."""
        return all(map(le, sums, self.limits)) and (not self.receiver or self.receiver.accepts(sums))

    def covers(self, other: "RouteSet") -> bool:
        """Whether it surely has every route that another set between the same sites has."""
        within = all(map(ge, self.limits, other.limits)) and self.barred <= other.barred
        return within and self.via in ((), other.via) and self.receiver in (None, other.receiver)
