"""Pack fixed widths on fixed routes, or prove that they cannot be packed.

Problem: every request has one route and needs one block of its least width, and nothing is reserved.
Fit them all into the band. On a line this is known as dynamic storage allocation.

Method: stack blocks from the bottom of the band. Branch on which block goes next and never on its
slot, prune by floors, and rotate among rankings with a growing budget.

Guarantee: the search is complete, so "impossible" is a proof. If the nodes or the time run out, it
gives no answer, and can be run on.

Cost: exponential at worst, and limited by a count of nodes. Memory grows with the square of the
requests. The first run also compiles the kernel.

Source: the ideas are those of Moffitt's MiniMalloc (ASPLOS 2023). Added here are branching at the most
critical link, and rules for symmetry.

Example: three routes around a star each meet both others. No link carries more than 2 slots, yet they
need 3.

>>> from spectrum_planner import Link, Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> links = [Link("hub", site) for site in "ABC"]
>>> requests = [Request(ends, *ends, slots=1) for ends in ("AB", "BC", "CA")]
>>> def pack(slots):
...     problem = build_problem(Scenario(links=links, slots=slots, requests=requests))
...     return Packer(problem, Budget()).run(nodes=1_000, budget=Budget())
>>> pack(slots=2).impossible
True
>>> sorted(given.blocks for given in pack(slots=3).allocation.values())
[((0, 1),), ((1, 1),), ((2, 1),)]
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from spectrum_planner.algorithms.exact.solver import Solved
from spectrum_planner.algorithms.greedy.occupancy import runs
from spectrum_planner.algorithms.packing import state
from spectrum_planner.algorithms.packing.attempts import Attempt, attempts, features, ranks
from spectrum_planner.algorithms.packing.descend import descend
from spectrum_planner.algorithms.packing.state import Packing, Rules
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.problem.arrays import offsets
from spectrum_planner.problem.line.intervals import intervals_of, on_cliques
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem

ALL_RULES = Rules()


class Packer:
    """Places every request at its least width. Each call of `run` goes on from the last."""

    def __init__(self, problem: Problem, budget: Budget, rules: Rules = ALL_RULES) -> None:
        self._problem, self._rules = problem, rules
        masks = _link_masks(problem)
        self._waiting = _parts(masks) if rules.groups else [masks]
        self._packed: Allocation = {}
        self._start_part()
        prepare(descend, (self._sides[0].packing, 0, 0), budget)

    def run(self, nodes: float, budget: Budget) -> Solved:
        """Search for about `nodes` more nodes, and return a packing, a proof that there is none, or neither.

        Each attempt runs from both ends of the line, in turn if need be, so that the answer does not
        depend on the cores.
        """
        with ThreadPoolExecutor(min(2, budget.threads)) as pool:
            while nodes > 0 and not budget.over:
                attempt = next(self._attempts)
                running = [pool.submit(side.run, attempt, budget) for side in self._sides]
                results = [each.result() for each in running]
                if state.IMPOSSIBLE in results:
                    return Solved(impossible=True)
                if state.PACKED in results:
                    self._keep(self._sides[results.index(state.PACKED)])
                    if not self._waiting:
                        return Solved(self._packed)
                    self._start_part()
                nodes -= attempt.nodes
        return Solved()

    def _start_part(self) -> None:
        """Set up the search for the next group of requests that shares no link with the others.

        Such parts are packed one by one, so that a restart never loses a finished one.
        """
        masks = self._waiting.pop()
        links = max(masks.values()).bit_length()
        mirrored = {request: int(f"{mask:0{links}b}"[::-1], 2) for request, mask in masks.items()}
        self._sides = [
            _Side(self._problem, each, self._rules, at) for at, each in enumerate((masks, mirrored))
        ]
        self._attempts = attempts(len(masks))

    def _keep(self, side: "_Side") -> None:
        for request, low in zip(side.requests, side.packing.blocks["low"].tolist()):
            option = self._problem.options[request][0]
            self._packed[request] = option.placed(((low, option.least),))


class _Side:
    """A part as seen from one end of the line. A packing is often far easier to find from one than the other."""

    def __init__(self, problem: Problem, masks: dict[int, int], rules: Rules, end: int) -> None:
        self.requests, self._end = _by_lowest_link(masks), end
        widths = [problem.options[request][0].least + problem.guard for request in self.requests]
        self.packing = _new_packing(
            [masks[request] for request in self.requests], widths, problem.band, rules
        )
        self._features = features(self.packing)

    def run(self, attempt: Attempt, budget: Budget) -> int:
        packing, blocks, nodes = self.packing, self.packing.blocks, attempt.nodes
        random = np.random.default_rng(
            [abs(budget.seed), self._end, attempt.round, attempt.policy, attempt.order]
        )
        blocks["low"], blocks["barred"], blocks["placed"] = 0, -1, 0
        blocks["rank"] = ranks(self._features, attempt, random)
        packing.cursor[:] = 0, 0, 0, len(blocks)
        packing.failures[:] *= 0.5
        result, chunk = state.UNFINISHED, 1 + 2_000_000 // (len(blocks) + 1)
        while result == state.UNFINISHED and nodes > 0 and not budget.over:
            result = descend(packing, min(chunk, nodes), attempt.policy)
            nodes -= chunk
        return result


def _by_lowest_link(masks: dict[int, int]) -> list[int]:
    return sorted(masks, key=lambda request: masks[request] & -masks[request])


def _parts(masks: dict[int, int]) -> list[dict[int, int]]:
    parts: list[dict[int, int]] = []
    reached = 0
    for request in _by_lowest_link(masks):
        if masks[request] & -masks[request] > reached:
            parts.append({})
        parts[-1][request] = masks[request]
        reached |= masks[request]
    return parts


def _link_masks(problem: Problem) -> dict[int, int]:
    if problem.is_line:
        return {
            each.request: (1 << each.end) - (1 << each.start) for each in on_cliques(intervals_of(problem))
        }
    return {request: sum(1 << link for link in option.links) for request, option in problem.every_option()}


def _new_packing(masks: list[int], widths: list[int], band: int, rules: Rules) -> Packing:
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
    return Packing(
        blocks=blocks,
        spans=np.array([span for each in spans for span in each], dtype=np.int64).reshape(-1, 2),
        first_span=offsets(np.array([len(each) for each in spans])),
        neighbours=np.nonzero(shares)[1].astype(np.int32),
        first_neighbour=offsets(shares.sum(axis=1)),
        order=np.arange(len(masks)),
        load=np.zeros(links, dtype=np.int32),
        candidates=np.zeros(links, dtype=np.int32),
        failures=np.zeros(links),
        # A block is lifted once for each neighbour, and barred once at each `low`.
        trail=np.zeros(2 * int(shares.sum()) + len(masks), dtype=state.CHANGE_RECORD),
        decisions=np.zeros(len(masks), dtype=state.DECISION_RECORD),
        cursor=np.zeros(4, dtype=np.int64),
        band=band,
        rules=rules,
    )
