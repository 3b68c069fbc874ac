"""A route's one-way delay keeps to its request's `max_ms`, and is as stated."""

from collections.abc import Iterator

from spectrum_planner.verify.case import Served, exceeds

_ROUNDED = 0.00051  # A plan may state a delay to the microsecond.


def delay_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if request.max_ms is not None and exceeds(ms := case.ms(given.links), request.max_ms):
        yield f"its route of {ms:g} ms is over its max_ms of {request.max_ms:g}"


def stated_delay_faults(served: Served) -> Iterator[str]:
    case, _, given = served
    stated = {"its route": (given.links, given.ms)}
    stated |= {f"lightpath {at}": (path.links, path.ms) for at, path in enumerate(given.lightpaths, start=1)}
    for name, (links, said) in stated.items():
        if said is not None and abs(said - (ms := case.ms(links))) > _ROUNDED + 1e-9 * ms:
            yield f"{name} takes {ms:g} ms, reported as {said:g}"
