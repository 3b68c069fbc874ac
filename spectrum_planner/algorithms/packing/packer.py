"""Pack fixed widths on fixed routes, or prove that they cannot be packed.

This is dynamic storage allocation. The ideas are those of Moffitt's MiniMalloc (ASPLOS 2023): branch
on which block goes next and never on its slot, prune by floors, and rotate among rankings with a
growing budget. Added here are branching at the most critical link, and rules for symmetry.
A search that ends within its budget is a proof.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from spectrum_planner.algorithms.budget import Budget
from spectrum_planner.algorithms.compiled import prepare
from spectrum_planner.algorithms.exact.solver import Solved
from spectrum_planner.algorithms.packing import state
from spectrum_planner.algorithms.packing.descend import descend
from spectrum_planner.algorithms.packing.state import Rules, Yard
from spectrum_planner.algorithms.spectrum import runs
from spectrum_planner.problem.arrays import offsets
from spectrum_planner.problem.intervals import intervals_of, on_cliques
from spectrum_planner.problem.problem import Placement, Problem

ALL_RULES = Rules()
CFG = dict(pol=(0, 1, 2), noise=0.3, base=3, decay=0.5)


class Packer:
    """Places every request at its least width. Each call of `run` goes on from the last."""

    def __init__(self, problem: Problem, budget: Budget, rules: Rules = ALL_RULES) -> None:
        self._problem = problem
        masks = _link_masks(problem)
        self._requests = sorted(masks, key=lambda request: masks[request] & -masks[request])
        widths = [problem.options[request][0].least + problem.guard for request in self._requests]
        self._yards = [
            _new_yard([masks[each] for each in self._requests], widths, problem.band, rules) for _ in "ab"
        ]
        self._features = _features(self._yards[0])
        self._attempts = count()
        prepare(descend, (self._yards[0], 0, 0), budget)

    def run(self, nodes: float, budget: Budget) -> Solved:
        with ThreadPoolExecutor(min(2, budget.threads)) as pool:
            while nodes > 0 and not budget.over:
                numbers = [next(self._attempts) for _ in self._yards]
                allowed = (CFG["base"] * len(self._requests) + 20) * _luby(numbers[0] // 12 + 1)
                results = [
                    pool.submit(self._attempt, *each, allowed, budget) for each in zip(self._yards, numbers)
                ]
                for yard, result in zip(self._yards, results):
                    if result.result() != state.UNFINISHED:
                        self.last = numbers
                        return self._answer(yard, result.result())
                nodes -= allowed
        return Solved()

    def _attempt(self, yard: Yard, number: int, nodes: int, budget: Budget) -> int:
        blocks = yard.blocks
        blocks["low"], blocks["barred"], blocks["placed"] = 0, -1, 0
        blocks["rank"] = _ranks(self._features, number, np.random.default_rng([abs(budget.seed), number]))
        yard.cursor[:] = 0, 0, 0, len(blocks)
        yard.blame[:] *= CFG["decay"]
        result, chunk = state.UNFINISHED, 1 + 2_000_000 // (len(blocks) + 1)
        while result == state.UNFINISHED and nodes > 0 and not budget.over:
            result = descend(yard, min(chunk, nodes), CFG["pol"][number // 4 % len(CFG["pol"])])
            nodes -= chunk
        return result

    def _answer(self, yard: Yard, result: int) -> Solved:
        if result == state.IMPOSSIBLE:
            return Solved(impossible=True)
        options = [self._problem.options[request][0] for request in self._requests]
        placed = zip(self._requests, options, yard.blocks["low"].tolist())
        return Solved(
            {request: Placement(each.number, ((low, each.least),)) for request, each, low in placed}
        )


def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …: many short tries, and now and then one long enough for a proof."""
    while (index + 1) & index:
        index -= (1 << index.bit_length() - 1) - 1
    return (index + 1) // 2


def _link_masks(problem: Problem) -> dict[int, int]:
    if problem.is_line:
        return {
            each.request: (1 << each.end) - (1 << each.start) for each in on_cliques(intervals_of(problem))
        }
    return {request: sum(1 << link for link in option.links) for request, option in problem.every_option()}


def _new_yard(masks: list[int], widths: list[int], band: int, rules: Rules) -> Yard:
    spans = [[(first, first + size) for first, size in runs(mask)] for mask in masks]
    links = max(masks, default=0).bit_length()
    blocks = np.zeros(len(masks), dtype=state.BLOCK_RECORD)
    routes = {mask: number for number, mask in enumerate(masks)}
    blocks["width"], blocks["route"] = widths, [routes[mask] for mask in masks]
    blocks["start"], blocks["end"] = [each[0][0] for each in spans], [each[-1][1] for each in spans]
    crosses = np.zeros((len(masks), links), dtype=np.float32)
    for number, each in enumerate(spans):
        for start, end in each:
            crosses[number, start:end] = 1
    shares = crosses @ crosses.T > 0
    np.fill_diagonal(shares, False)
    return Yard(
        blocks=blocks,
        spans=np.array([span for each in spans for span in each], dtype=np.int64).reshape(-1, 2),
        first_span=offsets(np.array([len(each) for each in spans])),
        neighbours=np.nonzero(shares)[1].astype(np.int32),
        first_neighbour=offsets(shares.sum(axis=1)),
        order=np.arange(len(masks)),
        load=np.zeros(links, dtype=np.int32),
        takers=np.zeros(links, dtype=np.int32),
        blame=np.zeros(links),
        # A block is lifted once for each neighbour, and barred once at each `low`.
        trail=np.zeros(2 * int(shares.sum()) + len(masks), dtype=state.CHANGE_RECORD),
        decisions=np.zeros(len(masks), dtype=state.DECISION_RECORD),
        cursor=np.zeros(4, dtype=np.int64),
        band=band,
        rules=rules,
    )


def _features(yard: Yard) -> tuple[np.ndarray, ...]:
    """Each block's length in links, its width, and the load of the heaviest link that it crosses."""
    widths = yard.blocks["width"].astype(float)
    loads = np.zeros(len(yard.load))
    for (start, end), width in zip(yard.spans, np.repeat(widths, np.diff(yard.first_span))):
        loads[start:end] += width
    heaviest = np.array([loads[start:end].max() for start, end in yard.spans])
    firsts = yard.first_span[:-1]
    return np.add.reduceat(np.diff(yard.spans)[:, 0], firsts), widths, np.maximum.reduceat(heaviest, firsts)


def _ranks(features: tuple[np.ndarray, ...], attempt: int, random: np.random.Generator) -> np.ndarray:
    """The first round uses four plain orders; later rounds blur them."""
    length, width, heaviest = features
    blur = np.exp(random.normal(0, CFG["noise"] * random.random() * (attempt >= 12), len(length)))
    length, area = length * blur, length * width * blur
    orders = (
        (length, area, heaviest),
        (heaviest, area, length),
        (heaviest, length, area),
        (area, length, heaviest),
    )
    return np.argsort(np.lexsort([-key for key in reversed(orders[attempt % 4])]))
