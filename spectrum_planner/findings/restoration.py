"""What comes back after a failure, and what does not. `study/restoration/` works it out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from spectrum_planner.findings.failures import Failure
from spectrum_planner.model.plan import Assignment

ENDS_THERE = "ends-there"  # The reason of a request that ends at the failed site.
SWITCHES_THERE = "switches-there"  # That of a client that changes trunks there.


def size(given: Assignment) -> float:
    """The Gb/s or the slots, as the request is sized."""
    return given.gbps or given.slots


class Fate(NamedTuple):
    """What becomes of one lost request."""

    before: Assignment
    after: Assignment  # If it stays down, this has no blocks, and a reason.
    blocked_by: tuple[str, ...] = ()  # The links that lack room for it, on the route where they are fewest.

    @property
    def is_whole(self) -> bool:
        return size(self.after) == size(self.before)


class Restoration(NamedTuple):
    fates: tuple[Fate, ...] = ()
    profit: float = 0
    bound: float = 0  # No restoration earns more.
    is_optimal: bool = True
    carried_bound: float | None = None  # If the aim is to carry the most: no restoration carries more.
    trunks: tuple[Fate, ...] = ()  # In a groomed plan: the lost trunks, whose clients are among the `fates`.

    @property
    def restored(self) -> list[Assignment]:
        return [fate.after for fate in self.fates if fate.after.is_served]

    @property
    def gbps(self) -> float:
        return sum(given.gbps or 0 for given in self.restored)

    @property
    def rerouted_over(self) -> list[str]:
        """The links that the restored requests did not use before, the most used first."""
        return _by_count(
            link for fate in self.fates for link in fate.after.links if link not in fate.before.links
        )

    @property
    def blocked_by(self) -> list[str]:
        """The link that stops the most requests comes first."""
        return _by_count(link for fate in self.fates for link in fate.blocked_by)


class Recovery(NamedTuple):
    """A failure and its restoration. If that was not worked out, `error` says why."""

    failure: Failure
    restoration: Restoration | None
    error: str = ""


class Recoveries(NamedTuple):
    each: Sequence[Recovery]  # In the order of the failures.
    carries_most: bool  # No request states a profit, so the aim is to carry the most.
    on_candidates: bool  # The bounds cover only the candidate routes.
    is_interrupted: bool = False

    @property
    def felt(self) -> list[Recovery]:
        """The failures that take some request down."""
        return [each for each in self.each if each.failure.lost]

    @property
    def fates(self) -> list[tuple[Failure, Fate]]:
        return [(failure, fate) for failure, found, _ in self.each if found for fate in found.fates]

    @property
    def trunk_fates(self) -> list[tuple[Failure, Fate]]:
        return [(failure, fate) for failure, found, _ in self.each if found for fate in found.trunks]

    def measure(self, given: Assignment) -> float:
        """What the restoration seeks the most of."""
        return size(given) if self.carries_most else max(0, given.profit)


def _by_count(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(names).most_common()]
