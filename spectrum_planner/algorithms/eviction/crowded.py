"""The eviction search on bands that are nearly full on most links, and of which some are dark until they are bought.

There, the gaps between blocks of unlike widths decide what fits. So the search first lets a block start only at a
multiple of its width, which leaves few gaps and few first slots to try. It then goes on with no such rule.
"""

from functools import cache

import numpy as np

from spectrum_planner.algorithms.eviction.layout import Layout
from spectrum_planner.algorithms.eviction.moves import ask_again, insert_and_evict
from spectrum_planner.algorithms.eviction.state import (
    BAND,
    FOR_FULL_BANDS,
    FREE,
    PLAN_ARRAYS,
    RESERVED,
    WAITING,
    EvictionData,
)
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import band_slots

_ALIGNED = 0.75  # Of the work and the time.
_CHUNK_WORK = 30_000
_IMMOVABLE = 1e9  # The weight of a lightpath that is evicted only if there is no other place at any price.


class CrowdedBands:
    """It holds a valid plan of some requests, each at its least width. Arrays are by band and link."""

    def __init__(self, problem: Problem, prices: np.ndarray, start: Allocation, budget: Budget) -> None:
        """At first all is lit. `start` places some requests, each lightpath in one block."""
        self._layout = Layout(problem, prices, budget, FOR_FULL_BANDS)
        self._data = self._layout.data
        aligned = Layout(_aligned(problem), prices, budget, FOR_FULL_BANDS).data
        self._aligned_data = self._data._replace(options=aligned.options, closed=aligned.closed)
        self._state, self._costs = self._layout.new_state(start, budget.seed), self._data.costs.copy()
        self._darkened = np.zeros(self._state.owner.shape, dtype=np.bool_)
        if not (
            prepare(insert_and_evict, (self._layout.graph, self._data, self._state, 0, 0), budget)
            and prepare(ask_again, (self._data, self._state, 0, 0), budget)
        ):
            raise NotCompiled

    @property
    def waiting(self) -> int:
        return int(self._state.counts[WAITING])

    @property
    def allocation(self) -> Allocation:
        return self._layout.allocation(self._state.placements, self._state.routes)

    @property
    def load(self) -> np.ndarray:
        """The slots that lightpaths hold."""
        lightpaths, held = self._held()
        widths = (self._state.placements["end"] - self._state.placements["first"])[lightpaths]
        return np.bincount(held, widths, self._costs.size).reshape(self._costs.shape)

    def keep_to(self, is_lit: np.ndarray) -> None:
        """Close what is not lit. The requests that lay there then wait."""
        state, (lightpaths, held) = self._state, self._held()
        for request in np.unique(self._data.requests[lightpaths[~is_lit.ravel()[held]]]).tolist():
            ask_again(self._data, state, request, int(state.placements[request]["option"]))
        state.owner[self._darkened] = FREE
        self._darkened = ~is_lit[self._data.band_of] & (state.owner == FREE)
        state.owner[self._darkened] = RESERVED

    def fit(self, work: float, patience: float, budget: Budget) -> float:
        """Search until nobody waits, or no fewer have waited for the `patience`. Returns the work that is left."""
        left = self._search(self._aligned_data, _ALIGNED * work, patience, budget.share(_ALIGNED))
        return self._search(self._data, left + (1 - _ALIGNED) * work, patience, budget)

    def place_one(self, surcharges: np.ndarray) -> None:
        """Place a waiting request around the others, where its slots cost least with these surcharges."""
        state, data = self._state, self._data
        if (data.costs != self._costs + surcharges).any():
            self._set_costs(self._costs + surcharges)
        state.placements["weight"][: len(data.requests)] = _IMMOVABLE
        insert_and_evict(self._layout.graph, data, state, 1, 0)

    def forget_surcharges(self) -> None:
        self._set_costs(self._costs)
        self._state.placements["weight"][: len(self._data.requests)] = self._data.first_weights

    def snapshot(self) -> list[np.ndarray]:
        return [each.copy() for each in self._arrays()]

    def restore(self, snapshot: list[np.ndarray]) -> None:
        for each, its in zip(self._arrays(), snapshot):
            each[...] = its

    def _set_costs(self, costs: np.ndarray) -> None:
        self._data.costs[:] = costs
        self._data.ahead[:] = self._layout.distances(costs)
        self._state.counts[BAND] = -1  # The kernel then takes its band's costs afresh.

    def _arrays(self) -> list[np.ndarray]:
        plan = (getattr(self._state, name) for name in PLAN_ARRAYS)
        return [*plan, self._darkened, self._state.counts[WAITING : WAITING + 1]]

    def _search(self, data: EvictionData, work: float, patience: float, budget: Budget) -> float:
        fewest, idle = self.waiting, 0.0
        while self.waiting and work > 0 and idle < patience and not budget.over:
            insert_and_evict(self._layout.graph, data, self._state, _CHUNK_WORK, 0)
            work, idle = work - _CHUNK_WORK, 0 if self.waiting < fewest else idle + _CHUNK_WORK
            fewest = min(fewest, self.waiting)
        return work

    def _held(self) -> tuple[np.ndarray, np.ndarray]:
        """Each link of each lightpath that has a place: the lightpath, and band × links + link."""
        placements = self._state.placements[: len(self._data.requests)]
        lightpaths, hops = np.nonzero(np.arange(self._state.routes.shape[1]) < placements["hops"][:, None])
        bands = self._data.band_of[placements["first"][lightpaths]]
        return lightpaths, bands * self._costs.shape[1] + self._state.routes[lightpaths, hops]


def _aligned(problem: Problem) -> Problem:
    bands = [
        range((slots & -slots).bit_length() - 1, slots.bit_length()) for slots in band_slots(problem) if slots
    ]

    @cache
    def off_multiples(width: int) -> int:
        return (1 << problem.band) - 1 - sum(1 << first for band in bands for first in band[::width])

    def aligned(option: Option) -> Option:
        secondaries = tuple(
            own._replace(off_grid=sized.off_grid or off_multiples(sized.least + problem.guard))
            for own, sized in zip(option.secondaries, option.sized_secondaries())
        )
        off_grid = option.off_grid or off_multiples(option.least + problem.guard)
        return option._replace(off_grid=off_grid, secondaries=secondaries)

    return problem.mapped(lambda _, option: aligned(option))
