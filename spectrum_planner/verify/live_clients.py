"""Which clients of an earlier plan are live: those that keep every rule of today's scenario on the trunks that stay."""

from collections import Counter
from collections.abc import Iterator, Mapping

from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served, exceeds
from spectrum_planner.verify.rules.clients import client_faults
from spectrum_planner.verify.rules.disjoint import undiverse
from spectrum_planner.words import quoted

Chain = tuple[str, ...]


def judged_clients(
    scenario: Scenario, lit: Plan, chains: Mapping[str, Chain]
) -> tuple[dict[str, Chain], dict[str, str]]:
    """The trunks of each live client, and why each other may not stay. `lit` has the trunks and requests that stay."""
    case, live, displaced = Case(scenario, lit), {}, {}
    loads: Counter[str] = Counter()
    for name, chain in ((name, chain) for name, chain in chains.items() if name in case.requests):
        # Its ends may have changed places.
        tries = [Assignment(id=name, trunks=each) for each in (chain, chain[::-1])]
        given, fault = min(
            ((each, next(_faults(case, each, loads), "")) for each in tries), key=lambda each: bool(each[1])
        )
        if fault:
            displaced[name] = fault
        else:
            live[name] = given
            loads.update(dict.fromkeys(chain, case.requests[name].max_gbps))
    order = {given.id: at for at, given in enumerate((*lit.assignments, *live.values()))}
    pairs = undiverse(case, (*lit.assignments, *live.values()))
    for one, other, what in sorted(pairs, key=lambda pair: order[pair[0]]):
        if one not in displaced:
            displaced.setdefault(other, f"it and {quoted(one)} are in {what}")
    return {name: given.trunks for name, given in live.items() if name not in displaced}, displaced


def _faults(case: Case, given: Assignment, loads: Mapping[str, float]) -> Iterator[str]:
    request = case.requests[given.id]
    if not case.scenario.is_client(request):
        yield "it is no longer groomed"
    yield from (f"its trunk {quoted(name)} cannot stay" for name in given.trunks if name not in case.trunks)
    yield from client_faults(Served(case, request, given))
    for name in given.trunks:
        if exceeds(loads[name] + (request.max_gbps or 0), case.trunks[name].gbps or 0):
            yield f"its trunk {quoted(name)} has no room for its rate"
