"""A live request stays served, in its mode and no narrower, and where it was unless the plan moves it.

A protected or regenerated one also keeps its routes and widths. Its lightpaths can only be retuned. That holds
too for the working lightpaths of one that gains protection.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from spectrum_planner.model.places import KEPT, MOVED, NEW, WIDENED, WORKING, Move
from spectrum_planner.model.plan import LEFT_UNPROTECTED, Assignment
from spectrum_planner.model.rows import OPTICAL
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.verify.case import Case
from spectrum_planner.verify.earlier import Earlier
from spectrum_planner.words import listed, quoted


def live_faults(case: Case, earlier: Earlier) -> Iterator[str]:
    moves = defaultdict(list)
    for move in case.plan.moves:
        moves[move.id].append(move)
    for given in case.plan.assignments:
        if given.id in case.requests and not given.trunks:
            faults = _faults(case, given, earlier.live.get(given.id), moves[given.id])
            yield from (f"{case.named(given.id)}: {fault}" for fault in faults)
    stated, true = (
        movable_channels(after_moves(case.scenario, made))
        for made in (case.plan.earlier_moves, earlier.plan.made)
    )
    if astray := [name for name in true if stated[name] != true[name]]:
        yield f"the plan does not start with {listed(astray)} where the earlier plan left them"
    if unowned := [name for name in case.plan.earlier_upgrades if name not in earlier.plan.upgrades]:
        yield f"the earlier plan did not own {listed(unowned)}, which earlier_upgrades lists"


def _faults(case: Case, given: Assignment, before: Assignment | None, moves: list[Move]) -> Iterator[str]:
    move = moves[0] if moves else None
    change = NEW if before is None else MOVED if move else WIDENED if given.slots > before.slots else KEPT
    mode = case.modes.get(given.transceiver_mode or "")
    if before is None:
        if move:
            yield "the plan moves it, but it is not live"
    elif not given.blocks:
        yield "it is live, but no longer served"
    elif before.reason == LEFT_UNPROTECTED:
        yield from _added_protection_faults(given, before, moves)
    elif given.lightpaths or before.lightpaths:
        yield from _retuning_faults(given, before, moves, case.requests[given.id].protection == OPTICAL)
    elif given.transceiver_mode != before.transceiver_mode:
        yield f"it is live in the mode {quoted(before.transceiver_mode)}, which it must keep"
    elif given.slots < before.slots:
        yield f"it is live on {before.slots} slots, and may not be narrowed to {given.slots}"
    elif move and move.old.cells != before.place.cells:
        yield "its move does not start where the earlier plan has it"
    elif not move and not given.place.keeps(
        before.place, mode.slots if mode else case.requests[given.id].step
    ):
        yield "it is live and has left its place, but no move says so"
    if given.blocks and given.change not in (None, change):
        yield f"it is {change}, but marked as {given.change}"


def _added_protection_faults(given: Assignment, before: Assignment, moves: list[Move]) -> Iterator[str]:
    yield from _retuning_faults(
        replace(given, lightpaths=tuple(given.in_role(WORKING))), before, moves, False
    )
    if given.gbps != before.gbps:
        yield "its added protection carries less than its working route"
    if not before.lightpaths and any(
        path.transceiver_mode != before.transceiver_mode for path in given.paths
    ):
        yield "its added protection is not in the mode of its working lightpath"


def _retuning_faults(
    given: Assignment, before: Assignment, moves: list[Move], optical: bool
) -> Iterator[str]:
    now, then = (
        [(path.role, path.links, path.transceiver_mode, path.slots) for path in each.paths]
        for each in (given, before)
    )
    if now != then:
        yield "it is live and protected or regenerated, so its lightpaths must keep their routes, modes and widths"
        return
    left = {move.new.cells: move.old.cells for move in moves}
    for old, new in zip(before.channels(optical), given.channels(optical)):
        if left.get(new.cells, new.cells) != old.cells:
            yield "a live lightpath has left its place, but no move from there says so"
