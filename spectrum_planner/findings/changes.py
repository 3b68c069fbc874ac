"""What a plan does to a live network: every channel's place before and after, and what became of it."""

from typing import NamedTuple

from spectrum_planner.model.places import KEPT, MOVED, NEW, PROTECTION, WIDENED, LitPath, Place
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Assignment, Plan
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.earlier import Earlier

RELEASED = "released"


class Channel(NamedTuple):
    name: str
    fate: str
    place: Place
    step: int | None = None  # Of its move.


def before_and_after(scenario: Scenario, plan: Plan, earlier: Earlier) -> tuple[list[Channel], list[Channel]]:
    """A widened request is new where it has grown, and then listed again as kept where it was.

    One that is planned anew is released from its old place, and new in the other.
    """
    channels = movable_channels(after_moves(scenario, plan.earlier_moves))
    places = [
        *channels.items(),
        *((name, place) for name, given in earlier.live.items() for place in given.places),
    ]
    left = {(move.id, link) for move in plan.moves for link in move.old.links}
    kept = [Channel(name, KEPT, place) for name, place in places if (name, place.links[0]) not in left]
    released = [Channel(name, RELEASED, place) for name, old in earlier.vacated.items() for place in old]
    new = [
        Channel(given.id, NEW, place)
        for given in plan.assignments
        if given.change in (NEW, WIDENED)
        for place in given.places
    ]
    new += [
        Channel(given.id, NEW, path.place)
        for given in plan.assignments
        for path in added_protection(given, earlier)
    ]
    leaving = [Channel(move.id, MOVED, move.old, step) for step, move in enumerate(plan.moves, start=1)]
    arriving = [Channel(move.id, MOVED, move.new, step) for step, move in enumerate(plan.moves, start=1)]
    return [*released, *kept, *leaving], [*new, *kept, *arriving]


def lightpath_fates(plan: Plan, earlier: Earlier) -> dict[tuple[str, LitPath], str | None]:
    """What becomes of each lightpath, by its request's id. A moved request may keep some where they are."""
    retuned = {(move.id, link) for move in plan.moves for link in move.new.links}

    def fate(given: Assignment, path: LitPath) -> str | None:
        if path in added_protection(given, earlier):
            return NEW
        return KEPT if given.change == MOVED and (given.id, path.links[0]) not in retuned else given.change

    return {(given.id, path): fate(given, path) for given in plan.assignments for path in given.paths}


def added_protection(given: Assignment, earlier: Earlier) -> list[LitPath]:
    """The lightpaths that a live request gets for the protection that it has gained."""
    before = earlier.live.get(given.id)
    return given.in_role(PROTECTION) if before and before.reason == LEFT_UNPROTECTED else []
