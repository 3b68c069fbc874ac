"""Two protection lightpaths may hold the same slots if both are shared, and their working routes are disjoint.

No one failure then lights both, so they need no guard between them either.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from spectrum_planner.model.places import PROTECTION, WORKING
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import BY_NODE, SHARED
from spectrum_planner.verify.case import Case
from spectrum_planner.verify.rules.disjoint import in_common


class Sharing:
    """A lightpath is known by the id of its request and by its links."""

    def __init__(self, case: Case, assignments: Iterable[Assignment]) -> None:
        self._case = case
        self._shared = {
            given.id: given
            for given in assignments
            if given.lightpaths and given.id in case.requests and case.requests[given.id].protection == SHARED
        }
        self.common_failure = cache(self._common_failure)

    def is_shared(self, name: str, links: Sequence[str]) -> bool:
        paths = self._shared[name].in_role(PROTECTION) if name in self._shared else ()
        return any(set(path.links) == set(links) for path in paths)

    def allows(self, one: tuple[str, Sequence[str]], other: tuple[str, Sequence[str]]) -> bool:
        """Whether two lightpaths may overlap."""
        return self.is_shared(*one) and self.is_shared(*other) and not self.common_failure(one[0], other[0])

    def _common_failure(self, one: str, other: str) -> str:
        """What the working routes of two requests with shared protection both use, if anything."""
        by_node = BY_NODE in (self._case.requests[one].disjoint, self._case.requests[other].disjoint)
        its, others = (self._shared[name].in_role(WORKING) for name in (one, other))
        return in_common(self._case, its, others, by_node)
