"""A bound for contiguous plans that prices every slot of every link, and a move, and so sees holes.

At any prices of zero or more, no plan earns more than all slots and all allowed moves cost, plus each
request's best gain from any one block. `block_lp` finds good prices. It ignores the order of the
moves, which can only lower what a plan earns.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.block_lp import (
    BLOCK_RECORD,
    HELD,
    LOAD,
    MULTIPLIER,
    PENALTY,
    BlockLp,
    shift_shares,
    total_gain,
)
from spectrum_planner.algorithms.bounds.link_lp import Relaxation, whole_bound
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.problem.arrays import OptionArrays, closed_words, option_arrays, reserved_words
from spectrum_planner.problem.problem import Problem

_MOST_WORK = 2e9
_MOST_ROUNDS, _FEWEST_ROUNDS, _ROUNDS_A_BOUND = 1_500, 60, 10
_PENALTY, _STRIDE = 1.5, 0.6
_SETTLED = 2e-4


def priced_by_slot(problem: Problem, relaxed: Relaxation, known_value: int, budget: Budget) -> Relaxation:
    """Add the prices of slots to what the link LP found, and lower its bound if they can.

    It stops early once the bound meets `known_value`, the value of a plan in hand. A problem that is
    too large is left as it is.
    """
    arrays = option_arrays(problem)
    widths = (arrays.most - arrays.least) // arrays.step + 1
    scans = (arrays.hops + widths)[~arrays.required[arrays.request] | ~_is_live(problem, arrays)].sum()
    work = problem.band * (scans + 20 * problem.link_count + len(problem.live))
    rounds = min(_MOST_ROUNDS, int(_MOST_WORK / work))
    if rounds < _FEWEST_ROUNDS or not 0 < problem.everything <= 2**36:
        return relaxed
    solver, order = _Solver(problem, arrays), np.array(problem.active, dtype=np.int64)
    if not all(prepare(each, (arrays, solver.lp, order), budget) for each in (shift_shares, total_gain)):
        return relaxed
    random, best = np.random.default_rng(0), _DualSolution(np.inf, solver.prices)
    for turn in range(1, rounds + 1):
        solver.iterate(random.permutation(order))
        if turn % _ROUNDS_A_BOUND == 0 or budget.over:
            best = min(best, solver.dual_solution(order), key=lambda dual: dual.bound)
            if (
                budget.over
                or best.bound < known_value + 1 - 1e-3
                or solver.duality_gap(best) < min(0.05, _SETTLED * best.bound)
            ):
                break
    bound = min(relaxed.bound, whole_bound(best.bound))
    return relaxed._replace(bound=bound, slot_prices=best.prices)


def _is_live(problem: Problem, arrays: OptionArrays) -> np.ndarray:
    return np.isin(arrays.request, list(problem.live))


class _DualSolution(NamedTuple):
    bound: float
    prices: np.ndarray


class _Solver:
    def __init__(self, problem: Problem, arrays: OptionArrays) -> None:
        self._problem, self._arrays = problem, arrays
        masks, closed, off_grid = closed_words(problem)
        # No block that covers a reserved slot is worth this price, which no plan pays.
        barrier, earning = 4 * float(arrays.cap.sum()), arrays.cap > 0
        reserved = _bits(reserved_words(problem), problem.band)
        self._free, self._barriers = 1.0 - reserved, barrier * reserved
        self.prices, self._move_price = np.zeros(reserved.shape), 0.0
        self.lp = lp = BlockLp(
            multipliers=np.zeros(reserved.shape),
            load=np.zeros(reserved.shape),
            penalty=_PENALTY * float(np.mean((arrays.cap / arrays.most / arrays.hops)[earning])),
            moves=np.array([0, 0, _PENALTY * arrays.cap[earning].mean() / max(1, problem.max_moves)]),
            barriers=barrier * _bits(masks, problem.band),
            barrier_rows=np.stack((closed, off_grid), axis=1),
            lit=np.zeros((len(arrays.request), 2), dtype=np.int64),
            held=np.zeros((len(problem.options), HELD), dtype=BLOCK_RECORD),
            along=np.zeros(problem.band + 1),
            guard=problem.guard,
        )
        lp.held[:, 0] = -1, 0, 0, 1.0
        for request, staying in problem.live.items():
            option, ((first, slots),) = arrays.first_option[request + 1] - 1, staying.lit_blocks
            lp.lit[option] = _, end = first, first + slots + problem.guard
            lp.held[request, 0], lp.load[list(staying.links), first:end] = (option, first, end, 1.0), 1

    def iterate(self, order: np.ndarray) -> None:
        lp, moves = self.lp, self.lp.moves
        lp.multipliers[:] = self.prices + lp.penalty * (lp.load - 1) + self._barriers
        moves[MULTIPLIER] = self._move_price + moves[PENALTY] * (moves[LOAD] - self._problem.max_moves)
        shift_shares(self._arrays, lp, order)
        self.prices = self.prices + _STRIDE * (np.maximum(lp.multipliers, 0) * self._free - self.prices)
        self._move_price += _STRIDE * (max(moves[MULTIPLIER], 0) - self._move_price)

    def dual_solution(self, order: np.ndarray) -> _DualSolution:
        self.lp.multipliers[:], self.lp.moves[MULTIPLIER] = self.prices + self._barriers, self._move_price
        worth = self.prices.sum() + self._move_price * self._problem.max_moves
        # A sum of barriers along a route loses digits, and each request's gain is the difference of two.
        rounding = 1e-15 * float(self._barriers.sum(axis=0).sum() + self.lp.barriers.sum()) * len(order)
        return _DualSolution(total_gain(self._arrays, self.lp, order) + worth + rounding, self.prices)

    def duality_gap(self, dual: _DualSolution) -> float:
        """How far the shares are from proving that no prices do better."""
        arrays, held = self._arrays, self.lp.held[self.lp.held["option"] >= 0]
        carriers = (held["end"] - held["first"] - self.lp.guard) // arrays.step[held["option"]]
        values = np.minimum(carriers * arrays.unit[held["option"]], arrays.cap[held["option"]])
        earned = values @ held["share"]
        return abs(dual.bound - earned) + float((np.maximum(self.lp.load - 1, 0) * dual.prices).sum())


def _bits(words: np.ndarray, band: int) -> np.ndarray:
    return np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")[:, :band].astype(np.float64)
