"""The moves of a plan with a remedy, from where the channels are lit and in an order that works."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from spectrum_planner.model.places import KEPT, MOVED, NEW, WIDENED, Move, Place
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Assignment, Plan
from spectrum_planner.model.rows import OPTICAL
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.verify.earlier import Earlier


def after_earlier(situation: Situation, earlier: Earlier, plan: Plan, moves: Sequence[Move]) -> Plan:
    """The plan with the moves that lead to it from the earlier one. A channel still moves at most once."""
    guard, before = situation.scenario.guard_slots, situation.plan
    needed = [
        Move(name, not new.clashes(old, guard), old, new)
        for name, old, new in (
            *_moved_requests(situation, earlier, plan),
            *_moved_reserved(situation, earlier, moves),
        )
    ]
    turn = {move.new.cells: at for at, move in enumerate((*before.moves, *moves))}
    needed.sort(key=lambda move: turn.get(move.new.cells, 0))
    moved = {move.id for move in needed}

    def marked(given: Assignment) -> Assignment:
        if (old := earlier.live.get(given.id)) is None:
            return replace(given, change=NEW if given.blocks else None)
        return replace(
            given, change=MOVED if given.id in moved else WIDENED if given.slots > old.slots else KEPT
        )

    carried_over = situation.earlier is not None
    return replace(
        plan,
        assignments=tuple(map(marked, plan.assignments)),
        moves=tuple(in_order(needed, guard) or needed),
        max_moves=max(len(needed), (before.max_moves or 0) * carried_over),
        earlier_moves=earlier.plan.made,
        released=plan.released[0 if carried_over else len(before.released) :],
    )


def in_order(moves: Sequence[Move], guard: int) -> list[Move] | None:
    """Each after those whose old place it takes."""
    waiting, ordered = list(moves), []

    def is_free(move: Move) -> bool:
        return not any(other is not move and move.new.clashes(other.old, guard) for other in waiting)

    while move := next(filter(is_free, waiting), None):
        waiting.remove(move)
        ordered.append(move)
    return None if waiting else ordered


def stays(situation: Situation, new: Assignment, old: Assignment | None = None) -> bool:
    """Whether a request on one lightpath has every carrier where it was, by default in the explained plan."""
    old, modes = old or situation.occupancy.given[new.id], situation.scenario.modes
    if not old.blocks or old.lightpaths or new.lightpaths or old.transceiver_mode != new.transceiver_mode:
        return False
    step = situation.occupancy.requests[new.id].step
    return new.place.keeps(
        old.place, next((each.slots for each in modes if each.name == new.transceiver_mode), step)
    )


def _moved_requests(situation: Situation, earlier: Earlier, plan: Plan) -> Iterator[tuple[str, Place, Place]]:
    for given in plan.assignments:
        if (old := earlier.live.get(given.id)) and not stays(situation, given, old):
            optical = situation.occupancy.requests[given.id].protection == OPTICAL
            optical &= old.reason != LEFT_UNPROTECTED  # Protection that was added since is no move.
            pairs = zip(old.channels(optical), given.channels(optical))
            yield from ((given.id, one, other) for one, other in pairs if one.cells != other.cells)


def _moved_reserved(
    situation: Situation, earlier: Earlier, moves: Sequence[Move]
) -> Iterator[tuple[str, Place, Place]]:
    before = movable_channels(after_moves(situation.scenario, earlier.plan.made))
    after = movable_channels(after_moves(situation.occupancy.scenario, moves))
    return ((name, before[name], new) for name, new in after.items() if new.cells != before[name].cells)
