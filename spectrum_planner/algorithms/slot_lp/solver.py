"""A bound that prices every slot of every link, and a move, and so sees holes, bands and laser grids.

Problem: any but a split plan of a live network.

Guarantee: at any prices of zero or more, no plan earns more than all slots and all allowed moves cost, plus each
request's best gain from any block on any route. So an early stop is safe. It ignores the order of the moves.

Cost: up to some hundred rounds, each with one pass over the listed routes. Now and then every route is priced.

Source: Lagrangian relaxation with column generation.

Example: a reserved slot leaves two holes of five, and each holds just one request of three.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(name, "A", "B", slots=3) for name in "abcd"]
>>> scenario = Scenario(line=["A", "B"], slots=11, requests=requests, reserved=[{"first_slot": 5, "slots": 1}])
>>> SlotSolver(build_problem(scenario), Budget()).solve(known_value=0)
6
"""

from collections import defaultdict

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Priced, Relaxation, whole_bound
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph, relative_lengths
from spectrum_planner.algorithms.routing.route_prices import link_prices_only, link_shares
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call
from spectrum_planner.algorithms.slot_lp.route_pricing import new_route_pricing, price_every_route
from spectrum_planner.algorithms.slot_lp.shares import shift_shares
from spectrum_planner.algorithms.slot_lp.state import (
    LOAD,
    MULTIPLIER,
    PENALTY,
    candidates_of,
    new_slot_lp,
    placement_of,
)
from spectrum_planner.problem.arrays import option_arrays
from spectrum_planner.problem.listing import with_routes
from spectrum_planner.problem.problem import Problem

_USUAL_WORK = 2.5e9  # With no time limit. It takes about two seconds.
_MOST_ROUNDS, _ROUNDS_A_BOUND, _FIRST_ROUNDS = 1_500, 10, 4
_PENALTY, _STRIDE = 1.5, 0.6
_FIRST_FLOOR, _FLOOR_DECAY, _LAST_FLOOR = 0.02, 0.7, 1e-8
_SETTLED = 2e-4
_PROVABLE = 20_000  # A plan often meets a bound below this, so that is worked out to the last unit.
_IN_USE = 0.02  # The least share for which a route is worth listing.


