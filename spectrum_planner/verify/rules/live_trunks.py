"""A live trunk stays, on its links and with its protection. A live client stays on its trunks.

The rule on live requests holds each trunk to its place in the spectrum.
"""

from collections.abc import Iterator

from spectrum_planner.model.places import KEPT, NEW
from spectrum_planner.verify.case import Case
from spectrum_planner.verify.earlier import Earlier
from spectrum_planner.words import listed, quoted


def live_trunk_faults(case: Case, earlier: Earlier) -> Iterator[str]:
    for name, before in earlier.trunks.items():
        if (now := case.trunks.get(name)) is None:
            yield f"trunk {quoted(name)}: it is live, but the plan lacks it"
        elif (now.links, now.protection, now.disjoint) != (before.links, before.protection, before.disjoint):
            yield f"trunk {quoted(name)}: it is live, so it must keep its links and its protection"
    for given in case.plan.assignments:
        chain = earlier.clients.get(given.id)
        if chain and given.trunks != chain:
            yield f"request {quoted(given.id)}: it is live, and must stay on {listed(chain)}"
        elif given.trunks and given.change not in (None, change := KEPT if chain else NEW):
            yield f"request {quoted(given.id)}: it is {change}, but marked as {given.change}"
