"""Shared protection in the CP-SAT model: the groups of shared lightpaths on a link of which no two may overlap."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from spectrum_planner.algorithms.exact.choices import Choice
from spectrum_planner.routing.shared_risks import Exposure, each_failure


def clashing_groups(choices: Sequence[Choice]) -> list[list[int]]:
    """By their places among these choices. Every two that may not overlap are together in some group.

    Most groups are those that one failure calls on. But a site may part two requests and not a third, if it is an
    end of some or only some are disjoint by node. Such a pair of requests is a group of its own.
    """
    called: dict[int, set[int]] = defaultdict(set)
    passing: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    exposures: dict[int, Exposure] = {}
    for at, choice in enumerate(choices):
        exposure = choice.option.called_by
        assert exposure is not None
        exposures[choice.request] = exposure
        for failure in each_failure(exposure.calls):
            called[failure].add(at)
        for failure in each_failure(exposure.failures):
            passing[failure][choice.request].add(at)
    groups = {frozenset(group) for group in called.values()}
    if any(each.is_by_node for each in exposures.values()):
        for failure, by_request in passing.items():
            for one, other in combinations(by_request, 2):
                both = by_request[one] | by_request[other]
                if (
                    exposures[one].counted_with(exposures[other]) >> failure & 1
                    and not both <= called[failure]
                ):
                    groups.add(frozenset(both))
    return sorted(sorted(group) for group in groups if not any(group < larger for larger in groups))
