"""The plan lists every request of the scenario once, and no other."""

from collections import Counter
from collections.abc import Iterator

from spectrum_planner.verify.case import Case
from spectrum_planner.words import quoted


def listing_faults(case: Case) -> Iterator[str]:
    requests, plan = case.requests, case.plan
    listed = Counter(given.id for given in plan.assignments)
    for name, times in listed.items():
        if name not in requests:
            yield f"request {quoted(name)}: the scenario has no such request"
        elif times > 1:
            yield f"request {quoted(name)}: listed {times} times or on several routes, which breaks continuity"
    for name in requests:
        if name not in listed:
            yield f"request {quoted(name)}: missing from the plan"
