"""Design trunks by simulated annealing. It proves nothing. A step costs a shortest path for each client that it moves.

>>> from spectrum_planner.algorithms.loading.problem import Carrier, Clients, VirtualLink
>>> links = [VirtualLink(*ends, True, (Carrier(10, 1.0, 4, 0),)) for ends in ((0, 1), (1, 2), (0, 2))]
>>> clients = [Clients(link.source, link.target, rate=3) for link in links]
>>> len(Designer(Loading([False, True, False], clients, links), Budget()).anneal(10_000, Budget()).trunks)
2
"""

import math
from collections.abc import Sequence

import numpy as np

from spectrum_planner.algorithms.loading.problem import Design, Loading
from spectrum_planner.algorithms.loading.search.anneal import design_trunks
from spectrum_planner.algorithms.loading.search.arrays import empty_state, network_of, rising_links
from spectrum_planner.algorithms.loading.search.slot_prices import SlotPrices
from spectrum_planner.algorithms.loading.search.state import NONE, Network
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.algorithms.runtime.compiling import call

_HOTTEST, _COLDEST = 0.12, 0.01  # Of the cost of a typical trunk.
_FIRST_AVERAGING = 0.8
_FEWEST_PAUSES, _MOST_VISITS_AT_ONCE = 100, 2_000_000
_VISITS_A_SECOND = 1.5e7  # Roughly. It sets only how often the search looks at the clock.
_NO_CLIENTS, _NO_LINKS = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)


class Designer:
    """Starts from a greedy design."""

    def __init__(self, loading: Loading, budget: Budget, start: Sequence[Sequence[int]] = ()) -> None:
        """`start` has some of the problem's links for each client. It needs a problem whose links are single trunks."""
        self._links = list(rising_links(loading))
        self._network = network = network_of(loading, self._links)
        self._state = empty_state(loading, self._links, network, budget.seed)
        self._slots = self._state.free_slots.copy()
        first, self._state.steps["averaging"] = _greedy_order(network), _FIRST_AVERAGING
        links = np.full((len(first), max(map(len, start), default=0)), NONE, np.int64)
        for client, chain in enumerate(start):
            links[client, : len(chain)] = chain
        arguments = network, self._state, first, links[first], 0, 0.0
        try:
            call(design_trunks, arguments, budget)
        except NotCompiled:  # Ctrl-C came first, but without a design there is no plan to keep.
            call(design_trunks, arguments, budget.with_grace(0))
        self._least, self._best, self.visited = self._loss(), self._snapshot(), 0

    @property
    def routable(self) -> list[bool]:
        """For each kind of client, whether a chain that keeps its rules has been seen, at any price."""
        return self._network.kinds["is_routable"].astype(bool).tolist()

    def anneal(self, visits: float, budget: Budget, enough: float = -math.inf) -> Design:
        """The best design after so many visits to arcs and trunks, or at the deadline, or once its loss is `enough`."""
        expected = min(visits, budget.left * _VISITS_A_SECOND)
        at_once = int(max(1, min(_MOST_VISITS_AT_ONCE, expected / _FEWEST_PAUSES)))
        scale, seconds = self._typical_cost(), budget.left
        prices = SlotPrices(self._network, self._state, self._slots) if len(self._network.fibres) else None
        while (
            self._links and self.visited < visits and not budget.over and self._least > enough + 1e-3 * scale
        ):
            done = max(self.visited / visits, 1 - budget.left / seconds if budget.timed else 0)
            budget.report("Grooming", done)
            # The end is cold, so that what was taken only for the heat is given back.
            temperature = scale * _HOTTEST * (_COLDEST / _HOTTEST) ** done * (done < 0.97)
            network = prices.priced(done) if prices else self._network
            design_trunks(network, self._state, _NO_CLIENTS, _NO_LINKS, at_once, temperature)
            self.visited += at_once
            if (loss := self._loss()) < self._least:
                self._least, self._best = loss, self._snapshot()
        return self._design()

    def _typical_cost(self) -> float:
        """That of the smallest carrier on a link or, where clients compete for room, the worth of one."""
        network, kinds = self._network, self._network.kinds
        costs = network.carriers["cost"][
            self._state.links["first_carrier"][self._state.links["is_single"] == 0]
        ]
        cost = float(np.median(costs)) if len(costs) else 0.0
        optional = kinds["worth"][kinds["worth"] < network.overflow_cost]
        is_scarce = len(optional) and (len(network.fibres) or not len(costs))
        return max(cost, float(np.median(optional))) if is_scarce else cost

    def _loss(self) -> float:
        network, state = self._network, self._state
        trunks, kinds = state.trunks[: state.steps["top"][0]], network.kinds
        changes = np.maximum(state.legs - 1, 0) * kinds["rate"][network.kind_of]
        return float(
            network.carriers["cost"][trunks["carrier"][trunks["load"] > 0]].sum()
            + changes.sum() * network.change_cost
            + kinds["worth"][network.kind_of[state.legs == 0]].sum()
            + np.maximum(-state.free_slots, 0).sum() * network.overflow_cost
        )

    def _snapshot(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        state = self._state
        return (
            state.trunks[: state.steps["top"][0]].copy(),
            state.legs.copy(),
            state.chains[:, : state.legs.max()].copy(),
        )

    def _design(self) -> Design:
        trunks, legs, chains = self._best
        used = sorted(np.flatnonzero(trunks["load"]).tolist(), key=lambda trunk: trunks["link"][trunk])
        numbers, firsts = {trunk: at for at, trunk in enumerate(used)}, self._state.links["first_carrier"]
        chosen = zip(trunks["link"][used].tolist(), trunks["carrier"][used].tolist())
        return Design(
            [
                (self._links[link], self._links[link].carriers[carrier - firsts[link]])
                for link, carrier in chosen
            ],
            [
                tuple(numbers[trunk] for trunk in chain[:count])
                for chain, count in zip(chains.tolist(), legs.tolist())
            ],
        )


def _greedy_order(network: Network) -> np.ndarray:
    """The required clients, and then those that earn most for their rate.

    Among equals, the pairs of sites with the most traffic come first, so that the others can use their spare room.
    """
    kinds = network.kinds[network.kind_of]
    ends = np.sort([kinds["source"], kinds["target"]], axis=0)
    pairs = np.unique(ends[0] * len(network.switches) + ends[1], return_inverse=True)[1]
    traffic = np.bincount(pairs, kinds["rate"])[pairs]
    merit = np.where(kinds["worth"] > network.overflow_cost, math.inf, kinds["worth"] / kinds["rate"])
    return np.lexsort((-kinds["rate"], pairs, -traffic, -merit.astype(np.float32)))
