"""A required request is served. The objectives spectrum and cost make every request required."""

from collections.abc import Iterator

from spectrum_planner.verify.case import Served


def required_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if not given.is_served and (request.required or case.plan.objective in ("spectrum", "cost")):
        yield "required but not served"
