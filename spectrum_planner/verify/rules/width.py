"""A request in slots gets a width within its range, in whole carriers."""

from collections.abc import Iterator

from spectrum_planner.model.places import LitPath
from spectrum_planner.verify.case import Lit


def width_faults(lit: Lit) -> Iterator[str]:
    _, request, given = lit
    if request.max_slots is None:
        return
    width = sum(block.slots for block in given.blocks)
    if not (request.min_slots or 1) <= width <= request.max_slots:
        yield f"a width of {width} slots, where {request.min_slots} to {request.max_slots} are allowed"
    yield from step_faults(given, request.step)


def step_faults(given: LitPath, step: int) -> Iterator[str]:
    for block in given.blocks:
        if block.slots % step:
            yield f"a block of {block.slots} slots is not a whole number of carriers at a step of {step}"
