"""A client's trunks lead from its source to its target, and meet only where a site can switch.

Its way is the working routes of those trunks, one after the other. It may pass a site or a link twice, as on the way
to a hub and back. But it changes trunks at a site only once.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spectrum_planner.model.places import PROTECTION, WORKING, LitPath, end_to_end
from spectrum_planner.model.plan import Assignment, Trunk
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.words import listed, quoted


class Leg(NamedTuple):
    """A trunk as a client rides it."""

    trunk: Trunk
    is_reversed: bool

    def path(self, role: str) -> LitPath:
        """The route of this role from end to end, in the client's direction."""
        route, links = end_to_end(self.trunk.in_role(role))
        step = -1 if self.is_reversed else 1
        return LitPath(route=route[::step], links=links[::step], blocks=())


def legs_of(case: Case, given: Assignment) -> list[Leg]:
    """The legs for as far as the trunks follow one another from the client's source."""
    legs, site = [], case.requests[given.id].source
    for trunk in map(case.trunks.get, given.trunks):
        if trunk is None or not trunk.blocks or site not in (*trunk.route[:1], *trunk.route[-1:]):
            break
        legs.append(Leg(trunk, is_reversed := site != trunk.route[0]))
        site = trunk.route[0 if is_reversed else -1]
    return legs


def working_paths(case: Case, given: Assignment) -> Sequence[LitPath]:
    """Those of a client's trunks, or any other request's own."""
    return [leg.path(WORKING) for leg in legs_of(case, given)] if given.trunks else given.in_role(WORKING)


def chain_faults(served: Served, legs: Sequence[Leg]) -> Iterator[str]:
    case, request, given = served
    if unknown := [name for name in given.trunks if name not in case.trunks]:
        yield f"the plan has no trunk {listed(unknown)}"
        return
    stops = [request.source, *(leg.trunk.route[0 if leg.is_reversed else -1] for leg in legs)]
    if len(legs) < len(given.trunks):
        yield f"its trunk {quoted(given.trunks[len(legs)])} does not end at {quoted(stops[-1])}"
    elif stops[-1] != request.target:
        yield f"its trunks lead to {quoted(stops[-1])}, and not to {quoted(request.target)}"
    elif len(set(stops)) < len(stops):
        yield "its trunks lead back to a site where it has been"
    for site in (each for each in stops[1:-1] if each not in case.switching):
        yield f"it changes trunks at {quoted(site)}, which cannot switch"
    for leg in (each for each in legs if each.is_reversed):
        links = case.known_links((*leg.path(WORKING).links, *leg.path(PROTECTION).links))
        if against := next(filter(case.is_one_way, links), None):
            yield f"it rides the trunk {quoted(leg.trunk.id)} against the one-way link {quoted(against.id)}"
