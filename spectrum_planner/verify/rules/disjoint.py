"""A protected request has a second route, and it and the routes of a diverse group share nothing that can fail."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from spectrum_planner.model.places import PROTECTION, WORKING, LitPath, end_to_end
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import BY_NODE, OPTICAL
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.rules.chains import working_paths
from spectrum_planner.words import quoted


def protection_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if not request.is_protected and not given.lightpaths:
        return
    working, protection = given.in_role(WORKING), given.in_role(PROTECTION)
    if bool(protection) != request.is_protected:
        yield f"its protection is {request.protection}, but it has {'a' if protection else 'no'} protection lightpath"
    if not working or not protection:
        return
    if common := in_common(case, working, protection, request.disjoint == BY_NODE):
        yield f"its working and protection routes both use {common}"
    one, other = working[0], protection[0]
    if request.protection == OPTICAL and one.place.cells[1] != other.place.cells[1]:
        yield "its optical protection is on other slots than its working lightpath"
    if len(given.lightpaths) == 2 and (one.slots, one.transceiver_mode) != (
        other.slots,
        other.transceiver_mode,
    ):
        yield "its protection lightpath has another width or mode than its working one"


def diversity_faults(case: Case) -> Iterator[str]:
    for one, other, what in undiverse(case, case.plan.assignments):
        yield f"requests {quoted(one)} and {quoted(other)} are in {what}"


def undiverse(case: Case, assignments: Iterable[Assignment]) -> Iterator[tuple[str, str, str]]:
    """Each pair of requests that must be disjoint and is not, with the fault in words."""
    groups = defaultdict(list)
    for given in assignments:
        if given.is_served and (request := case.requests.get(given.id)):
            for group in request.diverse or ():
                groups[group].append((request, working_paths(case, given)))
    for group, members in groups.items():
        for (one, its), (other, others) in combinations(members, 2):
            if common := in_common(case, its, others, BY_NODE in (one.disjoint, other.disjoint)):
                yield one.id, other.id, f"the diverse group {quoted(group)}, but both use {common}"


def in_common(case: Case, one: Sequence[LitPath], other: Sequence[LitPath], by_node: bool) -> str:
    (sites, links), (its_sites, its_links) = end_to_end(one), end_to_end(other)
    risks, its_risks = (
        [risk for link in case.known_links(each) for risk in link.risks or ()] for each in (links, its_links)
    )
    ends = {*sites[:1], *sites[-1:]} & {*its_sites[:1], *its_sites[-1:]}
    common = [
        *(f"the link {quoted(link)}" for link in links if link in its_links),
        *(f"the risk {quoted(risk)}" for risk in risks if risk in its_risks),
        *(f"the site {quoted(site)}" for site in sites if by_node and site in its_sites and site not in ends),
    ]
    return common[0] if common else ""
