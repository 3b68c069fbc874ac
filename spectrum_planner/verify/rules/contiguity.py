"""In a contiguous plan, a request has one block."""

from collections.abc import Iterator

from spectrum_planner.model.plan import CONTIGUOUS
from spectrum_planner.verify.case import Lit


def contiguity_faults(lit: Lit) -> Iterator[str]:
    case, _, given = lit
    if case.plan.mode == CONTIGUOUS and len(given.blocks) > 1:
        yield f"{len(given.blocks)} blocks in a contiguous plan"
