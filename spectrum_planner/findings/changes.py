"""What a plan does to a live network: every channel's place before and after, and what became of it."""

from typing import NamedTuple

from spectrum_planner.model.places import KEPT, MOVED, NEW, WIDENED, Place
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.earlier import Earlier

RELEASED = "released"


class Channel(NamedTuple):
    name: str
    fate: str
    place: Place


def before_and_after(scenario: Scenario, plan: Plan, earlier: Earlier) -> tuple[list[Channel], list[Channel]]:
    """A widened request is new where it has grown, and then listed again as kept where it was.

    One that is planned anew is released from its old place, and new in the other.
    """
    moves = {move.id: move for move in plan.moves}
    places = movable_channels(after_moves(scenario, plan.earlier_moves))
    places |= {name: given.place for name, given in earlier.live.items()}
    kept = [Channel(name, KEPT, place) for name, place in places.items() if name not in moves]
    released = [Channel(name, RELEASED, place) for name, place in earlier.vacated.items()]
    new = [
        Channel(given.id, NEW, given.place) for given in plan.assignments if given.change in (NEW, WIDENED)
    ]
    leaving = [Channel(name, MOVED, move.old) for name, move in moves.items()]
    arriving = [Channel(name, MOVED, move.new) for name, move in moves.items()]
    return [*released, *kept, *leaving], [*new, *kept, *arriving]
