"""Proofs that the required requests cannot all be served."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from spectrum_planner.algorithms.bounds.continuity import with_continuity
from spectrum_planner.algorithms.bounds.holes import within_holes
from spectrum_planner.algorithms.bounds.link_lp import LinkLp
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem


class Conflict(NamedTuple):
    """Requests that cannot all be served. With `links`, they `need` more than those links `have`."""

    requests: Sequence[int]
    links: Sequence[int] = ()
    need: int = 0
    have: int = 0


class NotFitted(Exception):
    """The required requests were not all served. A `conflict` proves that they cannot be.

    Without one, `left_out` names those that the closest attempt missed.
    """

    def __init__(self, problem: Problem, conflict: Conflict | None, left_out: Sequence[int] = ()) -> None:
        self.problem, self.conflict, self.left_out = problem, conflict, left_out


def plain_conflict(problem: Problem) -> Conflict | None:
    """A quick proof that the required requests cannot all be served, or None if there is no such proof.

    It looks for a link overloaded by requests that cannot avoid it, and for a request that fits nowhere
    even alone.
    """
    listed = sorted(problem.required - problem.unlisted.keys())
    if missing := [request for request in listed if not problem.options[request]]:
        return Conflict(missing[:1])
    if len(evicted := problem.live.keys() - problem.unmoved.keys()) > problem.max_moves:
        return Conflict(sorted(evicted))
    if stuck := [request for request in evicted if len(problem.options[request]) == 1]:
        return Conflict(stuck[:1])
    needs: dict[int, dict[int, int]] = defaultdict(dict)
    for request in listed:
        first, *others = problem.options[request]
        if first.called_by or (problem.free_routing and first.route_set):
            continue
        width = min(option.least for option in problem.options[request]) + problem.guard
        for link in (
            set(first.links).intersection(*(option.links for option in others)) if others else first.links
        ):
            needs[link][request] = width
    excess = {link: sum(widths.values()) - problem.free_slots[link] for link, widths in needs.items()}
    if excess and excess[worst := max(excess, key=excess.__getitem__)] > 0:
        have = max(0, problem.free_slots[worst] - problem.guard)
        return Conflict(sorted(needs[worst]), [worst], sum(needs[worst].values()) - problem.guard, have)
    fitted = within_holes(problem)
    return next((Conflict([request]) for request in listed if not fitted.options[request]), None)


def priced_conflict(problem: Problem, budget: Budget) -> Conflict | None:
    """A proof from the link LP that the routes cannot be chosen, even in fractions."""
    scale = 2**20

    def counted(_: int, option: Option) -> Option:
        return option._replace(unit=-(-scale // (option.least // option.step)), cap=scale)

    counting, everyone = replace(problem.mapped(counted), required=frozenset()), scale * len(problem.active)
    lp = LinkLp(counting)
    if (relaxed := lp.solve(budget)).bound >= everyone:
        collides = with_continuity(counting, lp, relaxed, budget).bound < everyone
        return Conflict(problem.active) if collides else None
    links = [link for link, price in enumerate(relaxed.prices) if price > 0]
    if not links:  # Diverse requests stand in each other's way.
        return Conflict(problem.active)
    full = set(links)
    crossing = [
        each
        for each in problem.active
        if all(
            full.intersection(one.end_to_end() + one.end_to_end(True) if one.secondaries else one.links)
            for one in problem.options[each]
        )
    ]
    return Conflict(crossing, links)
