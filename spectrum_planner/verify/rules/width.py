"""A request in slots gets a width within its range, in whole carriers."""

from collections.abc import Iterator

from spectrum_planner.model.plan import Assignment
from spectrum_planner.verify.case import Served


def width_faults(served: Served) -> Iterator[str]:
    _, request, given = served
    if request.max_slots is None:
        return
    width = sum(block.slots for block in given.blocks)
    if not (request.min_slots or 1) <= width <= request.max_slots:
        yield f"a width of {width} slots, where {request.min_slots} to {request.max_slots} are allowed"
    yield from step_faults(given, request.step)


def step_faults(given: Assignment, step: int) -> Iterator[str]:
    for block in given.blocks:
        if block.slots % step:
            yield f"a block of {block.slots} slots is not a whole number of carriers at a step of {step}"
