"""Pack fixed widths on fixed routes, or prove that they cannot be packed.

This is dynamic storage allocation. The ideas are those of Moffitt's MiniMalloc (ASPLOS 2023): branch
on which block goes next and never on its slot, prune by floors, and rotate among rankings with a
growing budget. Added here are branching at the most critical link, and rules for symmetry.
A search that ends within its budget is a proof.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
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
from spectrum_planner.problem.problem import Allocation, Placement, Problem

ALL_RULES = Rules()
_POLICIES = (state.BY_RANK, state.BY_TIGHTEST_LINK, state.BY_BLAMED_LINK)
_ORDERS = 4
_ROUND = _ORDERS * len(_POLICIES)  # The attempts that try every order under every policy.
_NODES_A_BLOCK = 6
_BLUR = 0.15


class Packer:
    """Places every request at its least width. Each call of `run` goes on from the last."""

    def __init__(self, problem: Problem, budget: Budget, rules: Rules = ALL_RULES) -> None:
        self._problem, self._rules = problem, rules
        self._masks = _link_masks(problem)
        self._waiting = _parts(self._masks) if rules.groups else [_by_lowest_link(self._masks)]
        self._packed: Allocation = {}
        self._start_part()
        prepare(descend, (self._yards[0], 0, 0), budget)

    def run(self, nodes: float, budget: Budget) -> Solved:
        """Two attempts at a time, always, so that the answer does not depend on the cores."""
        with ThreadPoolExecutor(min(2, budget.threads)) as pool:
            while nodes > 0 and not budget.over:
                numbers = [next(self._attempts) for _ in self._yards]
                allowed = (_NODES_A_BLOCK * len(self._requests) + 20) * _luby(numbers[0] // _ROUND + 1)
                results = list(pool.map(partial(self._attempt, allowed, budget), self._yards, numbers))
                if state.IMPOSSIBLE in results:
                    return Solved(impossible=True)
                if state.PACKED in results:
                    self._keep(self._yards[results.index(state.PACKED)])
                    if not self._waiting:
                        return Solved(self._packed)
                    self._start_part()
                nodes -= allowed
        return Solved()

    def _start_part(self) -> None:
        """Parts that share no link are packed one by one, so that a restart never loses a finished one."""
        problem, self._requests = self._problem, self._waiting.pop()
        masks = [self._masks[request] for request in self._requests]
        widths = [problem.options[request][0].least + problem.guard for request in self._requests]
        self._yards = [_new_yard(masks, widths, problem.band, self._rules) for _ in range(2)]
        self._features, self._attempts = _features(self._yards[0]), count()

    def _attempt(self, nodes: int, budget: Budget, yard: Yard, number: int) -> int:
        blocks = yard.blocks
        blocks["low"], blocks["barred"], blocks["placed"] = 0, -1, 0
        blocks["rank"] = _ranks(self._features, number, np.random.default_rng([abs(budget.seed), number]))
        yard.cursor[:] = 0, 0, 0, len(blocks)
        yard.blame[:] *= 0.5
        result, chunk = state.UNFINISHED, 1 + 2_000_000 // (len(blocks) + 1)
        while result == state.UNFINISHED and nodes > 0 and not budget.over:
            result = descend(yard, min(chunk, nodes), _POLICIES[number % _ROUND // _ORDERS])
            nodes -= chunk
        return result

    def _keep(self, yard: Yard) -> None:
        for request, low in zip(self._requests, yard.blocks["low"].tolist()):
            option = self._problem.options[request][0]
            self._packed[request] = Placement(option.number, ((low, option.least),))


def _by_lowest_link(masks: dict[int, int]) -> list[int]:
    return sorted(masks, key=lambda request: masks[request] & -masks[request])


def _parts(masks: dict[int, int]) -> list[list[int]]:
    parts: list[list[int]] = []
    reached = 0
    for request in _by_lowest_link(masks):
        if masks[request] & -masks[request] > reached:
            parts.append([])
        parts[-1].append(request)
        reached |= masks[request]
    return parts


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
    blur = np.exp(random.normal(0, _BLUR * random.random() * (attempt >= _ROUND), len(length)))
    length, area = length * blur, length * width * blur
    orders = (
        (length, area, heaviest),
        (heaviest, area, length),
        (heaviest, length, area),
        (area, length, heaviest),
    )
    return np.argsort(np.lexsort([-key for key in reversed(orders[attempt % _ORDERS])]))