class SlotSolver:
    """Some option of the problem must earn something."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.candidates = problem, budget, candidates_of(problem)
        earning = [option for _, option in problem.every_option() if option.cap]
        self._unit = float(np.mean([each.cap / each.most / len(each.links) for each in earning]))
        copies = float(np.mean([each.copies for each in self.candidates]))
        move_penalty = _PENALTY * float(np.mean([each.cap for each in earning])) / max(1, problem.max_moves)
        self.lp = lp = new_slot_lp(problem, self.candidates, _PENALTY * self._unit / copies, move_penalty)
        self.unsettled = np.array(sorted({*problem.active, *problem.unlisted}), dtype=np.int64)
        self._prices, self._move_price = np.zeros(lp.load.shape), 0.0
        self._best_prices, self._random = self._prices, np.random.default_rng(0)
        self._floors, self._pricing = np.zeros(lp.load.shape), None
        if route_sets := [each.route_set for each in self.candidates if each.route_set]:
            compiled = CompiledGraph(problem, budget, route_sets)
            self._graph, self._pricing = compiled.arrays, new_route_pricing(compiled, self.candidates, lp)
            is_free = (
                1 - np.unpackbits(lp.reserved.view(np.uint8), axis=1, bitorder="little")[:, : problem.band]
            )
            self._floors = self._unit * relative_lengths(compiled.graph)[:, None] * is_free

    def solve(self, known_value: int, last_round: int | None = None) -> int:
        """The bound. It stops early once that meets `known_value`, the value of a plan in hand, or at `last_round`."""
        lowest, floor = float(self.problem.everything), _FIRST_FLOOR
        for turn in range(1, _MOST_ROUNDS + 1):
            self.iterate()
            is_spent = (
                turn == last_round
                or self.budget.over
                or (not self.budget.timed and self.lp.work[0] > _USUAL_WORK)
            )
            if turn % _ROUNDS_A_BOUND and not is_spent and not (self._pricing and turn <= _FIRST_ROUNDS):
                continue
            floor = (
                _LAST_FLOOR if is_spent else max(_LAST_FLOOR, floor * _FLOOR_DECAY ** (turn > _FIRST_ROUNDS))
            )
            if (bound := self.price_columns(floor)) < lowest:
                lowest, self._best_prices = bound, self._prices
            if is_spent or lowest < known_value + 1 - 1e-3 or self._is_settled(lowest):
                break
        return whole_bound(lowest)

    def iterate(self) -> None:
        """Let each request shift its shares once, and move the prices towards what the loads then ask for."""
        lp, moves = self.lp, self.lp.moves
        lp.multipliers[:] = self._prices + lp.penalty * (lp.load - 1)
        moves[MULTIPLIER] = self._move_price + moves[PENALTY] * (moves[LOAD] - self.problem.max_moves)
        call(
            shift_shares,
            (lp, self._random.permutation(self.unsettled), np.zeros(len(lp.held)), True),
            self.budget,
        )
        self._prices = self._prices + _STRIDE * (np.maximum(lp.multipliers, 0) - self._prices)
        self._move_price += _STRIDE * (max(moves[MULTIPLIER], 0) - self._move_price)
        lp.work[0] += 8 * lp.load.size

    def price_columns(self, floor: float) -> float:
        """The bound at the present prices. Routes that gain more than the listed ones join the candidates.

        `floor` is added to every price, in step with its link's length, so that the shorter of two routes wins.
        """
        lp, gains = self.lp, np.full(len(self.lp.held), np.inf)
        lp.multipliers[:], lp.moves[MULTIPLIER] = self._prices + floor * self._floors, self._move_price
        call(shift_shares, (lp, self.unsettled, gains, False), self.budget)
        for request, unlisted in self.problem.unlisted.items():
            # A regenerator may change the slots, so a chain is taken to get them for nothing.
            if unlisted.rates:
                gains[request] = max(gains[request], unlisted.cap)
        if self._pricing:
            call(price_every_route, (self._graph, lp, self._pricing, gains), self.budget)
        return (
            float(gains[self.unsettled].sum() + lp.multipliers.sum())
            + self._move_price * self.problem.max_moves
        )

    def priced(self, link_lp: Relaxation, bound: int) -> Priced:
        """The problem with the routes of the solution, and its prices.

        Unless channels may move, the link LP may see no scarcity at all. A link then has its used slots' mean price.
        """
        problem, lp, routes = self.problem, self.lp, defaultdict(list)
        for request, place in zip(*np.nonzero((lp.held["share"] > _IN_USE) & (lp.held["candidate"] >= 0))):
            if self.candidates[lp.held["candidate"][request, place]].is_spare:
                option, _ = placement_of(lp, self.candidates, lp.held[request, place].tolist()[:4])
                routes[int(request), option.number].append(option.route)
        relaxed = link_lp._replace(bound=min(link_lp.bound, bound), slot_prices=self._best_prices)
        if problem.max_moves and not routes:
            return Priced(problem, relaxed)
        problem = with_routes(problem, routes) if routes else problem
        if not problem.max_moves:
            prices = self._best_prices.sum(axis=1) / np.maximum(1, (lp.load > _IN_USE).sum(axis=1))
            relaxed = relaxed._replace(
                prices=prices, route_prices=link_lp.route_prices and link_prices_only(prices)
            )
        costs = option_arrays(problem).along_routes(
            link_shares(relaxed.route_prices) if relaxed.route_prices else relaxed.prices
        )
        return Priced(problem, relaxed._replace(costs=costs, usage=np.ones(len(costs))))

    def _is_settled(self, bound: float) -> bool:
        """Whether the shares all but prove that no prices do better."""
        lp, held = self.lp, self.lp.held[self.lp.held["candidate"] >= 0]
        records = lp.candidates[held["candidate"]]
        carriers = (held["end"] - held["first"] - lp.guard) // records["step"]
        earned = float(np.minimum(carriers * records["unit"], records["cap"]) @ held["share"])
        gap = abs(bound - earned) + float((np.maximum(lp.load - 1, 0) * self._prices).sum())
        return gap < (min(0.05, _SETTLED * bound) if bound < _PROVABLE else _SETTLED * bound)
