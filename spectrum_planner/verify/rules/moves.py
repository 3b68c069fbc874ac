"""Replay the moves in order: each is of a channel that may move, to a place that is free when its turn comes.

The rule on clashes finds a target that meets anything in the finished plan. What is left is a target
that meets a channel which has not made way yet.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from spectrum_planner.model.places import Move, Place
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import OPTICAL
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.verify.case import Case
from spectrum_planner.verify.rules.grid import block_faults
from spectrum_planner.verify.rules.sharing import Sharing
from spectrum_planner.words import counted, listed, quoted


def move_faults(case: Case) -> Iterator[str]:
    plan, scenario = case.plan, case.scenario
    if plan.max_moves is not None and len(plan.moves) > plan.max_moves:
        yield f"the plan has {counted(len(plan.moves), 'move')}, over its own max_moves of {plan.max_moves:,}"
    channels = movable_channels(scenario) if plan.earlier_moves else {}
    for move in plan.earlier_moves:
        for fault in _retuning_faults(case, move, channels.pop(move.id, None)):
            yield f"the earlier move of {quoted(move.id)}: {fault}"
    channels = movable_channels(after_moves(scenario, plan.earlier_moves)) if plan.moves else {}
    assignments = {given.id: given for given in plan.assignments}
    waiting: dict[str, dict[int, Move]] = defaultdict(dict)  # By link: the moves that are still to come.
    for step, move in enumerate(plan.moves):
        for link in move.old.links:
            waiting[link][step] = move
    done, sharing = set(), Sharing(case, plan.assignments if plan.moves else ())
    for step, move in enumerate(plan.moves):
        for link in move.old.links:
            waiting[link].pop(step, None)
        given = assignments.get(move.id)
        channel = move.id, move.new.cells[0] if given and given.lightpaths else None
        faults = (
            ["it has been moved already"] if channel in done else _faults(case, move, channels, assignments)
        )
        near = {at: later for link in move.new.links for at, later in waiting[link].items()}
        met = (each for each in near.values() if move.new.clashes(each.old, scenario.guard_slots))
        if held := [
            each.id
            for each in met
            if not sharing.allows((move.id, move.new.links), (each.id, each.old.links))
        ]:
            faults.append(f"its target is not free yet, but held by {listed(held)}")
        done.add(channel)
        yield from (f"move {step + 1}, of {quoted(move.id)}: {fault}" for fault in faults)


def _faults(
    case: Case, move: Move, channels: Mapping[str, Place], assignments: Mapping[str, Assignment]
) -> list[str]:
    if request := case.requests.get(move.id):
        given = assignments.get(move.id)
        faults = ["it is locked"] * request.locked
        places = given.channels(request.protection == OPTICAL) if given else []
        if move.new.cells not in [place.cells for place in places]:
            faults.append("its target is not the place that the plan gives it")
    else:
        faults = list(_retuning_faults(case, move, channels.get(move.id)))
    faults += [
        fault
        for block in (*move.old.blocks, *move.new.blocks)
        for fault in block_faults(case.scenario, block)
    ]
    if move.make_before_break == move.new.clashes(move.old, case.scenario.guard_slots):
        overlap = "overlap" if move.make_before_break else "do not overlap"
        faults.append(f"its old and new places {overlap}, unlike what make_before_break says")
    return faults


def _retuning_faults(case: Case, move: Move, place: Place | None) -> Iterator[str]:
    if place is None:
        yield "the scenario has no such request or movable channel"
    elif move.old.cells != place.cells:
        yield "it does not start where the channel is"
    elif move.new.cells[0] != place.cells[0] or [each.slots for each in move.new.blocks] != [
        place.blocks[0].slots
    ]:
        yield "a reserved channel must keep its links and its width"
    else:
        block, links = move.new.blocks[0], case.known_links(place.links)
        for link in {link.bands: link for link in links}.values():
            if not any(
                block.first_slot in each and block.end - 1 in each
                for each in case.scenario.slots_of(link.bands)
            ):
                yield f"its target lies in no band of the link {quoted(link.id)}"
