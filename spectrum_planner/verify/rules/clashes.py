"""No two blocks on a link overlap or leave less than the guard, reserved spectrum included.

This is the state after the last move. The rule on moves has the steps that lead to it.
"""

from collections import defaultdict
from collections.abc import Iterator

from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.verify.case import Case
from spectrum_planner.words import quoted


def clash_faults(case: Case) -> list[str]:
    scenario, plan = case.scenario, case.plan
    moved = {move.id for move in (*plan.earlier_moves, *plan.moves)}
    held: dict[str, list[tuple[int, int, bool, str]]] = defaultdict(list)
    for given in plan.assignments:
        name = f"request {quoted(given.id)}" if given.blocks else ""
        for place in given.places:
            for block in place.blocks:
                entry = (block.first_slot, block.end, False, name)
                for link in place.links:
                    held[link].append(entry)
    for hold in after_moves(scenario, (*plan.earlier_moves, *plan.moves)).holds:
        name = "reserved spectrum" + (f" {quoted(hold.row.id)}" if hold.row.id else "")
        for number in hold.links:
            entry = (hold.first_slot, hold.first_slot + hold.slots, hold.row.id not in moved, name)
            held[scenario.links[number].id].append(entry)
    where: dict[str, list[str]] = defaultdict(list)
    for link, entries in held.items():
        for clash in _clashes_on_link(sorted(entries), scenario.guard_slots):
            where[clash].append(quoted(link))
    return [f"{clash} on link{'s' * (len(links) > 1)} {', '.join(links)}" for clash, links in where.items()]


def _clashes_on_link(entries: list[tuple[int, int, bool, str]], guard: int) -> Iterator[str]:
    near: list[tuple[int, int, bool, str]] = []
    for entry in entries:
        first, end, reserved, name = entry
        near = [earlier for earlier in near if earlier[1] + guard > first]
        for _, earlier_end, earlier_reserved, earlier_name in near:
            if reserved and earlier_reserved:
                continue
            if earlier_end > first:
                yield f"{earlier_name} and {name} overlap in slots {first} to {min(end, earlier_end) - 1}"
            else:
                yield f"{earlier_name} and {name} leave less than the guard of {guard} before slot {first}"
        near.append(entry)
