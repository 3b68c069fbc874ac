"""A bound for contiguous plans that prices every slot of every link, and a move, and so sees holes.

At any prices of zero or more, no plan earns more than all slots and all allowed moves cost, plus each
request's best gain from any one block. `block_trading` finds good prices. It ignores the order of the
moves, which can only lower what a plan earns.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.block_trading import (
    ASKING,
    BLOCK_RECORD,
    HELD,
    LOAD,
    STIFFNESS,
    Stalls,
    total_gain,
    trade_blocks,
)
from spectrum_planner.algorithms.bounds.link_lp import Relaxation, whole_bound
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.problem.arrays import OptionArrays, closed_words, option_arrays, reserved_words
from spectrum_planner.problem.problem import Problem

_MOST_WORK = 2e9
_MOST_ROUNDS, _FEWEST_ROUNDS, _ROUNDS_A_QUOTE = 1_500, 60, 10
_STIFFNESS, _STRIDE = 1.5, 0.6
_SETTLED = 2e-4


def priced_by_slot(problem: Problem, relaxed: Relaxation, known_value: int, budget: Budget) -> Relaxation:
    """Add the prices of slots and moves to what the link LP found, and lower its bound if they can.

    It stops early once the bound meets `known_value`, the value of a plan in hand. A problem that is
    too large is left as it is.
    """
    arrays = option_arrays(problem)
    widths = (arrays.most - arrays.least) // arrays.step + 1
    scans = (arrays.hops + widths)[~arrays.required[arrays.request] | ~_is_live(problem, arrays)].sum()
    rounds = min(
        _MOST_ROUNDS,
        int(_MOST_WORK / (problem.band * (scans + 20 * problem.link_count + len(problem.live)))),
    )
    if rounds < _FEWEST_ROUNDS or not 0 < problem.everything <= 2**36:
        return relaxed
    market, order = _Market(problem, arrays), np.array(problem.active, dtype=np.int64)
    if not all(prepare(each, (arrays, market.stalls, order), budget) for each in (trade_blocks, total_gain)):
        return relaxed
    random, best = np.random.default_rng(0), _Quote(np.inf, market.prices, 0.0)
    for turn in range(1, rounds + 1):
        market.trade(random.permutation(order))
        if turn % _ROUNDS_A_QUOTE == 0 or budget.over:
            best = min(best, market.quote(order), key=lambda quote: quote.bound)
            if (
                budget.over
                or best.bound < known_value + 1 - 1e-3
                or market.doubt(best) < min(0.05, _SETTLED * best.bound)
            ):
                break
    bound = min(relaxed.bound, whole_bound(best.bound))
    return relaxed._replace(bound=bound, slot_prices=best.prices, move_price=best.move_price)


def _is_live(problem: Problem, arrays: OptionArrays) -> np.ndarray:
    return np.isin(arrays.request, list(problem.live))


class _Quote(NamedTuple):
    bound: float
    prices: np.ndarray
    move_price: float


class _Market:
    def __init__(self, problem: Problem, arrays: OptionArrays) -> None:
        self._problem, self._arrays = problem, arrays
        masks, closed, off_grid = closed_words(problem)
        # No block that covers a reserved slot is worth this toll, which no plan pays.
        toll, earning = 4 * float(arrays.cap.sum()), arrays.cap > 0
        reserved = _bits(reserved_words(problem), problem.band)
        self._free, self._tolls = 1.0 - reserved, toll * reserved
        self.prices, self._move_price = np.zeros(reserved.shape), 0.0
        self.stalls = stalls = Stalls(
            asking=np.zeros(reserved.shape),
            load=np.zeros(reserved.shape),
            stiffness=_STIFFNESS * float(np.mean((arrays.cap / arrays.most / arrays.hops)[earning])),
            moves=np.array([0, 0, _STIFFNESS * arrays.cap[earning].mean() / max(1, problem.max_moves)]),
            tolls=toll * _bits(masks, problem.band),
            toll_rows=np.stack((closed, off_grid), axis=1),
            anchors=np.zeros((len(arrays.request), 2), dtype=np.int64),
            held=np.zeros((len(problem.options), HELD), dtype=BLOCK_RECORD),
            along=np.zeros(problem.band + 1),
            guard=problem.guard,
        )
        stalls.held[:, 0] = -1, 0, 0, 1.0
        for request, home in problem.live.items():
            option, ((first, slots),) = arrays.first_option[request + 1] - 1, home.lit_blocks
            stalls.anchors[option] = _, end = first, first + slots + problem.guard
            stalls.held[request, 0], stalls.load[list(home.links), first:end] = (option, first, end, 1.0), 1

    def trade(self, order: np.ndarray) -> None:
        stalls, moves = self.stalls, self.stalls.moves
        stalls.asking[:] = self.prices + stalls.stiffness * (stalls.load - 1) + self._tolls
        moves[ASKING] = self._move_price + moves[STIFFNESS] * (moves[LOAD] - self._problem.max_moves)
        trade_blocks(self._arrays, stalls, order)
        self.prices = self.prices + _STRIDE * (np.maximum(stalls.asking, 0) * self._free - self.prices)
        self._move_price += _STRIDE * (max(moves[ASKING], 0) - self._move_price)

    def quote(self, order: np.ndarray) -> _Quote:
        self.stalls.asking[:], self.stalls.moves[ASKING] = self.prices + self._tolls, self._move_price
        worth = self.prices.sum() + self._move_price * self._problem.max_moves
        # A sum of tolls along a route loses digits, and each request's gain is the difference of two.
        rounding = 1e-15 * float(self._tolls.sum(axis=0).sum() + self.stalls.tolls.sum()) * len(order)
        return _Quote(
            total_gain(self._arrays, self.stalls, order) + worth + rounding, self.prices, self._move_price
        )

    def doubt(self, quote: _Quote) -> float:
        """How far the shares are from proving that no prices do better."""
        arrays, held = self._arrays, self.stalls.held[self.stalls.held["option"] >= 0]
        carriers = (held["end"] - held["first"] - self.stalls.guard) // arrays.step[held["option"]]
        earned = (
            np.minimum(carriers * arrays.unit[held["option"]], arrays.cap[held["option"]]) @ held["share"]
        )
        return abs(quote.bound - earned) + float((np.maximum(self.stalls.load - 1, 0) * quote.prices).sum())


def _bits(words: np.ndarray, band: int) -> np.ndarray:
    return np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")[:, :band].astype(np.float64)
