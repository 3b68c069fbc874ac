"""The most profit, net of the upgrades that the plan buys."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact.solver import FULL_EFFORT, solve_with_upgrades
from spectrum_planner.algorithms.greedy.first_fit import first_fit, sorted_first_fit
from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.algorithms.runtime.second_thread import SecondThread
from spectrum_planner.planning.bounding import priced
from spectrum_planner.planning.feasibility.conflicts import NotFitted
from spectrum_planner.planning.feasibility.search import FeasibilitySearch, fit_required
from spectrum_planner.planning.objectives.most_profit import most_profit
from spectrum_planner.planning.objectives.named import baseline
from spectrum_planner.planning.task import Task
from spectrum_planner.planning.upgrades.giving_back import (
    net_value,
    paid_for,
    refitted_without_needless,
    without_needless,
)
from spectrum_planner.planning.upgrades.greedy import bought_greedily
from spectrum_planner.problem.listing import with_options_of
from spectrum_planner.problem.live import frozen
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.upgrades import Purchase, needed_by, with_purchase

if TYPE_CHECKING:
    from spectrum_planner.algorithms.upgrades.bound import PurchaseBound
    from spectrum_planner.planning.upgrades.choosing import PurchaseChoice

_TINY, _SMALL = 14, 45  # Requests. CP-SAT goes before the search for the first, and after it for the second.
_BOUND_ROUNDS, _FITTING_ROUNDS = 4, 3  # With no time limit; and of a search with moves, for one upgrade.
_GRACE_SECONDS = 0.1


def most_net_profit(task: Task) -> Outcome:
    if not task.problem.upgrades:
        return most_profit(task)
    task = replace(task, budget=task.budget.without_figures())
    outcome = paid_for(_first_fit(task) if task.options.algorithm == "first-fit" else _Run(task).outcome())
    # Those that gave way for the sake of one upgrade may fit where another was given back.
    filled = first_fit(
        outcome.problem, start=outcome.allocation, budget=task.budget.with_grace(_GRACE_SECONDS)
    )
    return replace(outcome, allocation=filled)


def _first_fit(task: Task) -> Outcome:
    """First fit on what is lit, and then on any spectrum for those that are left out, as long as that pays."""
    as_if_free = baseline(task)
    problem = as_if_free.problem
    allocation = first_fit(problem, start=first_fit(with_purchase(problem, ())))
    if not problem.required <= allocation.keys():
        allocation = as_if_free.allocation
    return replace(as_if_free, allocation=without_needless(problem, allocation, task.budget))


def _with_a_moment(budget: Budget) -> Budget:
    """For a quick step that saves much money. It gets a moment even if the time is up, or Ctrl-C has come."""
    return budget.with_grace(_GRACE_SECONDS) if budget.over else budget.at_least(_GRACE_SECONDS)


class _Run:
    """The best plan and the best bound so far. Both are net of what upgrades cost."""

    def __init__(self, task: Task) -> None:
        self._task, self._budget, self._algorithm = task, task.budget, "first-fit"
        problem, known = task.problem, None if task.problem.contiguous else task.contiguous
        self._problem = with_options_of(problem, known.problem) if known else problem
        self._bound_if_free = problem.everything  # On the value before the cost of upgrades.
        if problem.unlisted:  # Prices add options, which every later step must know.
            self._problem, (self._bound_if_free, *_) = priced(self._problem, self._budget.share(0.15))
        self._bound = self._bound_if_free
        has_fitting = task.fitting and task.fitting.keys() == problem.required
        self._fitting = (has_fitting and task.fitting) or fit_required(self._problem, self._budget)
        # Whether some plan may be worth more than the required requests at their least widths.
        self._can_gain = self._problem.everything > self._problem.value(self._fitting)
        self._allocation, self._net = self._fitting, net_value(self._problem, self._fitting)
        if known:
            self._offer("search", known.allocation)

    def outcome(self) -> Outcome:
        algorithm, size = self._task.options.algorithm, len(self._problem.active)
        self._offer(
            "first-fit", sorted_first_fit(with_purchase(self._problem, ()), None, self._budget.share(0.1))
        )
        has_new_required = len(self._fitting) > len(self._problem.live)
        if self._is_open and has_new_required and (self._budget.timed or not self._task.options.is_brief):
            quickly = _with_a_moment(self._budget.share(0.25))
            self._offer("first-fit", bought_greedily(self._problem, self._fitting, quickly))
        if algorithm != "search" and size <= _TINY:
            self._prove(0.3, effort=1)
        proves = algorithm == "exact" or (
            algorithm == "auto" and size <= _SMALL and not self._task.options.is_brief
        )
        if self._is_open and self._problem.active:
            with suppress(NotCompiled):
                self._search(self._budget.share(0.4) if proves else self._budget, proves)
        if proves:
            self._prove(0.95, FULL_EFFORT if self._budget.timed or algorithm == "exact" else 1)
        self._allocation = without_needless(self._problem, self._allocation, _with_a_moment(self._budget))
        proved = [Claim("No other choice of upgrades does better.")] * (not self._is_open)
        name = self._algorithm if algorithm == "auto" else algorithm
        return Outcome(self._problem, name, self._allocation, self._bound, tuple(proved))

    def _search(self, budget: Budget, is_short: bool) -> None:
        """Bound the purchase, choose one, plan it, and give back what that plan can do without."""
        problem, is_brief = self._problem, self._task.options.is_brief
        bound = self._first_bound(budget)
        if not self._is_open:
            return
        choice = self._choose(bound, budget, is_brief or is_short)
        purchase, fitting = needed_by(problem, self._fitting), self._fitting
        if choice:
            purchase, fitting = choice.purchase, choice.fitting
            if self._can_gain and not is_brief:
                purchase = self._best_in_practice(choice, budget.share(0.4))
        self._plan(purchase, fitting, budget.share(0.85), is_brief)
        if self._can_gain or not is_brief:
            self._offer("search", refitted_without_needless(self._problem, self._allocation, budget, choice))
        if problem.max_moves or len(problem.active) <= _SMALL:
            self._plan_without_each(budget)

    def _first_bound(self, budget: Budget) -> "PurchaseBound":
        """Lower the bound to that of buying upgrades in fractions."""
        with budget.clock.paused():  # Loading the compiler would use up a short budget.
            from spectrum_planner.algorithms.upgrades.bound import PurchaseBound

        problem, most_value = self._problem, self._bound_if_free
        if self._can_gain and not problem.unlisted:
            most_value = min(most_value, priced(problem, budget.share(0.08)).relaxed.bound)
        budget.report("Pricing the bands")
        bound = PurchaseBound(problem, most_value, budget.share(0.12))
        self._bound = min(self._bound, bound.bound)
        return bound

    def _choose(self, bound: "PurchaseBound", budget: Budget, is_brief: bool) -> "PurchaseChoice | None":
        """Choose a purchase for the new requests, if there are any. Meanwhile the second thread tightens the bound."""
        with budget.clock.paused():
            from spectrum_planner.planning.upgrades.choosing import PurchaseChoice

        rounds = 0 if self._task.options.is_brief else math.inf if budget.timed else _BOUND_ROUNDS
        choice = None
        with SecondThread(budget) as thread:
            tightening = thread.submit(bound.tighten, rounds, budget.share(0.16))
            if frozen(self._problem, self._fitting).active:
                choice = PurchaseChoice(self._problem, self._fitting, bound.hint, budget)
                choice.run(is_brief, self._bound, thread, budget.share(0.3 if self._can_gain else 0.88))
            tightening.result()
        self._bound = min(self._bound, bound.bound)
        return choice

    def _best_in_practice(self, choice: "PurchaseChoice", budget: Budget) -> Purchase:
        """Plan ever roomier purchases briefly, for as long as that pays."""
        nets = {
            choice.purchase: self._plan(choice.purchase, choice.fitting, budget.share(0.15), is_brief=True)
        }
        for purchase in choice.roomier(budget) if self._is_open else ():
            if purchase not in nets:
                nets[purchase] = self._plan(purchase, choice.fitting, budget.share(0.25), is_brief=True)
            if nets[purchase] < max(nets.values()) or budget.over:
                break
        return max(nets, key=nets.__getitem__)

    def _plan(self, purchase: Purchase, fitting: Allocation, budget: Budget, is_brief: bool) -> float:
        """Plan the plain problem that a purchase leaves, and return the net value."""
        options, bought = (
            replace(self._task.options, is_brief=is_brief),
            with_purchase(self._problem, purchase),
        )
        task = replace(
            self._task, problem=bought, options=options, budget=budget, contiguous=None, fitting=fitting
        )
        try:
            outcome = most_profit(task)
        except NotFitted:
            return -math.inf
        self._problem = with_options_of(self._problem, outcome.problem)
        self._offer("search", outcome.allocation)
        return net_value(self._problem, outcome.allocation)

    def _plan_without_each(self, budget: Budget) -> None:
        """Only a whole new plan can move live channels, or serve other requests, to do without an upgrade."""
        for upgrade in sorted(needed_by(self._problem, self._allocation)):
            purchase = needed_by(self._problem, self._allocation)
            if upgrade in purchase and self._is_open and not budget.over:
                rest = with_purchase(self._problem, purchase - {upgrade})
                fitting = FeasibilitySearch(rest).work(budget.share(0.3), _FITTING_ROUNDS).allocation
                if fitting is not None:
                    self._plan(purchase - {upgrade}, fitting, budget.share(0.3), is_brief=True)

    def _prove(self, share: float, effort: float) -> None:
        if self._is_open and not self._budget.over:
            self._budget.report("Proving with CP-SAT")
            solved = solve_with_upgrades(self._problem, self._allocation, self._budget.share(share), effort)
            self._bound = self._bound if solved.bound is None else min(self._bound, solved.bound)
            if solved.allocation is not None:
                self._offer("exact", solved.allocation)

    def _offer(self, algorithm: str, allocation: Allocation) -> None:
        """Keep this plan if it is at least as good as the best so far."""
        problem = self._problem
        if problem.required <= allocation.keys() and (net := net_value(problem, allocation)) >= self._net:
            self._algorithm, self._allocation, self._net = algorithm, allocation, net

    @property
    def _is_open(self) -> bool:
        return self._net < self._bound
