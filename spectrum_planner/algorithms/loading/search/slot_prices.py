"""Where spectrum is scarce, the search first pays a price for each slot, and only later keeps to the counts.

With firm counts from the start, the first trunks would take the band however wastefully they used it. A link's price
rises while it is overfull and falls while it is not, which is a subgradient method. Meanwhile each slot that a link
lacks costs ever more, until none does. The prices then fade, so that what room is left gets used.
"""

import numpy as np

from spectrum_planner.algorithms.loading.search.state import Network, State

_FIRST_PRICE, _FIRST_PENALTY = 0.3, 0.03  # Of what a slot of one link is typically worth.
_STEP = 0.3
# Parts of the search: when the penalty has reached the worth of a slot, when it is firm, and when the prices are gone.
_BINDING, _FIRM, _FADED = 0.45, 0.75, 0.9


class SlotPrices:
    def __init__(self, network: Network, state: State, slots: np.ndarray) -> None:
        """`slots` is what each fibre has for new trunks."""
        self._network, self._state, self._slots = network, state, slots
        links, kinds, carriers = state.links, network.kinds, network.carriers
        self._hops = links["end_fibre"] - links["first_fibre"]
        self._link_of = np.repeat(np.arange(len(links)), links["end_carrier"] - links["first_carrier"])
        optional = kinds[kinds["worth"] < network.overflow_cost]
        income = np.median(optional["worth"] / optional["rate"]) if len(optional) else 0
        worth = np.maximum(income * carriers["capacity"], carriers["cost"]) / carriers["slots"]
        self._worth = float(np.median(worth / np.maximum(1, self._hops[self._link_of])))
        self._prices = np.full(len(slots), _FIRST_PRICE * self._worth)

    def priced(self, done: float) -> Network:
        """The network for the next part of the search, when this share of it is done."""
        network, links = self._network, self._state.links
        if done < _FIRM:
            overfull = np.clip(-self._state.free_slots / np.maximum(1, self._slots), -1, 1)
            self._prices = np.minimum(self._prices * np.exp(_STEP * overfull), 30 * self._worth)
        share = np.interp(done, (_FIRM, _FADED), (1, 0))
        of_links = np.bincount(
            np.repeat(np.arange(len(links)), self._hops), self._prices[network.fibres], len(links)
        )
        carriers = network.carriers.copy()
        carriers["cost"] += share * carriers["slots"] * of_links[self._link_of]
        links["unit_cost"] = np.minimum.reduceat(
            carriers["cost"] / carriers["capacity"], links["first_carrier"]
        )
        penalties = (_FIRST_PENALTY * self._worth, self._worth, 10 * self._worth, network.overflow_cost)
        penalty = np.exp(np.interp(done, (0, _BINDING, _FIRM, _FIRM + 0.05), np.log(penalties)))
        return network._replace(carriers=carriers, slot_penalty=float(penalty))
