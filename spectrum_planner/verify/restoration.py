"""What a restoration must keep beyond the rules of its failure's own scenario."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import UNPROTECTED
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.rules.clients import client_faults
from spectrum_planner.verify.rules.disjoint import undiverse
from spectrum_planner.words import listed, quoted


def restoration_faults(
    scenario: Scenario, plan: Plan, failed: Collection[str], lost: Sequence[Assignment]
) -> list[str]:
    """`lost` has what each request gets that the `failed` links took down, which may be nothing."""
    before = {given.id: given for given in plan.assignments}
    faults = [
        f"request {quoted(given.id)}: {fault}"
        for given in lost
        for fault in _request_faults(before[given.id], given, failed)
    ]
    after = before | {given.id: given for given in lost}
    return faults + [
        f"requests {quoted(one)} and {quoted(other)} are in {what}"
        for one, other, what in undiverse(Case(scenario, plan), after.values())
    ]


def restored_client_faults(scenario: Scenario, plan: Plan, failed: Collection[str]) -> list[str]:
    """`plan` has the clients that are back, and each trunk on the route that it then uses."""
    case, faults = Case(scenario, plan), []
    for given in plan.assignments:
        request = replace(case.requests[given.id], route=None, links=None, via=None, protection=UNPROTECTED)
        own = list(client_faults(Served(case, request, given)))
        own += [f"it uses the failed {quoted(link)}" for link in given.links if link in failed]
        faults += [f"request {quoted(given.id)}: {fault}" for fault in own]
    return faults


def _request_faults(before: Assignment, given: Assignment, failed: Collection[str]) -> Iterator[str]:
    if down := [link for path in given.paths for link in path.links if link in failed]:
        yield f"it uses the failed {listed(down)}"
    for site, _, _ in _transceivers(given) - _transceivers(before):
        yield f"it needs transceivers at {quoted(site)} that it does not have"


def _transceivers(given: Assignment) -> Counter[tuple[str, int, str | None]]:
    """The slots that a request can light from each site and to each site, in each mode, on one route."""
    slots: Counter[tuple[str, int, str | None]] = Counter()
    for path in given.paths:
        slots |= Counter({(path.route[end], end, path.transceiver_mode): path.slots for end in (0, -1)})
    return slots
