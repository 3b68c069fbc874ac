"""What `inspect` may say of clients before there are trunks. It holds however they are groomed."""

import math
from functools import cache

from spectrum_planner.findings.trunks import on_one_carrier
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_ROUTE
from spectrum_planner.model.rows import SHARED, Request
from spectrum_planner.problem.build.context import BuildContext


class ClientLoads:
    def __init__(self, context: BuildContext) -> None:
        self._context, self._scenario = context, context.scenario
        self._switching = {at for at, site in enumerate(self._scenario.sites) if site.switch}
        self._stops = self._switching.union(context.regenerator_sites)
        self._reaches = cache(self._reaches_in_mode)

    def fewest_slots(self, client: Request) -> float:
        """Its share of a full trunk and its guard, in the most efficient mode that could carry it."""
        modes, ends = self._modes(client), self._context.allowed.ends(client)
        if not self._stops:
            modes = [each for each in modes if self._reaches(*ends, each)] or modes
        guard, rate = self._scenario.guard_slots, client.max_gbps or 0
        return min(
            rate / mode.gbps * (mode.slots + guard) for mode in map(self._scenario.modes.__getitem__, modes)
        )

    def may_ride_other_trunks(self, client: Request, reason: str) -> bool:
        """For a client that no trunk of its own can serve: whether other trunks, or a chain, are not ruled out."""
        source, target = self._context.allowed.ends(client)
        # Shared protection is never regenerated, but such a client may ride a 1+1 trunk that is.
        aids = self._stops if client.protection == SHARED else self._switching
        if not aids - {source, target} or (reason in (NO_ROUTE, NO_DISJOINT_ROUTE) and not client.via):
            return False
        modes, reached = self._modes(client), [source]
        for site in reached:
            ahead = (self._stops | {target}).difference(reached)
            reached += [stop for stop in ahead if any(self._reaches(site, stop, mode) for mode in modes)]
            if target in reached:
                return True
        return False

    def _modes(self, client: Request) -> list[int]:
        return self._context.modes.usable(on_one_carrier(self._scenario, client))

    def _reaches_in_mode(self, source: int, target: int, mode: int) -> bool:
        return bool(self._context.finder.shortest(self._context.modes.within_reach(source, target, mode)))


def whole_slots(slots: float) -> int:
    """Rounded up, but not for a floating-point error."""
    return math.ceil(round(slots, 6))
