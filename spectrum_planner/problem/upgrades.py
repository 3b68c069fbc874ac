"""Upgrades as data: each is a price for first using some bands of some links.

A problem with `upgrades` has all of that spectrum open. A method that ignores them plans as if they were free, so its
bounds hold, but its plans must still pay. `with_purchase` gives the plain problem that a purchase leaves.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from spectrum_planner.problem.option import Allocation, Placement, block_mask

if TYPE_CHECKING:
    from spectrum_planner.problem.problem import Problem

Purchase = frozenset[int]  # Places in `Problem.upgrades`.
LinkBand = tuple[int, int]  # A link, and a place in `band_slots`.


class Offer(NamedTuple):
    """An upgrade that may be bought."""

    cost: int  # In the problem's units of value.
    lights: tuple[LinkBand, ...]


def band_slots(problem: "Problem") -> Sequence[int]:
    """The slots of each band, also if there is only one."""
    return problem.bands or [(1 << problem.band) - 1]


def cost_of(problem: "Problem", purchase: Collection[int]) -> int:
    return sum(problem.upgrades[each].cost for each in purchase)


def with_purchase(problem: "Problem", purchase: Collection[int]) -> "Problem":
    """The problem with nothing more to buy. What stays dark is reserved, and the purchase is paid from `base`."""
    reserved, bands = list(problem.reserved), band_slots(problem)
    for number, offer in enumerate(problem.upgrades):
        for link, band in offer.lights if number not in purchase else ():
            reserved[link] |= bands[band]
    base = problem.base - cost_of(problem, purchase) * problem.worth
    return replace(problem, reserved=reserved, base=base, upgrades=())


def held_by(problem: "Problem", request: int, given: Placement) -> set[LinkBand]:
    option, bands = problem.option(request, given), band_slots(problem)
    return {
        (link, band)
        for each, its in zip((option, *option.secondaries), (given, *given.secondaries))
        for band, slots in enumerate(bands)
        if slots & block_mask(its.blocks, 0)
        for link in each.links
    }


def needed_by(problem: "Problem", allocation: Allocation) -> Purchase:
    """The upgrades without which some block of this plan is dark."""
    held = set[LinkBand]().union(*(held_by(problem, *each) for each in allocation.items()))
    return frozenset(
        number for number, offer in enumerate(problem.upgrades) if not held.isdisjoint(offer.lights)
    )
